//! What a page shows of a round before it has played it: the length, the result and the plot.

use tercet_mars::{Outcome, Stepper};

use crate::{Error, Workers};

/// A jump to the end of a round makes the browser execute every instruction.
const MOST_STEPS: u64 = 50_000_000;
/// At this many samples, every second one is dropped.
const MOST_SAMPLES: usize = 1024;

pub struct Summary {
    pub outcome: Outcome,
    /// The instructions that each warrior executed.
    pub turns: Vec<u32>,
    /// The cycles between two samples.
    pub interval: u64,
    /// Each warrior's processes after 0, 1, 2... intervals, and lastly at the end of the round.
    pub processes: Vec<Vec<usize>>,
}

impl Summary {
    /// Plays a round from its beginning.
    pub fn of(mut stepper: Stepper, warriors: usize, workers: Workers) -> Result<Self, Error> {
        let mut processes = vec![Vec::new(); warriors];
        let sample = |processes: &mut [Vec<usize>], stepper: &Stepper| {
            for (warrior, counts) in processes.iter_mut().enumerate() {
                counts.push(stepper.queue(warrior).len());
            }
        };
        let mut interval = 1;
        let mut next_sample = 0;
        loop {
            if let Some(outcome) = stepper.outcome() {
                sample(&mut processes, &stepper);
                let turns = (0..warriors).map(|warrior| stepper.turns(warrior)).collect();
                return Ok(Self { outcome, turns, interval, processes });
            }
            if stepper.steps() == MOST_STEPS {
                return Err(Error::ReplayTooLong { most: MOST_STEPS });
            }
            if stepper.steps().is_multiple_of(1 << 20) {
                workers.report(0)?;
            }
            if u64::from(stepper.cycle()) == next_sample {
                if processes[0].len() == MOST_SAMPLES {
                    for counts in &mut processes {
                        *counts = counts.iter().copied().step_by(2).collect();
                    }
                    interval *= 2;
                }
                sample(&mut processes, &stepper);
                next_sample += interval;
            }
            stepper.step(&mut |_, _| {});
        }
    }
}
