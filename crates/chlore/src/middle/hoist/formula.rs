//! What is known about a value in a loop.

use std::collections::BTreeSet;

use super::polynomial::Polynomial;

/// Spreads, steps and counts of trips stay below this, so that their products cannot wrap.
pub(super) const SMALL: i64 = 1 << 31;

/// A value from `least` to `least + spread`.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Formula {
    pub least: Polynomial,
    pub spread: i64,
    /// It holds only as long as these conditions do, which are indexes of `Trip::conditions`.
    pub assumes: BTreeSet<usize>,
}

impl Formula {
    pub(super) fn exactly(value: impl Into<Polynomial>) -> Self {
        Self { least: value.into(), ..Self::default() }
    }

    /// Any number from 0 to `most`.
    pub(super) fn up_to(most: i64) -> Option<Self> {
        (0..SMALL).contains(&most).then(|| Self { spread: most, ..Self::default() })
    }

    pub(super) fn as_number(&self) -> Option<i64> {
        self.least.as_number().filter(|_| self.spread == 0 && self.assumes.is_empty())
    }

    /// A formula that is made from these two, unless it is too much to follow.
    fn with(&self, other: &Self, least: Polynomial, spread: i64) -> Option<Self> {
        let assumes = &self.assumes | &other.assumes;
        (least.is_simple() && spread < SMALL).then_some(Self { least, spread, assumes })
    }

    pub(super) fn plus(&self, other: &Self) -> Option<Self> {
        self.with(other, &self.least + &other.least, self.spread + other.spread)
    }

    pub(super) fn minus(&self, other: &Self) -> Option<Self> {
        self.plus(&other.times(&Self::exactly(-1))?)
    }

    pub(super) fn times(&self, other: &Self) -> Option<Self> {
        let product = &self.least * &other.least;
        let spread = match (self.spread, other.spread) {
            (0, 0) => 0,
            (spread, 0) => spread.checked_mul(other.least.as_number()?)?,
            (0, spread) => spread.checked_mul(self.least.as_number()?)?,
            _ => return None,
        };
        self.with(other, &product + &spread.min(0).into(), spread.checked_abs()?)
    }

    /// A value that is one of the two.
    pub(super) fn or(&self, other: &Self) -> Option<Self> {
        let apart = (&other.least - &self.least).as_number()?;
        if !(-SMALL..SMALL).contains(&apart) {
            return None;
        }
        let lowest = apart.min(0);
        let highest = self.spread.max(apart + other.spread);
        self.with(other, &self.least + &lowest.into(), highest - lowest)
    }
}
