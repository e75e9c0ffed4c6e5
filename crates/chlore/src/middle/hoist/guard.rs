//! The code that runs before a loop: it counts the trips, and checks the ends of every sweep.

use std::collections::BTreeSet;

use super::formula::SMALL;
use super::plan::{Count, Plan, Sweep};
use super::polynomial::{Polynomial, Variable};
use super::trip::{Region, Trip};
use crate::graph::{Arithmetic, Comparison, Op, Type};
use crate::layout::HEAP_BIT;

/// How far past the start of the heap a pointer is still [`Region::NearHeap`].
const NEAR: i64 = 1 << 40;
/// In all its trips, a slow side of a test moves less than this, and the other stays closer to it.
const MARGIN: i64 = 1 << 53;

/// Writes operations that compute from the values at the start of a loop.
pub(super) struct Calculation<'a> {
    trip: &'a Trip,
    pub ops: Vec<Op>,
    /// How many cells are above the loop's own. The lowest of them is [`Variable::Trips`].
    above: u32,
}

impl<'a> Calculation<'a> {
    /// Starts with nothing above the loop's cells, or with the number of trips.
    pub(super) fn new(trip: &'a Trip, has_trips: bool) -> Self {
        Self { trip, ops: Vec::new(), above: has_trips.into() }
    }

    /// Starts by pushing the number of trips. The gap and the step must be positive.
    pub(super) fn counting(trip: &'a Trip, Count { gap, step, .. }: &Count) -> Self {
        let mut calculation = Self::new(trip, false);
        let (divisor, division) = match step.as_number() {
            Some(step) if step.count_ones() == 1 => {
                (i64::from(step.ilog2()).into(), Arithmetic::ShiftRight)
            }
            _ => (step.clone(), Arithmetic::Div),
        };
        calculation.push(&divisor);
        // This rounds it up.
        calculation.push(&(&(gap + step) - &1.into()));
        calculation.op(Op::Arithmetic(division, Type::L));
        calculation
    }

    pub(super) fn op(&mut self, op: Op) {
        self.above = self.above.saturating_add_signed(op.effect().net());
        self.ops.push(op);
    }

    fn extend(&mut self, ops: impl IntoIterator<Item = Op>) {
        for op in ops {
            self.op(op);
        }
    }

    pub(super) fn push(&mut self, polynomial: &Polynomial) {
        self.op(Op::Push(0));
        for (factors, coefficient) in polynomial.terms() {
            self.op(Op::Push(coefficient));
            for &factor in factors {
                self.push_variable(factor);
                self.op(Op::Arithmetic(Arithmetic::Mul, Type::L));
            }
            self.op(Op::Arithmetic(Arithmetic::Add, Type::L));
        }
    }

    fn push_variable(&mut self, variable: Variable) {
        let above = self.above;
        match variable {
            Variable::Cell(below) => self.op(Op::Pick(above + below)),
            Variable::Register(register) => self.op(Op::Get(register)),
            Variable::Memory(index) => {
                self.push(&self.trip.memory[index]);
                self.op(Op::LoadUnchecked(Type::L));
            }
            Variable::Trips => self.op(Op::Pick(above - 1)),
            Variable::Depth => {
                self.extend([
                    Op::Depth,
                    Op::Push(-i64::from(above)),
                    Op::Arithmetic(Arithmetic::Add, Type::L),
                ]);
            }
        }
    }

    /// Pushes whether a value is in a region.
    fn check(&mut self, value: &Polynomial, region: Region) {
        let start = match region {
            Region::Heap => {
                self.op(Op::HeapSize);
                HEAP_BIT
            }
            Region::NearHeap => {
                self.op(Op::Push(NEAR));
                HEAP_BIT
            }
            Region::FarCells => {
                self.push(
                    &(&Polynomial::from(Variable::Depth) - &i64::from(self.trip.window).into()),
                );
                0
            }
            Region::Between(least, most) => {
                self.op(Op::Push(most.wrapping_sub(least).wrapping_add(1)));
                least
            }
            Region::Apart => unreachable!("that takes both ends of a sweep"),
        };
        self.push(&(value - &start.into()));
        self.op(Op::Compare(Comparison::Below));
    }

    /// Pushes whether some distances from a cell are all past it, or all before it.
    fn check_apart(&mut self, distances: &[Polynomial]) {
        for side in [Region::Between(8, NEAR), Region::Between(-NEAR, -1)] {
            self.op(Op::Push(1));
            for distance in distances {
                self.check(distance, side);
                self.op(Op::Arithmetic(Arithmetic::And, Type::L));
            }
        }
        self.op(Op::Arithmetic(Arithmetic::Or, Type::L));
    }
}

/// The values that must be in a sweep's region, for all between them to be.
fn ends(sweep: &Sweep) -> Vec<Polynomial> {
    let Sweep { first, step, .. } = sweep;
    let trips = Polynomial::from(Variable::Trips);
    let lowest_first = first.least.clone();
    let highest_first = &first.least + &first.spread.into();
    let lowest_last = &lowest_first + &(&trips * &step.least);
    let highest_last = &highest_first + &(&trips * &(&step.least + &step.spread.into()));
    match step.least.as_number() {
        Some(least) if least >= 0 => vec![lowest_first, highest_last],
        Some(least) if least + step.spread <= 0 => vec![lowest_last, highest_first],
        _ => vec![lowest_first, highest_first, lowest_last, highest_last],
    }
}

/// Each check is some operations that push whether it passes.
pub(super) struct Guard {
    pub first_checks: Vec<Vec<Op>>,
    /// Pushes the number of trips, which stays on the stack for the last checks.
    pub count: Vec<Op>,
    pub last_checks: Vec<Vec<Op>>,
    /// These are made on every trip.
    pub cursor_checks: Vec<Vec<Op>>,
}

impl Guard {
    /// Its operations need the cells of the trip's window to be there.
    pub(super) fn new(trip: &Trip, plan: &Plan) -> Self {
        let count = plan.count.as_ref().map(|count| Calculation::counting(trip, count).ops);
        let mut guard = Self {
            first_checks: Vec::new(),
            count: count.unwrap_or(vec![Op::Push(0)]),
            last_checks: Vec::new(),
            cursor_checks: plan.cursors.iter().map(|cursor| cursor_check(trip, cursor)).collect(),
        };
        // A variable in memory must be checked before anything reads it.
        let mut values = Vec::new();
        for pointer in &trip.memory {
            values.extend([(pointer.clone(), Region::Heap), (pointer + &7.into(), Region::Heap)]);
        }
        for check in checks(plan) {
            if !is_sure(&check) && !values.contains(&check) {
                values.push(check);
            }
        }
        for (value, region) in values {
            let needs_trips = value.terms().any(|(factors, _)| factors.contains(&Variable::Trips));
            let mut calculation = Calculation::new(trip, needs_trips);
            calculation.check(&value, region);
            let checks = if needs_trips { &mut guard.last_checks } else { &mut guard.first_checks };
            checks.push(calculation.ops);
        }
        for sweep in plan.sweeps.iter().filter(|sweep| sweep.region == Region::Apart) {
            let mut calculation = Calculation::new(trip, true);
            calculation.check_apart(&ends(sweep));
            guard.last_checks.push(calculation.ops);
        }
        guard
    }

    pub(super) fn size(&self) -> usize {
        self.first_checks.iter().chain(&self.last_checks).map(Vec::len).sum()
    }
}

fn is_sure((value, region): &(Polynomial, Region)) -> bool {
    let &Region::Between(least, most) = region else { return false };
    value.as_number().is_some_and(|number| (least..=most).contains(&number))
}

fn cursor_check(trip: &Trip, cursor: &Polynomial) -> Vec<Op> {
    let mut calculation = Calculation::new(trip, false);
    calculation.op(Op::RoomyOffsets);
    calculation.push(&(cursor - &HEAP_BIT.into()));
    calculation.op(Op::Compare(Comparison::Below));
    calculation.ops
}

/// The values that must be in their regions for a plan to hold.
fn checks(plan: &Plan) -> BTreeSet<(Polynomial, Region)> {
    let mut checks = BTreeSet::new();
    if let Some(Count { gap, step, bound }) = &plan.count {
        checks.insert((gap.clone(), Region::Between(1, SMALL)));
        checks.insert((step.clone(), Region::Between(1, SMALL)));
        match bound {
            Some(bound) => {
                _ = checks
                    .insert((bound.clone(), Region::Between(i64::MIN + MARGIN, i64::MAX - MARGIN)))
            }
            None if step.as_number() == Some(1) => {}
            None => {
                _ = checks.insert((
                    gap - &(&Polynomial::from(Variable::Trips) * step),
                    Region::Between(0, 0),
                ))
            }
        }
    }
    for sweep in &plan.sweeps {
        if plan.sweeps.iter().any(|other| implies(other, sweep)) {
            continue;
        }
        if plan.count.as_ref().is_none_or(|count| count.step != sweep.step.least) {
            checks.insert((sweep.step.least.clone(), Region::Between(-SMALL, SMALL)));
        }
        if sweep.region != Region::Apart {
            checks.extend(ends(sweep).into_iter().map(|end| (end, sweep.region)));
        }
    }
    checks
}

/// Whether `near` is sure to be near the heap, as it is only a little above a sweep inside it.
fn implies(inside: &Sweep, near: &Sweep) -> bool {
    let above = (&near.first.least - &inside.first.least).as_number();
    (inside.region, near.region) == (Region::Heap, Region::NearHeap)
        && above.is_some_and(|above| (0..SMALL).contains(&above))
}
