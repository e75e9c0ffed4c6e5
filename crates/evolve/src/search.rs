//! What a search is for.

use tercet_arena::{Battle, Key};
use tercet_mars::{Seed, Settings, Warrior};

use crate::panel::{Pool, pools};
use crate::{Error, SearchState, Space, algorithm};

/// The settings, the space, the opponents and the seed: all that stays the same during a search.
pub struct Search<S> {
    pub(crate) settings: Settings,
    pub(crate) space: S,
    pub(crate) opponents: Vec<Warrior>,
    /// How many times each opponent counts.
    pub(crate) weights: Vec<f64>,
    pub(crate) seed: u64,
    pub(crate) searched: Pool,
    pub(crate) held_out: Pool,
}

impl<S: Space> Search<S> {
    /// The opponents must be assembled for second place.
    pub fn new(
        settings: Settings,
        space: S,
        opponents: Vec<Warrior>,
        seed: u64,
    ) -> Result<Self, Error> {
        settings.validate(2)?;
        if opponents.is_empty() {
            return Err(Error::NoOpponent);
        }
        for opponent in &opponents {
            settings.admit(&[opponent])?;
        }
        let [searched, held_out] = pools(&settings, opponents.len(), seed);
        let weights = vec![1.0; opponents.len()];
        Ok(Self { settings, space, opponents, weights, seed, searched, held_out })
    }

    /// The same, with each opponent counted as many times as its weight says. They are positive.
    #[must_use]
    pub fn with_weights(mut self, weights: Vec<f64>) -> Self {
        assert_eq!(weights.len(), self.opponents.len());
        self.weights = weights;
        if self.has_weights() {
            self.searched.weigh(&self.weights);
            self.held_out.weigh(&self.weights);
        }
        self
    }

    fn has_weights(&self) -> bool {
        self.weights.iter().any(|&weight| weight != self.weights[0])
    }

    /// The state before any work.
    pub(crate) fn begin(&self) -> SearchState {
        let mut state = SearchState::empty(self.identity(), self.seed);
        algorithm::start_lineages(&mut state, &self.space);
        state
    }

    /// The state that [`SearchState::to_json`] stored.
    pub(crate) fn resume(&self, json: &[u8]) -> Result<SearchState, Error> {
        SearchState::from_json(json, &self.identity(), &self.space)
    }

    fn identity(&self) -> String {
        let rules = Key::of_battle(&Battle::new(self.settings, 0, Seed::Checksum));
        let mut key =
            rules.between(Key::of(self.seed.to_le_bytes()), Key::of(self.space.identity()));
        for opponent in &self.opponents {
            key = rules.between(key, Key::of_warrior(opponent));
        }
        if self.has_weights() {
            key = rules.between(key, Key::of(format!("{:?}", self.weights)));
        }
        key.to_string()
    }
}
