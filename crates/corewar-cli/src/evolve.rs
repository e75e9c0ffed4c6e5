//! `tercet evolve`

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, value_parser};
use tercet_corewar::operations::source::printable;
use tercet_corewar::operations::{BattleOptions, Field, Role, Workers};
use tercet_evolve::{Code, Report, STATE_FILE, Search, State, USUAL_SECONDS};

use super::budget::{Budget, parse_duration, read_state};
use super::rules::Rules;
use crate::cli::{Format, Global};
use crate::failure::Failure;
use crate::warriors::{self, Folders};
use crate::{files, terminal};

#[derive(Args)]
pub struct Arguments {
    /// The opponents: folders, files or hills
    #[arg(long, required = true, num_args = 1.., value_name = "DIR")]
    against: Vec<PathBuf>,
    #[command(flatten)]
    folders: Folders,
    /// Start from these warriors, not from random code
    #[arg(long, num_args = 1.., value_name = "FILE")]
    from: Vec<PathBuf>,
    /// How long this run may take, such as 90s, 10m or 1h30m [default: 1m, without --rounds]
    #[arg(long, value_parser = parse_duration)]
    time: Option<Duration>,
    /// Stop once the search has played this many rounds in all; a seed then always gives one result
    #[arg(short, long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    rounds: Option<u64>,
    /// The seed of every choice
    #[arg(short = 'F', long, default_value_t = 4000)]
    seed: u64,
    /// How many populations breed side by side [default: 16, or more on many cores without --rounds]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=4096))]
    islands: Option<u16>,
    /// The folder for the warriors, the report and the state; a search that is there goes on
    #[arg(short, long, value_name = "DIR", default_value = "evolved")]
    output: PathBuf,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    rules: Rules,
}

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    let context = global.context();
    let founders = arguments.folders.read(&arguments.from, global)?;
    let opponents = arguments.folders.read(&arguments.against, global)?;
    let options = BattleOptions { rules: arguments.rules.overrides(global), ..Default::default() };
    let plan = options.plan(2, founders.iter().chain(&opponents), context)?;
    let settings = plan.battle.settings;
    let founders = plan.enter_as(Role::Candidate, &founders, context)?;
    let founders: Vec<_> = founders.into_iter().map(|entrant| entrant.warrior).collect();
    let field = Field::for_duels(&opponents, Role::Opponent, &plan.battle, context)?;
    let opponents = field.in_second_place().into_iter().cloned().collect();
    let search = Search::new(settings, Code::new(settings, &founders)?, opponents, arguments.seed)?;

    let folder = Folder::open(&arguments.output, &arguments.against)?;
    let mut state = folder.state(&search)?;
    let usual_time = arguments.rounds.is_none().then_some(Duration::from_secs(USUAL_SECONDS));
    let budget = Budget {
        time: arguments.time.or(usual_time),
        rounds: arguments.rounds,
        islands: arguments.islands.map(usize::from),
    };
    budget
        .spend(&search, &mut state, global, |state| folder.write(&search.interim_files(state)))?;

    let workers = Workers { threads: global.threads, ..Workers::default() };
    let conclusion = search.conclude(&state, workers)?;
    let report = Report { search: &search, state: &state, conclusion: &conclusion };
    folder.write(&report.warrior_files())?;
    folder.write(&tercet_pages::search_report(&report.page_data(workers)?))?;
    match arguments.format {
        Format::Json => terminal::print_json(&report.json())?,
        Format::Text => {
            let (_, best) = &report.warrior_files()[0];
            let page = arguments.output.join("report.html").display().to_string();
            let sentences = report.sentences().join("\n");
            terminal::print(format!(
                "{best}\n{sentences}\nThe report is `{}`.\n",
                printable(&page)
            ))?;
        }
    }
    Ok(warriors::status(&field.left_out))
}

/// A search's folder, which no other search can use meanwhile.
struct Folder<'a> {
    path: &'a Path,
    _lock: File,
}

impl<'a> Folder<'a> {
    fn open(path: &'a Path, opponents: &[PathBuf]) -> Result<Self, Failure> {
        let refuse = |why: &str| {
            Failure::new(format!("cannot use `{}` for the search: {why}", path.display()))
        };
        let real = path.canonicalize().ok();
        if real.is_some() && opponents.iter().any(|folder| folder.canonicalize().ok() == real) {
            return Err(refuse("it holds the opponents"));
        }
        if path.join("best.red").exists() && !path.join(STATE_FILE).exists() {
            return Err(refuse("it has a best.red, but no search to resume"));
        }
        let lock = fs::create_dir_all(path).and_then(|()| File::create(path.join(".lock")));
        let lock = lock.map_err(|error| refuse(&files::reason(&error)))?;
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(refuse("another search is using it"));
        }
        Ok(Self { path, _lock: lock })
    }

    fn state(&self, search: &Search<Code>) -> Result<State, Failure> {
        let path = self.path.join(STATE_FILE);
        let Some(stored) = read_state(&path)? else { return Ok(search.begin()) };
        search.resume(&stored).map_err(|error| {
            Failure::new(format!(
                "cannot resume `{}`: {error}; choose another folder",
                path.display()
            ))
        })
    }

    fn write(&self, named_texts: &[(String, String)]) -> Result<(), Failure> {
        for (name, text) in named_texts {
            files::write(&self.path.join(name), text.as_bytes())?;
        }
        Ok(())
    }
}
