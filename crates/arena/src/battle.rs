//! What a battle is, and how users' choices become one.

use serde_json::{Value, json};
use tercet_mars::{Placer, Seed, Settings, Warrior};
use tercet_redcode::Options;

use crate::ChosenStarts;

/// The version of JSON results.
const RESULTS_VERSION: u32 = 1;

/// Everything that decides a battle's result, but for the warriors.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Battle {
    /// The rules.
    pub settings: Settings,
    /// How many rounds are played.
    pub rounds: u64,
    /// Where the series of positions starts.
    pub seed: Seed,
    /// Whether no start recurs until all have been played (pMARS's `-P`).
    pub exhaustive: bool,
    /// What the caller puts in place of the seed's positions and first movers.
    pub chosen: ChosenStarts,
}

/// The rounds as a user asks for them. Every front end gets its defaults from here.
#[derive(Clone, Debug, Default)]
pub struct Schedule {
    /// Without it: every start if `exhaustive`, else every chosen start, else 100.
    pub rounds: Option<u64>,
    /// Without it, the [usual](Seed::usual) one.
    pub seed: Option<Seed>,
    /// Whether no start recurs until all have been played.
    pub exhaustive: bool,
    /// The caller's own positions and first movers.
    pub chosen: ChosenStarts,
}

impl Schedule {
    /// The rounds of a battle, unless the user says otherwise.
    pub const USUAL_ROUNDS: u64 = 100;

    /// The battle under these settings.
    pub fn battle(self, settings: Settings) -> Battle {
        let usual_rounds = match self.chosen.rounds() {
            _ if self.exhaustive => Placer::permutations(&settings),
            0 | 1 => Self::USUAL_ROUNDS,
            chosen => chosen,
        };
        Battle {
            settings,
            rounds: self.rounds.unwrap_or(usual_rounds),
            seed: self.seed.unwrap_or_else(|| Seed::usual(&settings)),
            exhaustive: self.exhaustive,
            chosen: self.chosen,
        }
    }
}

impl Battle {
    /// The most rounds of one battle.
    pub const MOST_ROUNDS: u64 = (1 << 40) - 1;

    /// What to tell a user of a battle that [is frozen](Self::is_frozen).
    pub const FROZEN: &str = "a seed equal to the distance freezes the series of positions, as in \
        pMARS, so these rounds say little of any other; choose a larger seed";

    /// A battle whose positions all come from the seed.
    pub fn new(settings: Settings, rounds: u64, seed: Seed) -> Self {
        Self { settings, rounds, seed, exhaustive: false, chosen: ChosenStarts::default() }
    }

    /// What the warrior at `index` in a battle of `warriors` is assembled with.
    pub fn options(&self, warriors: usize, index: usize) -> Options {
        Options {
            warriors: Some(warriors),
            rounds: Some(self.rounds),
            first: index == 0,
            ..Options::new(self.settings)
        }
    }

    /// Whether a duel plays every start equally often, so that chance has no part in its score.
    pub fn is_exact(&self) -> bool {
        let starts = Placer::permutations(&self.settings);
        // With one position, the two starts simply take turns.
        let deals_all = self.exhaustive || starts == 2;
        deals_all && self.chosen.is_empty() && self.rounds.is_multiple_of(starts)
    }

    /// Whether playing every start of a duel would take at most twice the rounds.
    pub fn is_exhaustive_cheap(&self) -> bool {
        !self.exhaustive
            && !self.is_exact()
            && Placer::permutations(&self.settings) <= 2 * self.rounds
    }

    /// Whether the seed takes the chance out of the positions, so that more rounds tell no more.
    pub fn is_frozen(&self, warriors: usize) -> bool {
        let has_numbered_seed = matches!(self.seed, Seed::Position(_));
        if !has_numbered_seed || self.chosen.has_positions() || self.is_exact() {
            return false;
        }
        let is_long = self.rounds > warriors as u64;
        is_long && self.dealer_for_any(warriors).is_ok_and(|dealer| dealer.is_frozen())
    }

    /// The most work that it can be, in instructions and cells cleared.
    pub fn most_steps(&self, warriors: usize) -> u64 {
        self.rounds.saturating_mul(self.longest_round(warriors))
    }

    /// How many rounds are played between two reports of progress: about a million steps.
    pub(crate) fn batch_size(&self, warriors: usize) -> u64 {
        ((1 << 20) / self.longest_round(warriors)).clamp(1, 256)
    }

    fn longest_round(&self, warriors: usize) -> u64 {
        u64::from(self.settings.cycles) * warriors as u64 + u64::from(self.settings.core_size)
    }

    /// The start of every JSON result: what was played.
    pub fn json(&self) -> Value {
        let mut settings = json!(self.settings);
        if let Value::Object(fields) = &mut settings {
            // The dialect has a place of its own, and a warning changes no result.
            fields.shift_remove("dialect");
            fields.shift_remove("allows_pspace");
            if !self.settings.play_on {
                fields.shift_remove("play_on");
            }
        }
        let seed = match &self.seed {
            Seed::Position(position) => json!(position),
            Seed::Checksum => Value::Null,
            Seed::Text(text) => json!(String::from_utf8_lossy(text)),
        };
        json!({
            "version": RESULTS_VERSION,
            "dialect": self.settings.dialect,
            "settings": settings,
            "rounds": self.rounds,
            "seed": seed,
            "exhaustive": self.exhaustive,
        })
    }
}

/// Whether each round can see the one before, so that they must be played in order.
pub(crate) fn rounds_are_linked(warriors: &[&Warrior]) -> bool {
    warriors.iter().any(|warrior| warrior.remembers())
}
