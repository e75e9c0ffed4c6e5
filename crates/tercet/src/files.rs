//! Reading the user's files, and writing results whole or not at all.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use tercet_source::{Loader, MAX_SOURCE_BYTES, Source};

use crate::failure::Failure;
use crate::{replace, terminal};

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

/// Whether a file has one of these extensions, in any case.
pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let extension = path.extension().unwrap_or_default();
    extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// A file itself, or those in a folder that have one of the extensions, in the order of their names.
///
/// Hidden files are left out, such as the `._NAME.red` that macOS puts into archives.
pub fn expand(path: &Path, extensions: &[&str]) -> Result<Vec<PathBuf>, Failure> {
    if is_standard_stream(path) || !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let entries = visible_entries(path).map_err(|error| unreadable(path, &error))?;
    let mut found = entries.clone();
    // A broken link stays, so that it is reported.
    found.retain(|file| has_extension(file, extensions) && (file.is_file() || !file.exists()));
    if found.is_empty() { Err(nothing_found(path, extensions, &entries)) } else { Ok(found) }
}

fn visible_entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut entries = Vec::new();
    for entry in folder.read_dir()? {
        let entry = entry?;
        if !entry.file_name().as_encoded_bytes().starts_with(b".") {
            entries.push(entry.path());
        }
    }
    entries.sort();
    Ok(entries)
}

/// Says how to name the commonest kind of entry in a folder that has no source file.
fn nothing_found(folder: &Path, extensions: &[&str], entries: &[PathBuf]) -> Failure {
    let mut counts = BTreeMap::<String, usize>::new();
    for entry in entries {
        let pattern = match entry.extension().filter(|_| !entry.is_dir()) {
            Some(extension) => format!("*.{}", extension.display()),
            None => "*".to_owned(),
        };
        *counts.entry(pattern).or_default() += 1;
    }
    let mut wanted = extensions.join(", .");
    if let Some(last_comma) = wanted.rfind(',') {
        wanted.replace_range(last_comma..=last_comma, " or");
    }
    let mut message = format!("`{}` has no .{wanted} file", folder.display());
    if let Some((pattern, _)) = counts.into_iter().max_by_key(|&(_, count)| count) {
        let example = folder.join(pattern);
        message += &format!("; name other files themselves, as in `{}`", example.display());
    }
    Failure::new(message)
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

/// The system's words for an error, without its number.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}

/// Refuses an output that would replace one of the inputs.
pub fn protect_inputs(output: &Path, inputs: &[impl AsRef<Path>]) -> Result<(), Failure> {
    let Ok(real) = output.canonicalize() else { return Ok(()) };
    if real.is_file()
        && inputs.iter().any(|input| input.as_ref().canonicalize().is_ok_and(|input| input == real))
    {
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
    replace::check(output).map_err(|error| unwritable(output, &error))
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
    replace::replace(path, fill).map_err(|error| unwritable(path, &error))
}
