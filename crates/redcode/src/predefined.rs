//! The names that stand for the settings.

use tercet_mars::Dialect;

use crate::Options;

/// What `WARRIORS` stands for when the number is not given.
const USUAL_WARRIORS: usize = 2;
/// What `ROUNDS` stands for when the number is not given.
const USUAL_ROUNDS: u64 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Predefined {
    CoreSize,
    Processes,
    Cycles,
    Length,
    Distance,
    PSpaceSize,
    Warriors,
    Rounds,
    Version,
    ReadLimit,
    WriteLimit,
}

impl Predefined {
    pub(crate) const ALL: [(Self, &str); 11] = [
        (Self::CoreSize, "CORESIZE"),
        (Self::Processes, "MAXPROCESSES"),
        (Self::Cycles, "MAXCYCLES"),
        (Self::Length, "MAXLENGTH"),
        (Self::Distance, "MINDISTANCE"),
        (Self::PSpaceSize, "PSPACESIZE"),
        (Self::Warriors, "WARRIORS"),
        (Self::Rounds, "ROUNDS"),
        (Self::Version, "VERSION"),
        (Self::ReadLimit, "READLIMIT"),
        (Self::WriteLimit, "WRITELIMIT"),
    ];

    pub(crate) fn named(word: &str) -> Option<Self> {
        Self::ALL.iter().find(|(_, name)| *name == word).map(|&(predefined, _)| predefined)
    }

    /// Its value, if the dialect has this name.
    pub(crate) fn value(self, options: &Options) -> Option<i64> {
        let settings = &options.settings;
        Some(match self {
            Self::CoreSize => settings.core_size.into(),
            Self::Processes => settings.processes.into(),
            Self::Cycles => settings.cycles.into(),
            Self::Length => settings.length.into(),
            Self::Distance => settings.distance.into(),
            Self::PSpaceSize => settings.pspace_size.into(),
            Self::Warriors => warriors(options).try_into().unwrap_or(i64::MAX),
            Self::Rounds => options.rounds.unwrap_or(USUAL_ROUNDS).try_into().unwrap_or(i64::MAX),
            Self::Version => version(settings.dialect),
            Self::ReadLimit | Self::WriteLimit if settings.dialect == Dialect::Pmars092 => {
                return None;
            }
            Self::ReadLimit => settings.read_limit.into(),
            Self::WriteLimit => settings.write_limit.into(),
        })
    }

    /// Whether the caller left it open, so that its value only stands in for the real one.
    pub(crate) fn is_open(self, options: &Options) -> bool {
        match self {
            Self::Warriors => options.warriors.is_none(),
            Self::Rounds => options.rounds.is_none(),
            _ => false,
        }
    }
}

/// The value of `WARRIORS`.
pub(crate) fn warriors(options: &Options) -> usize {
    options.warriors.unwrap_or(USUAL_WARRIORS)
}

/// The value of `VERSION`.
pub fn version(dialect: Dialect) -> i64 {
    match dialect {
        Dialect::Standard => 94,
        Dialect::Pmars092 => 92,
    }
}
