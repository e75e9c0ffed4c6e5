//! Expressions. Nothing in one branches, so it stays within one block.

use tercet_source::{Diagnostic, Span, excerpt};

use super::super::ast::{Basic, Expression, Form, Link, Operator, Prefix};
use super::constants::{Meaning, meaning, promoted};
use super::names::{Entity, Home, call_or_address};
use super::places::Location;
use super::types::{Type, encode};
use super::{Checks, Lowering};
use crate::ir::{Base, Binary, Condition, DataId, Op, Value, Width};

#[derive(Clone, Copy)]
pub(super) struct Typed {
    pub value: Value,
    pub kind: Basic,
    /// The array or record that it is the address of.
    pub whole: Option<Type>,
    /// Whether it is the address of a string literal.
    pub is_literal: bool,
}

pub(super) fn typed(value: Value, kind: Basic) -> Typed {
    Typed { value, kind, whole: None, is_literal: false }
}

impl<'a> Lowering<'a> {
    /// After an error it gives a stand-in that is no constant, so that checking can go on.
    pub(super) fn expression(&mut self, expression: &Expression) -> Typed {
        self.checked_expression(expression).unwrap_or_else(|_| {
            let unknown = self.code.variables(1);
            typed(self.code.push(Op::Get(unknown)), Basic::Ptr)
        })
    }

    pub(super) fn checked_expression(&mut self, expression: &Expression) -> Checks<Typed> {
        Ok(match &expression.kind {
            Form::Text(text) => self.literal(text, expression.span, Width::Byte),
            Form::Parentheses(inner) => self.expression(inner),
            Form::Call(name, arguments) => {
                typed(self.call(*name, arguments, expression.span)?, Basic::Int)
            }
            Form::CallThrough(callee, arguments) => {
                typed(self.call_through(callee, arguments, expression.span)?, Basic::Int)
            }
            Form::Chain(first, links) => {
                links.iter().fold(self.expression(first), |left, link| self.link(left, link))
            }
            Form::Prefix(Prefix::Address, inner) => match self.function_address(inner)? {
                Some(op) => typed(self.code.push(op), Basic::Ptr),
                None => typed(self.addressed(inner)?.address, Basic::Ptr),
            },
            Form::Path(name, _) if let Some(op) = self.function_address(expression)? => {
                let text = excerpt(self.text(*name));
                let message = format!("this is the address of `{text}`, and does not call it");
                let warning = Diagnostic::warning("uncalled", *name, message);
                self.report(warning.with_help(call_or_address(&text)));
                typed(self.code.push(op), Basic::Ptr)
            }
            Form::Brackets(inner) if self.is_constant_address(inner)? => self.expression(inner),
            Form::Prefix(Prefix::Negate, inner) => {
                let (zero, inner) = (self.code.number(0), self.expression(inner));
                typed(
                    self.code.push(Op::Binary(Binary::Sub, zero, inner.value)),
                    promoted(inner.kind),
                )
            }
            Form::Prefix(Prefix::Not, inner) => {
                let (inner, zero) = (self.expression(inner), self.code.number(0));
                typed(self.code.push(Op::Compare(Condition::Equal, inner.value, zero)), Basic::Int)
            }
            _ if self.is_location(expression)? => {
                let location = self.location(expression)?;
                self.at(expression.span);
                self.load(location)
            }
            _ => {
                let constant = self.constant(expression)?;
                typed(self.code.number(constant.bits), constant.kind)
            }
        })
    }

    /// The operation that gives the address of a frame or an import, if the expression names one.
    pub(super) fn function_address(&mut self, expression: &Expression) -> Checks<Option<Op>> {
        Ok(match self.plain_name(expression)? {
            Some(Entity::Frame(id, _)) => Some(Op::Address(Base::Function(id), 0)),
            Some(Entity::Alias(id, _)) => Some(match self.substitutes.get(&id) {
                Some(&frame) => Op::Address(Base::Function(frame), 0),
                None => Op::ImportAddress(id),
            }),
            _ => None,
        })
    }

    /// What an expression stands for, if it is a name with no field and no index.
    pub(super) fn plain_name(&mut self, expression: &Expression) -> Checks<Option<Entity<'a>>> {
        let Form::Path(name, selectors) = &expression.kind else { return Ok(None) };
        let (entity, fields) = self.lookup(*name)?;
        Ok((fields.is_none() && selectors.is_empty()).then_some(entity))
    }

    /// Whether the inside of `[ ]` has a global array or record among its constants, as `[table + 4]`.
    fn is_constant_address(&mut self, inside: &Expression) -> Checks<bool> {
        let mut operands = vec![inside];
        if let Form::Chain(first, links) = &inside.kind {
            operands = vec![first];
            for link in links {
                if let Link::Binary(.., operand) = link {
                    operands.push(operand);
                }
            }
        }
        let mut has_address = false;
        for operand in operands {
            match self.plain_name(operand)? {
                Some(Entity::Object(object))
                    if object.kind.scalar().is_none()
                        && matches!(object.home, Home::At(Base::Data(_))) =>
                {
                    has_address = true;
                }
                _ => _ = self.constant(operand)?,
            }
        }
        Ok(has_address)
    }

    fn is_location(&mut self, expression: &Expression) -> Checks<bool> {
        Ok(match &expression.kind {
            Form::Path(name, selectors) => {
                !(selectors.is_empty() && matches!(self.lookup(*name)?.0, Entity::Constant(_)))
            }
            Form::Memory(..) | Form::Prefix(Prefix::Contents, _) => true,
            _ => false,
        })
    }

    /// The value of an array or a record is its address.
    pub(super) fn load(&mut self, Location { address, kind }: Location) -> Typed {
        match kind.scalar() {
            Some(basic) => typed(self.code.push(Op::Load(basic.width(), address)), basic),
            None => Typed { whole: Some(kind), ..typed(address, Basic::Ptr) },
        }
    }

    fn link(&mut self, left: Typed, link: &Link) -> Typed {
        match link {
            Link::Binary(operator, span, right) => {
                let right = self.expression(right);
                if matches!(operator, Operator::Divide | Operator::Remainder) {
                    self.at(*span);
                    if self.code.constant(right.value) == Some(0) {
                        self.report(Diagnostic::warning(
                            "division-by-zero",
                            *span,
                            "this divides by zero, which ends the program",
                        ));
                    }
                }
                self.warn_of_operator_on_texts(*operator, *span, left, right);
                self.binary(*operator, left, right)
            }
            Link::Range(bounds) => {
                let (low, high) = (self.expression(&bounds[0]), self.expression(&bounds[1]));
                let (above, below) = (
                    self.binary(Operator::AtLeast, left, low),
                    self.binary(Operator::AtMost, left, high),
                );
                self.binary(Operator::And, above, below)
            }
        }
    }

    fn binary(&mut self, operator: Operator, left: Typed, right: Typed) -> Typed {
        let (meaning, kind) = meaning(operator, left.kind, right.kind);
        let op = match meaning {
            Meaning::Binary(operation) => Op::Binary(operation, left.value, right.value),
            Meaning::Compare(condition) => Op::Compare(condition, left.value, right.value),
        };
        typed(self.code.push(op), kind)
    }

    /// A string literal, in units of this width.
    pub(super) fn literal(&mut self, text: &str, span: Span, unit: Width) -> Typed {
        let data = self.string(text, span, unit);
        let address = self.code.push(Op::Address(Base::Data(data), 0));
        Typed { is_literal: true, ..typed(address, Basic::Ptr) }
    }

    /// A literal's own datum, with its closing zero.
    pub(super) fn string(&mut self, text: &str, span: Span, unit: Width) -> DataId {
        if let Some(&data) = self.strings.get(&(span, unit)) {
            return data;
        }
        self.warn_of_escapes(text, span, false);
        let bytes = encode(text, unit);
        let data = self.add_data("string", span, bytes.len() as u32, bytes);
        self.strings.insert((span, unit), data);
        data
    }
}
