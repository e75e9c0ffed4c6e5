//! Many warriors, from files, folders, archives and hills, for the commands that play them in pairs.

use std::path::{Path, PathBuf};

use tercet_arena::{Battle, Contender};
use tercet_mars::{Dialect, Settings, Warrior};
use tercet_source::{Diagnostic, FileId, Source, Sources};

use super::entrants::{WarriorFiles, not_assembled};
#[cfg(not(corewar_only))]
use super::hill::collections;
use super::rules::Rules;
use crate::cli::Global;
use crate::failure::Failure;
use crate::terminal::{self, counted};

/// A warrior's name for messages, and its source if that could be read.
pub type Gathered = (String, Result<Source, Failure>);

/// Reads the warriors that some paths stand for.
pub fn gather(paths: &[PathBuf]) -> Result<Vec<Gathered>, Failure> {
    let mut all = Vec::new();
    for path in paths {
        if let Some(sources) = collections::read(path)? {
            all.extend(sources);
            continue;
        }
        for (file, source) in WarriorFiles::in_folders(std::slice::from_ref(path))?.read() {
            all.push((file.display().to_string(), source));
        }
    }
    Ok(all)
}

/// The settings for duels with the warriors of `paths`. Without a preset, the first hill among them
/// takes its place. `first` is the text that `--preset auto` reads.
pub fn settings(
    rules: &Rules,
    paths: &[PathBuf],
    global: Global,
    first: &str,
) -> Result<Settings, Failure> {
    let Some(of_hill) = collections::hill_settings(paths)?.filter(|_| rules.preset.is_none())
    else {
        return Ok(rules.settings(global, 2, first)?);
    };
    let mut overrides = rules.overrides(global, first);
    // The option has a default, which says nothing of what the user wants.
    overrides.dialect.take_if(|dialect| *dialect == Dialect::default());
    let settings = overrides.apply(of_hill);
    settings.validate(2)?;
    Ok(settings)
}

pub struct Field<T = Contender> {
    pub members: Vec<T>,
    /// The files that were reported and left out.
    pub left_out: Vec<String>,
}

impl<T> Field<T> {
    /// Shows errors in full. Warnings, which would drown them in a whole hill, are only counted.
    pub fn assemble_with(
        gathered: Vec<Gathered>,
        assemble: impl Fn(&Sources, FileId) -> Result<T, Vec<Diagnostic>>,
        has_warnings: impl Fn(&T) -> bool,
    ) -> Self {
        let member = |source: Source| {
            let mut sources = Sources::default();
            let file = sources.add(source);
            assemble(&sources, file).map_err(|errors| {
                terminal::diagnostics(&sources, &errors);
                not_assembled(Path::new(sources[file].name()))
            })
        };
        let mut field = Self { members: Vec::new(), left_out: Vec::new() };
        for (name, source) in gathered {
            match source.and_then(member) {
                Ok(member) => field.members.push(member),
                Err(failure) => {
                    terminal::error(&format!("{}; it is left out", failure.message()));
                    field.left_out.push(name);
                }
            }
        }
        let warned = field.members.iter().filter(|member| has_warnings(member)).count();
        if warned > 0 {
            let warriors = counted(warned as u64, "warrior");
            terminal::note(&format!("note: `tercet check` has warnings for {warriors}"));
        }
        field
    }

    /// The exit status of a command that otherwise succeeded.
    pub fn status(&self) -> u8 {
        u8::from(!self.left_out.is_empty())
    }
}

impl Field {
    pub fn assemble(gathered: Vec<Gathered>, battle: &Battle) -> Self {
        let assemble = |sources: &Sources, file| Contender::new(sources, file, battle);
        Self::assemble_with(gathered, assemble, |member| member.has_warnings)
    }

    /// Reads and assembles opponents, of whom there must be one.
    pub fn opponents(paths: &[PathBuf], battle: &Battle) -> Result<Self, Failure> {
        let field = Self::assemble(gather(paths)?, battle);
        if field.members.is_empty() {
            return Err(Failure::new("there is no opponent to play"));
        }
        Ok(field)
    }

    pub fn seconds(&self) -> Vec<&Warrior> {
        self.members.iter().map(|member| &member.second).collect()
    }
}

/// `cargo corewar` has neither archives nor hills.
#[cfg(corewar_only)]
mod collections {
    use super::{Failure, Gathered, Path, PathBuf, Settings};
    use crate::files;

    pub fn read(path: &Path) -> Result<Option<Vec<Gathered>>, Failure> {
        match files::has_extension(path, &["hill", "gz", "tgz", "tar", "zip"]) && path.is_file() {
            true => Err(Failure::new(crate::cli::LEFT_OUT)),
            false => Ok(None),
        }
    }

    pub fn hill_settings(_: &[PathBuf]) -> Result<Option<Settings>, Failure> {
        Ok(None)
    }
}
