//! `alloc2.chloreh` and `exit.chloreh`.

use tercet_chlore::layout::{HEAP_BIT, NULL};
use tercet_runtime::allocator::Request;

use super::errors::ErrorNumber;
use super::heap::Heap;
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
    let Some(heap) = &mut library.heap else {
        return nothing_allocated(library, machine);
    };
    if let Some(offset) = offset(pointer) {
        heap.free(&mut machine.memory(), offset);
    }
    done(machine, 0)
}

pub(super) fn free_all(library: &mut Library, machine: &mut Machine) -> Outcome {
    let Some(heap) = library.heap.take() else {
        return nothing_allocated(library, machine);
    };
    heap.clear(&mut machine.memory());
    done(machine, 0)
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
    let heap = library.heap.get_or_insert_default();
    match replacement(heap, machine, size, alignment, old) {
        Ok(pointer) => machine.push_with_status(pointer, 0),
        Err(error) => {
            library.error = error;
            machine.push_with_status(NULL, 1)
        }
    }
}

#[inline]
fn replacement(
    heap: &mut Heap,
    machine: &mut Machine,
    size: i64,
    alignment: i64,
    old: i64,
) -> Result<i64, ErrorNumber> {
    if size == 0 {
        if let Some(offset) = offset(old) {
            heap.free(&mut machine.memory(), offset);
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
    let new = if old == NULL {
        heap.allocate(machine, request)
    } else {
        let old = offset(old).and_then(|offset| heap.claim(&mut machine.memory(), offset));
        heap.resize(machine, old.ok_or(ErrorNumber::Internal)?, request)
    };
    Ok(HEAP_BIT | i64::from(new.ok_or(ErrorNumber::HeapFull)?))
}
