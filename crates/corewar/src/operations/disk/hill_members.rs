//! A hill's members, as warriors for other operations.

use std::path::Path;

use tercet_source::{Source, excerpt};

use crate::operations::hills::{self, HillError, Member};
use crate::operations::{Content, Context, Error, WarriorInput};

/// All members in the order of their arrival, or only the one that `name` names.
pub(super) fn read(
    path: &Path,
    name: Option<&str>,
    context: Context,
) -> Result<Vec<WarriorInput>, Error> {
    let failure = |error: HillError| match error {
        // For one member, the caller's message names the hill already.
        HillError::Hill { cause, .. } if name.is_some() => Error::failed(cause),
        _ => error.into(),
    };
    let file = hills::open(path, context).map_err(failure)?;
    let members = match name {
        Some(name) => file.member(name).map(|member| vec![member]),
        None => file.members(),
    };
    let members = members.map_err(hills::cannot("read", path)).map_err(failure)?;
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
