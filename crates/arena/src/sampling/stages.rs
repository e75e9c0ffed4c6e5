//! How the trials are shared out among the opponents.
//!
//! A margin narrows fastest for its cost if each opponent's trials are in proportion to its weight
//! and to the spread of its results, over the root of the cost of a trial (Neyman's allocation).
//! But a score must not be taken from the trials that chose its number of trials. Suppose that a
//! warrior beats an opponent 9 times in 10. If its first trials were all wins, it would get few
//! more, and keep its lucky 300. If one was a loss, it would get many more, which would wash the
//! bad luck out. Over a whole benchmark, that adds up to several points.
//!
//! So there are two stages. In the first, every opponent gets the same number of rounds. If unequal
//! shares then promise a real gain, a second stage begins at fresh starts, with shares that the
//! first has fixed for good. Each stage by itself gives a score without bias, and so does their mix.

use super::record::{Quantity, Record, Summary, TrialKind};
use super::{Player, Sampler};
use crate::Error;

/// Two trials are the fewest that show how much an opponent's results vary.
const FEWEST_TRIALS: u64 = 2;
/// The first step plays at least this many single rounds in all, if it plays any.
const FEWEST_ROUNDS: u64 = 64;
/// And at least this many series.
const FEWEST_SERIES: u64 = 16;
/// With fewer rounds for each opponent than this, the first stage is too short to choose shares by.
const SHORTEST_FIRST_STAGE: f64 = 8.0;
/// An opponent's variance is mixed with this many trials' worth of the mean variance of all, so that
/// one whose few trials were all alike still gets a share.
const BORROWED_TRIALS: f64 = 4.0;
/// A second stage starts the even spread anew, so it must promise to save this factor of the work.
const LEAST_GAIN: f64 = 1.15;
/// With fewer rounds than this in all, the allowance for results that were not seen is much of the
/// margin, and that is smallest with equal shares.
const FEWEST_ROUNDS_FOR_SHARES: f64 = 2000.0;

/// Trials against every opponent, in fixed proportions.
#[derive(Clone, Debug)]
pub(super) struct Stage {
    pub records: Vec<Record>,
    /// An opponent is to have its share times `size` trials.
    shares: Vec<f64>,
    size: f64,
    /// The fewest trials of each opponent.
    floors: Vec<u64>,
}

impl Stage {
    pub fn wanted_trials(&self, opponent: usize) -> u64 {
        let kind = &self.records[opponent].kind;
        let by_share = (self.shares[opponent] * self.size).ceil() as u64;
        let wanted = by_share.max(self.floors[opponent]);
        // For the last tenth of the starts, the score becomes exact.
        if wanted >= kind.most_trials() / 10 * 9 { kind.most_trials() } else { wanted }
    }

    fn wants_more(&self) -> bool {
        let wants =
            |(opponent, record): (usize, &Record)| self.wanted_trials(opponent) > record.len();
        self.records.iter().enumerate().any(wants)
    }

    /// Grows by `factor`, and further until that comes to at least one more trial.
    fn grow(&mut self, factor: f64) {
        self.size *= factor;
        while !self.wants_more() && self.size.is_finite() {
            self.size *= 1.05;
        }
    }
}

impl Sampler {
    pub(super) fn open_first_stage(&mut self) {
        let records = self.new_records();
        let with_series = self.has_series.iter().filter(|&&has_series| has_series).count() as u64;
        let with_rounds = records.len() as u64 - with_series;
        let floor = |record: &Record| match record.kind {
            TrialKind::Round(_) => FEWEST_ROUNDS.div_ceil(with_rounds).max(FEWEST_TRIALS),
            TrialKind::Series(_) => FEWEST_SERIES.div_ceil(with_series).max(FEWEST_TRIALS),
        };
        let first_rounds = records.iter().map(|record| floor(record) * record.kind.rounds());
        self.stages.push(Stage {
            shares: records.iter().map(|record| 1.0 / record.kind.rounds() as f64).collect(),
            size: first_rounds.min().unwrap_or(0) as f64,
            floors: records.iter().map(floor).collect(),
            records,
        });
    }

    /// Plays about this many rounds against each opponent, or every start if that is hardly more.
    /// Nothing may have been played before.
    pub fn play_evenly(&mut self, rounds: u64, player: &mut dyn Player) -> Result<(), Error> {
        let first = &mut self.stages[0];
        first.size = rounds as f64;
        first.floors.fill(FEWEST_TRIALS);
        self.play_step(player)
    }

    /// Plans the next step, to have `factor` times the trials so far.
    ///
    /// All the work still to do is guessed to be `factor_to_go` times that so far. Any new shares are
    /// chosen to narrow the margins of the `quantities`.
    pub(super) fn plan_step(&mut self, factor: f64, factor_to_go: f64, quantities: &[Quantity]) {
        match self.second_stage(factor, factor_to_go, quantities) {
            Some(stage) => self.stages.push(stage),
            None => self.stages.last_mut().expect("there is a first stage").grow(factor),
        }
    }

    /// The second stage, if now is the time to begin one.
    fn second_stage(
        &self,
        factor: f64,
        factor_to_go: f64,
        quantities: &[Quantity],
    ) -> Option<Stage> {
        let [first] = &self.stages[..] else { return None };
        // A longer first stage chooses better shares, so it takes a tenth of the work if it is short.
        let is_long_enough = first.size >= SHORTEST_FIRST_STAGE
            && (factor_to_go <= 10.0 || first.size >= 8.0 * SHORTEST_FIRST_STAGE);
        // Near the end of the starts, going on to all of them is cheaper than starting again.
        let has_room = |record: &Record| {
            record.len() as f64 * factor_to_go < record.kind.most_trials() as f64 / 2.0
        };
        let is_large = self.rounds_played() as f64 * factor_to_go >= FEWEST_ROUNDS_FOR_SHARES;
        if !is_long_enough || !is_large || factor_to_go < 2.5 || !first.records.iter().all(has_room)
        {
            return None;
        }

        let variances = self.steadied_variances(quantities);
        let costs: Vec<f64> = first.records.iter().map(|record| self.trial_cost(record)).collect();
        let share = |opponent: usize| {
            self.weights[opponent] * (variances[opponent] / costs[opponent]).sqrt()
        };
        let shares: Vec<f64> = self.everyone().into_iter().map(share).collect();
        let cost_of = |trials: &[f64]| -> f64 {
            trials.iter().zip(&costs).map(|(trials, cost)| trials * cost).sum()
        };
        let variance_of = |trials: &[f64]| -> f64 {
            let part = |opponent: usize| {
                self.weights[opponent].powi(2) * variances[opponent] / trials[opponent]
            };
            self.everyone().into_iter().map(part).sum()
        };
        // Cost times variance stays the same as a stage grows, so it measures how good its shares are.
        let waste_of = |trials: &[f64]| cost_of(trials) * variance_of(trials);
        let gain = waste_of(&first.shares) / waste_of(&shares);
        if gain.is_nan() || gain < LEAST_GAIN {
            return None;
        }

        let trials_so_far: Vec<f64> =
            first.records.iter().map(|record| record.len() as f64).collect();
        // With its better shares, it adds as much knowledge as growing the first by `factor` would.
        let size = (factor - 1.0) / gain * cost_of(&trials_so_far) / cost_of(&shares);
        let floors = vec![FEWEST_TRIALS; shares.len()];
        Some(Stage { records: self.new_records(), shares, size, floors })
    }

    /// How much one trial against each opponent varies, by the first stage alone.
    pub(super) fn steadied_variances(&self, quantities: &[Quantity]) -> Vec<f64> {
        let records = &self.stages[0].records;
        // For each opponent: the variance of one round, and the trials that it was measured on.
        let mut measured = Vec::new();
        for record in records {
            let summaries: Vec<Summary> =
                quantities.iter().filter_map(|&quantity| record.summary(quantity)).collect();
            let sum: f64 = summaries.iter().map(|summary| summary.trial_variance).sum();
            let of_trial = sum / summaries.len().max(1) as f64;
            measured.push((of_trial * record.kind.rounds() as f64, record.len() as f64));
        }
        let mean =
            measured.iter().map(|(variance, _)| variance).sum::<f64>() / records.len() as f64;
        let steadied = |(record, &(variance, trials)): (&Record, &(f64, f64))| {
            let of_round =
                (trials * variance + BORROWED_TRIALS * mean) / (trials + BORROWED_TRIALS);
            of_round / record.kind.rounds() as f64
        };
        records.iter().zip(&measured).map(steadied).collect()
    }

    /// The mean work of one trial, in instructions. A clock would make the result differ from run to run.
    fn trial_cost(&self, record: &Record) -> f64 {
        /// Clearing this many cells takes about as long as one instruction.
        const CELLS_FOR_A_STEP: f64 = 16.0;
        /// Starting a round takes about as long as this many.
        const STEPS_TO_START: f64 = 50.0;

        let steps: u64 = record.trials.iter().map(|trials| trials.duel.steps).sum();
        let rounds: u64 = record.trials.iter().map(|trials| trials.duel.rounds()).sum();
        let clearing = f64::from(self.battle.settings.core_size) / CELLS_FOR_A_STEP;
        let of_round = steps as f64 / rounds as f64 + clearing + STEPS_TO_START;
        of_round * record.kind.rounds() as f64
    }
}
