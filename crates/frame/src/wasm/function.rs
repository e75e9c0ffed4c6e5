//! One function of the IR as WebAssembly.

use tercet_source::Place;
use tercet_wasm::{Body, Jumps, at, structure};
use wasm_encoder::{BlockType, InstructionSink, ValType};

use super::{ARGUMENTS, BASE, Context, FRAME_ADDRESSES, Meaning, STACK_LIMIT, STACK_POINTER};
use crate::ir::{Base, Binary, Block, Condition, Exit, Function, Op, Value, Width};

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
        body.trap_if(context.site(Place::START, Meaning::StackOverflow));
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
        let mut last_use: Vec<_> = (0..block.instructions.len()).collect();
        for (index, instruction) in block.instructions.iter().enumerate() {
            instruction.op.operands().for_each(|value| last_use[value.index()] = index);
        }
        block.exit.operand().inspect(|value| last_use[value.index()] = usize::MAX);
        for (index, instruction) in block.instructions.iter().enumerate() {
            let has_home = instruction.op.has_result()
                && !matches!(instruction.op, Op::Const(_) | Op::Address(..));
            self.instruction(&instruction.op, instruction.place);
            let home = has_home
                .then(|| self.locals.free.pop().unwrap_or_else(|| self.body.local(ValType::I32)));
            home.inspect(|&local| _ = self.body.op().local_set(local));
            self.homes.push(home);
            for value in instruction
                .op
                .operands()
                .chain([Value(index as u32)])
                .filter(|value| last_use[value.index()] == index)
            {
                self.locals.free.extend(self.homes[value.index()].take());
            }
        }
        match block.exit {
            Exit::Goto(target) => jumps.go(self.body, target.index()),
            Exit::Branch(value, targets) => {
                let likely =
                    usize::from(jumps.prefers(Some(targets[1].index()), Some(targets[0].index())));
                self.get(value);
                if likely == 0 {
                    self.body.op().i32_eqz();
                }
                self.body.begin_if();
                jumps.go(self.body, targets[1 - likely].index());
                self.body.end();
                jumps.go(self.body, targets[likely].index());
            }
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
                op.i32_const((FRAME_ADDRESSES + id.0).wrapping_add(offset) as i32)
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
            let is_call_back = matches!(op, Op::CallImport(id, _) if self.context.imports[id.index()] == self.context.call_back);
            self.body.mark(
                self.context.site(
                    place,
                    if is_call_back { Meaning::BadCallback } else { Meaning::Nothing },
                ),
            );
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
            Op::Load(width, pointer) => load(self.get_address(pointer), width, 0),
            Op::Store(width, pointer, value) => {
                self.get_address(pointer);
                store(self.get(value), width, 0);
            }
            Op::Clear(to, size) => self.transfer(to, None, size),
            Op::Copy(to, from, size) => self.transfer(to, Some(from), size),
            Op::Call(callee, ref arguments) => {
                self.call(self.context.first_frame + callee.0, arguments)
            }
            Op::CallImport(id, ref arguments) => match self.context.imports[id.index()] {
                function if function == self.context.call_back => self.call(function, arguments),
                function => {
                    for (offset, &argument) in (ARGUMENTS..).step_by(4).zip(arguments) {
                        self.body.op().i32_const(0);
                        self.get(argument).i32_store(at(offset));
                    }
                    self.body.op().i32_const(arguments.len() as i32).call(function);
                }
            },
        }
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
