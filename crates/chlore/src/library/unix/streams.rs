//! The three standard streams, buffered.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};

use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::Errno;

use crate::fault::Fault;

const BUFFER_BYTES: usize = 64 << 10;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::library) enum Stream {
    Out,
    Err,
}

struct Sink {
    file: Box<dyn AsFd + Send>,
    is_terminal: bool,
    /// Why output was first lost.
    failure: Option<Errno>,
}

impl Sink {
    fn new(file: impl AsFd + Send + 'static) -> Self {
        Self { is_terminal: rustix::termios::isatty(&file), file: Box::new(file), failure: None }
    }

    fn write_all(&mut self, mut bytes: &[u8], stream: Stream) -> Result<(), Fault> {
        let file = self.file.as_fd();
        while !bytes.is_empty() {
            let error = match patiently(file, PollFlags::OUT, || rustix::io::write(file, bytes)) {
                Ok(0) => Errno::IO,
                Ok(written) => {
                    bytes = &bytes[written..];
                    continue;
                }
                Err(error) => error,
            };
            self.failure.get_or_insert(error);
            return if error == Errno::PIPE && stream == Stream::Out {
                Err(Fault::ClosedOutput)
            } else {
                Ok(())
            };
        }
        Ok(())
    }
}

/// Standard output and standard error. They take turns at one buffer, which keeps them in order.
pub(in crate::library) struct Output {
    sinks: [Sink; 2],
    buffer: Vec<u8>,
    /// Whose bytes are in the buffer.
    current: Stream,
}

impl Output {
    pub fn new(out: impl AsFd + Send + 'static, err: impl AsFd + Send + 'static) -> Self {
        Self {
            sinks: [Sink::new(out), Sink::new(err)],
            buffer: Vec::with_capacity(BUFFER_BYTES),
            current: Stream::Out,
        }
    }

    pub fn file(&self, stream: Stream) -> BorrowedFd<'_> {
        self.sinks[stream as usize].file.as_fd()
    }

    /// Whether a stream has lost nothing so far.
    pub fn is_intact(&self, stream: Stream) -> bool {
        self.sinks[stream as usize].failure.is_none()
    }

    /// Only a closed standard output is a fault. [`Self::is_intact`] tells of other failures.
    #[inline]
    pub fn write(&mut self, stream: Stream, bytes: &[u8]) -> Result<(), Fault> {
        if stream != self.current || self.buffer.len() + bytes.len() > BUFFER_BYTES {
            if bytes.is_empty() {
                return Ok(());
            }
            self.flush()?;
            self.current = stream;
            if bytes.len() > BUFFER_BYTES {
                return self.sinks[stream as usize].write_all(bytes, stream);
            }
        }
        self.buffer.extend_from_slice(bytes);
        if self.sinks[stream as usize].is_terminal && bytes.contains(&b'\n') {
            self.flush()
        } else {
            Ok(())
        }
    }

    pub fn flush(&mut self) -> Result<(), Fault> {
        let result = self.sinks[self.current as usize].write_all(&self.buffer, self.current);
        self.buffer.clear();
        result
    }

    /// Flushes, and fails if any output has ever been lost.
    pub fn finish(&mut self) -> io::Result<()> {
        // The sink remembers the failure.
        _ = self.flush();
        self.sinks.iter().find_map(|sink| sink.failure).map_or(Ok(()), |error| Err(error.into()))
    }
}

/// What comes next on standard input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::library) enum Next {
    Byte(u8),
    End,
    Error,
}

/// Standard input. As in C, once it has ended it stays so.
pub(in crate::library) struct Input {
    file: Box<dyn AsFd + Send>,
    buffer: Vec<u8>,
    consumed: usize,
    ended: bool,
}

impl Input {
    pub fn new(file: impl AsFd + Send + 'static) -> Self {
        Self { file: Box::new(file), buffer: Vec::new(), consumed: 0, ended: false }
    }

    pub fn file(&self) -> BorrowedFd<'_> {
        self.file.as_fd()
    }

    /// The bytes that have been read ahead.
    pub fn pending(&self) -> &[u8] {
        &self.buffer[self.consumed..]
    }

    /// Whether [`Self::peek`] can answer without asking the system.
    pub fn is_ready(&self) -> bool {
        self.ended || !self.pending().is_empty()
    }

    /// Takes some of the pending bytes.
    pub fn consume(&mut self, bytes: usize) {
        self.consumed += bytes;
    }

    /// Forgets what was read ahead, after a seek.
    pub fn reset(&mut self) {
        self.consumed = self.buffer.len();
        self.ended = false;
    }

    /// Looks at the next byte. If that may mean waiting, the output is flushed first.
    #[inline]
    pub fn peek(&mut self, output: &mut Output) -> Result<Next, Fault> {
        match self.buffer.get(self.consumed) {
            Some(&byte) => Ok(Next::Byte(byte)),
            None => self.refill(output),
        }
    }

    #[cold]
    fn refill(&mut self, output: &mut Output) -> Result<Next, Fault> {
        if self.ended {
            return Ok(Next::End);
        }
        output.flush()?;
        self.buffer.clear();
        self.buffer.reserve(BUFFER_BYTES);
        self.consumed = 0;
        let file = self.file.as_fd();
        let read = || rustix::io::read(file, rustix::buffer::spare_capacity(&mut self.buffer));
        if patiently(file, PollFlags::IN, read).is_err() {
            return Ok(Next::Error);
        }
        self.ended = self.buffer.is_empty();
        Ok(self.buffer.first().map_or(Next::End, |&byte| Next::Byte(byte)))
    }
}
