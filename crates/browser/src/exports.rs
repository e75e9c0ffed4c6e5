//! How calls and answers cross the module's boundary, through one buffer in its memory.
//!
//! The buffer holds four bytes that give the JSON's length, the JSON, and then any other bytes.
//! JavaScript writes a call where `reserve` says, runs `answer`, and reads where `buffer` says.
//!
//! `unsafe` only names the exports and the import. That is sound, as no other symbol has these
//! names, and the import takes a plain number. No pointer is followed on this side.

#![allow(unsafe_code)]

use std::cell::RefCell;

use crate::State;

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = RefCell::default();
    static STATE: RefCell<State> = RefCell::default();
}

#[cfg(target_family = "wasm")]
#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Hears of rounds just played, and returns 0 to stop the work.
    pub(crate) safe fn progress(rounds: f64) -> u32;
}

/// On any other target this crate is only linted.
#[cfg(not(target_family = "wasm"))]
pub(crate) fn progress(_: f64) -> u32 {
    1
}

/// Makes room for a call of this many bytes, and returns where.
#[unsafe(no_mangle)]
extern "C" fn reserve(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        *buffer = vec![0; length];
        buffer.as_mut_ptr()
    })
}

/// Replaces the call with its answer, and returns the length of that.
#[unsafe(no_mangle)]
extern "C" fn answer() -> usize {
    let message = BUFFER.take();
    let (length, rest) = message.split_first_chunk().expect("a call starts with a length");
    let (call, input) = rest.split_at(u32::from_le_bytes(*length) as usize);
    let mut output = Vec::new();
    let json = STATE.with_borrow_mut(|state| state.answer(call, input, &mut output));
    let answer = [&(json.len() as u32).to_le_bytes(), &json[..], &output].concat();
    let length = answer.len();
    BUFFER.set(answer);
    length
}

#[unsafe(no_mangle)]
extern "C" fn buffer() -> *const u8 {
    BUFFER.with_borrow(|buffer| buffer.as_ptr())
}
