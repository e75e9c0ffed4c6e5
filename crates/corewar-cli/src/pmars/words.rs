//! The words of a pMARS command line, from the real one or from a `-@` file.

use std::ffi::OsString;
use std::io::{self, BufRead, Read};

use tercet_corewar::operations::source::{MAX_SOURCE_BYTES, Source};

/// A series of words. It is over at the first `$`.
pub enum Words {
    Given(std::vec::IntoIter<OsString>),
    File(io::Cursor<String>),
    /// Read no further than needed, since warriors may follow on the same stream.
    Stdin,
}

impl Words {
    pub fn from_file(source: &Source) -> Self {
        Self::File(io::Cursor::new(source.text().to_owned()))
    }

    pub fn next(&mut self) -> Option<OsString> {
        let word = match self {
            Self::Given(words) => words.next()?,
            Self::File(text) => next_word(text)?,
            Self::Stdin => next_word(&mut io::stdin().lock().take(MAX_SOURCE_BYTES as u64))?,
        };
        Some(word).filter(|word| word != "$" && !word.is_empty())
    }
}

/// White space separates words, `;` before a word ends the line, and double quotes group.
fn next_word(stream: &mut dyn BufRead) -> Option<OsString> {
    let decoded = |word| Some(Source::new("", word).text().into());
    loop {
        take_while(stream, |byte| byte.is_ascii_whitespace());
        match stream.fill_buf().ok()?.first()? {
            b';' => drop(take_while(stream, |byte| byte != b'\n')),
            b'"' => {
                stream.consume(1);
                let word = take_while(stream, |byte| byte != b'"');
                stream.skip_until(b'"').ok()?;
                return decoded(word);
            }
            _ => return decoded(take_while(stream, |byte| !byte.is_ascii_whitespace())),
        }
    }
}

fn take_while(stream: &mut dyn BufRead, wanted: impl Fn(u8) -> bool) -> Vec<u8> {
    let mut taken = Vec::new();
    while let Ok(&[byte, ..]) = stream.fill_buf()
        && wanted(byte)
    {
        taken.push(byte);
        stream.consume(1);
    }
    taken
}
