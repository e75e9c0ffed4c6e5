//! The values of expressions, once every label and EQU in them is a number.

mod faulty;

use tercet_mars::Dialect;

use crate::limits::MAX_EXPRESSION_DEPTH;
use crate::token::{Kind, Names, Token, lex};

/// The 26 variables `A` to `Z`, which start at zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Registers([i64; 26]);

impl Registers {
    /// The register of a letter, in either case. Any other character reads as zero.
    pub fn get(&self, letter: char) -> i64 {
        Self::index(letter).map_or(0, |index| self.0[index])
    }

    /// Sets the register of a letter, in either case. Any other character is ignored.
    pub fn set(&mut self, letter: char, value: i64) {
        if let Some(index) = Self::index(letter) {
            self.0[index] = value;
        }
    }

    fn index(letter: char) -> Option<usize> {
        letter.is_ascii_alphabetic().then(|| letter.to_ascii_lowercase() as usize - 'a' as usize)
    }
}

/// Why an expression has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum EvalError {
    #[error("not a valid expression")]
    Syntax,
    #[error("division by zero")]
    DivisionByZero,
    #[error("the expression is nested more than {MAX_EXPRESSION_DEPTH} deep")]
    TooDeep,
}

/// Evaluates an expression of numbers and registers. Overflow wraps.
pub fn evaluate(text: &str, registers: &mut Registers, dialect: Dialect) -> Result<i64, EvalError> {
    overflowing_evaluate(text, registers, dialect).map(|(number, _)| number)
}

/// As [`evaluate`], and also says whether anything overflowed.
pub fn overflowing_evaluate(
    text: &str,
    registers: &mut Registers,
    dialect: Dialect,
) -> Result<(i64, bool), EvalError> {
    let tokens: Vec<Token> = lex(text, &mut Names::default()).collect();
    let value = evaluate_tokens(&tokens, registers, dialect);
    value.map(|value| (value.number, value.overflowed)).map_err(|fault| fault.error)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Value {
    pub(crate) number: i64,
    pub(crate) overflowed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    pub(crate) error: EvalError,
    /// The index of the token at fault, or the number of tokens if more were needed.
    pub(crate) at: usize,
}

pub(crate) fn evaluate_tokens(
    tokens: &[Token],
    registers: &mut Registers,
    dialect: Dialect,
) -> Result<Value, Fault> {
    let mut parser =
        Parser { tokens, registers, dialect, at: 0, depth: 0, overflowed: false, held: None };
    let number = parser.expression()?;
    if parser.at < tokens.len() {
        return Err(parser.fault(EvalError::Syntax));
    }
    Ok(Value { number, overflowed: parser.overflowed })
}

/// Whether `rest`, which follows a register, assigns to it.
pub(crate) fn assigns(rest: &[Token]) -> bool {
    rest.first().is_some_and(|token| token.is('=')) && !rest.get(1).is_some_and(|next| next.is('='))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Binary {
    Multiply,
    Divide,
    Remainder,
    Add,
    Subtract,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
}

impl Binary {
    /// A higher level binds tighter.
    fn level(self) -> u8 {
        match self {
            Self::Multiply | Self::Divide | Self::Remainder => 6,
            Self::Add | Self::Subtract => 5,
            Self::Less | Self::LessOrEqual | Self::Greater | Self::GreaterOrEqual => 4,
            Self::Equal | Self::NotEqual => 3,
            Self::And => 2,
            Self::Or => 1,
        }
    }
}

/// An operator, and the index of its first token.
#[derive(Clone, Copy, Debug)]
struct Operator {
    binary: Binary,
    at: usize,
}

struct Parser<'a> {
    tokens: &'a [Token],
    registers: &'a mut Registers,
    dialect: Dialect,
    at: usize,
    depth: usize,
    overflowed: bool,
    /// The operator that 0.9.2 has read and put aside.
    held: Option<Operator>,
}

impl Parser<'_> {
    fn fault(&self, error: EvalError) -> Fault {
        Fault { error, at: self.at }
    }

    fn peek(&self) -> Option<Kind> {
        self.tokens.get(self.at).map(|token| token.kind)
    }

    fn expression(&mut self) -> Result<i64, Fault> {
        if self.depth > MAX_EXPRESSION_DEPTH {
            return Err(self.fault(EvalError::TooDeep));
        }
        self.depth += 1;
        let value = match self.dialect {
            Dialect::Standard => self.by_precedence(),
            Dialect::Pmars092 => self.as_092_groups(),
        };
        self.depth -= 1;
        value
    }

    /// expression :: term (operator term)*
    fn by_precedence(&mut self) -> Result<i64, Fault> {
        let mut waiting: Vec<(i64, Operator)> = Vec::new();
        loop {
            let mut value = self.term()?;
            let next = self.operator()?;
            let level = next.map_or(0, |next| next.binary.level());
            while let Some((left, operator)) = waiting.pop_if(|(_, o)| o.binary.level() >= level) {
                value = self.apply(left, operator, value)?;
            }
            match next {
                Some(next) => waiting.push((value, next)),
                None => return Ok(value),
            }
        }
    }

    /// term :: ("+" | "-" | "!")* primary
    fn term(&mut self) -> Result<i64, Fault> {
        let first = self.at;
        while let Some(Kind::Sign('+' | '-' | '!')) = self.peek() {
            self.at += 1;
        }
        let signs = &self.tokens[first..self.at];
        let mut value = self.primary()?;
        for sign in signs.iter().rev() {
            match sign.kind {
                Kind::Sign('-') => value = value.wrapping_neg(),
                Kind::Sign('!') => value = i64::from(value == 0),
                _ => {}
            }
        }
        Ok(value)
    }

    /// primary :: number | "(" expression ")" | register ["=" expression]
    fn primary(&mut self) -> Result<i64, Fault> {
        match self.peek() {
            Some(Kind::Number { value, .. }) => {
                self.at += 1;
                Ok(value)
            }
            Some(Kind::Sign('(')) => {
                self.at += 1;
                let value = self.expression()?;
                if self.peek() != Some(Kind::Sign(')')) {
                    return Err(self.fault(EvalError::Syntax));
                }
                self.at += 1;
                Ok(value)
            }
            Some(Kind::Word(name)) if let Some(register) = name.register() => {
                self.at += 1;
                if assigns(&self.tokens[self.at..]) {
                    self.at += 1;
                    self.registers.0[register] = self.expression()?;
                }
                Ok(self.registers.0[register])
            }
            _ => Err(self.fault(EvalError::Syntax)),
        }
    }

    /// operator :: "*" | "/" | "%" | "+" | "-" | "<" | "<=" | ">" | ">=" | "==" | "!=" | "&&" | "||"
    ///
    /// There is none at the end or at a closing parenthesis.
    fn operator(&mut self) -> Result<Option<Operator>, Fault> {
        let at = self.at;
        let equals = self.tokens.get(at + 1).is_some_and(|token| token.is('='));
        let (binary, length) = match self.peek() {
            None | Some(Kind::Sign(')')) => return Ok(None),
            Some(Kind::Sign('*')) => (Binary::Multiply, 1),
            Some(Kind::Sign('/')) => (Binary::Divide, 1),
            Some(Kind::Sign('%')) => (Binary::Remainder, 1),
            Some(Kind::Sign('+')) => (Binary::Add, 1),
            Some(Kind::Sign('-')) => (Binary::Subtract, 1),
            Some(Kind::Sign('<')) if equals => (Binary::LessOrEqual, 2),
            Some(Kind::Sign('>')) if equals => (Binary::GreaterOrEqual, 2),
            Some(Kind::Sign('=')) if equals => (Binary::Equal, 2),
            Some(Kind::Sign('!')) if equals => (Binary::NotEqual, 2),
            Some(Kind::Sign('<')) => (Binary::Less, 1),
            Some(Kind::Sign('>')) => (Binary::Greater, 1),
            Some(Kind::And) => (Binary::And, 1),
            Some(Kind::Or) => (Binary::Or, 1),
            Some(_) => return Err(self.fault(EvalError::Syntax)),
        };
        self.at += length;
        Ok(Some(Operator { binary, at }))
    }

    fn apply(&mut self, left: i64, operator: Operator, right: i64) -> Result<i64, Fault> {
        let (value, overflowed) = match operator.binary {
            Binary::Divide | Binary::Remainder if right == 0 => {
                return Err(Fault { error: EvalError::DivisionByZero, at: operator.at });
            }
            Binary::Multiply => left.overflowing_mul(right),
            Binary::Divide => left.overflowing_div(right),
            Binary::Remainder => (left.wrapping_rem(right), false),
            Binary::Add => left.overflowing_add(right),
            Binary::Subtract => left.overflowing_sub(right),
            Binary::Less => (i64::from(left < right), false),
            Binary::LessOrEqual => (i64::from(left <= right), false),
            Binary::Greater => (i64::from(left > right), false),
            Binary::GreaterOrEqual => (i64::from(left >= right), false),
            Binary::Equal => (i64::from(left == right), false),
            Binary::NotEqual => (i64::from(left != right), false),
            Binary::And => (i64::from(left != 0 && right != 0), false),
            Binary::Or => (i64::from(left != 0 || right != 0), false),
        };
        self.overflowed |= overflowed;
        Ok(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn both(text: &str) -> [Result<i64, EvalError>; 2] {
        [Dialect::Standard, Dialect::Pmars092]
            .map(|dialect| evaluate(text, &mut Registers::default(), dialect))
    }

    #[test]
    fn the_dialects_group_differently() {
        assert_eq!(both("10-2*3-1"), [Ok(3), Ok(5)]);
        assert_eq!(both("10-2*3+1"), [Ok(5), Ok(3)]);
        assert_eq!(both("1+2*3==7"), [Ok(1), Err(EvalError::Syntax)]);
        assert_eq!(both("0==1<0"), [Ok(1), Ok(0)]);
    }

    #[test]
    fn an_assignment_takes_all_up_to_its_parenthesis() {
        assert_eq!(both("2*(1+x=3+4)+X"), [Ok(23); 2]);
        assert_eq!(both("x==0"), [Ok(1); 2]);
    }

    #[test]
    fn registers_are_the_callers() {
        let mut registers = Registers::default();
        registers.set('W', 3);
        assert_eq!(evaluate("s=w*W-1", &mut registers, Dialect::Standard), Ok(8));
        assert_eq!((registers.get('S'), registers.get('?')), (8, 0));
    }

    #[test]
    fn extremes_wrap_or_saturate() {
        assert_eq!(both(&"9".repeat(40)), [Ok(i64::MAX); 2]);
        assert_eq!(both("(-9223372036854775807-1)/-1"), [Ok(i64::MIN); 2]);
        assert_eq!(both("-7/2*10+(-7%2)"), [Ok(-31); 2]);
    }

    #[test]
    fn faults_are_named() {
        assert_eq!(both("0&&1%0"), [Err(EvalError::DivisionByZero); 2]);
        assert_eq!(both(&"(".repeat(1000)), [Err(EvalError::TooDeep); 2]);
        for text in ["", "1+", "(1", "1)", "1 2", "ab", "1=2", "1&2"] {
            assert_eq!(both(text), [Err(EvalError::Syntax); 2], "{text}");
        }
    }
}
