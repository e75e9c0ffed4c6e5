//! Lays out the data, and turns the code's references into relocations.

use super::Compiled;
use super::assembler::Symbol;
use crate::object::{Object, Relocation, Target};
use tercet_frame::ir::Program;

pub(super) fn link(program: &Program, Compiled { text, additions }: Compiled) -> Object {
    let all: Vec<_> = program.data.iter().chain(&additions.data).collect();
    let stored: Vec<_> = all
        .iter()
        .map(|datum| {
            &datum.bytes
                [..datum.bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)]
        })
        .collect();
    // Zeroes at the end take no room in the file, so the data that have the most go last.
    let mut order: Vec<_> = (0..all.len()).collect();
    order.sort_by_key(|&index| {
        (stored[index].is_empty(), all[index].size - stored[index].len() as u32)
    });
    let (mut data, mut data_size, mut offsets) = (Vec::new(), 0u32, vec![0; all.len()]);
    for index in order {
        offsets[index] = data_size.next_multiple_of(if all[index].size >= 256 { 16 } else { 4 });
        data_size = offsets[index] + all[index].size.max(1);
        if !stored[index].is_empty() {
            data.resize(offsets[index] as usize, 0);
            data.extend(stored[index]);
        }
    }

    let mut code = text.bytes;
    let relocations = text.references.iter().map(|&(offset, symbol)| {
        let (target, start) = match symbol {
            Symbol::Code(label) => (Target::Text, text.labels[label.0 as usize]),
            Symbol::Data(datum) => (Target::Data, offsets[datum.index()]),
            Symbol::Import(import) => (Target::Import(import), 0),
        };
        let field = code[offset as usize..].first_chunk_mut().expect("a reference has four bytes");
        *field = u32::from_le_bytes(*field).wrapping_add(start).to_le_bytes();
        Relocation { offset, target }
    });
    let relocations = relocations.collect();
    let entry = text.labels[additions.entry.0 as usize];
    Object {
        text: code,
        entry,
        stack_bytes: additions.stack_bytes,
        data,
        data_size,
        imports: additions.imports,
        relocations,
    }
}
