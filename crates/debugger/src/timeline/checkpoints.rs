//! Copies of a round to replay from: close together near the present, and sparse far from it.

use super::Moment;

/// The most checkpoints, however small they are.
const MOST: usize = 64;

/// Moments of one round, in order.
#[derive(Default)]
pub(super) struct Checkpoints(Vec<Moment>);

impl Checkpoints {
    /// Keeps a copy of `now`, first dropping others so that there are at most `room`, or one.
    pub fn keep(&mut self, now: &Moment, room: usize) {
        if self.0.binary_search_by_key(&now.steps(), Moment::steps).is_ok() {
            return;
        }
        while self.0.len() >= room.clamp(1, MOST) {
            self.0.remove(self.least_useful(now.steps()));
        }
        self.0.insert(self.0.partition_point(|kept| kept.steps() < now.steps()), now.clone());
    }

    /// The one whose loss leaves the smallest gap, for its distance from the present.
    fn least_useful(&self, now: u64) -> usize {
        let worth = |index: usize| {
            let step = self.0[index].steps();
            let before = index.checked_sub(1).map_or(0, |before| self.0[before].steps());
            let after = self.0.get(index + 1).map_or(now.max(step), Moment::steps);
            (after - before) as f64 / step.abs_diff(now) as f64
        };
        (0..self.0.len()).min_by(|&a, &b| worth(a).total_cmp(&worth(b))).unwrap_or(0)
    }

    /// The latest that `is_early` accepts.
    pub fn latest(&self, is_early: impl Fn(&Moment) -> bool) -> Option<&Moment> {
        self.0.iter().rfind(|kept| is_early(kept))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}
