//! The warriors that the paths on a command line stand for.

use std::path::{Path, PathBuf};

use clap::Args;
use tercet_corewar::operations::WarriorInput;
use tercet_corewar::operations::files::{read_warrior, read_warriors};

use crate::cli::Global;
use crate::failure::Failure;
use crate::files::DISK;

/// The option of every command that takes folders.
#[derive(Args, Clone, Copy, Default)]
pub struct Folders {
    /// Include the subfolders of folders and archives that have files of their own
    #[arg(long)]
    pub recursive: bool,
}

impl Folders {
    /// All the warriors in some files, folders, archives and hills.
    pub fn read(self, paths: &[PathBuf], global: Global) -> Result<Vec<WarriorInput>, Failure> {
        Ok(read_warriors(&DISK, paths, self.recursive, global.context())?)
    }
}

/// The option of every command that plays against a benchmark.
#[derive(Args, Clone, Default)]
pub struct Weights {
    /// Count each opponent in the folder GROUP N times, or with 0 not at all; give it again for
    /// another group
    #[arg(long = "weight", value_name = "GROUP=N", value_parser = parse_weight)]
    pub weights: Vec<(String, f64)>,
}

fn parse_weight(text: &str) -> Result<(String, f64), &'static str> {
    let split = text.rsplit_once('=');
    let parsed = split.and_then(|(group, number)| Some((group.to_owned(), number.parse().ok()?)));
    parsed.ok_or("expected a form like papers=2")
}

/// The one warrior that a path names. If it cannot be read, the request that gets it says so.
pub fn read_one(path: &Path, global: Global) -> WarriorInput {
    read_warrior(&DISK, path, global.context())
}

/// One warrior for each path.
pub fn read_each(paths: &[PathBuf], global: Global) -> Vec<WarriorInput> {
    paths.iter().map(|path| read_one(path, global)).collect()
}

/// The files that an output must not replace: the paths that were named, and those found by them.
pub fn files_of(paths: &[PathBuf], warriors: &[WarriorInput]) -> Vec<PathBuf> {
    let mut files = paths.to_vec();
    files.extend(warriors.iter().map(|warrior| PathBuf::from(&warrior.file)));
    // The file of a hill's member is `HILL/MEMBER`.
    let of_hills = warriors.iter().filter(|warrior| warrior.hill_settings.is_some());
    files
        .extend(of_hills.flat_map(|member| Path::new(&member.file).ancestors()).map(PathBuf::from));
    files
}

/// The exit status of a command that otherwise succeeded.
pub fn status(left_out: &[String]) -> u8 {
    u8::from(!left_out.is_empty())
}
