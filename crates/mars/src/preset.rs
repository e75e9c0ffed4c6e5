//! The settings of the well-known hills.

use crate::{Settings, SettingsError};

/// A hill: its settings, and how it plays its matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Preset {
    /// What follows `;redcode-` in a warrior that was written for it.
    pub key: &'static str,
    /// Its rules.
    pub settings: Settings,
    /// The rounds of one match, if known.
    pub rounds: Option<u64>,
    /// How many warriors it holds, if known and limited.
    pub hill_size: Option<usize>,
    /// The age at which a warrior must leave.
    pub retirement_age: Option<u32>,
    /// Whether all its warriors share one core.
    pub is_melee: bool,
    /// Its score formula, as pMARS's `-=` takes it, if that is not the usual one.
    pub formula: Option<&'static str>,
}

/// Settings whose distance is their length, with the usual P-space and no limits.
const fn usual(core_size: u32, cycles: u32, processes: u32, length: u32) -> Settings {
    let base = Settings::DEFAULT.with_core_size(core_size);
    Settings { cycles, processes, length, distance: length, ..base }
}

const fn hill(key: &'static str, settings: Settings, hill_size: usize, rounds: u64) -> Preset {
    Preset { hill_size: Some(hill_size), rounds: Some(rounds), ..unsized_hill(key, settings) }
}

const fn unsized_hill(key: &'static str, settings: Settings) -> Preset {
    Preset {
        key,
        settings,
        rounds: None,
        hill_size: None,
        retirement_age: None,
        is_melee: false,
        formula: None,
    }
}

const fn icws88(settings: Settings) -> Settings {
    Settings { icws88: true, ..settings }
}

const STANDARD: Settings = Settings::DEFAULT;
const LARGE: Settings = usual(55_440, 500_000, 10_000, 200);
const TOURNAMENT: Settings = usual(8192, 100_000, 8000, 300);
const FORTRESS: Settings =
    Settings { distance: 4000, write_limit: 4000, ..usual(8000, 80_000, 80, 400) };

impl Preset {
    /// Every preset.
    pub const ALL: &[Self] = &[
        hill("94nop", Settings { allows_pspace: false, ..STANDARD }, 20, 250),
        hill("94", STANDARD, 20, 250),
        hill("88", icws88(STANDARD), 20, 250),
        hill("tiny", usual(800, 8000, 800, 20), 25, 1500),
        hill("nano", usual(80, 800, 80, 5), 50, 7500),
        hill("lp", usual(8000, 80_000, 8, 200), 25, 1500),
        hill("94x", LARGE, 20, 250),
        Self { retirement_age: Some(50), ..hill("94b", STANDARD, 25, 1500) },
        hill("94t", TOURNAMENT, 25, 1500),
        hill("94f", FORTRESS, 10, 1000),
        Self { is_melee: true, formula: Some("S==1"), ..hill("94m", STANDARD, 10, 500) },
        Self { is_melee: true, ..unsized_hill("94xm", LARGE) },
        unsized_hill("icws", icws88(TOURNAMENT)),
        Self { rounds: Some(1000), ..unsized_hill("icws64", icws88(usual(8192, 80_000, 64, 100))) },
        hill("mp", Settings { pspace_size: 1, ..usual(8000, 80_000, 64, 100) }, 20, 250),
        hill("msw", usual(8000, 40_000, 8000, 100), 25, 100),
        hill("tinylp", usual(800, 8000, 8, 50), 15, 1000),
    ];

    /// The preset with this key, in any case. Old files call the beginners' hill `b`.
    pub fn named(key: &str) -> Option<&'static Self> {
        let key = if key.eq_ignore_ascii_case("b") { "94b" } else { key };
        Self::ALL.iter().find(|preset| preset.key.eq_ignore_ascii_case(key))
    }

    /// As [`Preset::named`], for a key that the user chose.
    pub fn chosen(key: &str) -> Result<&'static Self, SettingsError> {
        Self::named(key).ok_or_else(|| SettingsError::UnknownPreset(key.to_owned()))
    }
}

impl Settings {
    /// The names that [`Settings::preset`] knows.
    pub fn preset_names() -> impl Iterator<Item = &'static str> {
        Preset::ALL.iter().map(|preset| preset.key)
    }

    /// The settings of a well-known hill.
    pub fn preset(key: &str) -> Option<Self> {
        Preset::named(key).map(|preset| preset.settings)
    }
}
