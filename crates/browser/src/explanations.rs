//! How the rounds of a duel were decided.

use serde::{Deserialize, Serialize};
use tercet_corewar::operations::{self, ExplainRequest, Kind, stepping};

use crate::Exchange;
use crate::messages::Answer;
use crate::plan::Plan;
use crate::warriors::Text;

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Explain {
    plan: Plan,
    warrior: Text,
    opponent: Text,
    /// The code that shows a round, with `ROUND` for its number.
    command: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Explained {
    explanation: Explanation,
    sections: Vec<Section>,
    warning: Option<String>,
}

/// The first warrior's result, and its causes.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Explanation {
    wins: u64,
    losses: u64,
    ties: u64,
    score: f64,
    causes: Vec<Cause>,
    /// The whole of it, in short.
    text: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Section {
    heading: String,
    /// Indexes into the explanation's causes.
    causes: Vec<usize>,
}

/// Something that happened to one warrior in some rounds.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Cause {
    warrior: usize,
    kind: CauseKind,
    /// The line that did it most often.
    by: Option<Line>,
    /// The warrior's own line that was hit most often.
    target: Option<Line>,
    rounds: u64,
    /// Of all the rounds, from 0 to 1.
    share: f64,
    /// When it happened or began, on average.
    cycle: f64,
    /// How long a stun or a capture took, on average.
    turns: Option<f64>,
    example_round: u64,
    example_cycle: u32,
    description: String,
    /// The call that opens the example's round.
    command: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
enum CauseKind {
    Bombed,
    Misled,
    SelfBombed,
    OwnInstruction,
    RanOff,
    FirstHit,
    Stunned,
    Captured,
    Tie,
}

/// A line of a warrior's source. Warriors count from 0, and lines from 1.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Line {
    warrior: usize,
    line: usize,
    text: String,
}

pub(crate) fn explain(call: Explain, exchange: &mut Exchange) -> Answer<Explained> {
    let warriors = [call.warrior.input(), call.opponent.input()];
    let request = ExplainRequest { warriors, options: call.plan.options()? };
    let found = request.run(exchange.host.context())?.explanation;
    let (before, after) = call.command.rsplit_once("ROUND").unwrap_or_default();
    let show = |round| format!("{before}{round}{after}");

    let cause = |cause: &operations::Cause| Cause {
        warrior: cause.warrior,
        kind: cause.kind.into(),
        by: cause.by.clone().map(Line::from),
        target: cause.target.clone().map(Line::from),
        rounds: cause.rounds,
        share: cause.share,
        cycle: cause.cycle,
        turns: cause.turns,
        example_round: cause.example_round,
        example_cycle: cause.example_cycle,
        description: found.describe(cause),
        command: show(cause.example_round),
    };
    let explanation = Explanation {
        wins: found.duel.wins,
        losses: found.duel.losses,
        ties: found.duel.ties,
        score: found.duel.score(),
        causes: found.causes.iter().map(cause).collect(),
        text: found.text(&show),
    };
    let mut sections = Vec::new();
    for (heading, causes) in found.sections() {
        let index_of = |cause| found.causes.iter().position(|each| each == cause);
        sections
            .push(Section { heading, causes: causes.into_iter().filter_map(index_of).collect() });
    }
    Ok(Explained { explanation, sections, warning: exchange.host.warning() })
}

impl From<Kind> for CauseKind {
    fn from(kind: Kind) -> Self {
        match kind {
            Kind::Bombed => Self::Bombed,
            Kind::Misled => Self::Misled,
            Kind::SelfBombed => Self::SelfBombed,
            Kind::OwnInstruction => Self::OwnInstruction,
            Kind::RanOff => Self::RanOff,
            Kind::FirstHit => Self::FirstHit,
            Kind::Stunned => Self::Stunned,
            Kind::Captured => Self::Captured,
            Kind::Tie => Self::Tie,
        }
    }
}

impl From<stepping::Line> for Line {
    fn from(stepping::Line { warrior, line, text }: stepping::Line) -> Self {
        Self { warrior, line, text }
    }
}
