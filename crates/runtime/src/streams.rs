//! The three standard streams, buffered.

use std::io;

pub use crate::standard::Standard;

const BUFFER_BYTES: usize = 64 << 10;

/// What is behind a stream. A transfer waits until it can be made, and buffers nothing.
pub trait Device {
    /// Whether a person is watching, so that each line should appear at once.
    fn is_terminal(&self) -> bool;

    /// Reads some bytes, or none at the end.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize>;

    /// Writes some of the bytes.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize>;
}

/// Standard output is a pipe that nobody reads any more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Closed;

/// One of the two output streams.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    /// Standard output.
    Out,
    /// Standard error.
    Err,
}

struct Sink<D> {
    file: D,
    is_terminal: bool,
    /// Why output was first lost.
    failure: Option<io::Error>,
}

impl<D: Device> Sink<D> {
    fn new(file: D) -> Self {
        Self { is_terminal: file.is_terminal(), file, failure: None }
    }

    fn write_all(&mut self, mut bytes: &[u8], stream: Stream) -> Result<(), Closed> {
        while !bytes.is_empty() {
            let error = match self.file.write(bytes) {
                Ok(0) => io::ErrorKind::WriteZero.into(),
                Ok(written) => {
                    bytes = &bytes[written..];
                    continue;
                }
                Err(error) => error,
            };
            let closed = error.kind() == io::ErrorKind::BrokenPipe && stream == Stream::Out;
            self.failure.get_or_insert(error);
            return if closed { Err(Closed) } else { Ok(()) };
        }
        Ok(())
    }
}

/// Standard output and standard error. They take turns at one buffer, which keeps them in order.
pub struct Output<D> {
    sinks: [Sink<D>; 2],
    buffer: Vec<u8>,
    /// Whose bytes are in the buffer.
    current: Stream,
}

impl<D: Device> Output<D> {
    /// Starts with an empty buffer.
    pub fn new(out: D, err: D) -> Self {
        Self {
            sinks: [Sink::new(out), Sink::new(err)],
            buffer: Vec::with_capacity(BUFFER_BYTES),
            current: Stream::Out,
        }
    }

    /// What is behind a stream.
    pub fn file(&self, stream: Stream) -> &D {
        &self.sinks[stream as usize].file
    }

    /// Whether a stream has lost nothing so far.
    pub fn is_intact(&self, stream: Stream) -> bool {
        self.sinks[stream as usize].failure.is_none()
    }

    /// Only a closed standard output is an error. [`Self::is_intact`] tells of other failures.
    #[inline]
    pub fn write(&mut self, stream: Stream, bytes: &[u8]) -> Result<(), Closed> {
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

    /// Writes what is buffered. That may wait, and hosts do it before whatever else may.
    pub fn flush(&mut self) -> Result<(), Closed> {
        crate::before_waiting();
        let result = self.sinks[self.current as usize].write_all(&self.buffer, self.current);
        self.buffer.clear();
        result
    }

    /// Flushes, and fails if any output has ever been lost.
    pub fn finish(&mut self) -> io::Result<()> {
        // The sink remembers the failure.
        _ = self.flush();
        let Some(error) = self.sinks.iter().find_map(|sink| sink.failure.as_ref()) else {
            return Ok(());
        };
        Err(error.raw_os_error().map_or_else(|| error.kind().into(), io::Error::from_raw_os_error))
    }
}

/// What comes next on standard input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    /// This byte.
    Byte(u8),
    /// Nothing more.
    End,
    /// It cannot be read.
    Error,
}

/// Standard input. As in C, once it has ended it stays so.
pub struct Input<D> {
    file: D,
    buffer: Vec<u8>,
    consumed: usize,
    ended: bool,
}

impl<D: Device> Input<D> {
    /// Reads nothing yet.
    pub fn new(file: D) -> Self {
        Self { file, buffer: Vec::new(), consumed: 0, ended: false }
    }

    /// What is behind the stream.
    pub fn file(&self) -> &D {
        &self.file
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
    pub fn peek(&mut self, output: &mut Output<D>) -> Result<Next, Closed> {
        match self.buffer.get(self.consumed) {
            Some(&byte) => Ok(Next::Byte(byte)),
            None => self.refill(output),
        }
    }

    #[cold]
    fn refill(&mut self, output: &mut Output<D>) -> Result<Next, Closed> {
        if self.ended {
            return Ok(Next::End);
        }
        output.flush()?;
        self.buffer.resize(BUFFER_BYTES, 0);
        self.consumed = 0;
        let read = self.file.read(&mut self.buffer);
        self.buffer.truncate(*read.as_ref().unwrap_or(&0));
        if read.is_err() {
            return Ok(Next::Error);
        }
        self.ended = self.buffer.is_empty();
        Ok(self.buffer.first().map_or(Next::End, |&byte| Next::Byte(byte)))
    }
}
