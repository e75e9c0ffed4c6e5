//! The matrix that rankings read.

/// Each warrior's score against each, in points per 100 rounds. The diagonal holds the self-fights.
#[derive(Clone, Debug, PartialEq)]
pub struct Scores {
    warriors: usize,
    /// Row by row.
    values: Vec<f64>,
}

impl Scores {
    /// From the `score` of a warrior against an opponent, which must be finite.
    pub fn new(warriors: usize, score: impl Fn(usize, usize) -> f64) -> Self {
        let mut values = Vec::with_capacity(warriors * warriors);
        for warrior in 0..warriors {
            values.extend((0..warriors).map(|opponent| score(warrior, opponent)));
        }
        Self { warriors, values }
    }

    /// How many warriors there are.
    pub fn warriors(&self) -> usize {
        self.warriors
    }

    /// A warrior's score against each.
    pub fn row(&self, warrior: usize) -> &[f64] {
        &self.values[warrior * self.warriors..][..self.warriors]
    }

    /// A warrior's mean against all others. It is 0 if there are none.
    pub fn mean(&self, warrior: usize) -> f64 {
        self.mean_against(warrior, 0..self.warriors)
    }

    /// The warrior itself is passed over, if it is among the opponents.
    pub(super) fn mean_against(
        &self,
        warrior: usize,
        opponents: impl Iterator<Item = usize>,
    ) -> f64 {
        let row = self.row(warrior);
        let mut sum = 0.0;
        let mut count = 0;
        for opponent in opponents.filter(|&opponent| opponent != warrior) {
            sum += row[opponent];
            count += 1;
        }
        sum / f64::from(count.max(1))
    }
}
