//! The core and the queues, in two sizes.
//!
//! Most battles fit 16-bit numbers. Their arrays have an element for every such number, so safe
//! Rust checks no bounds, and the pages that are never used cost nothing.

use std::collections::VecDeque;

/// The A and B fields, and the bits of a [`Code`](super::code::Code).
///
/// A field holds the address that it points to, not the distance, as in the native engine.
/// It is a tuple because those of zeros are allocated without being written.
pub(super) type Cell<N> = ([N; 2], u32);

/// A type that holds the core size, and any count of processes.
pub(super) trait Number: Copy + Eq + Default + Into<u32> + Send + 'static {
    type Core: AsRef<[Cell<Self>]> + AsMut<[Cell<Self>]> + Send + ?Sized;
    type Queue: Queue;

    fn new(value: u32) -> Self;
    /// It has at least `size` cells.
    fn core(size: u32) -> Box<Self::Core>;
    fn cell(core: &mut Self::Core, address: u32) -> &mut Cell<Self>;
}

/// The addresses of one warrior's processes.
pub(super) trait Queue: Default + Send {
    fn clear(&mut self);
    fn len(&self) -> u32;
    /// The queue must not be empty.
    fn pop(&mut self) -> u32;
    fn push(&mut self, address: u32);
    fn push_if(&mut self, wanted: bool, address: u32);
}

const NARROW: usize = 1 << 16;

fn zeroed<T: Clone + Default>() -> Box<[T; NARROW]> {
    vec![T::default(); NARROW].try_into().ok().expect("the length is right")
}

impl Number for u16 {
    type Core = [Cell<u16>; NARROW];
    type Queue = Ring;

    #[inline(always)]
    fn new(value: u32) -> Self {
        value as u16
    }

    fn core(_: u32) -> Box<Self::Core> {
        zeroed()
    }

    #[inline(always)]
    fn cell(core: &mut Self::Core, address: u32) -> &mut Cell<Self> {
        &mut core[usize::from(address as u16)]
    }
}

impl Number for u32 {
    type Core = [Cell<u32>];
    type Queue = VecDeque<u32>;

    #[inline(always)]
    fn new(value: u32) -> Self {
        value
    }

    fn core(size: u32) -> Box<Self::Core> {
        vec![Cell::default(); size as usize].into()
    }

    #[inline(always)]
    fn cell(core: &mut Self::Core, address: u32) -> &mut Cell<Self> {
        &mut core[address as usize]
    }
}

pub(super) struct Ring {
    slots: Box<[u16; NARROW]>,
    /// Counts of pops and pushes. Their types differ so that the compiler does not load both at
    /// once, which stalls after one was stored alone.
    front: u32,
    back: u64,
}

impl Default for Ring {
    fn default() -> Self {
        Self { slots: zeroed(), front: 0, back: 0 }
    }
}

impl Queue for Ring {
    fn clear(&mut self) {
        (self.front, self.back) = (0, 0);
    }

    #[inline(always)]
    fn len(&self) -> u32 {
        (self.back as u32).wrapping_sub(self.front)
    }

    #[inline(always)]
    fn pop(&mut self) -> u32 {
        let address = self.slots[usize::from(self.front as u16)];
        self.front = self.front.wrapping_add(1);
        address.into()
    }

    #[inline(always)]
    fn push(&mut self, address: u32) {
        self.push_if(true, address);
    }

    #[inline(always)]
    fn push_if(&mut self, wanted: bool, address: u32) {
        self.slots[usize::from(self.back as u16)] = address as u16;
        self.back = self.back.wrapping_add(wanted.into());
    }
}

impl Queue for VecDeque<u32> {
    fn clear(&mut self) {
        self.clear();
    }

    #[inline(always)]
    fn len(&self) -> u32 {
        self.len() as u32
    }

    #[inline(always)]
    fn pop(&mut self) -> u32 {
        self.pop_front().unwrap_or_default()
    }

    #[inline(always)]
    fn push(&mut self, address: u32) {
        self.push_back(address);
    }

    #[inline(always)]
    fn push_if(&mut self, wanted: bool, address: u32) {
        if wanted {
            self.push_back(address);
        }
    }
}
