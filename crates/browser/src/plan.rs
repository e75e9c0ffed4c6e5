//! The options of a call, and the battle that they describe.

use serde::Deserialize;
use tercet_arena::{Battle, ChosenStarts, Points, Schedule, with_hill_of};
use tercet_mars::{Overrides, Seed, Settings};

use crate::failure::{Answer, Failure};

#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct Plan {
    rules: Overrides,
    rounds: Option<u64>,
    /// As on the command line.
    seed: Option<String>,
    fixed_series: bool,
    exhaustive: bool,
    positions: Vec<Vec<i64>>,
    first: Vec<usize>,
    formula: Option<String>,
}

impl Plan {
    /// `leader` is the first warrior's text, which the preset `auto` reads.
    pub fn settings(&self, leader: &str) -> Answer<Settings> {
        let settings = with_hill_of(leader, self.rules.clone()).resolve()?;
        settings.validate(1)?;
        Ok(settings)
    }

    /// The battle, if this many warriors can play it.
    pub fn battle(&self, warriors: usize, leader: &str) -> Answer<Battle> {
        let settings = self.settings(leader)?;
        let seed = Seed::requested(self.seed.as_deref(), self.fixed_series)?;
        let wrap = |position: &i64| position.rem_euclid(settings.core_size.into()) as u32;
        let positions = self.positions.iter().map(|row| row.iter().map(wrap).collect()).collect();
        let chosen = ChosenStarts { positions, firsts: self.first[..].into() };
        if self.exhaustive && !chosen.is_empty() {
            return Err(Failure::new(
                "exhaustive plays every start, so it excludes positions and first",
            ));
        }
        let rounds = self.rounds.filter(|_| !self.exhaustive);
        if rounds.is_some_and(|rounds| !(1..=Battle::MOST_ROUNDS).contains(&rounds)) {
            return Err(Failure::new(format!("rounds must be from 1 to {}", Battle::MOST_ROUNDS)));
        }
        let schedule = Schedule { rounds, seed, exhaustive: self.exhaustive, chosen };
        let battle = schedule.battle(settings);
        battle.dealer_for_any(warriors)?;
        Ok(battle)
    }

    /// By the caller's formula, or else the preset's.
    pub fn points(&self, warriors: usize, leader: &str) -> Answer<Points> {
        let hill = with_hill_of(leader, self.rules.clone()).hill()?;
        let formula = self.formula.as_deref().or(hill.and_then(|hill| hill.formula));
        Ok(Points::chosen(formula, warriors, self.settings(leader)?.dialect)?)
    }
}
