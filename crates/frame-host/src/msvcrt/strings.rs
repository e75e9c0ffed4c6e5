//! `string.h`, in the C locale. No routine reads further than its answer needs.

use std::collections::BTreeSet;

use super::allocate;
use crate::error::Result;
use crate::memory::{ALL, View};
use crate::text::{self, advance};
use crate::{Call, Routine, routine};

/// A routine under its narrow and its wide name.
macro_rules! both {
    ($($narrow:literal $wide:literal $run:ident $(<$option:literal>)?,)* ; $($other:expr,)*) => {
        &[$(routine($narrow, $run::<1 $(, $option)?>), routine($wide, $run::<2 $(, $option)?>),)*
          $($other,)*]
    };
}

pub(super) const ROUTINES: &[Routine] = both![
    "strlen" "wcslen" length<false>,
    "strnlen" "wcsnlen" length<true>,
    "strcpy" "wcscpy" copy,
    "strncpy" "wcsncpy" copy_padded,
    "strcat" "wcscat" append<false>,
    "strncat" "wcsncat" append<true>,
    "strcmp" "wcscmp" compare<false>,
    "strcoll" "wcscoll" compare<false>,
    "strncmp" "wcsncmp" compare<true>,
    "_strncoll" "_wcsncoll" compare<true>,
    "_stricmp" "_wcsicmp" compare_folded<false>,
    "_stricoll" "_wcsicoll" compare_folded<false>,
    "_strnicmp" "_wcsnicmp" compare_folded<true>,
    "_strnicoll" "_wcsnicoll" compare_folded<true>,
    "strchr" "wcschr" find_first,
    "strrchr" "wcsrchr" find_last,
    "strstr" "wcsstr" find_string,
    "strspn" "wcsspn" span<true>,
    "strcspn" "wcscspn" span<false>,
    "strpbrk" "wcspbrk" find_any,
    "strtok" "wcstok" token,
    "strxfrm" "wcsxfrm" transform,
    "_strdup" "_wcsdup" duplicate,
    "_strupr" "_wcsupr" change_case<true>,
    "_strlwr" "_wcslwr" change_case<false>,
    "_strrev" "_wcsrev" reverse,
    "_strset" "_wcsset" set<false>,
    "_strnset" "_wcsnset" set<true>,
    ;
    routine("_strcmpi", compare_folded::<1, false>),
    routine("strerror", error_text),
    routine("memcpy", move_bytes),
    routine("memmove", move_bytes),
    routine("memset", set_bytes),
    routine("memcmp", compare_bytes),
    routine("_memicmp", compare_bytes_folded),
    routine("memchr", find_byte),
    routine("_memccpy", copy_until),
];

/// The limit that follows `COUNT - 1` other arguments, if the routine has one.
#[inline]
fn limit<const LIMITED: bool, const COUNT: usize>(call: &mut Call) -> Result {
    Ok(if LIMITED { call.arguments::<COUNT>()?[COUNT - 1] } else { ALL })
}

fn length<const N: usize, const LIMITED: bool>(call: &mut Call) -> Result {
    let (most, [string]) = (limit::<LIMITED, 2>(call)?, call.arguments()?);
    call.memory.view().length::<N>(string, most)
}

fn copy<const N: usize>(call: &mut Call) -> Result {
    let [to, from] = call.arguments()?;
    call.memory.copy_string::<N>(to, from, ALL).map(|_| to)
}

fn copy_padded<const N: usize>(call: &mut Call) -> Result {
    let [to, from, count] = call.arguments()?;
    let length = call.memory.view().length::<N>(from, count)?;
    call.memory.copy(to, from, length as usize * N)?;
    call.memory.fill(advance::<N>(to, length), (count - length) as usize * N, 0).map(|()| to)
}

fn append<const N: usize, const LIMITED: bool>(call: &mut Call) -> Result {
    let (most, [to, from]) = (limit::<LIMITED, 3>(call)?, call.arguments()?);
    let end = advance::<N>(to, call.memory.view().length::<N>(to, ALL)?);
    call.memory.copy_string::<N>(end, from, most).map(|_| to)
}

fn transform<const N: usize>(call: &mut Call) -> Result {
    let [to, from, room] = call.arguments()?;
    let length = call.memory.view().length::<N>(from, ALL)?;
    call.memory.copy(to, from, room.min(length + 1) as usize * N).map(|()| length)
}

fn compare<const N: usize, const LIMITED: bool>(call: &mut Call) -> Result {
    let (most, strings) = (limit::<LIMITED, 3>(call)?, call.arguments()?);
    Ok(call.memory.view().compare::<N>(strings, most, |unit| unit)?.signum() as u32)
}

fn lower(unit: u16) -> u16 {
    if text::ascii(unit).is_ascii_uppercase() { unit | 0x20 } else { unit }
}

fn compare_folded<const N: usize, const LIMITED: bool>(call: &mut Call) -> Result {
    let (most, strings) = (limit::<LIMITED, 3>(call)?, call.arguments()?);
    Ok(call.memory.view().compare::<N>(strings, most, lower)? as u32)
}

fn find_first<const N: usize>(call: &mut Call) -> Result {
    let [string, wanted] = call.arguments()?;
    let (view, wanted) = (call.memory.view(), text::truncate::<N>(wanted));
    let index = match N {
        1 => view.search::<1>(string, ALL, |rest| memchr::memchr2(wanted as u8, 0, rest))?,
        _ => view.scan::<N>(string, |unit| unit == wanted)?,
    };
    Ok(if view.unit::<N>(string, index)? == wanted { advance::<N>(string, index) } else { 0 })
}

fn find_last<const N: usize>(call: &mut Call) -> Result {
    let [string, wanted] = call.arguments()?;
    let (view, wanted) = (call.memory.view(), text::truncate::<N>(wanted));
    let length = view.length::<N>(string, ALL)?;
    let closed = view.bytes(string, (length as usize + 1) * N)?;
    let from_end = text::units::<N>(closed).rev().position(|unit| unit == wanted);
    Ok(from_end.map_or(0, |from_end| advance::<N>(string, length - from_end as u32)))
}

/// Looks at ever longer beginnings of the string.
fn find_string<const N: usize>(call: &mut Call) -> Result {
    let [string, wanted] = call.arguments()?;
    let view = call.memory.view();
    let wanted = view.string::<N>(wanted)?;
    let mut most = (wanted.len() as u32).saturating_add(256);
    loop {
        let beginning = view.string_within::<N>(string, most)?;
        let mut from = 0;
        while let Some(found) = memchr::memmem::find(&beginning[from..], wanted) {
            if (from + found) % N == 0 {
                return Ok(string + (from + found) as u32);
            }
            from += found + 1;
        }
        if beginning.len() / N < most as usize {
            return Ok(0);
        }
        most = most.saturating_mul(4);
    }
}

/// How many units at the start of a string are inside a set, or outside it.
fn prefix<const N: usize>(view: View, string: u32, set: u32, inside: bool) -> Result {
    let (mut low, mut high) = ([false; 256], BTreeSet::new());
    for member in text::units::<N>(view.string::<N>(set)?) {
        match low.get_mut(usize::from(member)) {
            Some(present) => *present = true,
            None => _ = high.insert(member),
        }
    }
    let has = |unit| low.get(usize::from(unit)).map_or_else(|| high.contains(&unit), |&low| low);
    view.scan::<N>(string, |unit| has(unit) != inside)
}

fn span<const N: usize, const INSIDE: bool>(call: &mut Call) -> Result {
    let [string, set] = call.arguments()?;
    prefix::<N>(call.memory.view(), string, set, INSIDE)
}

fn find_any<const N: usize>(call: &mut Call) -> Result {
    let [string, set] = call.arguments()?;
    let view = call.memory.view();
    let found = advance::<N>(string, prefix::<N>(view, string, set, false)?);
    Ok(if view.unit::<N>(found, 0)? == 0 { 0 } else { found })
}

fn token<const N: usize>(call: &mut Call) -> Result {
    let [string, delimiters] = call.arguments()?;
    let next = &mut call.process.crt.tokens[N - 1];
    let string = if string == 0 { *next } else { string };
    if string == 0 {
        return Ok(0);
    }
    let view = call.memory.view();
    let start = advance::<N>(string, prefix::<N>(view, string, delimiters, true)?);
    let end = advance::<N>(start, prefix::<N>(view, start, delimiters, false)?);
    *next = end;
    if view.unit::<N>(end, 0)? != 0 {
        call.memory.fill(end, N, 0)?;
        *next = advance::<N>(end, 1);
    }
    Ok(if start == end { 0 } else { start })
}

fn duplicate<const N: usize>(call: &mut Call) -> Result {
    let [string] = call.arguments()?;
    if string == 0 {
        return Ok(0);
    }
    let size = (call.memory.view().length::<N>(string, ALL)? + 1) * N as u32;
    match allocate(call, size, false)? {
        0 => Ok(0),
        copy => call.memory.copy(copy, string, size as usize).map(|()| copy),
    }
}

/// Changes the units of the string that is the first argument, and returns that.
fn edit<const N: usize>(call: &mut Call, most: u32, change: impl FnOnce(&mut [[u8; N]])) -> Result {
    let [string] = call.arguments()?;
    let length = call.memory.view().length::<N>(string, most)?;
    change(call.memory.bytes_mut(string, length as usize * N)?.as_chunks_mut().0);
    Ok(string)
}

fn change_case<const N: usize, const UPPER: bool>(call: &mut Call) -> Result {
    edit::<N>(call, ALL, |units| {
        for unit in units.iter_mut().filter(|unit| text::unit::<N>(*unit) < 0x80) {
            if UPPER { unit.make_ascii_uppercase() } else { unit.make_ascii_lowercase() }
        }
    })
}

fn reverse<const N: usize>(call: &mut Call) -> Result {
    edit::<N>(call, ALL, <[_]>::reverse)
}

fn set<const N: usize, const LIMITED: bool>(call: &mut Call) -> Result {
    let (most, [_, value]) = (limit::<LIMITED, 3>(call)?, call.arguments()?);
    edit::<N>(call, most, |units| units.fill(value.to_le_bytes().as_chunks().0[0]))
}

fn error_text(call: &mut Call) -> Result {
    let [number] = call.arguments()?;
    call.constant(format!("{}\0", error_message(number)).as_bytes())
}

/// What a value of `errno` means.
pub(super) fn error_message(number: u32) -> &'static str {
    match number {
        0 => "No error",
        1 => "Operation not permitted",
        2 => "No such file or directory",
        3 => "No such process",
        4 => "Interrupted function call",
        5 => "Input/output error",
        6 => "No such device or address",
        7 => "Arg list too long",
        8 => "Exec format error",
        9 => "Bad file descriptor",
        10 => "No child processes",
        11 => "Resource temporarily unavailable",
        12 => "Not enough space",
        13 => "Permission denied",
        14 => "Bad address",
        16 => "Resource device",
        17 => "File exists",
        18 => "Improper link",
        19 => "No such device",
        20 => "Not a directory",
        21 => "Is a directory",
        22 => "Invalid argument",
        23 => "Too many open files in system",
        24 => "Too many open files",
        25 => "Inappropriate I/O control operation",
        27 => "File too large",
        28 => "No space left on device",
        29 => "Invalid seek",
        30 => "Read-only file system",
        31 => "Too many links",
        32 => "Broken pipe",
        33 => "Domain error",
        34 => "Result too large",
        36 => "Resource deadlock avoided",
        38 => "Filename too long",
        39 => "No locks available",
        40 => "Function not implemented",
        41 => "Directory not empty",
        42 => "Illegal byte sequence",
        _ => "Unknown error",
    }
}

fn move_bytes(call: &mut Call) -> Result {
    let [to, from, length] = call.arguments()?;
    call.memory.copy(to, from, length as usize).map(|()| to)
}

fn set_bytes(call: &mut Call) -> Result {
    let [to, byte, length] = call.arguments()?;
    call.memory.fill(to, length as usize, byte as u8).map(|()| to)
}

fn blocks<'a>(call: &'a mut Call) -> Result<[&'a [u8]; 2]> {
    let [left, right, length] = call.arguments()?;
    let view = call.memory.view();
    Ok([view.bytes(left, length as usize)?, view.bytes(right, length as usize)?])
}

fn compare_bytes(call: &mut Call) -> Result {
    blocks(call).map(|[left, right]| left.cmp(right) as u32)
}

fn compare_bytes_folded(call: &mut Call) -> Result {
    let [left, right] = blocks(call)?.map(|block| block.iter().map(u8::to_ascii_lowercase));
    Ok(left.cmp(right) as u32)
}

fn find_byte(call: &mut Call) -> Result {
    let [block, byte, length] = call.arguments()?;
    let find = |rest: &[u8]| memchr::memchr(byte as u8, rest);
    let index = call.memory.view().search::<1>(block, length, find)?;
    Ok(if index == length { 0 } else { block + index })
}

fn copy_until(call: &mut Call) -> Result {
    let [to, from, byte, length] = call.arguments()?;
    let find = |rest: &[u8]| memchr::memchr(byte as u8, rest);
    let index = call.memory.view().search::<1>(from, length, find)?;
    call.memory.copy(to, from, (index + u32::from(index < length)) as usize)?;
    Ok(if index == length { 0 } else { to + index + 1 })
}
