//! The program's memory, by its own pointers. Every access is checked.

use std::ops::Range;

use tercet_runtime::Guest;

use super::error::{Error, Result, fault};
use super::{BASE, text};

/// No limit on a length.
pub(super) const ALL: u32 = u32::MAX;

#[cold]
fn outside(pointer: u32, length: usize, memory: usize) -> Error {
    fault(match pointer {
        0 => "the pointer is null".to_owned(),
        _ if offset(pointer) >= memory => format!("${pointer:08X} is not a valid pointer"),
        _ => format!("the {length} bytes at ${pointer:08X} run past the end of the memory"),
    })
}

#[cold]
fn endless(pointer: u32, memory: usize) -> Error {
    if offset(pointer) >= memory {
        return outside(pointer, 1, memory);
    }
    fault(format!("the text at ${pointer:08X} runs past the end of the memory"))
}

#[inline]
fn offset(pointer: u32) -> usize {
    pointer.wrapping_sub(BASE) as usize
}

/// Any pointer will do for no bytes.
#[inline]
fn range(pointer: u32, length: usize, memory: usize) -> Result<Range<usize>> {
    match offset(pointer).checked_add(length) {
        Some(end) if end <= memory => Ok(offset(pointer)..end),
        _ if length == 0 => Ok(0..0),
        _ => Err(outside(pointer, length, memory)),
    }
}

/// The memory, for reading. Lengths of text are in units of `N` bytes.
#[derive(Clone, Copy)]
pub(super) struct View<'a>(&'a [u8]);

impl<'a> View<'a> {
    #[inline]
    pub fn bytes(self, pointer: u32, length: usize) -> Result<&'a [u8]> {
        Ok(&self.0[range(pointer, length, self.0.len())?])
    }

    #[inline]
    pub fn dword(self, pointer: u32) -> Result {
        Ok(u32::from_le_bytes(self.bytes(pointer, 4)?.as_chunks().0[0]))
    }

    /// The unit at an index.
    #[inline]
    pub fn unit<const N: usize>(self, pointer: u32, index: u32) -> Result<u16> {
        Ok(text::unit::<N>(self.bytes(text::advance::<N>(pointer, index), N)?))
    }

    /// At most so many units, or as many as the memory has.
    #[inline]
    fn rest<const N: usize>(self, pointer: u32, most: u32) -> &'a [u8] {
        let rest = self.0.get(offset(pointer)..).unwrap_or_default();
        &rest[..(rest.len() / N).min(most as usize) * N]
    }

    /// The index that a search finds, or `most` if it finds none.
    #[inline]
    pub fn search<const N: usize>(
        self,
        pointer: u32,
        most: u32,
        find: impl FnOnce(&[u8]) -> Option<usize>,
    ) -> Result {
        let rest = self.rest::<N>(pointer, most);
        match find(rest) {
            Some(index) => Ok(index as u32),
            None if rest.len() / N == most as usize => Ok(most),
            None => Err(endless(pointer, self.0.len())),
        }
    }

    /// The index of the first unit that is zero or is `wanted`.
    #[inline]
    pub fn scan<const N: usize>(self, pointer: u32, wanted: impl Fn(u16) -> bool) -> Result {
        let ends = |unit| unit == 0 || wanted(unit);
        self.search::<N>(pointer, ALL, |rest| text::units::<N>(rest).position(ends))
    }

    #[inline]
    pub fn length<const N: usize>(self, pointer: u32, most: u32) -> Result {
        self.search::<N>(pointer, most, |rest| match N {
            1 => memchr::memchr(0, rest),
            _ => text::units::<N>(rest).position(|unit| unit == 0),
        })
    }

    /// A string without its closing zero, or its first units.
    #[inline]
    pub fn string_within<const N: usize>(self, pointer: u32, most: u32) -> Result<&'a [u8]> {
        self.bytes(pointer, self.length::<N>(pointer, most)? as usize * N)
    }

    #[inline]
    pub fn string<const N: usize>(self, pointer: u32) -> Result<&'a [u8]> {
        self.string_within::<N>(pointer, ALL)
    }

    pub fn text<const N: usize>(self, pointer: u32) -> Result<String> {
        Ok(text::decode::<N>(self.string::<N>(pointer)?).into_owned())
    }

    /// The difference of the first units of two strings that differ once they are folded.
    #[inline]
    pub fn compare<const N: usize>(
        self,
        [left, right]: [u32; 2],
        most: u32,
        fold: impl Fn(u16) -> u16,
    ) -> Result<i32> {
        let (first, second) = (self.rest::<N>(left, most), self.rest::<N>(right, most));
        for (a, b) in text::units::<N>(first).zip(text::units::<N>(second)) {
            let (a, b) = (fold(a), fold(b));
            if a != b || a == 0 {
                return Ok(i32::from(a) - i32::from(b));
            }
        }
        if first.len().min(second.len()) / N == most as usize {
            return Ok(0);
        }
        Err(endless(if first.len() <= second.len() { left } else { right }, self.0.len()))
    }
}

pub(super) struct Memory<'a>(pub &'a mut dyn Guest);

impl Memory<'_> {
    #[inline]
    pub fn view(&mut self) -> View<'_> {
        View(self.0.memory())
    }

    #[inline]
    pub fn bytes_mut(&mut self, pointer: u32, length: usize) -> Result<&mut [u8]> {
        let memory = self.0.memory();
        let range = range(pointer, length, memory.len())?;
        Ok(&mut memory[range])
    }

    #[inline]
    pub fn write(&mut self, pointer: u32, bytes: &[u8]) -> Result<()> {
        self.bytes_mut(pointer, bytes.len())?.copy_from_slice(bytes);
        Ok(())
    }

    /// Writes a text and a closing zero.
    pub fn write_string<const N: usize>(&mut self, pointer: u32, bytes: &[u8]) -> Result<()> {
        let (string, zero) = self.bytes_mut(pointer, bytes.len() + N)?.split_at_mut(bytes.len());
        string.copy_from_slice(bytes);
        zero.fill(0);
        Ok(())
    }

    /// Stores a result through a pointer, unless that is null.
    pub fn report(&mut self, pointer: u32, value: u32) -> Result<()> {
        if pointer == 0 { Ok(()) } else { self.write(pointer, &value.to_le_bytes()) }
    }

    #[inline]
    pub fn fill(&mut self, pointer: u32, length: usize, byte: u8) -> Result<()> {
        self.bytes_mut(pointer, length)?.fill(byte);
        Ok(())
    }

    /// The two places may overlap.
    #[inline]
    pub fn copy(&mut self, to: u32, from: u32, length: usize) -> Result<()> {
        let memory = self.0.memory();
        let (from, to) = (range(from, length, memory.len())?, range(to, length, memory.len())?);
        memory.copy_within(from, to.start);
        Ok(())
    }

    /// Copies at most so many units of a string, and closes the copy. Returns how many.
    #[inline]
    pub fn copy_string<const N: usize>(&mut self, to: u32, from: u32, most: u32) -> Result {
        let length = self.view().length::<N>(from, most)?;
        self.copy(to, from, length as usize * N)?;
        self.fill(text::advance::<N>(to, length), N, 0)?;
        Ok(length)
    }
}
