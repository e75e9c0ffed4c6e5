//! `tercet score`

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use indicatif::HumanCount;
use serde_json::{Value, json};
use tercet_corewar::operations::source::excerpt;
use tercet_corewar::operations::{Entrant, Estimate, Figures, GroupScore, ScoreRequest, Scored};

use crate::cli::Global;
use crate::failure::Failure;
use crate::rules::Rules;
use crate::schedule::{Rounds, seed_text};
use crate::table::Table;
use crate::terminal::{self, counted};
use crate::tournament::formats::csv_text;
use crate::warriors::{self, Folders, Weights};

#[derive(Args)]
pub struct Arguments {
    /// The warriors to score
    #[arg(required = true)]
    warriors: Vec<PathBuf>,
    /// The opponents: files, folders, archives or hills
    #[arg(long, required = true, num_args = 1.., value_name = "DIR")]
    against: Vec<PathBuf>,
    /// Play until the 95% margin is at most this, choosing the rounds and positions that get there
    /// soonest; --rounds is then the length of each series with a warrior that reads P-space
    #[arg(short, long, value_name = "POINTS", allow_negative_numbers = true)]
    margin: Option<f64>,
    #[command(flatten)]
    weights: Weights,
    #[command(flatten)]
    folders: Folders,
    #[command(flatten)]
    schedule: Rounds,
    /// List the opponents and the groups from the lowest score up
    #[arg(long)]
    worst_first: bool,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    rules: Rules,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    /// For people
    #[default]
    #[value(alias = "table", alias = "human")]
    Text,
    /// For spreadsheets: a row for each opponent, group and total
    Csv,
    /// For programs
    Json,
}

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    let request = ScoreRequest {
        warriors: warriors::read_each(&arguments.warriors, global),
        opponents: arguments.folders.read(&arguments.against, global)?,
        options: arguments.schedule.repeatable(&arguments.rules, global),
        margin: arguments.margin,
        weights: arguments.weights.weights.clone(),
    };
    let mut scores = request.run(global.context())?;
    if arguments.worst_first {
        scores.iter_mut().for_each(Scored::sort_worst_first);
    }
    match (arguments.format, &scores[..]) {
        (Format::Text, [only]) => terminal::print(text_of_one(only))?,
        (Format::Text, several) => terminal::print(text_of_several(several))?,
        (Format::Csv, all) => terminal::print(csv(all))?,
        (Format::Json, [only]) => terminal::print_json(&only.json())?,
        (Format::Json, several) => {
            let scores: Value = several.iter().map(Scored::json).collect();
            terminal::print_json(&json!({ "version": 1, "scores": scores }))?;
        }
    }
    Ok(warriors::status(&scores[0].left_out))
}

fn text_of_one(scored: &Scored) -> String {
    let headings = |first| [first, "Wins", "Losses", "Ties", "Score", "95% interval"];
    let mut table = Table::new(1, headings("Opponent"));
    for opponent in &scored.opponents {
        table.row(row(opponent.entrant.title(), &opponent.figures));
    }
    let mut text = String::new();
    if !scored.groups.is_empty() {
        text = format!("{table}\n");
        table = Table::new(1, headings("Group"));
        for group in &scored.groups {
            table.row(row(&group_title(group), &group.figures));
        }
    }
    table.row(row("Total", &scored.total));
    format!("{text}{table}\n{}", sentence(scored, scored.warrior.title()))
}

/// A column for each warrior. The rows are in the order of the first one's.
fn text_of_several(scores: &[Scored]) -> String {
    let names = titles(scores.iter().map(|scored| &scored.warrior));
    let mut table = Table::new(1, ["Opponent".to_owned()].iter().chain(&names));
    let mut add_row = |title: &str, figures: &dyn Fn(&Scored) -> Option<Figures>| {
        let cell = |scored| figures(scored).map(|each| format!("{:.1}", each.estimate.value));
        table.row([title.to_owned()].into_iter().chain(scores.iter().filter_map(cell)));
    };
    for opponent in &scores[0].opponents {
        add_row(opponent.entrant.title(), &|scored| {
            Some(scored.opponents.iter().find(|each| each.index == opponent.index)?.figures)
        });
    }
    for group in &scores[0].groups {
        add_row(&format!("Group {}", group_title(group)), &|scored| {
            Some(scored.groups.iter().find(|each| each.name == group.name)?.figures)
        });
    }
    add_row("Total", &|scored| Some(scored.total));
    let sentences = scores.iter().zip(&names).map(|(scored, name)| sentence(scored, name));
    format!("{table}\n{}", sentences.collect::<String>())
}

/// The warriors' names. Versions of a warrior often share one, and then all go by their files.
pub fn titles<'a>(entrants: impl Iterator<Item = &'a Entrant> + Clone) -> Vec<String> {
    let names: Vec<_> = entrants.clone().map(|entrant| entrant.title().to_owned()).collect();
    let is_shared = |name: &String| names.iter().filter(|other| *other == name).count() > 1;
    if names.iter().any(is_shared) {
        entrants.map(|entrant| entrant.file.clone()).collect()
    } else {
        names
    }
}

/// `papers`, or `papers × 2` if its opponents count twice.
fn group_title(GroupScore { name, weight, .. }: &GroupScore) -> String {
    if *weight == 1.0 { name.clone() } else { format!("{name} × {weight}") }
}

fn sentence(scored: &Scored, name: &str) -> String {
    let name = excerpt(name);
    let Estimate { value, margin } = scored.total.estimate;
    let opponents = counted(scored.opponents.len() as u64, "opponent");
    let rounds = match scored.wanted_margin {
        Some(_) => format!("{} rounds in all", HumanCount(scored.total.duel.rounds())),
        None => format!("{} each", counted(scored.battle.rounds, "round")),
    };
    let seed = seed_text(&scored.battle.seed);
    format!("{name} scores {value:.1} ± {margin:.1} against {opponents}, {rounds}, {seed}\n")
}

fn row(name: &str, Figures { duel, estimate }: &Figures) -> [String; 6] {
    let [low, high] = estimate.interval();
    let is_exact = estimate.margin == 0.0;
    [
        name.to_owned(),
        duel.wins.to_string(),
        duel.losses.to_string(),
        duel.ties.to_string(),
        format!("{:.1}", estimate.value),
        if is_exact { "exact".to_owned() } else { format!("{low:5.1} to {high:5.1}") },
    ]
}

fn csv(scores: &[Scored]) -> String {
    let mut text =
        "warrior,warrior_file,kind,group,opponent,opponent_file,wins,losses,ties,score,low,high\n"
            .to_owned();
    for scored in scores {
        let mut add_row =
            |kind: &str, group: &str, opponent: Option<&Entrant>, figures: &Figures| {
                let name = opponent.map_or("", Entrant::title);
                let file = opponent.map_or("", |entrant| &entrant.file);
                let texts = [scored.warrior.title(), &scored.warrior.file, kind, group, name, file];
                let Figures { duel, estimate } = figures;
                let [low, high] = estimate.interval();
                text += &texts.map(csv_text).join(",");
                text += &format!(",{},{},{}", duel.wins, duel.losses, duel.ties);
                text += &format!(",{:.2},{low:.2},{high:.2}\n", estimate.value);
            };
        for opponent in &scored.opponents {
            let group = opponent.group.as_deref().unwrap_or_default();
            add_row("opponent", group, Some(&opponent.entrant), &opponent.figures);
        }
        for group in &scored.groups {
            add_row("group", &group.name, None, &group.figures);
        }
        add_row("total", "", None, &scored.total);
    }
    text
}
