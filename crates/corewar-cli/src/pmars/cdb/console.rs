//! The debugger's streams: standard input and output, the log, and Ctrl-C.

use std::fs::File;
use std::io::{self, BufRead, BufWriter, IsTerminal, Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::SIGINT;
use signal_hook::flag;
use tercet_corewar::operations::source::MAX_SOURCE_BYTES;

use crate::failure::Failure;
use crate::pmars::contestants::printable_lines;
use crate::{files, terminal};

/// Where the ordinary output of the last command goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Volume {
    Loud,
    /// After `@`.
    LogOnly,
    /// After `&`.
    Mute,
}

pub struct Console {
    pub volume: Volume,
    input: Box<dyn BufRead>,
    output: BufWriter<io::Stdout>,
    is_terminal: bool,
    log: Option<File>,
    /// Ctrl-C sets it, and ends the program if it is set already.
    interrupted: Arc<AtomicBool>,
}

impl Console {
    pub fn new(unread: String) -> Self {
        let interrupted = Arc::new(AtomicBool::new(false));
        // Without the handlers, Ctrl-C simply ends the program.
        let _ = flag::register_conditional_default(SIGINT, Arc::clone(&interrupted))
            .and_then(|_| flag::register(SIGINT, Arc::clone(&interrupted)));
        Self {
            volume: Volume::Loud,
            input: Box::new(io::Cursor::new(unread).chain(io::stdin().lock())),
            output: BufWriter::new(io::stdout()),
            is_terminal: io::stdout().is_terminal(),
            log: None,
            interrupted,
        }
    }

    /// Whether Ctrl-C was pressed since the last call.
    pub fn take_interrupt(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed) && self.interrupted.swap(false, Ordering::Relaxed)
    }

    /// Writes ordinary output, which `@` and `&` silence.
    pub fn say(&mut self, text: &str) -> Result<(), Failure> {
        self.write(self.harmless(text).as_bytes(), self.volume)
    }

    /// Writes a prompt or a complaint, which nothing silences.
    pub fn insist(&mut self, text: &str) -> Result<(), Failure> {
        self.write(self.harmless(text).as_bytes(), Volume::Loud)
    }

    fn harmless(&self, text: &str) -> String {
        if self.is_terminal { printable_lines(text) } else { text.to_owned() }
    }

    pub fn write(&mut self, bytes: &[u8], volume: Volume) -> Result<(), Failure> {
        if volume != Volume::Mute {
            self.record(bytes);
        }
        if volume == Volume::Loud {
            self.output.write_all(bytes).map_err(|error| terminal::output_failure(&error))?;
        }
        Ok(())
    }

    /// Writes to the log alone. A log that fails is closed.
    pub fn record(&mut self, bytes: &[u8]) {
        if let Some(Err(error)) = self.log.as_mut().map(|log| log.write_all(bytes)) {
            terminal::error(&format!("cannot write to the log: {}", files::reason(&error)));
            self.log = None;
        }
    }

    pub fn flush(&mut self) -> Result<(), Failure> {
        self.output.flush().map_err(|error| terminal::output_failure(&error))
    }

    /// Flushes if somebody is looking.
    pub fn flush_for_user(&mut self) -> Result<(), Failure> {
        if self.is_terminal { self.flush() } else { Ok(()) }
    }

    /// The next line with its ending, unless the input is over.
    pub fn read_line(&mut self) -> Result<Option<String>, Failure> {
        self.flush()?;
        let mut line = Vec::new();
        let read = (&mut self.input).take(MAX_SOURCE_BYTES as u64).read_until(b'\n', &mut line);
        self.take_interrupt();
        match read {
            Ok(MAX_SOURCE_BYTES) => Err(Failure::new("a line of debugger commands is too long")),
            Ok(0) | Err(_) => Ok(None),
            Ok(_) => Ok(Some(String::from_utf8_lossy(&line).into_owned())),
        }
    }

    /// The `write` command: ends any log, and appends a new one to `path` unless that is empty.
    pub fn switch_log(&mut self, path: &str) -> Result<(), Failure> {
        if self.log.is_some() {
            self.say("Closing logfile\n")?;
            self.log = None;
        } else if path.is_empty() {
            self.insist("Usage: write logfile\n")?;
        }
        if path.is_empty() {
            return Ok(());
        }
        self.log = File::options().append(true).create(true).open(path).ok();
        match self.log {
            Some(_) => self.say("Opening logfile\n"),
            None => self.insist("Cannot open logfile\n"),
        }
    }

    /// Flushes, and gives Ctrl-C its usual meaning back.
    pub fn close(mut self) -> Result<(), Failure> {
        self.interrupted.store(true, Ordering::Relaxed);
        self.flush()
    }
}

/// Joins lines that end in a backslash. There is none if `next` gives none.
pub fn joined_line(
    mut next: impl FnMut() -> Result<Option<String>, Failure>,
) -> Result<Option<String>, Failure> {
    let mut joined = String::new();
    while let Some(line) = next()? {
        let line = line.split(['\r', '\n']).next().unwrap_or_default();
        match line.strip_suffix('\\') {
            Some(start) => joined += start,
            None => return Ok(Some(joined + line)),
        }
    }
    Ok(None)
}
