//! Encodes instructions with iced-x86, and then settles jumps, padding and references.

use iced_x86::{Code, Encoder, Instruction, MemoryOperand, Register};

use tercet_frame::ir::{Condition, DataId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Label(pub u32);

/// What has an absolute address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Symbol {
    Code(Label),
    Data(DataId),
    Import(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operand {
    Register(Register),
    Immediate(Option<Symbol>, u32),
    Memory(Memory),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Memory {
    pub base: Register,
    pub index: Register,
    pub scale: u32,
    pub symbol: Option<Symbol>,
    pub offset: u32,
}

impl Operand {
    pub(super) fn number(number: u32) -> Self {
        Self::Immediate(None, number)
    }

    pub(super) fn at(base: Register, offset: u32) -> Self {
        Self::Memory(Memory { base, index: Register::None, scale: 1, symbol: None, offset })
    }

    /// An import's slot in the address table.
    pub(super) fn import(import: u32) -> Self {
        let (base, index) = (Register::None, Register::None);
        Self::Memory(Memory {
            base,
            index,
            scale: 1,
            symbol: Some(Symbol::Import(import)),
            offset: 0,
        })
    }

    fn is_short(self) -> bool {
        matches!(self, Self::Immediate(None, number) if i8::try_from(number as i32).is_ok())
    }
}

impl From<Register> for Operand {
    fn from(register: Register) -> Self {
        Self::Register(register)
    }
}

impl From<Memory> for MemoryOperand {
    fn from(Memory { base, index, scale, symbol, offset }: Memory) -> Self {
        // A size of 1 asks for the shortest displacement that fits.
        let size =
            if symbol.is_some() || base == Register::None { 4 } else { u32::from(offset != 0) };
        Self::new(base, index, scale, (offset as i32).into(), size, false, Register::None)
    }
}

/// What lies between the bytes that are already known.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Label(Label),
    Branch(Code, Label),
    /// Padding up to a multiple of [`ALIGNMENT`].
    Align,
    /// Padding before the loop that this label starts.
    AlignLoop(Label),
    /// The next four bytes are added to the symbol's address.
    Reference(Symbol),
}

const SHORT_BRANCH: usize = 2;
const ALIGNMENT: usize = 16;
/// A short loop can take twice as long if it straddles two of these.
const CACHE_LINE: usize = 64;

/// The recommended `nop` of each length from 1 to 8.
const NOPS: [&[u8]; 8] = [
    &[0x90],
    &[0x66, 0x90],
    &[0x0F, 0x1F, 0],
    &[0x0F, 0x1F, 0x40, 0],
    &[0x0F, 0x1F, 0x44, 0, 0],
    &[0x66, 0x0F, 0x1F, 0x44, 0, 0],
    &[0x0F, 0x1F, 0x80, 0, 0, 0, 0],
    &[0x0F, 0x1F, 0x84, 0, 0, 0, 0, 0],
];

pub(super) struct Assembler {
    encoder: Encoder,
    /// How many bytes the encoder holds.
    length: usize,
    marks: Vec<(usize, Mark)>,
    labels: u32,
}

/// Finished code.
pub(super) struct Text {
    pub bytes: Vec<u8>,
    /// The offset of each label that was bound.
    pub labels: Vec<u32>,
    pub references: Vec<(u32, Symbol)>,
}

impl Assembler {
    pub(super) fn new() -> Self {
        Self { encoder: Encoder::new(32), length: 0, marks: Vec::new(), labels: 0 }
    }

    /// The first of so many new labels with consecutive numbers.
    pub(super) fn labels(&mut self, count: usize) -> Label {
        self.labels += count as u32;
        Label(self.labels - count as u32)
    }

    pub(super) fn label(&mut self) -> Label {
        self.labels(1)
    }

    pub(super) fn bind(&mut self, label: Label) {
        self.marks.pop_if(|last| *last == (self.length, Mark::Branch(Code::Jmp_rel32_32, label)));
        self.marks.push((self.length, Mark::Label(label)));
    }

    pub(super) fn align(&mut self) {
        self.marks.push((self.length, Mark::Align));
    }

    /// `start` must be bound next. The loop reaches to the last branch back to it.
    pub(super) fn align_loop(&mut self, start: Label) {
        self.marks.push((self.length, Mark::AlignLoop(start)));
    }

    pub(super) fn call(&mut self, label: Label) {
        self.marks.push((self.length, Mark::Branch(Code::Call_rel32_32, label)));
    }

    pub(super) fn jump(&mut self, label: Label) {
        self.marks.push((self.length, Mark::Branch(Code::Jmp_rel32_32, label)));
    }

    pub(super) fn jump_if(&mut self, condition: Condition, label: Label) {
        let code = match condition {
            Condition::Equal => Code::Je_rel32_32,
            Condition::Unequal => Code::Jne_rel32_32,
            Condition::Less => Code::Jl_rel32_32,
            Condition::LessOrEqual => Code::Jle_rel32_32,
            Condition::Greater => Code::Jg_rel32_32,
            Condition::GreaterOrEqual => Code::Jge_rel32_32,
            Condition::Below => Code::Jb_rel32_32,
            Condition::BelowOrEqual => Code::Jbe_rel32_32,
            Condition::Above => Code::Ja_rel32_32,
            Condition::AboveOrEqual => Code::Jae_rel32_32,
        };
        self.marks.push((self.length, Mark::Branch(code, label)));
    }

    pub(super) fn emit(&mut self, code: Code, operands: &[Operand]) {
        use Operand::{Immediate as I, Memory as M, Register as R};
        let instruction = match *operands {
            [R(x), I(None, 0)] if code == Code::Cmp_rm32_imm8 => {
                Instruction::with2(Code::Test_rm32_r32, x, x)
            }
            [] => Ok(Instruction::with(code)),
            [R(x)] => Instruction::with1(code, x),
            [M(x)] => Instruction::with1(code, MemoryOperand::from(x)),
            [I(_, x)] => Instruction::with1(code, x as i32),
            [R(x), R(y)] => Instruction::with2(code, x, y),
            [R(x), M(y)] => Instruction::with2(code, x, MemoryOperand::from(y)),
            [R(x), I(_, y)] => Instruction::with2(code, x, y as i32),
            [M(x), R(y)] => Instruction::with2(code, MemoryOperand::from(x), y),
            [M(x), I(_, y)] => Instruction::with2(code, MemoryOperand::from(x), y as i32),
            [R(x), R(y), I(_, z)] => Instruction::with3(code, x, y, z as i32),
            [R(x), M(y), I(_, z)] => Instruction::with3(code, x, MemoryOperand::from(y), z as i32),
            _ => unreachable!("no instruction takes {operands:?}"),
        };
        let start = self.length;
        self.encode(&instruction.expect("the operands suit the instruction"));
        let offsets = self.encoder.get_constant_offsets();
        for operand in operands {
            let (offset, symbol) = match *operand {
                M(Memory { symbol: Some(symbol), .. }) => (offsets.displacement_offset(), symbol),
                I(Some(symbol), _) => (offsets.immediate_offset(), symbol),
                _ => continue,
            };
            self.marks.push((start + offset, Mark::Reference(symbol)));
        }
    }

    pub(super) fn encode(&mut self, instruction: &Instruction) {
        self.length += self.encoder.encode(instruction, 0).expect("the instruction exists");
    }

    /// May change the flags, if it moves a number.
    pub(super) fn mov(&mut self, to: Operand, from: Operand) {
        match (to, from) {
            _ if to == from => {}
            (Operand::Register(_), Operand::Immediate(None, 0)) => {
                self.emit(Code::Xor_r32_rm32, &[to, to])
            }
            (Operand::Register(_), Operand::Immediate(..)) => {
                self.emit(Code::Mov_r32_imm32, &[to, from])
            }
            (Operand::Register(_), _) => self.emit(Code::Mov_r32_rm32, &[to, from]),
            (_, Operand::Immediate(..)) => self.emit(Code::Mov_rm32_imm32, &[to, from]),
            _ => self.emit(Code::Mov_rm32_r32, &[to, from]),
        }
    }

    pub(super) fn push(&mut self, value: Operand) {
        let code = match value {
            Operand::Register(_) => Code::Push_r32,
            Operand::Memory(_) => Code::Push_rm32,
            _ if value.is_short() => Code::Pushd_imm8,
            Operand::Immediate(..) => Code::Pushd_imm32,
        };
        self.emit(code, &[value]);
    }

    pub(super) fn add(&mut self, register: Register, number: u32) {
        let (codes, amount) = match number as i32 {
            0 => return,
            ..0 => (
                [Code::Sub_rm32_imm8, Code::Sub_rm32_imm32],
                Operand::number(number.wrapping_neg()),
            ),
            1.. => ([Code::Add_rm32_imm8, Code::Add_rm32_imm32], Operand::number(number)),
        };
        self.emit(codes[usize::from(!amount.is_short())], &[register.into(), amount]);
    }

    /// The size of each mark. Padding is taken at its most and branches only shrink, so every round
    /// leaves a valid layout, and a few rounds find nearly all the short branches.
    fn sizes(&self) -> Vec<usize> {
        let longest = |&(_, mark): &(usize, Mark)| match mark {
            Mark::Branch(Code::Jmp_rel32_32 | Code::Call_rel32_32, _) => 5,
            Mark::Branch(..) => 6,
            Mark::Align => ALIGNMENT - 1,
            Mark::AlignLoop(_) => CACHE_LINE - 1,
            Mark::Label(_) | Mark::Reference(_) => 0,
        };
        let mut sizes: Vec<_> = self.marks.iter().map(longest).collect();
        let (mut labels, mut ends) = (vec![0; self.labels as usize], vec![0; sizes.len()]);
        for _ in 0..3 {
            let mut inserted = 0;
            for (index, &(position, mark)) in self.marks.iter().enumerate() {
                inserted += sizes[index];
                ends[index] = (position + inserted) as i64;
                if let Mark::Label(label) = mark {
                    labels[label.0 as usize] = ends[index];
                }
            }
            for (index, &(_, mark)) in self.marks.iter().enumerate() {
                if let Mark::Branch(code, label) = mark
                    && code != Code::Call_rel32_32
                    && i8::try_from(labels[label.0 as usize] - ends[index]).is_ok()
                {
                    sizes[index] = SHORT_BRANCH;
                }
            }
        }
        sizes
    }

    /// For each label, the bytes from it to the end of the last branch back to it.
    fn loop_lengths(&self, sizes: &[usize]) -> Vec<usize> {
        let (mut starts, mut lengths) =
            (vec![usize::MAX; self.labels as usize], vec![0; self.labels as usize]);
        let mut inserted = 0;
        for (&(position, mark), size) in self.marks.iter().zip(sizes) {
            inserted += size;
            match mark {
                Mark::Label(Label(label)) => starts[label as usize] = position + inserted,
                Mark::Branch(_, Label(label)) => {
                    lengths[label as usize] =
                        (position + inserted).saturating_sub(starts[label as usize]);
                }
                _ => {}
            }
        }
        lengths
    }

    pub(super) fn finish(mut self) -> Text {
        let (sizes, known) = (self.sizes(), self.encoder.take_buffer());
        let loop_lengths = self.loop_lengths(&sizes);
        let (mut bytes, mut labels, mut references) =
            (Vec::new(), vec![0; self.labels as usize], Vec::new());
        let (mut copied, mut branches) = (0, Vec::new());
        for (&(position, mark), size) in self.marks.iter().zip(sizes) {
            bytes.extend(&known[std::mem::replace(&mut copied, position)..position]);
            let here = bytes.len();
            match mark {
                Mark::Label(label) => labels[label.0 as usize] = here as u32,
                Mark::Reference(symbol) => references.push((here as u32, symbol)),
                Mark::Branch(code, label) => {
                    branches.push((
                        here,
                        if size == SHORT_BRANCH { code.as_short_branch() } else { code },
                        label,
                    ));
                    bytes.resize(here + size, 0);
                }
                Mark::Align => pad(&mut bytes, ALIGNMENT),
                Mark::AlignLoop(start) => match loop_lengths[start.0 as usize] {
                    length if length > CACHE_LINE => pad(&mut bytes, ALIGNMENT),
                    length if here % CACHE_LINE + length > CACHE_LINE => {
                        pad(&mut bytes, CACHE_LINE)
                    }
                    _ => {}
                },
            }
        }
        bytes.extend(&known[copied..]);
        for (here, code, label) in branches {
            let branch = Instruction::with_branch(code, labels[label.0 as usize].into())
                .expect("it is a branch");
            let size = self.encoder.encode(&branch, here as u64).expect("the target is in reach");
            let mut encoded = self.encoder.take_buffer();
            bytes[here..here + size].copy_from_slice(&encoded);
            encoded.clear();
            self.encoder.set_buffer(encoded);
        }
        Text { bytes, labels, references }
    }
}

fn pad(bytes: &mut Vec<u8>, multiple: usize) {
    while let missing @ 1.. = bytes.len().next_multiple_of(multiple) - bytes.len() {
        bytes.extend(NOPS[missing.min(NOPS.len()) - 1]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_loop_is_moved_only_if_it_would_straddle_a_line() {
        for (before, start) in [(52, 52), (53, 64)] {
            let mut assembler = Assembler::new();
            let top = assembler.label();
            (0..before).for_each(|_| assembler.emit(Code::Cdq, &[]));
            assembler.align_loop(top);
            assembler.bind(top);
            (0..10).for_each(|_| assembler.emit(Code::Cdq, &[]));
            assembler.jump(top);
            assert_eq!(assembler.finish().labels, [start]);
        }
    }

    #[test]
    fn branches_are_short_exactly_while_they_reach() {
        for (gap, first_bytes) in
            [(0, &[][..]), (124, &[0xEB, 124]), (127, &[0xEB, 127]), (128, &[0xE9, 128, 0, 0, 0])]
        {
            let mut assembler = Assembler::new();
            let end = assembler.label();
            assembler.jump(end);
            (0..gap).for_each(|_| assembler.emit(Code::Nopd, &[]));
            assembler.bind(end);
            assert_eq!(assembler.finish().bytes, [first_bytes, &vec![0x90; gap]].concat());
        }
    }
}
