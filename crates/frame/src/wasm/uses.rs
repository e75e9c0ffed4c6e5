//! Finds where the user's own code uses each import, for the error if the host lacks it.

use tercet_source::Place;

use crate::ir::{Base, Op, Program};

/// Gives each import the first place in the source that leads to it. If only a library's frame
/// calls it, that is the user's call of the frame.
pub(super) fn place_imports(program: &mut Program) {
    let mut imports: Vec<Option<Place>> = vec![None; program.imports.len()];
    // A function comes after one that refers to it, so its caller is known in time.
    let mut callers: Vec<Option<Place>> = vec![None; program.functions.len()];
    for (index, function) in program.functions.iter().enumerate() {
        for instruction in function.blocks.iter().flat_map(|block| &block.instructions) {
            let caller = callers[index];
            let first = match instruction.op {
                Op::CallImport(id, _) | Op::ImportAddress(id) => &mut imports[id.index()],
                Op::Call(id, _) | Op::Address(Base::Function(id), _) => &mut callers[id.index()],
                _ => continue,
            };
            let is_own = program.own_span(instruction.place).is_some();
            let place = if is_own { Some(instruction.place) } else { caller };
            *first =
                first.iter().copied().chain(place).min_by_key(|&place| program.own_span(place));
        }
    }
    for (import, place) in program.imports.iter_mut().zip(imports) {
        import.place = place.unwrap_or(Place::START);
    }
}
