//! The trace that CodeClash's pMARS writes for `-T`. `docs/pmars.md` describes the format.

use std::io::{self, Write};

use tercet_mars::{Change, Event, Opcode, Stepper};

use super::{Format, Lines};
use crate::{Series, Tally, Workers};

/// Plays a new series, and writes its trace. `names` are the warriors', in their files' own encoding.
pub fn codeclash(
    series: Series,
    names: &[Vec<u8>],
    out: &mut dyn Write,
    workers: Workers,
) -> io::Result<Tally> {
    super::write(CodeClash { names, step: 0 }, series, out, workers)
}

struct CodeClash<'a> {
    names: &'a [Vec<u8>],
    /// The latest step of its round, counted from 1.
    step: u64,
}

impl CodeClash<'_> {
    fn put(&self, lines: &mut Lines, letter: &str, warrior: usize, numbers: &[u32]) {
        lines.put(letter).put(" ").number(self.step).put(" ").number(warrior as u64);
        for &number in numbers {
            lines.put(" ").number(number);
        }
        lines.put("\n");
    }
}

impl Format for CodeClash<'_> {
    fn begin_battle(&mut self, lines: &mut Lines, series: &Series) {
        let settings = &series.battle().settings;
        let warriors = self.names.len();
        lines.put(&format!("V 1 {} {warriors} {}\n", settings.core_size, settings.cycles));
    }

    fn begin_round(&mut self, lines: &mut Lines, series: &Series) {
        // These come before the round's heading, so they still bear the last round's step.
        for warrior in 0..self.names.len() {
            self.put(lines, "s", warrior, &[1]);
        }
        let start = series.start();
        for (index, warrior) in series.warriors().iter().enumerate() {
            let position = start.placement.position(index);
            lines.put(&format!("W {index} {position} {} ", warrior.code.len()));
            lines.text.extend_from_slice(&self.names[index]);
            lines.put("\n");
        }
        lines.put(&format!("R {}\n", start.round));
    }

    fn step(&mut self, lines: &mut Lines, stepper: &mut Stepper) {
        let Some(address) = stepper.next_address() else { return };
        let divides = matches!(stepper.core()[address as usize].opcode, Opcode::Div | Opcode::Mod);
        let processes = stepper.queue(stepper.turn()).len() as u32;
        self.step = stepper.steps() + 1;
        stepper.step(&mut |warrior, event| match event {
            Event::Execute(address) => self.put(lines, "e", warrior, &[address]),
            // A division is reported once for each number.
            Event::Write(address, _, Change::Numbers { count }) if divides => {
                for _ in 0..count {
                    self.put(lines, "w", warrior, &[address]);
                }
            }
            Event::Write(address, _, Change::Numbers { .. } | Change::Copy { .. }) => {
                self.put(lines, "w", warrior, &[address]);
            }
            Event::Spawn(_) => self.put(lines, "s", warrior, &[processes + 1]),
            Event::ProcessDeath(address) => self.put(lines, "x", warrior, &[processes, address]),
            Event::WarriorDeath => self.put(lines, "D", warrior, &[]),
            Event::Read(_) | Event::Write(..) => {}
        });
    }
}
