//! A cell or a register during a trip: its formula, and what a branch on it would show.

use super::formula::Formula;
use crate::graph::Comparison;
use crate::layout::HEAP_BIT;

/// That `left` is less than `right`, or with `is_ordered` false, only differs from it.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Test {
    pub left: Formula,
    pub right: Formula,
    pub is_ordered: bool,
    /// For an ordered test, whether they may also be equal.
    pub or_equal: bool,
}

#[derive(Clone, Default)]
pub(super) struct Value {
    pub formula: Option<Formula>,
    /// Whether it points into a string constant.
    pub is_in_code: bool,
    /// What follows from its being other than 0, and from its being 0.
    pub if_true: Vec<Test>,
    pub if_false: Vec<Test>,
}

impl From<Option<Formula>> for Value {
    fn from(formula: Option<Formula>) -> Self {
        Self { formula, ..Self::default() }
    }
}

impl Value {
    pub(super) fn number(&self) -> Option<i64> {
        self.formula.as_ref()?.as_number()
    }

    pub(super) fn combine(
        &self,
        other: &Self,
        how: fn(&Formula, &Formula) -> Option<Formula>,
    ) -> Option<Formula> {
        how(self.formula.as_ref()?, other.formula.as_ref()?)
    }

    pub(super) fn or(&self, other: &Self) -> Self {
        Self {
            is_in_code: self.is_in_code || other.is_in_code,
            ..self.combine(other, Formula::or).into()
        }
    }

    /// What follows from its being other than 0.
    pub(super) fn truths(&self) -> Vec<Test> {
        let mut tests = self.if_true.clone();
        if let Some(left) = self.formula.clone() {
            tests.push(Test {
                left,
                right: Formula::exactly(0),
                is_ordered: false,
                or_equal: false,
            });
        }
        tests
    }
}

pub(super) fn points_into_code(pointer: &Value) -> bool {
    pointer.is_in_code || pointer.number().is_some_and(|number| number & HEAP_BIT == 0)
}

/// The flag for a top `x` and a `y` under it.
pub(super) fn compare(comparison: Comparison, x: &Value, y: &Value) -> Value {
    let test = |left: &Value, right: &Value, is_ordered, or_equal| {
        let sides = left.formula.clone().zip(right.formula.clone());
        Vec::from_iter(sides.map(|(left, right)| Test { left, right, is_ordered, or_equal }))
    };
    let (if_true, if_false) = match comparison {
        // `nz` and `zr`.
        Comparison::Unequal if x.number() == Some(0) => (y.truths(), y.if_false.clone()),
        Comparison::Equal if x.number() == Some(0) => (y.if_false.clone(), y.truths()),
        Comparison::Unequal => (test(x, y, false, false), Vec::new()),
        Comparison::Equal => (Vec::new(), test(x, y, false, false)),
        Comparison::Less => (test(x, y, true, false), test(y, x, true, true)),
        Comparison::AtMost => (test(x, y, true, true), test(y, x, true, false)),
        Comparison::Greater => (test(y, x, true, false), test(x, y, true, true)),
        Comparison::AtLeast => (test(y, x, true, true), test(x, y, true, false)),
        Comparison::Below => (Vec::new(), Vec::new()),
    };
    Value { if_true, if_false, ..Formula::up_to(1).into() }
}

/// Two lists of tests as one. It stays short, or `dup andl dup andl ...` would double it each time.
pub(super) fn both(first: Vec<Test>, second: Vec<Test>) -> Vec<Test> {
    const MOST_TESTS: usize = 8;
    first.into_iter().chain(second).take(MOST_TESTS).collect()
}
