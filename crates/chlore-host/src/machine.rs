//! The stack, registers and memory of a running program, as library routines see them.
//!
//! Everything is checked: whatever a program passes, the worst result is a [`Fault`].

use std::ffi::CStr;
use std::ops::Range;

use tercet_chlore::Fault;
use tercet_chlore::layout::{HEAP_BIT, Layout, PADDING_BYTES, heap_bounds};
use tercet_runtime::Guest;

use crate::stop::Stop;

pub(crate) struct Machine<'a> {
    pub guest: &'a mut dyn Guest,
    pub layout: &'a Layout,
    /// The address just above the top cell.
    pub top: u32,
}

impl Machine<'_> {
    /// The memory, as large as it is now.
    #[inline]
    pub(crate) fn memory(&mut self) -> Memory<'_> {
        Memory { bytes: self.guest.memory(), layout: self.layout }
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Result<i64, Fault> {
        self.arguments().map(|[cell]| cell)
    }

    /// Pops several cells, in the order of a stack effect: the top comes last.
    #[inline]
    pub(crate) fn arguments<const N: usize>(&mut self) -> Result<[i64; N], Fault> {
        let bottom =
            self.top.checked_sub(8 * N as u32).filter(|&bottom| bottom >= self.layout.stack);
        let bottom = bottom.ok_or(Fault::StackUnderflow)?;
        self.top = bottom;
        let memory = self.memory();
        Ok(std::array::from_fn(|index| memory.cell(bottom + 8 * index as u32)))
    }

    /// Pushes a routine's result, and sets its status.
    #[inline]
    pub(crate) fn push_with_status(&mut self, value: i64, status: i64) -> Result<(), Stop> {
        let top = self.top;
        let registers = self.layout.registers;
        if top >= self.layout.stack_end {
            return Err(Fault::StackOverflow.into());
        }
        self.top += 8;
        let mut memory = self.memory();
        memory.set_cell(top, value);
        memory.set_cell(registers, status);
        Ok(())
    }

    /// Pushes a routine's result, which is also its status.
    #[inline]
    pub(crate) fn answer(&mut self, value: i64) -> Result<(), Stop> {
        self.push_with_status(value, value)
    }

    /// Sets register 0, which is where routines leave their status.
    #[inline]
    pub(crate) fn set_status(&mut self, value: i64) {
        let registers = self.layout.registers;
        self.memory().set_cell(registers, value);
    }

    /// How much of the heap can be allocated without growing it.
    pub(crate) fn heap_room(&mut self) -> u64 {
        self.memory().heap_size().min(self.layout.heap_limit.into())
    }

    /// Makes the heap at least this long. Returns false if that is over the limit.
    pub(crate) fn grow_heap(&mut self, bytes: u64) -> bool {
        let layout = self.layout;
        let end = u64::from(layout.heap) + bytes + u64::from(PADDING_BYTES);
        if bytes > layout.heap_limit.into() || !self.guest.grow_to(end as usize) {
            return false;
        }
        let memory = self.memory();
        let bounds = heap_bounds(memory.heap_size());
        memory.bytes[layout.heap_size as usize..][..bounds.len()].copy_from_slice(&bounds);
        true
    }
}

/// The module's memory, reached through a program's pointers. An *address* is an index of `bytes`.
pub(crate) struct Memory<'a> {
    pub bytes: &'a mut [u8],
    pub layout: &'a Layout,
}

impl Memory<'_> {
    /// The cell or register at an address.
    #[inline]
    pub(crate) fn cell(&self, address: u32) -> i64 {
        i64::from_le_bytes(
            *self.bytes[address as usize..].first_chunk().expect("the heap follows every cell"),
        )
    }

    #[inline]
    fn set_cell(&mut self, address: u32, value: i64) {
        self.bytes[address as usize..][..8].copy_from_slice(&value.to_le_bytes());
    }

    /// The 32 bits at an address.
    #[inline]
    pub(crate) fn word(&self, address: u32) -> u32 {
        u32::from_le_bytes(
            *self.bytes[address as usize..].first_chunk().expect("the heap follows every word"),
        )
    }

    #[inline]
    pub(crate) fn set_word(&mut self, address: u32, value: u32) {
        self.bytes[address as usize..][..4].copy_from_slice(&value.to_le_bytes());
    }

    #[inline]
    fn heap_end(&self) -> usize {
        self.bytes.len() - PADDING_BYTES as usize
    }

    pub(crate) fn heap_size(&self) -> u64 {
        (self.heap_end() - self.layout.heap as usize) as u64
    }

    /// The addresses from a pointer to the end of the heap or the code, whichever it is in.
    /// There are none for a wild pointer.
    #[inline]
    fn region(&self, pointer: i64) -> Range<usize> {
        let (offset, start, end) = match pointer & HEAP_BIT {
            0 => (pointer, 0, self.layout.code_size as usize),
            _ => (pointer & (HEAP_BIT - 1), self.layout.heap as usize, self.heap_end()),
        };
        usize::try_from(offset).map_or(end, |offset| start.saturating_add(offset).min(end))..end
    }

    /// Everything that can be read from a pointer on, which may be nothing.
    #[inline]
    pub(crate) fn readable(&self, pointer: i64) -> &[u8] {
        &self.bytes[self.region(pointer)]
    }

    /// Everything that can be written from a pointer on, which may be nothing.
    #[inline]
    pub(crate) fn writable(&mut self, pointer: i64) -> &mut [u8] {
        let region = if pointer & HEAP_BIT == 0 { 0..0 } else { self.region(pointer) };
        &mut self.bytes[region]
    }

    #[inline]
    pub(crate) fn source(&self, pointer: i64, length: usize) -> Result<&[u8], Fault> {
        self.readable(pointer).get(..length).ok_or(Fault::WildLoad)
    }

    #[inline]
    pub(crate) fn destination(&mut self, pointer: i64, length: usize) -> Result<&mut [u8], Fault> {
        self.writable(pointer).get_mut(..length).ok_or(Fault::WildStore)
    }

    /// The addresses at which a copy of this length starts to write and to read.
    #[inline]
    pub(crate) fn copy_addresses(
        &mut self,
        to: i64,
        from: i64,
        length: usize,
    ) -> Result<(usize, usize), Fault> {
        self.source(from, length)?;
        self.destination(to, length)?;
        Ok((self.region(to).start, self.region(from).start))
    }

    #[inline]
    pub(crate) fn string(&self, pointer: i64) -> Result<&CStr, Fault> {
        CStr::from_bytes_until_nul(self.readable(pointer)).map_err(|_| Fault::WildLoad)
    }

    /// The bytes of a string, up to its zero byte or to the `most` that are wanted.
    #[inline]
    pub(crate) fn string_within(&self, pointer: i64, most: usize) -> Result<&[u8], Fault> {
        let readable = self.readable(pointer);
        let bytes = readable.get(..most).unwrap_or(readable);
        match memchr::memchr(0, bytes) {
            Some(length) => Ok(&bytes[..length]),
            None if bytes.len() == most => Ok(bytes),
            None => Err(Fault::WildLoad),
        }
    }

    /// Writes at most `most` bytes of a text, and then a zero byte.
    pub(crate) fn write_string(
        &mut self,
        pointer: i64,
        text: &[u8],
        most: usize,
    ) -> Result<(), Fault> {
        let length = text.len().min(most);
        let destination = self.destination(pointer, length + 1)?;
        destination[..length].copy_from_slice(&text[..length]);
        destination[length] = 0;
        Ok(())
    }
}
