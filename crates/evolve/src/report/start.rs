//! How an evolved warrior compares with the one that the search started from.

use serde_json::{Value, json};
use tercet_arena::Estimate;
use tercet_mars::{Settings, Warrior};
use tercet_redcode::instruction_text;

/// The warrior that a search started from, beside the winner.
#[derive(Clone, Debug)]
pub struct Start {
    /// In the same rounds as the winner's.
    pub score: Estimate,
    /// How much more the winner scores.
    pub gain: Estimate,
    /// The instructions that are gone, each after `-`, and those that are new, each after `+`.
    pub changes: Vec<String>,
}

impl Start {
    pub(super) fn sentence(&self) -> String {
        let Self { score, gain, .. } = self;
        format!(
            "The start scores {:.1} ± {:.1} in the same rounds, so the gain is {:+.1} ± {:.1}.",
            score.value, score.margin, gain.value, gain.margin
        )
    }

    pub(super) fn json(&self) -> Value {
        let Self { score, gain, changes } = self;
        let gain = json!({ "score": gain.value, "margin": gain.margin });
        json!({ "score": score.value, "margin": score.margin, "gain": gain, "changes": changes })
    }
}

/// The lines that only one of the two warriors has, each with its offset there. A line that has
/// only moved is no change.
pub(super) fn changes(start: &Warrior, winner: &Warrior, settings: &Settings) -> Vec<String> {
    let mut new = Vec::from_iter(winner.code.iter().enumerate());
    let mut gone = Vec::new();
    for (offset, instruction) in start.code.iter().enumerate() {
        match new.iter().position(|&(_, kept)| kept == instruction) {
            Some(index) => drop(new.remove(index)),
            None => gone.push((offset, instruction)),
        }
    }
    let mut lines = Vec::new();
    for (sign, instructions) in [('-', gone), ('+', new)] {
        for (offset, instruction) in instructions {
            lines.push(format!(
                "{sign} {offset:3}  {}",
                instruction_text(instruction, settings).trim_end()
            ));
        }
    }
    if start.start != winner.start {
        lines.push(format!("- ORG {}", start.start));
        lines.push(format!("+ ORG {}", winner.start));
    }
    lines
}
