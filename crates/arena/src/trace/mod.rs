//! A battle written out, step by step.

mod codeclash;
mod events;

use std::io::{self, Write};

use tercet_mars::{Outcome, Stepper};

use crate::{Error, Series, Tally, Workers};
pub use codeclash::codeclash;
pub use events::json_lines;

/// Lines are written once there are this many bytes of them.
const CHUNK_BYTES: usize = 1 << 16;

/// Spells lines out directly, since there are millions and none has text that needs escaping.
struct Lines<'a> {
    text: Vec<u8>,
    out: &'a mut dyn Write,
}

impl Lines<'_> {
    fn put(&mut self, text: &str) -> &mut Self {
        self.text.extend_from_slice(text.as_bytes());
        self
    }

    fn number(&mut self, number: impl Into<u64>) -> &mut Self {
        let mut rest = number.into();
        let start = self.text.len();
        loop {
            self.text.push(b'0' + (rest % 10) as u8);
            rest /= 10;
            if rest == 0 {
                self.text[start..].reverse();
                return self;
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.write_all(&self.text)?;
        self.text.clear();
        Ok(())
    }
}

/// One way of writing a battle out.
trait Format {
    fn begin_battle(&mut self, lines: &mut Lines, series: &Series);
    fn begin_round(&mut self, lines: &mut Lines, series: &Series);
    /// Executes one instruction.
    fn step(&mut self, lines: &mut Lines, stepper: &mut Stepper);
    fn end_round(&mut self, _: &mut Lines, _: &Series, _: Outcome) {}
}

/// Plays every round of a series that stands at its first.
fn write(
    mut format: impl Format,
    mut series: Series,
    out: &mut dyn Write,
    workers: Workers,
) -> io::Result<Tally> {
    let mut lines = Lines { text: Vec::new(), out };
    let mut tally = Tally::new(series.warriors().len());
    format.begin_battle(&mut lines, &series);
    for _ in 0..series.battle().rounds {
        format.begin_round(&mut lines, &series);
        let mut stepper = series.stepper();
        let outcome = loop {
            if let Some(outcome) = stepper.outcome() {
                break outcome;
            }
            format.step(&mut lines, &mut stepper);
            if lines.text.len() >= CHUNK_BYTES {
                lines.flush()?;
            }
        };
        format.end_round(&mut lines, &series, outcome);
        tally.record(&outcome);
        series.advance(&stepper);
        workers.report(1).map_err(io::Error::other::<Error>)?;
    }
    lines.flush()?;
    Ok(tally)
}
