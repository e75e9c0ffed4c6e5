//! Warriors as they enter battles.

use std::path::Path;

use serde_json::{Value, json};
use tercet_mars::{Overrides, Warrior};
use tercet_redcode::assemble;
use tercet_source::{Diagnostic, FileId, Sources};

use crate::Battle;

/// The name of the preset that a warrior chooses for itself.
pub const AUTO_PRESET: &str = "auto";

/// The same choices, with the preset `auto` replaced by the hill that this source's `;redcode-KEY`
/// line names. If it names none, the defaults hold.
pub fn with_hill_of(text: &str, mut overrides: Overrides) -> Overrides {
    if overrides.preset.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(AUTO_PRESET)) {
        overrides.preset = tercet_redcode::hill(text).map(|preset| preset.key.to_owned());
    }
    overrides
}

/// A warrior that assembled, and where it came from.
#[derive(Clone, Debug)]
pub struct Entrant {
    /// The name of its source.
    pub file: String,
    /// The warrior.
    pub warrior: Warrior,
}

impl Entrant {
    /// The start of a warrior's object in a JSON result.
    pub fn json(&self) -> Value {
        let Warrior { name, author, code, .. } = &self.warrior;
        json!({ "file": self.file, "name": name, "author": author, "length": code.len() })
    }

    /// The warrior's name, or its file's if it has none.
    pub fn title(&self) -> &str {
        let name = &self.warrior.name;
        let is_unnamed = *name == Warrior::new(Vec::new()).name || name.trim().is_empty();
        match Path::new(&self.file).file_stem().and_then(|stem| stem.to_str()) {
            Some(stem) if is_unnamed => stem,
            _ => name,
        }
    }
}

/// A warrior for duels, in which it may come first or second.
#[derive(Clone, Debug)]
pub struct Contender {
    /// As it assembles in first place.
    pub entrant: Entrant,
    /// As it assembles in second place, where pMARS leaves registers W and S unset.
    pub second: Warrior,
    /// Whether the assembler warned of anything.
    pub has_warnings: bool,
}

impl Contender {
    /// Assembles a source for both places, or returns its errors.
    pub fn new(sources: &Sources, file: FileId, battle: &Battle) -> Result<Self, Vec<Diagnostic>> {
        let in_place = |index: usize| {
            let mut assembly = assemble(sources, file, &battle.options(2, index));
            match assembly.warrior {
                Some(warrior) => Ok((warrior, !assembly.diagnostics.is_empty())),
                None => {
                    assembly.diagnostics.retain(Diagnostic::is_error);
                    Err(assembly.diagnostics)
                }
            }
        };
        let (warrior, has_warnings) = in_place(0)?;
        let (second, _) = in_place(1)?;
        let file = sources[file].name().to_owned();
        Ok(Self { entrant: Entrant { file, warrior }, second, has_warnings })
    }
}
