//! The options of a call, as the operations take them.

use serde::{Deserialize, Serialize};
use tercet_corewar::operations::{self, BattleOptions, Formula, Overrides, SeedChoice};

use crate::Exchange;
use crate::messages::Answer;

/// Everything about a battle but its warriors.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub(crate) struct Plan {
    rules: Rules,
    rounds: Option<u64>,
    seed: Option<Seed>,
    /// pMARS's `-f`, in place of a seed.
    fixed_series: bool,
    /// pMARS's `-P`.
    permute: Option<bool>,
    positions: Option<Vec<Vec<i64>>>,
    first: Option<Vec<usize>>,
    formula: Option<String>,
}

/// The settings: a preset, and changes to it. Without a preset they are pMARS's defaults.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(deny_unknown_fields)]
struct Rules {
    /// A hill, such as `"94nop"` or `"nano"`. `"auto"` is the one that the first warrior names.
    preset: Option<String>,
    dialect: Option<Dialect>,
    core_size: Option<u32>,
    cycles: Option<u32>,
    processes: Option<u32>,
    length: Option<u32>,
    distance: Option<u32>,
    pspace_size: Option<u32>,
    read_limit: Option<u32>,
    write_limit: Option<u32>,
    icws88: Option<bool>,
    allows_pspace: Option<bool>,
    /// Whether a lone survivor plays on, to the last of its cycles.
    play_on: Option<bool>,
}

#[derive(Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Dialect(
    #[cfg_attr(test, ts(type = r#""standard" | "0.9.2""#))] pub operations::Dialect,
);

/// A position, or any text that `-F` takes.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(untagged)]
#[serde(expecting = "the seed must be a string, or an integer below 2^31")]
enum Seed {
    Number(i64),
    Text(String),
}

impl Plan {
    pub fn options(self) -> Answer<BattleOptions> {
        let seed = match self.seed {
            _ if self.fixed_series => SeedChoice::Given(operations::Seed::Checksum),
            Some(Seed::Number(number)) => SeedChoice::Number(number),
            Some(Seed::Text(text)) => SeedChoice::parse(&text)?,
            None => SeedChoice::default(),
        };
        Ok(BattleOptions {
            rules: self.rules.into(),
            rounds: self.rounds,
            seed,
            exhaustive: self.permute.unwrap_or_default(),
            positions: self.positions.unwrap_or_default(),
            first_movers: self.first.unwrap_or_default(),
            formula: self.formula.map(Formula::Given).unwrap_or_default(),
        })
    }
}

impl From<Rules> for Overrides {
    fn from(rules: Rules) -> Self {
        Self {
            preset: rules.preset,
            dialect: rules.dialect.map(|Dialect(dialect)| dialect),
            core_size: rules.core_size,
            cycles: rules.cycles,
            processes: rules.processes,
            length: rules.length,
            distance: rules.distance,
            pspace_size: rules.pspace_size,
            read_limit: rules.read_limit,
            write_limit: rules.write_limit,
            icws88: rules.icws88,
            allows_pspace: rules.allows_pspace,
            play_on: rules.play_on,
        }
    }
}

/// Asks why so many warriors cannot play under a plan. The answer is null if they can.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct CheckPlan {
    plan: Plan,
    warriors: usize,
}

pub(crate) fn check_plan(call: CheckPlan, exchange: &mut Exchange) -> Answer<Option<String>> {
    let check = || -> Answer<_> {
        Ok(call.plan.options()?.plan(call.warriors, [], exchange.host.context())?)
    };
    Ok(check().err().map(|failure| failure.message))
}
