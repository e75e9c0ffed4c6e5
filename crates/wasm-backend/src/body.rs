//! The code of one function.

use wasm_encoder::{BlockType, BranchHint, InstructionSink, MemArg, ValType};

use crate::Site;

/// An access at a constant offset from an address, with no promise of alignment.
pub fn at(offset: u32) -> MemArg {
    MemArg { offset: offset.into(), align: 0, memory_index: 0 }
}

/// A function's locals and instructions, and the site that each instruction stands for.
#[derive(Default)]
pub struct Body {
    parameters: u32,
    pub(crate) locals: Vec<ValType>,
    pub(crate) code: Vec<u8>,
    pub(crate) sites: Vec<(u32, Site)>,
    pub(crate) hints: Vec<BranchHint>,
    /// How many blocks, loops and ifs are open.
    pub(crate) depth: u32,
}

impl Body {
    /// An empty function. Its parameters are its first locals.
    pub fn new(parameters: usize) -> Self {
        Self { parameters: parameters as u32, ..Self::default() }
    }

    /// Adds a local.
    pub fn local(&mut self, kind: ValType) -> u32 {
        self.locals.push(kind);
        self.parameters + self.locals.len() as u32 - 1
    }

    /// Appends instructions. A block that is opened this way must not contain a [`Jumps`](crate::Jumps) jump.
    pub fn op(&mut self) -> InstructionSink<'_> {
        InstructionSink::new(&mut self.code)
    }

    /// The instructions from here on stand for this site.
    pub fn mark(&mut self, site: Site) {
        self.sites.push((self.code.len() as u32, site));
    }

    /// Says whether the `if` that comes next is nearly always entered, or nearly never.
    pub fn expect(&mut self, entered: bool) -> &mut Self {
        self.hints.push(BranchHint {
            branch_func_offset: self.code.len() as u32,
            branch_hint_value: entered.into(),
        });
        self
    }

    /// Opens an `if`, which may contain jumps.
    pub fn begin_if(&mut self) {
        self.op().if_(BlockType::Empty);
        self.depth += 1;
    }

    pub(crate) fn begin_block(&mut self) -> u32 {
        self.op().block(BlockType::Empty);
        self.depth += 1;
        self.depth
    }

    pub(crate) fn begin_loop(&mut self) -> u32 {
        self.op().loop_(BlockType::Empty);
        self.depth += 1;
        self.depth
    }

    /// Closes the innermost `if`, or the block in front of a case.
    pub fn end(&mut self) {
        self.op().end();
        self.depth -= 1;
    }

    /// Traps at `site` if the `i32` on the operand stack is not zero.
    pub fn trap_if(&mut self, site: Site) {
        // Cranelift may fold the trap into the branch, so the site starts there.
        self.mark(site);
        self.expect(false).op().if_(BlockType::Empty).unreachable().end();
    }

    /// Branches on the `i32` local `index`, which is below `cases`. The code of each case must
    /// follow in order, after a call of [`Body::end`], and must not fall through.
    pub fn begin_switch(&mut self, index: u32, cases: u32) {
        for _ in 0..cases {
            self.begin_block();
        }
        self.op().local_get(index).br_table(0..cases - 1, cases - 1);
    }
}
