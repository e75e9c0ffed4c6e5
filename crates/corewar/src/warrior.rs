//! Warriors, from Redcode or from instructions.

use std::fmt;

use tercet_mars::{Mode, Modifier, Opcode, signed};

use crate::operations::{
    AssembleRequest, Assembled, Messages, NO_FILE, PlainWarrior, WarriorInput, overrides_for,
};
use crate::{Diagnostic, Error, Settings};

/// One instruction. Its numbers may be any; a [`Warrior`] reduces them into its core.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub struct Instruction {
    pub opcode: Opcode,
    pub modifier: Modifier,
    pub a_mode: Mode,
    pub a: i32,
    pub b_mode: Mode,
    pub b: i32,
}

/// A warrior, for one size of core. It displays as Redcode that assembles to it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Warrior {
    loadable: tercet_mars::Warrior,
    settings: Settings,
    warnings: Vec<Diagnostic>,
}

impl Warrior {
    /// Assembles Redcode, as text or as the bytes of a file in any usual encoding.
    ///
    /// The battle is not known yet, so `ROUNDS` stands for 1 and `WARRIORS` for 2, and an
    /// assertion that other values would satisfy is no error.
    pub fn assemble(redcode: impl AsRef<[u8]>, settings: &Settings) -> Result<Self, Error> {
        let request = AssembleRequest {
            warrior: WarriorInput::from_bytes(NO_FILE, redcode.as_ref()),
            rules: overrides_for(&settings.values),
            warriors: None,
            rounds: None,
        };
        let Assembled { warrior, messages, .. } = request.run().map_err(Error::of_operation)?;
        let Messages { sources, mut diagnostics } = messages;
        if warrior.is_none() {
            diagnostics.retain(tercet_source::Diagnostic::is_error);
        }
        let diagnostics = diagnostics.iter().map(|each| Diagnostic::new(&sources, each)).collect();
        match warrior {
            Some(loadable) => Ok(Self { loadable, settings: *settings, warnings: diagnostics }),
            None => Err(Error::Assembly(diagnostics)),
        }
    }

    /// A nameless warrior that starts at `instructions[start]`.
    ///
    /// Only the length and the core size of the settings count: any instruction is allowed.
    ///
    /// ```
    /// use tercet_corewar::{Settings, Warrior};
    ///
    /// let settings = Settings::default();
    /// let mut instructions = Warrior::assemble("mov 0, 1", &settings)?.instructions();
    /// instructions[0].b = 2667;
    /// let mutant = Warrior::new(&instructions, 0, &settings)?;
    /// assert!(mutant.to_string().contains("2667"));
    /// # Ok::<(), tercet_corewar::Error>(())
    /// ```
    pub fn new(
        instructions: &[Instruction],
        start: usize,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let length = instructions.len();
        let limit = settings.length();
        if !(1..=limit as usize).contains(&length) {
            let reason = format!("a warrior has from 1 to {limit} instructions, not {length}");
            return Err(Error::Invalid(reason));
        }
        if start >= length {
            let reason = format!("the start ({start}) must be below the length ({length})");
            return Err(Error::Invalid(reason));
        }
        let reduce = |number: i32| number.rem_euclid(settings.core_size() as i32) as u32;
        let mut code = Vec::with_capacity(length);
        for &Instruction { opcode, modifier, a_mode, a, b_mode, b } in instructions {
            let a = reduce(a);
            let b = reduce(b);
            code.push(tercet_mars::Instruction { opcode, modifier, a_mode, a, b_mode, b });
        }
        let mut loadable = tercet_mars::Warrior::new(code);
        loadable.start = start as u32;
        Ok(Self { loadable, settings: *settings, warnings: Vec::new() })
    }

    /// From its `;name` line.
    pub fn name(&self) -> &str {
        &self.loadable.name
    }

    /// From its `;author` line.
    pub fn author(&self) -> &str {
        &self.loadable.author
    }

    /// Its code. A number above half the core size is given as a negative one.
    pub fn instructions(&self) -> Vec<Instruction> {
        let as_signed = |number: u32| signed(number, self.settings.core_size()) as i32;
        let mut instructions = Vec::with_capacity(self.loadable.code.len());
        for &tercet_mars::Instruction { opcode, modifier, a_mode, a, b_mode, b } in
            &self.loadable.code
        {
            let a = as_signed(a);
            let b = as_signed(b);
            instructions.push(Instruction { opcode, modifier, a_mode, a, b_mode, b });
        }
        instructions
    }

    /// The offset of the first instruction to run. Redcode can put it outside the code.
    pub fn start(&self) -> usize {
        self.loadable.start as usize
    }

    /// What the assembler warned of.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    pub(crate) fn input(&self) -> WarriorInput {
        WarriorInput::from_code(PlainWarrior::new(&self.loadable, self.settings.core_size()))
    }
}

impl fmt::Display for Warrior {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&tercet_redcode::load_file(&self.loadable, &self.settings.values))
    }
}
