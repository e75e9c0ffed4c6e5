//! Reads the part of Chlore that the generator writes, in which spaces separate all tokens.

use std::collections::HashMap;

use crate::value::{Value, Width};

/// A line and a column, from 1.
pub type Position = (usize, usize);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Op<'a> {
    Push(Value<'a>),
    /// An instruction without its `v`, its `a`, and its width or register.
    Plain(&'a str),
    Typed(&'a str, Width),
    Get(usize),
    Write(usize),
    /// Pops a cell, and jumps if it is zero.
    Unless(usize),
    Skip(usize),
}

#[derive(Default)]
pub struct Program<'a> {
    pub code: Vec<(Op<'a>, Position)>,
    pub labels: HashMap<&'a str, usize>,
}

const ROUTINES: [&str; 4] = ["putl", "putchar", "putfmt", "putstr"];
const TYPED: [&str; 14] = [
    "push", "add", "sub", "mul", "div", "rem", "and", "or", "xor", "not", "lsh", "rsh", "load",
    "store",
];

/// Returns nothing if the brackets do not match or a label is missing.
pub fn parse(lines: &[String]) -> Option<Program<'_>> {
    let mut tokens = Vec::new();
    for (line, text) in lines.iter().enumerate() {
        let mut column = 1;
        for word in text.split(' ') {
            if !word.is_empty() {
                tokens.push((word, (line + 1, column)));
            }
            column += word.len() + 1;
        }
    }
    tokens.reverse();
    let mut parser = Parser { tokens, program: Program::default() };
    while !parser.tokens.is_empty() {
        parser.statement()?;
    }
    let program = parser.program;
    let defined = |name| program.labels.contains_key(name);
    let linked = program.code.iter().all(|(op, _)| match op {
        Op::Push(Value::Label(name)) => defined(name),
        _ => true,
    });
    (linked && defined(&"main")).then_some(program)
}

struct Parser<'a> {
    /// The next one is last.
    tokens: Vec<(&'a str, Position)>,
    program: Program<'a>,
}

impl<'a> Parser<'a> {
    fn eat(&mut self, wanted: &str) -> bool {
        self.tokens.pop_if(|(word, _)| *word == wanted).is_some()
    }

    fn emit(&mut self, op: Op<'a>, position: Position) -> usize {
        self.program.code.push((op, position));
        self.program.code.len() - 1
    }

    fn until(&mut self, closer: &str) -> Option<()> {
        while !self.eat(closer) {
            self.statement()?;
        }
        Some(())
    }

    fn arm(&mut self) -> Option<()> {
        if self.eat("{") { self.until("}") } else { self.statement() }
    }

    fn selection(&mut self, position: Position) -> Option<()> {
        self.eat("(").then_some(())?;
        self.until(")")?;
        let test = self.emit(Op::Unless(0), position);
        self.arm()?;
        let skip = self.emit(Op::Skip(0), position);
        if self.eat("else") {
            self.arm()?;
        }
        self.program.code[test].0 = Op::Unless(skip + 1);
        self.program.code[skip].0 = Op::Skip(self.program.code.len());
        Some(())
    }

    fn statement(&mut self) -> Option<()> {
        let (word, position) = self.tokens.pop()?;
        if let Some(name) = word.strip_prefix(':') {
            let earlier = self.program.labels.insert(name, self.program.code.len());
            return earlier.is_none().then_some(());
        }
        let op = match word {
            "(" | ")" | "{" | "}" | "else" => return None,
            "if" => return self.selection(position),
            "import" => return self.tokens.pop().map(drop),
            "addp" | "subp" | "pushsp" | "pushpc" | "pushcs" => Op::Plain(word),
            _ => match instruction(word) {
                Op::Typed("push", width) => Op::Push(operand(self.tokens.pop()?.0, width)),
                op => op,
            },
        };
        self.emit(op, position);
        Some(())
    }
}

fn instruction(word: &str) -> Op<'_> {
    let word = word.strip_prefix('v').unwrap_or(word);
    let aligned = word.starts_with("aload") || word.starts_with("astore");
    let word = &word[usize::from(aligned)..];
    let register = |prefix| word.strip_prefix(prefix)?.parse().ok();
    let typed = |name| Some(Op::Typed(name, Width::named(word.strip_prefix(name)?)?));
    (register("get").map(Op::Get))
        .or_else(|| register("write").map(Op::Write))
        .or_else(|| TYPED.into_iter().find_map(typed))
        .unwrap_or(Op::Plain(word))
}

fn operand(word: &str, width: Width) -> Value<'_> {
    if let Ok(number) = word.parse() {
        Value::Number(width.narrow(number))
    } else if word.starts_with('"') {
        Value::Text(word.trim_matches('"'), 0)
    } else if ROUTINES.contains(&word) {
        Value::Routine(word)
    } else {
        Value::Label(word)
    }
}
