//! Playing battles.

use serde::Deserialize;
use serde_json::{Value, json};
use tercet_arena::{Battle, Contender, Duel, Estimate, Sample, Tally};
use tercet_debugger::explain;
use tercet_mars::Measurement;

use crate::exports::workers;
use crate::failure::{Answer, Failure};
use crate::plan::Plan;
use crate::warriors::{Entrant, Text, not_assembled};

/// Each measurement becomes an object, of about a kilobyte on its way.
const MOST_MEASUREMENTS: u64 = 1 << 18;

fn warning(battle: &Battle, warriors: usize) -> Option<&'static str> {
    battle.is_frozen(warriors).then_some(Battle::FROZEN)
}

#[derive(Deserialize)]
pub(crate) struct Fight {
    plan: Plan,
    warriors: Vec<Entrant>,
    #[serde(default)]
    measure: bool,
}

impl Fight {
    pub fn run(&self) -> Answer {
        let count = self.warriors.len();
        let leader = Entrant::leader(&self.warriors);
        let battle = self.plan.battle(count, leader)?;
        let points = self.plan.points(count, leader)?;
        let warriors = Entrant::enter_all(&self.warriors, &battle)?;
        if self.measure && battle.rounds * count as u64 > MOST_MEASUREMENTS {
            return Err(tercet_arena::Error::TooManyMeasurements.into());
        }
        let mut tally = Tally::new(count);
        let keep = |_, played| {
            tally = played;
            Ok(())
        };
        let lineup = |_| warriors.iter().collect();
        let measured = battle.each_lineup(1, count, lineup, self.measure, workers(), keep)?;

        let each = |figure: &dyn Fn(usize) -> Value| (0..count).map(figure).collect::<Value>();
        let row = |round: &[Measurement]| round.iter().map(measurement).collect::<Value>();
        Ok(json!({
            "wins": each(&|warrior| tally.wins(warrior).into()),
            "losses": each(&|warrior| tally.losses(warrior).into()),
            "ties": tally.tied_rounds(),
            "scores": each(&|warrior| points.score(tally.survivals(warrior)).into()),
            "rounds": battle.rounds,
            "instructions": tally.steps(),
            "measurements": self.measure.then(|| measured.chunks(count).map(row).collect::<Value>()),
            "warning": warning(&battle, count),
        }))
    }
}

fn measurement(each: &Measurement) -> Value {
    json!({
        "death_cycle": each.death_cycle.map_or(-1, i64::from),
        "spawned": each.spawned,
        "executed": each.executed,
        "written": each.written,
    })
}

/// Each candidate against each opponent.
#[derive(Deserialize)]
pub(crate) struct Score {
    plan: Plan,
    candidates: Vec<Entrant>,
    opponents: Vec<Entrant>,
}

impl Score {
    pub fn run(&self) -> Answer {
        let battle = self.plan.battle(2, Entrant::leader(&self.candidates))?;
        let enter = |entrants: &[Entrant], place| -> Answer<Vec<_>> {
            entrants.iter().map(|each| each.enter(&battle, 2, place)).collect()
        };
        let firsts = enter(&self.candidates, 0)?;
        let seconds = enter(&self.opponents, 1)?;
        let mut rows = Vec::new();
        for first in &firsts {
            let duels = battle.duels(seconds.len(), |index| [first, &seconds[index]], workers())?;
            rows.push(duels.iter().map(duel).collect::<Value>());
        }
        Ok(json!({ "rows": rows, "warning": warning(&battle, 2) }))
    }
}

fn duel(duel: &Duel) -> Value {
    json!({ "wins": duel.wins, "losses": duel.losses, "ties": duel.ties, "score": duel.score() })
}

/// One duel of a benchmark, which workers can share out.
#[derive(Deserialize)]
pub(crate) struct Sampling {
    plan: Plan,
    warrior: Text,
    opponent: Text,
}

impl Sampling {
    pub fn run(&self) -> Answer {
        let battle = self.plan.battle(2, &self.warrior.text)?;
        let warrior = self.warrior.program(&battle, 2, 0)?.entrant.warrior;
        let (sources, file) = self.opponent.load()?;
        let opponent = Contender::new(&sources, file, &battle)
            .map_err(|errors| not_assembled(&sources, &errors, 1))?;
        let samples = battle.samples(&warrior, &[&opponent.second], workers())?;
        let mut result = figures(&samples, &battle);
        result["name"] = tercet_source::excerpt(opponent.entrant.title()).into();
        result["sample"] = json!(samples[0]).to_string().into();
        Ok(result)
    }
}

/// The total of such duels.
#[derive(Deserialize)]
pub(crate) struct Estimation {
    plan: Plan,
    samples: Vec<String>,
}

impl Estimation {
    pub fn run(&self) -> Answer {
        let samples = self.samples.iter().map(|sample| serde_json::from_str(sample));
        let samples: Vec<Sample> = samples.collect::<Result<_, _>>()?;
        if samples.is_empty() {
            return Err(Failure::new("there is no opponent to play"));
        }
        Ok(figures(&samples, &self.plan.battle(2, "")?))
    }
}

fn figures(samples: &[Sample], battle: &Battle) -> Value {
    let estimate = Estimate::of(samples, battle);
    let mut figures = duel(&samples.iter().map(Sample::duel).sum());
    figures["score"] = estimate.value.into();
    figures["margin"] = estimate.margin.into();
    figures
}

#[derive(Deserialize)]
pub(crate) struct Explain {
    plan: Plan,
    warrior: Text,
    opponent: Text,
    /// The code that shows a round, with `ROUND` for its number.
    command: String,
}

impl Explain {
    pub fn run(&self) -> Answer {
        let battle = self.plan.battle(2, &self.warrior.text)?;
        let warrior = self.warrior.program(&battle, 2, 0)?;
        let opponent = self.opponent.program(&battle, 2, 1)?;
        let explanation = explain(&battle, [&warrior, &opponent], workers())?;
        let (before, after) = self.command.rsplit_once("ROUND").unwrap_or_default();
        let show = |round| format!("{before}{round}{after}");

        let mut sections = Vec::new();
        for (heading, causes) in explanation.sections() {
            let place = |cause| explanation.causes.iter().position(|each| each == cause);
            let places: Vec<_> = causes.into_iter().map(place).collect();
            sections.push(json!({ "heading": heading, "causes": places }));
        }
        let mut result = explanation.json(json!({}), &show);
        result["text"] = explanation.text(&show).into();
        result["sections"] = sections.into();
        result["warning"] = warning(&battle, 2).into();
        Ok(result)
    }
}
