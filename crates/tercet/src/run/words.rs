//! Tells a program's files from its own arguments.

use std::ffi::OsString;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::failure::Failure;
use crate::language::{Choice, Language};
use crate::terminal;

pub struct Words {
    pub language: Language,
    /// There is at least one.
    pub files: Vec<PathBuf>,
    pub arguments: Vec<OsString>,
    /// The index of the first file, past the very first, whose name is not that of a source.
    stray: Option<usize>,
}

impl Words {
    /// `before` and `after` are the words on the two sides of `--`.
    ///
    /// The system puts a script's name and arguments at the end of its `#!` line. So if nothing
    /// comes before `--`, the first word after it is the file; and a script needs no `--` at all.
    pub fn new(before: &[PathBuf], after: &[OsString], choice: &Choice) -> Result<Self, Failure> {
        let mut files = before.to_vec();
        let mut arguments = after.to_vec();
        if files.is_empty() {
            files.push(arguments.remove(0).into());
        }
        let Some(language) = files.iter().find_map(|file| choice.of(file)) else {
            return Err(Failure::usage(
                "the file's name does not show its language; give `--language`",
            ));
        };
        let is_source = |file: &Path| match language {
            Language::Frame => false,
            _ => choice.of(file) == Some(language),
        };
        let mut stray = (1..files.len()).find(|&index| !is_source(&files[index]));
        if let Some(first) = stray.take_if(|_| is_script(&files[0])) {
            arguments.splice(..0, files.drain(first..).map(OsString::from));
        }
        let words = Self { language, files, arguments, stray };
        if let Some(advice) = words.advice() {
            if language == Language::Frame {
                return Err(Failure::usage(format!("a Frame program is one file; {advice}")));
            }
            let refuse = |failure: Failure| format!("{}; {advice}", failure.message());
            choice.of_all(&words.files).map_err(|failure| Failure::usage(refuse(failure)))?;
        }
        Ok(words)
    }

    fn advice(&self) -> Option<String> {
        let (sources, strays) = self.files.split_at(self.stray?);
        let line = |words: &[PathBuf]| {
            let words: Vec<_> = words.iter().map(|word| word.to_string_lossy()).collect();
            words.join(" ")
        };
        Some(format!(
            "the program's own arguments go after `--`, as in `tercet run {} -- {}`",
            line(sources),
            line(strays)
        ))
    }

    /// A Chlore file may have any name, so only a failure shows that a word was not meant as one.
    pub fn note_stray_word(&self) {
        if let Some(advice) = self.advice() {
            terminal::note(&format!("note: {}", tercet_source::printable(&advice)));
        }
    }
}

/// A pipe is not looked into, since that would use its bytes up.
fn is_script(path: &Path) -> bool {
    let mut start = [0; 2];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && &start == b"#!"
}
