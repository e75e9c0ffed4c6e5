//! Scores and comparisons that choose their own rounds, and stop when they are precise enough.
//!
//! Three things make each round count for more than in a battle of pMARS's.
//!
//! - Each opponent has its own starts, so luck against one is not luck against all.
//! - Those starts are spread evenly over the core: see [`SpreadStarts`].
//! - Opponents whose results vary, and whose rounds are short, get more of the rounds: see `stages.rs`.
//!
//! The unit of play is a *trial*. That is one round, unless either warrior reads P-space. Then the
//! rounds depend on each other, and a trial is a whole series of them, from empty P-space.
//!
//! [`Sampler::play_to_margin`] and [`Sampler::race`] both play in steps. After each step they work
//! out the interval, and either stop or ask for more trials. No step depends on a clock or on the
//! number of threads, so a seed always gives one result.

mod figures;
mod margin;
mod player;
mod race;
mod record;
mod stages;
mod starts;

use tercet_mars::{Seed, Warrior};

pub use player::{Job, Player, Trials, play_jobs};
pub use race::{Comparison, Verdict};
pub use record::Quantity;
use record::{Record, TrialKind};
use stages::Stage;
pub use starts::SpreadStarts;

use crate::{Battle, Duel, Error, Key};

/// The trials so far of some versions of a warrior against a benchmark.
#[derive(Clone, Debug)]
pub struct Sampler {
    /// The settings, and the rounds of a series.
    battle: Battle,
    seed: u64,
    /// How much each opponent counts. They are positive.
    weights: Vec<f64>,
    /// For each opponent, whether its trials are series.
    has_series: Vec<bool>,
    /// For each version, whether it is still playing.
    is_playing: Vec<bool>,
    /// The first, and perhaps a second.
    stages: Vec<Stage>,
}

impl Sampler {
    /// With nothing played. There must be an opponent, and a positive weight for each.
    ///
    /// Of `battle`, it takes the settings and the seed, and the rounds as the length of a series.
    pub fn new(
        battle: &Battle,
        versions: &[&Warrior],
        opponents: &[&Warrior],
        weights: &[f64],
    ) -> Self {
        let any_version_remembers = versions.iter().any(|version| version.remembers());
        let has_series = |opponent: &&Warrior| any_version_remembers || opponent.remembers();
        let seed = match &battle.seed {
            Seed::Position(number) => (*number).into(),
            Seed::Checksum => 0,
            Seed::Text(word) => Key::of(word).low_bits(),
        };
        let mut sampler = Self {
            battle: battle.clone(),
            seed,
            weights: weights.to_vec(),
            has_series: opponents.iter().map(has_series).collect(),
            is_playing: vec![true; versions.len()],
            stages: Vec::new(),
        };
        sampler.open_first_stage();
        sampler
    }

    /// An empty record for each opponent, with starts that no earlier stage has.
    fn new_records(&self) -> Vec<Record> {
        let seed_of_stage = SpreadStarts::key(self.seed, self.stages.len() as u64);
        let mut records = Vec::new();
        for (opponent, &has_series) in (0..).zip(&self.has_series) {
            let key = SpreadStarts::key(seed_of_stage, opponent);
            let kind = match has_series {
                true => TrialKind::Series(self.battle.rounds),
                false => TrialKind::Round(SpreadStarts::new(&self.battle.settings, key)),
            };
            records.push(Record::new(key, kind, self.is_playing.len()));
        }
        records
    }

    /// Plays the trials that the latest stage wants and does not have yet.
    fn play_step(&mut self, player: &mut dyn Player) -> Result<(), Error> {
        let stage = self.stages.last_mut().expect("there is a first stage");
        let mut jobs = Vec::new();
        let mut rounds = 0u64;
        for (opponent, record) in stage.records.iter().enumerate() {
            let trials = record.len()..stage.wanted_trials(opponent);
            let is_series = self.has_series[opponent];
            for version in (0..self.is_playing.len()).filter(|&version| self.is_playing[version]) {
                if !trials.is_empty() {
                    let job_rounds =
                        (trials.end - trials.start).saturating_mul(record.kind.rounds());
                    rounds = rounds.saturating_add(job_rounds);
                    let trials = trials.clone();
                    jobs.push(Job { version, opponent, key: record.key, trials, is_series });
                }
            }
        }
        for (job, trials) in jobs.iter().zip(player.play(&jobs, rounds)?) {
            stage.records[job.opponent].add(job.version, trials);
        }
        Ok(())
    }

    /// All the rounds of a version against an opponent.
    pub fn duel(&self, version: usize, opponent: usize) -> Duel {
        self.stages.iter().map(|stage| stage.records[opponent].trials[version].duel).sum()
    }

    /// The rounds of all versions against all opponents.
    pub fn rounds_played(&self) -> u64 {
        let records = self.stages.iter().flat_map(|stage| &stage.records);
        records.flat_map(|record| &record.trials).map(|trials| trials.duel.rounds()).sum()
    }

    /// The rounds of the first step, which each version plays whatever the results.
    pub fn fewest_rounds(&self) -> u64 {
        let first = &self.stages[0];
        let rounds = |(opponent, record): (usize, &Record)| {
            first.wanted_trials(opponent) * record.kind.rounds()
        };
        first.records.iter().enumerate().map(rounds).sum()
    }

    fn everyone(&self) -> Vec<usize> {
        (0..self.weights.len()).collect()
    }
}
