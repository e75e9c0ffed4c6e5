//! `tercet battle --trace`: everything that happens in a battle, as JSON Lines.

use std::io::{self, Write};
use std::path::Path;

use serde_json::{Value, json};
use tercet_arena::{Battle, Tally, Workers};
use tercet_mars::{Event, Instruction, Observer, Outcome, PSpace, Stepper};

use super::entrants::{self, Entrant};
use super::rules::battle_json;
use crate::failure::Failure;
use crate::files;

/// The version of the trace, which is independent of that of the results.
const VERSION: u32 = 1;
/// Lines are written once there are this many bytes of them.
const CHUNK_BYTES: usize = 1 << 16;

/// Plays every round, and writes the trace to `path`.
pub fn play(
    battle: &Battle,
    entrants: &[Entrant],
    path: &Path,
    workers: Workers,
) -> Result<Tally, Failure> {
    let warriors = entrants::warriors(entrants);
    let mut placer = battle.placer(&warriors)?;
    let mut tally = Tally::new(warriors.len());
    files::write_with(path, |file| {
        writeln!(file, "{}", header(battle, entrants))?;
        let mut pspace = PSpace::new(&battle.settings, &warriors);
        for round in 1..=battle.rounds {
            let placement = placer.deal();
            let positions: Value = (0..warriors.len()).map(|at| placement.position(at)).collect();
            let first = placement.first();
            let start =
                json!({ "event": "round", "round": round, "first": first, "positions": positions });
            writeln!(file, "{start}")?;

            let mut stepper = Stepper::new(&battle.settings, &warriors, &placement, pspace)
                .map_err(io::Error::other)?;
            let (outcome, cycles) = write_events(&mut stepper, warriors.len(), file)?;
            let survivors: Value = (0..warriors.len()).filter(|&at| outcome.survived(at)).collect();
            let end = json!({
                "event": "end",
                "round": round,
                "cycles": cycles,
                "instructions": outcome.steps,
                "survivors": survivors,
            });
            writeln!(file, "{end}")?;

            pspace = stepper.pspace().clone();
            tally.record(&outcome);
            if (workers.progress)(1).is_break() {
                return Err(io::Error::other(tercet_arena::Error::Stopped));
            }
        }
        Ok(())
    })?;
    Ok(tally)
}

fn header(battle: &Battle, entrants: &[Entrant]) -> Value {
    let instruction = |&Instruction { opcode, modifier, a_mode, a, b_mode, b }: &Instruction| {
        json!([opcode.name(), modifier.name(), a_mode.name(), a, b_mode.name(), b])
    };
    let warrior = |entrant: &Entrant| {
        let mut object = entrant.json();
        object["start"] = entrant.warrior.start.into();
        object["pin"] = entrant.warrior.pin.into();
        object["code"] = entrant.warrior.code.iter().map(instruction).collect();
        object
    };
    let mut header = battle_json(battle);
    header["version"] = VERSION.into();
    header["event"] = "battle".into();
    header["warriors"] = entrants.iter().map(warrior).collect();
    header
}

/// Plays a round. Returns its result and its last cycle.
fn write_events(
    stepper: &mut Stepper,
    warriors: usize,
    file: &mut dyn Write,
) -> io::Result<(Outcome, u64)> {
    let mut lines = Lines { text: Vec::new(), cycle: 0, fetched: Instruction::EMPTY };
    let mut turns = vec![0; warriors];
    loop {
        if let Some(outcome) = stepper.outcome() {
            return file.write_all(&lines.text).map(|()| (outcome, lines.cycle));
        }
        let warrior = stepper.turn();
        turns[warrior] += 1;
        lines.cycle = turns[warrior];
        lines.fetched = stepper.core()[stepper.queue(warrior)[0] as usize];
        stepper.step(&mut lines);
        if lines.text.len() >= CHUNK_BYTES {
            file.write_all(&lines.text)?;
            lines.text.clear();
        }
    }
}

/// Spells events out directly, since there are millions and none has text that needs escaping.
struct Lines {
    text: Vec<u8>,
    cycle: u64,
    /// The instruction that is being executed.
    fetched: Instruction,
}

impl Observer for Lines {
    fn observe(&mut self, warrior: usize, event: Event) {
        let (name, address, instruction) = match event {
            Event::Execute(address) => ("execute", Some(address), Some(self.fetched)),
            Event::Read(address) => ("read", Some(address), None),
            Event::Write(address, instruction, _) => ("write", Some(address), Some(instruction)),
            Event::Spawn(address) => ("spawn", Some(address), None),
            Event::ProcessDeath(address) => ("process_death", Some(address), None),
            Event::WarriorDeath => ("warrior_death", None, None),
        };
        let cycle = self.cycle;
        self.put(r#"{"event":""#).put(name).put(r#"","cycle":"#).number(cycle);
        self.put(r#","warrior":"#).number(warrior as u64);
        if let Some(address) = address {
            self.put(r#","address":"#).number(address.into());
        }
        if let Some(Instruction { opcode, modifier, a_mode, a, b_mode, b }) = instruction {
            self.put(r#","instruction":[""#).put(opcode.name()).put(r#"",""#).put(modifier.name());
            self.put(r#"",""#).put(a_mode.name()).put(r#"","#).number(a.into());
            self.put(r#",""#).put(b_mode.name()).put(r#"","#).number(b.into()).put("]");
        }
        self.put("}\n");
    }
}

impl Lines {
    fn put(&mut self, text: &str) -> &mut Self {
        self.text.extend_from_slice(text.as_bytes());
        self
    }

    fn number(&mut self, mut number: u64) -> &mut Self {
        let start = self.text.len();
        loop {
            self.text.push(b'0' + (number % 10) as u8);
            number /= 10;
            if number == 0 {
                self.text[start..].reverse();
                return self;
            }
        }
    }
}
