//! Everything that happens in a battle, as JSON Lines. `docs/replay.md` describes the format.

use std::io::{self, Write};

use serde_json::{Value, json};
use tercet_mars::{Event, Instruction, Outcome, Stepper};

use super::{Format, Lines};
use crate::{Entrant, Series, Tally, Workers};

/// The version of the trace, which is independent of that of the results.
const VERSION: u32 = 1;

/// Plays a new series of these entrants, and writes every event.
pub fn json_lines(
    series: Series,
    entrants: &[Entrant],
    out: &mut dyn Write,
    workers: Workers,
) -> io::Result<Tally> {
    super::write(Events { entrants, cycle: 0 }, series, out, workers)
}

struct Events<'a> {
    entrants: &'a [Entrant],
    /// The cycle of the latest step, counted from 1.
    cycle: u32,
}

impl Format for Events<'_> {
    fn begin_battle(&mut self, lines: &mut Lines, series: &Series) {
        let instruction =
            |&Instruction { opcode, modifier, a_mode, a, b_mode, b }: &Instruction| {
                json!([opcode.name(), modifier.name(), a_mode.name(), a, b_mode.name(), b])
            };
        let warrior = |entrant: &Entrant| {
            let mut object = entrant.json();
            object["start"] = entrant.warrior.start.into();
            object["pin"] = entrant.warrior.pin.into();
            object["code"] = entrant.warrior.code.iter().map(instruction).collect();
            object
        };
        let mut header = series.battle().json();
        header["version"] = VERSION.into();
        header["event"] = "battle".into();
        header["warriors"] = self.entrants.iter().map(warrior).collect();
        lines.put(&format!("{header}\n"));
    }

    fn begin_round(&mut self, lines: &mut Lines, series: &Series) {
        let start = series.start();
        let line = json!({
            "event": "round",
            "round": start.round,
            "first": start.placement.first(),
            "positions": start.placement.positions(),
        });
        lines.put(&format!("{line}\n"));
    }

    fn step(&mut self, lines: &mut Lines, stepper: &mut Stepper) {
        let Some(address) = stepper.next_address() else { return };
        let fetched = stepper.core()[address as usize];
        self.cycle = stepper.cycle() + 1;
        stepper.step(&mut |warrior, event| put_event(lines, self.cycle, warrior, event, fetched));
    }

    fn end_round(&mut self, lines: &mut Lines, series: &Series, outcome: Outcome) {
        let survivors = (0..self.entrants.len()).filter(|&warrior| outcome.survived(warrior));
        let line = json!({
            "event": "end",
            "round": series.start().round,
            "cycles": self.cycle,
            "instructions": outcome.steps,
            "survivors": survivors.collect::<Value>(),
        });
        lines.put(&format!("{line}\n"));
    }
}

/// `fetched` is the instruction that is being executed.
fn put_event(lines: &mut Lines, cycle: u32, warrior: usize, event: Event, fetched: Instruction) {
    let (name, address, instruction) = match event {
        Event::Execute(address) => ("execute", Some(address), Some(fetched)),
        Event::Read(address) => ("read", Some(address), None),
        Event::Write(address, instruction, _) => ("write", Some(address), Some(instruction)),
        Event::Spawn(address) => ("spawn", Some(address), None),
        Event::ProcessDeath(address) => ("process_death", Some(address), None),
        Event::WarriorDeath => ("warrior_death", None, None),
    };
    lines.put(r#"{"event":""#).put(name).put(r#"","cycle":"#).number(cycle);
    lines.put(r#","warrior":"#).number(warrior as u64);
    if let Some(address) = address {
        lines.put(r#","address":"#).number(address);
    }
    if let Some(Instruction { opcode, modifier, a_mode, a, b_mode, b }) = instruction {
        lines.put(r#","instruction":[""#).put(opcode.name()).put(r#"",""#).put(modifier.name());
        lines.put(r#"",""#).put(a_mode.name()).put(r#"","#).number(a);
        lines.put(r#",""#).put(b_mode.name()).put(r#"","#).number(b).put("]");
    }
    lines.put("}\n");
}
