//! The rankings that remove the worst warrior, with its row and column, until one is left.
//!
//! ```text
//!        A    B    C    sum             A    B    sum
//! A    100   90  300    490      A    100   90    190   A goes, and B ranks first
//! B    180  100  160    440      B    180  100    280
//! C      0  130  100    230      C goes
//! ```
//!
//! `diversity` and `manhattan` multiply by the distance to the nearest other row. Measuring them all
//! anew at each step would take n⁴ operations. But a distance is a sum with one term for each column,
//! so a step only subtracts the terms of the column that goes, and the whole ranking takes n³.

use super::{Place, Ranking, Scores, are_equal};

/// Best first.
pub(super) fn places(ranking: Ranking, scores: &Scores) -> Vec<Place> {
    let mut left = Survivors::new(ranking, scores);
    let mut places = Vec::new();
    while left.warriors.len() > 2 {
        let lowest = left.lowest();
        places.push(left.place(lowest));
        left.remove(lowest);
    }
    // The winner has nobody left to score against, so it keeps its score among the last two.
    match left.warriors.len() {
        2 => {
            let lowest = left.lowest();
            places.extend([left.place(lowest), left.place(1 - lowest)]);
        }
        1 => places.push(left.place(0)),
        _ => {}
    }
    places.reverse();
    places
}

/// The warriors that are left. A *seat* is an index into their list.
struct Survivors<'a> {
    ranking: Ranking,
    scores: &'a Scores,
    warriors: Vec<usize>,
    /// By seat: the sum of the scores against those left.
    sums: Vec<f64>,
    /// By seat: the distance to each earlier seat, squared if it is Euclidean. The plain push-off
    /// has none.
    distances: Vec<Vec<f64>>,
}

impl<'a> Survivors<'a> {
    fn new(ranking: Ranking, scores: &'a Scores) -> Self {
        let count = scores.warriors();
        let mut distances = Vec::new();
        if ranking != Ranking::PushOff {
            distances.extend((0..count).map(|seat| vec![0.0; seat]));
        }
        let warriors = (0..count).collect();
        let mut all = Self { ranking, scores, warriors, sums: vec![0.0; count], distances };
        for opponent in 0..count {
            all.add_column(opponent, 1.0);
        }
        all
    }

    /// Adds the scores against an opponent to the sums and distances, or with -1 takes them away.
    fn add_column(&mut self, opponent: usize, sign: f64) {
        let mut column = Vec::with_capacity(self.warriors.len());
        for &warrior in &self.warriors {
            let counts = warrior != opponent || self.ranking.counts_self_fights();
            column.push(if counts { self.scores.row(warrior)[opponent] } else { 0.0 });
        }
        for (sum, score) in self.sums.iter_mut().zip(&column) {
            *sum += sign * score;
        }
        let is_euclidean = self.ranking == Ranking::Diversity;
        for (distances, own) in self.distances.iter_mut().zip(&column) {
            for (distance, other) in distances.iter_mut().zip(&column) {
                let gap = (own - other).abs();
                *distance += sign * if is_euclidean { gap * gap } else { gap };
            }
        }
    }

    fn remove(&mut self, seat: usize) {
        let warrior = self.warriors.remove(seat);
        self.sums.remove(seat);
        if !self.distances.is_empty() {
            self.distances.remove(seat);
            for later in &mut self.distances[seat..] {
                later.remove(seat);
            }
        }
        self.add_column(warrior, -1.0);
    }

    /// The seat that goes next. Of equals it is the first, as the published example needs.
    fn lowest(&self) -> usize {
        let merits = self.merits();
        let least = merits.iter().copied().fold(f64::INFINITY, f64::min);
        merits.iter().position(|&merit| are_equal(merit, least)).unwrap_or(0)
    }

    fn merits(&self) -> Vec<f64> {
        let mut merits: Vec<_> = (0..self.warriors.len()).map(|seat| self.mean(seat)).collect();
        for (merit, nearest) in merits.iter_mut().zip(self.nearest()) {
            // Subtracting may leave a distance of 0 just below it.
            let nearest = nearest.max(0.0);
            *merit *= if self.ranking == Ranking::Diversity { nearest.sqrt() } else { nearest };
        }
        merits
    }

    /// By seat, the least of its distances.
    fn nearest(&self) -> Vec<f64> {
        let mut nearest = vec![f64::INFINITY; self.distances.len()];
        for (seat, distances) in self.distances.iter().enumerate() {
            let mut own = f64::INFINITY;
            for (other, &distance) in nearest.iter_mut().zip(distances) {
                if distance < own {
                    own = distance;
                }
                if distance < *other {
                    *other = distance;
                }
            }
            nearest[seat] = own;
        }
        nearest
    }

    fn mean(&self, seat: usize) -> f64 {
        let opponents = self.warriors.len() - usize::from(!self.ranking.counts_self_fights());
        self.sums[seat] / opponents.max(1) as f64
    }

    /// The sum is taken afresh, so that what users see carries no rounding from earlier steps.
    fn place(&self, seat: usize) -> Place {
        let warrior = self.warriors[seat];
        let opponents = self.warriors.iter().copied();
        let score = if self.ranking.counts_self_fights() {
            let sum: f64 = opponents.map(|opponent| self.scores.row(warrior)[opponent]).sum();
            sum / self.warriors.len() as f64
        } else {
            self.scores.mean_against(warrior, opponents)
        };
        Place { warrior, score }
    }
}
