//! Replaces a file whole or not at all: the content goes into a new file beside it, which then
//! takes its name.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

/// The new files that are being written, and have not taken their names yet.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the half-written files of [`replace`]. A program calls it when a signal ends it.
pub fn remove_unfinished() {
    for path in unfinished().drain(..) {
        let _ = std::fs::remove_file(path);
    }
}

/// Keeps a file in the list of unfinished ones, for as long as it lives.
struct Unfinished(PathBuf);

impl Unfinished {
    fn new(path: &Path) -> Self {
        unfinished().push(path.to_owned());
        Self(path.to_owned())
    }
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        unfinished().retain(|path| *path != self.0);
    }
}

/// Gives the file at `path` the content that `fill` writes.
pub fn replace(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let fill_buffered = |file: &File| {
        let mut buffered = io::BufWriter::new(file);
        fill(&mut buffered).and_then(|()| buffered.flush())
    };
    if is_device(path) {
        return fill_buffered(&File::options().write(true).open(path)?);
    }
    let (mut temporary, path) = stage(path)?;
    let _listed = Unfinished::new(temporary.path());
    fill_buffered(temporary.as_file())?;
    // Unlike `NamedTempFile::persist`, this can replace a file that is open on Windows, if whoever
    // has it open allows that.
    match std::fs::rename(temporary.path(), &path) {
        Ok(()) => {
            temporary.disable_cleanup(true);
            Ok(())
        }
        Err(_) if cfg!(windows) && path.is_file() => overwrite(temporary.path(), &path),
        Err(error) => Err(error),
    }
}

/// Fails if [`replace`] would, as far as that can be known beforehand.
pub fn check_replace(path: &Path) -> io::Result<()> {
    if is_device(path) { Ok(()) } else { stage(path).map(drop) }
}

/// A device or a pipe can be written, but not replaced.
fn is_device(path: &Path) -> bool {
    // Windows turns names such as `NUL` and `CON` into `\\.\NUL` and `\\.\CON`.
    let is_in_device_space = |full: PathBuf| full.to_string_lossy().starts_with(r"\\.\");
    if cfg!(windows) && std::path::absolute(path).is_ok_and(is_in_device_space) {
        return true;
    }
    path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// A new file that can take the place of the one at `path`, and the real name of that place.
fn stage(path: &Path) -> io::Result<(NamedTempFile, PathBuf)> {
    let earlier = match path.exists() {
        // Opening it shows that the user may change it.
        true => Some(File::options().write(true).open(path)?.metadata()?),
        false => None,
    };
    // A link keeps pointing at the file.
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    let temporary = tempfile::Builder::new()
        .prefix(".tercet")
        .make_in(path.parent().unwrap_or(&path), create)?;
    if let Some(earlier) = earlier {
        temporary.as_file().set_permissions(earlier.permissions())?;
    }
    Ok((temporary, path))
}

/// On Windows, most programs that have a file open let others write to it, but not take its name.
fn overwrite(finished: &Path, path: &Path) -> io::Result<()> {
    let mut source = File::open(finished)?;
    let mut target = File::options().write(true).open(path)?;
    // Taking the room first lets a full disk fail before any byte has changed.
    target.set_len(source.metadata()?.len())?;
    io::copy(&mut source, &mut target).map(drop)
}
