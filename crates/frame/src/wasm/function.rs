//! One function of the IR as WebAssembly.

use tercet_source::Place;
use tercet_wasm_backend::{Body, Jumps, at, structure};
use wasm_encoder::{BlockType, InstructionSink, ValType};

use super::{ARGUMENTS, BASE, Context, STACK_LIMIT, STACK_POINTER, import_address};
use crate::ir::{Base, Binary, Block, BlockId, Condition, Exit, Function, Op, Value, Width};

/// A longer copy or clearing is left to the runtime, whose call costs about as much as this many bytes.
const LONGEST_UNROLLED: u32 = 64;

/// The first locals are the IR's variables.
struct Locals {
    /// The address of the slots, and each one's offset from it.
    frame: u32,
    slots: Vec<u32>,
    frame_size: u32,
    /// Locals for values. They are reused, as Cranelift's time grows with locals times blocks.
    free: Vec<u32>,
}

pub(super) fn write(context: &mut Context, function: &Function) -> Body {
    let mut body = Body::new(function.parameters as usize);
    (function.parameters..function.variables).for_each(|_| _ = body.local(ValType::I32));
    let mut locals = Locals {
        frame: body.local(ValType::I32),
        slots: Vec::new(),
        frame_size: 0,
        free: Vec::new(),
    };
    for slot in &function.slots {
        locals.slots.push(locals.frame_size);
        locals.frame_size += slot.size.next_multiple_of(4);
    }
    if locals.frame_size > 0 {
        let mut op = body.op();
        op.i32_const(0)
            .i32_load(at(STACK_POINTER))
            .i32_const(locals.frame_size as i32)
            .i32_sub()
            .local_tee(locals.frame);
        op.i32_const(STACK_LIMIT as i32).i32_lt_s();
        // A frame that finds no room for its locals is blamed on its call.
        body.trap_if(context.site(Place::START));
        body.op().i32_const(0).local_get(locals.frame).i32_store(at(STACK_POINTER));
    }
    let successors: Vec<_> = function
        .blocks
        .iter()
        .map(|block| block.exit.targets().iter().map(|target| target.index()).collect())
        .collect();
    structure(&mut body, &successors, |body, jumps, index| {
        Writer {
            context,
            body,
            locals: &mut locals,
            block: &function.blocks[index],
            homes: Vec::new(),
        }
        .block(jumps);
    });
    body
}

struct Writer<'a> {
    context: &'a mut Context,
    body: &'a mut Body,
    locals: &'a mut Locals,
    block: &'a Block,
    /// The local of each value. Constants and addresses have none, and are written at each use.
    homes: Vec<Option<u32>>,
}

impl Writer<'_> {
    fn block(&mut self, jumps: &Jumps) {
        let block = self.block;
        // A timeout stops a loop at its head, and names the next site.
        let mut places = block.instructions.iter().map(|instruction| instruction.place);
        let first = places.find(|&place| place != Place::START).unwrap_or(block.place);
        self.body.mark(self.context.site(first));

        let tests = self.tests(jumps);
        let mut last_use: Vec<_> = (0..block.instructions.len()).collect();
        for (index, instruction) in block.instructions.iter().enumerate() {
            for value in uses(block, &instruction.op) {
                last_use[value.index()] = index;
            }
        }
        for value in &tests {
            last_use[value.index()] = usize::MAX;
        }
        for (index, instruction) in block.instructions.iter().enumerate() {
            self.instruction(&instruction.op, instruction.place);
            let home = self.store_result(&instruction.op);
            self.homes.push(home);
            for value in uses(block, &instruction.op).chain([Value(index as u32)]) {
                if last_use[value.index()] == index {
                    self.locals.free.extend(self.homes[value.index()].take());
                }
            }
        }
        match block.exit {
            Exit::Goto(target) => jumps.go(self.body, target.index()),
            Exit::Branch(_, targets) => self.branch(jumps, &tests, targets.map(BlockId::index)),
            Exit::Return(value) => {
                if self.locals.frame_size > 0 {
                    let Locals { frame, frame_size, .. } = *self.locals;
                    self.body
                        .op()
                        .i32_const(0)
                        .local_get(frame)
                        .i32_const(frame_size as i32)
                        .i32_add()
                        .i32_store(at(STACK_POINTER));
                }
                self.get(value).return_();
            }
        }
        self.locals.free.extend(self.homes.iter().flatten());
    }

    /// Moves an operation's result from the operand stack to a local, if it has left one there.
    fn store_result(&mut self, op: &Op) -> Option<u32> {
        if !op.has_result() || matches!(op, Op::Const(_) | Op::Address(..)) {
            return None;
        }
        let local = self.locals.free.pop().unwrap_or_else(|| self.body.local(ValType::I32));
        self.body.op().local_set(local);
        Some(local)
    }

    /// The values that the exit needs. A loop's `a & b` is two branches, both of them predictable.
    fn tests(&self, jumps: &Jumps) -> Vec<Value> {
        let op = |value: Value| &self.block.instructions[value.index()].op;
        let is_comparison = |value| matches!(op(value), Op::Compare(..));
        match self.block.exit {
            Exit::Branch(value, [then, otherwise])
                if let Op::Binary(Binary::And, x, y) = *op(value)
                    && is_comparison(x)
                    && is_comparison(y)
                    && jumps.prefers(Some(then.index()), Some(otherwise.index())) =>
            {
                vec![x, y]
            }
            exit => Vec::from_iter(exit.operand()),
        }
    }

    /// Goes to `then` if all the tests hold.
    fn branch(&mut self, jumps: &Jumps, tests: &[Value], [then, otherwise]: [usize; 2]) {
        let (&last, others) = tests.split_last().expect("a branch has a test");
        for &test in others {
            self.get(test).i32_eqz();
            self.jump_if(jumps, otherwise);
        }
        self.get(last);
        if jumps.repeats(then)
            || jumps.prefers(Some(otherwise), Some(then)) && !jumps.repeats(otherwise)
        {
            self.jump_if(jumps, then);
            jumps.go(self.body, otherwise);
        } else {
            self.body.op().i32_eqz();
            self.jump_if(jumps, otherwise);
            jumps.go(self.body, then);
        }
    }

    fn jump_if(&mut self, jumps: &Jumps, target: usize) {
        if jumps.repeats(target) {
            return jumps.repeat_if(self.body);
        }
        self.body.begin_if();
        jumps.go(self.body, target);
        self.body.end();
    }

    /// Puts an access's address on the operand stack, but for the constant offset that it returns.
    fn get_split_address(&mut self, pointer: Value) -> u32 {
        match anchor(self.block, pointer) {
            Some((start, number)) if number < BASE => {
                self.get_address(start);
                number
            }
            Some((start, number)) => {
                self.get(start);
                number - BASE
            }
            None => {
                self.get_address(pointer);
                0
            }
        }
    }

    fn get(&mut self, value: Value) -> InstructionSink<'_> {
        let mut op = self.body.op();
        let pointer = |address: u32, offset: u32| (BASE + address).wrapping_add(offset) as i32;
        match self.block.instructions[value.index()].op {
            Op::Const(number) => op.i32_const(number as i32),
            Op::Address(Base::Data(id), offset) => {
                op.i32_const(pointer(self.context.data[id.index()], offset))
            }
            Op::Address(Base::Slot(id), offset) => op
                .local_get(self.locals.frame)
                .i32_const(pointer(self.locals.slots[id.index()], offset))
                .i32_add(),
            Op::Address(Base::Function(id), offset) => {
                op.i32_const(self.context.functions[id.index()].wrapping_add(offset) as i32)
            }
            _ => op.local_get(
                self.homes[value.index()].expect("a value keeps its local until its last use"),
            ),
        };
        op
    }

    /// A pointer as an address of the memory. One near null wraps round, far past the end.
    /// An array's start cannot be the access's constant offset, which does not wrap: `&` evaluates
    /// both sides, so `(i > 0) & (a[i - 1] > x)` reads in front of the array.
    fn get_address(&mut self, pointer: Value) -> InstructionSink<'_> {
        let mut op = self.get(pointer);
        op.i32_const(BASE.wrapping_neg() as i32).i32_add();
        op
    }

    fn instruction(&mut self, op: &Op, place: Place) {
        let may_fault = match *op {
            Op::Binary(operation, ..) => operation.divides(),
            _ => !matches!(
                op,
                Op::Const(_) | Op::Address(..) | Op::Get(_) | Op::Set(..) | Op::Compare(..)
            ),
        };
        if may_fault {
            self.body.mark(self.context.site(place));
        }
        match *op {
            Op::Const(_) | Op::Address(..) => {}
            Op::Get(variable) => _ = self.body.op().local_get(variable.0),
            Op::Set(variable, value) => _ = self.get(value).local_set(variable.0),
            Op::Binary(operation, x, y) => self.binary(operation, x, y),
            Op::Compare(condition, x, y) => self.compare(condition, x, y),
            Op::Select([condition, yes, no]) => {
                [yes, no, condition].into_iter().for_each(|value| _ = self.get(value));
                self.body.op().select();
            }
            Op::Load(width, pointer) => {
                let offset = self.get_split_address(pointer);
                load(self.body.op(), width, offset);
            }
            Op::Store(width, pointer, value) => {
                let offset = self.get_split_address(pointer);
                store(self.get(value), width, offset);
            }
            Op::Fill([to, byte, length]) => {
                self.get_address(to);
                self.get(byte);
                self.get(length).memory_fill(0);
            }
            Op::Clear(to, size) => self.transfer(to, None, size),
            Op::Copy(to, from, size) => self.transfer(to, Some(from), size),
            Op::Call(callee, ref arguments) => {
                self.call(self.context.first_frame + callee.0, arguments)
            }
            Op::CallImport(id, ref arguments) => self.call_host(id.0, arguments),
            Op::CallAddress(ref values) => {
                self.call(self.context.dispatchers[&(values.len() - 1)], values)
            }
            Op::ImportAddress(id) => {
                _ = self.body.op().i32_const(import_address(id.index()) as i32)
            }
            Op::CheckIndex(index, length) => self.check_index(index, length),
        }
    }

    fn call_host(&mut self, function: u32, arguments: &[Value]) {
        for (offset, &argument) in (ARGUMENTS..).step_by(4).zip(arguments) {
            self.body.op().i32_const(0);
            self.get(argument).i32_store(at(offset));
        }
        self.body.op().i32_const(arguments.len() as i32).call(function);
    }

    fn check_index(&mut self, index: Value, length: u32) {
        self.get(index).i32_const(length as i32).i32_ge_u();
        self.body.expect(false).op().if_(BlockType::Empty).i32_const(0);
        self.get(index).i32_store(at(ARGUMENTS));
        let mut op = self.body.op();
        op.i32_const(0).i32_const(length as i32).i32_store(at(ARGUMENTS + 4));
        op.i32_const(2).call(self.context.bad_index).unreachable().end();
    }

    fn call(&mut self, function: u32, arguments: &[Value]) {
        arguments.iter().for_each(|&argument| _ = self.get(argument));
        self.body.op().call(function);
    }

    /// Copies, or without a source, clears.
    fn transfer(&mut self, to: Value, from: Option<Value>, size: u32) {
        if size > LONGEST_UNROLLED {
            self.get_address(to);
            match from {
                Some(from) => _ = self.get_address(from).i32_const(size as i32).memory_copy(0, 0),
                None => _ = self.body.op().i32_const(0).i32_const(size as i32).memory_fill(0),
            }
            return;
        }
        let words = (0..size / 4).map(|word| (Width::Dword, 4 * word));
        for (width, offset) in words.chain((size / 4 * 4..size).map(|offset| (Width::Byte, offset)))
        {
            self.get_address(to);
            match from {
                Some(from) => load(self.get_address(from), width, offset),
                None => _ = self.body.op().i32_const(0),
            }
            store(self.body.op(), width, offset);
        }
    }

    fn binary(&mut self, operation: Binary, x: Value, y: Value) {
        // The least value over -1 wraps, where WebAssembly would trap.
        let may_overflow = operation == Binary::DivSigned
            && !matches!(self.block.instructions[y.index()].op, Op::Const(y) if y != u32::MAX);
        if may_overflow {
            self.get(y).i32_const(-1).i32_eq();
            self.body.expect(false).op().if_(BlockType::Result(ValType::I32)).i32_const(0);
            self.get(x).i32_sub().else_();
        }
        self.get(x);
        let mut op = self.get(y);
        match operation {
            Binary::Add => op.i32_add(),
            Binary::Sub => op.i32_sub(),
            Binary::Mul => op.i32_mul(),
            Binary::DivSigned => op.i32_div_s(),
            Binary::DivUnsigned => op.i32_div_u(),
            Binary::RemSigned => op.i32_rem_s(),
            Binary::RemUnsigned => op.i32_rem_u(),
            Binary::And => op.i32_and(),
            Binary::Or => op.i32_or(),
            Binary::Xor => op.i32_xor(),
            Binary::ShiftLeft => op.i32_shl(),
            Binary::ShiftRightSigned => op.i32_shr_s(),
            Binary::ShiftRightUnsigned => op.i32_shr_u(),
        };
        if may_overflow {
            op.end();
        }
    }

    fn compare(&mut self, condition: Condition, x: Value, y: Value) {
        self.get(x);
        let mut op = self.get(y);
        match condition {
            Condition::Equal => op.i32_eq(),
            Condition::Unequal => op.i32_ne(),
            Condition::Less => op.i32_lt_s(),
            Condition::LessOrEqual => op.i32_le_s(),
            Condition::Greater => op.i32_gt_s(),
            Condition::GreaterOrEqual => op.i32_ge_s(),
            Condition::Below => op.i32_lt_u(),
            Condition::BelowOrEqual => op.i32_le_u(),
            Condition::Above => op.i32_gt_u(),
            Condition::AboveOrEqual => op.i32_ge_u(),
        };
    }
}

/// The value and the number that a pointer is the sum of, if the number can be an access's offset.
///
/// An offset does not wrap, so that faults for an address below the offset. Below the stack's limit
/// there is nothing of the program's, and so only a wild pointer can tell.
fn anchor(block: &Block, pointer: Value) -> Option<(Value, u32)> {
    let op = |value: Value| &block.instructions[value.index()].op;
    let Op::Binary(Binary::Add, start, number) = *op(pointer) else { return None };
    let Op::Const(number) = *op(number) else { return None };
    (number < STACK_LIMIT || (BASE..BASE + STACK_LIMIT).contains(&number))
        .then_some((start, number))
}

/// The values that an operation's code reads.
fn uses(block: &Block, op: &Op) -> impl Iterator<Item = Value> {
    let anchor = match *op {
        Op::Load(_, pointer) | Op::Store(_, pointer, _) => anchor(block, pointer),
        _ => None,
    };
    op.operands().chain(anchor.map(|(start, _)| start))
}

fn load(mut op: InstructionSink, width: Width, offset: u32) {
    match width {
        Width::Byte => op.i32_load8_u(at(offset)),
        Width::Word => op.i32_load16_u(at(offset)),
        Width::Dword => op.i32_load(at(offset)),
    };
}

fn store(mut op: InstructionSink, width: Width, offset: u32) {
    match width {
        Width::Byte => op.i32_store8(at(offset)),
        Width::Word => op.i32_store16(at(offset)),
        Width::Dword => op.i32_store(at(offset)),
    };
}
