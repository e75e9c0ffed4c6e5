//! The addresses of functions, and calls of them.
//!
//! A function has a made-up address, where there is no memory. Those of frames are in the order of
//! their numbers of parameters, so the frames that fit a call are one range. With `f(a)`, `g(a, b)`
//! and `h(a, b)`, a call of `p` with two arguments goes to this dispatcher:
//!
//! ```text
//! switch (p - address of g) / 16:  0: g(a, b)   1: h(a, b)   else: the host's "call address"
//! ```
//!
//! The host then calls one of its own routines, or says what is wrong.

use tercet_wasm_backend::{Body, at};

use super::ARGUMENTS;
use crate::ir::{FunctionId, Program};

const FRAME_ADDRESSES: u32 = 0x8000_0000;
const IMPORT_ADDRESSES: u32 = 0xC000_0000;
/// The addresses in between are wrong ones.
const SPACING: u32 = 16;

/// A frame whose address is taken.
#[derive(Clone)]
pub struct Callback {
    /// Its name.
    pub name: String,
    /// How many arguments it takes.
    pub parameters: u32,
}

/// What an address stands for, if the index is in range.
pub enum Callee {
    /// An index into [`Runnable::callbacks`](super::Runnable::callbacks).
    Frame(usize),
    /// An index into [`Runnable::imports`](super::Runnable::imports), which the host may extend.
    Import(usize),
}

impl Callee {
    /// Reads an address.
    pub fn at(address: u32) -> Option<Self> {
        let index = |first: u32| ((address - first) / SPACING) as usize;
        match address {
            _ if !address.is_multiple_of(SPACING) => None,
            IMPORT_ADDRESSES.. => Some(Self::Import(index(IMPORT_ADDRESSES))),
            FRAME_ADDRESSES.. => Some(Self::Frame(index(FRAME_ADDRESSES))),
            _ => None,
        }
    }
}

/// The address of the import with this index.
pub fn import_address(index: usize) -> u32 {
    IMPORT_ADDRESSES + SPACING * index as u32
}

/// The number of parameters of each callback, with the callback, in the order of their addresses.
pub(super) struct Callbacks(Vec<(u32, FunctionId)>);

impl Callbacks {
    pub(super) fn new(program: &Program) -> Self {
        let mut callbacks = Vec::new();
        for (id, function) in (0..).map(FunctionId).zip(&program.functions) {
            if function.is_callback {
                callbacks.push((function.parameters, id));
            }
        }
        callbacks.sort_unstable();
        Self(callbacks)
    }

    pub(super) fn describe(&self, program: &Program) -> Vec<Callback> {
        let describe = |&(parameters, id): &(u32, FunctionId)| Callback {
            name: program.functions[id.index()].name.clone(),
            parameters,
        };
        self.0.iter().map(describe).collect()
    }

    /// The address of each function. Only those of the callbacks are ever used.
    pub(super) fn addresses(&self, program: &Program) -> Vec<u32> {
        let mut addresses = vec![0; program.functions.len()];
        for (index, (_, id)) in (0..).zip(&self.0) {
            addresses[id.index()] = FRAME_ADDRESSES + SPACING * index;
        }
        addresses
    }

    /// A function that calls its first parameter with the other `arguments`. It has no sites, so a
    /// fault in it is reported at its caller.
    pub(super) fn dispatcher(&self, arguments: u32, first_frame: u32, call_address: u32) -> Body {
        let first = self.0.partition_point(|&(parameters, _)| parameters < arguments);
        let end = self.0.partition_point(|&(parameters, _)| parameters <= arguments);
        let mut body = Body::new(1 + arguments as usize);
        let index = body.local(wasm_encoder::ValType::I32);
        // The rotation makes an address between two frames a huge index.
        body.op()
            .local_get(0)
            .i32_const((FRAME_ADDRESSES + SPACING * first as u32) as i32)
            .i32_sub()
            .i32_const(SPACING.ilog2() as i32)
            .i32_rotr()
            .local_set(index);
        body.begin_switch(index, (end - first) as u32 + 1);
        for (_, id) in &self.0[first..end] {
            body.end();
            for argument in 1..=arguments {
                body.op().local_get(argument);
            }
            body.op().call(first_frame + id.0).return_();
        }
        body.end();
        for parameter in 0..=arguments {
            body.op().i32_const(0).local_get(parameter).i32_store(at(ARGUMENTS + 4 * parameter));
        }
        body.op().i32_const(1 + arguments as i32).call(call_address);
        body
    }
}
