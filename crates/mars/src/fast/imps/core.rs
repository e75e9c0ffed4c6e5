//! A core of imps that notes who writes each cell, and is kept only as far as that needs.

use std::hint::cold_path;

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};

use crate::fast::addresses::{decrement, increment, lap, subtract};
use crate::fast::wraps::{self, NARROW, Wraps};
use crate::instruction::Field;
use crate::{Instruction, Mode, Modifier, Opcode};

/// Each has a bit in every cell, beside the form.
pub(super) const MOST_PLAYERS: usize = (u32::BITS - FORM_BITS) as usize;
/// The most cycles that are played at once. It is no power of two, so that the rows do not
/// compete for one set of the cache.
pub(super) const BATCH: usize = 288;

/// The addresses that one player executes, by cycle.
pub(super) type Row = [u16; BATCH];

const A: usize = Field::A as usize;
const B: usize = Field::B as usize;

// The bits of a form. All but the first are about the B operand.
const COPIES_OTHER: u8 = 1;
const FOLLOWS_A: u8 = 2;
const FOLLOWS_B: u8 = 4;
const DECREMENTS: u8 = 8;
const INCREMENTS: u8 = 16;

const FORM_BITS: u32 = 5;
const FORMS: usize = 1 << FORM_BITS;
const FIRST_WRITER: u32 = 1 << FORM_BITS;

// The forms that most often take over a core, by their modes.
/// `#, $`
const DIRECT: u8 = 0;
/// `#, *`
const BY_A: u8 = FOLLOWS_A;
/// `#, {`
const DOWN_BY_A: u8 = FOLLOWS_A | DECREMENTS;
/// `#, }`
const UP_BY_A: u8 = FOLLOWS_A | INCREMENTS;
/// `#, <`
const DOWN_BY_B: u8 = FOLLOWS_B | DECREMENTS;
/// `#, >`
const UP_BY_B: u8 = FOLLOWS_B | INCREMENTS;
/// `$, $`
const OTHER_DIRECT: u8 = COPIES_OTHER | DIRECT;
/// `$, <`
const OTHER_DOWN_BY_B: u8 = COPIES_OTHER | DOWN_BY_B;
/// `$, >`
const OTHER_UP_BY_B: u8 = COPIES_OTHER | UP_BY_B;

/// The modes of an imp.
#[derive(Clone, Copy)]
pub(in crate::fast) struct Form(u8);

impl Form {
    /// Returns `None` for an instruction that is no imp.
    #[inline]
    pub(in crate::fast) fn new(instruction: &Instruction) -> Option<Self> {
        let Instruction { opcode, modifier, a_mode, b_mode, .. } = *instruction;
        if opcode != Opcode::Mov || modifier != Modifier::I || b_mode == Mode::Immediate {
            return None;
        }
        let mut bits = match a_mode {
            Mode::Immediate => 0,
            Mode::Direct => COPIES_OTHER,
            _ => return None,
        };
        bits |= match b_mode.pointer_field() {
            Some(Field::A) => FOLLOWS_A,
            Some(Field::B) => FOLLOWS_B,
            None => 0,
        };
        bits |= DECREMENTS * u8::from(b_mode.decrements());
        bits |= INCREMENTS * u8::from(b_mode.increments());
        Some(Self(bits))
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Cell {
    /// As in the engine's own core, each holds the address that it points to.
    fields: [u16; 2],
    /// The form, and above it a bit for each player who has written the cell.
    bits: u32,
}

impl Cell {
    #[inline(always)]
    fn form(&self) -> u8 {
        (self.bits % FORMS as u32) as u8
    }
}

pub(super) struct Core {
    size: usize,
    /// [`Cell`]s, as words, of which zeroed memory costs nothing until it is used.
    cells: Vec<u64>,
    wraps: Vec<u16>,
    likeness: Likeness,
    /// Where a cell was last found that is unlike the first.
    odd: usize,
}

/// How alike the cells of a core are. They only ever grow more so.
type Likeness = u8;
const MIXED: Likeness = 0;
/// Every cell has one form, which need not be read or copied.
const ONE_FORM: Likeness = 1;
/// And only the field that they follow has to be copied: they are `#, <` or `#, >`, whose A field
/// is never used, or `#, {` or `#, }` with one B number for all.
const ONE_FIELD: Likeness = 2;

impl Core {
    pub(super) fn new(size: usize) -> Self {
        let mut wraps = vec![0; 3 * NARROW];
        wraps::fill(&mut wraps, size);
        Self { size, cells: vec![0; NARROW], wraps, likeness: MIXED, odd: 0 }
    }

    /// Takes each cell's form and fields. Nobody has written any.
    pub(super) fn load(&mut self, imps: impl Iterator<Item = (Form, [u16; 2])>) {
        self.likeness = MIXED;
        for (cell, (form, fields)) in cast_slice_mut(&mut self.cells).iter_mut().zip(imps) {
            *cell = Cell { fields, bits: form.0.into() };
        }
    }

    /// Notices when one form, or one B number too, has taken over the core.
    pub(super) fn look_for_likeness(&mut self) {
        let form = self.cells()[0].form();
        if self.likeness == MIXED && self.all(|core, address| core.cells()[address].form() == form)
        {
            self.likeness = ONE_FORM;
        }
        if self.likeness != ONE_FORM {
            return;
        }
        let first_number = self.b_number(0);
        let has_one_field = match form {
            DOWN_BY_B | UP_BY_B => true,
            DOWN_BY_A | UP_BY_A => self.all(|core, address| core.b_number(address) == first_number),
            _ => false,
        };
        if has_one_field {
            self.likeness = ONE_FIELD;
        }
    }

    /// Whether every cell passes a test. It begins with the last that failed one.
    fn all(&mut self, passes: impl Fn(&Self, usize) -> bool) -> bool {
        let failure = lap(self.odd, self.size).find(|&address| !passes(self, address));
        self.odd = failure.unwrap_or(0);
        failure.is_none()
    }

    /// How far ahead of every imp its pointer is, if that is fixed. [`Self::play`] then leaves the
    /// writes to pointers unnoted.
    pub(super) fn fixed_pointer(&self) -> Option<usize> {
        let follows_a = self.cells()[0].form() & FOLLOWS_A != 0;
        (self.likeness == ONE_FIELD && follows_a).then(|| self.b_number(0))
    }

    /// Plays the first `cycles` of the players' rows.
    pub(super) fn play(&mut self, rows: &[Row], cycles: usize) {
        match self.usual_form(rows) {
            DIRECT => self.play_usual::<DIRECT>(rows, cycles),
            BY_A => self.play_usual::<BY_A>(rows, cycles),
            DOWN_BY_A => self.play_usual::<DOWN_BY_A>(rows, cycles),
            UP_BY_A => self.play_usual::<UP_BY_A>(rows, cycles),
            DOWN_BY_B => self.play_usual::<DOWN_BY_B>(rows, cycles),
            UP_BY_B => self.play_usual::<UP_BY_B>(rows, cycles),
            OTHER_DIRECT => self.play_usual::<OTHER_DIRECT>(rows, cycles),
            OTHER_DOWN_BY_B => self.play_usual::<OTHER_DOWN_BY_B>(rows, cycles),
            OTHER_UP_BY_B => self.play_usual::<OTHER_UP_BY_B>(rows, cycles),
            _ => self.play_rows::<DIRECT, MIXED>(rows, cycles),
        }
    }

    fn play_usual<const USUAL: u8>(&mut self, rows: &[Row], cycles: usize) {
        let may_have_one_field =
            const { matches!(USUAL, DOWN_BY_A | UP_BY_A | DOWN_BY_B | UP_BY_B) };
        match self.likeness {
            ONE_FIELD if may_have_one_field => self.play_rows::<USUAL, ONE_FIELD>(rows, cycles),
            ONE_FORM => self.play_rows::<USUAL, ONE_FORM>(rows, cycles),
            _ => self.play_rows::<USUAL, MIXED>(rows, cycles),
        }
    }

    /// For each cell, whether the player with this index has written it.
    pub(super) fn written_by(&self, player: usize) -> impl Iterator<Item = bool> {
        self.cells().iter().map(move |cell| cell.bits & FIRST_WRITER << player != 0)
    }

    /// The form that most players are about to execute.
    fn usual_form(&self, rows: &[Row]) -> u8 {
        let mut counts = [0; FORMS];
        for row in rows {
            counts[usize::from(self.cells()[usize::from(row[0])].form())] += 1;
        }
        (0..FORMS as u8).max_by_key(|&form| counts[usize::from(form)]).unwrap_or(DIRECT)
    }

    /// Has a copy of the step for the `USUAL` form.
    #[inline(never)]
    fn play_rows<const USUAL: u8, const LIKENESS: Likeness>(
        &mut self,
        rows: &[Row],
        cycles: usize,
    ) {
        let mut arrays = Arrays {
            size: self.size,
            cells: &mut cast_slice_mut(&mut self.cells)[..NARROW],
            wraps: self.wraps.first_chunk().expect("the table has its length"),
        };
        for cycle in 0..cycles.min(BATCH) {
            let mut writer = FIRST_WRITER;
            for row in rows {
                let pc = row[cycle];
                let form = arrays.cells[usize::from(pc)].form();
                if LIKENESS != MIXED || form == USUAL {
                    arrays.step::<LIKENESS>(pc, USUAL, writer);
                } else {
                    cold_path();
                    arrays.step::<LIKENESS>(pc, form, writer);
                }
                writer <<= 1;
            }
        }
    }

    fn cells(&self) -> &[Cell] {
        &cast_slice(&self.cells)[..self.size]
    }

    /// A cell's B field, as Redcode sees it.
    fn b_number(&self, address: usize) -> usize {
        subtract(self.cells()[address].fields[B].into(), address, self.size)
    }
}

/// A [`Core`] as its loops see it, with an element for every 16-bit address.
struct Arrays<'a> {
    size: usize,
    cells: &'a mut [Cell],
    wraps: &'a Wraps,
}

impl Arrays<'_> {
    /// Executes the imp at `pc`, for the player whose bit is `writer`.
    #[inline(always)]
    fn step<const LIKENESS: Likeness>(&mut self, pc: u16, form: u8, writer: u32) {
        let own = self.cells[usize::from(pc)].fields;
        let source = if form & COPIES_OTHER == 0 { pc } else { own[A] };
        let keeps_form = form & COPIES_OTHER == 0 || LIKENESS != MIXED;
        let source_form = if keeps_form { form } else { self.cells[usize::from(source)].form() };
        let copy = self.cells[usize::from(source)].fields;

        let field = if form & FOLLOWS_B == 0 { A } else { B };
        let pointer = &mut self.cells[usize::from(own[B])];
        let mut target = pointer.fields[field];
        if form & DECREMENTS != 0 {
            target = decrement(target.into(), self.size) as u16;
            pointer.fields[field] = target;
        } else if form & INCREMENTS != 0 {
            pointer.fields[field] = increment(target.into(), self.size) as u16;
        } else if form & (FOLLOWS_A | FOLLOWS_B) == 0 {
            target = own[B];
        }
        let has_fixed_pointer = LIKENESS == ONE_FIELD && field == A;
        if form & (DECREMENTS | INCREMENTS) != 0 && !has_fixed_pointer {
            pointer.bits |= writer;
        }

        let cell = &mut self.cells[usize::from(target)];
        if LIKENESS == MIXED {
            cell.bits = cell.bits & !(FIRST_WRITER - 1) | u32::from(source_form);
        }
        cell.bits |= writer;
        cell.fields[field] = wraps::shift(self.wraps, copy[field], source, target);
        if LIKENESS != ONE_FIELD {
            let other = 1 - field;
            cell.fields[other] = wraps::shift(self.wraps, copy[other], source, target);
        }
    }
}
