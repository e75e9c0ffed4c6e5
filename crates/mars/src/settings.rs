//! The rules of a battle.

use std::fmt;
use std::str::FromStr;

use crate::Warrior;

/// The most warriors in one core.
pub const MAX_WARRIORS: usize = 36;
/// The largest core.
pub const MAX_CORE_SIZE: u32 = 1 << 24;
/// The largest length limit.
pub const MAX_LENGTH: u32 = 1000;
/// The largest cycle limit and process limit.
pub const MAX_COUNT: u32 = i32::MAX as u32;

/// Whose behaviour is followed where the versions of pMARS differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// The grammar's operator precedence, and otherwise pMARS 0.9.4.
    #[default]
    Standard,
    /// pMARS 0.9.2, with its faulty grouping and its stale immediate B operand.
    Pmars092,
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Standard => "standard",
            Self::Pmars092 => "0.9.2",
        })
    }
}

impl FromStr for Dialect {
    type Err = SettingsError;

    fn from_str(name: &str) -> Result<Self, SettingsError> {
        let mut all = [Self::Standard, Self::Pmars092].into_iter();
        all.find(|dialect| dialect.to_string().eq_ignore_ascii_case(name))
            .ok_or(SettingsError::UnknownDialect)
    }
}

/// Everything that decides how warriors assemble and how a round goes, but for their positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Settings {
    /// The number of cells.
    pub core_size: u32,
    /// Turns for each warrior before a tie.
    pub cycles: u32,
    /// Processes for each warrior.
    pub processes: u32,
    /// Instructions in each warrior.
    pub length: u32,
    /// The least distance between the first cells of two warriors.
    pub distance: u32,
    /// Cells of P-space for each warrior.
    pub pspace_size: u32,
    /// The width of the window that reads and jumps reach. The core size means no limit.
    pub read_limit: u32,
    /// The width of the window that writes reach. The core size means no limit.
    pub write_limit: u32,
    /// Whether only ICWS'88 instructions assemble.
    pub icws88: bool,
    /// The version of pMARS to follow.
    pub dialect: Dialect,
}

/// Why settings, or warriors under them, cannot be played.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum SettingsError {
    #[error("the {what} must be from {least} to {most}, not {value}")]
    OutOfRange { what: &'static str, value: u64, least: u32, most: u32 },
    #[error("the distance ({distance}) must be at least the length limit ({length})")]
    DistanceBelowLength { distance: u32, length: u32 },
    #[error(
        "a core of {core_size} cells cannot hold {warriors} warriors at a distance of {distance}"
    )]
    CoreTooSmall { core_size: u32, warriors: usize, distance: u32 },
    #[error("the {what} ({limit}) must divide the core size ({core_size})")]
    LimitDoesNotDivide { what: &'static str, limit: u32, core_size: u32 },
    #[error("dialect 0.9.2 has no read or write limits")]
    LimitsIn092,
    #[error("warrior {number} has {length} instructions, and the limit is {limit}")]
    WarriorTooLong { number: usize, length: usize, limit: u32 },
    #[error(
        "warrior {number} holds a number outside the core; it was assembled for another core size"
    )]
    WrongCoreSize { number: usize },
    #[error(
        "the seed ({seed}) is the second warrior's position, and must be at least the distance ({distance})"
    )]
    SeedBelowDistance { seed: u64, distance: u32 },
    #[error("a seed is a number below 2^31, or a word")]
    BadSeed,
    #[error("playing every position needs exactly two warriors")]
    PermutationNeedsTwo,
    #[error("the dialects are `standard` and `0.9.2`")]
    UnknownDialect,
}

/// Changes to a preset. What is `None` stays, or follows the core size or the length as pMARS's does.
#[derive(Clone, Copy, Debug, Default)]
#[allow(missing_docs)]
pub struct Overrides {
    pub core_size: Option<u32>,
    pub cycles: Option<u32>,
    pub processes: Option<u32>,
    pub length: Option<u32>,
    pub distance: Option<u32>,
    pub pspace_size: Option<u32>,
    pub read_limit: Option<u32>,
    pub write_limit: Option<u32>,
    pub icws88: Option<bool>,
}

impl Overrides {
    /// The preset, changed.
    pub fn apply(self, preset: Settings) -> Settings {
        let base = preset.with_core_size(self.core_size.unwrap_or(preset.core_size));
        Settings {
            cycles: self.cycles.unwrap_or(base.cycles),
            processes: self.processes.unwrap_or(base.processes),
            length: self.length.unwrap_or(base.length),
            distance: self.distance.or(self.length).unwrap_or(base.distance),
            pspace_size: self.pspace_size.unwrap_or(base.pspace_size),
            read_limit: self.read_limit.unwrap_or(base.read_limit),
            write_limit: self.write_limit.unwrap_or(base.write_limit),
            icws88: self.icws88.unwrap_or(base.icws88),
            ..base
        }
    }
}

/// Each hill's name, core size, cycles, processes, length and distance.
const PRESETS: [(&str, u32, u32, u32, u32, u32); 7] = [
    ("94nop", 8000, 80_000, 8000, 100, 100),
    ("94", 8000, 80_000, 8000, 100, 100),
    ("88", 8000, 80_000, 8000, 100, 100),
    ("tiny", 800, 8000, 800, 20, 20),
    ("nano", 80, 800, 80, 5, 5),
    ("lp", 8000, 80_000, 8, 200, 200),
    ("94x", 55_440, 500_000, 10_000, 200, 200),
];

impl Default for Settings {
    /// The defaults of pMARS, which are those of the `94` hill.
    fn default() -> Self {
        Self {
            core_size: 8000,
            cycles: 80_000,
            processes: 8000,
            length: 100,
            distance: 100,
            pspace_size: 500,
            read_limit: 8000,
            write_limit: 8000,
            icws88: false,
            dialect: Dialect::Standard,
        }
    }
}

impl Settings {
    /// The names that [`Settings::preset`] knows.
    pub fn preset_names() -> impl Iterator<Item = &'static str> {
        PRESETS.iter().map(|preset| preset.0)
    }

    /// The settings of a well-known hill.
    pub fn preset(name: &str) -> Option<Self> {
        let &(_, core_size, cycles, processes, length, distance) =
            PRESETS.iter().find(|preset| preset.0 == name)?;
        let base = Self::default().with_core_size(core_size);
        Some(Self { cycles, processes, length, distance, icws88: name == "88", ..base })
    }

    /// The most processes that a warrior can come to have, as a turn adds one at most.
    pub(crate) fn reachable_processes(&self) -> u32 {
        self.processes.min(self.cycles + 1)
    }

    /// Sets the core size, and the P-space size and the limits to their defaults for it.
    pub fn with_core_size(self, core_size: u32) -> Self {
        let divisor =
            (1..=16).rev().find(|&divisor| core_size.is_multiple_of(divisor)).unwrap_or(1);
        Self {
            core_size,
            pspace_size: core_size / divisor,
            read_limit: core_size,
            write_limit: core_size,
            ..self
        }
    }

    /// Whether a read or write limit is in force.
    pub fn has_limits(&self) -> bool {
        self.read_limit != self.core_size || self.write_limit != self.core_size
    }

    /// Checks that this many warriors can play under these settings.
    pub fn validate(&self, warriors: usize) -> Result<(), SettingsError> {
        let Self { core_size, distance, length, .. } = *self;
        let limits = [("read limit", self.read_limit), ("write limit", self.write_limit)];
        for (what, value, most) in [
            ("number of warriors", warriors as u64, MAX_WARRIORS as u32),
            ("core size", core_size.into(), MAX_CORE_SIZE),
            ("cycle limit", self.cycles.into(), MAX_COUNT),
            ("process limit", self.processes.into(), MAX_COUNT),
            ("length limit", length.into(), MAX_LENGTH),
            ("P-space size", self.pspace_size.into(), core_size),
        ] {
            if !(1..=most.into()).contains(&value) {
                return Err(SettingsError::OutOfRange { what, value, least: 1, most });
            }
        }
        if distance < length {
            return Err(SettingsError::DistanceBelowLength { distance, length });
        }
        if u64::from(core_size) < warriors as u64 * u64::from(distance) {
            return Err(SettingsError::CoreTooSmall { core_size, warriors, distance });
        }
        if let Some(&(what, limit)) =
            limits.iter().find(|(_, limit)| !core_size.is_multiple_of(*limit))
        {
            return Err(SettingsError::LimitDoesNotDivide { what, limit, core_size });
        }
        if self.has_limits() && self.dialect == Dialect::Pmars092 {
            return Err(SettingsError::LimitsIn092);
        }
        Ok(())
    }

    /// Checks that these warriors can play under these settings.
    pub fn admit(&self, warriors: &[&Warrior]) -> Result<(), SettingsError> {
        self.validate(warriors.len())?;
        for (number, warrior) in (1..).zip(warriors) {
            let (length, limit) = (warrior.code.len(), self.length);
            if length > limit as usize {
                return Err(SettingsError::WarriorTooLong { number, length, limit });
            }
            let numbers =
                warrior.code.iter().flat_map(|instruction| [instruction.a, instruction.b]);
            if numbers.chain([warrior.start]).any(|number| number >= self.core_size) {
                return Err(SettingsError::WrongCoreSize { number });
            }
        }
        Ok(())
    }
}
