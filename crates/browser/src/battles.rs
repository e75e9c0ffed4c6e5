//! Battles and scores.

use serde::{Deserialize, Serialize};
use tercet_corewar::operations::source::excerpt;
use tercet_corewar::operations::{
    self, BattleRequest, Error, MatrixRequest, Notice, Reason, Rejection, Sample, ScoreRequest,
    WarriorInput,
};

use crate::Exchange;
use crate::messages::{Answer, Failure};
use crate::plan::Plan;
use crate::warriors::{Text, TextOrCode, inputs};

/// The most that one answer carries. Each becomes an object of JavaScript.
const MOST_MEASUREMENTS: u64 = 1 << 18;

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub(crate) struct Fight {
    plan: Plan,
    warriors: Vec<TextOrCode>,
    measure: Option<bool>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Fought {
    result: BattleResult,
    warning: Option<String>,
}

/// How a battle went. The lists have one number for each warrior.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct BattleResult {
    /// The rounds that it alone survived.
    wins: Vec<u64>,
    /// The rounds that it died in.
    losses: Vec<u64>,
    /// The rounds that nobody won.
    ties: u64,
    /// The formula's points: for two warriors, 3 a win and 1 a tie.
    scores: Vec<i64>,
    rounds: u64,
    instructions: u64,
    /// With `measure`, by round and then by warrior.
    measurements: Option<Vec<Vec<Measurement>>>,
}

/// What one warrior did in one round.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Measurement {
    /// The cycle that it died in, or -1.
    death_cycle: i64,
    /// The processes that its `SPL`s added.
    spawned: u32,
    /// How many different cells it executed.
    executed: u32,
    /// How many different cells it wrote.
    written: u32,
}

pub(crate) fn battle(call: Fight, exchange: &mut Exchange) -> Answer<Fought> {
    let context = exchange.host.context();
    let measure = call.measure.unwrap_or_default();
    let options = call.plan.options()?;
    let checked =
        BattleRequest { warriors: inputs(call.warriors)?, options, measure }.check(context)?;
    let count = checked.plan.warriors;
    let rounds = checked.plan.battle.rounds;
    if measure && rounds.saturating_mul(count as u64) > MOST_MEASUREMENTS {
        return Err(Error::TooManyMeasurements.into());
    }
    let played = checked.play(context)?;

    let row = |round: &[operations::Measurement]| round.iter().map(Measurement::from).collect();
    let result = BattleResult {
        wins: played.warriors.iter().map(|warrior| warrior.wins).collect(),
        losses: played.warriors.iter().map(|warrior| warrior.losses).collect(),
        ties: played.tally.tied_rounds(),
        scores: played.warriors.iter().map(|warrior| warrior.points).collect(),
        rounds,
        instructions: played.tally.steps(),
        measurements: measure.then(|| played.measurements.chunks(count).map(row).collect()),
    };
    Ok(Fought { result, warning: exchange.host.warning() })
}

impl From<&operations::Measurement> for Measurement {
    fn from(measured: &operations::Measurement) -> Self {
        Self {
            death_cycle: measured.death_cycle.map_or(-1, i64::from),
            spawned: measured.spawned,
            executed: measured.executed,
            written: measured.written,
        }
    }
}

/// Each candidate against each opponent.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Pairs {
    plan: Plan,
    candidates: Vec<TextOrCode>,
    opponents: Vec<TextOrCode>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Table {
    /// A row for each candidate.
    rows: Vec<Vec<Duel>>,
    warning: Option<String>,
}

/// A duel as its first warrior sees it.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Duel {
    wins: u64,
    losses: u64,
    ties: u64,
    score: f64,
}

pub(crate) fn score(call: Pairs, exchange: &mut Exchange) -> Answer<Table> {
    let request = MatrixRequest {
        options: call.plan.options()?,
        candidates: inputs(call.candidates)?,
        opponents: inputs(call.opponents)?,
    };
    let duel = |duel: &operations::Duel| Duel {
        wins: duel.wins,
        losses: duel.losses,
        ties: duel.ties,
        score: duel.score(),
    };
    let rows = request.run(exchange.host.context())?;
    let rows = rows.iter().map(|row| row.iter().map(duel).collect()).collect();
    Ok(Table { rows, warning: exchange.host.warning() })
}

/// One duel of a benchmark, so that workers can share a benchmark out.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Sampling {
    plan: Plan,
    warrior: Text,
    opponent: Text,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub(crate) enum SampleOutcome {
    Played(Sampled),
    /// Why the opponent cannot play.
    LeftOut(String),
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Sampled {
    /// The opponent's.
    name: String,
    figures: Figures,
    /// What `estimate` needs of this duel. It is text, as its numbers are too large for JavaScript.
    sample: String,
}

/// The result of some duels of one warrior.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Figures {
    wins: u64,
    losses: u64,
    ties: u64,
    score: f64,
    /// Half the width of the 95% interval.
    margin: f64,
}

pub(crate) fn sample(call: Sampling, exchange: &mut Exchange) -> Answer<SampleOutcome> {
    let request = ScoreRequest {
        warriors: vec![call.warrior.input()],
        opponents: vec![WarriorInput { may_be_left_out: true, ..call.opponent.input() }],
        options: call.plan.options()?,
        ..ScoreRequest::default()
    };
    let scored = request.run(exchange.host.context());
    for notice in exchange.host.take_notices() {
        if let Notice::LeftOut(rejection) = notice {
            return Ok(SampleOutcome::LeftOut(why_left_out(&rejection)));
        }
    }
    let duel = scored?.swap_remove(0).opponents.swap_remove(0);
    let sample = duel.sample.expect("a score without a margin has samples");
    Ok(SampleOutcome::Played(Sampled {
        name: excerpt(duel.entrant.title()),
        figures: duel.figures.into(),
        sample: serde_json::to_string(&sample).expect("a sample is plain data"),
    }))
}

fn why_left_out(rejection: &Rejection) -> String {
    let first_error = match &rejection.reason {
        Reason::NotAssembled(messages) => messages.diagnostics.iter().find(|each| each.is_error()),
        _ => None,
    };
    first_error.map_or_else(|| rejection.about("it"), |error| error.message.clone())
}

/// The total of the duels of a benchmark.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Estimation {
    plan: Plan,
    samples: Vec<String>,
}

pub(crate) fn estimate(call: Estimation, exchange: &mut Exchange) -> Answer<Figures> {
    let read = |sample: &String| serde_json::from_str(sample).ok();
    let samples: Option<Vec<Sample>> = call.samples.iter().map(read).collect();
    let Some(samples) = samples.filter(|samples| !samples.is_empty()) else {
        return Err(Failure::new("there are no duels to add up"));
    };
    let plan = call.plan.options()?.plan(2, [], exchange.host.context())?;
    Ok(operations::Figures::of(&samples, &plan.battle).into())
}

impl From<operations::Figures> for Figures {
    fn from(operations::Figures { duel, estimate }: operations::Figures) -> Self {
        let operations::Duel { wins, losses, ties, .. } = duel;
        Self { wins, losses, ties, score: estimate.value, margin: estimate.margin }
    }
}
