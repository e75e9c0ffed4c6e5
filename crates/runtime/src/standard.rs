//! What is behind the standard streams.

use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Read, Seek, Write};
use std::time::Duration;

use crate::streams::Device;

/// A stream without Rust's own buffer. `None` if the process lacks it.
pub struct Standard(Option<File>);

impl Standard {
    /// A stream that is closed.
    pub const MISSING: Self = Self(None);

    /// One of this process's streams.
    #[cfg(not(windows))]
    pub fn of(stream: &impl std::os::fd::AsFd) -> Self {
        Self(stream.as_fd().try_clone_to_owned().ok().map(File::from))
    }

    /// One of this process's streams.
    #[cfg(windows)]
    pub fn of(stream: &impl std::os::windows::io::AsHandle) -> Self {
        Self(stream.as_handle().try_clone_to_owned().ok().map(File::from))
    }

    /// What is behind the stream, of whatever kind.
    pub fn file(&self) -> Option<&File> {
        self.0.as_ref()
    }

    /// The file on disk that the stream is redirected to.
    pub fn disk_file(&self) -> Option<&File> {
        self.0.as_ref().filter(|file| file.metadata().is_ok_and(|found| found.is_file()))
    }

    /// Whether it is a terminal, or a device like `NUL`, which unlike a pipe has a position.
    pub fn is_device(&self) -> bool {
        self.is_terminal() || self.0.as_ref().is_some_and(|mut file| file.stream_position().is_ok())
    }

    /// Repeats a transfer until it is made, even if whoever shares the stream has made it non-blocking.
    fn patiently(
        &mut self,
        mut transfer: impl FnMut(&mut File) -> io::Result<usize>,
    ) -> io::Result<usize> {
        let file = self.0.as_mut().ok_or(ErrorKind::NotConnected)?;
        loop {
            match transfer(file) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    std::thread::sleep(Duration::from_millis(1));
                }
                result => return result,
            }
        }
    }
}

impl Device for Standard {
    fn is_terminal(&self) -> bool {
        self.0.as_ref().is_some_and(File::is_terminal)
    }

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.patiently(|file| file.read(buffer))
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.patiently(|file| file.write(bytes))
    }
}
