//! `:=` and `#`, on numbers, records and char arrays.

use tercet_source::{Diagnostic, Span};

use super::super::ast::{Basic, Expression, Form};
use super::expressions::Typed;
use super::places::Location;
use super::{Checks, Lowering};
use crate::ir::{Base, Op, Value};

impl Lowering<'_> {
    pub(super) fn scalar_target(&mut self, location: Location, span: Span) -> Checks<Basic> {
        let kind = self.describe(location.kind);
        location.kind.scalar().ok_or_else(|| {
            self.error(
                "type-mismatch",
                span,
                format!("a whole `{kind}` cannot be changed in this way"),
            )
        })
    }

    pub(super) fn assign(
        &mut self,
        target: Location,
        span: Span,
        source: &Expression,
    ) -> Checks<()> {
        if let Some(room) = target.kind.text_room() {
            let text = self.expression(source);
            if !text.kind.is_unsigned() {
                let error = Diagnostic::error(
                    "type-mismatch",
                    source.span,
                    "a char array takes a string, a char array or a `ptr`",
                );
                return Err(
                    self.report(error.with_help("assign `\"\"`, and then append this with `#`"))
                );
            }
            let most = self.extent(text);
            self.call_runtime("assign", target, room, &[text.value, most], span);
        } else if target.kind.record().is_some() {
            let source = self.record_source(source, target)?;
            self.at(span);
            self.code.push(Op::Copy(target.address, source, self.size(target.kind)));
        } else {
            let (value, basic) = (self.expression(source).value, self.scalar_target(target, span)?);
            self.at(span);
            self.code.push(Op::Store(basic.width(), target.address, value));
        }
        Ok(())
    }

    fn record_source(&mut self, source: &Expression, target: Location) -> Checks<Value> {
        match &source.kind {
            Form::Parentheses(inner) => return self.record_source(inner, target),
            Form::Path(..) => match self.location(source)? {
                Location { address, kind } if kind == target.kind => return Ok(address),
                _ => {}
            },
            _ => _ = self.expression(source),
        }
        let kind = self.describe(target.kind);
        Err(self.error(
            "type-mismatch",
            source.span,
            format!("a `{kind}` can only be assigned another `{kind}`"),
        ))
    }

    pub(super) fn append(&mut self, target: &Expression, parts: &[Expression]) -> Checks<()> {
        let array = self.location(target).and_then(|location| match location.kind.text_room() {
            Some(room) => Ok((location, room)),
            None => {
                let message = format!(
                    "`#` appends to a char array, and this is `{}`",
                    self.describe(location.kind)
                );
                Err(self.error("type-mismatch", target.span, message))
            }
        });
        for part in parts {
            let mut typed = self.expression(part);
            let Ok((location, room)) = array else { continue };
            // A character outside ASCII is several bytes.
            if let Form::Character(character @ '\u{80}'..) = part.kind {
                let data = self.string(character.encode_utf8(&mut [0; 4]), part.span, false);
                typed = Typed {
                    value: self.code.push(Op::Address(Base::Data(data), 0)),
                    kind: Basic::Ptr,
                    extent: None,
                };
            }
            let (name, arguments) = match typed.kind {
                Basic::Ptr => ("append", vec![typed.value, self.extent(typed)]),
                Basic::Char => ("appendCharacter", vec![typed.value]),
                kind => (
                    "appendNumber",
                    vec![typed.value, self.code.number((!kind.is_unsigned()).into())],
                ),
            };
            self.call_runtime(name, location, room, &arguments, part.span);
        }
        array.map(drop)
    }

    /// How far a text may be read: an array with no closing zero ends where it ends.
    fn extent(&mut self, text: Typed) -> Value {
        self.code.number(text.extent.unwrap_or(u32::MAX))
    }

    fn call_runtime(&mut self, name: &str, array: Location, room: u32, more: &[Value], span: Span) {
        let (function, room) = (self.runtime(name), self.code.number(room));
        self.at(span);
        self.code.push(Op::Call(function, [&[array.address, room], more].concat()));
    }
}
