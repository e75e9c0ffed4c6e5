//! `alloc2.chloreh` and `exit.chloreh`.

use tercet_chlore::layout::{HEAP_BIT, NULL};
use tercet_runtime::allocator::{Allocator, Request};

use super::errors::ErrorNumber;
use super::{Library, Outcome, done};
use crate::machine::Machine;

pub(super) fn allocate(library: &mut Library, machine: &mut Machine) -> Outcome {
    let size = machine.pop()?;
    provide(library, machine, size, 1, NULL)
}

pub(super) fn allocate_aligned(library: &mut Library, machine: &mut Machine) -> Outcome {
    let [size, alignment] = machine.arguments()?;
    provide(library, machine, size, alignment, NULL)
}

pub(super) fn resize(library: &mut Library, machine: &mut Machine) -> Outcome {
    let [size, pointer] = machine.arguments()?;
    provide(library, machine, size, 1, pointer)
}

pub(super) fn resize_aligned(library: &mut Library, machine: &mut Machine) -> Outcome {
    let [size, alignment, pointer] = machine.arguments()?;
    provide(library, machine, size, alignment, pointer)
}

pub(super) fn free(library: &mut Library, machine: &mut Machine) -> Outcome {
    let pointer = machine.pop()?;
    let Some(allocator) = &mut library.allocator else {
        return nothing_allocated(library, machine);
    };
    if let Some(offset) = offset(pointer) {
        allocator.free(offset);
    }
    done(machine, 0)
}

pub(super) fn free_all(library: &mut Library, machine: &mut Machine) -> Outcome {
    match library.allocator.take() {
        Some(_) => done(machine, 0),
        None => nothing_allocated(library, machine),
    }
}

fn nothing_allocated(library: &mut Library, machine: &mut Machine) -> Outcome {
    library.error = ErrorNumber::Internal;
    done(machine, 1)
}

/// The offset of a pointer, if it could be a block's.
fn offset(pointer: i64) -> Option<u32> {
    u32::try_from(pointer ^ HEAP_BIT).ok()
}

/// Pushes a block that takes the place of `old`, which may be `NULL`.
#[inline]
fn provide(
    library: &mut Library,
    machine: &mut Machine,
    size: i64,
    alignment: i64,
    old: i64,
) -> Outcome {
    match replacement(
        library.allocator.get_or_insert_with(Allocator::new),
        machine,
        size,
        alignment,
        old,
    ) {
        Ok(pointer) => machine.push_with_status(pointer, 0),
        Err(error) => {
            library.error = error;
            machine.push_with_status(NULL, 1)
        }
    }
}

#[inline]
fn replacement(
    allocator: &mut Allocator,
    machine: &mut Machine,
    size: i64,
    alignment: i64,
    old: i64,
) -> Result<i64, ErrorNumber> {
    if size == 0 {
        if let Some(offset) = offset(old) {
            allocator.free(offset);
        }
        return Ok(NULL);
    }
    if alignment < 1 {
        return Err(ErrorNumber::Internal);
    }
    // Only offset 0 is a multiple of an alignment that is beyond any heap, whichever it is.
    let alignment = u32::try_from(alignment).unwrap_or(u32::MAX);
    let request =
        Request { size: u32::try_from(size).map_err(|_| ErrorNumber::HeapFull)?, alignment };
    let mut grow = |bytes| machine.grow_heap(bytes);
    if old == NULL {
        let new = allocator.allocate(request, &mut grow).ok_or(ErrorNumber::HeapFull)?;
        return Ok(HEAP_BIT | i64::from(new));
    }
    let old =
        offset(old).and_then(|offset| allocator.block(offset)).ok_or(ErrorNumber::Internal)?;
    let new = allocator.resize(old, request, &mut grow).ok_or(ErrorNumber::HeapFull)?;
    if new != old.start {
        let (heap, from) = (machine.layout.heap as usize, old.start as usize);
        let kept = old.size().min(request.size) as usize;
        machine.memory().bytes[heap..].copy_within(from..from + kept, new as usize);
    }
    Ok(HEAP_BIT | i64::from(new))
}
