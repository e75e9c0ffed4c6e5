//! Measures the battles that generated code cannot, by watching the stepper.

use super::{Backend, Played};
use crate::{
    Event, Instruction, Measurement, Outcome, PSpace, Placement, Settings, Stepper, Warrior,
};

pub(super) struct Watched {
    settings: Settings,
    warriors: Vec<Warrior>,
    last: Option<Stepper>,
    measurements: Vec<Measurement>,
    /// For each cell, a bit for each warrior that has executed it, and for each that has written it.
    marks: Vec<[u64; 2]>,
}

impl Watched {
    pub(super) fn new(settings: &Settings) -> Self {
        Self {
            settings: *settings,
            warriors: Vec::new(),
            last: None,
            measurements: Vec::new(),
            marks: Vec::new(),
        }
    }
}

impl Backend for Watched {
    fn load(&mut self, warriors: &[&Warrior]) -> bool {
        self.warriors = warriors.iter().copied().cloned().collect();
        true
    }

    fn play(&mut self, placement: &Placement, pspace: &mut PSpace) -> Option<Played> {
        let round = Stepper::new(
            &self.settings,
            &Vec::from_iter(&self.warriors),
            placement,
            pspace.clone(),
        );
        let round = self.last.insert(round.expect("the engine admitted these warriors"));
        self.marks.clear();
        self.marks.resize(self.settings.core_size as usize, [0; 2]);
        self.measurements = vec![Measurement::default(); self.warriors.len()];
        let mut turns = vec![0u32; self.warriors.len()];
        let Outcome { alive, steps } = round.finish(&mut |warrior: usize, event| {
            let measurement = &mut self.measurements[warrior];
            let mut is_new = |address: u32, kind: usize| {
                let marks = &mut self.marks[address as usize][kind];
                u32::from(std::mem::replace(marks, *marks | 1 << warrior) >> warrior & 1 == 0)
            };
            match event {
                Event::Execute(address) => {
                    turns[warrior] += 1;
                    measurement.executed += is_new(address, 0);
                }
                Event::Write(address, ..) => measurement.written += is_new(address, 1),
                Event::Spawn(_) => measurement.spawned += 1,
                Event::WarriorDeath => measurement.death_cycle = Some(turns[warrior]),
                _ => {}
            }
        });
        pspace.clone_from(round.pspace());
        Some(Played { alive, steps, skipped: 0 })
    }

    fn core(&self) -> Vec<Instruction> {
        self.last.as_ref().map(|round| round.core().to_vec()).unwrap_or_default()
    }

    fn measurements(&self) -> &[Measurement] {
        &self.measurements
    }
}
