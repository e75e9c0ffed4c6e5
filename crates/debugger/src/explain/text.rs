//! An explanation in words: short enough to read, or to hand to a language model.

use super::{Cause, Explanation, Kind, Line};

/// The most causes under one heading. The others are only counted.
const MOST_CAUSES: usize = 3;

/// A heading, the warrior that it is about, and the kinds of cause under it.
type Section = (String, usize, fn(Kind) -> bool);

impl Explanation {
    /// The whole text. `show` gives the command that shows a round.
    pub fn text(&self, show: &dyn Fn(u64) -> String) -> String {
        let [mine, theirs] = &self.names;
        let duel = self.duel;
        let mut text = format!(
            "{mine} against {theirs}: won {}, lost {} and tied {} of {} rounds, for a score of {:.1}.\n\
             Shares are of all rounds, and cycles and turns are averages.\n",
            duel.wins,
            duel.losses,
            duel.ties,
            duel.rounds(),
            duel.score(),
        );
        for (heading, causes) in self.sections() {
            text += &format!("\n{heading}\n{}", self.section(&causes, show));
        }
        text
    }

    /// The headings of the text, each with all its causes, the commonest first.
    pub fn sections(&self) -> Vec<(String, Vec<&Cause>)> {
        let [mine, theirs] = &self.names;
        let is_detour = |kind| matches!(kind, Kind::Stunned | Kind::Captured);
        let sections: [Section; 6] = [
            (format!("How {mine} died"), 0, Kind::is_death),
            (format!("Where {mine} was hit first"), 0, |kind| kind == Kind::FirstHit),
            (format!("Turns that {mine} lost"), 0, is_detour),
            (format!("How {theirs} died"), 1, Kind::is_death),
            (format!("Turns that {theirs} lost"), 1, is_detour),
            ("Ties".to_owned(), 0, |kind| kind == Kind::Tie),
        ];
        let mut filled = Vec::new();
        for (heading, warrior, belongs) in sections {
            let is_here = |cause: &&Cause| cause.warrior == warrior && belongs(cause.kind);
            let causes: Vec<_> = self.causes.iter().filter(is_here).collect();
            if !causes.is_empty() {
                filled.push((heading, causes));
            }
        }
        filled
    }

    fn section(&self, causes: &[&Cause], show: &dyn Fn(u64) -> String) -> String {
        let (shown, others) = causes.split_at(causes.len().min(MOST_CAUSES));
        let mut text = String::new();
        for cause in shown {
            let command = show(cause.example_round);
            text += &format!("{}  {}\n", percent(cause.share), self.describe(cause));
            text += &format!("      see cycle {} of: {command}\n", cause.example_cycle);
        }
        if !others.is_empty() {
            let share = others.iter().map(|cause| cause.share).sum();
            text += &format!("{}  {} more, each rarer\n", percent(share), others.len());
        }
        text
    }

    /// One cause, as a sentence without its share.
    pub fn describe(&self, cause: &Cause) -> String {
        let cycle = cause.cycle.round();
        let turns = cause.turns.unwrap_or(0.0).round();
        let by = self.quote(cause.by.as_ref());
        let target = self.quote(cause.target.as_ref());
        let onto =
            if cause.target.is_some() { format!(", mostly on {target}") } else { String::new() };
        match cause.kind {
            Kind::Bombed => format!("killed in cycle {cycle} by a cell that {by} wrote{onto}"),
            Kind::Misled => {
                format!("ran astray and died in cycle {cycle}, after a write by {by}{onto}")
            }
            Kind::SelfBombed => {
                format!("killed itself in cycle {cycle}, by a cell that {by} wrote{onto}")
            }
            Kind::OwnInstruction => format!("killed itself in cycle {cycle}, by running {by}"),
            Kind::RanOff if cause.by.is_none() => {
                "killed itself: it starts outside its code".to_owned()
            }
            Kind::RanOff => {
                format!("killed itself in cycle {cycle}, by leaving its code after {by}")
            }
            Kind::FirstHit => format!("{target} in cycle {cycle}, mostly by {by}"),
            Kind::Stunned => {
                format!("stunned for {turns} turns from cycle {cycle}, by SPLs that {by} wrote")
            }
            Kind::Captured => format!(
                "ran the other's code for {turns} turns from cycle {cycle}, starting at {by}"
            ),
            Kind::Tie => format!("both were alive after cycle {cycle}"),
        }
    }

    fn quote(&self, line: Option<&Line>) -> String {
        match line {
            Some(Line { warrior, line, text }) => {
                format!("{}'s line {line} `{text}`", self.names[*warrior])
            }
            None => String::new(),
        }
    }
}

/// Four characters wide.
fn percent(share: f64) -> String {
    if share < 0.005 { " <1%".to_owned() } else { format!("{:3.0}%", 100.0 * share) }
}
