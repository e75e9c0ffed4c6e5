//! A tree as source text, with no more parentheses than the grammar needs.

use std::fmt::{Display, Formatter, Result};

use super::tree::*;

fn join(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

fn block(statements: &[Statement]) -> String {
    let text = join(statements, "\n");
    text.lines().flat_map(|line| ["  ", line, "\n"]).collect()
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Scalar(scalar) => {
                f.write_str(["byte", "char", "word", "dword", "int", "ptr"][*scalar as usize])
            }
            Self::Array(element, length) => write!(f, "{element}[{length}]"),
            Self::Record(record) => f.write_str(&record.name),
        }
    }
}

impl Display for Variable {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write!(f, "{} {}", self.ty, self.name)?;
        match &self.initial {
            Initial::None => Ok(()),
            Initial::Value(value) => write!(f, " = {value}"),
            Initial::List(values) => write!(f, " = {{ {} }}", join(values, ", ")),
            Initial::Address(global) => write!(f, " = {}", global.name),
        }
    }
}

impl Display for Place {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Variable(variable) => f.write_str(&variable.name),
            Self::Field(record, field) => write!(f, "{record}.m{field}"),
            Self::Element(array, index) => write!(f, "{array}[{index}]"),
            Self::ByteOf(pointer, index) => write!(f, "{}[{index}]", pointer.name),
            Self::Behind(pointer) => write!(f, "^{}", pointer.name),
            Self::Memory(_, address) => write!(f, "{}[{address}]", self.ty()),
        }
    }
}

impl Expression {
    /// How tightly it binds.
    fn level(&self) -> u8 {
        match self {
            Self::Binary(_, operator, _) if BOOLOPS.contains(operator) => 0,
            Self::Binary(_, operator, _) if RELOPS.contains(operator) => 1,
            Self::Range(_) => 1,
            Self::Binary(_, "+" | "-", _) => 3,
            Self::Binary(..) => 2,
            _ => 4,
        }
    }

    fn at(&self, level: u8) -> String {
        if self.level() < level { format!("({self})") } else { self.to_string() }
    }
}

impl Display for Expression {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Number(number) if number % 3 == 0 && *number > 9 => write!(f, "${number:X}"),
            Self::Number(number) => write!(f, "{number}"),
            Self::Character(code) => write!(f, "'{}'", *code as char),
            Self::SizeOf(variable) => write!(f, "sizeof({})", variable.name),
            Self::Read(place) => write!(f, "{place}"),
            Self::Address(place) => write!(f, "@{place}"),
            Self::Prefix(operator, operand) => write!(f, "{operator}{}", operand.at(4)),
            Self::Binary(left, operator, right) => {
                write!(f, "{} {operator} {}", left.at(self.level()), right.at(self.level() + 1))
            }
            Self::Range(parts) => {
                write!(f, "{} ? [{}..{}]", parts[0].at(1), parts[1].at(2), parts[2].at(2))
            }
            Self::Call(frame, arguments) => write!(f, "f{frame}({})", join(arguments, ", ")),
        }
    }
}

impl Display for Piece {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Literal(text) => write!(f, "\"{}\"", text.replace('"', "\"\"")),
            Self::Text(variable) => f.write_str(&variable.name),
            Self::Character(code) => Expression::Character(*code).fmt(f),
            Self::Decimal(value) => value.fmt(f),
        }
    }
}

impl Display for Statement {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Assign(target, value) => write!(f, "{target} := {value};"),
            Self::Step(target, operator) => write!(f, "{target}{operator};"),
            Self::SetText(text, piece) => write!(f, "{} := {piece};", text.name),
            Self::Append(text, pieces) => write!(f, "{} # {};", text.name, join(pieces, " # ")),
            Self::Call(call) => write!(f, "{call};"),
            Self::Show(value) => write!(f, "show({value});"),
            Self::ShowText(text) => write!(f, "puts({});", text.name),
            Self::Sort(array) => write!(f, "qsort({array}, {}, 4, @order);", array.ty().size() / 4),
            Self::If(arms, other) => {
                let arms =
                    arms.iter().map(|(test, body)| format!("({test}) {{\n{}}}", block(body)));
                write!(f, "if {}", join(arms, " elseif "))?;
                if other.is_empty() { Ok(()) } else { write!(f, " else {{\n{}}}", block(other)) }
            }
            Self::While(test, body) => write!(f, "while ({test}) {{\n{}}}", block(body)),
            Self::For(ends, test, body) => {
                let step = ends[1].to_string().replace(';', "");
                write!(f, "for ({} {test}; {step}) {{\n{}}}", ends[0], block(body))
            }
            Self::Loop(_, count, body) => write!(f, "loop ({count}) {{\n{}}}", block(body)),
            Self::Label(label) => write!(f, "label l{label};"),
            Self::Goto(label) => write!(f, "goto l{label};"),
            Self::Return(value) => write!(f, "return({value});"),
        }
    }
}

const PRELUDE: &str = r#"application CUI;
alias printf in "msvcrt.dll" restorestack;
alias puts in "msvcrt.dll" restorestack;
alias qsort in "msvcrt.dll" restorestack;
frame show(int v); begin printf("%d%c", v, 10); end;
frame order(ptr a, ptr b); int x; int y;
begin
  x := f0(^a); y := f0(^b);
  if (x = y) { x := ^a; y := ^b; }
  return((x > y) - (x < y));
end;
"#;

impl Display for Program {
    fn fmt(&self, f: &mut Formatter) -> Result {
        f.write_str(PRELUDE)?;
        for record in &self.records {
            let fields = record.fields.iter().enumerate().map(|(i, (ty, default))| match default {
                Some(value) => format!("{ty} m{i} = {value};"),
                None => format!("{ty} m{i};"),
            });
            writeln!(f, "type {} {{ {} }}", record.name, join(fields, " "))?;
        }
        writeln!(f, "{};", join(&self.globals, "; "))?;
        let (main, frames) = self.frames.split_last().unwrap();
        for (index, frame) in frames.iter().enumerate() {
            let (parameters, locals) = frame.variables.split_at(frame.parameters);
            let locals = join(locals.iter().map(|local| format!(" {local};")), "");
            writeln!(f, "frame f{index}({});{locals}", join(parameters, ", "))?;
            writeln!(f, "begin\n{}end;", block(&frame.body))?;
        }
        writeln!(f, "begin\n{}end.", block(&main.body))
    }
}
