//! Settings, and the assembler.

use pyo3::prelude::*;
use serde_json::json;
use tercet_arena::with_hill_of;
use tercet_mars::Overrides;
use tercet_redcode::Options;
use tercet_source::{MAX_SOURCE_BYTES, Report, Source, Sources, render_plain};

use crate::convert::{self, Packed, json_error, value_error};

/// A preset with some of its values replaced, and its score formula if it has its own. The preset
/// `auto` is that of the text `first`.
#[pyfunction]
pub(crate) fn resolve(
    overrides: &str,
    first: Option<&[u8]>,
) -> PyResult<(String, Option<&'static str>)> {
    let mut overrides: Overrides = serde_json::from_str(overrides).map_err(json_error)?;
    if let Some(text) = first {
        overrides = with_hill_of(source(text)?.text(), overrides);
    }
    let settings = overrides.resolve().map_err(value_error)?;
    let hill = overrides.hill().map_err(value_error)?;
    Ok((json!(settings).to_string(), hill.and_then(|hill| hill.formula)))
}

/// Raises unless a warrior can play under these settings.
#[pyfunction]
pub(crate) fn validate(settings: &str) -> PyResult<()> {
    convert::settings(settings).map(drop)
}

/// The warrior if there is one, and each diagnostic as JSON and as text.
type Assembled = (Option<Packed>, Vec<(String, String)>);

#[pyfunction]
pub(crate) fn assemble(
    py: Python,
    text: &[u8],
    settings: &str,
    place: (Option<usize>, Option<u64>, bool),
) -> PyResult<Assembled> {
    let (warriors, rounds, first) = place;
    let settings = convert::settings(settings)?;
    let options = Options { warriors, rounds, first, ..Options::new(settings) };
    let mut sources = Sources::default();
    let file = sources.add(source(text)?);
    Ok(py.detach(|| {
        let assembly = tercet_redcode::assemble(&sources, file, &options);
        let mut reports = Vec::new();
        for diagnostic in &assembly.diagnostics {
            let fields = json!(Report::new(&sources, diagnostic)).to_string();
            let text = render_plain(&sources, diagnostic);
            reports.push((fields, text));
        }
        (assembly.warrior.map(|warrior| convert::pack(&warrior, settings.core_size)), reports)
    }))
}

fn source(text: &[u8]) -> PyResult<Source> {
    if text.len() > MAX_SOURCE_BYTES {
        let limit = MAX_SOURCE_BYTES >> 20;
        return Err(value_error(format!("the text is over the limit of {limit} MiB")));
    }
    Ok(Source::new("<warrior>", text))
}
