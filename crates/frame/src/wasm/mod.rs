//! The IR to a WebAssembly module.
//!
//! ```text
//! | arguments of a host call | stack pointer | stack, growing down | data | heap ... |
//! ```

mod function;

use tercet_source::{Place, Places};
use tercet_wasm::{Body, Builder, Module, PAGE, Site, at};
use wasm_encoder::ValType;

use crate::front::RUNTIME_LIBRARY;
use crate::ir::{Import, Program};
use crate::middle::{cut_huge_functions, select_small_ifs};

/// A Frame pointer is an address in the memory plus this, so that null and its neighbours are out of bounds.
pub const BASE: u32 = 0x10000;

/// A program as a WebAssembly module, with what its host must know.
pub struct Runnable {
    /// The module.
    pub module: Module,
    /// Where things are in its memory.
    pub layout: Layout,
    /// What each of its imports stands for.
    pub imports: Vec<Import>,
    /// What each of its sites stands for.
    pub sites: Vec<(Place, Meaning)>,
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

const ARGUMENTS: u32 = 0;
const STACK_POINTER: u32 = 4096;
const STACK_LIMIT: u32 = STACK_POINTER + 16;
/// A frame's address is this plus its number. No memory is there.
const FRAME_ADDRESSES: u32 = 0x8000_0000;

/// What a trap at a site means, where the trap itself does not say.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    /// The trap says it all.
    Nothing,
    /// A frame has no room for its locals.
    StackOverflow,
    /// `qsort` was given no comparison.
    BadCallback,
}

/// What the code of every function refers to.
struct Context {
    /// The WebAssembly function for each import, and for the first frame.
    imports: Vec<u32>,
    first_frame: u32,
    /// The function that stands for `callBack`.
    call_back: u32,
    /// The address of each datum.
    data: Vec<u32>,
    sites: Vec<(Place, Meaning)>,
}

impl Context {
    fn site(&mut self, place: Place, meaning: Meaning) -> Site {
        self.sites.push((place, meaning));
        Site(self.sites.len() as u32 - 1)
    }
}

pub(crate) fn compile(mut program: Program) -> Runnable {
    program.functions.iter_mut().for_each(select_small_ifs);
    cut_huge_functions(&mut program);
    let is_host = |import: &Import| import.library != RUNTIME_LIBRARY;
    let hosted: Vec<_> = program.imports.iter().filter(|import| is_host(import)).cloned().collect();
    let mut builder = Builder::new(hosted.iter().map(|import| import.name.as_str()));
    let first_frame = hosted.len() as u32;
    for function in &program.functions {
        builder.declare(
            &function.name,
            &vec![ValType::I32; function.parameters as usize],
            &[ValType::I32],
        );
    }
    let (call_back, start) = (
        builder.declare("callBack", &[ValType::I32; 3], &[ValType::I32]),
        builder.declare("start", &[], &[]),
    );
    let mut next_hosted = 0..;
    let imports = program
        .imports
        .iter()
        .map(|import| is_host(import).then(|| next_hosted.next()).flatten().unwrap_or(call_back))
        .collect();

    let stack_top = STACK_LIMIT + program.stack_bytes();
    let (data, end) = lay_out(&program, stack_top, &mut builder);
    let mut context = Context { imports, first_frame, call_back, data, sites: Vec::new() };
    for (index, function) in (first_frame..).zip(&program.functions) {
        builder.define(index, function::write(&mut context, function));
    }
    builder.define(call_back, dispatcher(&context, &program));
    let mut body = Body::new(0);
    body.op()
        .i32_const(0)
        .i32_const(stack_top as i32)
        .i32_store(at(STACK_POINTER))
        .call(first_frame)
        .drop();
    builder.define(start, body);

    let (module, layout) =
        (builder.finish(end.div_ceil(PAGE), start), Layout { arguments: ARGUMENTS, heap: end });
    Runnable { module, layout, imports: hosted, sites: context.sites, places: program.places }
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

/// Calls the frame whose address is the first parameter with the other two, as a comparison is.
/// The function has no sites, so a fault in it is reported at its caller.
fn dispatcher(context: &Context, program: &Program) -> Body {
    let mut body = Body::new(3);
    for (number, _) in (0..)
        .zip(&program.functions)
        .filter(|(_, function)| function.is_callback && function.parameters == 2)
    {
        body.op().local_get(0).i32_const((FRAME_ADDRESSES + number) as i32).i32_eq();
        body.begin_if();
        body.op().local_get(1).local_get(2).call(context.first_frame + number).return_();
        body.end();
    }
    body.op().unreachable();
    body
}
