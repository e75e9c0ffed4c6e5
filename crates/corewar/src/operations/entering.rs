//! Turns the warriors that a user gave into warriors for one battle.
//!
//! Redcode is assembled for the very battle that it enters, since it can read `ROUNDS` and
//! `WARRIORS`, and since pMARS sets two registers for the first warrior only.

use tercet_arena::Entrant;
use tercet_debugger::Program;
use tercet_mars::Settings;
use tercet_redcode::{Assembly, Options, assemble, load_file};
use tercet_source::{FileId, Source, Sources};

use super::{
    Content, Context, Error, Messages, Notice, Plan, Reason, Rejection, Role, WarriorInput,
};

impl WarriorInput {
    /// Its Redcode, as the assembler takes it. Instructions are written out as a load file.
    pub(crate) fn sources(&self, settings: &Settings) -> Result<(Sources, FileId), Reason> {
        let source = match &self.content {
            Content::Text(source) => source.clone(),
            Content::Code(plain) => {
                Source::new(&self.file, load_file(&plain.fitted(settings)?, settings))
            }
            Content::Unreadable(why) => return Err(Reason::Unreadable(why.clone())),
        };
        let mut sources = Sources::default();
        let file = sources.add(source);
        Ok((sources, file))
    }

    pub(crate) fn rejection(&self, role: Role, index: usize, reason: Reason) -> Rejection {
        Rejection { role, index, file: self.file.clone(), reason }
    }

    /// The warrior alone. The listener hears of any warnings.
    pub(crate) fn entrant(&self, options: &Options, context: Context) -> Result<Entrant, Reason> {
        if let Content::Code(plain) = &self.content {
            let warrior = plain.fitted(&options.settings)?;
            return Ok(Entrant { file: self.file.clone(), warrior });
        }
        let (sources, file) = self.sources(&options.settings)?;
        Ok(self.assemble(&sources, file, options, context)?.0)
    }

    /// The warrior with the line that each instruction came from.
    pub(crate) fn program(&self, options: &Options, context: Context) -> Result<Program, Reason> {
        let (sources, file) = self.sources(&options.settings)?;
        let (entrant, assembly) = self.assemble(&sources, file, options, context)?;
        Ok(Program::new(entrant, assembly, sources, file))
    }

    fn assemble(
        &self,
        sources: &Sources,
        file: FileId,
        options: &Options,
        context: Context,
    ) -> Result<(Entrant, Assembly), Reason> {
        let mut assembly = assemble(sources, file, options);
        let diagnostics = std::mem::take(&mut assembly.diagnostics);
        let Some(warrior) = assembly.warrior.take() else {
            return Err(Reason::NotAssembled(Messages { sources: sources.clone(), diagnostics }));
        };
        if !diagnostics.is_empty() {
            context.notify(Notice::Warnings(Messages { sources: sources.clone(), diagnostics }));
        }
        Ok((Entrant { file: self.file.clone(), warrior }, assembly))
    }
}

impl Plan {
    /// The warriors of one battle, in their order.
    pub fn enter(&self, inputs: &[WarriorInput], context: Context) -> Result<Vec<Entrant>, Error> {
        enter_each(inputs, Role::Warrior, |input, place| {
            input.entrant(&self.battle.options(self.warriors, place), context)
        })
    }

    /// As [`Plan::enter`], keeping the line that each instruction came from.
    pub fn enter_programs(
        &self,
        inputs: &[WarriorInput],
        context: Context,
    ) -> Result<Vec<Program>, Error> {
        enter_each(inputs, Role::Warrior, |input, place| {
            input.program(&self.battle.options(self.warriors, place), context)
        })
    }

    /// Warriors for many battles. An [opponent](Role::Opponent) never comes first in its battles,
    /// and the others always do.
    pub fn enter_as(
        &self,
        role: Role,
        inputs: &[WarriorInput],
        context: Context,
    ) -> Result<Vec<Entrant>, Error> {
        let place = usize::from(role == Role::Opponent);
        let options = self.battle.options(self.warriors, place);
        enter_each(inputs, role, |input, _| input.entrant(&options, context))
    }
}

/// Tries every warrior, so that the error can name all of those that cannot play.
fn enter_each<T>(
    inputs: &[WarriorInput],
    role: Role,
    enter: impl Fn(&WarriorInput, usize) -> Result<T, Reason>,
) -> Result<Vec<T>, Error> {
    let mut entered = Vec::with_capacity(inputs.len());
    let mut rejections = Vec::new();
    for (index, input) in inputs.iter().enumerate() {
        match enter(input, index) {
            Ok(warrior) => entered.push(warrior),
            Err(reason) => rejections.push(input.rejection(role, index, reason)),
        }
    }
    if rejections.is_empty() { Ok(entered) } else { Err(Error::Rejected(rejections)) }
}
