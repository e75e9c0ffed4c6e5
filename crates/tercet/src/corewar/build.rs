//! `tercet build`, for a warrior.

use std::path::Path;

use tercet_corewar_cli::rules::Assembling;
use tercet_corewar_cli::warriors;

use crate::cli::Global;
use crate::failure::Failure;
use crate::terminal;

/// Reads and assembles a file, prints its errors and warnings, and returns its load file.
pub fn load_file(path: &Path, assembling: &Assembling, global: Global) -> Result<Vec<u8>, Failure> {
    let request = assembling.request(warriors::read_one(path, global), global);
    let assembled = request.run()?;
    terminal::messages(&assembled.messages);
    let not_assembled = || Failure::new(format!("`{}` does not assemble", request.warrior.file));
    assembled.load_file().map(String::into_bytes).ok_or_else(not_assembled)
}
