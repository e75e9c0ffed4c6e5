//! Types and the layout of records.

use std::collections::HashMap;

use tercet_source::{Diagnostic, Span, excerpt};

use super::super::ast::{Basic, Expression, Form, Initializer, TypeName, Variable};
use super::super::load::Scope;
use super::names::Entity;
use super::{Checks, Job, Lowering};
use crate::ir::{FunctionId, Width};

/// How deep records may nest.
const DEEPEST_RECORD: u32 = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct RecordId(pub usize);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Element {
    Basic(Basic),
    Record(RecordId),
}

/// One element, or an array of them. Its size is below 2 GiB.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Type {
    pub element: Element,
    pub length: Option<u32>,
}

impl Type {
    pub(super) fn basic(basic: Basic) -> Self {
        Self { element: Element::Basic(basic), length: None }
    }

    pub(super) fn scalar(self) -> Option<Basic> {
        if let (Element::Basic(basic), None) = (self.element, self.length) {
            Some(basic)
        } else {
            None
        }
    }

    pub(super) fn record(self) -> Option<RecordId> {
        if let (Element::Record(id), None) = (self.element, self.length) { Some(id) } else { None }
    }

    /// The width of a unit, if it is an array that can hold text: UTF-8 in bytes, UTF-16 in words.
    pub(super) fn text_unit(self) -> Option<Width> {
        match (self.element, self.length) {
            (Element::Basic(basic), Some(_)) if basic.width() != Width::Dword => {
                Some(basic.width())
            }
            _ => None,
        }
    }

    pub(super) fn is_char_array(self) -> bool {
        self.length.is_some() && self.element == Element::Basic(Basic::Char)
    }
}

/// A text and its closing zero, in units of this width.
pub(super) fn encode(text: &str, unit: Width) -> Vec<u8> {
    match unit {
        Width::Byte => text.bytes().chain([0]).collect(),
        _ => text.encode_utf16().chain([0]).flat_map(u16::to_le_bytes).collect(),
    }
}

impl Basic {
    pub(super) fn width(self) -> Width {
        match self {
            Self::Byte | Self::Char => Width::Byte,
            Self::Word => Width::Word,
            Self::Dword | Self::Int | Self::Ptr => Width::Dword,
        }
    }

    pub(super) fn is_unsigned(self) -> bool {
        matches!(self, Self::Dword | Self::Ptr)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Field<'a> {
    pub offset: u32,
    pub kind: Type,
    pub declaration: &'a Variable,
}

pub(super) struct Record<'a> {
    pub name: &'a str,
    pub scope: Scope,
    pub fields: Vec<Field<'a>>,
    pub by_name: HashMap<&'a str, usize>,
    size: u32,
    alignment: u32,
    depth: u32,
    /// If any field has a default: a function of an address and a count of zeroed records.
    pub defaults: Option<FunctionId>,
}

impl<'a> Lowering<'a> {
    pub(super) fn element_size(&self, element: Element) -> u32 {
        match element {
            Element::Basic(basic) => basic.width() as u32,
            Element::Record(id) => self.records[id.0].size,
        }
    }

    pub(super) fn size(&self, kind: Type) -> u32 {
        self.element_size(kind.element) * kind.length.unwrap_or(1)
    }

    /// How many records a type is nested of.
    pub(super) fn depth(&self, kind: Type) -> u32 {
        match kind.element {
            Element::Basic(_) => 0,
            Element::Record(id) => self.records[id.0].depth + 1,
        }
    }

    pub(super) fn describe(&self, kind: Type) -> String {
        let name = match kind.element {
            Element::Basic(basic) => Basic::NAMES[basic as usize].0,
            Element::Record(id) => self.records[id.0].name,
        };
        kind.length.map_or_else(|| excerpt(name), |length| format!("{}[{length}]", excerpt(name)))
    }

    /// A variable's type. Without a length, a list or a text makes an array that just fits.
    pub(super) fn declared_type(&mut self, variable: &'a Variable) -> Checks<Type> {
        self.type_with_at_least(1, variable)
    }

    fn type_with_at_least(&mut self, elements: i64, variable: &'a Variable) -> Checks<Type> {
        let element = match variable.element {
            TypeName::Basic(basic) => Element::Basic(basic),
            TypeName::Record(name) => match self.global(name, "type")? {
                Entity::Record(id) => Element::Record(id),
                other => return Err(self.misused(name, other, "a type")),
            },
        };
        let length = match (&variable.length, &variable.initializer, element) {
            (Some(length), ..) => Some(self.constant(length)?.signed()),
            (_, Some(Initializer::List(items)), Element::Basic(_)) => Some(items.len() as i64),
            (
                _,
                Some(Initializer::One(Expression { kind: Form::Text(text), .. })),
                Element::Basic(basic @ (Basic::Char | Basic::Byte | Basic::Word)),
            ) => Some((encode(text, basic.width()).len() / basic.width() as usize) as i64),
            _ => None,
        };
        let span = variable.length.as_ref().map_or(variable.name, |length| length.span);
        if length.is_some_and(|length| length < elements) {
            return Err(self.error(
                "invalid-length",
                span,
                "an array must have at least one element",
            ));
        }
        self.fits(u64::from(self.element_size(element)) * length.unwrap_or(1) as u64, span)?;
        Ok(Type { element, length: length.map(|length| length as u32) })
    }

    fn fits(&mut self, size: u64, span: Span) -> Checks<u32> {
        if size > Self::MOST_STATIC_BYTES {
            let message = format!(
                "{size} bytes are too large for the address space: the limit is {} MiB",
                Self::MOST_STATIC_BYTES >> 20
            );
            return Err(self.error("too-large", span, message));
        }
        Ok(size as u32)
    }

    /// Lays the fields out in order, each at its natural alignment, and pads the tail.
    pub(super) fn record(&mut self, name: Span, variables: &'a [Variable]) -> Checks<RecordId> {
        let (fields, by_name) = Default::default();
        let mut record = Record {
            name: self.text(name),
            scope: self.scope,
            fields,
            by_name,
            size: 0,
            alignment: 1,
            depth: 0,
            defaults: None,
        };
        let mut types = Vec::new();
        for (index, variable) in variables.iter().enumerate() {
            // An empty array may end a record, and stands for whatever follows that in memory.
            let is_tail = index > 0 && index + 1 == variables.len();
            types.push(self.type_with_at_least(if is_tail { 0 } else { 1 }, variable));
        }
        let mut has_defaults = false;
        for (declaration, kind) in variables.iter().zip(types) {
            let (kind, text) = (kind?, self.text(declaration.name));
            let inner = if let Element::Record(id) = kind.element {
                Some(&self.records[id.0])
            } else {
                None
            };
            let alignment = inner.map_or(self.element_size(kind.element), |inner| inner.alignment);
            has_defaults |= declaration.initializer.is_some()
                || inner.is_some_and(|inner| inner.defaults.is_some());
            record.depth = record.depth.max(inner.map_or(0, |inner| inner.depth + 1));
            record.alignment = record.alignment.max(alignment);
            let offset = record.size.next_multiple_of(alignment);
            record.size =
                self.fits(u64::from(offset) + u64::from(self.size(kind)), declaration.name)?;
            if let Some(first) = record.by_name.insert(text, record.fields.len()) {
                self.redefined(declaration.name, record.fields[first].declaration.name);
            }
            record.fields.push(Field { offset, kind, declaration });
        }
        if record.depth > DEEPEST_RECORD {
            return Err(self.report(Diagnostic::error(
                "too-deep",
                name,
                format!("records nest deeper than the limit of {DEEPEST_RECORD}"),
            )));
        }
        record.size = record.size.next_multiple_of(record.alignment);
        let id = RecordId(self.records.len());
        if has_defaults {
            let function = self.declare_function(&format!("defaults of {}", record.name), 2);
            self.jobs.push_back(Job::Defaults(function, id));
            record.defaults = Some(function);
        }
        self.records.push(record);
        Ok(id)
    }
}
