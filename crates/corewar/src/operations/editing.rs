//! What an editor shows of a warrior while it is being written.

use tercet_mars::{Dialect, Preset};
use tercet_redcode::{Options, assemble, index};
use tercet_source::{Diagnostic, FileId, Index, Setting, SettingValue, Sources};

use super::{BattleOptions, Context, Error, Messages, Role, WarriorInput};

/// Look at one warrior's text, as it would be assembled for a battle.
#[derive(Clone, Debug)]
pub struct EditingRequest {
    /// The text.
    pub warrior: WarriorInput,
    /// Those of its battle.
    pub options: BattleOptions,
    /// How many warriors the battle has. The core need not have room for them.
    pub warriors: usize,
    /// The warrior's place among them, counted from 0.
    pub place: usize,
}

/// A text that is ready for an editor's questions.
pub struct Document {
    /// They hold only this text.
    pub sources: Sources,
    /// The text.
    pub file: FileId,
    options: Options,
}

/// Whether a warrior suits its battle, and if not, which battle it would suit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fit {
    /// The first error's message, if the warrior does not assemble.
    pub error: Option<String>,
    /// Other settings that answer its errors or warnings. It was assembled under them.
    pub suggestion: Option<Suggestion>,
}

/// Changes to the three settings that a user can choose from a list. The others stay.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Suggestion {
    pub preset: Option<&'static str>,
    pub dialect: Option<Dialect>,
    pub rounds: Option<u64>,
}

impl EditingRequest {
    /// Checks the options, and reads the text.
    pub fn open(&self) -> Result<Document, Error> {
        let battle = self.options.plan(1, [&self.warrior], Context::default())?.battle;
        let (sources, file) = self.warrior.sources(&battle.settings).map_err(|reason| {
            Error::Rejected(vec![self.warrior.rejection(Role::Warrior, self.place, reason)])
        })?;
        Ok(Document { sources, file, options: battle.options(self.warriors, self.place) })
    }

    /// Assembles the text, and if that finds fault, tries the settings that might answer it.
    pub fn fit(&self) -> Result<Fit, Error> {
        let diagnostics = self.open()?.diagnostics();
        let first_error = diagnostics.iter().find(|each| each.is_error());

        let mut candidates = Vec::new();
        for remedy in diagnostics.iter().filter_map(|each| each.remedy.as_deref()) {
            candidates.extend(remedy.alternatives.iter().filter_map(|each| Suggestion::of(each)));
        }
        if let Some(error) = first_error {
            // An opcode or a mode that this hill lacks has no remedy, but the text may name its
            // hill, and `94` allows them all.
            let named = tercet_redcode::hill(self.warrior.text());
            let mut presets = Vec::from_iter(named.into_iter().chain(Preset::named("94")));
            // The remedy for a long warrior is a length limit, which some preset may have.
            if error.code == "too-long" {
                presets.extend(Preset::ALL);
            }
            let choosing =
                |preset: &Preset| Suggestion { preset: Some(preset.key), ..<_>::default() };
            candidates.extend(presets.into_iter().map(choosing));
        }
        candidates.dedup();
        let suggestion = candidates.into_iter().find(|&each| self.assembles_under(each));
        Ok(Fit { error: first_error.map(|error| error.message.clone()), suggestion })
    }

    fn assembles_under(&self, suggestion: Suggestion) -> bool {
        let mut changed = self.clone();
        let BattleOptions { rules, rounds, .. } = &mut changed.options;
        rules.preset = suggestion.preset.map(str::to_owned).or(rules.preset.take());
        rules.dialect = suggestion.dialect.or(rules.dialect);
        *rounds = suggestion.rounds.or(*rounds);
        let is_change = *rules != self.options.rules || *rounds != self.options.rounds;
        let has_no_error =
            |document: Document| !document.diagnostics().iter().any(Diagnostic::is_error);
        is_change && changed.open().is_ok_and(has_no_error)
    }
}

impl Suggestion {
    /// One alternative of a remedy, unless it needs some other setting.
    pub fn of(settings: &[Setting]) -> Option<Self> {
        let mut suggestion = Self::default();
        for Setting { name, value } in settings {
            match (*name, value) {
                ("preset", SettingValue::Word(key)) => {
                    suggestion.preset = Some(Preset::named(key)?.key);
                }
                ("dialect", SettingValue::Word(name)) => {
                    suggestion.dialect = Some(name.parse().ok()?);
                }
                ("rounds", &SettingValue::Number(rounds)) => {
                    suggestion.rounds = Some(rounds.try_into().ok()?);
                }
                _ => return None,
            }
        }
        Some(suggestion)
    }
}

impl Document {
    /// The assembler's errors and warnings.
    pub fn messages(&self) -> Messages {
        Messages { sources: self.sources.clone(), diagnostics: self.diagnostics() }
    }

    /// Its words and names, for colours, hover, completion and going to a definition.
    pub fn index(&self) -> Index {
        index(&self.sources, self.file, &self.options)
    }

    fn diagnostics(&self) -> Vec<Diagnostic> {
        assemble(&self.sources, self.file, &self.options).diagnostics
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fit(preset: &str, text: &str) -> Fit {
        let mut options = BattleOptions::default();
        options.rules.preset = Some(preset.to_owned());
        let warrior = WarriorInput::from_bytes("w.red", text.as_bytes());
        EditingRequest { warrior, options, warriors: 2, place: 0 }.fit().unwrap()
    }

    #[test]
    fn a_preset_is_suggested_only_if_the_warrior_assembles_there() {
        for (present, text, suggested) in [
            ("94", "jmp 0", None),
            ("94", ";redcode-nano\n;assert CORESIZE == 80\njmp 0", Some("nano")),
            ("94", ";assert CORESIZE == 800\njmp 0", Some("tiny")),
            ("94", "for 150\nnop 0\nrof", Some("lp")),
            ("88", "mov }1, >2", Some("94")),
            ("94", ";assert CORESIZE == 8001\njmp 0", None),
            ("94", ";redcode-nano\nmvo 0, 1", None),
        ] {
            let suggestion = fit(present, text).suggestion;
            assert_eq!(suggestion.and_then(|each| each.preset), suggested, "{text}");
        }
    }

    #[test]
    fn a_warning_has_a_suggestion_too() {
        let suggestion = Some(Suggestion { dialect: Some(Dialect::Pmars092), ..<_>::default() });
        assert_eq!(fit("94", ";assert 1\ndat 10-2*3-1"), Fit { error: None, suggestion });
    }
}
