//! The trials of one stage against one opponent, and what they say of a score or a difference.

use super::player::Trials;
use super::starts::SpreadStarts;

/// What is being estimated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// A version's score.
    Score(usize),
    /// The `later` version's score minus the `earlier` one's, on the starts that both have played.
    #[allow(missing_docs)]
    Difference { earlier: usize, later: usize },
}

/// What each trial against an opponent is.
#[derive(Clone, Copy, Debug)]
pub(super) enum TrialKind {
    /// One round, at the next of these starts.
    Round(SpreadStarts),
    /// A series of this many rounds, because a warrior can read in P-space how earlier ones went.
    Series(u64),
}

/// The trials of every version against one opponent, in one stage.
#[derive(Clone, Debug)]
pub(super) struct Record {
    pub key: u64,
    pub kind: TrialKind,
    /// For each version. One that has dropped out of a race has fewer trials than the others.
    pub trials: Vec<Trials>,
    /// The trials of the longest list, in the order of their positions in the core.
    by_position: Vec<u32>,
}

/// A quantity against one opponent, in points per round.
#[derive(Clone, Copy, Debug)]
pub(super) struct Summary {
    pub trials: f64,
    pub mean: f64,
    /// How much one trial varies, beyond what the even spread of the starts takes out.
    pub trial_variance: f64,
    /// The share of all starts that is not played yet. It is 1 for series, which never run out.
    pub unplayed: f64,
}

impl Summary {
    /// The variance of the mean.
    pub fn variance(&self) -> f64 {
        self.trial_variance * self.unplayed / self.trials
    }
}

impl TrialKind {
    pub fn rounds(&self) -> u64 {
        match self {
            Self::Round(_) => 1,
            Self::Series(rounds) => *rounds,
        }
    }

    pub fn most_trials(&self) -> u64 {
        match self {
            Self::Round(starts) => starts.count(),
            Self::Series(_) => u32::MAX.into(),
        }
    }
}

impl Record {
    pub fn new(key: u64, kind: TrialKind, versions: usize) -> Self {
        Self { key, kind, trials: vec![Trials::default(); versions], by_position: Vec::new() }
    }

    /// The trials of the versions that are still playing.
    pub fn len(&self) -> u64 {
        self.by_position.len() as u64
    }

    pub fn add(&mut self, version: usize, trials: Trials) {
        self.trials[version].append(trials);
        let known = self.by_position.len() as u32;
        let count = self.trials[version].points.len() as u32;
        self.by_position.extend(known..count);
        if let TrialKind::Round(starts) = &self.kind
            && count > known
        {
            self.by_position.sort_by_cached_key(|&trial| starts.place_in_pattern(trial.into()));
        }
    }

    /// There is none unless the quantity has at least two trials here.
    pub fn summary(&self, quantity: Quantity) -> Option<Summary> {
        let values = self.values(quantity);
        if values.len() < 2 {
            return None;
        }
        let trials = values.len() as f64;
        let mean = values.iter().sum::<f64>() / trials;
        let (trial_variance, unplayed) = match &self.kind {
            // Neighbours in the core differ only by what an even spread leaves to chance, so half
            // the mean square of their differences estimates it, and errs on the high side.
            TrialKind::Round(starts) => {
                let squares: f64 = values.windows(2).map(|two| (two[1] - two[0]).powi(2)).sum();
                (squares / 2.0 / (trials - 1.0), 1.0 - trials / starts.count() as f64)
            }
            TrialKind::Series(_) => {
                let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
                (squares / (trials - 1.0), 1.0)
            }
        };
        Some(Summary { trials, mean, trial_variance, unplayed })
    }

    /// The quantity in each trial that has it, in points per round and in the order of position.
    fn values(&self, quantity: Quantity) -> Vec<f64> {
        let rounds = self.kind.rounds() as f64;
        let points = |version: usize, trial: u32| {
            self.trials[version].points.get(trial as usize).map(|&points| points as f64 / rounds)
        };
        let value = |&trial: &u32| match quantity {
            Quantity::Score(version) => points(version, trial),
            Quantity::Difference { earlier, later } => {
                Some(points(later, trial)? - points(earlier, trial)?)
            }
        };
        self.by_position.iter().filter_map(value).collect()
    }
}
