//! `tercet hill site`

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use clap::Args;
use tercet_corewar::operations::files::FileSystem;
use tercet_corewar::operations::hills::{self, HillError};
use tercet_pages::site::{self, Site};
use tercet_source::printable;

use super::{create_folder, failure};
use crate::cli::Global;
use crate::failure::Failure;
use crate::{files, terminal};

#[derive(Args)]
pub struct Arguments {
    /// The hill's file
    hill: PathBuf,
    /// The folder to write to; an earlier site there is replaced
    #[arg(short, long, value_name = "DIR", default_value = "site")]
    output: PathBuf,
}

pub fn run(Arguments { hill: path, output }: &Arguments, global: Global) -> Result<u8, Failure> {
    let snapshot = hills::snapshot(path, global.context()).map_err(failure)?;
    let failure = |cause| failure(HillError::Hill { action: "publish", path: path.clone(), cause });
    let site = Site::new(&snapshot);
    create_folder(output)?;
    let earlier = earlier_files(output).map_err(|error| unusable(output, &error))?;

    let mut written = HashSet::new();
    for file in site.files() {
        let (name, content) = file.map_err(failure)?;
        let target = output.join(&name);
        files::protect_inputs(&target, &[path])?;
        files::write(&target, content.as_bytes())?;
        written.insert(name);
    }
    for stale in earlier.difference(&written) {
        std::fs::remove_file(output.join(stale)).map_err(|error| unusable(output, &error))?;
    }

    let index = output.join("index.html").display().to_string();
    let sources = match snapshot.hill.rules().open {
        true if site.has_replays() => "with sources and replays",
        true => "with sources, but with no battle that a replay can show",
        false => "without sources or replays, as the hill is not open",
    };
    terminal::print(format!("Wrote `{}` and its pages, {sources}\n", printable(&index)))?;
    Ok(0)
}

/// The files of an earlier site in a folder. Another's file under one of a site's names is an error.
fn earlier_files(folder: &Path) -> io::Result<HashSet<String>> {
    let mut names = HashSet::new();
    for entry in folder.read_dir()? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if !site::may_have(&name) {
            continue;
        }
        let read_start = || files::DISK.read_start(&entry.path(), 512).map_err(io::Error::other);
        if !entry.path().is_file() || !site::is_own(&read_start()?) {
            return Err(io::Error::other(format!("its `{name}` is not part of a hill's site")));
        }
        names.insert(name);
    }
    Ok(names)
}

fn unusable(folder: &Path, error: &io::Error) -> Failure {
    Failure::new(format!("cannot write a site to `{}`: {}", folder.display(), files::reason(error)))
}
