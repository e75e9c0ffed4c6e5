//! A battle, one instruction at a time.

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use tercet_corewar::operations::PlainInstruction;
use tercet_corewar::operations::stepping::{self, SteppingRequest};

use crate::convert::{Given, Request, inputs, numbers, row};
use crate::work::operation;

/// How many steps are taken between two looks for Ctrl-C.
const STEPS_AT_A_TIME: u64 = 1 << 20;

#[pyclass(module = "tercet._native")]
pub(crate) struct Stepper(stepping::Stepper);

#[pymethods]
impl Stepper {
    #[new]
    fn new(py: Python, request: Request, warriors: Vec<Given>) -> PyResult<Self> {
        let steps = Given::work_to_assemble(&warriors);
        let warriors = inputs(warriors)?;
        let request = SteppingRequest { warriors, options: request.options()?, round: 1 };
        operation(py, (None, None), steps, move |context| request.stepper(context)).map(Self)
    }

    #[getter]
    fn positions(&self) -> Vec<u32> {
        self.0.positions().to_vec()
    }

    /// Executes up to this many instructions.
    fn step(&mut self, py: Python, count: u64) -> PyResult<()> {
        let mut left = count;
        while left > 0 && !self.0.is_over() {
            let now = left.min(STEPS_AT_A_TIME);
            py.detach(|| self.0.step(now));
            left -= now;
            py.check_signals()?;
        }
        Ok(())
    }

    /// Finishes this round, and loads the next.
    fn next_round(&mut self, py: Python) -> PyResult<()> {
        self.step(py, u64::MAX)?;
        self.0.next_round();
        Ok(())
    }

    /// The steps taken, whose turn it is, and whether the round is over.
    fn state(&self) -> (u64, usize, bool) {
        let machine = self.0.machine();
        (machine.steps(), machine.turn(), self.0.is_over())
    }

    /// Seven numbers for each cell: those of an instruction, and its owner or -1.
    fn core<'py>(&self, py: Python<'py>) -> Bound<'py, PyBytes> {
        let core_size = self.0.battle().settings.core_size;
        let cells = self.0.machine().core().iter().zip(self.0.owners());
        let numbered = cells.flat_map(|(cell, owner)| {
            let instruction = row(&PlainInstruction::new(cell, core_size));
            instruction.into_iter().chain([owner.map_or(-1, i64::from)])
        });
        numbers(py, numbered.map(i64::cast_unsigned))
    }

    fn queues<'py>(&self, py: Python<'py>) -> Vec<Bound<'py, PyBytes>> {
        let queue = |warrior| self.0.machine().queue(warrior).iter().map(|&address| address.into());
        (0..self.0.positions().len()).map(|warrior| numbers(py, queue(warrior))).collect()
    }

    fn pspace<'py>(&self, py: Python<'py>) -> Bound<'py, PyBytes> {
        let pspace = self.0.machine().pspace();
        let size = self.0.battle().settings.pspace_size;
        let cells = |warrior| (0..size).map(move |index| pspace.get(warrior, index).into());
        numbers(py, (0..self.0.positions().len()).flat_map(cells))
    }
}
