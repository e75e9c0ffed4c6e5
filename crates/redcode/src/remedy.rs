//! Finds the preset or the settings under which a refused warrior would assemble.
//!
//! Nothing is offered untried: the warrior is assembled again under each candidate.

use std::collections::BTreeMap;

use tercet_mars::{Dialect, Overrides, Preset, Settings, SettingsError};
use tercet_source::{Diagnostic, Remedy, Setting, SettingValue};

use crate::condition::{Change, Judge};
use crate::limits::{BYTES_PER_STEP, MAX_REMEDY_ATTEMPTS, MAX_REMEDY_STEPS};
use crate::predefined::{self, Predefined};
use crate::stages::{self, Part};
use crate::{Assembly, Options, Registers, hill};

/// Whether an error says that the warrior is meant for other settings.
pub(crate) fn is_misfit(diagnostic: &Diagnostic) -> bool {
    matches!(diagnostic.code, "assertion-failed" | "too-long")
}

/// Gives each such error a help that names the options to use, if there are any.
pub(crate) fn add_help(part: &Part, options: &Options, assembly: &mut Assembly) {
    let cost = assembly.steps.max(part.range.len() / BYTES_PER_STEP);
    if !assembly.diagnostics.iter().any(is_misfit) || cost > MAX_REMEDY_STEPS {
        return;
    }
    let alternatives = Search { part, options, refused: assembly }.alternatives();
    if alternatives.is_empty() {
        return;
    }
    let names_warriors = alternatives.iter().flatten().any(|setting| setting.name == "warriors");
    let after = if names_warriors { "; a battle has as many warriors as are named" } else { "" };
    let remedy = Remedy { before: "the warrior fits", alternatives, after };
    for diagnostic in assembly.diagnostics.iter_mut().filter(|each| is_misfit(each)) {
        diagnostic.set_remedy(remedy.clone());
    }
}

struct Search<'a> {
    part: &'a Part<'a>,
    options: &'a Options,
    refused: &'a Assembly,
}

impl Search<'_> {
    fn alternatives(&self) -> Vec<Vec<Setting>> {
        let choosing = |preset: &Preset| {
            vec![Setting { name: "preset", value: SettingValue::Word(preset.key.to_owned()) }]
        };
        if let Some(named) = hill(self.part.text())
            && self.fits_preset(named)
        {
            return vec![choosing(named)];
        }
        let settings = self.settings();
        // Many hills take a longer warrior, so the length alone points at none of them.
        let wants_preset = self.refused.false_assertion.is_some() || settings.is_none();
        let preset = if wants_preset { self.likeliest_preset() } else { None };
        preset.map(choosing).into_iter().chain(settings).collect()
    }

    /// Those that keep to the present standard and allow P-space come first.
    fn likeliest_preset(&self) -> Option<&'static Preset> {
        let mut presets: Vec<_> = Preset::ALL.iter().collect();
        presets.sort_by_key(|preset| {
            let is_other_standard = preset.settings.icws88 != self.options.settings.icws88;
            (is_other_standard, !preset.settings.allows_pspace)
        });
        presets.into_iter().find(|preset| self.fits_preset(preset))
    }

    fn fits_preset(&self, preset: &Preset) -> bool {
        let settings = Settings { dialect: self.options.settings.dialect, ..preset.settings };
        let options = Options { settings, ..self.options.clone() };
        validate(&options).is_ok() && self.fits(&stages::run(self.part, &options, None))
    }

    /// Whether the settings are no longer at fault, and have brought no error of their own.
    fn fits(&self, trial: &Assembly) -> bool {
        let other_errors = |assembly: &Assembly| {
            assembly.diagnostics.iter().filter(|each| each.is_error() && !is_misfit(each)).count()
        };
        !trial.diagnostics.iter().any(is_misfit)
            && other_errors(trial) <= other_errors(self.refused)
    }

    /// Mends one complaint after another, as a user would.
    fn settings(&self) -> Option<Vec<Setting>> {
        let mut changes = BTreeMap::new();
        changes.extend(self.mend(self.refused, self.options)?);
        for _ in 0..MAX_REMEDY_ATTEMPTS {
            let options = changed(self.options, &changes)?;
            match validate(&options) {
                Ok(()) => {}
                Err(SettingsError::CoreTooSmall { .. }) => {
                    changes.insert(Predefined::Length, self.refused.code.len().max(1) as i64);
                    continue;
                }
                Err(_) => return None,
            }
            let trial = stages::run(self.part, &options, None);
            if self.fits(&trial) {
                return changes.into_iter().map(as_setting).collect();
            }
            if trial.steps > MAX_REMEDY_STEPS {
                return None;
            }
            changes.extend(self.mend(&trial, &options)?);
        }
        None
    }

    /// The changes that answer an assembly's first complaint.
    fn mend(&self, assembly: &Assembly, options: &Options) -> Option<Vec<Change>> {
        match &assembly.false_assertion {
            Some(tokens) => {
                let registers = &Registers::default();
                Judge { source: self.part.source, options, registers }.changes(tokens)
            }
            None => Some(vec![(Predefined::Length, assembly.code.len() as i64)]),
        }
    }
}

fn validate(options: &Options) -> Result<(), SettingsError> {
    options.settings.validate(predefined::warriors(options))
}

/// The options with these changes, unless no option can have such a value.
fn changed(options: &Options, changes: &BTreeMap<Predefined, i64>) -> Option<Options> {
    let mut options = options.clone();
    let mut overrides = Overrides::default();
    for (&name, &value) in changes {
        let number = u32::try_from(value).ok()?;
        match name {
            Predefined::CoreSize => overrides.core_size = Some(number),
            Predefined::Processes => overrides.processes = Some(number),
            Predefined::Cycles => overrides.cycles = Some(number),
            Predefined::Length => overrides.length = Some(number),
            Predefined::Distance => overrides.distance = Some(number),
            Predefined::PSpaceSize => overrides.pspace_size = Some(number),
            Predefined::ReadLimit => overrides.read_limit = Some(number),
            Predefined::WriteLimit => overrides.write_limit = Some(number),
            Predefined::Version => overrides.dialect = Some(dialect(value)?),
            Predefined::Warriors => options.warriors = Some(number as usize),
            Predefined::Rounds => options.rounds = Some(number.into()),
        }
    }
    options.settings = overrides.apply(options.settings);
    Some(options)
}

fn dialect(version: i64) -> Option<Dialect> {
    let dialects = [Dialect::Standard, Dialect::Pmars092];
    dialects.into_iter().find(|&dialect| predefined::version(dialect) == version)
}

fn as_setting((constant, value): Change) -> Option<Setting> {
    let name = match constant {
        Predefined::CoreSize => "core_size",
        Predefined::Processes => "processes",
        Predefined::Cycles => "cycles",
        Predefined::Length => "length",
        Predefined::Distance => "distance",
        Predefined::PSpaceSize => "pspace_size",
        Predefined::ReadLimit => "read_limit",
        Predefined::WriteLimit => "write_limit",
        Predefined::Warriors => "warriors",
        Predefined::Rounds => "rounds",
        Predefined::Version => return Some(dialect_setting(dialect(value)?)),
    };
    Some(Setting { name, value: SettingValue::Number(value) })
}

pub(crate) fn dialect_setting(dialect: Dialect) -> Setting {
    Setting { name: "dialect", value: SettingValue::Word(dialect.to_string()) }
}
