//! What costs a warrior the most points against a field of opponents.

use tercet_arena::{Battle, Entrant};
use tercet_debugger::{FieldExplanation, Program, explain_field};
use tercet_redcode::assemble;
use tercet_source::{Diagnostic, FileId, Sources};

use super::field::FieldMember;
use super::{BattleOptions, Context, Error, Field, Role, WarriorInput};

/// Play the duels that a [score](super::ScoreRequest) plays, and find the cause of each result.
#[derive(Clone, Debug)]
pub struct ExplainFieldRequest {
    /// It comes first in every duel.
    pub warrior: WarriorInput,
    /// They are a [`Field`].
    pub opponents: Vec<WarriorInput>,
    /// The settings, the rounds of each duel and the positions.
    pub options: BattleOptions,
}

/// A warrior's duels with a field, explained.
pub struct ExplainedField {
    /// What each duel was played under.
    pub battle: Battle,
    /// The warrior.
    pub warrior: Entrant,
    /// The opponents that played, in the order of the explanation's duels.
    pub opponents: Vec<Entrant>,
    /// The place of each of those in the request, counted from 0.
    pub indexes: Vec<usize>,
    /// The files of the opponents that were left out.
    pub left_out: Vec<String>,
    /// The results, their causes, and what those cost.
    pub explanation: FieldExplanation,
}

impl ExplainFieldRequest {
    /// Plays every round in the stepper, with one duel on each thread.
    pub fn run(&self, context: Context) -> Result<ExplainedField, Error> {
        let everyone = [&self.warrior].into_iter().chain(&self.opponents);
        let plan = self.options.plan(2, everyone, context)?;
        let warrior = plan.enter_programs(std::slice::from_ref(&self.warrior), context)?.remove(0);
        let Field { members, indexes, left_out } = Field::assemble_with(
            &self.opponents,
            Role::Opponent,
            &plan.battle.settings,
            context,
            |sources, file| Opponent::new(sources, file, &plan.battle),
        )?;
        if members.is_empty() {
            return Err(Error::failed("there is no opponent to play"));
        }
        plan.warn_if_frozen(context);

        let battle = plan.battle;
        let programs: Vec<_> = members.iter().map(|member| &member.program).collect();
        let rounds = battle.rounds.saturating_mul(programs.len() as u64);
        let explanation = context
            .playing(rounds, |workers| explain_field(&battle, &warrior, &programs, workers))?;
        let opponents = members.into_iter().map(|member| member.program.entrant).collect();
        let warrior = warrior.entrant;
        Ok(ExplainedField { battle, warrior, opponents, indexes, left_out, explanation })
    }
}

/// An opponent, with the line that each instruction came from.
struct Opponent {
    program: Program,
    has_warnings: bool,
}

impl Opponent {
    fn new(sources: &Sources, file: FileId, battle: &Battle) -> Result<Self, Vec<Diagnostic>> {
        let mut assembly = assemble(sources, file, &battle.options(2, 1));
        let Some(warrior) = assembly.warrior.take() else {
            assembly.diagnostics.retain(Diagnostic::is_error);
            return Err(assembly.diagnostics);
        };
        let has_warnings = !assembly.diagnostics.is_empty();
        let entrant = Entrant { file: sources[file].name().to_owned(), warrior };
        Ok(Self { program: Program::new(entrant, assembly, sources.clone(), file), has_warnings })
    }
}

impl FieldMember for Opponent {
    fn has_instructions(&self) -> bool {
        !self.program.entrant.warrior.code.is_empty()
    }

    fn has_warnings(&self) -> bool {
        self.has_warnings
    }
}
