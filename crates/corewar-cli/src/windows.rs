//! Gives a process on Windows what it has from the start elsewhere: a deep stack, and a console
//! that takes UTF-8 and colours.

use std::io::{self, IsTerminal};
use std::os::windows::io::AsRawHandle;
use std::process::ExitCode;
use std::sync::OnceLock;
use std::thread;

use windows_sys::Win32::Foundation::{FALSE, HANDLE, TRUE};
use windows_sys::Win32::System::Console::{
    ENABLE_VIRTUAL_TERMINAL_PROCESSING, GetConsoleCP, GetConsoleMode, GetConsoleOutputCP,
    SetConsoleCP, SetConsoleCtrlHandler, SetConsoleMode, SetConsoleOutputCP,
};
use windows_sys::core::BOOL;

/// That of the main thread on Linux and macOS, which the limits on nesting are chosen for. On
/// Windows it has 1 MiB.
const STACK_BYTES: usize = 8 << 20;

const UTF_8: u32 = 65001;

/// The console's code pages for input and output, if this process has changed them. They belong to
/// the console, so they would outlive it.
static EARLIER_CODE_PAGES: OnceLock<(u32, u32)> = OnceLock::new();

/// Runs the program.
pub fn host(program: impl FnOnce() -> ExitCode + Copy + Send + 'static) -> ExitCode {
    // SAFETY: the handler is a function of the right type that lives as long as the process.
    unsafe { SetConsoleCtrlHandler(Some(on_interrupt), TRUE) };
    if io::stdout().is_terminal() || io::stderr().is_terminal() {
        use_utf_8();
        obey_escapes(io::stdout().as_raw_handle());
        obey_escapes(io::stderr().as_raw_handle());
    }
    let ending = match thread::Builder::new().stack_size(STACK_BYTES).spawn(program) {
        Ok(thread) => thread.join(),
        Err(_) => Ok(program()),
    };
    restore_code_pages();
    ending.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Chlore and Frame programs read and write plain bytes, which the console takes by its code page.
fn use_utf_8() {
    // SAFETY: these take no pointers, and fail harmlessly without a console.
    let earlier = unsafe { (GetConsoleCP(), GetConsoleOutputCP()) };
    // If another Tercet has set them, it is for that one to put them back.
    if earlier != (UTF_8, UTF_8) {
        let _ = EARLIER_CODE_PAGES.set(earlier);
        set_code_pages(UTF_8, UTF_8);
    }
}

fn restore_code_pages() {
    if let Some(&(input, output)) = EARLIER_CODE_PAGES.get() {
        set_code_pages(input, output);
    }
}

fn set_code_pages(input: u32, output: u32) {
    // SAFETY: these take no pointers, and fail harmlessly without a console.
    unsafe {
        SetConsoleCP(input);
        SetConsoleOutputCP(output);
    }
}

/// Makes a console obey the escape sequences for colours and the cursor. Any other stream refuses.
fn obey_escapes(stream: HANDLE) {
    let mut mode = 0;
    // SAFETY: Windows checks the handle, and `mode` is there to be written.
    unsafe {
        if GetConsoleMode(stream, &mut mode) != FALSE {
            SetConsoleMode(stream, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
        }
    }
}

/// Windows calls this on a thread of its own, for Ctrl-C and its kin, and then ends the process.
extern "system" fn on_interrupt(_event: u32) -> BOOL {
    tercet_corewar::operations::disk::remove_unfinished();
    restore_code_pages();
    FALSE
}
