//! Many warriors from files and folders, for the commands that play them in pairs.

use std::path::{Path, PathBuf};

use tercet_arena::{Battle, Contender};
use tercet_mars::Warrior;
use tercet_source::{Source, Sources};

use super::entrants::{WarriorFiles, not_assembled};
use crate::failure::Failure;
use crate::terminal::{self, counted};

pub struct Field {
    pub members: Vec<Contender>,
    /// The files that were reported and left out.
    pub left_out: Vec<String>,
}

impl Field {
    /// Shows errors in full. Warnings, which would drown them in a whole hill, are only counted.
    pub fn read(files: WarriorFiles, battle: &Battle) -> Self {
        let mut field = Self { members: Vec::new(), left_out: Vec::new() };
        for (path, source) in files.read() {
            match source.and_then(|source| contender(source, battle)) {
                Ok(member) => field.members.push(member),
                Err(failure) => {
                    terminal::error(&format!("{}; it is left out", failure.message()));
                    field.left_out.push(path.display().to_string());
                }
            }
        }
        let warned = field.members.iter().filter(|member| member.has_warnings).count();
        if warned > 0 {
            let warriors = counted(warned as u64, "warrior");
            terminal::note(&format!("note: `tercet check` has warnings for {warriors}"));
        }
        field
    }

    /// As [`Field::read`], for opponents, of whom there must be one.
    pub fn opponents(paths: &[PathBuf], battle: &Battle) -> Result<Self, Failure> {
        let field = Self::read(WarriorFiles::in_folders(paths)?, battle);
        if field.members.is_empty() {
            return Err(Failure::new("there is no opponent to play"));
        }
        Ok(field)
    }

    pub fn seconds(&self) -> Vec<&Warrior> {
        self.members.iter().map(|member| &member.second).collect()
    }

    /// The exit status of a command that otherwise succeeded.
    pub fn status(&self) -> u8 {
        u8::from(!self.left_out.is_empty())
    }
}

fn contender(source: Source, battle: &Battle) -> Result<Contender, Failure> {
    let mut sources = Sources::default();
    let file = sources.add(source);
    Contender::new(&sources, file, battle).map_err(|errors| {
        terminal::diagnostics(&sources, &errors);
        not_assembled(Path::new(sources[file].name()))
    })
}
