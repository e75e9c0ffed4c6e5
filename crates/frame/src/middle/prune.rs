//! Drops the functions, data and imports that the main block never reaches.

use crate::ir::{Base, Op, Program};

/// New numbers for things, in the order in which they are first met.
struct Numbering {
    new: Vec<Option<u32>>,
    old: Vec<usize>,
}

impl Numbering {
    fn new(count: usize) -> Self {
        Self { new: vec![None; count], old: Vec::new() }
    }

    fn renumber(&mut self, id: &mut u32) {
        *id = *self.new[*id as usize].get_or_insert_with(|| {
            self.old.push(*id as usize);
            self.old.len() as u32 - 1
        });
    }

    fn keep<T>(&self, things: Vec<T>) -> Vec<T> {
        let mut things: Vec<_> = things.into_iter().map(Some).collect();
        self.old.iter().filter_map(|&old| things[old].take()).collect()
    }
}

pub(super) fn prune(mut program: Program) -> Program {
    let [mut functions, mut data, mut imports] =
        [program.functions.len(), program.data.len(), program.imports.len()].map(Numbering::new);
    let (mut callbacks, mut visited) = (vec![false; program.functions.len()], 0);
    functions.renumber(&mut 0);
    while let Some(&old) = functions.old.get(visited) {
        for instruction in
            program.functions[old].blocks.iter_mut().flat_map(|block| &mut block.instructions)
        {
            match &mut instruction.op {
                Op::Call(id, _) => functions.renumber(&mut id.0),
                Op::CallImport(id, _) | Op::ImportAddress(id) => imports.renumber(&mut id.0),
                Op::Address(Base::Data(id), _) => data.renumber(&mut id.0),
                Op::Address(Base::Function(id), _) => {
                    callbacks[id.index()] = true;
                    functions.renumber(&mut id.0);
                }
                _ => {}
            }
        }
        visited += 1;
    }
    program
        .functions
        .iter_mut()
        .zip(callbacks)
        .for_each(|(function, is_callback)| function.is_callback = is_callback);
    Program {
        functions: functions.keep(program.functions),
        data: data.keep(program.data),
        imports: imports.keep(program.imports),
        ..program
    }
}
