//! Challenges, in earnest and on trial.

use std::path::PathBuf;

use tercet_source::{Diagnostic, FileId, Sources};

use super::{Challenger, HillError, Report, Rules, Trial, cannot, open};
use crate::operations::{
    Context, Error, Field, Messages, NO_FILE, Notice, Reason, Role, WarriorInput,
};

/// Let warriors challenge a hill, in order. After an error, none has.
#[derive(Clone, Debug)]
pub struct AddRequest {
    /// The hill's file.
    pub hill: PathBuf,
    /// They are a [`Field`].
    pub challengers: Vec<WarriorInput>,
}

/// What came of some challenges.
#[derive(Clone, Debug)]
pub struct Added {
    /// The hill's rules.
    pub rules: Rules,
    /// Those that could play, in the order of the report's outcomes.
    pub challengers: Vec<Challenger>,
    /// What became of each, and how many battles it took.
    pub report: Report,
    /// The files of those that could not play.
    pub left_out: Vec<String>,
}

impl AddRequest {
    /// Plays only the battles whose results the hill lacks.
    pub fn run(&self, context: Context) -> Result<Added, HillError> {
        let failure = cannot("add to", &self.hill);
        let mut file = open(&self.hill, context)?;
        let rules = file.rules().clone();
        let Field { members: challengers, left_out, .. } =
            assemble(&self.challengers, &rules, context)?;

        let members = file.members().map_err(&failure)?;
        let is_new = |challenger: &&Challenger| !members.iter().any(|member| challenger.is(member));
        let newcomers = challengers.iter().filter(is_new).count();
        let rounds = rules.expected_rounds(members.len(), newcomers);
        let added = context.playing(rounds, |workers| file.add(&challengers, workers));
        Ok(Added { report: added.map_err(&failure)?, rules, challengers, left_out })
    }
}

/// The warriors that can play on a hill with these rules.
pub(super) fn assemble(
    inputs: &[WarriorInput],
    rules: &Rules,
    context: Context,
) -> Result<Field<Challenger>, Error> {
    let assemble = |sources: &Sources, file| assemble_one(rules, sources, file);
    Field::assemble_with(inputs, Role::Warrior, &rules.settings, context, assemble)
}

fn assemble_one(
    rules: &Rules,
    sources: &Sources,
    file: FileId,
) -> Result<Challenger, Vec<Diagnostic>> {
    match sources[file].name() {
        NO_FILE => rules.assemble_as("", sources, file),
        _ => rules.assemble(sources, file),
    }
}

/// Play a warrior's challenge, and change nothing.
#[derive(Clone, Debug)]
pub struct TryRequest {
    /// The hill's file.
    pub hill: PathBuf,
    /// The warrior to try.
    pub warrior: WarriorInput,
}

/// What a warrior's challenge would give.
#[derive(Clone, Debug)]
pub struct Tried {
    /// The hill's rules.
    pub rules: Rules,
    /// The rank and the score, and the results behind them.
    pub trial: Trial,
}

impl TryRequest {
    /// Plays the very battles that an [`AddRequest`] would.
    pub fn run(&self, context: Context) -> Result<Tried, HillError> {
        let failure = cannot("try a warrior on", &self.hill);
        let hill = open(&self.hill, context)?.read().map_err(&failure)?;
        let rules = hill.rules().clone();
        let challenger = self.challenger(&rules, context).map_err(|reason| {
            Error::Rejected(vec![self.warrior.rejection(Role::Warrior, 0, reason)])
        })?;
        let rounds = rules.expected_rounds(hill.members().len(), 1);
        let tried = context.playing(rounds, |workers| hill.trial(&challenger, workers));
        Ok(Tried { trial: tried.map_err(&failure)?, rules })
    }

    /// The listener hears of any warnings.
    fn challenger(&self, rules: &Rules, context: Context) -> Result<Challenger, Reason> {
        let (sources, file) = self.warrior.sources(&rules.settings)?;
        let challenger = match assemble_one(rules, &sources, file) {
            Ok(challenger) => challenger,
            Err(diagnostics) => {
                return Err(Reason::NotAssembled(Messages { sources, diagnostics }));
            }
        };
        if !challenger.has_instructions() {
            return Err(Reason::NoInstructions);
        }
        if !challenger.warnings.is_empty() {
            let diagnostics = challenger.warnings.clone();
            context.notify(Notice::Warnings(Messages { sources, diagnostics }));
        }
        Ok(challenger)
    }
}
