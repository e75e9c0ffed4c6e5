//! What a user should know of an operation that goes on all the same.

use tercet_arena::Battle;
use tercet_source::printable;

use super::{Messages, Rejection};

/// A list in a notice names this many, and counts the rest.
pub(super) const MOST_NAMES: usize = 5;

/// Something that the user should know, but that does not stop the operation.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "each variant's text explains its fields")]
pub enum Notice {
    /// The assembler's warnings about a warrior that the user named.
    Warnings(Messages),
    /// This many members of a field have warnings. In full, they would drown the errors.
    WarriorsWithWarnings(usize),
    /// A member of a field cannot play, and the others go on without it.
    LeftOut(Rejection),
    /// The preset is `auto`, and the first warrior names no known hill.
    NoHillNamed,
    /// The seed gives the same positions in every round.
    FrozenSeed,
    /// Playing all the `starts` would take little longer than these `rounds`.
    ExhaustiveIsCheap { starts: u64, rounds: u64 },
    /// Asking for this `margin`, which a score has reached, would have taken half of its rounds or fewer.
    MarginIsCheaper { margin: f64 },
    /// The `folder` has warriors of its own, so those in its `subfolders` do not count.
    SubfoldersPassedOver { folder: String, subfolders: Vec<String> },
    /// These `files` in a folder or an archive, the `place`, do not have a warrior's extension.
    FilesPassedOver { place: String, files: Vec<String> },
    /// A folder, an archive or a hill has no warrior. The string is a sentence that says so.
    NoWarriors(String),
    /// Another program has a hill locked. The string says what is being waited for.
    Waiting(&'static str),
    /// A new hill's positions come from a seed that anyone can know.
    PublicSeed,
    /// This many members were imported without their sources.
    SourcesMissing(usize),
}

impl Notice {
    /// The notice as a sentence. `switch` spells an option that is on or off in the front end's
    /// own way: `--recursive` on the command line, and `recursive=True` in Python.
    pub fn in_words(&self, switch: fn(&str) -> String) -> String {
        let sentence = match self {
            Self::Warnings(messages) => return messages.plain_text(),
            Self::WarriorsWithWarnings(1) => "the assembler has warnings for 1 warrior".to_owned(),
            Self::WarriorsWithWarnings(count) => {
                format!("the assembler has warnings for {count} warriors")
            }
            Self::LeftOut(rejection) => format!("{rejection}; it is left out"),
            Self::NoHillNamed => {
                "no `;redcode-KEY` line names a known hill, so the preset is 94".to_owned()
            }
            Self::FrozenSeed => Battle::FROZEN.to_owned(),
            Self::ExhaustiveIsCheap { starts, rounds } => {
                let exhaustive = switch("exhaustive");
                format!("{exhaustive} gives exact scores, in {starts} rounds instead of {rounds}")
            }
            Self::MarginIsCheaper { margin } => {
                let option = switch("margin");
                format!(
                    "{option} reaches this margin of {margin:.1} in half of the rounds or fewer"
                )
            }
            Self::SubfoldersPassedOver { folder, subfolders } => {
                let noun = if subfolders.len() == 1 { "subfolder" } else { "subfolders" };
                let names = some_names(subfolders, MOST_NAMES);
                let recursive = switch("recursive");
                format!(
                    "passed over the {noun} {names} in `{folder}`; {recursive} includes subfolders"
                )
            }
            Self::FilesPassedOver { place, files } => {
                let names = some_names(files, MOST_NAMES);
                let extensions = super::files::in_words(super::EXTENSIONS);
                format!("passed over {names} in `{place}`, where only {extensions} files count")
            }
            Self::NoWarriors(sentence) => sentence.clone(),
            Self::Waiting(announcement) => (*announcement).to_owned(),
            Self::PublicSeed => format!(
                "the seed is public, so entrants can fit their warriors to the positions; {} \
                prevents that",
                switch("secret-seed")
            ),
            Self::SourcesMissing(count) => {
                let noun = if *count == 1 { "warrior" } else { "warriors" };
                format!(
                    "no source was found for {count} {noun}, so the hill can be ranked and \
                    published, but not challenged; {} says where sources are",
                    switch("warriors")
                )
            }
        };
        printable(&sentence).into_owned()
    }
}

/// `` `a`, `b` and `c` ``, or `` `a`, `b`, `c`, `d`, `e` and 12 more ``.
pub(super) fn some_names(names: &[String], most: usize) -> String {
    let mut shown: Vec<_> = names.iter().take(most).map(|name| format!("`{name}`")).collect();
    if names.len() > most {
        shown.push(format!("{} more", names.len() - most));
    }
    match shown.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => shown.concat(),
    }
}
