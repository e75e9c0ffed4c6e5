//! What each label and constant means. Any of them may be used before its definition.

use std::collections::HashMap;

use tercet_source::{Diagnostic, Diagnostics, Sources, Span, excerpt, suggest};

use super::import::{Item, Origin, Unit};
use super::lex::Spelling;
use super::parse::{Operand, Statement, Term};
use super::structs::Structs;
use super::suggest::routine_by_meaning;
use crate::library::{Native, definition};

const ONE_PROGRAM: &str = "all the Chlore files of one command are linked as one program";

#[derive(Clone, Copy)]
pub(super) enum Value {
    Number(i64, Spelling),
    /// The address of a string.
    Text(i64),
    /// Labels are numbered in the order of the text.
    Label {
        number: u32,
        negated: bool,
    },
}

impl Value {
    /// Stands in for a value that has been reported.
    const MISTAKEN: Self = Self::Number(0, Spelling::Decimal);

    fn negated_if(self, negate: bool) -> Self {
        match self {
            _ if !negate => self,
            Self::Number(number, spelling) => Self::Number(number.wrapping_neg(), spelling),
            Self::Text(address) => Self::Number(-address, Spelling::Decimal),
            Self::Label { number, negated } => Self::Label { number, negated: !negated },
        }
    }
}

#[derive(Clone, Copy)]
enum Meaning<'a> {
    Value(Value),
    /// A `set` from another symbol, which has not been looked up yet.
    Alias {
        of: Span,
        negated: bool,
        item: &'a Item,
    },
    /// An alias that is being followed.
    Followed,
}

struct Symbol<'a> {
    meaning: Meaning<'a>,
    span: Span,
    unit: usize,
}

pub(super) struct Names<'a> {
    sources: &'a Sources,
    symbols: Vec<Symbol<'a>>,
    /// For each unit, its own symbols. Both of these hold indexes of `symbols`.
    private: Vec<HashMap<&'a str, usize>>,
    exposed: HashMap<&'a str, usize>,
    /// For each unit.
    pub structs: Vec<Structs<'a>>,
    /// For each label, the library routine that it is, if it is one.
    pub labels: Vec<Option<&'static Native>>,
    pub strings: Vec<u8>,
    string_addresses: HashMap<Box<[u8]>, i64>,
    /// Whether two units have a `main`. That is reported, and no other clash of their names.
    pub has_several_programs: bool,
}

/// Boxed, as it is large and rare.
pub(super) type Error = Box<Diagnostic>;

impl<'a> Names<'a> {
    /// Takes in every definition.
    pub(super) fn collect(
        sources: &'a Sources,
        units: &'a [Unit],
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let mut names = Self {
            sources,
            symbols: Vec::new(),
            private: vec![HashMap::new(); units.len()],
            exposed: HashMap::new(),
            structs: Vec::new(),
            labels: Vec::new(),
            strings: Vec::new(),
            string_addresses: HashMap::new(),
            has_several_programs: report_several_programs(sources, units, diagnostics),
        };
        if names.has_several_programs {
            return names;
        }
        for (index, unit) in units.iter().enumerate() {
            for item in &unit.items {
                if let Err(error) = names.define(index, item) {
                    diagnostics.push(*error);
                }
            }
            names.structs.push(Structs::collect(sources, unit, diagnostics));
        }
        for symbol in 0..names.symbols.len() {
            if !diagnostics.is_full() {
                names.follow_aliases(symbol, diagnostics);
            }
        }
        names
    }

    fn define(&mut self, unit: usize, item: &'a Item) -> Result<(), Error> {
        let (name, meaning) = match &item.statement {
            &Statement::Label { name, .. } => {
                let number = self.labels.len() as u32;
                let known = definition(self.sources.text(name)).filter(|_| item.is_built_in());
                self.labels.push(known.and_then(|known| known.native));
                (name, Meaning::Value(Value::Label { number, negated: false }))
            }
            &Statement::Set(name, Operand { term: Term::Symbol(of), negated }) => {
                (name, Meaning::Alias { of, negated, item })
            }
            Statement::Set(name, operand) => {
                (*name, Meaning::Value(self.value(unit, operand, item)?))
            }
            _ => return Ok(()),
        };
        let text = self.sources.text(name);
        let span = item.own(name);
        if let Some(first) = self.find(unit, text).map(|first| &self.symbols[first]) {
            let error = redefined(text, span, first.span);
            return match item.origin {
                Origin::Implied => Ok(()),
                _ if first.unit == unit => Err(error.into()),
                _ => Err(error.with_note(ONE_PROGRAM).into()),
            };
        }
        let is_exposed = matches!(item.statement, Statement::Label { hidden: false, .. });
        let scope = if is_exposed { &mut self.exposed } else { &mut self.private[unit] };
        scope.insert(text, self.symbols.len());
        self.symbols.push(Symbol { meaning, span, unit });
        Ok(())
    }

    /// Gives a value to each symbol in a chain such as `set A B  set B -C  set C 1`.
    fn follow_aliases(&mut self, first: usize, diagnostics: &mut Diagnostics) {
        let mut chain = Vec::new();
        let mut current = first;
        let mut value = loop {
            let Symbol { meaning, span, unit } = self.symbols[current];
            match meaning {
                Meaning::Value(value) => break value,
                Meaning::Followed => {
                    let message = "this constant is defined in terms of itself";
                    diagnostics.push(Diagnostic::error("circular-constant", span, message));
                    break Value::MISTAKEN;
                }
                Meaning::Alias { of, negated, item } => {
                    self.symbols[current].meaning = Meaning::Followed;
                    chain.push((current, negated));
                    let Some(next) = self.find(unit, self.sources.text(of)) else {
                        diagnostics.push(self.undefined(unit, of, item));
                        break Value::MISTAKEN;
                    };
                    current = next;
                }
            }
        };
        for (symbol, negated) in chain.into_iter().rev() {
            value = value.negated_if(negated);
            self.symbols[symbol].meaning = Meaning::Value(value);
        }
    }

    fn find(&self, unit: usize, name: &str) -> Option<usize> {
        self.private[unit].get(name).or(self.exposed.get(name)).copied()
    }

    pub(super) fn is_symbol(&self, unit: usize, name: &str) -> bool {
        self.find(unit, name).is_some()
    }

    /// The number of the label `main`. An error without a place of its own is put at `start`.
    pub(super) fn main(&self, start: Span) -> Result<u32, Error> {
        if let Some(&main) = self.exposed.get("main")
            && let Meaning::Value(Value::Label { number, .. }) = self.symbols[main].meaning
        {
            return Ok(number);
        }
        let error = match self.private_symbol("main") {
            Some(span) => Diagnostic::error("no-main", span, "`main` must be a label that is not hidden"),
            None => Diagnostic::error("no-main", start, "the program has no `main`")
                .with_note("a file that is only part of a program is checked with the others, or alone if its name ends in `.chloreh`")
                .with_help("put `:main` where it starts"),
        };
        Err(error.into())
    }

    /// Where some unit defines this name for itself.
    fn private_symbol(&self, name: &str) -> Option<Span> {
        let symbol = self.private.iter().find_map(|scope| scope.get(name))?;
        Some(self.symbols[*symbol].span)
    }

    pub(super) fn value(
        &mut self,
        unit: usize,
        operand: &Operand,
        item: &Item,
    ) -> Result<Value, Error> {
        match operand.term {
            Term::Symbol(name) if !self.is_symbol(unit, self.sources.text(name)) => {
                Err(self.undefined(unit, name, item).into())
            }
            _ => Ok(self.known_value(unit, operand).unwrap_or(Value::MISTAKEN)),
        }
    }

    /// The same, without the cost of an error.
    pub(super) fn known_value(&mut self, unit: usize, operand: &Operand) -> Option<Value> {
        let value = match &operand.term {
            &Term::Number(number, spelling) => Value::Number(number, spelling),
            Term::Text(text) => Value::Text(self.intern(text)),
            Term::Symbol(name) => {
                let symbol = self.find(unit, self.sources.text(*name))?;
                let Meaning::Value(value) = self.symbols[symbol].meaning else { return None };
                value
            }
        };
        Some(value.negated_if(operand.negated))
    }

    fn intern(&mut self, text: &[u8]) -> i64 {
        *self.string_addresses.entry(text.into()).or_insert_with(|| {
            let address = self.strings.len() as i64;
            self.strings.extend(text.iter().chain(&[0]));
            address
        })
    }

    fn undefined(&self, unit: usize, name: Span, item: &Item) -> Diagnostic {
        let text = self.sources.text(name);
        let need = if item.is_built_in() { ", and this header needs it" } else { "" };
        let message = format!("`{}` is not defined{need}", excerpt(text));
        let error = Diagnostic::error("undefined-symbol", item.own(name), message);
        if let Some(known) = definition(text) {
            return error.with_help(format!("add `import \"{}\"`", known.header));
        }
        if let Some(span) = self.private_symbol(text) {
            return error.with_related(span, "this one is private to its own file");
        }
        let visible = self.private[unit].keys().chain(self.exposed.keys()).copied();
        error.with_suggestion(routine_by_meaning(text).or_else(|| suggest(text, visible)))
    }
}

/// Reports each unit that has a `main` after the first that does. Returns whether there are any.
fn report_several_programs(
    sources: &Sources,
    units: &[Unit],
    diagnostics: &mut Diagnostics,
) -> bool {
    let main = |item: &Item| match item.statement {
        Statement::Label { name, hidden: false } if sources.text(name) == "main" => Some(name),
        _ => None,
    };
    let mains: Vec<_> = units.iter().filter_map(|unit| unit.items.iter().find_map(main)).collect();
    for &other in mains.iter().skip(1) {
        let error = redefined("main", other, mains[0]).with_note(ONE_PROGRAM);
        diagnostics.push(error.with_help("give each program a command of its own"));
    }
    mains.len() > 1
}

pub(super) fn redefined(name: &str, span: Span, first: Span) -> Diagnostic {
    let message = format!("`{}` is already defined", excerpt(name));
    let error = Diagnostic::error("redefined", span, message);
    if first == span {
        error.with_note("this file is imported twice")
    } else {
        error.with_related(first, "first defined here")
    }
}
