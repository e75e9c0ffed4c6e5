//! Expressions. In this grammar, addition binds tighter than multiplication.

use tercet_source::Diagnostic;

use super::super::ast::*;
use super::super::lex::Token;
use super::{Parsed, Parser, grouping};

/// The levels of the binary operators, loosest first.
const BOOLEAN: u8 = 0;
const RELATION: u8 = 1;
const PRODUCT: u8 = 2;
const SUM: u8 = 3;

fn operator(text: &str) -> Option<(Operator, u8)> {
    Some(match text {
        "&" => (Operator::And, BOOLEAN),
        "|" => (Operator::Or, BOOLEAN),
        "~" => (Operator::Xor, BOOLEAN),
        "=" | "==" => (Operator::Equal, RELATION),
        "!=" | "<>" | "~=" => (Operator::Unequal, RELATION),
        "<" => (Operator::Less, RELATION),
        "<=" | "=<" => (Operator::AtMost, RELATION),
        ">" => (Operator::Greater, RELATION),
        ">=" | "=>" => (Operator::AtLeast, RELATION),
        "*" => (Operator::Multiply, PRODUCT),
        "/" => (Operator::Divide, PRODUCT),
        "%" => (Operator::Remainder, PRODUCT),
        "<<" => (Operator::ShiftLeft, PRODUCT),
        ">>" => (Operator::ShiftRight, PRODUCT),
        "+" => (Operator::Add, SUM),
        "-" => (Operator::Subtract, SUM),
        _ => return None,
    })
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expression> {
        self.level(BOOLEAN)
    }

    /// level: operand {operator operand | `?` `[` product `..` product `]`}
    fn level(&mut self, level: u8) -> Parsed<Expression> {
        let operand = |parser: &mut Self| {
            if level == SUM { parser.factor() } else { parser.level(level + 1) }
        };
        let (first, mut links) = (operand(self)?, Vec::new());
        loop {
            if let Some((operator, _)) = operator(self.peek(0)).filter(|&(_, found)| found == level)
            {
                let span = self.bump();
                if level == BOOLEAN && self.is(&self.text[span.range()]) {
                    let error = Diagnostic::error(
                        "syntax",
                        span.to(self.span()),
                        "there is no such operator",
                    );
                    self.report(error.with_help(
                        "`&` and `|` serve for conditions too, and evaluate both sides",
                    ));
                    self.bump();
                }
                links.push(Link::Binary(operator, span, operand(self)?));
            } else if level == RELATION && self.eat("?") {
                self.expect("[")?;
                let low = self.level(PRODUCT)?;
                self.expect("..")?;
                links.push(Link::Range([low, self.level(PRODUCT)?].into()));
                self.expect("]")?;
            } else {
                break;
            }
        }
        if level == PRODUCT {
            grouping::warning(self.text, &first, &links).map(|warning| self.report(warning));
        }
        Ok(self.chain(first, links))
    }

    fn chain(&self, first: Expression, links: Vec<Link>) -> Expression {
        if links.is_empty() {
            first
        } else {
            Expression {
                span: first.span.to(self.previous),
                kind: Form::Chain(first.into(), links.into()),
            }
        }
    }

    pub(super) fn factor(&mut self) -> Parsed<Expression> {
        let start = self.span();
        let kind = self.nested(Self::form)?;
        let factor = Expression { span: start.to(self.previous), kind };
        if !matches!(factor.kind, Form::Path(..) | Form::Memory(..)) {
            return Ok(factor);
        }
        if self.is("-") && self.peek(1) == ">" {
            let arrow = self.span().to(self.tokens[1].1);
            let error = Diagnostic::error("syntax", arrow, "there is no `->`");
            return Err(self.report(error.with_help(
                "pass the pointer to a frame that takes the record, as in `frame show(POINT p);`, \
                 and write `p.x` there",
            )));
        }
        if !self.eat("(") {
            return Ok(factor);
        }
        let arguments = self.nested(|parser| parser.list(")", Self::expression))?;
        let kind = Form::CallThrough(factor.into(), arguments);
        Ok(Expression { span: start.to(self.previous), kind })
    }

    /// factor: prefix factor | literal | sizeof | type `[` expression `]` | call | path | `(` expression `)` | brackets
    fn form(&mut self) -> Parsed<Form> {
        let (token, text) = (self.token(), self.peek(0));
        if token == Token::Text {
            return self.string("a text").map(Form::Text);
        }
        if self.is_name() {
            let name = self.bump();
            return if self.eat("(") {
                Ok(Form::Call(name, self.list(")", Self::expression)?))
            } else {
                Ok(Form::Path(name, self.selectors()?.into()))
            };
        }
        let memory =
            Basic::from_name(text).filter(|basic| !matches!(basic, Basic::Char | Basic::Ptr));
        let starts_factor = matches!(token, Token::Integer(_) | Token::Character(_))
            || matches!(
                text,
                "true" | "false" | "null" | "sizeof" | "-" | "!" | "@" | "^" | "(" | "["
            );
        if !starts_factor && memory.is_none() {
            return Err(self.expected("a value"));
        }
        self.bump();
        let prefix = |parser: &mut Self, prefix| Ok(Form::Prefix(prefix, parser.factor()?.into()));
        match (token, text, memory) {
            (Token::Integer(number), ..) => Ok(Form::Integer(number)),
            (Token::Character(character), ..) => Ok(Form::Character(character)),
            (.., Some(basic)) => {
                self.expect("[").and_then(|()| Ok(Form::Memory(basic, self.enclosed("]")?.into())))
            }
            (_, "-", _) => prefix(self, Prefix::Negate),
            (_, "!", _) => prefix(self, Prefix::Not),
            (_, "@", _) => prefix(self, Prefix::Address),
            (_, "^", _) => prefix(self, Prefix::Contents),
            (_, "(", _) => Ok(Form::Parentheses(self.enclosed(")")?.into())),
            (_, "[", _) => self.brackets(),
            (_, "sizeof", _) => {
                self.expect("(")?;
                let name = self.type_name("a variable or a type")?;
                self.expect(")").map(|()| Form::SizeOf(name))
            }
            _ => Ok(Form::Integer((text == "true").into())),
        }
    }

    fn enclosed(&mut self, closing: &str) -> Parsed<Expression> {
        let inner = self.expression()?;
        self.expect(closing).map(|()| inner)
    }

    /// selectors: {`[` expression `]` [`.` identifier]}
    fn selectors(&mut self) -> Parsed<Vec<Selector>> {
        let mut selectors = Vec::new();
        while self.eat("[") {
            selectors.push(Selector::Index(self.enclosed("]")?));
            if self.is(".") && self.tokens[1].0 == Token::Word {
                self.bump();
                selectors.push(Selector::Fields(self.bump()));
            }
        }
        Ok(selectors)
    }

    /// brackets: `[` constant {(addop | boolop) constant} `]`, strictly from left to right
    fn brackets(&mut self) -> Parsed<Form> {
        let (first, mut links) = (self.factor()?, Vec::new());
        while let Some((operator, BOOLEAN | SUM)) = operator(self.peek(0)) {
            links.push(Link::Binary(operator, self.bump(), self.factor()?));
        }
        let chain = self.chain(first, links);
        if self.eat("]") {
            Ok(Form::Brackets(chain.into()))
        } else {
            Err(self.expected("`+`, `-`, `&`, `|`, `~` or `]`"))
        }
    }
}
