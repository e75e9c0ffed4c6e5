//! Assembling a warrior without playing it.

use tercet_arena::Battle;
use tercet_mars::{MAX_WARRIORS, Overrides, Settings, Warrior};
use tercet_redcode::Options;
use tercet_source::{Diagnostic, Sources, Spelling, render_plain};

use super::{Context, Error, Role, Rules, WarriorInput};

/// Assemble one warrior, whose battle is not known yet.
#[derive(Clone, Debug)]
pub struct AssembleRequest {
    /// The warrior.
    pub warrior: WarriorInput,
    /// A preset, and changes to it.
    pub rules: Overrides,
    /// The value of `WARRIORS`. Without one it reads as 2, and assertions may ask for any.
    pub warriors: Option<usize>,
    /// The value of `ROUNDS`. Without one it reads as 1, and assertions may ask for any.
    pub rounds: Option<u64>,
}

/// What the assembler made of a text.
#[derive(Clone, Debug)]
pub struct Assembled {
    /// There is none if the text has errors.
    pub warrior: Option<Warrior>,
    /// What it was assembled for.
    pub settings: Settings,
    /// The errors and the warnings.
    pub messages: Messages,
}

impl AssembleRequest {
    /// Errors in the Redcode are part of the result. Only a bad request is an `Err`.
    pub fn run(&self) -> Result<Assembled, Error> {
        let Self { warriors, rounds, .. } = *self;
        if warriors.is_some_and(|count| !(1..=MAX_WARRIORS).contains(&count)) {
            return Err(Error::Invalid(format!("the warriors must be from 1 to {MAX_WARRIORS}")));
        }
        let most = Battle::MOST_ROUNDS;
        if rounds.is_some_and(|rounds| rounds > most) {
            return Err(Error::Invalid(format!("the rounds must be from 0 to {most}")));
        }
        let settings = Rules::resolve(&self.rules, [&self.warrior], Context::default())?.settings;
        let (sources, file) = self.warrior.sources(&settings).map_err(|reason| {
            Error::Rejected(vec![self.warrior.rejection(Role::Warrior, 0, reason)])
        })?;
        let options = Options { warriors, rounds, ..Options::new(settings) };
        let assembly = tercet_redcode::assemble(&sources, file, &options);
        let messages = Messages { sources, diagnostics: assembly.diagnostics };
        Ok(Assembled { warrior: assembly.warrior, settings, messages })
    }
}

impl Assembled {
    /// The warrior as plain instructions, which every simulator reads.
    pub fn load_file(&self) -> Option<String> {
        let warrior = self.warrior.as_ref()?;
        Some(tercet_redcode::load_file(warrior, &self.settings))
    }
}

/// The assembler's errors and warnings, with the text that they point into.
#[derive(Clone, Debug, Default)]
pub struct Messages {
    /// The text.
    pub sources: Sources,
    /// The errors and warnings, in the order of their lines.
    pub diagnostics: Vec<Diagnostic>,
}

impl Messages {
    /// The same, with each remedy naming the settings as a front end spells them.
    #[must_use]
    pub fn reworded(mut self, spell: Spelling) -> Self {
        for diagnostic in &mut self.diagnostics {
            diagnostic.reword(spell);
        }
        self
    }

    /// Each message with its source line, without colours.
    pub fn plain_text(&self) -> String {
        let render = |diagnostic| render_plain(&self.sources, diagnostic);
        let paragraphs: Vec<_> = self.diagnostics.iter().map(render).collect();
        paragraphs.join("\n\n")
    }
}
