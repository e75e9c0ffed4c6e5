//! What the playground must know to offer its choices.

use serde::Serialize;
use tercet_corewar::operations::{BattleOptions, MAX_WARRIORS, Preset, Settings};

use crate::Exchange;
use crate::messages::Answer;

/// What the playground must know to offer its choices.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Catalogue {
    presets: Vec<Hill>,
    most_warriors: usize,
    default_rounds: u64,
}

/// A preset, with those of its settings that the page tells of.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Hill {
    key: &'static str,
    core_size: u32,
    cycles: u32,
    processes: u32,
    length: u32,
}

pub(crate) fn catalogue((): (), exchange: &mut Exchange) -> Answer<Catalogue> {
    let hill = |preset: &Preset| {
        let Settings { core_size, cycles, processes, length, .. } = preset.settings;
        Hill { key: preset.key, core_size, cycles, processes, length }
    };
    let default_plan = BattleOptions::default().plan(2, [], exchange.host.context())?;
    Ok(Catalogue {
        presets: Preset::ALL.iter().map(hill).collect(),
        most_warriors: MAX_WARRIORS,
        default_rounds: default_plan.battle.rounds,
    })
}
