//! Where threads put the measurements of their rounds.

use std::sync::{Mutex, PoisonError};

use tercet_mars::{Engine, Measurement, Placement, Settings};

use crate::Error;
use crate::engines::ThreadEngine;
use crate::tally::Record;

/// The most measurements of one call: 6 GiB of them.
const MOST: u64 = 1 << 28;

/// A row for each round, of a measurement for each warrior; or nothing, if none is wanted.
pub(crate) struct Sheet(Option<Mutex<Vec<Measurement>>>);

impl Sheet {
    pub(crate) const NONE: Self = Self(None);

    pub(crate) fn new(rounds: u64, warriors: usize) -> Result<Self, Error> {
        let count = rounds.saturating_mul(warriors as u64);
        let mut rows = Vec::new();
        if count > MOST || rows.try_reserve_exact(count as usize).is_err() {
            return Err(Error::TooManyMeasurements);
        }
        rows.resize(count as usize, Measurement::default());
        Ok(Self(Some(Mutex::new(rows))))
    }

    /// An engine that measures if measurements are wanted.
    pub(crate) fn engine(&self, settings: &Settings) -> ThreadEngine {
        ThreadEngine::new(settings, self.0.is_some())
    }

    /// Plays a battle's rounds from `first_round` on, counted from 0. Its rows start at `first_row`.
    pub(crate) fn play(
        &self,
        engine: &mut Engine,
        placements: impl Iterator<Item = Placement>,
        first_row: u64,
        first_round: u64,
        record: &mut impl Record,
    ) {
        let mut measured = Vec::new();
        for (round, placement) in (first_round..).zip(placements) {
            record.count(round, &engine.play(&placement));
            measured.extend_from_slice(engine.measurements());
        }
        if let Some(rows) = &self.0 {
            let start = (first_row + first_round) as usize * engine.measurements().len();
            rows.lock().unwrap_or_else(PoisonError::into_inner)[start..][..measured.len()]
                .copy_from_slice(&measured);
        }
    }

    pub(crate) fn into_rows(self) -> Vec<Measurement> {
        self.0
            .map(|rows| rows.into_inner().unwrap_or_else(PoisonError::into_inner))
            .unwrap_or_default()
    }
}
