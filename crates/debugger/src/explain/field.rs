//! What costs a warrior the most points against a whole field of opponents.
//!
//! Winning every round would score 300. A lost round costs its 3 points, and a tie 2 of them. So
//! against 4 opponents, dying on one line in half the rounds against one of them costs
//! 300 * 0.5 / 4 = 37.5 points. The score and all the costs add up to 300.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::{Value, json};
use tercet_arena::{Battle, Duel, Error, Workers};
use tercet_source::excerpt;

use super::{Explanation, Kind, Line, explain};
use crate::Program;

/// The score of a warrior that wins every round.
const PERFECT_SCORE: f64 = 300.0;
/// The most entries in each list of the text.
const MOST_LISTED: usize = 8;

/// The rounds of one duel that the first warrior failed to win in one way.
#[derive(Clone, Debug)]
pub(super) struct Setback {
    pub kind: Kind,
    /// Its own line that was hit, or that killed it.
    pub line: Option<Line>,
    pub rounds: u64,
    pub example_round: u64,
    pub example_cycle: u32,
}

/// One way of dying on one of the warrior's own lines, or the ties, across the field.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Cost {
    /// A way to die, or [`Kind::Tie`].
    pub kind: Kind,
    /// The warrior's line that was hit, or that killed it.
    pub line: Option<Line>,
    /// How much higher the score would be if all these rounds were won.
    pub points: f64,
    /// How many rounds they are.
    pub rounds: u64,
    /// Against how many opponents it happened.
    pub opponents: usize,
    /// The opponent against which it happened most, counted from 0.
    pub worst_opponent: usize,
    /// A round against that opponent in which it happened, counted from 1.
    pub example_round: u64,
    /// And the cycle.
    pub example_cycle: u32,
}

/// How a warrior's duels with many opponents were decided.
#[derive(Clone, Debug)]
pub struct FieldExplanation {
    /// The warrior's name.
    pub name: String,
    /// One for each opponent, in their order.
    pub duels: Vec<Explanation>,
    /// The highest first.
    pub costs: Vec<Cost>,
}

/// Gives the command that shows a round, from the opponent's index and the round's number.
pub type ShowRound<'a> = &'a dyn Fn(usize, u64) -> String;

/// Plays this battle against each opponent.
pub fn explain_field(
    battle: &Battle,
    warrior: &Program,
    opponents: &[&Program],
    workers: Workers,
) -> Result<FieldExplanation, Error> {
    let duel = |index: usize| explain(battle, [warrior, opponents[index]], workers);
    let duels = workers.map(opponents.len(), duel)?;
    let name = excerpt(warrior.entrant.title().trim());
    Ok(FieldExplanation { name, costs: costs(&duels), duels })
}

fn costs(duels: &[Explanation]) -> Vec<Cost> {
    let all_rounds: u64 = duels.iter().map(|each| each.duel.rounds()).sum();
    let mut alike = BTreeMap::<_, Vec<_>>::new();
    for (opponent, duel) in duels.iter().enumerate() {
        for setback in &duel.setbacks {
            alike.entry((setback.kind, &setback.line)).or_default().push((opponent, setback));
        }
    }
    let mut costs = Vec::new();
    for ((kind, line), mut setbacks) in alike {
        setbacks.sort_by_key(|(_, setback)| Reverse(setback.rounds));
        let (worst_opponent, worst) = setbacks[0];
        let rounds: u64 = setbacks.iter().map(|(_, setback)| setback.rounds).sum();
        let points_a_round = if kind == Kind::Tie { 2.0 } else { 3.0 };
        costs.push(Cost {
            kind,
            line: line.clone(),
            points: 100.0 * points_a_round * rounds as f64 / all_rounds as f64,
            rounds,
            opponents: setbacks.len(),
            worst_opponent,
            example_round: worst.example_round,
            example_cycle: worst.example_cycle,
        });
    }
    costs.sort_by(|one, other| other.points.total_cmp(&one.points));
    costs
}

impl FieldExplanation {
    /// All the duels added up, as the warrior sees them.
    pub fn total(&self) -> Duel {
        self.duels.iter().map(|each| each.duel).sum()
    }

    /// The whole text.
    pub fn text(&self, show: ShowRound) -> String {
        let total = self.total();
        let mut text = format!(
            "{} against {}: won {}, lost {} and tied {} of {} rounds, for a score of {:.1}.\n",
            self.name,
            opponents(self.duels.len()),
            total.wins,
            total.losses,
            total.ties,
            total.rounds(),
            total.score(),
        );
        if !self.costs.is_empty() {
            text += "Each figure is how much higher the score would be if those rounds were won.\n";
            text += &format!("\nWhat costs the most points\n{}", self.list_of_costs(show));
            text += &format!("\nWho costs the most points\n{}", self.list_of_opponents());
        }
        text
    }

    fn list_of_costs(&self, show: ShowRound) -> String {
        let entry = |cost: &Cost| {
            let command = show(cost.worst_opponent, cost.example_round);
            let cycle = cost.example_cycle;
            (
                cost.points,
                format!("{}\n       see cycle {cycle} of: {command}", self.describe(cost)),
            )
        };
        list(self.costs.iter().map(entry).collect())
    }

    fn list_of_opponents(&self) -> String {
        let mut entries = Vec::new();
        for explanation in &self.duels {
            let setbacks = explanation.setbacks.iter();
            let Some(commonest) = setbacks.min_by_key(|each| Reverse(each.rounds)) else {
                continue;
            };
            let score = explanation.duel.score();
            let points = (PERFECT_SCORE - score) / self.duels.len() as f64;
            let name = &explanation.names[1];
            let what = what_happened(commonest.kind, commonest.line.as_ref());
            entries.push((
                points,
                format!("{name}, against which it scores {score:.1}: most often {what}"),
            ));
        }
        entries.sort_by(|one, other| other.0.total_cmp(&one.0));
        list(entries)
    }

    /// One cost, as a sentence without its points.
    pub fn describe(&self, cost: &Cost) -> String {
        let what = what_happened(cost.kind, cost.line.as_ref());
        let worst = &self.duels[cost.worst_opponent].names[1];
        match cost.opponents {
            1 => format!("{what}, only against {worst}"),
            count => format!("{what}, against {}, most of all {worst}", opponents(count)),
        }
    }

    /// Adds the result, the costs and each duel to an object. `about` starts a duel's object.
    pub fn json(
        &self,
        mut object: Value,
        about: &dyn Fn(usize) -> Value,
        show: ShowRound,
    ) -> Value {
        let mut costs = Vec::new();
        for cost in &self.costs {
            let mut fields = json!(cost);
            fields["description"] = self.describe(cost).into();
            fields["command"] = show(cost.worst_opponent, cost.example_round).into();
            costs.push(fields);
        }
        let mut duels = Vec::new();
        for (opponent, duel) in self.duels.iter().enumerate() {
            duels.push(duel.json(about(opponent), &|round| show(opponent, round)));
        }
        let total = self.total();
        object["wins"] = total.wins.into();
        object["losses"] = total.losses.into();
        object["ties"] = total.ties.into();
        object["score"] = total.score().into();
        object["costs"] = costs.into();
        object["opponents"] = duels.into();
        object
    }
}

fn what_happened(kind: Kind, line: Option<&Line>) -> String {
    let line = line.map(|Line { line, text, .. }| format!("line {line} `{text}`"));
    match (kind, line) {
        (Kind::Bombed, Some(line)) => format!("killed by a write on {line}"),
        (Kind::Bombed, None) => "killed by a write outside its code".to_owned(),
        (Kind::Misled, Some(line)) => format!("led astray by a write on {line}"),
        (Kind::Misled, None) => "led astray by a write outside its code".to_owned(),
        (Kind::SelfBombed, Some(line)) => format!("killed by a cell that its own {line} wrote"),
        (Kind::OwnInstruction, Some(line)) => format!("killed by running its own {line}"),
        (Kind::RanOff, Some(line)) => format!("killed by leaving its code after {line}"),
        (Kind::Tie, _) => "tied".to_owned(),
        _ => "killed by starting outside its code".to_owned(),
    }
}

/// The first entries with their points, and the sum of the rest.
fn list(entries: Vec<(f64, String)>) -> String {
    let (shown, others) = entries.split_at(entries.len().min(MOST_LISTED));
    let mut text = String::new();
    for (points, words) in shown {
        text += &format!("{points:5.1}  {words}\n");
    }
    if !others.is_empty() {
        let points: f64 = others.iter().map(|(points, _)| points).sum();
        text += &format!("{points:5.1}  {} more, each costing no more than these\n", others.len());
    }
    text
}

fn opponents(count: usize) -> String {
    if count == 1 { "1 opponent".to_owned() } else { format!("{count} opponents") }
}
