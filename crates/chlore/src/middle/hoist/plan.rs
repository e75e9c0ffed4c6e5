//! Decides which checks of a loop can be made before it starts.

use std::collections::{BTreeMap, BTreeSet};

use super::formula::{Formula, SMALL};
use super::polynomial::{Polynomial, Variable};
use super::trip::{Condition, Region, Trip};
use super::value::Test;
use crate::graph::Op;
use crate::layout::ROOM;

/// How a loop's test bounds its trips: `gap` shrinks by `step` on each, and ends it at 0 or below.
pub(super) struct Count {
    pub gap: Polynomial,
    pub step: Polynomial,
    /// For an ordered test, a side of it, which must be far from wrapping. Without one, the gap
    /// must come to exactly 0.
    pub bound: Option<Polynomial>,
}

/// Some values at the first trip, and how much they change on each.
pub(super) struct Sweep {
    pub first: Formula,
    pub step: Formula,
    pub region: Region,
}

pub(super) struct Plan {
    pub count: Option<Count>,
    /// What must stay in its region on every trip.
    pub sweeps: Vec<Sweep>,
    /// Pointers that cannot be foreseen, and are checked for [`ROOM`] at the start of every trip.
    pub cursors: Vec<Polynomial>,
    /// The indexes of the shortcuts that are then safe.
    pub shortcuts: Vec<usize>,
}

/// How much each variable grows on a trip, for those where that is known before the loop.
pub(super) struct Steps(BTreeMap<Variable, Formula>);

impl Steps {
    pub(super) fn new(trip: &Trip) -> Self {
        let mut steps = BTreeMap::from([(Variable::Depth, Formula::default())]);
        for (variable, next) in &trip.next {
            let step = next.as_ref().and_then(|next| next.minus(&Formula::exactly(*variable)));
            steps.extend(step.map(|step| (*variable, step)));
        }
        let all = Self(steps.clone());
        steps.retain(|_, step| all.keeps(&step.least));
        Self(steps)
    }

    /// Whether a polynomial is the same on every trip.
    pub(super) fn keeps(&self, polynomial: &Polynomial) -> bool {
        polynomial.terms().flat_map(|(factors, _)| factors).all(|&factor| self.is_fixed(factor))
    }

    fn is_fixed(&self, variable: Variable) -> bool {
        self.0.get(&variable).is_some_and(|step| step.as_number() == Some(0))
    }

    /// The same as [`Self::of`], if it is the same on every trip.
    pub(super) fn exactly_of(&self, polynomial: &Polynomial) -> Option<Polynomial> {
        self.of(polynomial).filter(|step| step.spread == 0).map(|step| step.least)
    }

    /// How much a polynomial grows on a trip, if no term has two factors that change.
    fn of(&self, polynomial: &Polynomial) -> Option<Formula> {
        let mut total = Formula::default();
        for (factors, coefficient) in polynomial.terms() {
            let (fixed, changing): (Vec<_>, Vec<_>) =
                factors.iter().partition(|&&factor| self.is_fixed(factor));
            match changing[..] {
                [] => {}
                [variable] => {
                    let rest = Formula::exactly(Polynomial::term(&fixed, coefficient));
                    total = total.plus(&self.0.get(&variable)?.times(&rest)?)?;
                }
                _ => return None,
            }
        }
        Some(total)
    }
}

struct Planner<'a> {
    trip: &'a Trip,
    steps: &'a Steps,
    has_count: bool,
}

impl Planner<'_> {
    /// These conditions and all that they rest on, if every one can be checked before the loop.
    fn closure(&self, wanted: &BTreeSet<usize>) -> Option<BTreeSet<usize>> {
        let mut found = BTreeSet::new();
        let mut pending = Vec::from_iter(wanted.iter().copied());
        while let Some(index) = pending.pop() {
            if found.insert(index) {
                let value = &self.trip.conditions[index].value;
                let step = self.steps.of(&value.least)?;
                if !self.has_count && step.as_number() != Some(0) {
                    return None;
                }
                pending.extend(value.assumes.iter().chain(&step.assumes));
            }
        }
        Some(found)
    }

    /// The count that a test gives, and the conditions that it rests on.
    fn count(&self, test: &Test) -> Option<(Count, BTreeSet<usize>)> {
        let mut gap = test.right.minus(&test.left)?;
        let mut step = self.steps.of(&gap.least)?.times(&Formula::exactly(-1))?;
        let right_step = self.steps.of(&test.right.least)?;
        if gap.spread > 0 || step.spread > 0 || right_step.spread > 0 {
            return None;
        }
        if !test.is_ordered && step.least.as_number()? < 0 {
            gap = gap.times(&Formula::exactly(-1))?;
            step = step.times(&Formula::exactly(-1))?;
        }
        if step.least.as_number().is_some_and(|step| !(1..SMALL).contains(&step)) {
            return None;
        }
        // One side stays near where it starts, and the other near that.
        let is_slow =
            |step: &Polynomial| step.as_number().is_some_and(|step| step.unsigned_abs() < 1 << 20);
        let left_step = &right_step.least + &step.least;
        let bound = match (is_slow(&right_step.least), is_slow(&left_step)) {
            (true, _) => &test.right.least,
            (_, true) => &test.left.least,
            _ => return None,
        };
        let conditions = self.closure(&(&(&gap.assumes | &step.assumes) | &right_step.assumes))?;
        let count = Count {
            gap: &gap.least + &i64::from(test.or_equal).into(),
            step: step.least,
            bound: test.is_ordered.then(|| bound.clone()),
        };
        Some((count, conditions))
    }
}

impl Plan {
    /// `None` if there is nothing to gain.
    pub(super) fn new(trip: &Trip, steps: &Steps) -> Option<Self> {
        let mut planner = Planner { trip, steps, has_count: true };
        // A test for a difference may be a search, which the gap says little about.
        let counts = trip.tests.iter().filter_map(|test| planner.count(test));
        let (count, mut conditions) = match counts.min_by_key(|(count, _)| count.bound.is_none()) {
            Some((count, conditions)) => (Some(count), conditions),
            None => (None, BTreeSet::new()),
        };
        planner.has_count = count.is_some();

        conditions.extend(planner.closure(&trip.required)?);
        let mut has_gain = false;
        for shortcut in &trip.shortcuts {
            if matches!(shortcut.op, Op::Arithmetic(..)) {
                continue;
            }
            if let Some(needed) = planner.closure(&shortcut.conditions) {
                conditions.extend(needed);
                has_gain = true;
            }
        }
        let mut known = conditions.clone();
        let cursors = cursors(trip, &mut known);
        let is_safe = |&index: &usize| trip.shortcuts[index].conditions.is_subset(&known);
        let shortcuts = (0..trip.shortcuts.len()).filter(is_safe).collect();

        let mut sweeps: Vec<Sweep> = Vec::new();
        for &index in &conditions {
            let first = trip.conditions[index].value.clone();
            let region = trip.conditions[index].region;
            let mut alike = sweeps.iter_mut().filter(|sweep| sweep.region == region);
            match alike.find_map(|sweep| Some((sweep.first.or(&first)?, sweep))) {
                Some((both, sweep)) => sweep.first = both,
                None => sweeps.push(Sweep { step: steps.of(&first.least)?, first, region }),
            }
        }
        // Without anything to sweep, the count is of no use.
        let count = count.filter(|_| !sweeps.is_empty());
        (has_gain || !cursors.is_empty()).then_some(Self { count, sweeps, cursors, shortcuts })
    }
}

/// Finds the pointers that every trip uses, and near which it has several things to check, such as
/// two fields and a step. Adds the conditions that one check of each settles to those `known`.
fn cursors(trip: &Trip, known: &mut BTreeSet<usize>) -> Vec<Polynomial> {
    let mut cursors = Vec::new();
    for access in trip.loads.iter().chain(&trip.stores).filter(|access| access.at.0 == 0) {
        let Some(pointer) = access.exact_pointer() else { continue };
        let distance = |condition: &Condition| {
            (&condition.value.least - pointer)
                .as_number()
                .filter(|distance| (-ROOM..ROOM).contains(distance))
        };
        let accessed = trip.conditions.iter().filter(|condition| condition.region == Region::Heap);
        let Some(lowest) = accessed.filter_map(distance).min() else { continue };
        let mut settled = known.clone();
        for (index, condition) in trip.conditions.iter().enumerate() {
            let is_in_room =
                |distance| lowest <= distance && distance + condition.value.spread < lowest + ROOM;
            if matches!(condition.region, Region::Heap | Region::NearHeap)
                && distance(condition).is_some_and(is_in_room)
            {
                settled.insert(index);
            }
        }
        let conditions = trip.shortcuts.iter().map(|shortcut| &shortcut.conditions);
        let saved: BTreeSet<_> = conditions
            .filter(|needs| needs.is_subset(&settled) && !needs.is_subset(known))
            .collect();
        if saved.len() > 1 {
            cursors.push(pointer + &lowest.into());
            *known = settled;
        }
    }
    cursors
}
