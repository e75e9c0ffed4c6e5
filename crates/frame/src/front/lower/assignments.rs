//! `:=` and `#`, on numbers, records, arrays and text.

use tercet_source::{Diagnostic, Span, excerpt};

use super::super::ast::{Basic, Expression, Form, Prefix, Selector};
use super::expressions::Typed;
use super::places::Location;
use super::types::Type;
use super::{Checks, Lowering, Reported};
use crate::ir::{Op, Value, Width};

/// The room at a pointer, and the length of the text there, are not known.
const UNBOUNDED: u32 = u32::MAX;

/// Where text is written.
#[derive(Clone, Copy)]
pub(super) struct Buffer {
    pub address: Value,
    pub unit: Width,
    /// In units, with the closing zero.
    pub room: u32,
}

impl Buffer {
    /// An array that can hold text. An empty one is a record's open end.
    fn array(Location { address, kind }: Location) -> Option<Self> {
        let room = kind.length.filter(|&length| length > 0).unwrap_or(UNBOUNDED);
        Some(Self { address, unit: kind.text_unit()?, room })
    }
}

impl Lowering<'_> {
    pub(super) fn scalar_target(&mut self, location: Location, span: Span) -> Checks<Basic> {
        location.kind.scalar().ok_or_else(|| {
            let kind = self.describe(location.kind);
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
        let value = self.checked_expression(source)?;
        self.at(span);
        let size = self.size(target.kind);
        if let Some(basic) = target.kind.scalar() {
            self.code.push(Op::Store(basic.width(), target.address, value.value));
        } else if self.code.constant(value.value) == Some(0) {
            self.code.push(Op::Clear(target.address, size));
        } else if value.whole == Some(target.kind) && !target.kind.is_char_array() {
            self.code.push(Op::Copy(target.address, value.value, size));
        } else if let Some(buffer) = Buffer::array(target).filter(|_| value.kind.is_unsigned()) {
            self.write_text(buffer, value, ["assign", "assignWidened", "assignWide"], span);
        } else {
            return Err(self.mismatch(target.kind, span, source));
        }
        Ok(())
    }

    fn mismatch(&mut self, kind: Type, target: Span, source: &Expression) -> Reported {
        let described = self.describe(kind);
        if kind.text_unit().is_none() {
            let message =
                format!("a `{described}` can only be assigned another `{described}`, or 0");
            return self.error("type-mismatch", source.span, message);
        }
        let [target, value] = [target, source.span].map(|span| excerpt(self.text(span)));
        // Only these give an `int` that may well be an address.
        let help = match source.kind {
            Form::Call(..) | Form::CallThrough(..) | Form::Prefix(Prefix::Contents, _) => format!(
                "to copy the text at this address, declare `ptr text;` and write \
                 `text := {value}; {target} := text;`"
            ),
            _ => format!("to write it as text, use `{target} := \"\"; {target} # {value};`"),
        };
        let message = format!("a `{described}` takes a string, an array of text or a `ptr`");
        self.report(Diagnostic::error("type-mismatch", source.span, message).with_help(help))
    }

    pub(super) fn append(&mut self, target: &Expression, parts: &[Expression]) -> Checks<Buffer> {
        let buffer = self.buffer(target);
        for part in parts {
            let value = match &part.kind {
                // A character outside ASCII is several bytes.
                Form::Character(character @ '\u{80}'..) => {
                    self.literal(&character.to_string(), part.span, Width::Byte)
                }
                _ => self.expression(part),
            };
            let Ok(buffer) = buffer else { continue };
            let is_wide = buffer.unit == Width::Word;
            match value.kind {
                Basic::Ptr => {
                    let routines = ["append", "appendWidened", "appendWide"];
                    self.write_text(buffer, value, routines, part.span);
                }
                Basic::Char => {
                    let routine = if is_wide { "appendWideCharacter" } else { "appendCharacter" };
                    self.call_runtime(routine, buffer, &[value.value], part.span);
                }
                kind => {
                    let routine = if is_wide { "appendWideNumber" } else { "appendNumber" };
                    let is_signed = self.code.number((!kind.is_unsigned()).into());
                    self.call_runtime(routine, buffer, &[value.value, is_signed], part.span);
                }
            }
        }
        buffer
    }

    /// What `#` appends to: an array, the text that a pointer leads to, or that at `byte[e]` or `@x`.
    fn buffer(&mut self, target: &Expression) -> Checks<Buffer> {
        let location = match &target.kind {
            Form::Prefix(Prefix::Address, inner) => self.addressed(inner)?,
            _ => self.location(target)?,
        };
        let scalar = location.kind.scalar();
        let starts_here = match &target.kind {
            Form::Path(_, selectors) => {
                matches!(selectors.last(), Some(Selector::Index(_)))
                    && scalar.is_some_and(|basic| basic.width() != Width::Dword)
            }
            _ => true,
        };
        let unbounded = |address, unit| Ok(Buffer { address, unit, room: UNBOUNDED });
        match scalar {
            _ if let Some(array) = Buffer::array(location) => Ok(array),
            Some(Basic::Word) if starts_here => unbounded(location.address, Width::Word),
            _ if starts_here => unbounded(location.address, Width::Byte),
            Some(Basic::Ptr | Basic::Dword) => unbounded(self.load(location).value, Width::Byte),
            _ => {
                let kind = self.describe(location.kind);
                let message = format!("`#` appends to text, and this is `{kind}`");
                let error = Diagnostic::error("type-mismatch", target.span, message);
                Err(self.report(error.with_note(
                    "text is in an array of `char`, `byte` or `word`, at a `ptr`, or at `byte[e]`",
                )))
            }
        }
    }

    /// Calls one of three routines: from UTF-8 to UTF-8, from UTF-8 to UTF-16, or from UTF-16.
    fn write_text(&mut self, buffer: Buffer, text: Typed, routines: [&str; 3], span: Span) {
        let (routine, unit) = match (buffer.unit, text.whole.and_then(Type::text_unit)) {
            (Width::Byte, _) => (routines[0], Width::Byte),
            (_, Some(Width::Word)) => (routines[2], Width::Word),
            _ => (routines[1], Width::Byte),
        };
        // An array with no closing zero ends where it ends.
        let most = match text.whole.map(|whole| self.size(whole)) {
            Some(0) if text.whole.is_some_and(Type::is_char_array) => UNBOUNDED,
            Some(size) => size / unit as u32,
            None => UNBOUNDED,
        };
        let most = self.code.number(most);
        self.call_runtime(routine, buffer, &[text.value, most], span);
    }

    fn call_runtime(&mut self, name: &str, buffer: Buffer, more: &[Value], span: Span) {
        let function = self.runtime(name);
        let room = self.code.number(buffer.room);
        self.at(span);
        self.code.push(Op::Call(function, [&[buffer.address, room], more].concat()));
    }
}
