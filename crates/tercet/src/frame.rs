//! Reading and running Frame programs.

use std::path::Path;

use tercet_frame::{Program, analyze};
use tercet_source::Sources;

use crate::failure::Failure;
use crate::files::{self, Disk};
use crate::{build, run, terminal};

/// Reads and checks a program, and prints its errors and warnings.
pub fn read(path: &Path) -> Result<(Program, Sources), Failure> {
    let mut sources = Sources::default();
    let file = sources.add(files::read_source(path)?);
    let analysis = analyze(&mut sources, file, &Disk);
    terminal::diagnostics(&sources, &analysis.diagnostics);
    let program = analysis
        .program
        .ok_or_else(|| Failure::new(format!("`{}` does not compile", sources[file].name())))?;
    Ok((program, sources))
}

pub fn run(arguments: &run::Arguments) -> Result<u8, Failure> {
    let path = build::only(&arguments.files)?;
    let (program, sources) = read(path)?;
    let words: Vec<_> =
        arguments.arguments.iter().map(|word| word.to_string_lossy().into_owned()).collect();
    run::conclude(&sources, program.runnable().run(&path.to_string_lossy(), &words))
}
