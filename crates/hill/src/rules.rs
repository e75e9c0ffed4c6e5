//! The rules of a hill, and how a user's choices become them.

use serde::{Deserialize, Serialize};
use tercet_arena::{Battle, Points, Ranking, Schedule, Tournament};
use tercet_mars::{MAX_WARRIORS, Placer, Preset, Seed, Settings};
use tercet_source::clean_name;

use crate::{Error, Secret};

/// Koenigstuhl's rounds.
const UNLIMITED_ROUNDS: u64 = 1000;
/// KOTH.org's rounds and melee size, for the presets whose own are not known.
const FIXED_ROUNDS: u64 = 250;
const MELEE_SIZE: usize = 10;
/// With a secret seed, the positions of a whole battle are held in memory.
const MOST_SECRET_ROUNDS: u64 = 1_000_000;

/// What a user may say of a new hill. What is left out comes from the preset.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[allow(missing_docs)]
pub struct Choices {
    pub name: Option<String>,
    pub size: Option<usize>,
    pub unlimited: bool,
    pub retirement_age: Option<u32>,
    pub ranking: Option<Ranking>,
    pub melee: bool,
    pub formula: Option<String>,
    pub open: bool,
    pub rounds: Option<u64>,
    /// As pMARS's `-F` takes it.
    pub seed: Option<String>,
    /// In place of a seed.
    #[serde(skip)]
    pub secret: Option<Secret>,
    pub exhaustive: bool,
}

/// Everything that is fixed when a hill is made. Its fields are part of the stored format.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rules {
    /// The heading of its pages.
    pub name: String,
    /// The key of the preset that it was made from.
    pub preset: String,
    /// How warriors assemble and rounds go.
    pub settings: Settings,
    /// The rounds of one battle.
    pub rounds: u64,
    /// As pMARS's `-F` takes it. Every battle has the same, unless the seed is secret.
    pub seed: String,
    /// Whether each battle has positions of its own, from a secret. `seed` then has no part in them.
    pub secret_seed: bool,
    /// It is stored apart, so that no copy of the rules carries it.
    #[serde(skip)]
    pub(crate) secret: Option<Secret>,
    /// Whether no start recurs until all have been played.
    pub exhaustive: bool,
    /// How many members it holds, if that is limited.
    pub size: Option<usize>,
    /// The age at which a member leaves.
    pub retirement_age: Option<u32>,
    /// How members are put in order.
    pub ranking: Ranking,
    /// Whether all members share one core.
    pub melee: bool,
    /// The score formula of a melee, if that is not the usual one.
    pub formula: Option<String>,
    /// Whether its sources may be published.
    pub open: bool,
}

fn require(holds: bool, rule: impl Into<String>) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::BadRules(rule.into())) }
}

impl Rules {
    /// The rules of a preset, with these settings and choices in place of its own.
    pub fn new(preset: &Preset, settings: Settings, choices: Choices) -> Result<Self, Error> {
        require(!(choices.unlimited && choices.size.is_some()), "an unlimited hill has no size")?;
        let has_two_seeds = choices.seed.is_some() && choices.secret.is_some();
        require(!has_two_seeds, "a hill with a secret seed takes no other seed")?;
        settings.validate(2)?;
        let melee = choices.melee || preset.is_melee;
        let usual_size = match melee {
            true if !preset.is_melee || preset.hill_size.is_none() => Some(MELEE_SIZE),
            _ => preset.hill_size,
        };
        let size = if choices.unlimited { None } else { choices.size.or(usual_size) };

        let usual_rounds = match size {
            Some(_) => preset.rounds.unwrap_or(FIXED_ROUNDS),
            None => UNLIMITED_ROUNDS,
        };
        let usual = Schedule { rounds: Some(usual_rounds), ..Schedule::default() }.battle(settings);
        let is_left_to_us = choices.rounds.is_none() && !melee;
        let exhaustive = choices.exhaustive || is_left_to_us && usual.is_exhaustive_cheap();
        let usual_rounds = if exhaustive { Placer::permutations(&settings) } else { usual_rounds };
        let Seed::Position(usual_seed) = usual.seed else { unreachable!("it is a number") };

        let usual_ranking = if size.is_some() { Ranking::Mean } else { Ranking::Recursive };
        let name = choices.name.unwrap_or_else(|| format!("The {} hill", preset.key));
        let rules = Self {
            name: clean_name(&name),
            preset: preset.key.to_owned(),
            settings,
            rounds: choices.rounds.unwrap_or(usual_rounds),
            seed: choices.seed.unwrap_or_else(|| usual_seed.to_string()),
            secret_seed: choices.secret.is_some(),
            secret: choices.secret,
            exhaustive,
            size,
            retirement_age: choices.retirement_age.or(size.and(preset.retirement_age)),
            ranking: choices.ranking.unwrap_or(usual_ranking),
            melee,
            formula: choices.formula.or(preset.formula.map(str::to_owned)),
            open: choices.open,
        };
        rules.validate()?;
        Ok(rules)
    }

    /// Checks that every challenge can be played.
    pub(crate) fn validate(&self) -> Result<(), Error> {
        require(self.secret_seed == self.secret.is_some(), "its secret seed is missing")?;
        let most = if self.secret_seed { MOST_SECRET_ROUNDS } else { Battle::MOST_ROUNDS };
        require((1..=most).contains(&self.rounds), format!("the rounds must be from 1 to {most}"))?;
        require(self.retirement_age != Some(0), "the retirement age must be at least 1")?;
        if self.melee {
            require(self.size.is_some(), "a melee hill must have a size")?;
            require(!self.exhaustive, "a melee cannot play every start")?;
        } else {
            require(self.formula.is_none(), "only a melee hill takes a formula")?;
        }
        self.check_ranking(self.ranking)?;
        match self.size {
            Some(size) => {
                // A melee's core must hold the challenger too.
                let most = if self.melee { MAX_WARRIORS - 1 } else { Tournament::MOST_WARRIORS };
                require((1..=most).contains(&size), format!("the size must be from 1 to {most}"))?;
            }
            None => require(self.retirement_age.is_none(), "nobody leaves an unlimited hill")?,
        }
        Seed::parse(self.seed.as_bytes())?;
        self.battle().dealer_for_any(self.warriors_in_core())?;
        for warriors in 1..=self.warriors_in_core() {
            self.points(warriors)?;
        }
        Ok(())
    }

    pub(crate) fn check_ranking(&self, ranking: Ranking) -> Result<(), Error> {
        require(
            !self.melee || ranking == Ranking::Mean,
            "a melee hill ranks only by its mean score",
        )
    }

    /// What each two members play, or in a melee all of them. With a secret seed, its positions are
    /// not those that they play: see [`ScoredBattle`](crate::ScoredBattle).
    pub fn battle(&self) -> Battle {
        let schedule = Schedule {
            rounds: Some(self.rounds),
            seed: Seed::parse(self.seed.as_bytes()).ok(),
            exhaustive: self.exhaustive,
            ..Schedule::default()
        };
        schedule.battle(self.settings)
    }

    /// The most warriors in one of its battles.
    pub fn warriors_in_core(&self) -> usize {
        self.size.filter(|_| self.melee).map_or(2, |size| size + 1)
    }

    pub(crate) fn points(&self, warriors: usize) -> Result<Points, Error> {
        Ok(Points::chosen(self.formula.as_deref(), warriors, self.settings.dialect)?)
    }

    /// About how many rounds it takes for so many to challenge so many members.
    pub fn expected_rounds(&self, members: usize, challengers: usize) -> u64 {
        let mut battles = 0;
        for opponents in members..members + challengers {
            battles +=
                if self.melee { 1 } else { 1 + opponents.min(self.size.unwrap_or(opponents)) };
        }
        self.rounds.saturating_mul(battles as u64)
    }

    /// In one line, for people.
    pub fn summary(&self) -> String {
        let mut parts = vec![format!("core size {}", self.settings.core_size)];
        parts.push(match self.size {
            Some(size) => format!("room for {size}"),
            None => "unlimited".to_owned(),
        });
        parts.extend(self.retirement_age.map(|age| format!("retirement at {age}")));
        let rounds = if self.rounds == 1 { "round" } else { "rounds" };
        let kind = if self.melee { "in one core" } else { "a pairing" };
        parts.push(format!("{} {rounds} {kind}", self.rounds));
        let plays_every_start = self.battle().is_exact() && !self.melee;
        if plays_every_start {
            parts.push("every start".to_owned());
        }
        if self.secret_seed {
            parts.push("secret seed".to_owned());
        } else if !plays_every_start {
            parts.push(format!("seed {}", self.seed));
        }
        parts.push(match &self.formula {
            Some(formula) => format!("scored by {formula}"),
            None => format!("ranked by {}", self.ranking),
        });
        parts.join(", ")
    }
}
