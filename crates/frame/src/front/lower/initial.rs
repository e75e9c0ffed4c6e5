//! Initial values: of globals, of locals, and of records' fields.
//!
//! Plain numbers are bytes in a datum. Addresses and field defaults are stored by code, so data
//! needs no relocations, and a huge array of records with defaults is not huge in the file.

use std::iter::Peekable;

use tercet_source::{Diagnostic, Span, excerpt};

use super::super::ast::{Basic, Expression, Form, Initializer, Prefix, Variable};
use super::names::{Entity, Home, Object};
use super::types::{Element, RecordId, Type, encode};
use super::{Checks, Lowering};
use crate::ir::{self, Base, Binary, Exit, Op, Value, Width};

/// What an initialiser puts at one offset.
enum Piece {
    Number(Width, u32),
    /// The operation that gives it.
    Address(Op),
    Text(Vec<u8>),
    /// All of an array or a record stays zero, whatever its defaults.
    Zero,
    /// It starts as this many bytes at an address, whatever its defaults.
    Copy(Value, u32),
}

type Items<'a> = Peekable<std::slice::Iter<'a, Expression>>;

impl<'a> Lowering<'a> {
    /// `index` is that of its declaration.
    pub(super) fn initialize_global(&mut self, object: Object, variable: &Variable, index: usize) {
        let pieces = self.pieces(object.kind, variable, Some(index));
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
        let mut pieces = self.pieces(kind, variable, None);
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
            let pieces = self.pieces(field.kind, field.declaration, None);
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
            && kind.length != Some(0)
            && !matches!(pieces[..], [(_, Piece::Zero | Piece::Copy(..))])
        {
            let arguments =
                vec![self.address(home, start), self.code.number(kind.length.unwrap_or(1))];
            self.code.push(Op::Call(defaults, arguments));
        }
        for (offset, piece) in pieces {
            let address = self.address(home, start + offset);
            let op = match piece {
                Piece::Number(width, number) => Op::Store(width, address, self.code.number(number)),
                Piece::Address(op) => Op::Store(Width::Dword, address, self.code.push(op)),
                Piece::Zero => continue,
                Piece::Copy(from, size) => Op::Copy(address, from, size),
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

    /// `global` is the index of the variable's declaration, if it is a global.
    fn pieces(
        &mut self,
        kind: Type,
        variable: &Variable,
        global: Option<usize>,
    ) -> Vec<(u32, Piece)> {
        let items = match &variable.initializer {
            None => return Vec::new(),
            Some(Initializer::List(items)) => &items[..],
            Some(Initializer::One(item))
                if kind.scalar().is_some() || matches!(item.kind, Form::Text(_)) =>
            {
                std::slice::from_ref(item)
            }
            Some(Initializer::One(item)) => {
                return Vec::from_iter(self.whole(kind, item, global).map(|piece| (0, piece)));
            }
        };
        let mut pieces = Vec::new();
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

    /// The one value of an array or a record: 0, or an earlier variable.
    fn whole(&mut self, kind: Type, item: &Expression, global: Option<usize>) -> Checks<Piece> {
        let described = self.describe(kind);
        let text = excerpt(self.text(item.span));
        let message =
            format!("`{described}` starts as a list, 0, or an earlier variable of its type");
        let error = Diagnostic::error("invalid-initializer", item.span, message);
        let Some(Entity::Object(source)) = self.plain_name(item)? else {
            if self.constant(item)?.bits == 0 {
                return Ok(Piece::Zero);
            }
            return Err(
                self.report(error.with_help(format!("to set its first value, write `{{{text}}}`")))
            );
        };
        let is_shorter =
            matches!((source.kind.length, kind.length), (Some(own), Some(room)) if own < room);
        let fills = source.kind == kind;
        if !(fills || is_shorter && source.kind.element == kind.element && self.depth(kind) == 0) {
            let note = format!("`{text}` is of type `{}`", self.describe(source.kind));
            return Err(self.report(error.with_note(note)));
        }
        if global.is_some() && self.declaration_of(self.text(item.span)) >= global {
            return Err(self.report(error.with_help(format!("declare `{text}` before this"))));
        }
        Ok(Piece::Copy(self.address(source.home, 0), self.size(source.kind)))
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
        match (&item.kind, kind.length, kind.element) {
            (Form::Text(text), Some(_), _) if let Some(unit) = kind.text_unit() => {
                items.next();
                self.warn_of_escapes(text, item.span, false);
                let bytes = encode(text, unit);
                let room = self.size(kind);
                if bytes.len() > room as usize {
                    let message = format!(
                        "this text and its closing zero need {} bytes, and there are {room}",
                        bytes.len()
                    );
                    self.error("invalid-initializer", item.span, message);
                }
                pieces.push((offset, Piece::Text(bytes)));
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

    /// A constant, or an address: that of a text, a global, a frame or an import.
    fn scalar(&mut self, item: &Expression, basic: Basic) -> Checks<Piece> {
        let named = match &item.kind {
            Form::Prefix(Prefix::Address, inner) => inner,
            _ => item,
        };
        let op = match &named.kind {
            Form::Text(text) => {
                Op::Address(Base::Data(self.string(text, named.span, Width::Byte)), 0)
            }
            _ if let Some(op) = self.function_address(named)? => op,
            Form::Path(name, _) if let (Entity::Object(_), _) = self.lookup(*name)? => {
                let address = self.addressed(named)?.address;
                match self.code.op(address) {
                    op @ Op::Address(Base::Data(_), _) => op.clone(),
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
        if basic == Basic::Int && matches!(item.kind, Form::Path(..)) {
            let name = excerpt(self.text(item.span));
            let message = format!("this is the address of `{name}`, not its value");
            let help =
                format!("for the value, assign it after `begin`; for the address, write `@{name}`");
            self.report(Diagnostic::warning("initial-address", item.span, message).with_help(help));
        }
        Ok(Piece::Address(op))
    }

    fn not_an_address(&mut self, span: Span) -> super::Reported {
        self.error(
            "not-constant",
            span,
            "an initial value is a constant, or the address of a global or a frame",
        )
    }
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
