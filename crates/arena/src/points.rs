//! What a round is worth to those who survive it.

use tercet_mars::Dialect;
use tercet_redcode::{Registers, evaluate};

use crate::Error;

/// The points of a round with 1, 2, ... survivors, for each of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Points(Vec<i64>);

impl Points {
    /// `(W*W-1)/S` for S survivors of W warriors. For two, that is 3 a win and 1 a tie.
    pub fn usual(warriors: usize) -> Self {
        let warriors = warriors as i64;
        Self((1..=warriors).map(|survivors| (warriors * warriors - 1) / survivors).collect())
    }

    /// By a Redcode expression of `W` and `S`, as pMARS's `-=` takes it.
    pub fn new(formula: &str, warriors: usize, dialect: Dialect) -> Result<Self, Error> {
        let mut registers = Registers::default();
        registers.set('w', warriors as i64);
        let mut points = Vec::new();
        for survivors in 1..=warriors as i64 {
            registers.set('s', survivors);
            points.push(evaluate(formula, &mut registers, dialect).map_err(Error::Formula)?);
        }
        Ok(Self(points))
    }

    /// By the formula if there is one, and else as [usual](Self::usual).
    pub fn chosen(formula: Option<&str>, warriors: usize, dialect: Dialect) -> Result<Self, Error> {
        match formula {
            Some(formula) => Self::new(formula, warriors, dialect),
            None => Ok(Self::usual(warriors)),
        }
    }

    /// The score of a warrior, from its [survivals](crate::Tally::survivals).
    pub fn score(&self, survivals: &[u64]) -> i64 {
        let mut score = 0i64;
        for (points, &rounds) in self.0.iter().zip(survivals) {
            score = score.wrapping_add(points.wrapping_mul(rounds as i64));
        }
        score
    }
}
