//! One warrior in a round, and the choice of the handler for its next step.

use super::code::{Code, SHAPES};
use super::handlers::{Machine, general, specialised};
use super::storage::{Number, Queue};

pub(super) struct Player<N: Number> {
    pub warrior: usize,
    /// The process that runs next is not in the queue.
    pub pc: u32,
    pub queue: N::Queue,
    handler: Handler<N>,
    /// What `handler` was chosen for. The cell may have been overwritten since.
    code: Code,
}

/// Returns whether the player still lives.
type Handler<N> = fn(&mut <N as Number>::Core, &mut Player<N>, &mut Machine, u32) -> bool;

impl<N: Number> Player<N> {
    const HANDLERS: &[Handler<N>; 2 * SHAPES + 1] = {
        assert!(SHAPES == 600);
        seq_macro::seq!(SHAPE in 0..600 { &[
            #(specialised::<N, SHAPE, false>,)*
            #(specialised::<N, SHAPE, true>,)*
            general,
        ] })
    };

    pub(super) fn new() -> Self {
        Self { warrior: 0, pc: 0, queue: Default::default(), handler: general, code: Code::NONE }
    }

    pub(super) fn processes(&self) -> u32 {
        self.queue.len() + 1
    }

    /// Executes one instruction. Returns whether the player still lives.
    #[inline(always)]
    pub(super) fn step(&mut self, core: &mut N::Core, machine: &mut Machine) -> bool {
        if Code::of(N::cell(core, self.pc)) != self.code {
            std::hint::cold_path();
            self.fetch(core, self.pc);
        }
        (self.handler)(core, self, machine, self.pc)
    }

    /// Chooses the handler a turn early, so that a mispredicted call is noticed at once.
    #[inline(always)]
    pub(super) fn fetch(&mut self, core: &mut N::Core, pc: u32) {
        (self.pc, self.code) = (pc, Code::of(N::cell(core, pc)));
        self.handler = Self::HANDLERS[self.code.handler()];
    }
}
