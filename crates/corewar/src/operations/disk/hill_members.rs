//! A hill's members, as warriors for other operations.

use std::path::Path;

use tercet_hill::{HillFile, Member};
use tercet_source::{Source, excerpt};

use crate::operations::{Content, Context, Error, WarriorInput};

/// All members in the order of their arrival, or only the one that `name` names.
pub(super) fn read(
    path: &Path,
    name: Option<&str>,
    _context: Context,
) -> Result<Vec<WarriorInput>, Error> {
    let failure = |error: tercet_hill::Error| match name {
        // The caller's message names the hill already.
        Some(_) => Error::failed(error),
        None => Error::Failed(format!("cannot open `{}`: {error}", path.display())),
    };
    let file = HillFile::open(path).map_err(failure)?;
    let members = match name {
        Some(name) => vec![file.member(name).map_err(failure)?],
        None => file.members().map_err(failure)?,
    };
    let hill_settings = Some(file.rules().settings);
    let input = |member: Member| {
        let file = format!("{}/{}", path.display(), member.file);
        let content = match member.source {
            Some(text) => Content::Text(Source::new(&file, text.as_bytes())),
            None => Content::Unreadable(format!("`{}` has no source", excerpt(&member.name))),
        };
        WarriorInput { hill_settings, ..WarriorInput::new(file, content) }
    };
    Ok(members.into_iter().map(input).collect())
}
