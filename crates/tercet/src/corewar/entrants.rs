//! Warriors from files, with their messages shown.

use std::path::{Path, PathBuf};

use tercet_arena::{Battle, Entrant};
use tercet_debugger::Program;
use tercet_mars::Warrior;
use tercet_redcode::{Assembly, Options, assemble};
use tercet_source::{FileId, Source, Sources};

use crate::failure::Failure;
use crate::{files, terminal};

/// Warriors' files. The first is read at once, since `--preset auto` takes the settings from it.
pub struct WarriorFiles {
    paths: Vec<PathBuf>,
    first: Option<Result<Source, Failure>>,
}

impl WarriorFiles {
    pub fn open(paths: &[PathBuf]) -> Self {
        Self { paths: paths.to_vec(), first: paths.first().map(|path| files::read_source(path)) }
    }

    /// Opens files, and those in folders.
    pub fn in_folders(paths: &[PathBuf]) -> Result<Self, Failure> {
        let mut all = Vec::new();
        for path in paths {
            all.extend(files::expand(path, tercet_redcode::EXTENSIONS)?);
        }
        Ok(Self::open(&all))
    }

    /// It is empty if the file could not be read, which is reported later.
    pub fn first_text(&self) -> &str {
        match &self.first {
            Some(Ok(source)) => source.text(),
            _ => "",
        }
    }

    /// Reads each file when it is asked for.
    pub fn read(self) -> impl ExactSizeIterator<Item = (PathBuf, Result<Source, Failure>)> {
        let Self { paths, mut first } = self;
        paths.into_iter().map(move |path| {
            let source = first.take().unwrap_or_else(|| files::read_source(&path));
            (path, source)
        })
    }

    /// Assembles the warriors of one battle. Every file's messages are shown before any failure.
    pub fn assemble<T: From<Assembled>>(self, battle: &Battle) -> Result<Vec<T>, Failure> {
        let count = self.paths.len();
        let mut assembled = Vec::new();
        let mut last_failure: Option<Failure> = None;
        for (index, (_, source)) in self.read().enumerate() {
            match source.and_then(|source| Assembled::new(source, &battle.options(count, index))) {
                Ok(next) => assembled.push(next.into()),
                Err(failure) => {
                    if let Some(earlier) = last_failure.replace(failure) {
                        earlier.report();
                    }
                }
            }
        }
        last_failure.map_or(Ok(assembled), Err)
    }
}

/// A warrior with its source, and all that the assembler learnt about it.
pub struct Assembled {
    pub entrant: Entrant,
    pub assembly: Assembly,
    pub sources: Sources,
    pub file: FileId,
}

impl Assembled {
    /// Assembles a source, and prints its errors and warnings.
    pub fn new(source: Source, options: &Options) -> Result<Self, Failure> {
        let name = source.name().to_owned();
        let mut sources = Sources::default();
        let file = sources.add(source);
        let mut assembly = assemble(&sources, file, options);
        terminal::diagnostics(&sources, &assembly.diagnostics);
        let warrior = assembly.warrior.take().ok_or_else(|| not_assembled(Path::new(&name)))?;
        Ok(Self { entrant: Entrant { file: name, warrior }, assembly, sources, file })
    }
}

impl From<Assembled> for Entrant {
    fn from(assembled: Assembled) -> Self {
        assembled.entrant
    }
}

impl From<Assembled> for Program {
    fn from(Assembled { entrant, assembly, sources, file }: Assembled) -> Self {
        Self::new(entrant, assembly, sources, file)
    }
}

pub fn not_assembled(path: &Path) -> Failure {
    Failure::new(format!("`{}` does not assemble", path.display()))
}

pub fn warriors(entrants: &[Entrant]) -> Vec<&Warrior> {
    entrants.iter().map(|entrant| &entrant.warrior).collect()
}
