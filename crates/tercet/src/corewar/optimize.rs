//! `tercet optimize`

use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};
use tercet_arena::{Battle, Estimate, Search, Template, Tuned, Variation};
use tercet_mars::Seed;
use tercet_source::{excerpt, printable};

use super::entrants::Assembled;
use super::field::Field;
use super::rules::Rules;
use crate::cli::{Format, Global};
use crate::failure::Failure;
use crate::{files, terminal};

#[derive(Args)]
pub struct Arguments {
    /// The warrior to tune
    warrior: PathBuf,
    /// An EQU and its values, both ends included; give it again for another
    #[arg(long, required = true, value_name = "NAME=LOW..HIGH", value_parser = parse_variation)]
    vary: Vec<Variation>,
    /// The opponents: folders, or files
    #[arg(long, required = true, num_args = 1.., value_name = "DIR")]
    against: Vec<PathBuf>,
    /// The rounds that a full search would give each candidate against each opponent
    #[arg(short, long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
    rounds: u64,
    /// If there are more combinations than this, try a sample and then refine it
    #[arg(long, value_name = "N", default_value_t = 8000, value_parser = clap::value_parser!(u64).range(2..=1_000_000))]
    candidates: u64,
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
    let settings = arguments.rules.settings(global, 2, source.text())?;
    let battle = Battle::new(settings, arguments.rounds, Seed::Checksum);
    let options = battle.options(2, 0);
    let Assembled { sources, file, .. } = Assembled::new(source, &options)?;
    let template = Template::new(&sources, file, options, &arguments.vary)?;
    let field = Field::opponents(&arguments.against, &battle)?;
    let output =
        arguments.output.clone().unwrap_or_else(|| arguments.warrior.with_extension("opt.red"));
    files::prepare_output(&output, &[&arguments.warrior])?;

    let search = Search {
        battle: &battle,
        template: &template,
        opponents: &field.seconds(),
        most_candidates: arguments.candidates,
        seed: arguments.seed,
    };
    let tuned =
        terminal::with_progress(global, search.expected_rounds(), |workers| search.run(workers))?;
    let mut written = None;
    if tuned.is_better() {
        files::write(&output, &sources[file].encode(&tuned.text))?;
        written = Some(output.display().to_string());
    }
    match arguments.format {
        Format::Text => terminal::print(text(&search, &tuned, written))?,
        Format::Json => terminal::print_json(&json(&search, &tuned, written))?,
    }
    Ok(field.status())
}

fn text(search: &Search, tuned: &Tuned, written: Option<String>) -> String {
    let mut lines = Vec::new();
    for (index, variation) in search.template.variations().iter().enumerate() {
        let original = excerpt(search.template.original_text(index));
        lines.push(format!("{}: {original} -> {}", variation.name, tuned.values[index]));
    }
    let rounds = tuned.comparison.rounds;
    lines.push(format!(
        "\nOn fresh positions, {rounds} rounds against each opponent (95% intervals):"
    ));
    for (name, Estimate { value, margin }) in estimates(tuned) {
        lines.push(format!("  {name:6} {value:6.1} ± {margin:.1}"));
    }
    let candidates = terminal::counted(tuned.candidates, "candidate");
    let share = 100.0 * tuned.rounds as f64 / search.full_rounds() as f64;
    lines.push(format!(
        "\nTried {candidates} in {} rounds, {share:.1}% of a full search.",
        tuned.rounds
    ));
    lines.push(match written {
        Some(path) if tuned.gain.value > tuned.gain.margin => format!("Wrote {}", printable(&path)),
        Some(path) => format!("Wrote {}, but so small a gain may be chance", printable(&path)),
        None => "Nothing better than the original was found, so nothing was written".to_owned(),
    });
    lines.join("\n") + "\n"
}

fn json(search: &Search, tuned: &Tuned, written: Option<String>) -> Value {
    let names = search.template.variations().iter().map(|variation| &variation.name);
    let mut result = tuned.comparison.json();
    result["values"] = names.zip(tuned.values.iter().copied()).collect();
    for (name, estimate) in estimates(tuned) {
        result[name] = json!({ "score": estimate.value, "margin": estimate.margin });
    }
    result["candidates"] = tuned.candidates.into();
    result["rounds_played"] = tuned.rounds.into();
    result["full_search_rounds"] = search.full_rounds().into();
    result["output"] = json!(written);
    result
}

fn estimates(tuned: &Tuned) -> [(&'static str, Estimate); 3] {
    [("before", tuned.before), ("after", tuned.after), ("gain", tuned.gain)]
}
