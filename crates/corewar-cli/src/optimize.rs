//! `tercet optimize`

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use serde_json::json;
use tercet_corewar::operations::source::{Sources, excerpt, printable};
use tercet_corewar::operations::{
    BattleOptions, Estimate, Field, Seed, SeedChoice, WarriorInput, Workers,
};
use tercet_evolve::{Change, Error, Search, State, Template, Tuned, Tuning, Variation};

use super::budget::{Budget, parse_duration, read_state};
use super::rules::Rules;
use crate::cli::{Format, Global};
use crate::failure::Failure;
use crate::warriors::{self, Folders};
use crate::{files, terminal};

#[derive(Args)]
pub struct Arguments {
    /// The warrior to tune, or a template with markers such as `!` and `![mov, add]`
    warrior: PathBuf,
    /// An EQU and its values, both ends included; give it again for another
    #[arg(long, value_name = "NAME=LOW..HIGH", value_parser = parse_variation)]
    vary: Vec<Variation>,
    /// The opponents: folders, or files
    #[arg(long, required = true, num_args = 1.., value_name = "DIR")]
    against: Vec<PathBuf>,
    #[command(flatten)]
    folders: Folders,
    /// The rounds that a full search would give each candidate against each opponent
    #[arg(short, long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
    rounds: u64,
    /// If there are more combinations than this, try a sample and then refine it
    #[arg(long, value_name = "N", default_value_t = 8000, value_parser = clap::value_parser!(u64).range(2..=1_000_000))]
    candidates: u64,
    /// Search for this long, such as 90s or 10m; running it again goes on
    #[arg(long, value_parser = parse_duration)]
    time: Option<Duration>,
    /// The seed of the search's choices and positions
    #[arg(short = 'F', long, default_value_t = 4000)]
    seed: u64,
    /// Where to write the improved source [default: NAME.opt.red beside the warrior]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    rules: Rules,
}

fn parse_variation(text: &str) -> Result<Variation, &'static str> {
    let parsed = text.split_once('=').and_then(|(name, range)| {
        let (low, high) = range.split_once("..")?;
        let [low, high] =
            [low, high.trim_start_matches('=')].map(|end| end.trim().parse::<i32>().ok());
        Some(Variation { name: name.trim().to_owned(), range: low?.into()..=high?.into() })
    });
    match parsed {
        Some(variation) if variation.range.is_empty() => Err("the lower end comes first"),
        parsed => parsed.ok_or("expected a form like STEP=1..7999"),
    }
}

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    let source = files::read_source(&arguments.warrior)?;
    let context = global.context();
    let warrior = WarriorInput::from_source(source.clone());
    let opponents = arguments.folders.read(&arguments.against, global)?;
    let options = BattleOptions {
        rules: arguments.rules.overrides(global),
        rounds: Some(arguments.rounds),
        seed: SeedChoice::Given(Seed::Checksum),
        ..BattleOptions::default()
    };
    let plan = options.plan(2, [&warrior].into_iter().chain(&opponents), context)?;
    let battle = plan.battle.clone();
    let mut sources = Sources::default();
    let file = sources.add(source);
    let tuning = Tuning {
        sources: &sources,
        file,
        variations: &arguments.vary,
        battle: &battle,
        most_candidates: arguments.candidates,
        seed: arguments.seed,
    };
    let template = tuning.template(arguments.time.is_some()).map_err(|bad_marker| {
        terminal::diagnostics(&sources, &[*bad_marker]);
        Failure::new(format!("`{}` does not assemble", arguments.warrior.display()))
    })?;
    let original = template
        .as_ref()
        .map_or_else(|| sources[file].clone(), |template| tuning.original(template));
    plan.enter(&[WarriorInput::from_source(original)], context)?;
    let field = Field::opponents(&opponents, &battle, context)?;
    let opponents: Vec<_> = field.in_second_place().into_iter().cloned().collect();
    let output =
        arguments.output.clone().unwrap_or_else(|| arguments.warrior.with_extension("opt.red"));
    files::prepare_output(&output, &[&arguments.warrior])?;

    let tuned = match template {
        Some(template) => {
            let search = tuning.search(template, opponents)?;
            search_template(&tuning, &search, arguments.time, &output, global)?
        }
        None => {
            let halving = tuning.halving(&opponents)?;
            context.playing(halving.expected_rounds(), |workers| halving.run(workers))?
        }
    };
    let mut written = None;
    if tuned.is_worth_writing {
        files::write(&output, &sources[file].encode(&tuned.text))?;
        written = Some(output.display().to_string());
    }
    match arguments.format {
        Format::Text => terminal::print(text(&tuned, written))?,
        Format::Json => {
            let mut result = tuned.json();
            result["output"] = json!(written);
            terminal::print_json(&result)?;
        }
    }
    Ok(warriors::status(&field.left_out))
}

/// The state is kept beside the output, if that is a file.
fn search_template(
    tuning: &Tuning,
    search: &Search<Template>,
    time: Option<Duration>,
    output: &Path,
    global: Global,
) -> Result<Tuned, Failure> {
    let is_file = !files::is_standard_stream(output) && (output.is_file() || !output.exists());
    let state_file = is_file.then(|| output.with_added_extension("state"));
    let mut state = match &state_file {
        Some(path) => stored_state(search, path)?,
        None => search.begin(),
    };
    let rounds = time.is_none().then(|| tuning.usual_rounds(search));
    Budget { time, rounds, islands: None }.spend(search, &mut state, global, |state| {
        match &state_file {
            Some(path) => files::write(path, state.to_json().as_bytes()),
            None => Ok(()),
        }
    })?;
    Ok(tuning.conclude(
        search,
        &state,
        Workers { threads: global.threads, ..Workers::default() },
    )?)
}

fn stored_state(search: &Search<Template>, path: &Path) -> Result<State, Failure> {
    let Some(stored) = read_state(path)? else { return Ok(search.begin()) };
    match search.resume(&stored) {
        Ok(state) => Ok(state),
        // Editing a template and trying again is the usual way to work.
        Err(Error::OtherSearch) => {
            terminal::note(
                "note: the template or the options have changed, so the search starts anew",
            );
            Ok(search.begin())
        }
        Err(error) => Err(Failure::new(format!("cannot resume `{}`: {error}", path.display()))),
    }
}

fn text(tuned: &Tuned, written: Option<String>) -> String {
    let mut lines = Vec::new();
    for Change { name, before, after } in &tuned.changes {
        lines.push(format!("{name}: {} -> {}", excerpt(before), excerpt(after)));
    }
    let rounds = tuned.comparison.rounds;
    let place = if tuned.comparison.is_exact() { "Over every start" } else { "On fresh positions" };
    lines.push(format!("\n{place}, {rounds} rounds against each opponent (95% intervals):"));
    for (name, Estimate { value, margin }) in tuned.estimates() {
        lines.push(format!("  {name:6} {value:6.1} ± {margin:.1}"));
    }
    lines.push(String::new());
    lines.extend(tuned.held_out.map(|held_out| held_out.sentence()));
    lines.push(match tuned.candidates {
        Some(count) => {
            let candidates = terminal::counted(count, "candidate");
            let share = 100.0 * tuned.rounds as f64 / tuned.full_rounds as f64;
            format!("Tried {candidates} in {} rounds, {share:.1}% of a full search.", tuned.rounds)
        }
        None => format!("The search played {} rounds.", tuned.rounds),
    });
    lines.push(match written {
        Some(path) if tuned.gain.value > tuned.gain.margin => format!("Wrote {}", printable(&path)),
        Some(path) => format!("Wrote {}, but so small a gain may be chance", printable(&path)),
        None => "Nothing better than the original was found, so nothing was written".to_owned(),
    });
    lines.join("\n") + "\n"
}
