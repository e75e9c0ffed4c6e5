//! A warrior as a user gives it: as Redcode, or as instructions.

use tercet_mars::{Instruction, Mode, Modifier, Opcode, Settings, Warrior, signed};
use tercet_source::{Source, clean_name};

use super::{Reason, files};

/// The [file](WarriorInput::file) of a warrior that did not come from one.
pub const NO_FILE: &str = "<warrior>";

/// A warrior as a user gives it. It is assembled or checked when the battle is known.
#[derive(Clone, Debug)]
pub struct WarriorInput {
    /// What messages call it: the path of its file, or [`NO_FILE`].
    pub file: String,
    /// What there is of it.
    pub content: Content,
    /// The settings of the hill that it was taken from. They stand in for a missing preset.
    pub hill_settings: Option<Settings>,
    /// Whether a [field](super::Field) goes on without it, if it cannot play.
    pub may_be_left_out: bool,
}

/// What there is of a warrior.
#[derive(Clone, Debug)]
pub enum Content {
    /// Redcode.
    Text(Source),
    /// Instructions.
    Code(PlainWarrior),
    /// Nothing, for this reason. It is reported with the other warriors' errors.
    Unreadable(String),
}

impl WarriorInput {
    pub(crate) fn new(file: impl Into<String>, content: Content) -> Self {
        Self { file: file.into(), content, hill_settings: None, may_be_left_out: false }
    }

    /// Redcode in any usual encoding. Bytes that are too many, or that are a hill or an archive,
    /// give an [unreadable](Content::Unreadable) warrior.
    pub fn from_bytes(file: &str, bytes: &[u8]) -> Self {
        match files::why_no_source(bytes) {
            Some(reason) => Self::new(file, Content::Unreadable(reason)),
            None => Self::from_source(Source::new(file, bytes)),
        }
    }

    /// Redcode that is already decoded.
    pub fn from_source(source: Source) -> Self {
        Self::new(source.name().to_owned(), Content::Text(source))
    }

    /// Instructions that need no assembling.
    pub fn from_code(warrior: PlainWarrior) -> Self {
        Self::new(NO_FILE, Content::Code(warrior))
    }

    /// Its Redcode, or the empty string if it has none.
    pub fn text(&self) -> &str {
        match &self.content {
            Content::Text(source) => source.text(),
            _ => "",
        }
    }
}

/// A warrior whose numbers may be any. They are reduced into the core when it enters a battle.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct PlainWarrior {
    pub name: String,
    pub author: String,
    pub instructions: Vec<PlainInstruction>,
    /// The offset of the first instruction to run.
    pub start: i64,
    /// Warriors with the same PIN share their P-space.
    pub pin: Option<i64>,
    /// The size of core that its numbers are meant for. Without one, it may enter any core.
    pub core_size: Option<u32>,
}

/// An instruction whose numbers may be any.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct PlainInstruction {
    pub opcode: Opcode,
    pub modifier: Modifier,
    pub a_mode: Mode,
    pub a: i64,
    pub b_mode: Mode,
    pub b: i64,
}

impl PlainWarrior {
    /// An assembled warrior. A number above half the core size becomes a negative one.
    pub fn new(warrior: &Warrior, core_size: u32) -> Self {
        let plain = |instruction| PlainInstruction::new(instruction, core_size);
        Self {
            name: warrior.name.clone(),
            author: warrior.author.clone(),
            instructions: warrior.code.iter().map(plain).collect(),
            start: signed(warrior.start, core_size),
            pin: warrior.pin,
            core_size: Some(core_size),
        }
    }

    /// The warrior as the engines take it, if it suits these settings.
    pub fn fitted(&self, settings: &Settings) -> Result<Warrior, Reason> {
        let core_size = settings.core_size;
        if let Some(own) = self.core_size.filter(|&own| own != core_size) {
            return Err(Reason::OtherCoreSize { own, wanted: core_size });
        }
        let length = self.instructions.len();
        if length > settings.length as usize {
            return Err(Reason::TooLong { length, limit: settings.length });
        }
        Ok(Warrior {
            name: clean_name(&self.name),
            author: clean_name(&self.author),
            code: self.instructions.iter().map(|each| each.reduced(core_size)).collect(),
            start: reduce(self.start, core_size),
            pin: self.pin,
        })
    }
}

impl PlainInstruction {
    /// An instruction from a core of this size. A number above half of it becomes a negative one.
    pub fn new(instruction: &Instruction, core_size: u32) -> Self {
        let Instruction { opcode, modifier, a_mode, a, b_mode, b } = *instruction;
        Self { opcode, modifier, a_mode, a: signed(a, core_size), b_mode, b: signed(b, core_size) }
    }

    pub(crate) fn reduced(&self, core_size: u32) -> Instruction {
        let Self { opcode, modifier, a_mode, a, b_mode, b } = *self;
        let a = reduce(a, core_size);
        let b = reduce(b, core_size);
        Instruction { opcode, modifier, a_mode, a, b_mode, b }
    }
}

/// A number as the core holds it: -1 is 7999 in a core of 8000.
pub(super) fn reduce(number: i64, core_size: u32) -> u32 {
    number.rem_euclid(core_size.into()) as u32
}
