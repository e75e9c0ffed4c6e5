//! Linux, macOS and the like.

use std::ffi::{CStr, OsStr};
use std::fs::File;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use rustix::event::{PollFd, Timespec};
use rustix::fd::{AsFd, OwnedFd};
use rustix::fs::OFlags;
use rustix::io::{FdFlags, retry_on_intr};
use rustix::net::{AddressFamily, Protocol, SocketType};
use tercet_runtime::Permissions;
use tercet_runtime::files::{OpenOptions, OpenOptionsExt};

use super::linux::{self, IS_LINUX};
use super::{Channel, Interest, Readiness};

/// The flags of `openf`, and this system's.
const OPEN_FLAGS: [(u32, OFlags); 11] = [
    (linux::O_ACCMODE, OFlags::empty()),
    (linux::O_CREAT, OFlags::CREATE),
    (linux::O_EXCL, OFlags::EXCL),
    (linux::O_NOCTTY, OFlags::NOCTTY),
    (linux::O_TRUNC, OFlags::TRUNC),
    (linux::O_APPEND, OFlags::APPEND),
    (linux::O_NONBLOCK, OFlags::NONBLOCK),
    (linux::O_CLOEXEC, OFlags::CLOEXEC),
    (0o200_000, OFlags::DIRECTORY),
    (0o400_000, OFlags::NOFOLLOW),
    // `O_SYNC`, which includes `O_DSYNC`.
    (0o4_010_000, OFlags::SYNC),
];

/// The path that a program's string stands for.
pub(crate) fn path(text: &CStr) -> Option<&Path> {
    Some(Path::new(OsStr::from_bytes(text.to_bytes())))
}

/// Opens a file with the flags of Linux.
pub(crate) fn open(permissions: &Permissions, path: &Path, flags: u32) -> Option<File> {
    let (reads, writes) = linux::access(flags)?;
    let table = OPEN_FLAGS.map(|(linux, own)| (linux, own.bits()));
    let (native, unlisted) = linux::translate(flags, &table);
    if unlisted != 0 && permissions.is_sandboxed() {
        permissions.deny("the opening of a file with unusual flags");
        return None;
    }
    if unlisted != 0 && !IS_LINUX {
        return None;
    }
    let mut options = OpenOptions::new();
    options.read(reads).write(writes).custom_flags((native | unlisted).cast_signed());
    let file = permissions.open(path, &options).ok()?;
    // The host's own memory and environment are among the files of /proc.
    #[cfg(target_os = "linux")]
    if rustix::fs::fstatfs(&file).ok()?.f_type == rustix::fs::PROC_SUPER_MAGIC {
        permissions.environment().ok()?;
        if writes {
            return None;
        }
    }
    Some(file)
}

pub(crate) fn socket(
    family: AddressFamily,
    kind: SocketType,
    protocol: Option<Protocol>,
) -> rustix::io::Result<OwnedFd> {
    let socket = rustix::net::socket(family, kind, protocol)?;
    rustix::io::fcntl_setfd(&socket, FdFlags::CLOEXEC)?;
    Ok(socket)
}

/// The state of each channel. If it `waits`, that is once any has something to report.
pub(crate) fn poll(watched: &[(Channel, Interest)], waits: bool) -> Option<Vec<Readiness>> {
    let mut polled = Vec::new();
    for &(channel, interest) in watched {
        let descriptor = match channel {
            Channel::File(file) => file.as_fd(),
            Channel::Socket(socket) => socket.as_fd(),
        };
        polled.push(PollFd::from_borrowed_fd(descriptor, interest.events()));
    }
    let timeout = (!waits).then_some(Timespec { tv_sec: 0, tv_nsec: 0 });
    retry_on_intr(|| rustix::event::poll(&mut polled, timeout.as_ref())).ok()?;
    let answers = watched.iter().zip(&polled);
    Some(answers.map(|((_, interest), answer)| interest.readiness(answer.revents())).collect())
}
