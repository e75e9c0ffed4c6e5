//! The code as text in Intel syntax. It is decoded from the very bytes that go in the executable.

use std::collections::BTreeMap;

use iced_x86::{
    Decoder, DecoderOptions, Formatter, Instruction, IntelFormatter, Mnemonic, OpKind,
    SymbolResolver, SymbolResult,
};

use super::Compiled;
use super::assembler::{Label, Symbol};
use tercet_frame::ir::Program;

/// The names of operands, by the address of the instruction and the number of the operand.
struct Names(BTreeMap<(u32, u32), String>);

impl SymbolResolver for Names {
    fn symbol(
        &mut self,
        instruction: &Instruction,
        _: u32,
        operand: Option<u32>,
        address: u64,
        _: u32,
    ) -> Option<SymbolResult<'_>> {
        Some(SymbolResult::with_str(address, self.0.get(&(instruction.ip32(), operand?))?))
    }
}

pub(super) fn listing(program: &Program, Compiled { text, additions }: &Compiled) -> String {
    let offset = |label: Label| text.labels[label.0 as usize];
    let functions =
        program.functions.iter().zip(0..).map(|(function, id)| (function.name.as_str(), Label(id)));
    let routines: BTreeMap<_, _> = functions
        .chain(additions.routines.iter().copied())
        .map(|(name, label)| (offset(label), name))
        .collect();
    let data: Vec<_> = program.data.iter().chain(&additions.data).collect();
    let references: BTreeMap<_, _> = text.references.iter().copied().collect();
    let reference = |position: u32| {
        let name = match *references.get(&position)? {
            Symbol::Code(label) => routines[&offset(label)],
            Symbol::Data(datum) => &data[datum.index()].name,
            Symbol::Import(import) => &additions.imports[import as usize].name,
        };
        Some(match i32::from_le_bytes(*text.bytes[position as usize..].first_chunk()?) {
            0 => name.to_owned(),
            addend => format!("{name}{addend:+}"),
        })
    };

    let mut decoder = Decoder::new(32, &text.bytes, DecoderOptions::NONE);
    let (mut instructions, mut names, mut labels) = (Vec::new(), BTreeMap::new(), BTreeMap::new());
    while decoder.can_decode() {
        let instruction = decoder.decode();
        let (start, fields) = (instruction.ip32(), decoder.get_constant_offsets(&instruction));
        for operand in 0..instruction.op_count() {
            let name = match instruction.op_kind(operand) {
                OpKind::NearBranch32 => {
                    let (target, number) = (instruction.near_branch32(), labels.len() + 1);
                    let routine = routines.get(&target).map(|&name| name.to_owned());
                    routine.or_else(|| {
                        Some(labels.entry(target).or_insert_with(|| format!(".L{number}")).clone())
                    })
                }
                OpKind::Memory if fields.has_displacement() => {
                    reference(start + fields.displacement_offset() as u32)
                }
                OpKind::Immediate32 => reference(start + fields.immediate_offset() as u32),
                _ => None,
            };
            names.extend(name.map(|name| ((start, operand), name)));
        }
        instructions.push(instruction);
    }

    let mut formatter = IntelFormatter::with_options(Some(Box::new(Names(names))), None);
    let options = formatter.options_mut();
    options.set_number_base(iced_x86::NumberBase::Decimal);
    options.set_signed_immediate_operands(true);
    options.set_space_after_operand_separator(true);
    options.set_show_branch_size(false);
    options.set_first_operand_char_index(8);
    let mut listing = String::new();
    for instruction in instructions {
        listing.extend(routines.get(&instruction.ip32()).map(|name| format!("\n{name}:\n")));
        listing.extend(labels.get(&instruction.ip32()).map(|name| format!("{name}:\n")));
        // Padding is left out.
        if instruction.mnemonic() != Mnemonic::Nop {
            listing.push_str("    ");
            formatter.format(&instruction, &mut listing);
            listing.push('\n');
        }
    }
    listing.push('\n');
    listing
        .extend(data.iter().map(|datum| format!("; data {}, {} bytes\n", datum.name, datum.size)));
    listing.extend(
        additions
            .imports
            .iter()
            .map(|import| format!("; import {} from {}\n", import.name, import.library)),
    );
    listing.trim_start().to_owned()
}
