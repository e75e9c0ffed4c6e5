//! What a program does, by walking its tree.

use std::collections::HashMap;

use super::tree::*;

const STEPS: u32 = 200_000;

pub struct Outcome {
    pub output: String,
    pub status: i32,
}

/// Nothing if the program runs for too long, or indexes outside an array.
pub fn evaluate(program: &Program) -> Option<Outcome> {
    let mut machine = Machine { program, state: State::default() };
    for global in &program.globals {
        let address = machine.allocate(global);
        machine.state.globals.push(address);
    }
    let status = match machine.call(program.frames.len() - 1, &[]) {
        Ok(_) => 0,
        Err(Stop::DivisionByZero) => 1,
        Err(_) => return None,
    };
    Some(Outcome { output: machine.state.output, status })
}

enum Stop {
    Goto(usize),
    Return(u32),
    DivisionByZero,
    Invalid,
}

type Flow<T = ()> = Result<T, Stop>;

#[derive(Default)]
struct Activation {
    addresses: Vec<u32>,
    /// How many more times each `loop` will start its body.
    counts: HashMap<usize, i32>,
}

#[derive(Default)]
struct State {
    memory: Vec<u8>,
    globals: Vec<u32>,
    active: Activation,
    output: String,
    steps: u32,
}

struct Machine<'a> {
    program: &'a Program,
    state: State,
}

fn apply(operator: &str, x: u32, y: u32, is_unsigned: bool) -> Flow<u32> {
    let widen = |v: u32| if is_unsigned { i128::from(v) } else { i128::from(v as i32) };
    let (x, y) = (widen(x), widen(y));
    Ok(match operator {
        "/" | "%" if y == 0 => return Err(Stop::DivisionByZero),
        "+" => x + y,
        "-" => x - y,
        "*" => x * y,
        "/" => x / y,
        "%" => x % y,
        "<<" => x << y.rem_euclid(32),
        ">>" => x >> y.rem_euclid(32),
        "&" => x & y,
        "|" => x | y,
        "~" => x ^ y,
        "=" | "==" => (x == y).into(),
        "!=" | "<>" | "~=" => (x != y).into(),
        "<" => (x < y).into(),
        ">" => (x > y).into(),
        "<=" | "=<" => (x <= y).into(),
        ">=" | "=>" => (x >= y).into(),
        _ => unreachable!("{operator} is no operator"),
    } as u32)
}

impl Machine<'_> {
    fn bytes(&mut self, address: u32, size: u32) -> &mut [u8] {
        &mut self.state.memory[address as usize..][..size as usize]
    }

    fn load(&mut self, address: u32, size: u32) -> u32 {
        self.bytes(address, size).iter().rev().fold(0, |high, &low| high << 8 | u32::from(low))
    }

    fn store(&mut self, address: u32, size: u32, value: u32) {
        self.bytes(address, size).copy_from_slice(&value.to_le_bytes()[..size as usize]);
    }

    fn allocate(&mut self, variable: &Variable) -> u32 {
        let address = self.state.memory.len() as u32;
        self.state.memory.resize((address + variable.ty.size()) as usize, 0);
        let values = match &variable.initial {
            Initial::None => Vec::new(),
            Initial::Value(value) => vec![*value],
            Initial::List(values) => values.clone(),
            Initial::Address(global) => vec![self.address_of(global)],
        };
        self.fill(address, &variable.ty, None, &mut values.into_iter());
        address
    }

    fn fill(
        &mut self,
        at: u32,
        ty: &Type,
        default: Option<u32>,
        values: &mut std::vec::IntoIter<u32>,
    ) {
        match ty {
            Type::Scalar(_) => self.store(at, ty.size(), values.next().or(default).unwrap_or(0)),
            Type::Array(element, _) if element.is_scalar() && values.len() == 0 => {}
            Type::Array(element, length) => {
                (0..*length)
                    .for_each(|i| self.fill(at + i * element.size(), element, None, values));
            }
            Type::Record(record) => {
                for (index, (ty, default)) in record.fields.iter().enumerate() {
                    self.fill(at + record.offset(index), ty, *default, values);
                }
            }
        }
    }

    fn address_of(&self, variable: &Variable) -> u32 {
        let State { globals, active, .. } = &self.state;
        (if variable.is_global { globals } else { &active.addresses })[variable.index]
    }

    fn address(&mut self, place: &Place) -> Flow<u32> {
        Ok(match place {
            Place::Variable(variable) => self.address_of(variable),
            Place::Field(whole, field) => {
                let Type::Record(record) = whole.ty() else { unreachable!() };
                self.address(whole)? + record.offset(*field)
            }
            Place::Element(array, index) => {
                let (start, index) = (self.address(array)?, self.value(index)?);
                if index >= array.ty().size() / place.ty().size() {
                    return Err(Stop::Invalid);
                }
                start + index * place.ty().size()
            }
            Place::ByteOf(pointer, i) => self.load(self.address_of(pointer), 4) + self.value(i)?,
            Place::Behind(pointer) => self.load(self.address_of(pointer), 4),
            Place::Memory(_, address) => self.value(address)?,
        })
    }

    fn value(&mut self, expression: &Expression) -> Flow<u32> {
        Ok(match expression {
            Expression::Number(number) => *number,
            Expression::Character(code) => u32::from(*code),
            Expression::SizeOf(variable) => variable.ty.size(),
            Expression::Read(place) if place.ty().is_scalar() => {
                let address = self.address(place)?;
                self.load(address, place.ty().size())
            }
            Expression::Read(place) | Expression::Address(place) => self.address(place)?,
            Expression::Prefix('-', operand) => self.value(operand)?.wrapping_neg(),
            Expression::Prefix(_, operand) => u32::from(self.value(operand)? == 0),
            Expression::Binary(left, operator, right) => {
                let is_shift = matches!(*operator, "<<" | ">>");
                let is_unsigned = left.is_unsigned() || !is_shift && right.is_unsigned();
                apply(operator, self.value(left)?, self.value(right)?, is_unsigned)?
            }
            Expression::Range(parts) => {
                let [x, low, high] = &**parts;
                let value = self.value(x)?;
                apply(">=", value, self.value(low)?, x.is_unsigned() || low.is_unsigned())?
                    & apply("<=", value, self.value(high)?, x.is_unsigned() || high.is_unsigned())?
            }
            Expression::Call(frame, arguments) => {
                let values: Flow<Vec<_>> = arguments.iter().map(|x| self.value(x)).collect();
                self.call(*frame, &values?)?
            }
        })
    }

    fn call(&mut self, frame: usize, arguments: &[u32]) -> Flow<u32> {
        let frame = &self.program.frames[frame];
        let (caller, top) = (std::mem::take(&mut self.state.active), self.state.memory.len());
        for variable in &frame.variables {
            let mut address = self.allocate(variable);
            match arguments.get(variable.index) {
                Some(&value) if variable.ty.is_scalar() => {
                    self.store(address, variable.ty.size(), value);
                }
                Some(&value) => address = value,
                None => {}
            }
            self.state.active.addresses.push(address);
        }
        let mut label = None;
        let result = loop {
            match self.block(&frame.body, label) {
                Ok(()) => break 0,
                Err(Stop::Return(value)) => break value,
                Err(Stop::Goto(target)) => label = Some(target),
                Err(stop) => return Err(stop),
            }
        };
        self.state.active = caller;
        self.state.memory.truncate(top);
        Ok(result)
    }

    /// Runs a block from its start, or from a label somewhere inside it.
    fn block(&mut self, block: &[Statement], mut label: Option<usize>) -> Flow {
        self.state.steps += 1 + block.len() as u32;
        if self.state.steps > STEPS {
            return Err(Stop::Invalid);
        }
        for statement in block {
            match label {
                None => self.statement(statement)?,
                Some(target) if statement.holds(target) => self.enter(statement, label.take())?,
                Some(_) => {}
            }
        }
        Ok(())
    }

    /// Runs the blocks of a statement, starting at the label if there is one.
    fn enter(&mut self, statement: &Statement, mut label: Option<usize>) -> Flow {
        match statement {
            Statement::If(arms, other) => {
                for (test, body) in arms {
                    if match label {
                        Some(target) => body.iter().any(|inner| inner.holds(target)),
                        None => self.value(test)? != 0,
                    } {
                        return self.block(body, label);
                    }
                }
                self.block(other, label)?;
            }
            Statement::While(test, body) | Statement::For(_, test, body) => {
                while label.is_some() || self.value(test)? != 0 {
                    self.block(body, label.take())?;
                    if let Statement::For(ends, ..) = statement {
                        self.statement(&ends[1])?;
                    }
                }
            }
            Statement::Loop(number, _, body) => {
                if label.is_some() {
                    self.block(body, label)?;
                }
                while let Some(count @ 1..) = self.state.active.counts.get_mut(number) {
                    *count -= 1;
                    self.block(body, None)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn statement(&mut self, statement: &Statement) -> Flow {
        match statement {
            Statement::Assign(target, value) => {
                let (to, value, ty) = (self.address(target)?, self.value(value)?, target.ty());
                if ty.is_scalar() {
                    self.store(to, ty.size(), value);
                } else {
                    let bytes = self.bytes(value, ty.size()).to_vec();
                    self.bytes(to, ty.size()).copy_from_slice(&bytes);
                }
            }
            Statement::Step(target, operator) => {
                let (address, size) = (self.address(target)?, target.ty().size());
                let value = apply(&operator[1..], self.load(address, size), 1, true)?;
                self.store(address, size, value);
            }
            Statement::SetText(text, piece) => {
                let content = self.piece(piece)?;
                self.set_text(text, &content);
            }
            Statement::Append(text, pieces) => {
                for piece in pieces {
                    let content = self.text(text) + &self.piece(piece)?;
                    self.set_text(text, &content);
                }
            }
            Statement::Call(call) => _ = self.value(call)?,
            Statement::Show(value) => {
                let line = format!("{}\n", self.value(value)? as i32);
                self.state.output += &line;
            }
            Statement::ShowText(text) => {
                let line = self.text(text) + "\n";
                self.state.output += &line;
            }
            Statement::Sort(array) => self.sort(array)?,
            Statement::For(ends, ..) => self.statement(&ends[0])?,
            Statement::Loop(number, count, _) => {
                let count = self.value(count)? as i32;
                self.state.active.counts.insert(*number, count);
            }
            Statement::Goto(label) => return Err(Stop::Goto(*label)),
            Statement::Return(value) => return Err(Stop::Return(self.value(value)?)),
            Statement::If(..) | Statement::While(..) | Statement::Label(_) => {}
        }
        self.enter(statement, None)
    }

    fn sort(&mut self, array: &Place) -> Flow {
        let start = self.address(array)?;
        let addresses = (start..start + array.ty().size()).step_by(4);
        let mut entries = Vec::new();
        for address in addresses.clone() {
            let value = self.load(address, 4);
            entries.push((self.call(KEY, &[value])? as i32, value as i32));
        }
        entries.sort_unstable();
        addresses.zip(entries).for_each(|(address, entry)| self.store(address, 4, entry.1 as u32));
        Ok(())
    }

    fn text(&mut self, text: &Variable) -> String {
        let bytes = self.bytes(self.address_of(text), text.ty.size());
        bytes.iter().take_while(|&&byte| byte != 0).map(|&byte| char::from(byte)).collect()
    }

    fn set_text(&mut self, text: &Variable, content: &str) {
        let bytes = self.bytes(self.address_of(text), text.ty.size());
        let length = content.len().min(bytes.len() - 1);
        bytes[..length].copy_from_slice(&content.as_bytes()[..length]);
        bytes[length] = 0;
    }

    fn piece(&mut self, piece: &Piece) -> Flow<String> {
        Ok(match piece {
            Piece::Literal(text) => text.clone(),
            Piece::Text(text) => self.text(text),
            Piece::Character(code) => char::from(*code).to_string(),
            Piece::Decimal(value) if value.is_unsigned() => self.value(value)?.to_string(),
            Piece::Decimal(value) => (self.value(value)? as i32).to_string(),
        })
    }
}
