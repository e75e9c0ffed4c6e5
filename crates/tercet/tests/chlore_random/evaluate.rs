//! The reference: runs a program one instruction at a time, and shares no code with the compiler.

use std::collections::HashMap;

use crate::parse::{Op, Position, Program};
use crate::value::{HEAP, Value, Width};

/// How many cells the report of a fault shows.
const SHOWN: usize = 4;
const MOST_STEPS: usize = 200_000;
/// The part of the heap that is there without allocating.
const HEAP_BYTES: i64 = 1 << 16;
/// A number below this might be an address in the code.
const MOST_CODE: i64 = 1 << 24;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    Exit(u8),
    /// The diagnostic's code and the status.
    Fault(&'static str, u8),
    /// The program depends on something that the language leaves open, or runs too long.
    Unspecified,
}

pub const UNDERFLOW: Ending = Ending::Fault("stack-underflow", 1);
pub const NO_SUCH_CELL: Ending = Ending::Fault("no-such-cell", 1);
pub const OFF_THE_END: Ending = Ending::Fault("ran-off-the-end", 5);
const WILD_POINTER: Ending = Ending::Fault("wild-pointer", 5);

pub struct Outcome {
    pub ending: Ending,
    /// `None` stands for any decimal number.
    pub output: Vec<Option<u8>>,
    /// The last instruction.
    pub position: Position,
    /// The unfinished calls, innermost first.
    pub calls: Vec<Position>,
    pub steps: usize,
    /// The top few cells before the last instruction, the top last. `None` is any number.
    pub top: Vec<Option<i64>>,
}

pub fn evaluate(program: &Program) -> Outcome {
    let mut machine = Machine {
        program,
        next: program.labels["main"],
        stack: Vec::new(),
        calls: Vec::new(),
        registers: [Value::Number(0); 8],
        heap: HashMap::new(),
        dropped: Vec::new(),
        output: Vec::new(),
    };
    let (mut position, mut last_jump, mut steps) = ((1, 1), (1, 1), 0);
    let mut top = Vec::new();
    let ending = loop {
        top.clear();
        top.extend(machine.stack.iter().rev().take(SHOWN).rev().map(|&cell| number(cell).ok()));
        let Some(&(op, here)) = program.code.get(machine.next) else { break OFF_THE_END };
        position = here;
        if matches!(op, Op::Plain("rcall" | "call")) {
            last_jump = here;
        }
        steps += 1;
        if steps > MOST_STEPS {
            position = last_jump;
            break Ending::Unspecified;
        }
        machine.next += 1;
        if let Err(ending) = machine.step(op) {
            break ending;
        }
    };
    let calls = machine.calls.iter().rev().map(|next| program.code[next - 1].1).collect();
    Outcome { ending, output: machine.output, position, calls, steps, top }
}

#[derive(Clone, Copy, PartialEq)]
enum Byte<'a> {
    Known(u8),
    /// This byte of an address.
    Of(Value<'a>, usize),
}

struct Machine<'a> {
    program: &'a Program<'a>,
    next: usize,
    stack: Vec<Value<'a>>,
    calls: Vec<usize>,
    registers: [Value<'a>; 8],
    heap: HashMap<usize, Byte<'a>>,
    /// The cells dropped in the current run of `pop`, `decsp` and `incsp`.
    dropped: Vec<Value<'a>>,
    output: Vec<Option<u8>>,
}

type Step<T = ()> = Result<T, Ending>;

fn number(value: Value) -> Step<i64> {
    match value {
        Value::Number(number) => Ok(number),
        _ => Err(Ending::Unspecified),
    }
}

/// Where an access through a pointer that is a plain number starts in the heap.
fn heap_offset(pointer: i64, width: Width) -> Step<usize> {
    let offset = pointer & (HEAP - 1);
    let inside = pointer & HEAP != 0 && offset + width.bytes as i64 <= HEAP_BYTES;
    if inside { Ok(offset as usize) } else { Err(WILD_POINTER) }
}

impl<'a> Machine<'a> {
    fn pop(&mut self) -> Step<Value<'a>> {
        self.stack.pop().ok_or(UNDERFLOW)
    }

    /// The top cell, and the one under it.
    fn pop_two(&mut self) -> Step<(Value<'a>, Value<'a>)> {
        Ok((self.pop()?, self.pop()?))
    }

    fn cell(&self, index: Value) -> Step<usize> {
        let index = usize::try_from(number(index)?).ok().filter(|&at| at < self.stack.len());
        index.ok_or(NO_SUCH_CELL)
    }

    fn step(&mut self, op: Op<'a>) -> Step {
        if !matches!(op, Op::Plain("pop" | "decsp" | "incsp")) {
            self.dropped.clear();
        }
        match op {
            Op::Push(value) => self.stack.push(value),
            Op::Get(register) => self.stack.push(self.registers[register]),
            Op::Write(register) => self.registers[register] = self.pop()?,
            Op::Skip(target) => self.next = target,
            Op::Unless(target) => {
                if number(self.pop()?)? == 0 {
                    self.next = target;
                }
            }
            Op::Typed("store", width) => self.store(width)?,
            Op::Typed(name, width) => {
                let result = self.typed(name, width)?;
                self.stack.push(result);
            }
            Op::Plain("incsp") => self.stack.push(self.dropped.pop().unwrap_or(Value::Number(0))),
            Op::Plain(name) => self.plain(name)?,
        }
        Ok(())
    }

    fn typed(&mut self, name: &str, width: Width) -> Step<Value<'a>> {
        let x = self.pop()?;
        match name {
            "not" => return Ok(x.map(|x| width.narrow(!x))),
            "load" => return self.load(x, width),
            _ => {}
        }
        let y = self.pop()?;
        if matches!(name, "div" | "rem") && width.narrow(number(y)?) == 0 {
            return Err(Ending::Fault("division-by-zero", 1));
        }
        Ok(x.combine(y, |x, y| width.apply(name, x, y)))
    }

    fn plain(&mut self, name: &str) -> Step {
        match name {
            "pop" | "decsp" => {
                let cell = self.pop()?;
                self.dropped.push(cell);
            }
            "swap" => {
                let (x, y) = self.pop_two()?;
                self.stack.extend([x, y]);
            }
            "put" => {
                let (index, value) = self.pop_two()?;
                let index = self.cell(index)?;
                self.stack[index] = value;
            }
            "popa" => {
                let index = self.pop()?;
                self.stack.remove(self.cell(index)?);
            }
            "call" | "rcall" => self.jump(name == "call")?,
            "ret" => self.ret()?,
            "hlt" | "exit" => return Err(Ending::Exit(0)),
            "hltr" => return Err(Ending::Exit(number(self.pop()?)? as u8)),
            "panic" | "force_panic" => {
                if name == "force_panic" || number(self.pop()?)? != 0 {
                    return Err(Ending::Fault("panic", 1));
                }
            }
            _ => {
                let result = self.result(name)?;
                self.stack.push(result);
            }
        }
        Ok(())
    }

    /// Runs an instruction that pushes one cell, up to that push.
    fn result(&mut self, name: &str) -> Step<Value<'a>> {
        Ok(match name {
            "dup" => *self.stack.last().ok_or(UNDERFLOW)?,
            "over" => *self.stack.iter().nth_back(1).ok_or(UNDERFLOW)?,
            "pushsp" => Value::Number(self.stack.len() as i64),
            "pushpc" => Value::Instruction(self.next - 1),
            "pushlt" => Value::Number(0),
            "pushcs" => Value::Unknown,
            "zr" => self.pop()?.map(|x| (x == 0).into()),
            "nz" => self.pop()?.map(|x| (x != 0).into()),
            "copy" | "pcopy" => {
                let index = self.pop()?;
                let index = self.cell(index)?;
                if name == "copy" { self.stack[index] } else { self.stack.remove(index) }
            }
            _ => {
                let (x, y) = self.pop_two()?;
                let holds = match name {
                    "addp" => return Ok(x.advance(y)),
                    "subp" => return Ok(x.advance(y.map(i64::wrapping_neg))),
                    "eq" => i64::eq,
                    "ne" => i64::ne,
                    "gt" => i64::gt,
                    "ls" => i64::lt,
                    "ge" => i64::ge,
                    "le" => i64::le,
                    _ => unreachable!("{name}"),
                };
                x.combine(y, |x, y| holds(&x, &y).into())
            }
        })
    }

    fn load(&self, pointer: Value, width: Width) -> Step<Value<'a>> {
        let bytes: Vec<Byte> = match pointer {
            Value::Text(text, offset) => {
                let start = usize::try_from(offset).map_err(|_| Ending::Unspecified)?;
                text.bytes().chain([0]).skip(start).take(width.bytes).map(Byte::Known).collect()
            }
            Value::Number(pointer) if !(0..MOST_CODE).contains(&pointer) => {
                let start = heap_offset(pointer, width)?;
                let byte = |at| self.heap.get(&at).copied().unwrap_or(Byte::Known(0));
                (start..start + width.bytes).map(byte).collect()
            }
            _ => Vec::new(),
        };
        if bytes.len() < width.bytes {
            return Err(Ending::Unspecified);
        }
        if let Byte::Of(address, _) = bytes[0]
            && bytes.iter().copied().eq((0..8).map(|at| Byte::Of(address, at)))
        {
            return Ok(address);
        }
        let number = bytes.iter().rev().try_fold(0, |high: i64, byte| match byte {
            Byte::Known(low) => Some(high << 8 | i64::from(*low)),
            Byte::Of(..) => None,
        });
        Ok(number.map_or(Value::Unknown, |number| Value::Number(width.narrow(number))))
    }

    fn store(&mut self, width: Width) -> Step {
        let (pointer, value) = self.pop_two()?;
        if matches!(pointer, Value::Label(_) | Value::Text(_, 0..MOST_CODE)) {
            return Err(WILD_POINTER);
        }
        let start = heap_offset(number(pointer)?, width)?;
        for at in 0..width.bytes {
            let known = number(value).map(|number| Byte::Known(number.to_le_bytes()[at]));
            self.heap.insert(start + at, known.unwrap_or(Byte::Of(value, at)));
        }
        Ok(())
    }

    fn jump(&mut self, returns: bool) -> Step {
        let target = match self.pop()? {
            Value::Label(name) => self.program.labels[name],
            Value::Instruction(index) => index,
            Value::Routine(name) => {
                self.library(name)?;
                // The `ret` of a library routine has no position to compare.
                return if returns { Ok(()) } else { self.ret().or(Err(Ending::Unspecified)) };
            }
            Value::Number(0..MOST_CODE) => return Err(Ending::Unspecified),
            Value::Number(_) | Value::Text(_, 0) => return Err(Ending::Fault("bad-jump", 5)),
            Value::Text(..) | Value::Unknown => return Err(Ending::Unspecified),
        };
        if returns {
            self.calls.push(self.next);
        }
        self.next = target;
        Ok(())
    }

    fn ret(&mut self) -> Step {
        self.next = self.calls.pop().ok_or(Ending::Fault("return-without-call", 5))?;
        Ok(())
    }

    fn print(&mut self, text: &str) {
        self.output.extend(text.bytes().map(Some));
    }

    fn library(&mut self, name: &str) -> Step {
        match (name, self.pop()?) {
            ("putl", Value::Number(number)) => self.print(&number.to_string()),
            ("putchar", Value::Number(number)) => self.output.push(Some(number as u8)),
            ("putstr", Value::Text(text, 0)) => self.print(text),
            // The generator's formats are `%l,` a number of times.
            ("putfmt", Value::Text(format, 0)) if format.starts_with('%') => {
                if self.stack.len() < format.matches("%l,").count() {
                    // How much is printed before the underflow is left open.
                    return Err(Ending::Unspecified);
                }
                for _ in format.matches("%l,") {
                    match self.pop()? {
                        Value::Number(number) => self.print(&number.to_string()),
                        _ => self.output.push(None),
                    }
                    self.print(",");
                }
            }
            _ => return Err(Ending::Unspecified),
        }
        self.registers[0] = Value::Number(0);
        Ok(())
    }
}
