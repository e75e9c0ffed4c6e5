//! The IR to a WebAssembly module.
//!
//! ```text
//! | arguments of a host call | stack pointer | stack, growing down | data | heap ... |
//! ```

mod addresses;
mod function;
mod uses;

use std::collections::BTreeMap;

use tercet_source::{Place, Places};
use tercet_wasm_backend::{Body, Builder, Module, PAGE, Site, at};
use wasm_encoder::ValType;

use self::addresses::Callbacks;
pub use self::addresses::{Callback, Callee, import_address};
use crate::ir::{Import, Op, Program, Service};
use crate::middle::{self, ops};
use crate::trace;

/// A Frame pointer is an address in the memory plus this, so that null and its neighbours are out of bounds.
pub const BASE: u32 = 0x10000;

const ARGUMENTS: u32 = 0;
const STACK_POINTER: u32 = 4096;
const STACK_LIMIT: u32 = STACK_POINTER + 16;

/// A program as a WebAssembly module, with what its host must know.
pub struct Runnable {
    /// The module.
    pub module: Module,
    /// Where things are in its memory.
    pub layout: Layout,
    /// What each of its imports stands for.
    pub imports: Vec<Import>,
    /// The frames whose address is taken. See [`Callee`].
    pub callbacks: Vec<Callback>,
    /// The statements that it prints.
    pub traced: Vec<trace::Statement>,
    /// What each of its sites stands for. [`Place::START`] is no statement of the program.
    pub sites: Vec<Place>,
    /// Where those places are in the source.
    pub places: Places,
}

/// Addresses in the memory.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    /// Where compiled code stores a call's arguments. It passes their count.
    pub arguments: u32,
    /// Everything from here up is the host's.
    pub heap: u32,
}

/// What the code of every function refers to. Import `i` is the module's function `i`.
struct Context {
    first_frame: u32,
    /// The function of [`Service::BAD_INDEX`].
    bad_index: u32,
    /// The address of each function.
    functions: Vec<u32>,
    /// For each number of arguments, the function that calls an address with them.
    dispatchers: BTreeMap<usize, u32>,
    /// The address of each datum.
    data: Vec<u32>,
    sites: Vec<Place>,
}

impl Context {
    fn site(&mut self, place: Place) -> Site {
        self.sites.push(place);
        Site(self.sites.len() as u32 - 1)
    }
}

pub(crate) fn compile(mut program: Program) -> Runnable {
    uses::place_imports(&mut program);
    middle::prepare_for_wasm(&mut program);
    let bad_index = program.imports.len() as u32;
    let call_address = bad_index + 1;
    program.imports.extend([Service::BAD_INDEX, Service::CALL_ADDRESS].map(Service::import));

    let mut builder = Builder::new(program.imports.iter().map(|import| import.name.as_str()));
    let first_frame = program.imports.len() as u32;
    let mut declare = |name: &str, parameters: usize| {
        builder.declare(name, &vec![ValType::I32; parameters], &[ValType::I32])
    };
    for function in &program.functions {
        declare(&function.name, function.parameters as usize);
    }
    let mut dispatchers = BTreeMap::new();
    for op in program.functions.iter().flat_map(ops) {
        if let Op::CallAddress(values) = op {
            dispatchers.entry(values.len() - 1).or_insert_with(|| declare("call", values.len()));
        }
    }

    let stack_top = STACK_LIMIT + program.stack_bytes();
    let (data, end) = lay_out(&program, stack_top, &mut builder);
    let callbacks = Callbacks::new(&program);
    for (&arguments, &function) in &dispatchers {
        builder.define(function, callbacks.dispatcher(arguments as u32, first_frame, call_address));
    }
    let functions = callbacks.addresses(&program);
    let mut context =
        Context { first_frame, bad_index, functions, dispatchers, data, sites: Vec::new() };
    for (index, function) in (first_frame..).zip(&program.functions) {
        builder.define(index, function::write(&mut context, function));
    }

    let start = builder.declare("start", &[], &[]);
    let mut body = Body::new(0);
    body.op().i32_const(0).i32_const(stack_top as i32).i32_store(at(STACK_POINTER));
    body.op().call(first_frame).drop();
    builder.define(start, body);
    Runnable {
        module: builder.finish(end.div_ceil(PAGE), start),
        layout: Layout { arguments: ARGUMENTS, heap: end },
        callbacks: callbacks.describe(&program),
        imports: program.imports,
        traced: program.traced,
        sites: context.sites,
        places: program.places,
    }
}

/// Returns each datum's address, and the end of them all. Small ones come first, in one segment.
fn lay_out(program: &Program, start: u32, builder: &mut Builder) -> (Vec<u32>, u32) {
    let is_small = |&index: &usize| {
        program.data[index].size as usize <= program.data[index].bytes.len() + 4096
    };
    let (small, large): (Vec<_>, Vec<_>) = (0..program.data.len()).partition(is_small);
    let (mut addresses, mut segment) = (vec![0; program.data.len()], Vec::new());
    for index in small {
        let (data, offset) = (&program.data[index], segment.len());
        addresses[index] = start + offset as u32;
        segment.extend(&data.bytes);
        segment.resize(offset + data.size.next_multiple_of(4) as usize, 0);
    }
    builder.data(start, &segment);
    let mut end = (start + segment.len() as u32).next_multiple_of(16);
    for index in large {
        addresses[index] = end;
        if !program.data[index].bytes.is_empty() {
            builder.data(end, &program.data[index].bytes);
        }
        end += program.data[index].size.next_multiple_of(16);
    }
    // `&` evaluates both sides, so programs read a little past an array and ignore what they find.
    (addresses, end + 4096)
}
