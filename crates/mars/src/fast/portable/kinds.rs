//! The kinds of battle that the loops are compiled for.
//!
//! Each costs time to compile and room in a WebAssembly module, so only the usual one has code for
//! the common forms.

use super::storage::Storage;

pub(super) trait Kind {
    type Number: Storage;

    const HAS_LIMITS: bool = false;
    const MEASURES: bool = false;
    const HAS_DUEL_LOOP: bool = true;
    /// Whether the common forms have code of their own.
    const HAS_COMMON_FORMS: bool = false;
}

/// No limits and no measurements, in a core that fits 16-bit numbers.
pub(super) struct Plain;

impl Kind for Plain {
    type Number = u16;

    const HAS_COMMON_FORMS: bool = true;
}

pub(super) struct Measured;

impl Kind for Measured {
    type Number = u16;

    const MEASURES: bool = true;
}

pub(super) struct Limited<const MEASURES: bool>;

impl<const MEASURES: bool> Kind for Limited<MEASURES> {
    type Number = u16;

    const HAS_LIMITS: bool = true;
    const MEASURES: bool = MEASURES;
}

/// A core or a process limit that needs 32-bit numbers.
pub(super) struct Wide<const HAS_LIMITS: bool, const MEASURES: bool>;

impl<const HAS_LIMITS: bool, const MEASURES: bool> Kind for Wide<HAS_LIMITS, MEASURES> {
    type Number = u32;

    const HAS_LIMITS: bool = HAS_LIMITS;
    const MEASURES: bool = MEASURES;
    const HAS_DUEL_LOOP: bool = false;
}
