//! Results as JSON, which the command line prints and Python reads.

use serde_json::{Value, json};
use tercet_arena::Duel;

use crate::{Challenger, Figure, Member, Outcome, Pairing, Report, Row, Rules, Trial};

impl Rules {
    /// The start of every JSON result about a hill: its battle, and its other rules under `hill`.
    pub fn json(&self) -> Value {
        let mut result = self.battle().json();
        if self.secret_seed {
            result["seed"] = Value::Null;
        }
        result["hill"] = json!({
            "name": self.name,
            "preset": self.preset,
            "size": self.size,
            "retirement_age": self.retirement_age,
            "ranking": self.ranking,
            "melee": self.melee,
            "formula": self.formula,
            "open": self.open,
            "secret_seed": self.secret_seed,
        });
        result
    }
}

impl Member {
    /// Without its source.
    pub fn json(&self) -> Value {
        let Self { id, name, author, file, age, .. } = self;
        let length = self.code.as_ref().map(|code| code.first.code.len());
        json!({ "id": id, "file": file, "name": name, "author": author, "length": length, "age": age })
    }
}

/// Counts that are not known are null.
fn with_counts(mut object: Value, duel: Option<Duel>) -> Value {
    object["wins"] = json!(duel.map(|duel| duel.wins));
    object["losses"] = json!(duel.map(|duel| duel.losses));
    object["ties"] = json!(duel.map(|duel| duel.ties));
    object
}

fn with_figure(mut object: Value, figure: Figure) -> Value {
    object["score"] = figure.score.into();
    object["margin"] = figure.margin.into();
    object["interval"] = json!(figure.interval);
    object
}

fn ranked(member: &Member, rank: usize) -> Value {
    let mut object = member.json();
    object["rank"] = rank.into();
    object
}

impl Row {
    /// The member, with its rank, counts and scores.
    pub fn json(&self) -> Value {
        let mut object = with_counts(ranked(&self.member, self.rank), self.total);
        object["score"] = self.score.into();
        object["mean"] = self.mean.into();
        object
    }
}

impl Pairing {
    /// As a tournament's, between these seats. An imported one has the two `scores` for counts.
    pub fn json(self, first: usize, second: usize) -> Value {
        let mut object = with_counts(json!({ "first": first, "second": second }), self.duel());
        if self.duel().is_none() {
            object["scores"] = json!([self.score(), self.reversed().score()]);
        }
        object
    }
}

impl Report {
    /// For the challengers that it tells of.
    pub fn json(&self, rules: &Rules, challengers: &[Challenger]) -> Value {
        let mut result = rules.json();
        result["played"] = self.played.into();
        result["reused"] = self.reused.into();
        result["instructions"] = self.steps.into();
        let pairs = self.outcomes.iter().zip(challengers);
        result["challenges"] = pairs.map(|(outcome, who)| outcome_json(outcome, who)).collect();
        result
    }
}

fn outcome_json(outcome: &Outcome, challenger: &Challenger) -> Value {
    let mut object = json!({ "file": challenger.path, "name": challenger.name });
    match outcome {
        Outcome::AlreadyThere(member) => {
            object["outcome"] = "already-there".into();
            object["same_as"] = member.json();
        }
        Outcome::Played(challenge) => {
            object["outcome"] = if challenge.succeeded() { "entered" } else { "failed" }.into();
            object["id"] = challenge.challenger.member.id.into();
            object["rank"] = challenge.challenger.rank.into();
            object["score"] = challenge.challenger.score.into();
            object["pushed_off"] = json!(challenge.pushed_off.as_ref().map(Row::json));
            object["retired"] = challenge.retired.iter().map(Row::json).collect();
            object["table"] = challenge.table.iter().map(Row::json).collect();
        }
    }
    object
}

impl Trial {
    /// For the hill that has these rules.
    pub fn json(&self, rules: &Rules) -> Value {
        let mut result = rules.json();
        result["name"] = json!(self.name);
        result["rank"] = self.rank.into();
        result["rank_interval"] = json!(self.rank_interval);
        result["warriors"] = self.warriors.into();
        result = with_figure(result, self.score);
        result["mean"] = with_figure(json!({}), self.mean);
        result["enters"] = self.enters.into();
        result["pushes_off"] = json!(self.pushes_off.as_ref().map(Member::json));
        result["same_as"] = json!(self.same_as.as_ref().map(Member::json));

        let mut opponents = Vec::new();
        for opponent in &self.opponents {
            let object = with_counts(ranked(&opponent.member, opponent.rank), Some(opponent.duel));
            opponents.push(with_figure(object, opponent.figure));
        }
        result["opponents"] = opponents.into();
        let mut alike = Vec::new();
        for each in &self.alike {
            let mut object = ranked(&each.member, each.rank);
            object["difference"] = each.difference.into();
            alike.push(object);
        }
        result["alike"] = alike.into();
        result["table"] = self.table.iter().map(Row::json).collect();
        result
    }
}
