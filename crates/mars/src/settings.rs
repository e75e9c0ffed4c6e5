//! The rules of a battle.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::Warrior;

/// The most warriors in one core.
pub const MAX_WARRIORS: usize = 36;
/// The largest core.
pub const MAX_CORE_SIZE: u32 = 1 << 24;
/// The most instructions in a warrior, however high the length limit is. The debuggers number them
/// in 16 bits, for every cell of every moment that they keep.
pub const MAX_LENGTH: u32 = u16::MAX as u32;
/// The largest cycle limit and process limit.
pub const MAX_COUNT: u32 = i32::MAX as u32;

/// Whose behaviour is followed where the versions of pMARS differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub enum Dialect {
    /// The grammar's operator precedence, and otherwise the current pMARS.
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
        [Self::Standard, Self::Pmars092]
            .into_iter()
            .find(|dialect| dialect.to_string().eq_ignore_ascii_case(name))
            .ok_or(SettingsError::UnknownDialect)
    }
}

impl From<Dialect> for String {
    fn from(dialect: Dialect) -> Self {
        dialect.to_string()
    }
}

impl TryFrom<String> for Dialect {
    type Error = SettingsError;

    fn try_from(name: String) -> Result<Self, SettingsError> {
        name.parse()
    }
}

/// Everything that decides how warriors assemble and how a round goes, but for their positions.
///
/// The names of the fields are those of every front end and stored format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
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
    /// Whether the hill allows `LDP` and `STP`. If not, the assembler warns of them.
    pub allows_pspace: bool,
    /// Whether a round goes on while any warrior lives, so that each gets all of its turns.
    pub play_on: bool,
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
    #[error("there is no preset {0:?}; they are {keys}", keys = Settings::preset_names().collect::<Vec<_>>().join(", "))]
    UnknownPreset(String),
    #[error("there are {positions} positions for {warriors} warriors")]
    WrongPositionCount { positions: usize, warriors: usize },
    #[error("the placement or the P-space was made for another battle")]
    OtherBattle,
}

impl Default for Settings {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl Settings {
    /// The defaults of pMARS, which are those of the `94` hill.
    pub const DEFAULT: Self = Self {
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
        allows_pspace: true,
        play_on: false,
    };

    /// The most processes that a warrior can come to have, as a turn adds one at most.
    pub(crate) fn reachable_processes(&self) -> u32 {
        self.processes.min(self.cycles + 1)
    }

    /// Sets the core size, and the P-space size and the limits to their defaults for it.
    pub const fn with_core_size(self, core_size: u32) -> Self {
        let mut divisor = 16;
        while !core_size.is_multiple_of(divisor) {
            divisor -= 1;
        }
        Self {
            core_size,
            pspace_size: core_size / divisor,
            read_limit: core_size,
            write_limit: core_size,
            ..self
        }
    }

    /// The most instructions that a warrior may have.
    pub fn longest_warrior(&self) -> u32 {
        self.length.min(MAX_LENGTH)
    }

    /// Whether a read or write limit is in force.
    pub fn has_limits(&self) -> bool {
        self.read_limit != self.core_size || self.write_limit != self.core_size
    }

    /// Checks that this many warriors can play under these settings, at the distance.
    pub fn validate(&self, warriors: usize) -> Result<(), SettingsError> {
        self.validate_apart(warriors, warriors)
    }

    /// As [`Settings::validate`], for warriors that may stand anywhere.
    pub(crate) fn validate_anywhere(&self, warriors: usize) -> Result<(), SettingsError> {
        self.validate_apart(warriors, 1)
    }

    /// Only `apart` of the warriors need room at the distance.
    fn validate_apart(&self, warriors: usize, apart: usize) -> Result<(), SettingsError> {
        let Self { core_size, distance, length, .. } = *self;
        let limits = [("read limit", self.read_limit), ("write limit", self.write_limit)];
        for (what, value, most) in [
            ("number of warriors", warriors as u64, MAX_WARRIORS as u32),
            ("core size", core_size.into(), MAX_CORE_SIZE),
            ("cycle limit", self.cycles.into(), MAX_COUNT),
            ("process limit", self.processes.into(), MAX_COUNT),
            ("length limit", length.into(), MAX_CORE_SIZE),
            ("P-space size", self.pspace_size.into(), core_size),
        ] {
            if !(1..=most.into()).contains(&value) {
                return Err(SettingsError::OutOfRange { what, value, least: 1, most });
            }
        }
        if distance < length {
            return Err(SettingsError::DistanceBelowLength { distance, length });
        }
        if u64::from(core_size) < apart as u64 * u64::from(distance) {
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

    /// Checks that these warriors can play under these settings, wherever they stand.
    pub fn admit(&self, warriors: &[&Warrior]) -> Result<(), SettingsError> {
        self.validate_anywhere(warriors.len())?;
        for (number, warrior) in (1..).zip(warriors) {
            let length = warrior.code.len();
            let limit = self.longest_warrior();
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
