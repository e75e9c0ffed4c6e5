//! Initial values: of globals, of locals, and of records' fields.
//!
//! Plain numbers are bytes in a datum. Addresses and field defaults are stored by code, so data
//! needs no relocations, and a huge array of records with defaults is not huge in the file.

use std::iter::Peekable;

use tercet_source::Span;

use super::super::ast::{Basic, Expression, Form, Initializer, Prefix, Variable};
use super::names::{Entity, Home, Object};
use super::types::{Element, RecordId, Type};
use super::{Checks, Lowering};
use crate::ir::{self, Base, Binary, Exit, Op, Width};

/// What an initialiser puts at one offset.
enum Piece {
    Number(Width, u32),
    Address(Base, u32),
    Text(Vec<u8>),
}

type Items<'a> = Peekable<std::slice::Iter<'a, Expression>>;

impl<'a> Lowering<'a> {
    pub(super) fn initialize_global(&mut self, object: Object, variable: &Variable) {
        let pieces = self.pieces(object.kind, variable);
        let Home::At(Base::Data(data)) = object.home else { return };
        let (bytes, mut rest) = split(pieces, object.kind);
        // A long tail of zeros would be stored in the file, in front of the next datum's bytes.
        if !bytes.is_empty() && self.size(object.kind) as usize > bytes.len() + 256 {
            rest.insert(0, (0, Piece::Text(bytes)));
        } else {
            self.program.data[data.index()].bytes = bytes;
        }
        self.fill(object.home, 0, object.kind, rest);
    }

    pub(super) fn initialize_local(&mut self, Object { home, kind }: Object, variable: &Variable) {
        self.at(variable.name);
        let mut pieces = self.pieces(kind, variable);
        if let Some(basic) = kind.scalar() {
            pieces.resize_with(1, || (0, Piece::Number(basic.width(), 0)));
            return self.fill(home, 0, kind, pieces);
        }
        let address = self.address(home, 0);
        self.code.push(Op::Clear(address, self.size(kind)));
        let (bytes, rest) = split(pieces, kind);
        let template = (!bytes.is_empty()).then_some((0, Piece::Text(bytes)));
        self.fill(home, 0, kind, template.into_iter().chain(rest).collect());
    }

    /// The code of [`Record::defaults`](super::types::Record::defaults).
    pub(super) fn defaults(&mut self, record: RecordId) {
        let ([address, count], [next, done]) =
            ([0, 1].map(ir::Variable), [(); 2].map(|()| self.code.reserve()));
        self.code.fall_into(next);
        for field in self.records[record.0].fields.clone() {
            let pieces = self.pieces(field.kind, field.declaration);
            self.fill(Home::Through(address), field.offset, field.kind, pieces);
        }
        let after =
            self.address(Home::Through(address), self.element_size(Element::Record(record)));
        self.code.push(Op::Set(address, after));
        let left = self.code.push(Op::Get(count));
        let left = self.code.with_number(Binary::Sub, left, 1);
        self.code.push(Op::Set(count, left));
        self.code.end(Exit::Branch(left, [next, done]));
        self.code.start(done);
    }

    /// Sets the defaults of zeroed memory, and then stores the pieces.
    fn fill(&mut self, home: Home, start: u32, kind: Type, pieces: Vec<(u32, Piece)>) {
        if let Element::Record(id) = kind.element
            && let Some(defaults) = self.records[id.0].defaults
        {
            let arguments =
                vec![self.address(home, start), self.code.number(kind.length.unwrap_or(1))];
            self.code.push(Op::Call(defaults, arguments));
        }
        for (offset, piece) in pieces {
            let address = self.address(home, start + offset);
            let op = match piece {
                Piece::Number(width, number) => Op::Store(width, address, self.code.number(number)),
                Piece::Address(base, offset) => {
                    Op::Store(Width::Dword, address, self.code.push(Op::Address(base, offset)))
                }
                Piece::Text(bytes) => {
                    let (size, span) =
                        (bytes.len() as u32, self.program.places.spans([self.code.place])[0]);
                    let template = Base::Data(self.add_data("initial", span, size, bytes));
                    Op::Copy(address, self.code.push(Op::Address(template, 0)), size)
                }
            };
            self.code.push(op);
        }
    }

    fn pieces(&mut self, kind: Type, variable: &Variable) -> Vec<(u32, Piece)> {
        let (items, mut pieces) = match &variable.initializer {
            None => return Vec::new(),
            Some(Initializer::List(items)) => (&items[..], Vec::new()),
            Some(Initializer::One(item))
                if kind.scalar().is_some() || takes_text(kind, item).is_some() =>
            {
                (std::slice::from_ref(item), Vec::new())
            }
            Some(Initializer::One(item)) => {
                self.error(
                    "invalid-initializer",
                    item.span,
                    format!("`{}` takes a list of values in `{{ }}`", self.describe(kind)),
                );
                return Vec::new();
            }
        };
        let mut items = items.iter().peekable();
        self.consume(kind, 0, &mut items, &mut pieces);
        if let Some(extra) = items.next() {
            self.error(
                "invalid-initializer",
                extra.span,
                format!("too many values for `{}`", self.describe(kind)),
            );
        }
        pieces
    }

    /// Gives the next items to the scalars of a type, in order.
    fn consume(
        &mut self,
        kind: Type,
        offset: u32,
        items: &mut Items,
        pieces: &mut Vec<(u32, Piece)>,
    ) {
        let Some(&item) = items.peek() else { return };
        match (takes_text(kind, item), kind.length, kind.element) {
            (Some(text), Some(room), _) => {
                items.next();
                if text.len() >= room as usize {
                    let message = format!(
                        "this text and its closing zero need {} bytes, and there are {room}",
                        text.len() + 1
                    );
                    self.error("invalid-initializer", item.span, message);
                }
                pieces.push((offset, Piece::Text(text.bytes().chain([0]).collect())));
            }
            (_, Some(length), element) => {
                for index in 0..length {
                    if items.peek().is_none() {
                        break;
                    }
                    self.consume(
                        Type { element, length: None },
                        offset + index * self.element_size(element),
                        items,
                        pieces,
                    );
                }
            }
            (_, None, Element::Record(id)) => {
                for index in 0..self.records[id.0].fields.len() {
                    let field = self.records[id.0].fields[index];
                    self.consume(field.kind, offset + field.offset, items, pieces);
                }
            }
            (_, None, Element::Basic(basic)) => {
                items.next();
                pieces.extend(self.scalar(item, basic).map(|piece| (offset, piece)));
            }
        }
    }

    /// A constant, or an address: that of a text, a global or a frame.
    fn scalar(&mut self, item: &Expression, basic: Basic) -> Checks<Piece> {
        let named = match &item.kind {
            Form::Prefix(Prefix::Address, inner) => inner,
            _ => item,
        };
        let (base, offset) = match &named.kind {
            Form::Text(text) => (Base::Data(self.string(text, named.span, false)), 0),
            Form::Path(name, _) if let (Entity::Frame(id, _), _) = self.lookup(*name)? => {
                (Base::Function(id), 0)
            }
            Form::Path(name, _) if let (Entity::Object(_), _) = self.lookup(*name)? => {
                let address = self.location(named)?.address;
                match *self.code.op(address) {
                    Op::Address(base @ Base::Data(_), offset) => (base, offset),
                    _ => return Err(self.not_an_address(item.span)),
                }
            }
            _ => return Ok(Piece::Number(basic.width(), self.constant(item)?.bits)),
        };
        if basic.width() != Width::Dword {
            let message = format!(
                "this is an address, which does not fit a `{}`",
                self.describe(Type::basic(basic))
            );
            return Err(self.error("invalid-initializer", item.span, message));
        }
        Ok(Piece::Address(base, offset))
    }

    fn not_an_address(&mut self, span: Span) -> super::Reported {
        self.error(
            "not-constant",
            span,
            "an initial value is a constant, or the address of a global or a frame",
        )
    }
}

/// The text, if the item is one and the type is an array that can hold it.
fn takes_text(kind: Type, item: &Expression) -> Option<&str> {
    let holds_bytes =
        kind.length.is_some() && matches!(kind.element, Element::Basic(Basic::Char | Basic::Byte));
    if let (Form::Text(text), true) = (&item.kind, holds_bytes) { Some(text) } else { None }
}

/// The pieces that can be bytes, and the others. Those of a record must come after its defaults.
fn split(pieces: Vec<(u32, Piece)>, kind: Type) -> (Vec<u8>, Vec<(u32, Piece)>) {
    let (mut bytes, mut rest) = (Vec::new(), Vec::new());
    for (offset, piece) in pieces {
        let mut put = |more: &[u8]| {
            bytes.resize(offset as usize, 0);
            bytes.extend(more);
        };
        match (&piece, kind.element) {
            (Piece::Number(width, number), Element::Basic(_)) => {
                put(&number.to_le_bytes()[..*width as usize])
            }
            (Piece::Text(text), Element::Basic(_)) => put(text),
            _ => rest.push((offset, piece)),
        }
    }
    (bytes, rest)
}
