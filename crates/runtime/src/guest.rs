//! The program's memory, as the host's functions see it.
//!
//! Asking Wasmtime for the memory follows a long chain of pointers, which was more than half of a
//! short host call. So its address is remembered, and turning that back into a slice is `unsafe`.
#![allow(unsafe_code)]

use std::cell::RefCell;
use std::ptr::NonNull;

use tercet_wasm_backend::PAGE;
use wasmtime::{AsContextMut, Memory, StoreContextMut};

/// The running program.
pub trait Guest {
    /// The linear memory.
    fn memory(&mut self) -> &mut [u8];

    /// Makes the memory at least this long. Returns false if it cannot be.
    fn grow_to(&mut self, bytes: usize) -> bool;
}

/// A memory, and where its bytes were when it last grew.
#[derive(Clone, Copy)]
pub(crate) struct View {
    memory: Memory,
    bytes: NonNull<[u8]>,
}

impl View {
    pub(crate) fn new(memory: Memory, mut store: impl AsContextMut) -> Self {
        Self { memory, bytes: memory.data_mut(&mut store).into() }
    }
}

/// `view` must be of a memory in `store`.
pub(crate) struct Running<'a, 'b, T: 'static> {
    /// A timeout shares it, to look at the program's calls.
    pub store: &'a RefCell<StoreContextMut<'b, T>>,
    pub view: View,
}

impl<T> Guest for Running<'_, '_, T> {
    fn memory(&mut self) -> &mut [u8] {
        // SAFETY: the engine forbids memories to move, none ever shrinks, and this one lives as long
        // as its store. That store is borrowed mutably for `self`, and whatever shares it leaves the bytes alone.
        unsafe { self.view.bytes.as_mut() }
    }

    fn grow_to(&mut self, bytes: usize) -> bool {
        let missing = bytes.saturating_sub(self.view.bytes.len()).div_ceil(PAGE as usize);
        let store = &mut *self.store.borrow_mut();
        if missing > 0 && self.view.memory.grow(&mut *store, missing as u64).is_ok() {
            self.view = View::new(self.view.memory, store);
        }
        bytes <= self.view.bytes.len()
    }
}
