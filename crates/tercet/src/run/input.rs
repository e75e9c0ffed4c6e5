//! The sources of a Chlore or Frame program.

use std::path::PathBuf;

use tercet_source::{Diagnostic, FileId, Loader, Sources};

use crate::failure::Failure;
use crate::{files, terminal};

pub struct Input<'a> {
    pub sources: Sources,
    /// The files that the user named. There is at least one.
    pub files: Vec<FileId>,
    /// Reads whatever those name in turn.
    pub loader: &'a dyn Loader,
    /// Whoever is given a finished executable has no use for them.
    pub shows_warnings: bool,
}

impl<'a> Input<'a> {
    pub fn read(paths: &[PathBuf], loader: &'a dyn Loader) -> Result<Self, Failure> {
        let mut sources = Sources::default();
        let mut files = Vec::new();
        for path in paths {
            files.push(sources.add(files::read_source(path)?));
        }
        Ok(Self { sources, files, loader, shows_warnings: true })
    }

    /// Prints what a compiler had to say, and fails if it made no program.
    pub fn accept<P>(&self, diagnostics: &[Diagnostic], program: Option<P>) -> Result<P, Failure> {
        if self.shows_warnings || program.is_none() {
            terminal::diagnostics(&self.sources, diagnostics);
        }
        let name = self.sources[self.files[0]].name();
        program.ok_or_else(|| Failure::new(format!("`{name}` does not compile")))
    }
}
