//! Warriors from files, with their messages shown.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use tercet_arena::Battle;
use tercet_mars::Warrior;
use tercet_redcode::{Assembly, Options, assemble};
use tercet_source::{FileId, Source, Sources};

use crate::failure::Failure;
use crate::{files, terminal};

/// A warrior that assembled, and where it came from.
pub struct Entrant {
    pub file: String,
    pub warrior: Warrior,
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
        let (name, mut sources) = (source.name().to_owned(), Sources::default());
        let file = sources.add(source);
        let mut assembly = assemble(&sources, file, options);
        terminal::diagnostics(&sources, &assembly.diagnostics);
        let warrior = assembly
            .warrior
            .take()
            .ok_or_else(|| Failure::new(format!("`{name}` does not assemble")))?;
        Ok(Self { entrant: Entrant { file: name, warrior }, assembly, sources, file })
    }
}

impl Entrant {
    /// Reads and assembles a file, and prints its errors and warnings.
    pub fn read(path: &Path, options: &Options) -> Result<Self, Failure> {
        Ok(Assembled::new(files::read_source(path)?, options)?.entrant)
    }

    /// The start of a warrior's object in a JSON result.
    pub fn json(&self) -> Value {
        let Warrior { name, author, code, .. } = &self.warrior;
        json!({ "file": self.file, "name": name, "author": author, "length": code.len() })
    }

    /// The warrior's name, or its file's if it has none.
    pub fn title(&self) -> &str {
        let is_unnamed = self.warrior.name == Warrior::new(Vec::new()).name
            || self.warrior.name.trim().is_empty();
        let stem = Path::new(&self.file).file_stem().and_then(|stem| stem.to_str());
        stem.filter(|_| is_unnamed).unwrap_or(&self.warrior.name)
    }
}

impl From<Assembled> for Entrant {
    fn from(assembled: Assembled) -> Self {
        assembled.entrant
    }
}

/// What the warrior at `index` in a battle of `warriors` is assembled with.
pub fn options(battle: &Battle, warriors: usize, index: usize) -> Options {
    Options {
        warriors: Some(warriors),
        rounds: Some(battle.rounds),
        first: index == 0,
        ..Options::new(battle.settings)
    }
}

/// Reads the warriors of one battle. Every file's messages are shown before any failure.
pub fn read_all<T: From<Assembled>>(paths: &[PathBuf], battle: &Battle) -> Result<Vec<T>, Failure> {
    let (mut entrants, mut failure) = (Vec::new(), None::<Failure>);
    for (index, path) in paths.iter().enumerate() {
        let options = options(battle, paths.len(), index);
        match files::read_source(path).and_then(|source| Assembled::new(source, &options)) {
            Ok(entrant) => entrants.push(entrant.into()),
            Err(next) => drop(failure.replace(next).map(|earlier| earlier.report())),
        }
    }
    failure.map_or(Ok(entrants), Err)
}

pub fn warriors(entrants: &[Entrant]) -> Vec<&Warrior> {
    entrants.iter().map(|entrant| &entrant.warrior).collect()
}
