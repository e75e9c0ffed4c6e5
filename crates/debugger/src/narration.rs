//! One step of a round, told in a plain sentence.
//!
//! It is read off the step's events, so no rule is worked out again. With `mov.i 2, <1` in cell 0:
//!
//! ```text
//! Execute(0)
//! Read(2)                           the A operand's cell
//! Read(1), Write(1, Decrement)      a pointer, which is told first
//! Write(40, Copy { from: 2 })       the operation
//!
//! Stone lowers the pointer in cell 1, and copies cell 2 to cell 40.
//! ```

use tercet_mars::{Change, Event, Instruction, Mode, Modifier, Opcode, signed};

use crate::{Act, Moment};

/// What the instruction that led to this moment did. `name` is that of the warrior that ran it.
pub(crate) fn narrate(moment: &Moment, name: &str) -> Option<String> {
    let step = Step::new(moment)?;
    let mut clauses = step.pointer_changes.clone();
    clauses.push(step.operation());
    if moment.events().contains(&Event::WarriorDeath) {
        clauses.push("dies, as that was its last process".to_owned());
    } else if step.successor.is_none() {
        clauses.push("loses a process".to_owned());
    }
    let last = clauses.pop()?;
    Some(match clauses.is_empty() {
        true => format!("{name} {last}."),
        false => format!("{name} {}, and {last}.", clauses.join(", ")),
    })
}

/// The facts of one step.
struct Step {
    instruction: Instruction,
    address: u32,
    core_size: u32,
    /// The cells that the two operands read. An operand that reads none has the instruction's own.
    operands: [u32; 2],
    pointer_changes: Vec<String>,
    /// The cell that the operation wrote, and what that now holds.
    written: Option<(u32, Instruction)>,
    /// Where the process goes on, unless it ended.
    successor: Option<u32>,
    spawned: Option<u32>,
}

impl Step {
    fn new(moment: &Moment) -> Option<Self> {
        let Act { address, warrior, .. } = moment.last()?;
        let instruction = moment.last_instruction();
        let mut step = Self {
            instruction,
            address,
            core_size: moment.machine().core().len() as u32,
            operands: [address; 2],
            pointer_changes: Vec::new(),
            written: None,
            successor: moment.machine().queue(warrior.into()).back().copied(),
            spawned: None,
        };
        let mut reads = Vec::new();
        let mut writes = Vec::new();
        for &event in moment.events() {
            match event {
                Event::Read(cell) => reads.push(cell),
                Event::Write(cell, content, change) => writes.push((cell, content, change)),
                Event::Spawn(cell) => step.spawned = Some(cell),
                Event::ProcessDeath(_) => step.successor = None,
                Event::Execute(_) | Event::WarriorDeath => {}
            }
        }

        // The reads and the writes come in the order A operand, B operand, operation.
        let mut reads = reads.into_iter();
        let mut writes = writes.into_iter();
        let (reads_a, reads_b) = instruction.opcode.reads_operands();
        let operands = [(instruction.a_mode, reads_a), (instruction.b_mode, reads_b)];
        for (side, (mode, is_read)) in operands.into_iter().enumerate() {
            if mode == Mode::Immediate {
                continue;
            }
            if mode != Mode::Direct {
                reads.next();
            }
            if is_read {
                step.operands[side] = reads.next()?;
            }
            if mode.changes_pointer() {
                let (cell, _, change) = writes.next()?;
                let verb = if change == Change::Increment { "raises" } else { "lowers" };
                step.pointer_changes.push(format!("{verb} the pointer in cell {cell}"));
            }
        }
        step.written = writes.next().map(|(cell, content, _)| (cell, content));
        Some(step)
    }

    fn operation(&self) -> String {
        let Self { instruction, address, .. } = *self;
        let [from, to] = self.operands;
        let (a, b) = (self.a_value(), self.b_value());
        let result = self.result();
        match instruction.opcode {
            Opcode::Dat => format!("runs the DAT in cell {address}"),
            Opcode::Nop => format!("does nothing in cell {address}"),
            Opcode::Mov if instruction.modifier == Modifier::I => {
                format!("copies cell {from} to cell {}", self.target())
            }
            Opcode::Mov => format!("copies {a} to {b}{result}"),
            Opcode::Add => format!("adds {a} to {b}{result}"),
            Opcode::Sub => format!("subtracts {a} from {b}{result}"),
            Opcode::Mul => format!("multiplies {b} by {a}{result}"),
            Opcode::Div | Opcode::Mod if self.successor.is_none() => {
                format!("divides by zero in cell {address}")
            }
            Opcode::Div => format!("divides {b} by {a}{result}"),
            Opcode::Mod => format!("divides {b} by {a} and keeps the remainder{result}"),
            Opcode::Jmp => format!("jumps from cell {address} to cell {}", self.next()),
            Opcode::Jmz if self.leaps() => format!("finds zero in {b}{}", self.branch()),
            Opcode::Jmn if self.leaps() => format!("finds more than zero in {b}{}", self.branch()),
            Opcode::Jmz | Opcode::Jmn => format!("tests {b} for zero{}", self.branch()),
            Opcode::Djn => format!("takes 1 from {b}{result}{}", self.branch()),
            Opcode::Spl => match self.spawned {
                Some(cell) => format!("starts a new process at cell {cell}"),
                None => "tries to split, but has all the processes that it may".to_owned(),
            },
            Opcode::Cmp | Opcode::Seq | Opcode::Sne => {
                let are_equal = self.leaps() != (instruction.opcode == Opcode::Sne);
                let finding = if are_equal { "equal" } else { "different" };
                match instruction.modifier {
                    Modifier::I => format!("finds cells {from} and {to} {finding}{}", self.skip()),
                    _ => format!("finds {a} and {b} {finding}{}", self.skip()),
                }
            }
            Opcode::Slt if self.leaps() => format!("finds {a} less than {b}{}", self.skip()),
            Opcode::Slt => format!("does not find {a} less than {b}{}", self.skip()),
            Opcode::Ldp => format!("loads a number from P-space into cell {}", self.target()),
            Opcode::Stp => "stores a number in P-space".to_owned(),
        }
    }

    /// The cell that the B operand stands for.
    fn target(&self) -> u32 {
        self.written.map_or(self.operands[1], |(cell, _)| cell)
    }

    fn a_value(&self) -> String {
        let cell = self.operands[0];
        match self.instruction.modifier {
            Modifier::A | Modifier::AB if self.instruction.a_mode == Mode::Immediate => {
                signed(self.instruction.a, self.core_size).to_string()
            }
            Modifier::A | Modifier::AB => format!("the A number of cell {cell}"),
            Modifier::B | Modifier::BA => format!("the B number of cell {cell}"),
            Modifier::X => format!("the swapped numbers of cell {cell}"),
            Modifier::F | Modifier::I => format!("the numbers of cell {cell}"),
        }
    }

    fn b_value(&self) -> String {
        let cell = self.target();
        match self.instruction.modifier {
            Modifier::A | Modifier::BA => format!("the A number of cell {cell}"),
            Modifier::B | Modifier::AB => format!("the B number of cell {cell}"),
            Modifier::F | Modifier::X | Modifier::I => format!("the numbers of cell {cell}"),
        }
    }

    /// What the operation left in the numbers that it wrote.
    fn result(&self) -> String {
        let Some((_, content)) = self.written else { return String::new() };
        let [a, b] = [content.a, content.b].map(|number| signed(number, self.core_size));
        match self.instruction.modifier {
            Modifier::A | Modifier::BA => format!(" (now {a})"),
            Modifier::B | Modifier::AB => format!(" (now {b})"),
            Modifier::F | Modifier::X | Modifier::I => format!(" (now {a} and {b})"),
        }
    }

    fn next(&self) -> u32 {
        self.successor.unwrap_or(self.address)
    }

    /// Whether the process goes anywhere but to the following cell.
    fn leaps(&self) -> bool {
        self.next() != (self.address + 1) % self.core_size
    }

    fn branch(&self) -> String {
        let verb = if self.leaps() { "jumps" } else { "goes on" };
        format!(", then {verb} to cell {}", self.next())
    }

    fn skip(&self) -> String {
        let verb = if self.leaps() { "skips" } else { "goes on" };
        format!(", so it {verb} to cell {}", self.next())
    }
}
