//! The kinds of battle that the loops are compiled for.
//!
//! Each costs time to compile and room in a WebAssembly module, so the less usual ones have code
//! for fewer of the common forms.

use super::common::COMMON;
use super::storage::Storage;

/// V8 gains nothing from more than these, and makes much slower code of a loop that has them all.
const MOST_FORMS: usize = if cfg!(target_family = "wasm") { 96 } else { COMMON.len() };

pub(super) trait Kind {
    type Number: Storage;

    const HAS_LIMITS: bool = false;
    const MEASURES: bool = false;
    const HAS_DUEL_LOOP: bool = true;
    /// How many of the common forms have code of their own: none, or at least 8.
    const COMMON_FORMS: usize = 0;
}

/// No limits and no measurements, in a core that fits 16-bit numbers.
pub(super) struct Plain;

impl Kind for Plain {
    type Number = u16;

    const COMMON_FORMS: usize = MOST_FORMS;
}

pub(super) struct Measured;

impl Kind for Measured {
    type Number = u16;

    const MEASURES: bool = true;
    const COMMON_FORMS: usize = MOST_FORMS;
}

pub(super) struct Limited<const MEASURES: bool>;

impl<const MEASURES: bool> Kind for Limited<MEASURES> {
    type Number = u16;

    const HAS_LIMITS: bool = true;
    const MEASURES: bool = MEASURES;
    const COMMON_FORMS: usize = 16;
}

/// A core or a process limit that needs 32-bit numbers.
pub(super) struct Wide<const HAS_LIMITS: bool, const MEASURES: bool>;

impl<const HAS_LIMITS: bool, const MEASURES: bool> Kind for Wide<HAS_LIMITS, MEASURES> {
    type Number = u32;

    const HAS_LIMITS: bool = HAS_LIMITS;
    const MEASURES: bool = MEASURES;
    const HAS_DUEL_LOOP: bool = false;
}
