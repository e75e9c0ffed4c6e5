//! What the operators mean, and expressions that must be known at compile time.

use tercet_source::Span;

use super::super::ast::{Basic, Expression, Form, Link, Operator, Prefix, TypeName};
use super::names::Entity;
use super::{Checks, Lowering};
use crate::ir::{Binary, Condition};

#[derive(Clone, Copy)]
pub(super) struct Constant {
    pub bits: u32,
    pub kind: Basic,
}

impl Constant {
    fn int(bits: u32) -> Self {
        Self { bits, kind: Basic::Int }
    }

    /// The number that it stands for.
    pub(super) fn signed(self) -> i64 {
        if self.kind.is_unsigned() { self.bits.into() } else { (self.bits as i32).into() }
    }
}

pub(super) enum Meaning {
    Binary(Binary),
    Compare(Condition),
}

/// The type of arithmetic on one operand of this type.
pub(super) fn promoted(kind: Basic) -> Basic {
    if kind.is_unsigned() { Basic::Dword } else { Basic::Int }
}

/// The operation for operands of these types, and the type of its result.
pub(super) fn meaning(operator: Operator, left: Basic, right: Basic) -> (Meaning, Basic) {
    let is_shift = matches!(operator, Operator::ShiftLeft | Operator::ShiftRight);
    let unsigned = left.is_unsigned() || !is_shift && right.is_unsigned();
    let binary = |signed, other| {
        (
            Meaning::Binary(if unsigned { other } else { signed }),
            if unsigned { Basic::Dword } else { Basic::Int },
        )
    };
    let compare =
        |signed, other| (Meaning::Compare(if unsigned { other } else { signed }), Basic::Int);
    match operator {
        Operator::Add => binary(Binary::Add, Binary::Add),
        Operator::Subtract => binary(Binary::Sub, Binary::Sub),
        Operator::Multiply => binary(Binary::Mul, Binary::Mul),
        Operator::Divide => binary(Binary::DivSigned, Binary::DivUnsigned),
        Operator::Remainder => binary(Binary::RemSigned, Binary::RemUnsigned),
        Operator::ShiftLeft => binary(Binary::ShiftLeft, Binary::ShiftLeft),
        Operator::ShiftRight => binary(Binary::ShiftRightSigned, Binary::ShiftRightUnsigned),
        Operator::And => binary(Binary::And, Binary::And),
        Operator::Or => binary(Binary::Or, Binary::Or),
        Operator::Xor => binary(Binary::Xor, Binary::Xor),
        Operator::Equal => compare(Condition::Equal, Condition::Equal),
        Operator::Unequal => compare(Condition::Unequal, Condition::Unequal),
        Operator::Less => compare(Condition::Less, Condition::Below),
        Operator::AtMost => compare(Condition::LessOrEqual, Condition::BelowOrEqual),
        Operator::Greater => compare(Condition::Greater, Condition::Above),
        Operator::AtLeast => compare(Condition::GreaterOrEqual, Condition::AboveOrEqual),
    }
}

impl Lowering<'_> {
    pub(super) fn constant(&mut self, expression: &Expression) -> Checks<Constant> {
        // With the chain of declarations, this bounds the recursion.
        self.resolving += 1;
        let constant = self.evaluate(expression);
        self.resolving -= 1;
        constant
    }

    fn evaluate(&mut self, expression: &Expression) -> Checks<Constant> {
        Ok(match &expression.kind {
            &Form::Integer(bits) => Constant {
                bits,
                kind: if bits > i32::MAX as u32 { Basic::Dword } else { Basic::Int },
            },
            &Form::Character(character) => Constant { bits: character.into(), kind: Basic::Char },
            &Form::SizeOf(TypeName::Basic(basic)) => Constant::int(basic.width() as u32),
            &Form::SizeOf(TypeName::Record(name)) => Constant::int(self.size_of_name(name)?),
            Form::Parentheses(inner) | Form::Brackets(inner) => self.constant(inner)?,
            Form::Prefix(Prefix::Not, inner) => {
                Constant::int((self.constant(inner)?.bits == 0).into())
            }
            Form::Prefix(Prefix::Negate, inner) => {
                let Constant { bits, kind } = self.constant(inner)?;
                Constant { bits: bits.wrapping_neg(), kind: promoted(kind) }
            }
            Form::Path(name, selectors) if selectors.is_empty() => match self.lookup(*name)? {
                (Entity::Constant(constant), _) => constant,
                (other, _) => return Err(self.misused(*name, other, "a constant")),
            },
            Form::Chain(first, links) => {
                let mut left = self.constant(first)?;
                for link in links {
                    let Link::Binary(operator, span, right) = link else {
                        return Err(self.not_constant(expression.span));
                    };
                    let right = self.constant(right)?;
                    let (meaning, kind) = meaning(*operator, left.kind, right.kind);
                    let bits = match meaning {
                        Meaning::Binary(operation) => operation.apply(left.bits, right.bits),
                        Meaning::Compare(condition) => {
                            Some(condition.holds(left.bits, right.bits).into())
                        }
                    };
                    left = Constant {
                        bits: bits.ok_or_else(|| {
                            self.error("division-by-zero", *span, "division by zero")
                        })?,
                        kind,
                    };
                }
                left
            }
            _ => return Err(self.not_constant(expression.span)),
        })
    }

    fn not_constant(&mut self, span: Span) -> super::Reported {
        self.error("not-constant", span, "this must be a constant")
    }
}
