//! Settings, the assembler, and warriors' files.

use std::path::PathBuf;

use pyo3::prelude::*;
use serde_json::json;
use tercet_corewar::operations::disk::Disk;
use tercet_corewar::operations::{
    AssembleRequest, Content, Context, NO_FILE, Overrides, Rules, WarriorInput, files,
    overrides_for,
};

use crate::convert::{self, Given, Packed, json_error};
use crate::errors::{raise, reports};
use crate::work::operation;

/// A preset with some of its values replaced, and its score formula if it has its own.
///
/// The preset `auto` is that of the text `first`. Without a preset, the start is `hill_settings`.
#[pyfunction]
pub(crate) fn resolve(
    overrides: &str,
    first: Option<&[u8]>,
    hill_settings: Option<&str>,
) -> PyResult<(String, Option<&'static str>)> {
    let overrides: Overrides = serde_json::from_str(overrides).map_err(json_error)?;
    let mut first = WarriorInput::from_bytes(NO_FILE, first.unwrap_or_default());
    first.hill_settings = hill_settings.map(convert::settings).transpose()?;
    let rules = Rules::resolve(&overrides, [&first], Context::default()).map_err(raise)?;
    Ok((json!(rules.settings).to_string(), rules.formula))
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
    text: Given,
    settings: &str,
    warriors: Option<usize>,
    rounds: Option<u64>,
) -> PyResult<Assembled> {
    let rules = overrides_for(&convert::settings(settings)?);
    let steps = Given::work_to_assemble([&text]);
    let request = AssembleRequest { warrior: text.input()?, rules, warriors, rounds };
    let assembled = operation(py, (None, None), steps, move |_| request.run())?;
    let core_size = assembled.settings.core_size;
    let warrior = assembled.warrior.map(|warrior| convert::pack(&warrior, core_size));
    Ok((warrior, reports(assembled.messages)))
}

/// A warrior's file, its text or else why there is none, and the settings of its hill.
type WarriorFile = (String, Option<String>, Option<String>, Option<String>);

/// The one warrior that a path names.
#[pyfunction]
pub(crate) fn read_warrior(py: Python, path: PathBuf) -> PyResult<WarriorFile> {
    let read = move |context: Context| Ok(files::read_warrior(&Disk::default(), &path, context));
    operation(py, (None, None), u64::MAX, read).map(warrior_file)
}

/// All the warriors that some paths stand for.
#[pyfunction]
pub(crate) fn read_warriors(
    py: Python,
    paths: Vec<PathBuf>,
    recursive: bool,
) -> PyResult<Vec<WarriorFile>> {
    let warriors = operation(py, (None, None), u64::MAX, move |context| {
        files::read_warriors(&Disk::default(), &paths, recursive, context)
    })?;
    Ok(warriors.into_iter().map(warrior_file).collect())
}

fn warrior_file(input: WarriorInput) -> WarriorFile {
    let hill_settings = input.hill_settings.map(|settings| json!(settings).to_string());
    match &input.content {
        Content::Unreadable(why) => (input.file, None, Some(why.clone()), hill_settings),
        _ => (input.file.clone(), Some(input.text().to_owned()), None, hill_settings),
    }
}
