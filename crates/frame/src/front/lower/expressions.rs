//! Expressions and calls. Nothing in an expression branches, so it stays within one block.

use tercet_source::{Diagnostic, Span, excerpt};

use super::super::ast::{Basic, Export, Expression, Form, Link, Operator, Prefix};
use super::constants::{Meaning, meaning, promoted};
use super::names::Entity;
use super::places::Location;
use super::{Checks, Lowering};
use crate::ir::{Base, Binary, Condition, DataId, Op, Value};

/// The most arguments of one call.
pub(super) const MOST_ARGUMENTS: usize = 500;

#[derive(Clone, Copy)]
pub(super) struct Typed {
    pub value: Value,
    pub kind: Basic,
    /// The size of the array or record that it is the address of.
    pub extent: Option<u32>,
}

fn typed(value: Value, kind: Basic) -> Typed {
    Typed { value, kind, extent: None }
}

impl Lowering<'_> {
    /// After an error it gives a stand-in that is no constant, so that checking can go on.
    pub(super) fn expression(&mut self, expression: &Expression) -> Typed {
        self.checked_expression(expression).unwrap_or_else(|_| {
            let unknown = self.code.variables(1);
            typed(self.code.push(Op::Get(unknown)), Basic::Ptr)
        })
    }

    pub(super) fn checked_expression(&mut self, expression: &Expression) -> Checks<Typed> {
        Ok(match &expression.kind {
            Form::Text(text) => {
                let data = self.string(text, expression.span, false);
                typed(self.code.push(Op::Address(Base::Data(data), 0)), Basic::Ptr)
            }
            Form::Parentheses(inner) => self.expression(inner),
            Form::Call(name, arguments) => {
                typed(self.call(*name, arguments, expression.span)?, Basic::Int)
            }
            Form::Chain(first, links) => {
                links.iter().fold(self.expression(first), |left, link| self.link(left, link))
            }
            Form::Prefix(Prefix::Address, inner) => match &inner.kind {
                Form::Path(name, selectors)
                    if let (Entity::Frame(id, _), _) = self.lookup(*name)?
                        && selectors.is_empty() =>
                {
                    typed(self.code.push(Op::Address(Base::Function(id), 0)), Basic::Ptr)
                }
                _ => typed(self.location(inner)?.address, Basic::Ptr),
            },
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
            None => Typed { value: address, kind: Basic::Ptr, extent: Some(self.size(kind)) },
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

    /// A literal's own datum, in UTF-8 or UTF-16, with its closing zero.
    pub(super) fn string(&mut self, text: &str, span: Span, wide: bool) -> DataId {
        if let Some(&data) = self.strings.get(&(span, wide)) {
            return data;
        }
        let bytes: Vec<u8> = match wide {
            true => text.encode_utf16().chain([0]).flat_map(u16::to_le_bytes).collect(),
            false => text.bytes().chain([0]).collect(),
        };
        let data = self.add_data("string", span, bytes.len() as u32, bytes);
        self.strings.insert((span, wide), data);
        data
    }

    fn call(&mut self, name: Span, arguments: &[Expression], span: Span) -> Checks<Value> {
        let callee = self.find(name).unwrap_or_else(|| Err(self.undefined(name, "frame")));
        let is_wide = matches!(callee, Ok(Entity::Alias(_, alias)) if matches!(alias.export, Export::Unicode));
        let argument = |argument: &Expression| match &argument.kind {
            Form::Text(text) if is_wide => {
                let data = self.string(text, argument.span, true);
                self.code.push(Op::Address(Base::Data(data), 0))
            }
            _ => self.expression(argument).value,
        };
        let values: Vec<_> = arguments.iter().map(argument).collect();
        let (op, wanted) = match callee? {
            Entity::Frame(id, parameters) => (Op::Call(id, values), Some(parameters)),
            Entity::Alias(id, alias) => {
                (Op::CallImport(id, values), alias.parameters.map(|count| count as usize))
            }
            other => return Err(self.misused(name, other, "something that can be called")),
        };
        if let Some(wanted) = wanted.filter(|&wanted| wanted != arguments.len()) {
            let (text, plural) = (excerpt(self.text(name)), if wanted == 1 { "" } else { "s" });
            return Err(self.error(
                "argument-count",
                span,
                format!("`{text}` takes {wanted} argument{plural}, not {}", arguments.len()),
            ));
        }
        if arguments.len() > MOST_ARGUMENTS {
            return Err(self.error(
                "too-large",
                name,
                format!("this call is over the limit of {MOST_ARGUMENTS} arguments"),
            ));
        }
        self.at(span);
        Ok(self.code.push(op))
    }
}
