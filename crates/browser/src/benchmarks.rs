//! A score with its margin, and which of several versions of a warrior is better.

use serde::{Deserialize, Serialize};
use tercet_corewar::operations::source::excerpt;
use tercet_corewar::operations::{self, CompareRequest, ScoreRequest};

use crate::Exchange;
use crate::battles::Figures;
use crate::messages::Answer;
use crate::plan::Plan;
use crate::warriors::{TextOrCode, inputs};

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub(crate) struct ScoreAgainst {
    plan: Plan,
    warrior: TextOrCode,
    opponents: Vec<TextOrCode>,
    margin: Option<f64>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Benchmarked {
    result: BenchmarkResult,
    warning: Option<String>,
}

/// A warrior's mean score against a benchmark.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct BenchmarkResult {
    #[serde(flatten)]
    figures: Figures,
    /// The score's 95% interval.
    interval: [f64; 2],
    rounds_played: u64,
    /// Against each opponent that played, in the order that they were given.
    opponents: Vec<OpponentScore>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct OpponentScore {
    /// Its place among the opponents, from 0.
    index: usize,
    name: String,
    #[serde(flatten)]
    figures: Figures,
}

pub(crate) fn benchmark(call: ScoreAgainst, exchange: &mut Exchange) -> Answer<Benchmarked> {
    let request = ScoreRequest {
        warriors: inputs(vec![call.warrior])?,
        opponents: inputs(call.opponents)?,
        options: call.plan.options()?,
        margin: call.margin,
        ..ScoreRequest::default()
    };
    let scored = request.run(exchange.host.context())?.swap_remove(0);
    let against = |opponent: &operations::OpponentScore| OpponentScore {
        index: opponent.index,
        name: excerpt(opponent.entrant.title()),
        figures: opponent.figures.into(),
    };
    let result = BenchmarkResult {
        figures: scored.total.into(),
        interval: scored.total.estimate.interval(),
        rounds_played: scored.total.duel.rounds(),
        opponents: scored.opponents.iter().map(against).collect(),
    };
    Ok(Benchmarked { result, warning: exchange.host.warning() })
}

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub(crate) struct Compare {
    plan: Plan,
    versions: Vec<TextOrCode>,
    opponents: Vec<TextOrCode>,
    margin: Option<f64>,
    /// Whether it goes on without the opponents that do not assemble.
    leaves_out: bool,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Compared {
    result: Comparison,
    warning: Option<String>,
}

/// How versions of a warrior compare. The verdict and the differences are of the best two.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Comparison {
    verdict: Verdict,
    /// The earlier of the two, as its place among the versions.
    first: usize,
    /// The later of the two.
    second: usize,
    /// The second one's score minus the first one's.
    difference: f64,
    interval: [f64; 2],
    /// Versions that differ by no more than this are level.
    margin: f64,
    rounds_played: u64,
    /// Each version's score, over the rounds that it played.
    versions: Vec<Figures>,
    /// The places of the versions, best first.
    ranking: Vec<usize>,
    /// The surest changes come first.
    opponents: Vec<OpponentChange>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
enum Verdict {
    First,
    Second,
    Level,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct OpponentChange {
    /// Its place among the opponents, from 0.
    index: usize,
    name: String,
    first_score: f64,
    second_score: f64,
    difference: f64,
    interval: [f64; 2],
}

pub(crate) fn compare(call: Compare, exchange: &mut Exchange) -> Answer<Compared> {
    let mut request = CompareRequest {
        versions: inputs(call.versions)?,
        opponents: inputs(call.opponents)?,
        options: call.plan.options()?,
        margin: call.margin,
        ..CompareRequest::default()
    };
    for opponent in &mut request.opponents {
        opponent.may_be_left_out = call.leaves_out;
    }
    let compared = request.run(exchange.host.context())?;

    let change = |opponent: &operations::OpponentChange| OpponentChange {
        index: opponent.index,
        name: excerpt(opponent.entrant.title()),
        first_score: opponent.change.first_score,
        second_score: opponent.change.second_score,
        difference: opponent.change.difference.value,
        interval: opponent.change.difference.interval_of_difference(),
    };
    let leading = compared.leading;
    let result = Comparison {
        verdict: match leading.verdict {
            operations::Verdict::First => Verdict::First,
            operations::Verdict::Second => Verdict::Second,
            operations::Verdict::Level => Verdict::Level,
        },
        first: leading.first,
        second: leading.second,
        difference: leading.difference.value,
        interval: leading.difference.interval_of_difference(),
        margin: compared.margin,
        rounds_played: compared.rounds_played,
        versions: compared.versions.iter().map(|version| version.figures.into()).collect(),
        opponents: compared.opponents.iter().map(change).collect(),
        ranking: compared.ranking,
    };
    Ok(Compared { result, warning: exchange.host.warning() })
}
