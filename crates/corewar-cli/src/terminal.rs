//! Standard output, standard error and the progress bar.
//!
//! A failure to write to standard error is ignored: there is nowhere left to report it.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use tercet_corewar::operations::Messages;
use tercet_corewar::operations::source::{Diagnostic, Setting, Sources, printable, render};

use crate::failure::Failure;
use crate::files::reason;

/// Writes to standard output.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
    print_with(|stdout| stdout.write_all(bytes.as_ref()))
}

/// As [`print`], for content that is made as it is written.
pub fn print_with(fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut stdout = io::BufWriter::new(io::stdout().lock());
    fill(&mut stdout).and_then(|()| stdout.flush()).map_err(|error| output_failure(&error))
}

pub fn output_failure(error: &io::Error) -> Failure {
    Failure::output(error, format!("cannot write to standard output: {}", reason(error)))
}

pub fn print_json(value: &serde_json::Value) -> Result<(), Failure> {
    print(format!("{value:#}\n"))
}

/// Writes a line to standard error. Colours are dropped in a pipe and under `NO_COLOR`.
pub fn note(line: &str) {
    let _ = writeln!(anstream::stderr(), "{line}");
}

pub fn error(message: &str) {
    let style = Style::new().bold().fg_color(Some(AnsiColor::BrightRed.into()));
    note(&format!("{style}error{style:#}: {}", printable(message)));
}

pub fn diagnostics(sources: &Sources, diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        let mut diagnostic = diagnostic.clone();
        diagnostic.reword(as_flags);
        note(&(render(sources, &diagnostic) + "\n"));
    }
}

/// The assembler's errors and warnings.
pub fn messages(messages: &Messages) {
    diagnostics(&messages.sources, &messages.diagnostics);
}

/// Settings as the command line takes them, such as `--core-size 80`.
pub fn as_flags(settings: &[Setting]) -> String {
    let flag = |Setting { name, value }: &Setting| format!("--{} {value}", name.replace('_', "-"));
    let flags: Vec<_> = settings.iter().map(flag).collect();
    format!("`{}`", flags.join(" "))
}

/// `1 round`, `2 rounds`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
