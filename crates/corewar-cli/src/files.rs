//! Reading the user's files, and writing results whole or not at all.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

pub use tercet_corewar::operations::disk::reason;
use tercet_corewar::operations::disk::{self, check_replace, replace};
pub use tercet_corewar::operations::files::has_extension;
use tercet_corewar::operations::source::{Loader, MAX_SOURCE_BYTES, Source};

use crate::failure::Failure;
use crate::{signals, terminal};

/// The files that warriors are read from.
pub const DISK: disk::Disk = disk::Disk { has_standard_input: true };

/// Whether a path is `-`, which stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Reads and decodes a source file, or standard input for `-`.
pub fn read_source(path: &Path) -> Result<Source, Failure> {
    let (name, bytes) = match is_standard_stream(path) {
        true => (Path::new("<stdin>"), read_limited(io::stdin())),
        false => (path, File::open(path).and_then(read_limited)),
    };
    let bytes = bytes.map_err(|error| unreadable(name, &error))?;
    Ok(Source::from_file(name, bytes))
}

fn unreadable(path: &Path, error: &io::Error) -> Failure {
    Failure::new(format!("cannot read `{}`: {}", path.display(), reason(error)))
}

/// Reads imports and includes. Only regular files count: a pipe or a device might never end.
pub struct Disk;

impl Loader for Disk {
    fn identify(&self, path: &Path) -> Option<PathBuf> {
        path.canonicalize().ok().filter(|path| path.is_file())
    }

    fn read(&self, path: &Path, limit: usize) -> Result<Vec<u8>, String> {
        File::open(path).and_then(|file| read_up_to(file, limit)).map_err(|error| reason(&error))
    }
}

/// Reads no further than the limit on a source file, so that an endless stream ends too.
pub fn read_limited(reader: impl Read) -> io::Result<Vec<u8>> {
    read_up_to(reader, MAX_SOURCE_BYTES)
}

fn read_up_to(reader: impl Read, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(8192);
    if reader.take(limit as u64 + 1).read_to_end(&mut bytes)? > limit {
        return Err(io::Error::other(format!("it is over the limit of {} MiB", limit >> 20)));
    }
    Ok(bytes)
}

/// Refuses an output that would replace one of the inputs.
pub fn protect_inputs(output: &Path, inputs: &[impl AsRef<Path>]) -> Result<(), Failure> {
    // A journal is an input too, though it may be yet to be made.
    let real_path = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
    let is_replaceable = !is_standard_stream(output) && (output.is_file() || !output.exists());
    let real = real_path(output).filter(|_| is_replaceable);
    if real.is_some() && inputs.iter().any(|input| real_path(input.as_ref()) == real) {
        return Err(Failure::usage(format!(
            "`{}` is an input; choose another output file",
            output.display()
        )));
    }
    Ok(())
}

/// Before long work: refuses an output that is an input, or that could not be written afterwards.
pub fn prepare_output(output: &Path, inputs: &[impl AsRef<Path>]) -> Result<(), Failure> {
    protect_inputs(output, inputs)?;
    if is_standard_stream(output) {
        return Ok(());
    }
    check_replace(output).map_err(|error| unwritable(output, &error))
}

fn unwritable(path: &Path, error: &io::Error) -> Failure {
    Failure::output(error, format!("cannot write `{}`: {}", path.display(), reason(error)))
}

/// Writes a file, or standard output for `-`. On any failure an earlier file stays as it was.
pub fn write(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    write_with(path, |file| file.write_all(bytes))
}

/// As [`write`], for content that is made as it is written.
pub fn write_with(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    // Redirected to a file, `/dev/stdout` is a link to it, and must not be replaced.
    if is_standard_stream(path) || path == Path::new("/dev/stdout") {
        return terminal::print_with(fill);
    }
    signals::remove_unfinished_files_on_signal();
    replace(path, fill).map_err(|error| unwritable(path, &error))
}
