//! Windows. Only sockets can be waited for there, so pipes and the console are asked in turns.
#![allow(unsafe_code, reason = "the standard library cannot look ahead in a pipe or a console")]

use std::ffi::CStr;
use std::fs::File;
use std::io::IsTerminal;
use std::os::windows::io::AsRawHandle;
use std::path::Path;
use std::ptr::null_mut;
use std::sync::Once;
use std::time::Duration;

use rustix::event::{PollFd, Timespec};
use rustix::fd::OwnedFd;
use rustix::net::{AddressFamily, Protocol, SocketType};
use tercet_runtime::Permissions;
use tercet_runtime::files::OpenOptions;
use windows_sys::Win32::System::Console::{INPUT_RECORD, KEY_EVENT, PeekConsoleInputW};
use windows_sys::Win32::System::Pipes::PeekNamedPipe;

use super::linux::{
    self, O_ACCMODE, O_APPEND, O_CLOEXEC, O_CREAT, O_EXCL, O_NOCTTY, O_NONBLOCK, O_TRUNC,
};
use super::{Channel, Interest, Readiness};

/// The flags that work, and three that mean nothing for a file.
const OPEN_FLAGS: u32 =
    O_ACCMODE | O_CREAT | O_EXCL | O_TRUNC | O_APPEND | O_NOCTTY | O_NONBLOCK | O_CLOEXEC;
/// How often a pipe or the console is asked.
const TURN: Duration = Duration::from_millis(5);
/// How many of the console's events are searched for the end of a line.
const CONSOLE_EVENTS: usize = 4096;

/// The path that a program's string stands for. It must be UTF-8.
pub(crate) fn path(text: &CStr) -> Option<&Path> {
    text.to_str().ok().map(Path::new)
}

/// Opens a file with the flags of Linux.
pub(crate) fn open(permissions: &Permissions, path: &Path, flags: u32) -> Option<File> {
    if flags & !OPEN_FLAGS != 0 {
        return None;
    }
    let has = |flag: u32| flags & flag != 0;
    let (reads, writes) = linux::access(flags)?;
    let appends = writes && has(O_APPEND);
    let mut preparing = OpenOptions::new();
    preparing
        .write(true)
        .create(has(O_CREAT))
        .create_new(has(O_CREAT) && has(O_EXCL))
        .truncate(has(O_TRUNC));
    if writes && !appends {
        return permissions.open(path, preparing.read(reads)).ok();
    }
    // Only a handle that may write anywhere can create or truncate, so that is a step of its own.
    if has(O_CREAT) || has(O_TRUNC) {
        permissions.open(path, &preparing).ok()?;
    }
    permissions.open(path, OpenOptions::new().read(reads).append(appends)).ok()
}

pub(crate) fn socket(
    family: AddressFamily,
    kind: SocketType,
    protocol: Option<Protocol>,
) -> rustix::io::Result<OwnedFd> {
    static STARTED: Once = Once::new();
    // If this fails, so does what follows.
    STARTED.call_once(|| _ = rustix::net::wsa_startup());
    rustix::net::socket(family, kind, protocol)
}

/// The state of each channel. If it `waits`, that is once any has something to report.
pub(crate) fn poll(watched: &[(Channel, Interest)], waits: bool) -> Option<Vec<Readiness>> {
    loop {
        let states: Option<Vec<_>> =
            watched.iter().map(|&(channel, interest)| state(channel, interest)).collect();
        let states = states?;
        if !waits || states.iter().any(|&state| state != Readiness::NotYet) {
            return Some(states);
        }
        std::thread::sleep(TURN);
    }
}

fn state(channel: Channel, interest: Interest) -> Option<Readiness> {
    let is_ready = match (channel, interest) {
        (Channel::Socket(socket), _) => {
            let mut polled = [PollFd::new(socket, interest.events())];
            rustix::event::poll(&mut polled, Some(&Timespec { tv_sec: 0, tv_nsec: 0 })).ok()?;
            return Some(interest.readiness(polled[0].revents()));
        }
        (Channel::File(_), Interest::Exceptions) => return Some(Readiness::Never),
        (Channel::File(_), Interest::Writing) => true,
        (Channel::File(file), Interest::Reading) if file.is_terminal() => has_line(file),
        (Channel::File(file), Interest::Reading) => !is_empty_pipe(file),
    };
    Some(if is_ready { Readiness::Ready } else { Readiness::NotYet })
}

/// A file on disk and a pipe that has ended are not that: reading them does not wait.
fn is_empty_pipe(file: &File) -> bool {
    let mut available = 0;
    // SAFETY: the handle is open, the count is a local, and the other pointers may be null.
    let is_pipe = unsafe {
        PeekNamedPipe(
            file.as_raw_handle(),
            null_mut(),
            0,
            null_mut(),
            &raw mut available,
            null_mut(),
        )
    };
    is_pipe != 0 && available == 0
}

/// Whether Enter has been pressed, without which a read of the console waits.
fn has_line(console: &File) -> bool {
    let mut events = vec![INPUT_RECORD::default(); CONSOLE_EVENTS];
    let mut count = 0;
    // SAFETY: the handle is open, the buffer has room for that many events, and the count is a local.
    let is_console = unsafe {
        PeekConsoleInputW(
            console.as_raw_handle(),
            events.as_mut_ptr(),
            CONSOLE_EVENTS as u32,
            &raw mut count,
        )
    };
    if is_console == 0 {
        return !is_empty_pipe(console);
    }
    let keys =
        events[..count as usize].iter().filter(|event| u32::from(event.EventType) == KEY_EVENT);
    // SAFETY: the type says that the event is a key's, and any bits are a valid character.
    let mut presses = keys.map(|event| unsafe {
        (event.Event.KeyEvent.bKeyDown, event.Event.KeyEvent.uChar.UnicodeChar)
    });
    presses.any(|(is_down, character)| is_down != 0 && character == u16::from(b'\r'))
}
