//! Warnings about statements that compile, but plainly do not do what was meant.
//!
//! Each *run* of statements, from one label, jump or part of an `if` to the next, is followed with
//! a stack of what is known about the cells. In `pushp "a" pushp putstr hlt` that is a string and
//! a routine, and the routine is still there when the program ends. Whatever leaves a run, or goes
//! into a routine of the program's own, may be put to any use, and so gets no warning.

mod format;
mod narrowing;

use tercet_source::{Diagnostic, Diagnostics, Sources, Span};

use self::narrowing::Reinterpreted;
use super::import::{Item, Unit};
use super::keyword::Instruction;
use super::parse::{Operand, Statement, Term};
use super::resolve::{Names, Value};
use crate::graph::{Op, Type};
use crate::library::{Conversion, Native, Routine};

/// What is known about a cell.
#[derive(Clone, Copy, Default)]
enum Cell {
    #[default]
    Unknown,
    /// A string constant: its address, and its push.
    Text(i64, Span),
    /// What an allocation gave.
    Block,
    /// A label of the program's own.
    Label,
    /// A library routine, and the name by which it was pushed.
    Routine(&'static Native, Span),
    Reinterpreted(Reinterpreted),
}

pub(super) fn lint(
    sources: &Sources,
    units: &[Unit],
    names: &mut Names,
    diagnostics: &mut Diagnostics,
) {
    let mut linter = Linter {
        sources,
        names,
        diagnostics,
        cells: Vec::new(),
        registers: Default::default(),
        escaped: Vec::new(),
        may_call_anything: false,
    };
    for (index, unit) in units.iter().enumerate() {
        for item in unit.items.iter().filter(|item| !item.is_built_in()) {
            linter.statement(index, item);
        }
    }
    linter.end_run();
    let is_whole_program = linter.names.is_symbol(0, "main") && !linter.diagnostics.has_errors();
    if is_whole_program && !linter.may_call_anything {
        for name in std::mem::take(&mut linter.escaped) {
            linter.never_called(name);
        }
    }
}

struct Linter<'a, 'b> {
    sources: &'a Sources,
    names: &'a mut Names<'b>,
    diagnostics: &'a mut Diagnostics,
    /// The top of the stack.
    cells: Vec<Cell>,
    registers: [Cell; 8],
    /// The routines that were lost sight of before a call.
    escaped: Vec<Span>,
    /// Whether some call or jump has an unknown target, which may be one of those.
    may_call_anything: bool,
}

impl Linter<'_, '_> {
    fn statement(&mut self, unit: usize, item: &Item) {
        match &item.statement {
            Statement::Push(kind, operand) => {
                let cell = self.pushed(unit, *kind, operand, item.span);
                self.cells.push(cell);
            }
            Statement::SizeOf(_) | Statement::AlignOf(_) | Statement::Offset(..) => {
                self.cells.push(Cell::Unknown);
            }
            Statement::Instruction(instruction) => self.instruction(*instruction),
            Statement::Set(..) | Statement::Struct(..) | Statement::Import(_) => {}
            Statement::Then => {
                self.consume(Type::C);
                self.end_run();
            }
            Statement::Label { .. } | Statement::Else | Statement::EndIf | Statement::Unknown => {
                self.end_run()
            }
        }
    }

    fn pushed(&mut self, unit: usize, kind: Type, operand: &Operand, span: Span) -> Cell {
        let Some(value) = self.names.known_value(unit, operand) else { return Cell::Unknown };
        if let Some(warning) = narrowing::loss(kind, value, span) {
            self.diagnostics.push(warning);
            return Cell::Unknown;
        }
        match (value, &operand.term) {
            (Value::Text(address), _) => Cell::Text(address, span),
            (Value::Label { number, negated: false }, &Term::Symbol(name)) => {
                match self.names.labels[number as usize] {
                    Some(native) => Cell::Routine(native, name),
                    None => Cell::Label,
                }
            }
            _ => Reinterpreted::new(kind, value, span).map_or(Cell::Unknown, Cell::Reinterpreted),
        }
    }

    fn instruction(&mut self, instruction: Instruction) {
        match instruction {
            Instruction::Op(op) => self.operation(op),
            Instruction::Pair(first, second) => {
                self.operation(first);
                self.operation(second);
            }
            Instruction::Jump => {
                self.operation(Op::CallAt);
                self.end_run();
            }
            Instruction::PushPc | Instruction::Return => self.end_run(),
            Instruction::Halt | Instruction::HaltWithStatus | Instruction::ForcePanic => {
                while !self.cells.is_empty() {
                    self.consume(Type::C);
                }
                self.end_run();
            }
        }
    }

    fn operation(&mut self, op: Op) {
        match op {
            Op::CallAt => self.call(),
            Op::Roll(1) => {
                let top = self.pop();
                let second = self.pop();
                self.cells.extend([top, second]);
            }
            Op::Pick(below) => {
                let cell = self.cells.iter().rev().nth(below as usize).copied().unwrap_or_default();
                // One copy of a routine may be called, and the other dropped.
                if matches!(cell, Cell::Routine(..)) {
                    self.end_run();
                } else {
                    self.cells.push(cell);
                }
            }
            Op::Get(register) => self.cells.push(self.registers[usize::from(register)]),
            Op::Set(register) => {
                let cell = self.pop();
                let is_pointer = matches!(cell, Cell::Text(..) | Cell::Block);
                self.registers[usize::from(register)] =
                    if is_pointer { cell } else { Cell::Unknown };
                self.lose_sight_of(cell);
            }
            Op::Store(kind) => {
                self.consume(Type::L);
                self.compute_with(kind);
            }
            Op::Arithmetic(_, kind) => {
                self.compute_with(kind);
                self.compute_with(kind);
                self.cells.push(Cell::Unknown);
            }
            // `incsp` can bring a popped cell back.
            Op::Pop => self.compute_with(Type::C),
            _ if op.effect().roams => self.end_run(),
            _ => {
                for _ in 0..op.effect().needs {
                    self.compute_with(Type::L);
                }
                self.cells.extend((0..op.effect().leaves).map(|_| Cell::Unknown));
            }
        }
    }

    fn call(&mut self) {
        match self.pop() {
            Cell::Routine(native, _) => self.call_library(native),
            Cell::Label => self.end_run(),
            _ => {
                self.may_call_anything = true;
                self.end_run();
            }
        }
    }

    fn call_library(&mut self, native: &Native) {
        self.registers[0] = Cell::Unknown;
        let Some((pops, pushes)) = native.effect else { return self.formatted() };
        let width = match native.routine {
            Routine::Put(_, conversion) => width_of(conversion),
            Routine::SetMemory | Routine::WriteCharacter => Type::C,
            _ => Type::L,
        };
        for _ in 0..pops {
            self.consume(width);
        }
        let allocates = matches!(
            native.routine,
            Routine::Allocate | Routine::AllocateAligned | Routine::Resize | Routine::ResizeAligned
        );
        let result = if allocates { Cell::Block } else { Cell::Unknown };
        self.cells.extend((0..pushes).map(|_| result));
    }

    fn pop(&mut self) -> Cell {
        self.cells.pop().unwrap_or_default()
    }

    /// Pops a cell that is used up, and of which this many bytes count.
    fn consume(&mut self, width: Type) {
        match self.pop() {
            Cell::Routine(_, name) => self.never_called(name),
            Cell::Reinterpreted(number) if number.shows_at(width) => {
                self.diagnostics.push(number.warning())
            }
            _ => {}
        }
    }

    /// The same, but an address may live on in the result.
    fn compute_with(&mut self, width: Type) {
        if let Some(&Cell::Routine(_, name)) = self.cells.last() {
            self.cells.pop();
            self.escaped.push(name);
        } else {
            self.consume(width);
        }
    }

    fn lose_sight_of(&mut self, cell: Cell) {
        match cell {
            Cell::Routine(_, name) => self.escaped.push(name),
            Cell::Reinterpreted(number) if !number.is_bit_pattern() => {
                self.diagnostics.push(number.warning())
            }
            _ => {}
        }
    }

    fn end_run(&mut self) {
        for cell in std::mem::take(&mut self.cells) {
            self.lose_sight_of(cell);
        }
        self.registers = Default::default();
    }

    fn never_called(&mut self, name: Span) {
        let text = self.sources.text(name);
        let warning = Diagnostic::warning(
            "never-called",
            name,
            format!("`{text}` is pushed, but never called"),
        );
        self.diagnostics.push(warning.with_help(format!("write `pushp {text} call`")));
    }
}

/// How much of a cell a conversion prints.
fn width_of(conversion: Conversion) -> Type {
    match conversion {
        Conversion::Decimal(kind) | Conversion::Hexadecimal(kind) | Conversion::Octal(kind) => kind,
        Conversion::Character => Type::C,
        Conversion::String | Conversion::Pointer => Type::L,
    }
}
