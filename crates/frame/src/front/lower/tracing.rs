//! The calls that print each statement under `run --trace`.

use tercet_source::{Span, excerpt};

use super::super::ast::Basic;
use super::Lowering;
use super::assignments::Buffer;
use super::expressions::Typed;
use super::places::Location;
use super::types::{Element, Type};
use crate::ir::{Op, Value};
use crate::trace::{Notation, Part, Shape, Statement};

/// The most elements and fields that are shown of one value.
const MOST_PARTS: u32 = 16;

impl Lowering<'_> {
    fn is_tracing(&self) -> bool {
        self.tracer.is_some() && !self.scope.is_bundled()
    }

    /// A statement that assigns nothing.
    pub(super) fn trace(&mut self, statement: Span) {
        if self.is_tracing() {
            self.print(statement, self.one_line(statement), None);
        }
    }

    /// What `target` holds after an assignment.
    pub(super) fn trace_assignment(&mut self, statement: Span, target: Span, location: Location) {
        if self.is_tracing() {
            let shape = self.shape(location.kind, &mut { MOST_PARTS });
            let value = self.load(location).value;
            self.print_assigned(statement, target, shape, value);
        }
    }

    pub(super) fn trace_append(&mut self, statement: Span, target: Span, buffer: Buffer) {
        if self.is_tracing() {
            let shape = Shape::Text { unit: buffer.unit, room: buffer.room };
            self.print_assigned(statement, target, shape, buffer.address);
        }
    }

    /// What is in the parentheses of `keyword (expression)`.
    pub(super) fn trace_value(&mut self, keyword: &str, expression: Span, typed: Typed) {
        if self.is_tracing() {
            let notation = match keyword {
                "return" => notation(typed.kind),
                "loop" => Notation::Signed,
                _ => Notation::Condition,
            };
            let text = format!("{keyword} ({})  => ", self.one_line(expression));
            let shape = Shape::Scalar(notation, typed.kind.width());
            self.print(expression, text, Some((shape, typed.value)));
        }
    }

    fn print_assigned(&mut self, statement: Span, target: Span, shape: Shape, value: Value) {
        let text = format!("{}  => {} = ", self.one_line(statement), self.one_line(target));
        self.print(statement, text, Some((shape, value)));
    }

    fn print(&mut self, span: Span, text: String, shown: Option<(Shape, Value)>) {
        let Some(tracer) = self.tracer else { return };
        let source = &self.sources[span.file];
        let text = format!("{}:{}: {text}", source.name(), source.line_of(span.start));
        let (shape, value) = shown.unzip();
        let number = self.code.number(self.program.traced.len() as u32);
        self.program.traced.push(Statement { text, value: shape });
        self.code.push(Op::CallImport(tracer, vec![number, value.unwrap_or(number)]));
    }

    fn one_line(&self, span: Span) -> String {
        let lines: Vec<_> = self.text(span).lines().map(str::trim).collect();
        excerpt(&lines.join(" "))
    }

    /// `room` is how many more parts may be shown.
    fn shape(&self, kind: Type, room: &mut u32) -> Shape {
        let members: Vec<(Option<&str>, u32, Type)> = match (kind.element, kind.length) {
            (Element::Basic(basic), None) => return Shape::Scalar(notation(basic), basic.width()),
            (Element::Basic(Basic::Char), Some(room)) => {
                return Shape::Text { unit: Basic::Char.width(), room };
            }
            (element, Some(length)) => (0..length.min(MOST_PARTS + 1))
                .map(|index| {
                    (None, index * self.element_size(element), Type { element, length: None })
                })
                .collect(),
            (Element::Record(id), None) => self.records[id.0]
                .fields
                .iter()
                .take(MOST_PARTS as usize + 1)
                .map(|field| (Some(self.text(field.declaration.name)), field.offset, field.kind))
                .collect(),
        };
        let mut parts = Vec::new();
        for &(name, offset, kind) in &members {
            if *room == 0 {
                break;
            }
            *room -= 1;
            parts.push(Part { name: name.map(excerpt), offset, shape: self.shape(kind, room) });
        }
        Shape::Parts { is_cut: parts.len() < members.len(), parts }
    }
}

fn notation(basic: Basic) -> Notation {
    match basic {
        Basic::Int => Notation::Signed,
        Basic::Byte | Basic::Word | Basic::Dword => Notation::Unsigned,
        Basic::Ptr => Notation::Pointer,
        Basic::Char => Notation::Character,
    }
}
