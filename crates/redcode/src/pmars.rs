//! The problems that pMARS reports too, in its layout and up to its limit.

use tercet_source::{Diagnostic, FileId, Sources, excerpt, printable};

use crate::Assembly;
use crate::read::Line;

/// pMARS gives up at this many distinct messages that have a line.
const MESSAGE_LIMIT: usize = 9;
/// The most of a line that pMARS reads at once, and so quotes.
const QUOTED_CHARACTERS: usize = 255;

#[derive(Clone, Debug)]
struct Entry {
    is_error: bool,
    code: &'static str,
    message: String,
    /// The line's number and text.
    line: Option<(usize, String)>,
    count: usize,
}

/// Messages in the order in which they arose.
#[derive(Clone, Debug, Default)]
pub(crate) struct Log {
    entries: Vec<Entry>,
    with_line: usize,
}

impl Log {
    pub(crate) fn aborted(&self) -> bool {
        self.with_line == MESSAGE_LIMIT
    }

    pub(crate) fn push(&mut self, diagnostic: &Diagnostic, line: Option<&Line>) {
        if self.aborted() {
            return;
        }
        let (code, number) = (diagnostic.code, line.map(|line| line.number));
        let recurs =
            |entry: &&mut Entry| entry.code == code && entry.line.as_ref().map(|l| l.0) == number;
        if let Some(entry) = self.entries.iter_mut().find(recurs) {
            entry.count += 1;
            return;
        }
        self.with_line += usize::from(line.is_some());
        self.entries.push(Entry {
            is_error: diagnostic.is_error(),
            code,
            message: diagnostic.message.clone(),
            line: line.map(|line| (line.number, quoted(&line.text))),
            count: 1,
        });
    }
}

fn quoted(text: &str) -> String {
    let start: String = text.chars().take(QUOTED_CHARACTERS).collect();
    start.split('\t').map(printable).collect::<Vec<_>>().join("\t")
}

/// What `tercet pmars` writes to stderr about one warrior. It is empty if all is well.
pub fn pmars_messages(
    sources: &Sources,
    file: FileId,
    assembly: &Assembly,
    from_stdin: bool,
) -> String {
    let Assembly { log, info, .. } = assembly;
    let mut text = String::new();
    if log.entries.is_empty() {
        return text;
    }
    for Entry { is_error, message, line, .. } in &log.entries {
        let severity = if *is_error { "Error" } else { "Warning" };
        text += &match line {
            Some((number, line)) => format!("{severity} in line {number}: '{line}'\n"),
            None => format!("{severity}:\n"),
        };
        text += &format!("        {message}\n");
    }
    if log.aborted() {
        return text + &format!("\nStopped after {MESSAGE_LIMIT} errors or warnings.\n");
    }
    text += &if from_stdin {
        format!("\nSource: standard input ({} by {})\n", excerpt(&info.name), excerpt(&info.author))
    } else {
        format!("\nSource: filename '{}'\n", printable(sources[file].name()))
    };
    for (is_error, what) in [(true, "errors"), (false, "warnings")] {
        let entries = log.entries.iter().filter(|entry| entry.is_error == is_error);
        if let count @ 1.. = entries.map(|entry| entry.count).sum::<usize>() {
            text += &format!("Number of {what}: {count}\n");
        }
    }
    for entry in log.entries.iter().rev() {
        if let Entry { line: Some((number, _)), count: count @ 2.., .. } = entry {
            text += &format!("The message about line {number} arose {count} times\n");
        }
    }
    text + "\n"
}
