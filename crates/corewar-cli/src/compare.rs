//! `tercet compare`

use std::path::PathBuf;

use clap::Args;
use indicatif::HumanCount;
use tercet_corewar::operations::source::excerpt;
use tercet_corewar::operations::{
    BattleOptions, Change, CompareRequest, Compared, Comparison, Estimate, Seed, SeedChoice,
    Verdict,
};

use crate::cli::{Format, Global};
use crate::failure::Failure;
use crate::rules::Rules;
use crate::schedule::seed_text;
use crate::score::titles;
use crate::table::Table;
use crate::terminal::{self, counted};
use crate::warriors::{self, Folders, Weights};

/// The opponents that the text lists. JSON has all.
const SHOWN_OPPONENTS: usize = 8;

#[derive(Args)]
pub struct Arguments {
    /// Two or more versions of a warrior. With two, the difference is the second's score minus the first's
    #[arg(required = true, num_args = 2.., value_name = "WARRIORS")]
    versions: Vec<PathBuf>,
    /// The opponents: files, folders, archives or hills
    #[arg(long, required = true, num_args = 1.., value_name = "DIR")]
    against: Vec<PathBuf>,
    /// Call two versions level once they are known to differ by no more than this [default: 1]
    #[arg(short, long, value_name = "POINTS", allow_negative_numbers = true)]
    margin: Option<f64>,
    #[command(flatten)]
    weights: Weights,
    #[command(flatten)]
    folders: Folders,
    /// The rounds of each series with a warrior that reads P-space [default: 100]
    #[arg(short, long, value_name = "N")]
    rounds: Option<u64>,
    /// Choose other positions, by a number or a word
    #[arg(short = 'F', long, value_parser = |text: &str| Seed::parse(text.as_bytes()))]
    seed: Option<Seed>,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    rules: Rules,
}

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    let request = CompareRequest {
        versions: warriors::read_each(&arguments.versions, global),
        opponents: arguments.folders.read(&arguments.against, global)?,
        options: BattleOptions {
            rules: arguments.rules.overrides(global),
            rounds: arguments.rounds,
            seed: arguments.seed.clone().map_or(SeedChoice::Fixed, SeedChoice::Given),
            ..BattleOptions::default()
        },
        margin: arguments.margin,
        weights: arguments.weights.weights.clone(),
    };
    let compared = request.run(global.context())?;
    match arguments.format {
        Format::Text => terminal::print(text(&compared))?,
        Format::Json => terminal::print_json(&compared.json())?,
    }
    Ok(warriors::status(&compared.left_out))
}

fn text(compared: &Compared) -> String {
    let names = titles(compared.versions.iter().map(|version| &version.entrant));
    let leading = &compared.leading;
    let two = [names[leading.first].as_str(), names[leading.second].as_str()];

    let mut parts = Vec::new();
    if names.len() > 2 {
        parts.push(ranking(compared, &names).to_string());
    }
    let has_changed = |change: &Change| change.difference.value != 0.0;
    let changed = compared.opponents.iter().filter(|opponent| has_changed(&opponent.change));
    let rows: Vec<_> = changed
        .take(SHOWN_OPPONENTS)
        .map(|opponent| (opponent.entrant.title(), opponent.change))
        .collect();
    if !rows.is_empty() {
        parts.push(changes("Changed most against", two, &rows).to_string());
    }
    let mut rows: Vec<_> =
        compared.groups.iter().map(|group| (&*group.name, group.change)).collect();
    let score = |version: usize| compared.versions[version].figures.estimate.value;
    let total = Change {
        first_score: score(leading.first),
        second_score: score(leading.second),
        difference: leading.difference,
    };
    rows.push(("Total", total));
    parts.push(
        changes(if compared.groups.is_empty() { "" } else { "Group" }, two, &rows).to_string(),
    );

    let rounds = HumanCount(compared.rounds_played);
    let opponents = counted(compared.opponents.len() as u64, "opponent");
    let seed = seed_text(&compared.battle.seed);
    let verdict = verdict(leading, two, compared.margin);
    parts.push(format!("{verdict}\n{rounds} rounds against {opponents}, {seed}\n"));
    parts.join("\n")
}

/// The versions, best first, each with its difference from the best.
fn ranking(compared: &Compared, names: &[String]) -> Table {
    let headings = ["Rank", "Version", "Score", "Behind the first", "Rounds"];
    let mut table = Table::new(2, headings);
    let best = compared.ranking[0];
    for &index in &compared.ranking {
        let version = &compared.versions[index];
        let is_with_best =
            |each: &&Comparison| [each.first, each.second] == [index.min(best), index.max(best)];
        let behind = compared.comparisons.iter().find(is_with_best).map(|comparison| {
            let Estimate { value, margin } = comparison.difference;
            let behind = if comparison.second == best { value } else { 0.0 - value };
            format!("{behind:.1} ± {margin:.1}")
        });
        table.row([
            version.rank.to_string(),
            names[index].clone(),
            format!("{:.1}", version.figures.estimate.value),
            behind.unwrap_or_default(),
            HumanCount(version.figures.duel.rounds()).to_string(),
        ]);
    }
    table
}

fn changes(heading: &str, [first, second]: [&str; 2], rows: &[(&str, Change)]) -> Table {
    let mut table = Table::new(1, [heading, first, second, "Difference", "95% interval"]);
    for (name, change) in rows {
        let [low, high] = change.difference.interval_of_difference();
        let is_exact = change.difference.margin == 0.0;
        table.row([
            (*name).to_owned(),
            format!("{:.1}", change.first_score),
            format!("{:.1}", change.second_score),
            format!("{:+.1}", change.difference.value),
            if is_exact { "exact".to_owned() } else { format!("{low:+6.1} to {high:+6.1}") },
        ]);
    }
    table
}

fn verdict(comparison: &Comparison, names: [&str; 2], margin: f64) -> String {
    let [first, second] = names.map(excerpt);
    let Estimate { value, margin: uncertainty } = comparison.difference;
    let by = format!("{:.1} ± {uncertainty:.1} points", value.abs());
    match comparison.verdict {
        Verdict::First => format!("{first} is better than {second}, by {by}"),
        Verdict::Second => format!("{second} is better than {first}, by {by}"),
        Verdict::Level => {
            format!("{first} and {second} are level: they differ by no more than {margin}")
        }
    }
}
