//! How pMARS misreads an opcode that is joined to all the rest of its line, as in `dat#7`.
//!
//! pMARS puts each line that it reads, and later each word, at the start of one buffer, with a zero
//! byte after it. It forgets that byte after such an opcode, so whatever lies there joins the
//! operand. With `.` for a zero byte:
//!
//! ```text
//! the last line is read    " dat#7."
//! `spl` is looked up       "SPL .7."
//! `dat#7` is looked up     "DAT#77."
//! ```

use crate::read::Program;
use crate::stages::Part;
use crate::token::{Kind, Token};

/// The most of a line that pMARS holds at once.
const BUFFER_BYTES: usize = 255;

/// That buffer.
pub(super) struct Leftovers(Vec<u8>);

impl Leftovers {
    /// The buffer when all lines have been read. A program without a joined opcode needs none.
    pub(super) fn after_reading(part: &Part, program: &Program) -> Option<Self> {
        if !program.lines.iter().any(|line| ends_joined(&line.tokens)) {
            return None;
        }
        let sequel = program.sequel.as_ref().map(|(marker, _)| marker.end as usize);
        let read = &part.source[part.range.start..sequel.unwrap_or(part.range.end)];
        let mut buffer = Self(vec![0; BUFFER_BYTES]);
        for line in read.lines() {
            // The line's end and the byte after it are both zeros.
            buffer.put(0, line.as_bytes());
            buffer.put(line.len(), &[0, 0]);
            if let Some((code, _)) = line.split_once(';')
                && !code.trim().is_empty()
            {
                buffer.put(code.len(), &[0]);
            }
        }
        Some(buffer)
    }

    /// Notes a word that pMARS ends properly.
    pub(super) fn word(&mut self, word: &str) {
        let held = &word.as_bytes()[..word.len().min(BUFFER_BYTES)];
        self.put(0, &held.to_ascii_uppercase());
        self.put(word.len(), &[0]);
    }

    /// Notes an opcode with the text that is joined to it, and returns what pMARS adds to that.
    pub(super) fn opcode(&mut self, text: &str, is_spaced: bool) -> Option<String> {
        self.put(0, text.as_bytes());
        if is_spaced {
            self.put(text.len(), b" \0");
            return None;
        }
        let rest = self.0.get(text.len()..)?.split(|&byte| byte == 0).next()?;
        let added = String::from_utf8_lossy(rest).trim_end().to_owned();
        (!added.is_empty()).then_some(added)
    }

    fn put(&mut self, offset: usize, bytes: &[u8]) {
        for (cell, &byte) in self.0.iter_mut().skip(offset).zip(bytes) {
            *cell = byte;
        }
    }
}

fn ends_joined(tokens: &[Token]) -> bool {
    let mut unspaced = tokens.iter().rev().take_while(|token| !token.spaced).skip(1);
    unspaced.any(|token| matches!(token.kind, Kind::Operation(_)))
}
