//! `tercet optimize`

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, value_parser};
use serde_json::json;
use tercet_corewar::operations::Estimate;
use tercet_corewar::operations::search::{
    CANDIDATES, Change, DEFAULT_CANDIDATES, DEFAULT_SEED, DEFAULT_TUNING_ROUNDS, DiskStore,
    OptimizeRequest, OptimizeResult, RunnerUp, Stopwatch, Store, TUNING_ROUNDS, Tuned, Variation,
};
use tercet_corewar::operations::source::{excerpt, printable};

use crate::cli::{Format, Global};
use crate::failure::Failure;
use crate::rules::Rules;
use crate::search::{self, parse_duration};
use crate::warriors::{self, Folders, Weights};
use crate::{files, terminal};

#[derive(Args)]
pub struct Arguments {
    /// The warrior to tune, or a template with markers such as `!` and `![mov, add]`
    warrior: PathBuf,
    /// An EQU and its values, both ends included; give it again for another
    #[arg(long, value_name = "NAME=LOW..HIGH", value_parser = parse_variation)]
    vary: Vec<Variation>,
    /// The opponents: files, folders, archives or hills
    #[arg(long, required = true, num_args = 1.., value_name = "DIR")]
    against: Vec<PathBuf>,
    #[command(flatten)]
    weights: Weights,
    #[command(flatten)]
    folders: Folders,
    /// The rounds that a full search would give each candidate against each opponent
    #[arg(short, long, value_name = "N", default_value_t = DEFAULT_TUNING_ROUNDS, value_parser = value_parser!(u64).range(TUNING_ROUNDS))]
    rounds: u64,
    /// If there are more combinations than this, try a sample and then refine it
    #[arg(long, value_name = "N", default_value_t = DEFAULT_CANDIDATES, value_parser = value_parser!(u64).range(CANDIDATES))]
    candidates: u64,
    /// How long this run may take, such as 90s or 10m; running it again goes on
    #[arg(long, value_parser = parse_duration)]
    time: Option<Duration>,
    /// The seed of the search's choices and positions
    #[arg(short = 'F', long, default_value_t = DEFAULT_SEED)]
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
        let [low, high] = [low, high.trim_start_matches('=')].map(|end| end.trim().parse().ok());
        Some(Variation { name: name.trim().to_owned(), range: low?..=high? })
    });
    parsed.ok_or("expected a form like STEP=1..7999")
}

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    let clock = Stopwatch::start();
    let request = OptimizeRequest {
        warrior: warriors::read_one(&arguments.warrior, global),
        opponents: arguments.folders.read(&arguments.against, global)?,
        weights: arguments.weights.weights.clone(),
        rules: arguments.rules.overrides(global),
        variations: arguments.vary.clone(),
        time: arguments.time,
        rounds: Some(arguments.rounds),
        candidates: Some(arguments.candidates),
        seed: Some(arguments.seed),
    };
    let checked = request.check(global.context())?;
    let output =
        arguments.output.clone().unwrap_or_else(|| arguments.warrior.with_extension("opt.red"));
    files::prepare_output(&output, &[&arguments.warrior])?;

    // It holds its lock until the output is written.
    let store = DiskStore::beside(&output).filter(|_| !files::is_standard_stream(&output));
    let store = store.as_ref().map(|store| store as &dyn Store);
    let OptimizeResult { tuned, bytes, left_out } =
        search::run(&clock, store, global, |context| checked.run(context))?;
    let mut written = None;
    if tuned.is_worth_writing {
        files::write(&output, &bytes)?;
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
    Ok(warriors::status(&left_out))
}

fn text(tuned: &Tuned, written: Option<String>) -> String {
    let mut lines = Vec::new();
    for change @ Change { before, after, .. } in tuned.changes.iter().filter(|each| each.is_real())
    {
        lines.push(format!("{}: {} -> {}", change.title(), excerpt(before), excerpt(after)));
    }
    if lines.is_empty() {
        lines.push("The best values are those of the original.".to_owned());
    }
    let rounds = tuned.comparison.rounds;
    let opponents = match tuned.shortened.is_some_and(|shortened| shortened.is_sample()) {
        true => "each opponent of a sample",
        false => "each opponent",
    };
    lines.push(match tuned.is_exact() {
        true => format!("\nOver every start against {opponents}:"),
        false => {
            format!("\nOn fresh positions, {rounds} rounds against {opponents} (95% intervals):")
        }
    });
    for (name, Estimate { value, margin }) in tuned.estimates() {
        lines.push(format!("  {name:6} {value:6.1} ± {margin:.1}"));
    }
    if !tuned.runners_up.is_empty() {
        lines.push("\nThe next best, in the same rounds:".to_owned());
    }
    for RunnerUp { changes, score, gain, .. } in &tuned.runners_up {
        let value = |change: &Change| format!("{} = {}", change.title(), excerpt(&change.after));
        let values = Vec::from_iter(changes.iter().filter(|each| each.is_real()).map(value));
        lines.push(format!(
            "  {:6.1} ± {:.1}, a gain of {:.1} ± {:.1}, with {}",
            score.value,
            score.margin,
            gain.value,
            gain.margin,
            values.join(", ")
        ));
    }
    lines.push(String::new());
    lines.extend(tuned.shortened.map(|shortened| shortened.sentence()));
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
