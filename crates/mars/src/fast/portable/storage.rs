//! The core, the queues and the marks as arrays, in two sizes.
//!
//! Most battles fit 16-bit numbers. Their arrays have an element for every such number, so safe
//! Rust checks no bounds, and the pages that are never used cost nothing.

use std::cell::Cell;

use bytemuck::{cast_slice, cast_slice_mut};

use super::kinds::Kind;
use crate::Settings;
use crate::fast::addresses::subtract;
use crate::fast::layout::{self, EXTRA_SLOTS, Layout, Number};
use crate::fast::marks::{self, Mark};
use crate::fast::wraps::{self, NARROW};

pub(super) trait Storage: Number {
    type Array<T: 'static>: ?Sized + 'static;
    /// What helps [`Self::shift`].
    type Wraps: 'static;

    /// The same layout, with as many constants in it as can be.
    fn fixed(layout: &Layout, measures: bool) -> Layout;
    fn array<T>(slice: &mut [T]) -> &mut Self::Array<T>;
    fn at<T>(array: &mut Self::Array<T>, index: usize) -> &mut T;
    fn shared_array<T>(slice: &[T]) -> &Self::Array<T>;
    fn shared_at<T>(array: &Self::Array<T>, index: usize) -> &T;

    /// Fills the layout's tables.
    fn write_wraps(_tables: &mut [u8], _size: usize) {}
    fn wraps(tables: &[u8]) -> &Self::Wraps;
    /// `address - from + to`, in a core of `size` cells.
    fn shift(wraps: &Self::Wraps, address: usize, from: usize, to: usize, size: usize) -> usize;
}

type Array<K, T> = <<K as Kind>::Number as Storage>::Array<T>;
pub(super) type Core<K> = Array<K, layout::Cell<<K as Kind>::Number>>;
pub(super) type Queue<K> = Array<K, Cell<<K as Kind>::Number>>;
pub(super) type Wraps<K> = <<K as Kind>::Number as Storage>::Wraps;

/// A little more than [`NARROW`], so that a cell's marks do not compete for one set of the cache.
const NARROW_PLANE: usize = NARROW + 448;
/// Below this, too much time would go to moving the queues.
const SHORTEST_RUN: usize = 2048;

/// Returns `None` for settings that do not fit 16-bit numbers.
pub(super) fn narrow_layout(settings: &Settings, measures: bool) -> Option<Layout> {
    let processes = settings.reachable_processes() as usize;
    if processes + SHORTEST_RUN + EXTRA_SLOTS > NARROW {
        return None;
    }
    let mut layout = Layout::compact(settings, processes, measures);
    layout.run_length = layout.run_length.min(NARROW - processes - EXTRA_SLOTS);
    (layout.cells <= NARROW).then(|| u16::fixed(&layout, measures))
}

impl Storage for u16 {
    type Array<T: 'static> = [T; NARROW];
    type Wraps = wraps::Wraps;

    #[inline(always)]
    fn fixed(layout: &Layout, measures: bool) -> Layout {
        let plane_bytes = if measures { NARROW_PLANE } else { 0 };
        let table_bytes = size_of::<Self::Wraps>();
        Layout { cells: NARROW, table_bytes, slots: NARROW, plane_bytes, ..*layout }
    }

    #[inline(always)]
    fn array<T>(slice: &mut [T]) -> &mut [T; NARROW] {
        slice.first_chunk_mut().expect("the layout is narrow")
    }

    #[inline(always)]
    fn at<T>(array: &mut [T; NARROW], index: usize) -> &mut T {
        &mut array[usize::from(index as u16)]
    }

    #[inline(always)]
    fn shared_array<T>(slice: &[T]) -> &[T; NARROW] {
        slice.first_chunk().expect("the layout is narrow")
    }

    #[inline(always)]
    fn shared_at<T>(array: &[T; NARROW], index: usize) -> &T {
        &array[usize::from(index as u16)]
    }

    fn write_wraps(tables: &mut [u8], size: usize) {
        wraps::fill(cast_slice_mut(tables), size);
    }

    #[inline(always)]
    fn wraps(tables: &[u8]) -> &Self::Wraps {
        cast_slice(tables).first_chunk().expect("the layout is narrow")
    }

    #[inline(always)]
    fn shift(wraps: &Self::Wraps, address: usize, from: usize, to: usize, _: usize) -> usize {
        wraps::shift(wraps, address as u16, from as u16, to as u16).into()
    }
}

impl Storage for u32 {
    type Array<T: 'static> = [T];
    type Wraps = ();

    #[inline(always)]
    fn fixed(layout: &Layout, _: bool) -> Layout {
        *layout
    }

    #[inline(always)]
    fn array<T>(slice: &mut [T]) -> &mut [T] {
        slice
    }

    #[inline(always)]
    fn at<T>(array: &mut [T], index: usize) -> &mut T {
        &mut array[index]
    }

    #[inline(always)]
    fn shared_array<T>(slice: &[T]) -> &[T] {
        slice
    }

    #[inline(always)]
    fn shared_at<T>(array: &[T], index: usize) -> &T {
        &array[index]
    }

    #[inline(always)]
    fn wraps(_: &[u8]) -> &() {
        &()
    }

    #[inline(always)]
    fn shift(_: &(), address: usize, from: usize, to: usize, size: usize) -> usize {
        subtract(address, subtract(from, to, size), size)
    }
}

/// Sets one seat's marks, if the round is measured.
pub(super) struct Marker<'a, K: Kind> {
    plane: Option<&'a Array<K, Cell<u8>>>,
    /// By [`Mark`].
    bits: [u8; 2],
}

// Deriving these would ask the same of the array.
impl<K: Kind> Copy for Marker<'_, K> {}

impl<K: Kind> Clone for Marker<'_, K> {
    #[inline(always)]
    fn clone(&self) -> Self {
        *self
    }
}

impl<'a, K: Kind> Marker<'a, K> {
    #[inline(always)]
    pub(super) fn new(layout: &Layout, marks: &'a [Cell<u8>], seat: usize) -> Self {
        let plane = &marks[marks::plane(seat, layout.plane_bytes)];
        Self {
            plane: if const { K::MEASURES } { Some(K::Number::shared_array(plane)) } else { None },
            bits: [Mark::Executed.bit(seat), Mark::Written.bit(seat)],
        }
    }

    #[inline(always)]
    pub(super) fn mark(&self, address: usize, mark: Mark) {
        if const { K::MEASURES }
            && let Some(plane) = self.plane
        {
            let byte = K::Number::shared_at(plane, address);
            byte.set(byte.get() | self.bits[mark as usize]);
        }
    }
}
