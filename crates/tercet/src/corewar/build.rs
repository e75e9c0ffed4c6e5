//! `tercet build`, for a warrior.

use std::path::Path;

use super::entrants::Assembled;
use super::rules::Assembling;
use crate::cli::Global;
use crate::failure::Failure;
use crate::files;

/// Reads and assembles a file, prints its errors and warnings, and returns its load file.
pub fn load_file(path: &Path, assembling: &Assembling, global: Global) -> Result<Vec<u8>, Failure> {
    let source = files::read_source(path)?;
    let options = assembling.options(global, source.text())?;
    let warrior = Assembled::new(source, &options)?.entrant.warrior;
    Ok(tercet_redcode::load_file(&warrior, &options.settings).into_bytes())
}
