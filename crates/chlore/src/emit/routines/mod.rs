//! Library routines that run inside the module, since a call of the host costs more than they do.
//!
//! Each is a function that takes the top of the stack and the routine's arguments, and returns its
//! result. It does only the usual case. Before it has changed anything it may *decline*, and the
//! host does the whole routine. So the host alone defines every failure and every fault.

mod blocks;
mod copy;
mod scan;

use tercet_wasm_backend::{Body, Builder, at};
use wasm_encoder::{BlockType, InstructionSink, ValType};

use self::scan::Scan;
use super::BIAS;
use crate::layout::{HEAP_BIT, Layout};
use crate::library::{Native, Routine};

/// The parameter that is the top of the stack. The arguments follow, the deepest first.
const TOP: u32 = 0;

/// Adds the function for a routine and returns its index, if the module can do that routine.
pub(super) fn define(
    builder: &mut Builder,
    layout: Layout,
    native: &Native,
    import: u32,
) -> Option<u32> {
    let write: fn(&mut Code) = match native.routine {
        Routine::Length => |code| code.scan(Scan::Length, false),
        Routine::Find => |code| code.scan(Scan::Find, false),
        Routine::FindWithin => |code| code.scan(Scan::Find, true),
        Routine::Compare => |code| code.scan(Scan::CompareStrings, false),
        Routine::CompareWithin => |code| code.scan(Scan::CompareStrings, true),
        Routine::CompareMemory => |code| code.scan(Scan::CompareBytes, true),
        Routine::CopyMemory => Code::copy_memory,
        Routine::SetMemory => Code::set_memory,
        Routine::Allocate => Code::allocate,
        Routine::Free => Code::free,
        Routine::IsSpace => Code::is_space,
        Routine::NextCharacter => Code::next_character,
        Routine::SquareRoot => Code::square_root,
        Routine::GetCharacter => Code::get_character,
        _ => return None,
    };
    let (pops, pushes) = native.effect?;
    let parameters = [vec![ValType::I32], vec![ValType::I64; pops.into()]].concat();
    let results = vec![ValType::I64; pushes.into()];
    let by_host = builder.declare(&format!("{} by the host", native.name), &parameters, &results);
    builder.define(by_host, call_host(import, pops.into(), pushes.into()));

    let function = builder.declare(native.name, &parameters, &results);
    let mut code =
        Code { body: Body::new(parameters.len()), layout, by_host, arguments: pops.into() };
    write(&mut code);
    builder.define(function, code.body);
    Some(function)
}

/// The function that puts a routine's arguments on the stack, and has the host do it.
fn call_host(import: u32, pops: u32, pushes: u32) -> Body {
    let mut body = Body::new(1 + pops as usize);
    let mut op = body.op();
    let cell = |index: u32| at(BIAS as u32 - 8 * pops + 8 * index);
    for index in 0..pops {
        op.local_get(TOP).local_get(1 + index).i64_store(cell(index));
    }
    op.local_get(TOP).i32_const(BIAS).i32_add().call(import).drop();
    for index in 0..pushes {
        op.local_get(TOP).i64_load(cell(index));
    }
    body
}

/// Two `i32` locals: the address that a pointer stands for, and the end of the heap or the code.
#[derive(Clone, Copy)]
struct Region {
    start: u32,
    end: u32,
}

/// Writes one routine.
struct Code {
    body: Body,
    layout: Layout,
    by_host: u32,
    arguments: u32,
}

impl Code {
    fn op(&mut self) -> InstructionSink<'_> {
        self.body.op()
    }

    /// Takes the value on the operand stack into a new local.
    fn keep(&mut self, kind: ValType) -> u32 {
        let local = self.body.local(kind);
        self.op().local_set(local);
        local
    }

    /// Leaves the routine to the host if the `i32` on the operand stack is not zero.
    fn decline_if(&mut self) {
        let mut op = self.body.expect(false).op();
        op.if_(BlockType::Empty);
        for parameter in 0..=self.arguments {
            op.local_get(parameter);
        }
        op.return_call(self.by_host).end();
    }

    fn set_status_to_zero(&mut self) {
        let status = at(self.layout.registers);
        self.op().i32_const(0).i64_const(0).i64_store(status);
    }

    /// Makes the `i64` on the operand stack the status too.
    fn answer(&mut self) {
        let status = at(self.layout.registers);
        let result = self.keep(ValType::I64);
        self.op().i32_const(0).local_get(result).i64_store(status).local_get(result);
    }

    /// Declines unless a parameter points to a byte of the heap, or perhaps of the code.
    fn region(&mut self, pointer: u32, may_be_code: bool) -> Region {
        let layout = self.layout;
        self.op().i32_const(0).i64_load(at(layout.heap_size));
        let size = self.keep(ValType::I64);
        self.op().local_get(pointer).i64_const(HEAP_BIT).i64_sub().local_get(size).i64_lt_u();
        let is_in_heap = self.keep(ValType::I32);
        self.op().local_get(is_in_heap).i32_eqz();
        if may_be_code {
            self.op().local_get(pointer).i64_const(layout.code_size.into()).i64_ge_u().i32_and();
        }
        self.decline_if();
        self.op().i32_const(layout.heap as i32);
        if may_be_code {
            self.op().i32_const(0).local_get(is_in_heap).select();
        }
        self.op().local_get(pointer).i32_wrap_i64().i32_add();
        let start = self.keep(ValType::I32);
        self.op().local_get(size).i32_wrap_i64().i32_const(layout.heap as i32).i32_add();
        if may_be_code {
            self.op().i32_const(layout.code_size as i32).local_get(is_in_heap).select();
        }
        let end = self.keep(ValType::I32);
        Region { start, end }
    }

    /// Declines unless a region has as many bytes as a parameter says.
    fn require(&mut self, region: Region, length: u32) {
        let mut op = self.op();
        op.local_get(length).local_get(region.end).local_get(region.start).i32_sub();
        op.i64_extend_i32_u().i64_gt_u();
        self.decline_if();
    }

    fn is_space(&mut self) {
        let character = 1;
        let mut op = self.op();
        op.local_get(character).i64_const(b' '.into()).i64_eq();
        op.local_get(character).i64_const(b'\t'.into()).i64_sub();
        op.i64_const((b'\r' - b'\t').into()).i64_le_u().i32_or().i64_extend_i32_u();
        self.answer();
    }

    fn next_character(&mut self) {
        let string = self.region(1, true);
        self.op().local_get(string.start).i32_const(1).i32_add().local_get(string.end).i32_eq();
        self.decline_if();
        self.op().local_get(string.start).i64_load8_s(at(1));
        self.answer();
    }

    fn square_root(&mut self) {
        let number = 1;
        self.op().local_get(number).i64_const(0).i64_lt_s();
        self.decline_if();
        self.op().local_get(number).f64_convert_i64_s().f64_sqrt().i64_trunc_sat_f64_s();
        self.answer();
    }

    /// Takes the next of the bytes that the host has lent.
    fn get_character(&mut self) {
        let input = self.layout.input;
        self.op().i32_const(0).i32_load(at(input));
        let used = self.keep(ValType::I32);
        self.op().local_get(used).i32_const(0).i32_load(at(input + 4)).i32_ge_u();
        self.decline_if();
        self.op().i32_const(0).local_get(used).i32_const(1).i32_add().i32_store(at(input));
        self.set_status_to_zero();
        self.op().local_get(used).i64_load8_u(at(input + 8));
    }
}
