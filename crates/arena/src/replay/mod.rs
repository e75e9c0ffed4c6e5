//! One round as the data of a replay. It is a stored format, since every replay's page holds it.
//!
//! The data says how the round starts, and the page plays it with a simulator of its own. So its size
//! does not depend on what happens in the round.

mod summary;

use serde_json::{Map, Value, json};
use tercet_mars::{Instruction, Mode, Modifier, Opcode, PSpace, Warrior};
use tercet_source::clean_name;

use crate::{Battle, Error, Series, Start, Workers};
use summary::Summary;

/// The version of the data in the page.
const VERSION: u32 = 1;
/// A browser keeps several copies of the core, and looks at every cell for every frame.
const MOST_CELLS: u32 = 1 << 20;

/// The settings that the page's simulator needs.
const PLAYED_SETTINGS: [&str; 6] =
    ["core_size", "cycles", "processes", "pspace_size", "read_limit", "write_limit"];

/// What a page needs to show one round.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReplayData(Value);

impl ReplayData {
    /// As a page holds it.
    pub fn json(&self) -> &Value {
        &self.0
    }

    /// The JSON of a round of this battle with no warriors, for a page that fills in the rest itself.
    pub fn blank(battle: &Battle) -> Result<Value, Error> {
        let size = battle.settings.core_size;
        if size > MOST_CELLS {
            return Err(Error::CoreTooLarge { what: "a replay", size, most: MOST_CELLS });
        }
        let mut played = battle.json();
        if let Value::Object(fields) = &mut played["settings"] {
            fields.retain(|name, _| PLAYED_SETTINGS.contains(&name.as_str()));
        }
        if let Value::String(seed) = &mut played["seed"] {
            *seed = clean_name(seed);
        }
        Ok(json!({
            "version": VERSION,
            "dialect": played["dialect"],
            "settings": played["settings"],
            "seed": played["seed"],
            "exhaustive": played["exhaustive"],
            "round": 1,
            "first": 0,
            "sample_interval": 1,
            "opcodes": Opcode::ALL.iter().map(|opcode| opcode.name()).collect::<Value>(),
            "modifiers": Modifier::ALL.iter().map(|modifier| modifier.name()).collect::<Value>(),
            "modes": Mode::ALL.iter().map(|mode| mode.name()).collect::<Value>(),
            "warriors": [],
        }))
    }
}

/// One round of a battle, counted from 1.
///
/// `workers` hears of `round` rounds, since the earlier ones decide the placement and P-space.
pub fn replay(
    battle: &Battle,
    warriors: &[&Warrior],
    round: u64,
    workers: Workers,
) -> Result<ReplayData, Error> {
    let settings = &battle.settings;
    if !(1..=battle.rounds).contains(&round) {
        return Err(Error::NoSuchRound { round, rounds: battle.rounds });
    }
    let mut data = ReplayData::blank(battle)?;
    let mut series = Series::new(battle, warriors)?;
    series.skip(round - 1, workers)?;
    let Start { placement, pspace, .. } = series.start();
    let summary = Summary::of(series.stepper(), warriors.len(), workers)?;
    workers.report(1)?;

    let warrior = |(index, warrior): (usize, &&Warrior)| {
        json!({
            "name": clean_name(&warrior.name),
            "author": clean_name(&warrior.author),
            "position": placement.position(index),
            "start": warrior.start,
            "code": warrior.code.iter().map(numbers).collect::<Value>(),
            "bank": pspace.bank(index),
            "last_result": pspace.get(index, 0),
            "pspace": stored(pspace, index, settings.pspace_size),
            "turns": summary.turns[index],
            "survived": summary.outcome.survived(index),
            "processes": summary.processes[index],
        })
    };
    data["round"] = round.into();
    data["first"] = placement.first().into();
    data["sample_interval"] = summary.interval.into();
    data["warriors"] = warriors.iter().enumerate().map(warrior).collect();
    Ok(ReplayData(data))
}

/// The cells of a warrior's P-space that are not 0, by index. Cell 0 is left out.
fn stored(pspace: &PSpace, warrior: usize, size: u32) -> Map<String, Value> {
    let cells = (1..size).map(|index| (index, pspace.get(warrior, index)));
    cells
        .filter(|cell| cell.1 != 0)
        .map(|(index, value)| (index.to_string(), value.into()))
        .collect()
}

fn numbers(instruction: &Instruction) -> Value {
    let &Instruction { opcode, modifier, a_mode, a, b_mode, b } = instruction;
    json!([opcode as u8, modifier as u8, a_mode as u8, a, b_mode as u8, b])
}
