//! Six ways to put the warriors of a round robin in order.

mod push_off;
mod scores;
mod sd;

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

pub use scores::Scores;

/// The recursive ranking narrows the field while more than this many are left.
const SMALLEST_TOP: usize = 50;

/// A way to rank warriors by their scores against each other.
///
/// ```
/// use tercet_arena::{Ranking, Scores};
///
/// // Warrior 0 crushes warrior 2, but loses to warrior 1.
/// let table = [[100.0, 90.0, 300.0], [180.0, 100.0, 160.0], [0.0, 130.0, 100.0]];
/// let scores = Scores::new(3, |warrior, opponent| table[warrior][opponent]);
/// assert_eq!(Ranking::Mean.rank(&scores).order(), [0, 1, 2]);
/// assert_eq!(Ranking::PushOff.rank(&scores).order(), [1, 0, 2]);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Ranking {
    /// By the mean against all others.
    #[default]
    Mean,
    /// Koenigstuhl's: results against the best count for more.
    Recursive,
    /// The warrior with the lowest sum leaves, again and again. Self-fights count.
    PushOff,
    /// A push-off by the mean times the Euclidean distance to the most similar warrior.
    Diversity,
    /// The same with the Manhattan distance.
    Manhattan,
    /// The 2026 tournament's: as `Manhattan`, with the scores against each opponent measured in their
    /// standard deviations.
    Sd,
}

/// A name that is no ranking's.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no ranking {0:?}; they are {names}", names = Ranking::ALL.map(Ranking::name).join(", "))]
pub struct UnknownRanking(String);

/// A warrior in a ranking.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    /// Its row of the scores.
    pub warrior: usize,
    /// In points per 100 rounds. In a push-off, it is the mean against those that were left when the
    /// warrior went, so it need not fall from one place to the next.
    pub score: f64,
}

/// Opponents against whom a mean is taken.
#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    /// That mean's share of the score.
    pub weight: f64,
    /// Their rows of the scores.
    pub opponents: Vec<usize>,
}

/// The result of a ranking.
#[derive(Clone, Debug, PartialEq)]
pub struct Ranked {
    /// Best first. Of two equals the earlier is the better, but in `push-off`, `diversity` and
    /// `manhattan` the earlier is pushed off first.
    pub places: Vec<Place>,
    ranking: Ranking,
    /// What every warrior was measured against. A push-off has none.
    tops: Vec<Group>,
}

impl Ranking {
    /// Every ranking.
    pub const ALL: [Self; 6] =
        [Self::Mean, Self::Recursive, Self::PushOff, Self::Diversity, Self::Sd, Self::Manhattan];

    /// What users call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Mean => "mean",
            Self::Recursive => "recursive",
            Self::PushOff => "push-off",
            Self::Diversity => "diversity",
            Self::Manhattan => "manhattan",
            Self::Sd => "sd",
        }
    }

    /// Whether it reads a warrior's score against itself.
    pub fn counts_self_fights(self) -> bool {
        self == Self::PushOff
    }

    /// Ranks the warriors.
    pub fn rank(self, scores: &Scores) -> Ranked {
        let (places, tops) = match self {
            Self::Mean => narrow(scores, 1),
            // The passes are k = 1, and every k with n / k > 50.
            Self::Recursive => narrow(scores, scores.warriors().saturating_sub(1) / SMALLEST_TOP),
            Self::Sd => (sd::places(scores), Vec::new()),
            _ => (push_off::places(self, scores), Vec::new()),
        };
        Ranked { places, ranking: self, tops }
    }
}

impl fmt::Display for Ranking {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Ranking {
    type Err = UnknownRanking;

    fn from_str(name: &str) -> Result<Self, UnknownRanking> {
        let found = Self::ALL.into_iter().find(|ranking| ranking.name() == name);
        found.ok_or_else(|| UnknownRanking(name.to_owned()))
    }
}

impl Ranked {
    /// The warriors, best first.
    pub fn order(&self) -> Vec<usize> {
        self.places.iter().map(|place| place.warrior).collect()
    }

    /// A warrior's rank, counted from 1.
    pub fn rank_of(&self, warrior: usize) -> usize {
        1 + self.places.iter().take_while(|place| place.warrior != warrior).count()
    }

    /// What a warrior's score is made of: it is the weighted sum of its means against these.
    pub fn groups(&self, warrior: usize) -> Vec<Group> {
        let mut groups = self.tops.clone();
        if groups.is_empty() {
            let mut opponents = self.order();
            opponents.truncate(self.rank_of(warrior).max(2));
            groups.push(Group { weight: 1.0, opponents });
        }
        if !self.ranking.counts_self_fights() {
            for group in &mut groups {
                group.opponents.retain(|&opponent| opponent != warrior);
            }
        }
        groups
    }
}

/// Pass k takes each warrior's mean against the best n / k so far, with the weight 1 / k. So with 120
/// warriors and two passes, a score is `(mean against all + mean against the best 60 / 2) / 1.5`.
fn narrow(scores: &Scores, passes: usize) -> (Vec<Place>, Vec<Group>) {
    let count = scores.warriors();
    let passes = 1..=passes.max(1);
    let all_weights: f64 = passes.clone().map(|pass| 1.0 / pass as f64).sum();
    let mut places: Vec<_> = (0..count).map(|warrior| Place { warrior, score: 0.0 }).collect();
    let mut tops = Vec::new();
    for pass in passes {
        let weight = 1.0 / pass as f64 / all_weights;
        let best = &places[..count.div_ceil(pass)];
        let opponents: Vec<_> = best.iter().map(|place| place.warrior).collect();
        for place in &mut places {
            place.score += weight * scores.mean_against(place.warrior, opponents.iter().copied());
        }
        sort(&mut places);
        tops.push(Group { weight, opponents });
    }
    (places, tops)
}

fn sort(places: &mut [Place]) {
    places.sort_by(|one, other| other.score.total_cmp(&one.score));
    for equals in places.chunk_by_mut(|one, other| are_equal(one.score, other.score)) {
        equals.sort_by_key(|place| place.warrior);
    }
}

/// Whether two figures differ by no more than the rounding of long sums can explain.
fn are_equal(one: f64, other: f64) -> bool {
    (one - other).abs() <= 1e-10 * one.abs().max(100.0)
}
