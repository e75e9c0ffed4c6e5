//! A battle, one instruction at a time.

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use tercet_arena::Series;
use tercet_mars::Event;

use crate::convert::{Packed, Request, numbers, row, value_error};

/// How many steps are taken between two looks for Ctrl-C.
const STEPS_AT_A_TIME: u64 = 1 << 20;

#[pyclass(module = "tercet._native")]
pub(crate) struct Stepper {
    series: Series,
    round: tercet_mars::Stepper,
    /// The warrior that loaded or last wrote each cell, or -1.
    owners: Vec<i8>,
}

/// The owners of the cells at the start of the round that a series stands at.
fn loaders(series: &Series) -> Vec<i8> {
    let mut owners = vec![-1; series.battle().settings.core_size as usize];
    for (index, warrior) in series.warriors().iter().enumerate() {
        for address in series.start().placement.cells(index, warrior.code.len()) {
            owners[address as usize] = index as i8;
        }
    }
    owners
}

#[pymethods]
impl Stepper {
    #[new]
    fn new(request: Request, warriors: Vec<Packed>) -> PyResult<Self> {
        let (battle, warriors) = request.with(warriors)?;
        let series = Series::new(&battle, &Vec::from_iter(&warriors)).map_err(value_error)?;
        Ok(Self { round: series.stepper(), owners: loaders(&series), series })
    }

    #[getter]
    fn positions(&self) -> Vec<u32> {
        self.series.start().placement.positions().to_vec()
    }

    /// Executes up to this many instructions.
    fn step(&mut self, py: Python, count: u64) -> PyResult<()> {
        let end = self.round.steps().saturating_add(count);
        while self.round.steps() < end && self.round.steps_left() > 0 {
            let Self { round, owners, .. } = self;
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
        self.series.advance(&self.round);
        self.round = self.series.stepper();
        self.owners = loaders(&self.series);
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
            row(cell, self.series.battle().settings.core_size).into_iter().chain([owner.into()])
        });
        numbers(py, numbered.map(i64::cast_unsigned))
    }

    fn queues<'py>(&self, py: Python<'py>) -> Vec<Bound<'py, PyBytes>> {
        (0..self.series.warriors().len())
            .map(|warrior| {
                numbers(py, self.round.queue(warrior).iter().map(|&address| address.into()))
            })
            .collect()
    }

    fn pspace<'py>(&self, py: Python<'py>) -> Bound<'py, PyBytes> {
        let of = |warrior| {
            (0..self.series.battle().settings.pspace_size)
                .map(move |index| self.round.pspace().get(warrior, index).into())
        };
        numbers(py, (0..self.series.warriors().len()).flat_map(of))
    }
}
