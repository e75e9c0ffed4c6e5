//! Instruction selection.
//!
//! It works backwards, so it knows which values later code wants in a register. A node that has been
//! folded into all of its users is wanted by none, and costs nothing.

mod address;
mod arithmetic;
mod operands;

use iced_x86::{Code, Register};
use regalloc2::{Operand, OperandConstraint, OperandKind, OperandPos};

use self::operands::{BYTE_REGISTER, virtual_register};
use super::dominators::Dominators;
use super::loops::Loops;
use super::machine::{
    ARGUMENT_REGISTERS, Arg, Block, Body, Convention, End, Instruction, SAVED_REGISTERS, Step,
    physical, register_set,
};
use super::ssa::{self, Callee, Exit, Graph, Id, Node};
use tercet_frame::ir::{FunctionId, Width};

struct Selector<'a> {
    graph: &'a Graph,
    loops: &'a Loops,
    conventions: &'a [Convention],
    convention: Convention,
    uses: Vec<u32>,
    owners: Vec<usize>,
    dominators: Dominators,
    /// For a loop's counter, its next value and the step to that.
    successors: Vec<Option<(Id, u32)>>,
    /// For each node, whether code selected so far reads its register.
    is_wanted: Vec<bool>,
    /// For each node, how many writes to memory come before it in its block.
    epochs: Vec<u32>,
    /// For each node, its place in its block.
    positions: Vec<usize>,
    block: usize,
    position: usize,
    epoch: u32,
    registers: usize,
    current: Instruction,
    /// What must run just before `current`.
    preparations: Vec<Instruction>,
    /// The finished instructions, last first.
    reversed: Vec<Instruction>,
}

pub(super) fn select(
    graph: &Graph,
    loops: &Loops,
    conventions: &[Convention],
    function: FunctionId,
) -> Body {
    let count = graph.nodes.len();
    let mut selector = Selector {
        graph,
        loops,
        conventions,
        convention: conventions[function.index()],
        uses: graph.uses(),
        owners: graph.owners(),
        dominators: Dominators::new(graph),
        successors: address::counters(graph, loops),
        positions: vec![0; count],
        position: 0,
        is_wanted: vec![false; count],
        epochs: vec![0; count],
        block: 0,
        epoch: 0,
        registers: count,
        current: Instruction::default(),
        preparations: Vec::new(),
        reversed: Vec::new(),
    };
    let mut blocks: Vec<_> =
        (0..graph.blocks.len()).rev().map(|index| selector.block(index)).collect();
    blocks.reverse();
    let mut instructions = selector.reversed;
    instructions.reverse();
    let mut open_loop = None;
    for (index, incoming) in graph.incoming().into_iter().enumerate() {
        let block = &mut blocks[index];
        block.instructions = instructions.len() - block.instructions.end
            ..instructions.len() - block.instructions.start;
        block.predecessors =
            incoming.into_iter().map(|(source, _)| regalloc2::Block::new(source)).collect();
        if loops.is_header(index) {
            block.is_innermost_header = true;
            if let Some(outer) =
                open_loop.replace(index).filter(|&last| loops.depth[last] < loops.depth[index])
            {
                blocks[outer].is_innermost_header = false;
            }
        }
    }
    Body { blocks, instructions, entries: graph.entries.clone(), registers: selector.registers }
}

impl Selector<'_> {
    /// The block's range of instructions is one of `reversed`.
    fn block(&mut self, index: usize) -> Block {
        let graph = self.graph;
        let ssa::Block { parameters, code, exit, edges } = &graph.blocks[index];
        (self.block, self.position, self.epoch) = (index, code.len(), 0);
        for (position, &id) in code.iter().enumerate() {
            self.positions[id.index()] = position;
            self.epochs[id.index()] = self.epoch;
            self.epoch += u32::from(graph[id].writes_memory());
        }
        let start = self.reversed.len();
        let arguments =
            edges.iter().flat_map(|edge| &edge.arguments).map(|&id| self.value(id)).collect();
        let end = match *exit {
            Exit::Goto | Exit::Enter => End::Jump,
            Exit::Branch(test) => {
                End::Branch(self.count_down(test).unwrap_or_else(|| self.compare(test)))
            }
            Exit::Leave(block) => End::Leave(block),
            Exit::Return(value) => {
                let value = self.immediate_or_fixed(value, Register::EAX);
                self.step(Step::Move(Arg::Register(Register::EAX), value));
                End::Return
            }
        };
        self.finish();
        let mut entry = Instruction::default();
        for &id in code.iter().rev() {
            (self.position, self.epoch) = (self.positions[id.index()], self.epochs[id.index()]);
            if !self.is_wanted[id.index()] && !graph[id].has_effect() {
                continue;
            }
            if let Node::Argument(number) = graph[id]
                && let Some(&register) =
                    ARGUMENT_REGISTERS[..self.convention.in_registers].get(number as usize)
            {
                entry
                    .operands
                    .push(Operand::reg_fixed_def(virtual_register(id), physical(register)));
            } else {
                self.node(id);
                self.finish();
            }
        }
        if !entry.operands.is_empty() {
            self.reversed.push(entry);
        }
        Block {
            parameters: parameters.iter().copied().map(virtual_register).collect(),
            instructions: start..self.reversed.len(),
            end,
            successors: edges.iter().map(|edge| regalloc2::Block::new(edge.target)).collect(),
            predecessors: Vec::new(),
            arguments,
            is_innermost_header: false,
        }
    }

    fn finish(&mut self) {
        self.reversed.push(std::mem::take(&mut self.current));
        self.reversed.append(&mut self.preparations);
    }

    fn step(&mut self, step: Step) {
        self.current.steps.push(step);
    }

    fn plain<const N: usize>(&mut self, code: Code, args: [Arg; N]) {
        self.step(Step::Plain(
            code,
            std::array::from_fn(|index| *args.get(index).unwrap_or(&Arg::None)),
        ));
    }

    fn clobber(&mut self, registers: impl IntoIterator<Item = Register>) {
        self.current.clobbers.union_from(register_set(registers));
    }

    fn node(&mut self, id: Id) {
        match self.graph[id] {
            Node::Const(_) | Node::Address(..) | Node::Parameter => {
                unreachable!("these are not in a block's code")
            }
            Node::Argument(number) => {
                let result = self.result(id);
                self.step(Step::Move(
                    result,
                    Arg::Incoming(number - self.convention.in_registers as u32),
                ));
            }
            Node::Move(value) => {
                let step = Step::Move(self.result(id), self.anywhere(value));
                self.step(step);
            }
            Node::Binary(op, x, y) => self.binary(id, op, x, y),
            Node::MultiplyHigh { is_signed, value, factor } => {
                self.multiply_high(id, is_signed, value, factor)
            }
            Node::Compare(test) => self.materialise(id, test),
            Node::Select(test, yes, no) => self.choose(id, test, yes, no),
            Node::Load(width, address) => {
                let code = match width {
                    Width::Byte => Code::Movzx_r32_rm8,
                    Width::Word => Code::Movzx_r32_rm16,
                    Width::Dword => Code::Mov_r32_rm32,
                };
                let args = [self.result(id), self.memory(address)];
                self.plain(code, args);
            }
            Node::Store(width, address, value) => self.store(width, address, value),
            Node::Clear(address, dwords) => {
                self.fixed(address, Register::EDI);
                self.step(Step::Move(Arg::Register(Register::EAX), Arg::Immediate(None, 0)));
                self.repeat(Step::RepeatStore, dwords, Register::EAX);
            }
            Node::Copy(to, from, dwords) => {
                self.fixed(to, Register::EDI);
                self.fixed(from, Register::ESI);
                self.repeat(Step::RepeatMove, dwords, Register::ESI);
            }
            Node::CheckDivisor(divisor, place) => {
                let divisor = self.anywhere(divisor);
                self.plain(Code::Cmp_rm32_imm8, [divisor, Arg::Immediate(None, 0)]);
                self.step(Step::FailIfZero(place));
            }
            Node::CheckIndex(index, length, place) => {
                let index = self.anywhere(index);
                self.plain(Code::Cmp_rm32_imm32, [index, Arg::Immediate(None, length)]);
                self.step(Step::FailUnlessBelow(length, place));
            }
            Node::Locate(place) => self.step(Step::Locate(place)),
            Node::Keep(value) => _ = self.register(value),
            Node::ImportAddress(import) => {
                let result = self.result(id);
                self.step(Step::LoadImport(result, import));
            }
            Node::Call(callee, ref arguments) => self.call(id, callee, arguments),
        }
    }

    fn repeat(&mut self, step: Step, dwords: u32, source: Register) {
        self.step(Step::Move(Arg::Register(Register::ECX), Arg::Immediate(None, dwords)));
        self.step(step);
        self.clobber([Register::EDI, Register::ECX, source]);
    }

    fn store(&mut self, width: Width, address: Id, value: Id) {
        if width == Width::Dword && self.update_in_place(address, value) {
            return;
        }
        let memory = self.memory(address);
        let (code, source) = match (width, self.graph.number(value)) {
            (Width::Dword, _) => {
                let source = self.immediate(value).unwrap_or_else(|| self.register(value));
                return self.step(Step::Move(memory, source));
            }
            (Width::Byte, Some(number)) => {
                (Code::Mov_rm8_imm8, Arg::Immediate(None, number & width.mask()))
            }
            (Width::Word, Some(number)) => {
                (Code::Mov_rm16_imm16, Arg::Immediate(None, number & width.mask()))
            }
            (Width::Byte, None) => {
                (Code::Mov_rm8_r8, Arg::Part(self.input(value, BYTE_REGISTER), width))
            }
            (Width::Word, None) => {
                (Code::Mov_rm16_r16, Arg::Part(self.input(value, OperandConstraint::Reg), width))
            }
        };
        self.plain(code, [memory, source]);
    }

    fn call(&mut self, id: Id, callee: Callee, arguments: &[Id]) {
        let convention = match callee {
            Callee::Function(function) => self.conventions[function.index()],
            Callee::Import(_) | Callee::Address => {
                // It holds the stack pointer during the call.
                let anchor = self.fresh();
                let constraint = OperandConstraint::FixedReg(physical(Register::EBP));
                self.operand(Operand::new(anchor, constraint, OperandKind::Def, OperandPos::Early));
                Convention { in_registers: 0, saves: true }
            }
        };
        let arguments = arguments.iter().enumerate().map(|(index, &argument)| {
            match ARGUMENT_REGISTERS[..convention.in_registers].get(index) {
                Some(&register) => self.immediate_or_fixed(argument, register),
                None => self.immediate(argument).unwrap_or_else(|| self.anywhere(argument)),
            }
        });
        let call = Step::Call(callee, arguments.collect());
        self.step(call);
        if self.is_wanted[id.index()] {
            self.fixed_result(id, Register::EAX);
        } else {
            self.clobber([Register::EAX]);
        }
        self.clobber([Register::ECX, Register::EDX]);
        if !convention.saves {
            self.clobber(SAVED_REGISTERS);
        }
    }
}
