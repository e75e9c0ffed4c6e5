//! A field is many warriors that meet in pairs: a benchmark, a tournament, a hill's challengers.
//!
//! Real collections hold a few files that are broken or empty. A field names those, and goes on
//! with the rest.

use tercet_arena::{Battle, Contender, Entrant};
use tercet_mars::{Settings, Warrior};
use tercet_source::{Diagnostic, FileId, Sources};

use super::{Content, Context, Error, Messages, Notice, Reason, Role, WarriorInput};

/// An assembled warrior, in the form that some operation needs.
pub trait FieldMember {
    /// Whether it has any instruction.
    fn has_instructions(&self) -> bool;
    /// Whether the assembler warned of anything.
    fn has_warnings(&self) -> bool;
}

impl FieldMember for Contender {
    fn has_instructions(&self) -> bool {
        !self.entrant.warrior.code.is_empty()
    }

    fn has_warnings(&self) -> bool {
        self.has_warnings
    }
}

#[cfg(feature = "hills")]
impl FieldMember for tercet_hill::Challenger {
    fn has_instructions(&self) -> bool {
        Self::has_instructions(self)
    }

    fn has_warnings(&self) -> bool {
        !self.warnings.is_empty()
    }
}

/// The warriors of a list that can play.
#[derive(Clone, Debug)]
pub struct Field<T = Contender> {
    /// In the order of the list.
    pub members: Vec<T>,
    /// The place of each member in the list, counted from 0.
    pub indexes: Vec<usize>,
    /// The files of those that were left out.
    pub left_out: Vec<String>,
}

impl<T: FieldMember> Field<T> {
    /// Assembles each warrior's Redcode with `assemble`, which returns the errors if it fails.
    pub fn assemble_with(
        inputs: &[WarriorInput],
        role: Role,
        settings: &Settings,
        context: Context,
        assemble: impl Fn(&Sources, FileId) -> Result<T, Vec<Diagnostic>>,
    ) -> Result<Self, Error> {
        Self::gather(inputs, role, context, |input| assemble_member(input, settings, &assemble))
    }

    /// A warrior that cannot play is an error, unless it [may be left
    /// out](WarriorInput::may_be_left_out). A text without instructions is always left out, as it
    /// would give every opponent full points.
    fn gather(
        inputs: &[WarriorInput],
        role: Role,
        context: Context,
        enter: impl Fn(&WarriorInput) -> Result<T, Reason>,
    ) -> Result<Self, Error> {
        let mut field = Self { members: Vec::new(), indexes: Vec::new(), left_out: Vec::new() };
        let mut rejections = Vec::new();
        for (index, input) in inputs.iter().enumerate() {
            match enter(input) {
                Ok(member) => {
                    field.members.push(member);
                    field.indexes.push(index);
                }
                Err(reason)
                    if input.may_be_left_out || matches!(reason, Reason::NoInstructions) =>
                {
                    context.notify(Notice::LeftOut(input.rejection(role, index, reason)));
                    field.left_out.push(input.file.clone());
                }
                Err(reason) => rejections.push(input.rejection(role, index, reason)),
            }
        }
        if !rejections.is_empty() {
            return Err(Error::Rejected(rejections));
        }
        let warned = field.members.iter().filter(|member| member.has_warnings()).count();
        if warned > 0 {
            context.notify(Notice::WarriorsWithWarnings(warned));
        }
        Ok(field)
    }
}

fn assemble_member<T: FieldMember>(
    input: &WarriorInput,
    settings: &Settings,
    assemble: impl Fn(&Sources, FileId) -> Result<T, Vec<Diagnostic>>,
) -> Result<T, Reason> {
    let (sources, file) = input.sources(settings)?;
    match assemble(&sources, file) {
        Ok(member) if member.has_instructions() => Ok(member),
        Ok(_) => Err(Reason::NoInstructions),
        Err(diagnostics) => Err(Reason::NotAssembled(Messages { sources, diagnostics })),
    }
}

impl Field {
    /// The warriors for duels, in which each may come first or second.
    pub fn for_duels(
        inputs: &[WarriorInput],
        role: Role,
        battle: &Battle,
        context: Context,
    ) -> Result<Self, Error> {
        let contender = |input: &WarriorInput| {
            if let Content::Code(plain) = &input.content {
                let warrior = plain.fitted(&battle.settings)?;
                let entrant = Entrant { file: input.file.clone(), warrior: warrior.clone() };
                return Ok(Contender { entrant, second: warrior, has_warnings: false });
            }
            let assemble = |sources: &Sources, file| Contender::new(sources, file, battle);
            assemble_member(input, &battle.settings, assemble)
        };
        Self::gather(inputs, role, context, contender)
    }

    /// A benchmark, which must have at least one member.
    pub fn opponents(
        inputs: &[WarriorInput],
        battle: &Battle,
        context: Context,
    ) -> Result<Self, Error> {
        let field = Self::for_duels(inputs, Role::Opponent, battle, context)?;
        if field.members.is_empty() {
            return Err(Error::failed("there is no opponent to play"));
        }
        Ok(field)
    }

    /// Each member as it assembles in second place.
    pub fn in_second_place(&self) -> Vec<&Warrior> {
        self.members.iter().map(|member| &member.second).collect()
    }
}
