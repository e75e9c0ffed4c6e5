//! A user's shared libraries, called by the convention of the original machine.
//!
//! Loading and calling foreign code is unsafe by nature: nothing here can check that a function has
//! the right signature or keeps to the memory it is given. `--allow-native` is the user's word for
//! both, and [`SharedLibraries`] exists only under it. What a function hands back is checked.
#![allow(unsafe_code, reason = "loads and calls foreign code")]

use std::collections::HashMap;
use std::ffi::{CStr, CString, c_char, c_int, c_uint, c_void};
use std::path::PathBuf;
use std::ptr;

use crate::machine::Machine;
use crate::system;

/// Both the code and the heap are at least this well aligned.
const ALIGNMENT: c_uint = 8;
/// The original's opcode for `invoke`.
const INVOKE: i64 = 211;
/// The size of the original's call stack.
const CALL_STACK_CELLS: usize = 512;
/// No system resolves a longer path.
const PATH_BYTES: usize = 1 << 16;

type Signature = unsafe extern "C" fn(
    argument_count: c_int,
    arguments: *mut *mut c_char,
    stack: *mut i64,
    code: *mut *mut c_void,
    code_alignment: c_uint,
    heap: *mut *mut c_void,
    heap_alignment: c_uint,
    stack_capacity: i64,
    heap_size: *mut i64,
    depth: *mut i64,
    code_size: *mut i64,
    program_counter: i64,
    last_opcode: i64,
    call_stack: *mut i64,
    call_depth: i64,
    registers: *mut i64,
);

unsafe extern "C" {
    fn fflush(stream: *mut c_void) -> c_int;
}

/// Foreign code prints through C's buffers. Emptying them keeps its output in order with the program's.
fn flush_c_streams() {
    // SAFETY: a null pointer stands for every open stream.
    unsafe { fflush(ptr::null_mut()) };
}

/// Why a library cannot be opened, or a function of it called.
#[derive(Debug, thiserror::Error)]
pub(super) enum LinkError {
    #[error("native code can do anything to the process, so it needs `--allow-native`")]
    NotAllowed,
    #[error("the sandbox forbids native code")]
    Sandboxed,
    #[error("this system has no such path")]
    BadPath,
    #[error(transparent)]
    Missing(#[from] std::io::Error),
    #[error("{}", std::error::Error::source(.0).unwrap_or(.0))]
    Unloadable(libloading::Error),
    #[error("the library is not open")]
    NotOpen,
    #[error("the library is not open; `open` it, and run with `--allow-native`")]
    NoneOpen,
    #[error("there is no such routine")]
    NoSuchRoutine,
    #[error("there is no such function")]
    NoSuchFunction,
    #[error("the function moved or resized the heap or the code")]
    Moved,
    #[error("the function left a stack depth that is outside the stack")]
    BadDepth,
}

/// A function of an open library. Libraries are never closed, so it stays valid.
#[derive(Clone, Copy)]
pub(super) struct Function(Signature);

pub(super) struct SharedLibraries {
    by_path: HashMap<PathBuf, &'static libloading::Library>,
    /// The same, by the paths as the program spells them, so that a call needs no system call.
    by_spelling: HashMap<CString, &'static libloading::Library>,
    /// The program's arguments, each with a zero byte.
    arguments: Vec<Vec<u8>>,
    /// Stands in for the call stack, which compiled code does not keep.
    call_stack: Vec<i64>,
}

fn canonical(path: &CStr) -> Result<PathBuf, LinkError> {
    let path = system::path(path).filter(|_| path.count_bytes() <= PATH_BYTES);
    Ok(path.ok_or(LinkError::BadPath)?.canonicalize()?)
}

impl SharedLibraries {
    pub fn new(arguments: &[Vec<u8>]) -> Self {
        Self {
            by_path: HashMap::new(),
            by_spelling: HashMap::new(),
            arguments: arguments.iter().map(|argument| [argument, &[0][..]].concat()).collect(),
            call_stack: vec![0; CALL_STACK_CELLS],
        }
    }

    /// Loads a library, unless it is loaded already, or says why it cannot.
    pub fn open(&mut self, spelling: &CStr) -> Result<(), LinkError> {
        let path = canonical(spelling)?;
        if !self.by_path.contains_key(&path) {
            // SAFETY: this runs the library's initialisers, which the user vouches for.
            let library =
                unsafe { libloading::Library::new(&path) }.map_err(LinkError::Unloadable)?;
            flush_c_streams();
            // Its threads and exit handlers may outlive the program, so it is never unloaded.
            self.by_path.insert(path.clone(), Box::leak(Box::new(library)));
        }
        self.by_spelling.insert(spelling.into(), self.by_path[&path]);
        Ok(())
    }

    pub fn find(&self, path: &CStr, name: &CStr) -> Result<Function, LinkError> {
        let library =
            self.by_spelling.get(path).or_else(|| self.by_path.get(&canonical(path).ok()?));
        let library = library.ok_or(LinkError::NotOpen)?;
        // SAFETY: the user vouches for the symbol's signature. `Option` makes a null address valid.
        let symbol = unsafe { library.get::<Option<Signature>>(name) };
        symbol.ok().and_then(|symbol| *symbol).map(Function).ok_or(LinkError::NoSuchFunction)
    }

    /// Calls a function, or says what it did that cannot be honoured.
    pub fn call(&mut self, function: Function, machine: &mut Machine) -> Result<(), LinkError> {
        let layout = machine.layout;
        let mut arguments: Vec<*mut c_char> = self
            .arguments
            .iter_mut()
            .map(|argument| argument.as_mut_ptr().cast())
            .chain([ptr::null_mut()])
            .collect();
        let capacity = i64::from((layout.stack_end - layout.stack) / 8);
        let mut depth = i64::from((machine.top - layout.stack) / 8);
        let memory = machine.memory();
        let sizes = (i64::from(layout.code_size), memory.heap_size() as i64);
        let base = memory.bytes.as_mut_ptr();
        let at = |address: u32| base.wrapping_add(address as usize).cast::<c_void>();
        let (mut code_size, mut heap_size) = sizes;
        let mut code = at(0);
        let mut heap = at(layout.heap);
        // SAFETY: every pointer is to a local, to a field, or into the module's memory, where the
        // layout aligns the cells. Nothing else uses them until the call returns. The user vouches
        // for the function.
        unsafe {
            function.0(
                self.arguments.len() as c_int,
                arguments.as_mut_ptr(),
                at(layout.stack).cast(),
                &raw mut code,
                ALIGNMENT,
                &raw mut heap,
                ALIGNMENT,
                capacity,
                &raw mut heap_size,
                &raw mut depth,
                &raw mut code_size,
                0,
                INVOKE,
                self.call_stack.as_mut_ptr(),
                0,
                at(layout.registers).cast(),
            );
        }
        flush_c_streams();
        if (code, heap) != (at(0), at(layout.heap)) || (code_size, heap_size) != sizes {
            return Err(LinkError::Moved);
        }
        if !(0..=capacity).contains(&depth) {
            return Err(LinkError::BadDepth);
        }
        machine.top = layout.stack + 8 * depth as u32;
        Ok(())
    }
}
