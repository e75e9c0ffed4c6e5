//! What each name means: labels, constants and structs.

use std::collections::HashMap;

use tercet_source::{Diagnostic, Diagnostics, Sources, Span, excerpt, suggest};

use super::import::{Item, Unit};
use super::parse::{Operand, Statement, Term, TypeName};
use crate::library::{header, header_names};

#[derive(Clone, Copy)]
pub(super) enum Value {
    Number(i64),
    /// Labels are numbered in the order of the text.
    Label {
        number: u32,
        negated: bool,
    },
}

#[derive(Clone, Copy)]
struct Symbol {
    value: Value,
    span: Span,
}

struct Struct<'a> {
    span: Span,
    size: i64,
    /// Each field's offset, and its struct if it is one.
    fields: HashMap<&'a str, (i64, Option<&'a str>)>,
}

#[derive(Default)]
struct Scope<'a> {
    symbols: HashMap<&'a str, Symbol>,
    structs: HashMap<&'a str, Struct<'a>>,
}

pub(super) struct Names<'a> {
    sources: &'a Sources,
    /// One for each unit.
    scopes: Vec<Scope<'a>>,
    exposed: HashMap<&'a str, Symbol>,
    pub labels: u32,
    pub strings: Vec<u8>,
    string_addresses: HashMap<Box<[u8]>, i64>,
}

/// Boxed, as it is large and rare.
pub(super) type Error = Box<Diagnostic>;

impl<'a> Names<'a> {
    /// Takes in every definition, in order.
    pub(super) fn collect(
        sources: &'a Sources,
        units: &[Unit],
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let (scopes, exposed, strings, string_addresses) = Default::default();
        let mut names = Self { sources, scopes, exposed, labels: 0, strings, string_addresses };
        for (unit, Unit { items, .. }) in units.iter().enumerate() {
            names.scopes.push(Scope::default());
            for item in items {
                if !diagnostics.is_full() {
                    names.define(unit, item, &mut |error| diagnostics.push(*error));
                }
            }
        }
        names
    }

    fn define(&mut self, unit: usize, item: &Item, report: &mut dyn FnMut(Error)) {
        let (name, value, exposed) = match &item.statement {
            &Statement::Label { name, hidden } => {
                self.labels += 1;
                (name, Value::Label { number: self.labels - 1, negated: false }, !hidden)
            }
            Statement::Set(name, operand) => {
                let early = |error: Error| {
                    error.with_note("`set` can only use a symbol that is defined above it").into()
                };
                (
                    *name,
                    self.value(unit, operand, item)
                        .map_err(early)
                        .map_err(&mut *report)
                        .unwrap_or(Value::Number(0)),
                    false,
                )
            }
            Statement::Struct(name, fields) => {
                return self.define_struct(unit, *name, fields, item, report);
            }
            _ => return,
        };
        let (text, symbol) = (self.sources.text(name), Symbol { value, span: own(name, item) });
        match self.symbol(unit, text) {
            Some(first) => report(redefined(text, symbol.span, first.span)),
            None if exposed => _ = self.exposed.insert(text, symbol),
            None => _ = self.scopes[unit].symbols.insert(text, symbol),
        }
    }

    fn define_struct(
        &mut self,
        unit: usize,
        name: Span,
        fields: &[(TypeName, Span)],
        item: &Item,
        report: &mut dyn FnMut(Error),
    ) {
        let mut layout = Struct { span: own(name, item), size: 0, fields: HashMap::new() };
        for &(kind, field) in fields {
            let inner = if let TypeName::Struct(inner) = kind {
                Some(self.sources.text(inner))
            } else {
                None
            };
            let text = self.sources.text(field);
            if layout.fields.insert(text, (layout.size, inner)).is_some() {
                report(
                    Diagnostic::error(
                        "redefined",
                        field,
                        format!("this struct already has a field `{}`", excerpt(text)),
                    )
                    .into(),
                );
            }
            match self.size_of(unit, kind).map(|size| layout.size.checked_add(size)) {
                Ok(Some(size)) => layout.size = size,
                Ok(None) => report(
                    Diagnostic::error("too-large", field, "this struct's size does not fit a cell")
                        .into(),
                ),
                Err(error) => {
                    report(error.with_note("a field's struct must be defined above it").into())
                }
            }
        }
        let text = self.sources.text(name);
        match self.scopes[unit].structs.get(text) {
            Some(first) => report(redefined(text, layout.span, first.span)),
            None => _ = self.scopes[unit].structs.insert(text, layout),
        }
    }

    fn symbol(&self, unit: usize, name: &str) -> Option<Symbol> {
        self.scopes[unit].symbols.get(name).or(self.exposed.get(name)).copied()
    }

    pub(super) fn is_symbol(&self, unit: usize, name: &str) -> bool {
        self.symbol(unit, name).is_some()
    }

    /// The number of the label `main`. An error without a place of its own is put at `start`.
    pub(super) fn main(&self, start: Span) -> Result<u32, Error> {
        if let Some(Symbol { value: Value::Label { number, .. }, .. }) = self.exposed.get("main") {
            return Ok(*number);
        }
        let error = match self.scopes.iter().find_map(|scope| scope.symbols.get("main")) {
            Some(private) => Diagnostic::error(
                "no-main",
                private.span,
                "`main` must be a label that is not hidden",
            ),
            None => Diagnostic::error("no-main", start, "the program has no `main`")
                .with_help("put `:main` where it starts"),
        };
        Err(error.into())
    }

    pub(super) fn value(
        &mut self,
        unit: usize,
        operand: &Operand,
        item: &Item,
    ) -> Result<Value, Error> {
        let value = match &operand.term {
            Term::Number(number) => Value::Number(*number),
            Term::Text(text) => Value::Number(self.intern(text)),
            Term::Symbol(name) => {
                let symbol = self.symbol(unit, self.sources.text(*name));
                symbol.ok_or_else(|| self.undefined(unit, *name, item))?.value
            }
        };
        Ok(match value {
            Value::Number(number) if operand.negated => Value::Number(number.wrapping_neg()),
            Value::Label { number, negated } => {
                Value::Label { number, negated: negated != operand.negated }
            }
            value => value,
        })
    }

    fn intern(&mut self, text: &[u8]) -> i64 {
        *self.string_addresses.entry(text.into()).or_insert_with(|| {
            let address = self.strings.len() as i64;
            self.strings.extend(text.iter().chain(&[0]));
            address
        })
    }

    fn undefined(&self, unit: usize, name: Span, item: &Item) -> Error {
        let text = self.sources.text(name);
        let message = format!(
            "`{}` is not defined{}",
            excerpt(text),
            if item.built_in { ", and this header needs it" } else { "" }
        );
        let error = Diagnostic::error("undefined-symbol", own(name, item), message);
        let definitions = [format!(":hidden {text} "), format!("set {text} ")];
        let defines = |source: &str| {
            source.lines().any(|line| definitions.iter().any(|start| line.starts_with(start)))
        };
        let error = if let Some(name) =
            header_names().find(|&name| header(name).is_some_and(defines))
        {
            error.with_help(format!("add `import \"{name}\"`"))
        } else if let Some(private) = self.scopes.iter().find_map(|scope| scope.symbols.get(text)) {
            error.with_related(private.span, "this one is private to its own file")
        } else {
            error.with_suggestion(suggest(
                text,
                self.scopes[unit].symbols.keys().chain(self.exposed.keys()).copied(),
            ))
        };
        error.into()
    }

    fn find_struct(&self, unit: usize, name: Span) -> Result<&Struct<'a>, Error> {
        let (structs, text) = (&self.scopes[unit].structs, self.sources.text(name));
        structs.get(text).ok_or_else(|| {
            let error = Diagnostic::error(
                "undefined-struct",
                name,
                format!("there is no struct `{}`", excerpt(text)),
            );
            error.with_suggestion(suggest(text, structs.keys().copied())).into()
        })
    }

    pub(super) fn size_of(&self, unit: usize, kind: TypeName) -> Result<i64, Error> {
        match kind {
            TypeName::Basic(basic) => Ok(basic.bytes.into()),
            TypeName::Struct(name) => Ok(self.find_struct(unit, name)?.size),
        }
    }

    /// Structs are packed, so theirs is 1.
    pub(super) fn align_of(&self, unit: usize, kind: TypeName) -> Result<i64, Error> {
        self.size_of(unit, kind)
            .map(|size| if matches!(kind, TypeName::Struct(_)) { 1 } else { size })
    }

    pub(super) fn offset_of(&self, unit: usize, name: Span, tags: &[Span]) -> Result<i64, Error> {
        let (mut layout, mut owner, mut offset) = (Some(self.find_struct(unit, name)?), name, 0i64);
        for &tag in tags {
            let (text, owner_text) = (self.sources.text(tag), excerpt(self.sources.text(owner)));
            let Some(&(start, inner)) = layout.and_then(|layout| layout.fields.get(text)) else {
                let error = Diagnostic::error(
                    "undefined-field",
                    tag,
                    format!("`{owner_text}` has no field `{}`", excerpt(text)),
                );
                let fields = layout.into_iter().flat_map(|layout| layout.fields.keys().copied());
                return Err(error.with_suggestion(suggest(text, fields)).into());
            };
            (layout, owner) = (inner.and_then(|inner| self.scopes[unit].structs.get(inner)), tag);
            offset = offset.wrapping_add(start);
        }
        Ok(offset)
    }
}

/// A name's place in the user's own source.
fn own(name: Span, item: &Item) -> Span {
    if item.built_in { item.span } else { name }
}

fn redefined(name: &str, span: Span, first: Span) -> Error {
    let error =
        Diagnostic::error("redefined", span, format!("`{}` is already defined", excerpt(name)));
    match first == span {
        true => error.with_note("this file is imported twice").into(),
        false => error.with_related(first, "first defined here").into(),
    }
}
