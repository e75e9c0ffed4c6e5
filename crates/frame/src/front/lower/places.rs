//! Where a variable, a field, an element or an addressed value is.

use tercet_source::{Diagnostic, Span, excerpt, suggest};

use super::super::ast::{Basic, Expression, Form, Prefix, Selector};
use super::names::{Entity, Home, Object};
use super::types::{Field, Type};
use super::{Checks, Lowering};
use crate::ir::{Binary, Op, Value};

/// Memory of a known type.
#[derive(Clone, Copy)]
pub(super) struct Location {
    pub address: Value,
    pub kind: Type,
}

/// Why a location is wanted. An address may be that of an array's end, just past its last element.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Access,
    Address,
}

impl<'a> Lowering<'a> {
    /// What a name with dots starts with, and the fields after that. It is a path if it starts with
    /// a record variable, and otherwise one plain name.
    pub(super) fn lookup(&mut self, name: Span) -> Checks<(Entity<'a>, Option<Span>)> {
        let dots = self.text(name).match_indices('.').map(|(at, _)| name.start + at as u32);
        // No name has more dots than this, and looking up every start of a huge one would be slow.
        let mut dots = dots.take(64).peekable();
        let first = dots.peek().copied();
        let is_path = |lowering: &mut Self, dot: &u32| {
            lowering.is_record_variable(Span { end: *dot, ..name })
        };
        let dot = match first.filter(|dot| is_path(self, dot)) {
            None if let Some(entity) = self.find(name) => return Ok((entity?, None)),
            None => dots.find(|dot| is_path(self, dot)),
            dot => dot,
        };
        let start = Span { end: dot.or(first).unwrap_or(name.end), ..name };
        match (self.find(start), dot.or(first)) {
            (Some(entity @ (Ok(Entity::Object(_)) | Err(_))), Some(dot)) => {
                Ok((entity?, Some(Span { start: dot + 1, ..name })))
            }
            _ => Err(self.undefined(name, "name")),
        }
    }

    /// The field that `whole` starts with, and the length of its name, which may have dots.
    pub(super) fn field(&self, kind: Type, whole: &str) -> Option<(usize, Field<'a>)> {
        let record = &self.records[kind.record()?.0];
        let ends = whole.match_indices('.').map(|(at, _)| at).take(64).chain([whole.len()]);
        let is_usable = |&(end, index): &(usize, usize)| {
            end == whole.len() || record.fields[index].kind.record().is_some()
        };
        let mut named =
            ends.filter_map(|end| Some((end, *record.by_name.get(&whole[..end])?))).peekable();
        let shortest = named.peek().copied();
        named.find(is_usable).or(shortest).map(|(end, index)| (end, record.fields[index]))
    }

    /// Follows `a.b.c` into a record. Returns the offset and the type.
    fn fields(&mut self, mut kind: Type, mut path: Span) -> Checks<(u32, Type)> {
        let mut offset = 0;
        loop {
            let whole = self.text(path);
            let first = whole.split('.').next().unwrap_or_default();
            let record = kind.record().map(|id| &self.records[id.0]);
            let Some((length, field)) = self.field(kind, whole) else {
                let near = suggest(
                    first,
                    record.into_iter().flat_map(|record| record.by_name.keys().copied()),
                );
                let message =
                    format!("`{}` has no field `{}`", self.describe(kind), excerpt(first));
                let span = Span { end: path.start + first.len() as u32, ..path };
                let mut error = Diagnostic::error("undefined-field", span, message);
                if kind.scalar().is_some_and(Basic::is_unsigned) {
                    error = error.with_help(self.way_to_field(span));
                }
                return Err(self.report(error.with_suggestion(near)));
            };
            (offset, kind) = (offset + field.offset, field.kind);
            if length == whole.len() {
                return Ok((offset, kind));
            }
            path.start += length as u32 + 1;
        }
    }

    pub(super) fn size_of_name(&mut self, name: Span) -> Checks<u32> {
        let kind = match self.lookup(name)? {
            (Entity::Record(id), _) => {
                return Ok(self.element_size(super::types::Element::Record(id)));
            }
            (Entity::Object(object), Some(path)) => self.fields(object.kind, path)?.1,
            (Entity::Object(object), None) => object.kind,
            (Entity::Constant(constant), _) => Type::basic(constant.kind),
            (other, _) => return Err(self.misused(name, other, "a variable or a type")),
        };
        Ok(self.size(kind))
    }

    pub(super) fn address(&mut self, home: Home, offset: u32) -> Value {
        match home {
            Home::At(base) => self.code.push(Op::Address(base, offset)),
            Home::Through(variable) => {
                let start = self.code.push(Op::Get(variable));
                self.code.with_number(Binary::Add, start, offset)
            }
        }
    }

    /// The location of something that can be assigned to.
    pub(super) fn location(&mut self, expression: &Expression) -> Checks<Location> {
        self.locate(expression, Purpose::Access)
    }

    /// The location of what follows an `@`.
    pub(super) fn addressed(&mut self, expression: &Expression) -> Checks<Location> {
        self.locate(expression, Purpose::Address)
    }

    fn locate(&mut self, expression: &Expression, purpose: Purpose) -> Checks<Location> {
        match &expression.kind {
            Form::Path(name, selectors) => match self.lookup(*name)? {
                (Entity::Object(object), path) => self.select(object, path, selectors, purpose),
                (other, _) => Err(self.misused(*name, other, "a variable")),
            },
            Form::Memory(basic, address) => {
                Ok(Location { address: self.expression(address).value, kind: Type::basic(*basic) })
            }
            Form::Prefix(Prefix::Contents, address) => Ok(Location {
                address: self.expression(address).value,
                kind: Type::basic(Basic::Int),
            }),
            _ => Err(self.error("not-a-variable", expression.span, "this is not a variable")),
        }
    }

    fn select(
        &mut self,
        object: Object,
        path: Option<Span>,
        selectors: &[Selector],
        purpose: Purpose,
    ) -> Checks<Location> {
        let mut location = Location { address: self.address(object.home, 0), kind: object.kind };
        let fields = path.map(Selector::Fields);
        let mut selectors = fields.iter().chain(selectors).peekable();
        let mut is_field = false;
        while let Some(selector) = selectors.next() {
            location = match selector {
                Selector::Index(index) => {
                    let may_be_end = purpose == Purpose::Address && selectors.peek().is_none();
                    let bound = match location.kind.length {
                        Some(0) if is_field => None,
                        length => length.map(|length| length + u32::from(may_be_end)),
                    };
                    self.element(location, index, bound)?
                }
                Selector::Fields(path) => {
                    let (offset, kind) = self.fields(location.kind, *path)?;
                    let address = self.code.with_number(Binary::Add, location.address, offset);
                    Location { address, kind }
                }
            };
            is_field = matches!(selector, Selector::Fields(_));
        }
        Ok(location)
    }

    /// The index must be below `bound`, if there is one.
    fn element(
        &mut self,
        Location { address, kind }: Location,
        index: &Expression,
        bound: Option<u32>,
    ) -> Checks<Location> {
        let (start, element) = match (kind.length, kind.scalar()) {
            (Some(_), _) => (address, Type { length: None, ..kind }),
            (_, Some(basic @ (Basic::Ptr | Basic::Dword))) => {
                (self.code.push(Op::Load(basic.width(), address)), Type::basic(Basic::Byte))
            }
            _ => {
                let error = Diagnostic::error(
                    "not-indexable",
                    index.span,
                    format!("`{}` cannot be indexed", self.describe(kind)),
                );
                return Err(self.report(error.with_note("only an array, a `ptr` or a `dword` can")));
            }
        };
        let position = self.checked_expression(index)?.value;
        match (bound, self.code.constant(position)) {
            (Some(bound), Some(position)) if position >= bound => {
                let kind = self.describe(kind);
                let message = format!("index {} is out of range for `{kind}`", position as i32);
                return Err(self.error("out-of-range", index.span, message));
            }
            (Some(bound), None) if self.program.is_checked && !self.scope.is_bundled() => {
                self.at(index.span);
                self.code.push(Op::CheckIndex(position, bound));
            }
            _ => {}
        }
        let offset = self.code.with_number(Binary::Mul, position, self.size(element));
        Ok(Location {
            address: self.code.push(Op::Binary(Binary::Add, start, offset)),
            kind: element,
        })
    }
}
