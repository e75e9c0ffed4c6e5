//! Playing versions of a warrior on the same starts until it is clear which is better.
//!
//! Two versions are *decided* once the interval of their difference lies on one side of 0, or lies
//! wholly within the margin on both sides. A version plays for as long as it is undecided against any other.
//!
//! Looking at an interval again and again, and stopping when it leaves 0, would find a winner between
//! equals far more than 5 times in 100. So the trials double between looks, and each look uses a wider
//! interval than the usual one of 1.96 standard errors. The earlier the look, the wider, since more are still to come:
//!
//! ```text
//! doublings left at most     0     1     3     7     15
//! standard errors          2.35  2.59  2.84  3.08  3.32
//! ```
//!
//! No doubling is left once the interval is no wider than the margin: wherever it then lies, it decides.

use super::figures::Measured;
use super::{Player, Quantity, Sampler};
use crate::estimate::Z;
use crate::{Error, Estimate};

/// The standard errors of the last possible look.
const LAST_LOOK: f64 = 2.35;

/// Which of two versions is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The earlier one.
    First,
    /// The later one.
    Second,
    /// They differ by no more than the margin.
    Level,
}

impl Verdict {
    /// `first`, `second` or `level`.
    pub fn name(self) -> &'static str {
        match self {
            Self::First => "first",
            Self::Second => "second",
            Self::Level => "level",
        }
    }
}

/// How two versions were decided.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Comparison {
    /// The earlier version, counted from 0.
    pub first: usize,
    /// The later one.
    pub second: usize,
    /// The second's score minus the first's, at the last look that decided them.
    pub difference: Estimate,
    /// What that interval says.
    pub verdict: Verdict,
}

impl Sampler {
    /// Plays until each two versions are decided. `margin` is positive.
    ///
    /// Returns versions 0 and 1, 0 and 2, 1 and 2, 0 and 3, and so on.
    pub fn race(&mut self, margin: f64, player: &mut dyn Player) -> Result<Vec<Comparison>, Error> {
        let versions = self.is_playing.len();
        let pairs_with = |second: usize| (0..second).map(move |first| [first, second]);
        let pairs: Vec<[usize; 2]> = (0..versions).flat_map(pairs_with).collect();
        let mut comparisons: Vec<Option<Comparison>> = vec![None; pairs.len()];
        loop {
            self.play_step(player)?;
            let mut undecided = Vec::new();
            let mut factor_to_go = 1.0f64;
            for (&[first, second], comparison) in pairs.iter().zip(&mut comparisons) {
                // Two that are decided may both play on against others, which narrows their interval too.
                if !(self.is_playing[first] && self.is_playing[second]) {
                    continue;
                }
                let measured = self.measure(difference_of([first, second]));
                let difference = widened(measured, margin, versions);
                if let Some(verdict) = verdict(difference, margin) {
                    *comparison = Some(Comparison { first, second, difference, verdict });
                } else if comparison.is_none() {
                    undecided.push([first, second]);
                    // Versions that are about level are decided when the interval fits in the margin.
                    let needed = difference.value.abs().max(0.7 * margin);
                    factor_to_go = factor_to_go.max((difference.margin / needed).powi(2));
                }
            }
            if undecided.is_empty() {
                return Ok(comparisons.into_iter().flatten().collect());
            }
            for (version, is_playing) in self.is_playing.iter_mut().enumerate() {
                *is_playing = undecided.iter().any(|pair| pair.contains(&version));
            }
            let quantities: Vec<_> = undecided.into_iter().map(difference_of).collect();
            self.plan_step(2.0, factor_to_go, &quantities);
        }
    }
}

fn difference_of([earlier, later]: [usize; 2]) -> Quantity {
    Quantity::Difference { earlier, later }
}

/// The interval of one look among many.
fn widened(Measured { value, margin: usual }: Measured, margin: f64, versions: usize) -> Estimate {
    let at_last_look = usual * LAST_LOOK / Z;
    let doublings_left = (at_last_look / (margin / 2.0)).powi(2).log2().clamp(0.0, 30.0);
    let standard_errors = LAST_LOOK + 0.35 * doublings_left.ln_1p();
    // Each version meets all the others, and so has that many chances of a false verdict.
    let for_all_rivals = (standard_errors.powi(2) + 2.0 * ((versions - 1) as f64).ln()).sqrt();
    Estimate { value, margin: usual * for_all_rivals / Z }
}

fn verdict(Estimate { value, margin: half_width }: Estimate, margin: f64) -> Option<Verdict> {
    // Where every start has been played, equal sums can still differ by their rounding.
    let is_clear = value.abs() > half_width + 1e-9;
    if is_clear {
        Some(if value > 0.0 { Verdict::Second } else { Verdict::First })
    } else {
        (value.abs() + half_width <= margin.max(1e-9)).then_some(Verdict::Level)
    }
}
