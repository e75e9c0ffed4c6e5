//! A battle, one instruction at a time.

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use tercet_mars::{Event, PSpace, Placer, Settings, Warrior};

use crate::convert::{Packed, PyBattle, numbers, row, value_error};

/// How many steps are taken between two looks for Ctrl-C.
const STEPS_AT_A_TIME: u64 = 1 << 20;

#[pyclass(module = "tercet._native")]
pub(crate) struct Stepper {
    settings: Settings,
    warriors: Vec<Warrior>,
    placer: Placer,
    round: tercet_mars::Stepper,
    /// The warrior that loaded or last wrote each cell, or -1.
    owners: Vec<i8>,
    #[pyo3(get)]
    positions: Vec<u32>,
}

impl Stepper {
    fn begin(
        settings: Settings,
        warriors: Vec<Warrior>,
        mut placer: Placer,
        pspace: PSpace,
    ) -> PyResult<Self> {
        let placement = placer.deal();
        let round =
            tercet_mars::Stepper::new(&settings, &Vec::from_iter(&warriors), &placement, pspace)
                .map_err(value_error)?;
        let positions: Vec<_> =
            (0..warriors.len()).map(|warrior| placement.position(warrior)).collect();
        let mut owners = vec![-1; settings.core_size as usize];
        for (owner, (warrior, &position)) in (0..).zip(warriors.iter().zip(&positions)) {
            owners[position as usize..][..warrior.code.len()].fill(owner);
        }
        Ok(Self { settings, warriors, placer, round, owners, positions })
    }
}

#[pymethods]
impl Stepper {
    #[new]
    fn new(battle: PyBattle, warriors: Vec<Packed>) -> PyResult<Self> {
        let (battle, warriors) = battle.with(warriors)?;
        let all = Vec::from_iter(&warriors);
        let placer = battle.placer(&all).map_err(value_error)?;
        let pspace = PSpace::new(&battle.settings, &all);
        Self::begin(battle.settings, warriors, placer, pspace)
    }

    /// Executes up to this many instructions.
    fn step(&mut self, py: Python, count: u64) -> PyResult<()> {
        let end = self.round.steps().saturating_add(count);
        while self.round.steps() < end && self.round.steps_left() > 0 {
            let (round, owners) = (&mut self.round, &mut self.owners);
            let mut note = |warrior: usize, event| {
                if let Event::Write(address, ..) = event {
                    owners[address as usize] = warrior as i8;
                }
            };
            let pause = end.min(round.steps() + STEPS_AT_A_TIME);
            py.detach(|| {
                while round.steps() < pause && round.steps_left() > 0 {
                    round.step(&mut note);
                }
            });
            py.check_signals()?;
        }
        Ok(())
    }

    /// Finishes this round, and loads the next.
    fn next_round(&mut self, py: Python) -> PyResult<()> {
        self.step(py, u64::MAX)?;
        *self = Self::begin(
            self.settings,
            self.warriors.clone(),
            self.placer.clone(),
            self.round.pspace().clone(),
        )?;
        Ok(())
    }

    /// The steps taken, whose turn it is, and whether the round is over.
    fn state(&self) -> (u64, usize, bool) {
        (self.round.steps(), self.round.turn(), self.round.steps_left() == 0)
    }

    /// Seven numbers for each cell: those of an instruction, and its owner.
    fn core<'py>(&self, py: Python<'py>) -> Bound<'py, PyBytes> {
        let cells = self.round.core().iter().zip(&self.owners);
        let numbered = cells.flat_map(|(cell, &owner)| {
            row(cell, self.settings.core_size).into_iter().chain([owner.into()])
        });
        numbers(py, numbered.map(i64::cast_unsigned))
    }

    fn queues<'py>(&self, py: Python<'py>) -> Vec<Bound<'py, PyBytes>> {
        (0..self.warriors.len())
            .map(|warrior| {
                numbers(py, self.round.queue(warrior).iter().map(|&address| address.into()))
            })
            .collect()
    }

    fn pspace<'py>(&self, py: Python<'py>) -> Bound<'py, PyBytes> {
        let of = |warrior| {
            (0..self.settings.pspace_size)
                .map(move |index| self.round.pspace().get(warrior, index).into())
        };
        numbers(py, (0..self.warriors.len()).flat_map(of))
    }
}
