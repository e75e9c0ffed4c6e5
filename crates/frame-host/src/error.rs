//! How a routine fails, and the codes of `GetLastError`.

use std::io::{self, ErrorKind};

use tercet_runtime::streams::Closed;

pub(super) const FILE_NOT_FOUND: u32 = 2;
pub(super) const PATH_NOT_FOUND: u32 = 3;
pub(super) const TOO_MANY_OPEN_FILES: u32 = 4;
pub(super) const ACCESS_DENIED: u32 = 5;
pub(super) const INVALID_HANDLE: u32 = 6;
pub(super) const NOT_ENOUGH_MEMORY: u32 = 8;
pub(super) const NOT_SAME_DEVICE: u32 = 17;
pub(super) const NO_MORE_FILES: u32 = 18;
pub(super) const WRITE_PROTECT: u32 = 19;
pub(super) const WRITE_FAULT: u32 = 29;
pub(super) const READ_FAULT: u32 = 30;
pub(super) const GEN_FAILURE: u32 = 31;
pub(super) const SHARING_VIOLATION: u32 = 32;
pub(super) const HANDLE_EOF: u32 = 38;
pub(super) const FILE_EXISTS: u32 = 80;
pub(super) const INVALID_PARAMETER: u32 = 87;
pub(super) const BROKEN_PIPE: u32 = 109;
pub(super) const DISK_FULL: u32 = 112;
pub(super) const INSUFFICIENT_BUFFER: u32 = 122;
pub(super) const INVALID_NAME: u32 = 123;
pub(super) const MOD_NOT_FOUND: u32 = 126;
pub(super) const PROC_NOT_FOUND: u32 = 127;
pub(super) const NEGATIVE_SEEK: u32 = 131;
pub(super) const SEEK_ON_DEVICE: u32 = 132;
pub(super) const DIR_NOT_EMPTY: u32 = 145;
pub(super) const DISCARDED: u32 = 157;
pub(super) const NOT_LOCKED: u32 = 158;
pub(super) const ALREADY_EXISTS: u32 = 183;
pub(super) const ENVVAR_NOT_FOUND: u32 = 203;
pub(super) const NAME_TOO_LONG: u32 = 206;
pub(super) const DIRECTORY: u32 = 267;
pub(super) const INVALID_ADDRESS: u32 = 487;
pub(super) const INVALID_FLAGS: u32 = 1004;
pub(super) const NO_UNICODE_TRANSLATION: u32 = 1113;
pub(super) const INVALID_MSGBOX_STYLE: u32 = 1438;

/// Why the host ends a program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    Exit(u32),
    /// The code and the message of a diagnostic.
    Fault(&'static str, String),
}

#[derive(Debug)]
pub(super) enum Error {
    /// The routine returns its failure, and this becomes the last error.
    Code(u32),
    Exit(u32),
    /// The program did what would crash or corrupt it on Windows.
    Fault(Box<str>),
    /// The report is complete, and needs no routine's name.
    Stop(Box<Stop>),
}

pub(super) type Result<T = u32> = std::result::Result<T, Error>;

#[cold]
pub(super) fn fault(message: impl Into<Box<str>>) -> Error {
    Error::Fault(message.into())
}

/// Fails with a code, unless something holds.
pub(super) fn require(condition: bool, code: u32) -> Result<()> {
    if condition { Ok(()) } else { Err(Error::Code(code)) }
}

impl From<u32> for Error {
    fn from(code: u32) -> Self {
        Self::Code(code)
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop.into())
    }
}

impl From<Closed> for Error {
    fn from(_: Closed) -> Self {
        Self::Exit(0)
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Code(match error.kind() {
            ErrorKind::NotFound => FILE_NOT_FOUND,
            ErrorKind::NotADirectory => PATH_NOT_FOUND,
            ErrorKind::PermissionDenied | ErrorKind::IsADirectory => ACCESS_DENIED,
            ErrorKind::AlreadyExists => ALREADY_EXISTS,
            ErrorKind::DirectoryNotEmpty => DIR_NOT_EMPTY,
            ErrorKind::ReadOnlyFilesystem => WRITE_PROTECT,
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
                DISK_FULL
            }
            ErrorKind::CrossesDevices => NOT_SAME_DEVICE,
            ErrorKind::InvalidFilename => INVALID_NAME,
            ErrorKind::InvalidInput => INVALID_PARAMETER,
            ErrorKind::NotSeekable => SEEK_ON_DEVICE,
            ErrorKind::BrokenPipe => BROKEN_PIPE,
            ErrorKind::ResourceBusy | ErrorKind::ExecutableFileBusy => SHARING_VIOLATION,
            ErrorKind::OutOfMemory => NOT_ENOUGH_MEMORY,
            _ => GEN_FAILURE,
        })
    }
}
