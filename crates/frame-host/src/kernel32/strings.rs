//! The `lstr` routines, and those that move and fill memory.

use crate::error::Result;
use crate::memory::ALL;
use crate::{Call, Routine, routine, text};

/// kernel32 also exports the narrow forms without their `A`.
pub(super) const ROUTINES: &[Routine] = &[
    routine("lstrlen", length::<1>),
    routine("lstrlenA", length::<1>),
    routine("lstrlenW", length::<2>),
    routine("lstrcpy", copy::<1>),
    routine("lstrcpyA", copy::<1>),
    routine("lstrcpyW", copy::<2>),
    routine("lstrcpyn", copy_within::<1>),
    routine("lstrcpynA", copy_within::<1>),
    routine("lstrcpynW", copy_within::<2>),
    routine("lstrcat", append::<1>),
    routine("lstrcatA", append::<1>),
    routine("lstrcatW", append::<2>),
    routine("lstrcmp", compare::<1, true>),
    routine("lstrcmpA", compare::<1, true>),
    routine("lstrcmpW", compare::<2, true>),
    routine("lstrcmpi", compare::<1, false>),
    routine("lstrcmpiA", compare::<1, false>),
    routine("lstrcmpiW", compare::<2, false>),
    routine("RtlMoveMemory", move_memory),
    routine("RtlZeroMemory", zero_memory),
    routine("RtlFillMemory", fill_memory),
];

fn length<const N: usize>(call: &mut Call) -> Result {
    match call.arguments()? {
        [0] => Ok(0),
        [string] => call.memory.view().length::<N>(string, ALL),
    }
}

fn copy<const N: usize>(call: &mut Call) -> Result {
    match call.arguments()? {
        [0, _] | [_, 0] => Ok(0),
        [to, from] => call.memory.copy_string::<N>(to, from, ALL).map(|_| to),
    }
}

fn copy_within<const N: usize>(call: &mut Call) -> Result {
    match call.arguments()? {
        [to, _, 0] => Ok(to),
        [0, _, _] | [_, 0, _] => Ok(0),
        [to, from, room] => call.memory.copy_string::<N>(to, from, room - 1).map(|_| to),
    }
}

fn append<const N: usize>(call: &mut Call) -> Result {
    let [to, from] = call.arguments()?;
    if to == 0 || from == 0 {
        return Ok(0);
    }
    let end = text::advance::<N>(to, call.memory.view().length::<N>(to, ALL)?);
    call.memory.copy_string::<N>(end, from, ALL).map(|_| to)
}

/// What sorts before the digits, in order.
const SYMBOLS: &str = " \t\n\x0B\x0C\r!\"#$%&()*,./:;?@[\\]^_`{|}~+<=>";
/// The letter that each of U+00E0 to U+00FF sorts with.
const LATIN_BASES: &str = "aaaaaaæceeeeiiiidnooooo÷ouuuuyþy";

/// Whether a character counts only between strings that are otherwise equal.
fn is_minor(character: char) -> bool {
    matches!(character, '\'' | '-') || (character.is_control() && !character.is_whitespace())
}

fn lower(character: char) -> char {
    character.to_lowercase().next().unwrap_or(character)
}

fn weight(character: char) -> usize {
    let letter = lower(character);
    let base = (letter as usize).checked_sub(0xE0).and_then(|index| LATIN_BASES.chars().nth(index));
    SYMBOLS.find(letter).unwrap_or(SYMBOLS.len() + base.unwrap_or(letter) as usize)
}

/// Windows's word sort: by letters, then accents, then case, and only then hyphens and apostrophes.
fn compare<const N: usize, const CASE: bool>(call: &mut Call) -> Result {
    let [left, right] = call.arguments()?;
    if left == 0 || right == 0 {
        return Ok((left != 0).cmp(&(right != 0)) as u32);
    }
    let view = call.memory.view();
    let strings = [view.string::<N>(left)?, view.string::<N>(right)?].map(text::decode::<N>);
    let major = |side: usize| strings[side].chars().filter(|&found| !is_minor(found));
    let minor = |side: usize| strings[side].chars().enumerate().filter(|found| is_minor(found.1));
    let is_upper = |character: char| CASE && character.is_uppercase();
    let order = (major(0).map(weight).cmp(major(1).map(weight)))
        .then_with(|| major(0).map(lower).cmp(major(1).map(lower)))
        .then_with(|| major(0).map(is_upper).cmp(major(1).map(is_upper)))
        .then_with(|| minor(0).cmp(minor(1)));
    Ok(order as u32)
}

fn move_memory(call: &mut Call) -> Result {
    let [to, from, length] = call.arguments()?;
    call.memory.copy(to, from, length as usize).map(|()| 0)
}

fn zero_memory(call: &mut Call) -> Result {
    let [to, length] = call.arguments()?;
    call.memory.fill(to, length as usize, 0).map(|()| 0)
}

fn fill_memory(call: &mut Call) -> Result {
    let [to, length, byte] = call.arguments()?;
    call.memory.fill(to, length as usize, byte as u8).map(|()| 0)
}
