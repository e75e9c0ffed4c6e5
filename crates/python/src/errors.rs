//! The operations' errors as exceptions, and their notices as warnings.

use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use serde_json::json;
use tercet_corewar::operations::source::{Diagnostic, Report, Setting, SettingValue, render_plain};
use tercet_corewar::operations::{Error, Messages, Notice, Reason, Rejection};

use crate::convert::value_error;

/// The exception for an error. Of several warriors that cannot play, it is about the first.
pub(crate) fn raise(error: Error) -> PyErr {
    match error {
        Error::Rejected(mut rejections) => rejection(rejections.swap_remove(0)),
        Error::TooManyMeasurements => PyMemoryError::new_err(error.to_string()),
        _ => value_error(error),
    }
}

fn rejection(rejection: Rejection) -> PyErr {
    let file = &rejection.file;
    match rejection.reason {
        Reason::NotAssembled(messages) => Python::attach(|py| {
            let arguments = (reports(messages), rejection.index);
            let made = py
                .import("tercet._assemble")
                .and_then(|module| module.call_method1("assembly_error", arguments));
            made.map_or_else(|failure| failure, PyErr::from_value)
        }),
        Reason::OtherCoreSize { own, wanted } => PyValueError::new_err(format!(
            "{file} was assembled for a core of {own} cells, and this one has {wanted}; give \
             assemble() the battle's preset or settings"
        )),
        Reason::TooLong { limit, .. } => {
            PyValueError::new_err(format!("{file} is over the limit of {limit} instructions"))
        }
        _ => PyValueError::new_err(rejection.about(file)),
    }
}

/// Each diagnostic as JSON and as text, with its help in Python's terms.
pub(crate) fn reports(messages: Messages) -> Vec<(String, String)> {
    let Messages { sources, diagnostics } = messages.reworded(as_keywords);
    let mut reports = Vec::new();
    for diagnostic in &diagnostics {
        let fields = json!(Report::new(&sources, diagnostic)).to_string();
        reports.push((fields, render_plain(&sources, diagnostic)));
    }
    reports
}

/// Settings as a call takes them, such as `preset="nano"`.
fn as_keywords(settings: &[Setting]) -> String {
    let keyword = |Setting { name, value }: &Setting| match value {
        SettingValue::Number(number) => format!("{name}={number}"),
        word => format!("{name}=\"{word}\""),
    };
    let keywords: Vec<_> = settings.iter().map(keyword).collect();
    format!("`{}`", keywords.join(", "))
}

/// Issues a warning for a notice, unless it is of a kind that Python leaves to other calls.
pub(crate) fn warn(py: Python, notice: &Notice) -> PyResult<()> {
    let words = || notice.in_words(|switch| format!("`read_warriors(path, {switch}=True)`"));
    let message = match notice {
        // `check` returns the assembler's warnings. These two are too odd to let by.
        Notice::Warnings(Messages { sources, diagnostics }) => {
            let is_odd = |each: &&Diagnostic| matches!(each.code, "no-instructions" | "template");
            let Some(odd) = diagnostics.iter().find(is_odd) else { return Ok(()) };
            format!("{}: {}", sources[odd.span.file].name(), odd.message)
        }
        // These tell of no mistake, and a program that turns warnings into errors must go on.
        Notice::Waiting(_) | Notice::PublicSeed => {
            let words = notice.in_words(|switch| format!("`{}=True`", switch.replace('-', "_")));
            let logger = py.import("logging")?.call_method1("getLogger", ("tercet",))?;
            return logger.call_method1("warning", (words,)).map(drop);
        }
        // `Plan.of` warns of a frozen seed. The others are advice for the command line.
        Notice::FrozenSeed
        | Notice::WarriorsWithWarnings(_)
        | Notice::NoHillNamed
        | Notice::MarginIsCheaper { .. }
        | Notice::ExhaustiveIsCheap { .. } => return Ok(()),
        _ => words(),
    };
    py.import("tercet._notices")?.call_method1("warn", (message,)).map(drop)
}
