//! Writes functions of the IR, folding constants on the way.

use tercet_source::Place;

use crate::ir::{
    Binary, Block, BlockId, Exit, Function, Instruction, Op, Slot, SlotId, Value, Variable,
};

pub(crate) struct Builder {
    function: Function,
    /// The blocks in the order in which they were started, which is the order of the source.
    order: Vec<BlockId>,
    pub place: Place,
}

impl Builder {
    /// Starts the entry block.
    pub(crate) fn new(name: String, parameters: u32) -> Self {
        let function = Function {
            name,
            parameters,
            variables: parameters,
            slots: Vec::new(),
            blocks: Vec::new(),
            is_callback: false,
        };
        Self::rewrite(function).0
    }

    /// Starts on new code for a function, and returns its old blocks. Their numbers are reserved.
    pub(crate) fn rewrite(mut function: Function) -> (Self, Vec<Block>) {
        let old = std::mem::take(&mut function.blocks);
        let mut builder = Self { function, order: vec![BlockId(0)], place: Place::START };
        builder.reserve_many(old.len().max(1));
        (builder, old)
    }

    /// Takes the old blocks back as they are, but for where their jumps lead.
    pub(crate) fn adopt(&mut self, mut blocks: Vec<Block>, lead: impl Fn(BlockId) -> BlockId) {
        blocks
            .iter_mut()
            .flat_map(|block| block.exit.targets_mut())
            .for_each(|target| *target = lead(*target));
        self.order = (0..blocks.len() as u32).map(BlockId).collect();
        self.function.blocks = blocks;
    }

    pub(crate) fn variables(&mut self, count: u32) -> Variable {
        self.function.variables += count;
        Variable(self.function.variables - count)
    }

    pub(crate) fn slot(&mut self, size: u32) -> SlotId {
        self.function.slots.push(Slot { size });
        SlotId(self.function.slots.len() as u32 - 1)
    }

    pub(crate) fn reserve(&mut self) -> BlockId {
        self.reserve_many(1)
    }

    /// Returns the first.
    pub(crate) fn reserve_many(&mut self, count: usize) -> BlockId {
        let first = BlockId(self.function.blocks.len() as u32);
        self.function.blocks.extend((first.0..).take(count).map(|id| Block {
            instructions: Vec::new(),
            exit: Exit::Goto(BlockId(id)),
            place: Place::START,
        }));
        first
    }

    fn current(&mut self) -> &mut Block {
        &mut self.function.blocks[self.order[self.order.len() - 1].index()]
    }

    /// Ends the current block. Another must be started before more is written.
    pub(crate) fn end(&mut self, exit: Exit) {
        self.current().place = self.place;
        self.current().exit = match exit {
            Exit::Branch(value, targets) if let Some(number) = self.constant(value) => {
                Exit::Goto(targets[usize::from(number == 0)])
            }
            Exit::Branch(_, [first, second]) if first == second => Exit::Goto(first),
            _ => exit,
        };
    }

    pub(crate) fn start(&mut self, block: BlockId) {
        self.current().instructions.shrink_to_fit();
        self.order.push(block);
    }

    /// Ends the current block by going on to `block`, and starts that.
    pub(crate) fn fall_into(&mut self, block: BlockId) {
        self.end(Exit::Goto(block));
        self.start(block);
    }

    pub(crate) fn op(&self, value: Value) -> &Op {
        &self.function.blocks[self.order[self.order.len() - 1].index()].instructions[value.index()]
            .op
    }

    pub(crate) fn constant(&self, value: Value) -> Option<u32> {
        if let Op::Const(number) = self.op(value) { Some(*number) } else { None }
    }

    pub(crate) fn number(&mut self, number: u32) -> Value {
        self.push(Op::Const(number))
    }

    /// `value` combined with a number.
    pub(crate) fn with_number(&mut self, operation: Binary, value: Value, number: u32) -> Value {
        let number = self.number(number);
        self.push(Op::Binary(operation, value, number))
    }

    pub(crate) fn push(&mut self, op: Op) -> Value {
        use Binary::*;
        let op = match op {
            Op::Binary(operation, x, y) => match (operation, self.op(x), self.constant(y)) {
                (_, &Op::Const(x), Some(y)) if let Some(result) = operation.apply(x, y) => {
                    Op::Const(result)
                }
                (Add | Mul | And | Or | Xor, Op::Const(_), None) => {
                    return self.push(Op::Binary(operation, y, x));
                }
                (Add | Sub | Or | Xor, _, Some(0))
                | (Mul, _, Some(1))
                | (And, _, Some(u32::MAX)) => return x,
                (Add, &Op::Address(base, offset), Some(more)) => {
                    Op::Address(base, offset.wrapping_add(more))
                }
                _ => op,
            },
            Op::Compare(condition, x, y) => match (self.constant(x), self.constant(y)) {
                (Some(x), Some(y)) => Op::Const(condition.holds(x, y).into()),
                _ => op,
            },
            _ => op,
        };
        let place = self.place;
        let instructions = &mut self.current().instructions;
        instructions.push(Instruction { op, place });
        Value(instructions.len() as u32 - 1)
    }

    /// Numbers the blocks in the order in which they were started, without those that cannot run.
    pub(crate) fn finish(self) -> Function {
        let Self { mut function, mut order, .. } = self;
        let (mut reached, mut pending) = (vec![false; function.blocks.len()], vec![BlockId(0)]);
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut reached[id.index()], true) {
                pending.extend(function.blocks[id.index()].exit.targets());
            }
        }
        order.retain(|id| reached[id.index()]);
        let mut numbers = vec![BlockId(0); reached.len()];
        (0..).zip(&order).for_each(|(number, id)| numbers[id.index()] = BlockId(number));
        let take = |id: &BlockId| {
            let Block { instructions, exit, place } = &mut function.blocks[id.index()];
            exit.targets_mut().iter_mut().for_each(|target| *target = numbers[target.index()]);
            Block { instructions: std::mem::take(instructions), exit: *exit, place: *place }
        };
        function.blocks = order.iter().map(take).collect();
        function
    }
}
