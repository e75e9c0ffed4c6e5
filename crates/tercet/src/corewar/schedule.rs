//! The options that choose a battle's rounds, and what is said about them.

use std::hash::{BuildHasher, RandomState};

use clap::Args;
use tercet_arena::{Battle, Schedule};
use tercet_mars::{Placer, Seed, Settings};
use tercet_source::excerpt;

use crate::terminal;

#[derive(Args, Clone)]
pub struct Rounds {
    /// Rounds to play [default: 100]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=Battle::MOST_ROUNDS))]
    pub rounds: Option<u64>,
    /// Fix the positions, as pMARS's -F does: a number is the second warrior's first position
    #[arg(short = 'F', long, value_parser = |text: &str| Seed::parse(text.as_bytes()))]
    pub seed: Option<Seed>,
    /// Take the positions from a checksum of the warriors, as pMARS's -f does
    #[arg(short, long, conflicts_with = "seed")]
    pub fixed_series: bool,
    /// Play every position in both orders, as pMARS's -P does; --rounds stops early
    #[arg(short = 'P', long, visible_alias = "permute")]
    pub exhaustive: bool,
}

impl Rounds {
    fn schedule(&self) -> Schedule {
        let seed = if self.fixed_series { Some(Seed::Checksum) } else { self.seed.clone() };
        Schedule { rounds: self.rounds, seed, exhaustive: self.exhaustive, ..Schedule::default() }
    }

    /// A battle whose seed, unless one is given, is the same on every run.
    pub fn repeatable_battle(&self, settings: Settings) -> Battle {
        self.schedule().battle(settings)
    }

    /// A battle whose seed, unless one is given, is new on every run. It has `usual_rounds` rounds
    /// unless the options say otherwise.
    pub fn battle(&self, settings: Settings, usual_rounds: u64) -> Battle {
        let mut schedule = self.schedule();
        schedule.seed.get_or_insert_with(|| random_seed(&settings));
        if !self.exhaustive {
            schedule.rounds.get_or_insert(usual_rounds);
        }
        schedule.battle(settings)
    }
}

/// A seed that pMARS would accept too. It is never the distance, whose series stands still.
fn random_seed(settings: &Settings) -> Seed {
    let offset = RandomState::new().hash_one(0) % 100_000_000;
    Seed::Position(settings.distance + 1 + offset as u32)
}

/// The option that repeats a battle's positions.
pub fn seed_text(seed: &Seed) -> String {
    match seed {
        Seed::Position(position) => format!("seed {position}"),
        Seed::Checksum => "fixed series".to_owned(),
        Seed::Text(text) => format!("seed {}", excerpt(&String::from_utf8_lossy(text))),
    }
}

pub fn warn_if_frozen(battle: &Battle, warriors: usize) {
    if battle.is_frozen(warriors) {
        terminal::note(&format!("warning: {}", Battle::FROZEN));
    }
}

/// Says how the scores of duels could be made more trustworthy.
pub fn advise(battle: &Battle) {
    warn_if_frozen(battle, 2);
    if battle.is_exhaustive_cheap() {
        let starts = Placer::permutations(&battle.settings);
        let rounds = battle.rounds;
        terminal::note(&format!(
            "note: `--exhaustive` gives exact scores, in {starts} rounds instead of {rounds}"
        ));
    }
}
