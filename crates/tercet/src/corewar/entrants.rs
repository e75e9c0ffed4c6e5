//! Warriors from files, with their messages shown.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use tercet_arena::Battle;
use tercet_mars::Warrior;
use tercet_redcode::{Options, assemble};
use tercet_source::Sources;

use crate::failure::Failure;
use crate::{files, terminal};

/// A warrior that assembled, and where it came from.
pub struct Entrant {
    pub file: String,
    pub warrior: Warrior,
}

impl Entrant {
    /// Reads and assembles a file, and prints its errors and warnings.
    pub fn read(path: &Path, options: &Options) -> Result<Self, Failure> {
        let mut sources = Sources::default();
        let id = sources.add(files::read_source(path)?);
        let assembly = assemble(&sources, id, options);
        terminal::diagnostics(&sources, &assembly.diagnostics);
        let file = sources[id].name().to_owned();
        match assembly.warrior {
            Some(warrior) => Ok(Self { file, warrior }),
            None => Err(Failure::new(format!("`{file}` does not assemble"))),
        }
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

/// What the warrior at `index` in a battle of `warriors` is assembled with.
pub fn options(battle: &Battle, warriors: usize, index: usize) -> Options {
    Options { warriors, rounds: battle.rounds, first: index == 0, ..Options::new(battle.settings) }
}

/// Reads the warriors of one battle. Every file's messages are shown before any failure.
pub fn read_all(paths: &[PathBuf], battle: &Battle) -> Result<Vec<Entrant>, Failure> {
    let (mut entrants, mut failure) = (Vec::new(), None::<Failure>);
    for (index, path) in paths.iter().enumerate() {
        match Entrant::read(path, &options(battle, paths.len(), index)) {
            Ok(entrant) => entrants.push(entrant),
            Err(next) => drop(failure.replace(next).map(|earlier| earlier.report())),
        }
    }
    failure.map_or(Ok(entrants), Err)
}

pub fn warriors(entrants: &[Entrant]) -> Vec<&Warrior> {
    entrants.iter().map(|entrant| &entrant.warrior).collect()
}
