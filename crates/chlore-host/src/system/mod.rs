//! What differs between operating systems. `unix` and `windows` have the same functions.

pub(crate) mod linux;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

use std::fs::File;

use rustix::event::PollFlags;
use rustix::fd::OwnedFd;

#[cfg(unix)]
pub(crate) use self::unix::{open, path, poll, socket};
#[cfg(windows)]
pub(crate) use self::windows::{open, path, poll, socket};

/// Something that can be waited for.
#[derive(Clone, Copy)]
pub(crate) enum Channel<'a> {
    /// A file, a pipe or a terminal.
    File(&'a File),
    Socket(&'a OwnedFd),
}

/// What a channel is watched for: the three sets of `select`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Interest {
    Reading,
    Writing,
    Exceptions,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Readiness {
    Ready,
    NotYet,
    /// It has hung up, and so never will be.
    Never,
}

impl Interest {
    /// What `poll` is asked.
    fn events(self) -> PollFlags {
        match self {
            Self::Reading if cfg!(windows) => PollFlags::RDNORM,
            Self::Reading => PollFlags::IN,
            Self::Writing => PollFlags::OUT,
            Self::Exceptions if cfg!(windows) => PollFlags::RDBAND,
            Self::Exceptions => PollFlags::PRI,
        }
    }

    /// What `select` would make of the answer of `poll`, which reports a hang-up unasked.
    fn readiness(self, answer: PollFlags) -> Readiness {
        let also_ready = match self {
            Self::Reading => PollFlags::HUP | PollFlags::ERR,
            Self::Writing => PollFlags::ERR,
            Self::Exceptions => PollFlags::empty(),
        };
        if answer.intersects(self.events() | also_ready) {
            Readiness::Ready
        } else if answer.is_empty() {
            Readiness::NotYet
        } else {
            Readiness::Never
        }
    }
}
