//! Many warriors from files and folders, for the commands that play them in pairs.

use std::path::{Path, PathBuf};

use tercet_arena::Battle;
use tercet_mars::Warrior;
use tercet_redcode::assemble;
use tercet_source::{Diagnostic, Sources};

use super::entrants::{Entrant, options};
use crate::failure::Failure;
use crate::files;
use crate::terminal::{self, counted};

pub struct Member {
    pub entrant: Entrant,
    /// The warrior as it assembles in second place, where pMARS leaves registers W and S unset.
    pub second: Warrior,
}

pub struct Field {
    pub members: Vec<Member>,
    /// The files that were reported and left out.
    pub left_out: Vec<String>,
}

impl Field {
    /// Shows errors in full. Warnings, which would drown them in a whole hill, are only counted.
    pub fn read(paths: &[PathBuf], battle: &Battle) -> Result<Self, Failure> {
        let (mut field, mut warned) = (Self { members: Vec::new(), left_out: Vec::new() }, 0);
        for path in
            paths.iter().map(|path| warrior_files(path)).collect::<Result<Vec<_>, _>>()?.concat()
        {
            match member(&path, battle) {
                Ok((member, has_warnings)) => {
                    field.members.push(member);
                    warned += u64::from(has_warnings);
                }
                Err(failure) => {
                    terminal::error(&format!("{}; it is left out", failure.message()));
                    field.left_out.push(path.display().to_string());
                }
            }
        }
        if warned > 0 {
            terminal::note(&format!(
                "note: `tercet check` has warnings for {}",
                counted(warned, "warrior")
            ));
        }
        Ok(field)
    }

    /// As [`Field::read`], for opponents, of whom there must be one.
    pub fn opponents(paths: &[PathBuf], battle: &Battle) -> Result<Self, Failure> {
        let field = Self::read(paths, battle)?;
        if field.members.is_empty() {
            Err(Failure::new("there is no opponent to play"))
        } else {
            Ok(field)
        }
    }

    pub fn seconds(&self) -> Vec<&Warrior> {
        self.members.iter().map(|member| &member.second).collect()
    }

    /// The exit status of a command that otherwise succeeded.
    pub fn status(&self) -> u8 {
        u8::from(!self.left_out.is_empty())
    }
}

fn member(path: &Path, battle: &Battle) -> Result<(Member, bool), Failure> {
    let mut sources = Sources::default();
    let id = sources.add(files::read_source(path)?);
    let file = sources[id].name().to_owned();
    let in_place = |index| {
        let assembly = assemble(&sources, id, &options(battle, 2, index));
        let (errors, warnings): (Vec<_>, Vec<_>) =
            assembly.diagnostics.into_iter().partition(Diagnostic::is_error);
        terminal::diagnostics(&sources, &errors);
        let warrior =
            assembly.warrior.ok_or_else(|| Failure::new(format!("`{file}` does not assemble")))?;
        Ok::<_, Failure>((warrior, !warnings.is_empty()))
    };
    let ((warrior, has_warnings), (second, _)) = (in_place(0)?, in_place(1)?);
    Ok((Member { entrant: Entrant { file, warrior }, second }, has_warnings))
}

/// A file itself, or a folder's `.red` and `.rc` files in the order of their names.
fn warrior_files(path: &Path) -> Result<Vec<PathBuf>, Failure> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let entries = path
        .read_dir()
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, _>>());
    let mut found = entries.map_err(|error| {
        Failure::new(format!("cannot read `{}`: {}", path.display(), files::reason(&error)))
    })?;
    found.retain(|file| {
        let is_hidden =
            file.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        let is_redcode = file.extension().is_some_and(|found| {
            ["red", "rc"].iter().any(|known| found.eq_ignore_ascii_case(known))
        });
        is_redcode && !is_hidden && (file.is_file() || !file.exists())
    });
    found.sort();
    if found.is_empty() {
        Err(Failure::new(format!("`{}` has no .red or .rc file", path.display())))
    } else {
        Ok(found)
    }
}
