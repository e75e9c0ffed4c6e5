//! The results of a battle's rounds, added up.

use serde::{Deserialize, Serialize};
use tercet_mars::Outcome;

/// How each warrior fared. Warriors are counted from 0.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tally {
    warriors: usize,
    rounds: u64,
    steps: u64,
    /// For each warrior, the rounds that it survived, by the number of survivors from 1.
    survivals: Vec<u64>,
}

impl Tally {
    /// No rounds yet.
    pub fn new(warriors: usize) -> Self {
        Self { warriors, rounds: 0, steps: 0, survivals: vec![0; warriors * warriors] }
    }

    /// Counts one round.
    pub fn record(&mut self, outcome: &Outcome) {
        self.rounds += 1;
        self.steps += outcome.steps;
        for warrior in (0..self.warriors).filter(|&warrior| outcome.survived(warrior)) {
            self.survivals[warrior * self.warriors + outcome.survivors() - 1] += 1;
        }
    }

    /// Counts the rounds of another tally of the same warriors.
    pub fn merge(&mut self, other: &Self) {
        self.rounds += other.rounds;
        self.steps += other.steps;
        for (sum, count) in self.survivals.iter_mut().zip(&other.survivals) {
            *sum += count;
        }
    }

    /// How many warriors there are.
    pub fn warriors(&self) -> usize {
        self.warriors
    }

    /// The rounds played.
    pub fn rounds(&self) -> u64 {
        self.rounds
    }

    /// The instructions executed.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The rounds that a warrior survived alone, with one other, with two others, and so on.
    pub fn survivals(&self, warrior: usize) -> &[u64] {
        &self.survivals[warrior * self.warriors..][..self.warriors]
    }

    /// The rounds that a warrior alone survived.
    pub fn wins(&self, warrior: usize) -> u64 {
        self.survivals(warrior)[0]
    }

    /// The rounds that a warrior survived with others.
    pub fn ties(&self, warrior: usize) -> u64 {
        self.survivals(warrior)[1..].iter().sum()
    }

    /// The rounds that nobody won. A warrior that plays alone has none.
    pub fn tied_rounds(&self) -> u64 {
        let wins: u64 = (0..self.warriors).map(|warrior| self.wins(warrior)).sum();
        if self.warriors > 1 { self.rounds - wins } else { 0 }
    }

    /// The rounds that a warrior died in.
    pub fn losses(&self, warrior: usize) -> u64 {
        self.rounds - self.wins(warrior) - self.ties(warrior)
    }
}

/// What is kept of a battle's rounds. Threads each keep their own, in any order.
pub(crate) trait Record: Send {
    fn new(warriors: usize) -> Self;
    /// The round is counted from 0.
    fn count(&mut self, round: u64, outcome: &Outcome);
    fn merge(&mut self, other: &Self);
}

impl Record for Tally {
    fn new(warriors: usize) -> Self {
        Self::new(warriors)
    }

    fn count(&mut self, _: u64, outcome: &Outcome) {
        self.record(outcome);
    }

    fn merge(&mut self, other: &Self) {
        self.merge(other);
    }
}
