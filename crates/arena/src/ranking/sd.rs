//! The push-off of the 2026 tournament.
//!
//! Each warrior that is left has a row of scores, with 0 against itself. The distance between two
//! rows is the sum of their differences, each divided by the standard deviation of its column. A
//! warrior's merit is its mean times its distance to the nearest other row, and the lowest goes:
//!
//! ```text
//!                A      B      C     mean   nearest   merit
//! A              0     90    300      195      3.18     621
//! B            180      0    160      170      4.92     836
//! C              0    130      0       65      3.18     207    C goes
//! deviation   84.9   54.4  122.6      from A to C: 0 / 84.9 + 40 / 54.4 + 300 / 122.6 = 3.18
//! ```
//!
//! Every step changes every deviation, and measuring all distances anew would take n⁴ operations in
//! all. But a deviation changes little in one step. So we keep the distances under earlier
//! deviations, as estimates. If no deviation has grown by more than 2%, no distance is more than 2%
//! below its estimate, and that rules out nearly all warriors. Only the rest are measured exactly.

use super::{Place, Scores, are_equal};

/// Distances that differ by less than this are equal, but for rounding.
const ROUNDING: f64 = 1e-9;
/// A distance is summed in this many parts, which the processor adds at the same time.
const LANES: usize = 8;

/// Best first.
pub(super) fn places(scores: &Scores) -> Vec<Place> {
    let mut left = Survivors::new(scores);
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

/// The scores of those left against one of them, summed up.
struct Column {
    opponent: usize,
    sum: f64,
    squares: f64,
    /// What `squares` was when it was last added up afresh.
    fresh_squares: f64,
    /// Its weight when the estimates were made.
    estimated_weight: f64,
}

impl Column {
    fn add_up(&mut self, scores: impl Iterator<Item = f64> + Clone) {
        self.sum = scores.clone().sum();
        self.squares = scores.map(|score| score * score).sum();
        self.fresh_squares = self.squares;
    }

    /// 1 divided by its standard deviation, or 0 if it has no spread.
    fn weight(&self, rows: usize) -> f64 {
        // Every column holds a 0, so its variance is never so small that this subtraction loses it.
        let variance = self.squares / rows as f64 - (self.sum / rows as f64).powi(2);
        if variance > 0.0 { variance.sqrt().recip() } else { 0.0 }
    }
}

/// The warriors that are left. A *seat* is an index into their list.
struct Survivors {
    warriors: Vec<usize>,
    /// In no particular order, so that one can be removed without moving the others.
    columns: Vec<Column>,
    /// By seat: its score in each column.
    rows: Vec<Vec<f64>>,
    /// By seat: the sum of its row, but for rounding.
    sums: Vec<f64>,
    /// By seat: the estimated distance to each earlier seat.
    estimates: Vec<Vec<f64>>,
    /// How many distances have been measured exactly since the estimates were made.
    measured: usize,
}

impl Survivors {
    fn new(scores: &Scores) -> Self {
        let warriors: Vec<_> = (0..scores.warriors()).collect();
        let mut rows: Vec<_> =
            warriors.iter().map(|&warrior| scores.row(warrior).to_vec()).collect();
        for (seat, row) in rows.iter_mut().enumerate() {
            row[seat] = 0.0;
        }
        let mut columns = Vec::new();
        for &opponent in &warriors {
            let mut column = Column {
                opponent,
                sum: 0.0,
                squares: 0.0,
                fresh_squares: 0.0,
                estimated_weight: 0.0,
            };
            column.add_up(rows.iter().map(|row| row[opponent]));
            columns.push(column);
        }
        let sums = rows.iter().map(|row| row.iter().sum()).collect();
        let mut all = Self { warriors, columns, rows, sums, estimates: Vec::new(), measured: 0 };
        all.renew_estimates();
        all
    }

    fn renew_estimates(&mut self) {
        let weights = self.weights();
        let to_earlier = |(seat, row): (usize, &Vec<f64>)| {
            self.rows[..seat].iter().map(|earlier| distance(row, earlier, &weights)).collect()
        };
        self.estimates = self.rows.iter().enumerate().map(to_earlier).collect();
        for (column, weight) in self.columns.iter_mut().zip(weights) {
            column.estimated_weight = weight;
        }
        self.measured = 0;
    }

    fn weights(&self) -> Vec<f64> {
        self.columns.iter().map(|column| column.weight(self.rows.len())).collect()
    }

    fn mean(&self, seat: usize) -> f64 {
        self.sums[seat] / (self.rows.len() - 1).max(1) as f64
    }

    /// The sum is taken afresh, so that what users see carries no rounding from earlier steps.
    fn place(&self, seat: usize) -> Place {
        let sum: f64 = self.rows[seat].iter().sum();
        Place { warrior: self.warriors[seat], score: sum / (self.rows.len() - 1).max(1) as f64 }
    }

    fn remove(&mut self, seat: usize) {
        let warrior = self.warriors.remove(seat);
        self.remove_row(seat);
        let at = self.columns.iter().position(|column| column.opponent == warrior);
        self.remove_column(at.expect("every warrior has a column"));
        // Old estimates rule out less and less. New ones are made once the exact distances have cost
        // about as much as they do.
        if self.measured > self.rows.len().pow(2) / 2 {
            self.renew_estimates();
        }
    }

    fn remove_row(&mut self, seat: usize) {
        self.sums.remove(seat);
        self.estimates.remove(seat);
        for later in &mut self.estimates[seat..] {
            later.remove(seat);
        }
        let removed = self.rows.remove(seat);
        for (at, (column, score)) in self.columns.iter_mut().zip(removed).enumerate() {
            column.sum -= score;
            column.squares -= score * score;
            // Otherwise a column of zeros would keep a spread that is only rounding.
            if column.squares < column.fresh_squares / 2.0 {
                column.add_up(self.rows.iter().map(|row| row[at]));
            }
        }
    }

    fn remove_column(&mut self, at: usize) {
        let weight = self.columns.swap_remove(at).estimated_weight;
        let scores: Vec<_> = self.rows.iter_mut().map(|row| row.swap_remove(at)).collect();
        for (sum, score) in self.sums.iter_mut().zip(&scores) {
            *sum -= score;
        }
        for (estimates, own) in self.estimates.iter_mut().zip(&scores) {
            for (estimate, other) in estimates.iter_mut().zip(&scores) {
                *estimate -= weight * (own - other).abs();
            }
        }
    }

    /// The seat that goes next: that with the lowest merit, then distance, then mean. Of equals it
    /// is the last.
    fn lowest(&mut self) -> usize {
        let weights = self.weights();
        // A column without spread adds nothing to an estimate either.
        let ratios = weights.iter().zip(&self.columns).filter(|(now, _)| **now > 0.0);
        let least_ratio = ratios
            .map(|(now, column)| now / column.estimated_weight)
            .reduce(f64::min)
            .unwrap_or(0.0);

        // Each seat with the least that its merit can be, the likeliest to go first.
        let mut candidates = Vec::new();
        for (seat, estimate) in self.nearest_estimates().into_iter().enumerate() {
            let mean = self.mean(seat);
            let least_merit = if mean < 0.0 { f64::MIN } else { mean * least_ratio * estimate };
            candidates.push((least_merit, seat));
        }
        candidates.sort_by(|one, other| one.0.total_cmp(&other.0));

        let mut lowest: Option<([f64; 3], usize)> = None;
        for (least_merit, seat) in candidates {
            // A merit above this is no longer equal to the lowest so far.
            let limit = lowest
                .map_or(f64::INFINITY, |([merit, ..], _)| merit + 1e-6 * merit.abs().max(1.0));
            if least_merit > limit {
                break;
            }
            let mean = self.mean(seat);
            let farthest = if mean > 0.0 { limit / mean } else { f64::INFINITY };
            let Some(nearest) = self.nearest(seat, farthest, &weights, least_ratio) else {
                continue;
            };
            let candidate = ([mean * nearest, nearest, mean], seat);
            if lowest.is_none_or(|lowest| goes_before(candidate, lowest)) {
                lowest = Some(candidate);
            }
        }
        lowest.map_or(0, |(_, seat)| seat)
    }

    /// By seat, the least of its estimates.
    fn nearest_estimates(&self) -> Vec<f64> {
        let mut nearest = vec![f64::INFINITY; self.estimates.len()];
        for (seat, estimates) in self.estimates.iter().enumerate() {
            let mut own = f64::INFINITY;
            for (other, &estimate) in nearest.iter_mut().zip(estimates) {
                if estimate < own {
                    own = estimate;
                }
                if estimate < *other {
                    *other = estimate;
                }
            }
            nearest[seat] = own;
        }
        nearest
    }

    /// The exact distance from a seat to the nearest other, if that is below `farthest`. No distance
    /// is less than `least_ratio` times its estimate.
    fn nearest(
        &mut self,
        seat: usize,
        farthest: f64,
        weights: &[f64],
        least_ratio: f64,
    ) -> Option<f64> {
        let mut nearest = farthest;
        for other in (0..self.rows.len()).filter(|&other| other != seat) {
            let estimate = self.estimates[seat.max(other)][seat.min(other)];
            if least_ratio * estimate < nearest - ROUNDING {
                nearest = nearest.min(distance(&self.rows[seat], &self.rows[other], weights));
                self.measured += 1;
            }
        }
        (nearest < farthest).then_some(nearest)
    }
}

/// Compares two seats by the first of their figures that differs.
fn goes_before((figures, seat): ([f64; 3], usize), (rival, rival_seat): ([f64; 3], usize)) -> bool {
    match figures.into_iter().zip(rival).find(|&(own, other)| !are_equal(own, other)) {
        Some((own, other)) => own < other,
        None => seat > rival_seat,
    }
}

fn distance(one: &[f64], other: &[f64], weights: &[f64]) -> f64 {
    let term = |((one, other), weight): ((&f64, &f64), &f64)| weight * (one - other).abs();
    let (ones, one_rest) = one.as_chunks::<LANES>();
    let (others, other_rest) = other.as_chunks::<LANES>();
    let (weights, weight_rest) = weights.as_chunks::<LANES>();
    let mut parts = [0.0; LANES];
    for ((one, other), weight) in ones.iter().zip(others).zip(weights) {
        for lane in 0..LANES {
            parts[lane] += term(((&one[lane], &other[lane]), &weight[lane]));
        }
    }
    let rest = one_rest.iter().zip(other_rest).zip(weight_rest).map(term);
    parts.into_iter().chain(rest).sum()
}
