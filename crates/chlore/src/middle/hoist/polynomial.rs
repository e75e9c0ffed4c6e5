//! Sums of products of the values at the start of a loop's trip. Like cells, they wrap at 2^64.

use std::collections::BTreeMap;
use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Variable {
    /// The cell this far below the top.
    Cell(u32),
    Register(u8),
    /// A cell of the heap, by its index in `Trip::memory`.
    Memory(usize),
    Depth,
    /// How often the loop goes round again, at most.
    Trips,
}

/// Each product of variables, sorted, has a coefficient that is not 0.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Polynomial(BTreeMap<Vec<Variable>, i64>);

impl Polynomial {
    pub(super) fn term(factors: &[Variable], coefficient: i64) -> Self {
        let mut polynomial = Self::default();
        polynomial.add_term(factors.to_vec(), coefficient);
        polynomial
    }

    fn add_term(&mut self, mut factors: Vec<Variable>, coefficient: i64) {
        factors.sort_unstable();
        let sum = self.0.remove(&factors).unwrap_or(0).wrapping_add(coefficient);
        if sum != 0 {
            self.0.insert(factors, sum);
        }
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = (&[Variable], i64)> {
        self.0.iter().map(|(factors, &coefficient)| (&factors[..], coefficient))
    }

    /// The term that has no variables.
    pub(super) fn constant_term(&self) -> i64 {
        self.0.get(&Vec::new()).copied().unwrap_or(0)
    }

    pub(super) fn as_number(&self) -> Option<i64> {
        self.0.keys().all(Vec::is_empty).then(|| self.constant_term())
    }

    /// Whether it is cheap to work with and to compute.
    pub(super) fn is_simple(&self) -> bool {
        self.0.len() <= 8 && self.0.keys().all(|factors| factors.len() <= 3)
    }
}

impl From<i64> for Polynomial {
    fn from(number: i64) -> Self {
        Self::term(&[], number)
    }
}

impl From<Variable> for Polynomial {
    fn from(variable: Variable) -> Self {
        Self::term(&[variable], 1)
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: Self) -> Polynomial {
        let mut sum = self.clone();
        for (factors, coefficient) in other.terms() {
            sum.add_term(factors.to_vec(), coefficient);
        }
        sum
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: Self) -> Polynomial {
        self + &(other * &Polynomial::from(-1))
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: Self) -> Polynomial {
        let mut product = Polynomial::default();
        for (ours, x) in self.terms() {
            for (theirs, y) in other.terms() {
                product.add_term([ours, theirs].concat(), x.wrapping_mul(y));
            }
        }
        product
    }
}
