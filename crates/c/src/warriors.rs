//! `tercet_warrior`

use tercet_corewar::{Error, Instruction, Mode, Modifier, Opcode, Settings, Warrior};

use crate::pointers::{Input, Output, required};
use crate::status::{Status, guard, guard_count};

/// `tercet_instruction`. The header's enums are in the order of `Opcode::ALL` and its like.
#[repr(C)]
struct Cell {
    opcode: u8,
    modifier: u8,
    a_mode: u8,
    b_mode: u8,
    a: i32,
    b: i32,
}

impl Cell {
    fn instruction(&self, index: usize) -> Result<Instruction, Error> {
        Ok(Instruction {
            opcode: numbered(Opcode::ALL, self.opcode, index, "opcode")?,
            modifier: numbered(Modifier::ALL, self.modifier, index, "modifier")?,
            a_mode: numbered(Mode::ALL, self.a_mode, index, "a_mode")?,
            a: self.a,
            b_mode: numbered(Mode::ALL, self.b_mode, index, "b_mode")?,
            b: self.b,
        })
    }
}

fn numbered<T: Copy>(all: &[T], number: u8, index: usize, field: &str) -> Result<T, Error> {
    all.get(usize::from(number)).copied().ok_or_else(|| {
        let count = all.len();
        Error::Invalid(format!(
            "`instructions[{index}].{field}` must be below {count}, not {number}"
        ))
    })
}

impl From<Instruction> for Cell {
    fn from(instruction: Instruction) -> Self {
        Self {
            opcode: instruction.opcode as u8,
            modifier: instruction.modifier as u8,
            a_mode: instruction.a_mode as u8,
            b_mode: instruction.b_mode as u8,
            a: instruction.a,
            b: instruction.b,
        }
    }
}

#[unsafe(no_mangle)]
extern "C" fn tercet_assemble(
    settings: Option<&Settings>,
    redcode: Input<u8>,
    size: usize,
    made: Output<Box<Warrior>>,
) -> Status {
    guard(|| {
        let settings = required(settings, "settings")?;
        made.require(1, "warrior")?;
        let warrior = Warrior::assemble(redcode.items(size, "redcode")?, settings)?;
        made.fill(1, [Box::new(warrior)]);
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn tercet_warrior_new(
    settings: Option<&Settings>,
    cells: Input<Cell>,
    length: usize,
    start: usize,
    made: Output<Box<Warrior>>,
) -> Status {
    guard(|| {
        let settings = required(settings, "settings")?;
        made.require(1, "warrior")?;
        let mut instructions = Vec::new();
        for (index, cell) in cells.items(length, "instructions")?.iter().enumerate() {
            instructions.push(cell.instruction(index)?);
        }
        let warrior = Warrior::new(&instructions, start, settings)?;
        made.fill(1, [Box::new(warrior)]);
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn tercet_warrior_free(warrior: Option<Box<Warrior>>) {
    drop(warrior);
}

#[unsafe(no_mangle)]
extern "C" fn tercet_warrior_start(warrior: Option<&Warrior>) -> usize {
    warrior.map_or(0, Warrior::start)
}

#[unsafe(no_mangle)]
extern "C" fn tercet_warrior_instructions(
    warrior: Option<&Warrior>,
    buffer: Output<Cell>,
    capacity: usize,
) -> usize {
    guard_count(|| {
        let instructions = warrior.map(Warrior::instructions).unwrap_or_default();
        buffer.fill(capacity, instructions.iter().copied().map(Cell::from));
        instructions.len()
    })
}

#[unsafe(no_mangle)]
extern "C" fn tercet_warrior_name(
    warrior: Option<&Warrior>,
    buffer: Output<u8>,
    capacity: usize,
) -> usize {
    guard_count(|| buffer.print(capacity, warrior.map_or("", Warrior::name)))
}

#[unsafe(no_mangle)]
extern "C" fn tercet_warrior_redcode(
    warrior: Option<&Warrior>,
    buffer: Output<u8>,
    capacity: usize,
) -> usize {
    guard_count(|| buffer.print(capacity, &warrior.map(Warrior::to_string).unwrap_or_default()))
}
