//! Writes out a function whose operands have their registers.

use iced_x86::{Code, Instruction, Register};
use regalloc2::{Allocation, Edit, Inst, Output};

use super::assembler::{Assembler, Label, Memory, Operand, Symbol};
use super::frame::Frame;
use super::machine::{ARGUMENT_REGISTERS, Address, Arg, Body, Convention, End, Step};
use super::ssa::{Callee, negate};
use super::support::Support;
use tercet_frame::ir::{Base, BlockId, Condition, FunctionId, Width};

/// The least room between an import's arguments and the frame. An import may overwrite its
/// parameters, even those that it was not given.
const ARGUMENT_SLACK: u32 = 64;

/// The labels of the functions come first.
pub(super) fn function_label(function: FunctionId) -> Label {
    Label(function.0)
}

pub(super) struct Emitter<'a, 'b> {
    assembler: &'a mut Assembler,
    support: &'a mut Support<'b>,
    conventions: &'a [Convention],
    frame: Frame,
    function: FunctionId,
    /// Those of the current instruction.
    allocations: &'a [Allocation],
    /// A register, and how far above it the frame starts.
    stack: (Register, u32),
    /// For each signed division, where a divisor of -1 is dealt with, and where to go on.
    negations: Vec<(Label, Label)>,
}

impl<'a, 'b> Emitter<'a, 'b> {
    pub(super) fn new(
        assembler: &'a mut Assembler,
        support: &'a mut Support<'b>,
        conventions: &'a [Convention],
        function: FunctionId,
        frame: Frame,
    ) -> Self {
        let stack = (Register::ESP, 0);
        Self {
            assembler,
            support,
            conventions,
            frame,
            function,
            allocations: &[],
            stack,
            negations: Vec::new(),
        }
    }

    /// `blocks` is the number of blocks that the regions were made from.
    pub(super) fn function(mut self, regions: &'a [(Body, Output)], blocks: usize) {
        let first = self.assembler.labels(blocks);
        let entry = |block: BlockId| Label(first.0 + block.0);
        self.assembler.align();
        self.assembler.bind(function_label(self.function));
        self.frame.enter(self.assembler);
        self.assembler.jump(entry(BlockId(0)));
        for (body, output) in regions {
            self.region(body, output, entry);
        }
        for (start, resume) in self.negations {
            self.assembler.bind(start);
            self.assembler.emit(Code::Neg_rm32, &[Register::EAX.into()]);
            self.assembler.mov(Register::EDX.into(), Operand::number(0));
            self.assembler.jump(resume);
        }
    }

    fn region(&mut self, body: &Body, output: &'a Output, entry: impl Fn(BlockId) -> Label) {
        let mut labels: Vec<_> = body.blocks.iter().map(|_| self.assembler.label()).collect();
        for (block, &id) in body.blocks[0].successors.iter().zip(&body.entries) {
            labels[block.index()] = entry(id);
        }
        let destinations = destinations(body, output);
        let kept: Vec<_> =
            (1..body.blocks.len()).filter(|&block| destinations[block] == block).collect();
        let mut edits = output.edits.iter().peekable();
        for (position, &index) in kept.iter().enumerate() {
            let block = &body.blocks[index];
            if block.is_innermost_header {
                self.assembler.align_loop(labels[index]);
            }
            self.assembler.bind(labels[index]);
            for number in block.instructions.clone() {
                let before = regalloc2::ProgPoint::before(Inst::new(number));
                while let Some(&(_, Edit::Move { from, to })) =
                    edits.next_if(|(point, _)| *point <= before)
                {
                    self.assembler.mov(self.location(to), self.location(from));
                }
                self.allocations = output.inst_allocs(Inst::new(number));
                body.instructions[number].steps.iter().for_each(|step| self.step(step));
            }
            let target = |side: usize| destinations[block.successors[side].index()];
            let follows = |side| kept.get(position + 1) == Some(&target(side));
            let last = match block.end {
                End::Jump => 0,
                End::Branch(condition) => {
                    // A way back is likely to be taken, so it should need only one jump.
                    let is_reversed = follows(0) || !follows(1) && target(1) <= index;
                    let condition = if is_reversed { negate(condition) } else { condition };
                    self.assembler.jump_if(condition, labels[target(is_reversed.into())]);
                    usize::from(!is_reversed)
                }
                End::Leave(block) => {
                    self.assembler.jump(entry(block));
                    continue;
                }
                End::Return if self.function == FunctionId(0) => {
                    self.support.exit(self.assembler);
                    continue;
                }
                End::Return => {
                    self.frame.leave(self.assembler);
                    continue;
                }
            };
            if !follows(last) {
                self.assembler.jump(labels[target(last)]);
            }
        }
    }

    fn in_frame(&self, offset: u32) -> Operand {
        Operand::at(self.stack.0, offset + self.stack.1)
    }

    fn location(&self, allocation: Allocation) -> Operand {
        match allocation.as_stack() {
            Some(slot) => self.in_frame(4 * slot.index() as u32),
            None => register(allocation, Width::Dword).into(),
        }
    }

    fn memory(&self, Address { object, offset, base, index }: Address) -> Memory {
        let allocated = |position| register(self.allocations[position as usize], Width::Dword);
        let (index, scale) =
            index.map_or((Register::None, 1), |(position, scale)| (allocated(position), scale));
        if let Some(Base::Slot(slot)) = object {
            let offset = offset.wrapping_add(self.frame.slot(slot) + self.stack.1);
            return Memory { base: self.stack.0, index, scale, symbol: None, offset };
        }
        Memory {
            base: base.map_or(Register::None, allocated),
            index,
            scale,
            symbol: object.map(symbol),
            offset,
        }
    }

    fn operand(&self, arg: Arg) -> Operand {
        match arg {
            Arg::None => Register::None.into(),
            Arg::Operand(position) => self.location(self.allocations[position as usize]),
            Arg::Part(position, width) => {
                register(self.allocations[position as usize], width).into()
            }
            Arg::Register(register) => register.into(),
            Arg::Immediate(object, offset) => Operand::Immediate(object.map(symbol), offset),
            Arg::Memory(address) => Operand::Memory(self.memory(address)),
            Arg::Incoming(number) => self.in_frame(self.frame.argument(number)),
        }
    }

    fn step(&mut self, step: &Step) {
        match *step {
            Step::Plain(code, args) => {
                let count = args.iter().filter(|arg| !matches!(arg, Arg::None)).count();
                self.assembler.emit(code, &args.map(|arg| self.operand(arg))[..count]);
            }
            Step::Move(to, from) => self.assembler.mov(self.operand(to), self.operand(from)),
            Step::Sum(to, address) => self.sum(self.operand(to), self.memory(address)),
            Step::DivideSigned(divisor) => {
                let (divisor, negation, resume) =
                    (self.operand(divisor), self.assembler.label(), self.assembler.label());
                self.assembler.emit(Code::Cmp_rm32_imm8, &[divisor, Operand::number(u32::MAX)]);
                self.assembler.jump_if(Condition::Equal, negation);
                self.assembler.emit(Code::Cdq, &[]);
                self.assembler.emit(Code::Idiv_rm32, &[divisor]);
                self.assembler.bind(resume);
                self.negations.push((negation, resume));
            }
            Step::FailIfZero(place) => {
                let failure = self.support.division_by_zero(self.assembler, place);
                self.assembler.jump_if(Condition::Equal, failure);
            }
            Step::FailUnlessBelow(length, place) => {
                let failure = self.support.bad_index(self.assembler, length, place);
                self.assembler.jump_if(Condition::AboveOrEqual, failure);
            }
            Step::Locate(place) => self.support.locate(self.assembler, place),
            Step::LoadImport(to, import) => {
                self.assembler.mov(self.operand(to), Operand::import(import.0))
            }
            Step::RepeatStore => {
                self.assembler.encode(&Instruction::with_rep_stosd(32).expect("32 is a size"))
            }
            Step::RepeatMove => {
                self.assembler.encode(&Instruction::with_rep_movsd(32).expect("32 is a size"))
            }
            Step::Call(Callee::Function(function), ref arguments) => {
                let (in_registers, pushed) =
                    arguments.split_at(self.conventions[function.index()].in_registers);
                for &argument in pushed.iter().rev() {
                    self.assembler.push(self.operand(argument));
                    self.stack.1 += 4;
                }
                self.stack.1 = 0;
                for (&argument, register) in in_registers.iter().zip(ARGUMENT_REGISTERS) {
                    self.assembler.mov(register.into(), self.operand(argument));
                }
                self.assembler.call(function_label(function));
            }
            Step::Call(Callee::Import(import), ref arguments) => {
                self.call_foreign(arguments, |_| Operand::import(import.0))
            }
            Step::Call(Callee::Address, ref values) => self.call_foreign(&values[1..], |emitter| {
                let target = Register::EAX.into();
                emitter.assembler.mov(target, emitter.operand(values[0]));
                target
            }),
        }
    }

    fn sum(&mut self, to: Operand, sum: Memory) {
        let is_in_place = to == sum.base.into() && sum.symbol.is_none();
        match (sum.index, sum.scale, sum.offset) {
            (Register::None, _, offset) if is_in_place => self.assembler.add(sum.base, offset),
            (index, 1, 0) if is_in_place => {
                self.assembler.emit(Code::Add_r32_rm32, &[to, index.into()])
            }
            _ => self.assembler.emit(Code::Lea_r32_m, &[to, Operand::Memory(sum)]),
        }
    }

    /// `ebp` restores the stack pointer, so it does not matter how much the callee pops.
    fn call_foreign(&mut self, arguments: &[Arg], target: impl FnOnce(&mut Self) -> Operand) {
        let (esp, ebp) = (Register::ESP.into(), Register::EBP.into());
        let padding = ARGUMENT_SLACK + (4 * arguments.len() as u32).wrapping_neg() % 16;
        self.assembler.mov(ebp, esp);
        self.assembler.emit(Code::And_rm32_imm8, &[esp, Operand::number(16u32.wrapping_neg())]);
        self.assembler.add(Register::ESP, padding.wrapping_neg());
        self.stack.0 = Register::EBP;
        arguments.iter().rev().for_each(|&argument| self.assembler.push(self.operand(argument)));
        let target = target(self);
        self.stack.0 = Register::ESP;
        self.assembler.emit(Code::Call_rm32, &[target]);
        self.assembler.mov(esp, ebp);
    }
}

/// For each block, where a jump to it should go: itself, unless it does nothing but jump.
fn destinations(body: &Body, output: &Output) -> Vec<usize> {
    let mut has_moves = vec![false; body.instructions.len()];
    output.edits.iter().for_each(|(point, _)| has_moves[point.inst().index()] = true);
    let mut destinations: Vec<_> = (0..body.blocks.len()).collect();
    let follow = |destinations: &[usize], mut block: usize| {
        while destinations[block] != block {
            block = destinations[block];
        }
        block
    };
    for (index, block) in body.blocks.iter().enumerate().skip(1).rev() {
        let is_empty = block.instructions.len() == 1 && !has_moves[block.instructions.start];
        if is_empty && matches!(block.end, End::Jump) && block.predecessors[0].index() != 0 {
            destinations[index] = follow(&destinations, block.successors[0].index());
        }
    }
    (0..destinations.len()).map(|block| follow(&destinations, block)).collect()
}

fn register(allocation: Allocation, width: Width) -> Register {
    let number = allocation.as_reg().expect("the operand asked for a register").hw_enc() as u32;
    match width {
        Width::Byte => [Register::AL, Register::CL, Register::DL, Register::BL][number as usize],
        Width::Word => Register::AX + number,
        Width::Dword => Register::EAX + number,
    }
}

fn symbol(object: Base) -> Symbol {
    match object {
        Base::Data(data) => Symbol::Data(data),
        Base::Function(function) => Symbol::Code(function_label(function)),
        Base::Slot(_) => unreachable!("a slot has no fixed address"),
    }
}
