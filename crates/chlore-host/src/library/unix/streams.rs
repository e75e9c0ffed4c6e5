//! The three standard streams, as Unix descriptors.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};

use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::Errno;
use tercet_runtime::streams::{self, Device};
pub(in crate::library) use tercet_runtime::streams::{Next, Stream};

pub(in crate::library) type Input = streams::Input<Standard>;
pub(in crate::library) type Output = streams::Output<Standard>;

/// Repeats a transfer until it is made, even if whoever shares the stream has made it non-blocking.
fn patiently(
    file: BorrowedFd,
    ready: PollFlags,
    mut transfer: impl FnMut() -> Result<usize, Errno>,
) -> Result<usize, Errno> {
    loop {
        match transfer() {
            Err(Errno::INTR) => {}
            Err(Errno::AGAIN) => {
                _ = rustix::io::retry_on_intr(|| poll(&mut [PollFd::new(&file, ready)], None))?
            }
            result => return result,
        }
    }
}

pub(in crate::library) struct Standard(Box<dyn AsFd + Send>);

impl Standard {
    pub fn new(file: impl AsFd + Send + 'static) -> Self {
        Self(Box::new(file))
    }

    pub fn descriptor(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

impl Device for Standard {
    fn is_terminal(&self) -> bool {
        rustix::termios::isatty(self.descriptor())
    }

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let file = self.descriptor();
        Ok(patiently(file, PollFlags::IN, || rustix::io::read(file, &mut *buffer))?)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let file = self.descriptor();
        Ok(patiently(file, PollFlags::OUT, || rustix::io::write(file, bytes))?)
    }
}
