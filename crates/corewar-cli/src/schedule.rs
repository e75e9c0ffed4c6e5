//! The options that choose a battle's rounds.

use std::hash::{BuildHasher, RandomState};

use clap::Args;
use tercet_corewar::operations::source::excerpt;
use tercet_corewar::operations::{BattleOptions, Seed, SeedChoice};

use crate::cli::Global;
use crate::rules::Rules;

#[derive(Args, Clone)]
pub struct Rounds {
    /// Rounds to play [default: 100]
    #[arg(short, long, value_name = "N")]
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
    /// Options whose seed, unless one is given, is the same on every run.
    pub fn repeatable(&self, rules: &Rules, global: Global) -> BattleOptions {
        self.options(rules, global, SeedChoice::Fixed)
    }

    /// Options whose seed, unless one is given, is new on every run.
    pub fn random(&self, rules: &Rules, global: Global) -> BattleOptions {
        self.options(rules, global, random_seed())
    }

    fn options(&self, rules: &Rules, global: Global, default_seed: SeedChoice) -> BattleOptions {
        let given_seed = if self.fixed_series { Some(Seed::Checksum) } else { self.seed.clone() };
        BattleOptions {
            rules: rules.overrides(global),
            rounds: self.rounds,
            seed: given_seed.map_or(default_seed, SeedChoice::Given),
            exhaustive: self.exhaustive,
            ..BattleOptions::default()
        }
    }
}

/// A seed that is new on every run.
pub fn random_seed() -> SeedChoice {
    SeedChoice::Random(RandomState::new().hash_one(0))
}

/// The option that repeats a battle's positions.
pub fn seed_text(seed: &Seed) -> String {
    match seed {
        Seed::Position(position) => format!("seed {position}"),
        Seed::Checksum => "fixed series".to_owned(),
        Seed::Text(text) => format!("seed {}", excerpt(&String::from_utf8_lossy(text))),
    }
}
