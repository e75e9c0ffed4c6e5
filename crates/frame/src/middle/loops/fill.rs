//! Turns a loop that only stores one byte along an array into [`Op::Fill`].
//!
//! `for (i := 0; i < n; i++) { a[i] := 0; }` on an array of `int` becomes:
//!
//! ```text
//! if the trips are many: fill 4 * trips bytes at a + 4 i; i := i + trips
//! else: the loop as it was
//! ```
//!
//! The memory has no holes, so the fill faults exactly if some store would have.

use tercet_source::Place;

use super::linear::{Count, Loop};
use crate::builder::Builder;
use crate::ir::{Binary, Condition, Exit, Op, Value, Width};

/// With fewer trips the loop is faster than the call, and with more the length could wrap.
const LEAST_TRIPS: u32 = 32;
const MOST_TRIPS: u32 = 1 << 29;

pub(super) struct Fill<'a> {
    original: &'a Loop,
    count: Count,
    width: Width,
    address: Value,
    stored: Value,
    place: Place,
}

impl<'a> Fill<'a> {
    pub(super) fn new(original: &'a Loop) -> Option<Self> {
        let count = original.count().filter(|count| count.step.abs() == 1)?;
        let mut effects =
            (0..).map(Value).zip(&original.block.instructions).filter(|(value, each)| {
                original.sum(*value).is_none() && !matches!(each.op, Op::Set(..) | Op::Compare(..))
            });
        let (_, store) = effects.next()?;
        let Op::Store(width, address, stored) = store.op else { return None };
        let is_one_byte = match *original.op(stored) {
            Op::Const(number) => {
                (number ^ u32::from_le_bytes([number as u8; 4])) & width.mask() == 0
            }
            _ => width == Width::Byte && original.is_invariant(stored),
        };
        let is_fill = effects.next().is_none()
            && is_one_byte
            && original.sum(address)?.step == width as u32
            && original.assigned.values().all(Option::is_some);
        is_fill.then_some(Self { original, count, width, address, stored, place: store.place })
    }

    pub(super) fn write(&self, builder: &mut Builder) {
        let Self { original, count, .. } = *self;
        let (mut is_worthwhile, distance) = original.has_margin(builder, count, LEAST_TRIPS);
        let most = builder.number(MOST_TRIPS);
        let mut conditions = vec![builder.push(Op::Compare(Condition::Below, distance, most))];
        // There is one trip before the first test, and with `<=` one at the bound.
        let mut trips = builder.with_number(Binary::Add, distance, 1);
        if count.condition != count.strict {
            trips = builder.with_number(Binary::Add, trips, 1);
            // If nothing lies beyond the bound, the loop never ends.
            let bound = original.foresee(builder, count.bound);
            let beyond = builder.with_number(Binary::Add, bound, count.step as u32);
            conditions.push(builder.push(Op::Compare(count.strict, bound, beyond)));
        }
        for condition in conditions {
            is_worthwhile = builder.push(Op::Binary(Binary::And, is_worthwhile, condition));
        }
        let kept_trips = builder.variables(1);
        builder.push(Op::Set(kept_trips, trips));
        let fast = builder.reserve();
        let plain = builder.reserve();
        builder.end(Exit::Branch(is_worthwhile, [fast, plain]));

        builder.start(fast);
        builder.place = self.place;
        let trips = builder.push(Op::Get(kept_trips));
        let address = original.foresee(builder, self.address);
        let byte = original.foresee(builder, self.stored);
        let length = builder.with_number(Binary::Mul, trips, self.width as u32);
        builder.push(Op::Fill([address, byte, length]));
        for (&counter, step) in &original.assigned {
            let old = builder.push(Op::Get(counter));
            let change = builder.with_number(Binary::Mul, trips, step.unwrap_or_default());
            let new = builder.push(Op::Binary(Binary::Add, old, change));
            builder.push(Op::Set(counter, new));
        }
        builder.end(Exit::Goto(original.after));
        original.write_plain(builder, plain);
    }
}
