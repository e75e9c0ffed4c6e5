//! What only a hill's keeper does: making it, and taking members off.

use std::path::PathBuf;

use tercet_hill::HillFile;
use tercet_mars::{Overrides, Preset};

use super::{Choices, HillError, Member, Rules, cannot, open};
use crate::operations::{Context, Error, Notice};

/// The preset of a hill for which none is given.
const DEFAULT_PRESET: &str = "94";

/// Make an empty hill.
#[derive(Clone, Debug, Default)]
pub struct NewRequest {
    /// The file to make. There must be none of that name, or an empty one.
    pub hill: PathBuf,
    /// A preset, and changes to its settings.
    pub rules: Overrides,
    /// Changes to the preset's size, rounds and so on, and any secret seed.
    pub choices: Choices,
}

impl NewRequest {
    /// Returns the rules that the hill was given.
    pub fn run(&self, context: Context) -> Result<Rules, HillError> {
        let failure = cannot("make", &self.hill);
        let preset = self.rules.preset.as_deref().unwrap_or(DEFAULT_PRESET);
        let preset = Preset::chosen(preset).map_err(Error::from)?;
        let settings = self.rules.apply(preset.settings);
        let rules = Rules::new(preset, settings, self.choices.clone()).map_err(&failure)?;
        HillFile::create(&self.hill, rules.clone()).map_err(&failure)?;
        if !rules.secret_seed {
            if rules.battle().is_frozen(rules.warriors_in_core()) {
                context.notify(Notice::FrozenSeed);
            }
            context.notify(Notice::PublicSeed);
        }
        Ok(rules)
    }
}

/// Take members off a hill: all of them, or after an error none.
#[derive(Clone, Debug)]
pub struct RemoveRequest {
    /// The hill's file.
    pub hill: PathBuf,
    /// Each member's name, its file's name, or `id:N`.
    pub members: Vec<String>,
}

impl RemoveRequest {
    /// Returns those that have left.
    pub fn run(&self, context: Context) -> Result<Vec<Member>, HillError> {
        open(&self.hill, context)?.remove(&self.members).map_err(cannot("remove from", &self.hill))
    }
}
