//! The pointers that C passes.
//!
//! Each type here is a plain pointer that only C can make, as its field is private. Having one
//! therefore means that the caller has promised what the header asks: it is null, or it is valid
//! for the whole call. A pointer to one value needs no type of its own: it is an `Option<&T>`, or
//! an `Option<Box<T>>` when it is being freed.

use std::ffi::{CStr, c_char};

use tercet_corewar::Error;

fn null(name: &str) -> Error {
    Error::Invalid(format!("`{name}` is a null pointer"))
}

/// The value behind a pointer that must not be null.
pub fn required<'a, T>(pointer: Option<&'a T>, name: &str) -> Result<&'a T, Error> {
    pointer.ok_or_else(|| null(name))
}

/// Refuses a count that no array can have, such as a negative number that became a `size_t`.
fn check_count<T>(count: usize, name: &str) -> Result<(), Error> {
    match std::alloc::Layout::array::<T>(count) {
        Ok(_) => Ok(()),
        Err(_) => Err(Error::Invalid(format!("`{name}` cannot have {count} items"))),
    }
}

/// A `const char *` with a closing zero.
#[repr(transparent)]
pub struct Text(*const c_char);

impl Text {
    pub fn read(&self) -> Option<String> {
        if self.0.is_null() {
            return None;
        }
        // SAFETY: the caller passed a C string.
        let text = unsafe { CStr::from_ptr(self.0) };
        Some(text.to_string_lossy().into_owned())
    }
}

/// An array that C passes in, with the count that it passes beside it.
#[repr(transparent)]
pub struct Input<T>(*const T);

impl<T> Input<T> {
    /// `count` must be the argument that the header pairs with this one.
    pub fn items(&self, count: usize, name: &str) -> Result<&[T], Error> {
        if count == 0 {
            return Ok(&[]);
        }
        if self.0.is_null() {
            return Err(null(name));
        }
        check_count::<T>(count, name)?;
        // SAFETY: the caller passed `count` items, and leaves them alone during the call.
        Ok(unsafe { std::slice::from_raw_parts(self.0, count) })
    }
}

/// Room that C passes for results. It may be uninitialised, so it is never read.
#[repr(transparent)]
pub struct Output<T>(*mut T);

impl<T> Output<T> {
    /// Before any work: fails if `count` results would have nowhere to go.
    pub fn require(&self, count: usize, name: &str) -> Result<(), Error> {
        if count > 0 && self.0.is_null() {
            return Err(null(name));
        }
        check_count::<T>(count, name)
    }

    /// Writes no more than `capacity` items, which must be the room that the header asks for.
    pub fn fill(self, capacity: usize, items: impl IntoIterator<Item = T>) {
        if self.0.is_null() {
            return;
        }
        for (index, item) in items.into_iter().take(capacity).enumerate() {
            // SAFETY: the caller passed room for `capacity` items.
            unsafe { self.0.add(index).write(item) };
        }
    }
}

impl Output<u8> {
    /// Writes a text as `snprintf` does, and returns its whole length.
    pub fn print(self, capacity: usize, text: &str) -> usize {
        let kept = text.floor_char_boundary(capacity.saturating_sub(1));
        self.fill(capacity, text[..kept].bytes().chain([0]));
        text.len()
    }
}
