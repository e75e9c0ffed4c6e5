//! How a call ends: with a status and a message, even after a panic.

use std::any::Any;
use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use tercet_corewar::Error;

/// `tercet_status`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub enum Status {
    Ok = 0,
    Invalid = 1,
    Assembly = 2,
    Internal = 3,
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// Runs the body of a function that can fail.
pub fn guard(body: impl FnOnce() -> Result<(), Error>) -> Status {
    // A panic cannot leave anything half changed, since settings and warriors never change.
    match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => Status::Ok,
        Ok(Err(error @ Error::Assembly(_))) => fail(Status::Assembly, &error.to_string()),
        Ok(Err(error)) => fail(Status::Invalid, &error.to_string()),
        Err(panic) => fail(Status::Internal, &format!("a fault in Tercet: {}", message(&*panic))),
    }
}

/// Runs the body of a function that returns a count, which is 0 after a panic.
pub fn guard_count(body: impl FnOnce() -> usize) -> usize {
    let mut count = 0;
    guard(|| {
        count = body();
        Ok(())
    });
    count
}

fn message(panic: &(dyn Any + Send)) -> &str {
    match panic.downcast_ref::<String>() {
        Some(formatted) => formatted,
        None => panic.downcast_ref::<&str>().unwrap_or(&"unknown"),
    }
}

fn fail(status: Status, message: &str) -> Status {
    let message = CString::new(message.replace('\0', "\\0")).unwrap_or_default();
    // An `atexit` handler may call after the thread's storage has gone.
    let _ = LAST_ERROR.try_with(|last| last.replace(message));
    status
}

#[unsafe(no_mangle)]
extern "C" fn tercet_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

#[unsafe(no_mangle)]
extern "C" fn tercet_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn last_error() -> String {
        LAST_ERROR.with_borrow(|last| last.to_string_lossy().into_owned())
    }

    #[test]
    fn a_panic_becomes_a_status() {
        assert_eq!(guard(|| panic!("plain")), Status::Internal);
        assert_eq!(last_error(), "a fault in Tercet: plain");

        let number = std::hint::black_box(7);
        assert_eq!(guard_count(|| panic!("number {number}\0")), 0);
        assert_eq!(last_error(), "a fault in Tercet: number 7\\0");
    }

    #[test]
    fn each_thread_has_its_own_message() {
        guard(|| Err(Error::Invalid("here".into())));
        std::thread::spawn(|| guard(|| Err(Error::Invalid("there".into())))).join().unwrap();
        assert_eq!(last_error(), "here");
    }
}
