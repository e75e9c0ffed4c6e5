//! One round as a web page that needs nothing else.
//!
//! The page holds the warriors and a small simulator, `machine.js`, so its size does not depend on
//! what happens in the round. `machine.js` must follow the [stepper](tercet_mars::Stepper) in every
//! detail.

mod summary;

use serde_json::{Map, Value, json};
use tercet_mars::{Instruction, Mode, Modifier, Opcode, PSpace, Warrior};

use crate::{Battle, Error, Series, Start, Workers};
use summary::Summary;

/// The version of the data in the page.
const VERSION: u32 = 1;
/// A browser keeps several copies of the core, and looks at every cell for every frame.
const MOST_CELLS: u32 = 1 << 20;
/// Names and authors are cut to this many characters.
const LONGEST_NAME: usize = 200;

/// The settings that the page's simulator needs.
const PLAYED_SETTINGS: [&str; 6] =
    ["core_size", "cycles", "processes", "pspace_size", "read_limit", "write_limit"];

/// The page's simulator, for a page that works out a replay's data by itself.
pub const REPLAY_MACHINE: &str = include_str!("machine.js");

const SCRIPT: &str = concat!(
    "\"use strict\";\n",
    include_str!("machine.js"),
    include_str!("timeline.js"),
    include_str!("../../../pages/scripts/core.js"),
    include_str!("panels.js"),
    include_str!("player.js"),
);

/// The HTML page that shows one round of a battle. Rounds count from 1.
///
/// `workers` hears of `round` rounds, since the earlier ones decide the placement and P-space.
pub fn replay(
    battle: &Battle,
    warriors: &[&Warrior],
    round: u64,
    workers: Workers,
) -> Result<String, Error> {
    let settings = &battle.settings;
    if !(1..=battle.rounds).contains(&round) {
        return Err(Error::NoSuchRound { round, rounds: battle.rounds });
    }
    if settings.core_size > MOST_CELLS {
        return Err(Error::CoreTooLarge {
            what: "a replay",
            size: settings.core_size,
            most: MOST_CELLS,
        });
    }
    let mut series = Series::new(battle, warriors)?;
    series.skip(round - 1, workers)?;
    let Start { placement, pspace, .. } = series.start();
    let summary = Summary::of(series.stepper(), warriors.len(), workers)?;
    workers.report(1)?;

    let warrior = |(index, warrior): (usize, &&Warrior)| {
        json!({
            "name": shortened(&warrior.name),
            "author": shortened(&warrior.author),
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
    let mut played = battle.json();
    if let Value::Object(fields) = &mut played["settings"] {
        fields.retain(|name, _| PLAYED_SETTINGS.contains(&name.as_str()));
    }
    if let Value::String(seed) = &mut played["seed"] {
        *seed = shortened(seed);
    }
    Ok(page(&json!({
        "version": VERSION,
        "dialect": played["dialect"],
        "settings": played["settings"],
        "seed": played["seed"],
        "exhaustive": played["exhaustive"],
        "round": round,
        "first": placement.first(),
        "sample_interval": summary.interval,
        "opcodes": Opcode::ALL.iter().map(|opcode| opcode.name()).collect::<Value>(),
        "modifiers": Modifier::ALL.iter().map(|modifier| modifier.name()).collect::<Value>(),
        "modes": Mode::ALL.iter().map(|mode| mode.name()).collect::<Value>(),
        "warriors": warriors.iter().enumerate().map(warrior).collect::<Value>(),
    })))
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

fn shortened(text: &str) -> String {
    match text.char_indices().nth(LONGEST_NAME) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

fn page(data: &Value) -> String {
    // Only a `<` can end a script element or start a comment in it, and JSON has it only in strings.
    let data = data.to_string().replace('<', "\\u003c");
    format!(
        include_str!("page.html"),
        style = include_str!("page.css"),
        data = data,
        // Here all the files are one script, in which nothing needs exporting.
        script = SCRIPT.replace("\nexport ", "\n")
    )
}
