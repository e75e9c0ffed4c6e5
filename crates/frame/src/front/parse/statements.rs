//! Statements.

use tercet_source::{Diagnostic, Span, excerpt, suggest};

use super::super::ast::*;
use super::super::lex::Token;
use super::{Parsed, Parser, RESERVED, Reported};

impl Parser<'_> {
    /// Statements up to a `}`, an `end`, or the `end.` that closes the program.
    pub(super) fn statements(&mut self) -> Vec<Statement> {
        let mut statements = Vec::new();
        while !self.is_past_statements() {
            let start = self.span();
            if self.statement(&mut statements).is_err() {
                self.recover();
                if self.span() == start {
                    self.bump();
                }
            }
        }
        statements.shrink_to_fit();
        statements
    }

    /// `end.` is also a possible name, as is `END`.
    fn is_past_statements(&self) -> bool {
        let is_used_as_name = matches!(self.peek(1), ":=" | "(" | "[" | "+" | "-" | "#");
        matches!(self.peek(0), "" | "}" | "end")
            || !is_used_as_name
                && ["end", "end."].iter().any(|end| self.peek(0).eq_ignore_ascii_case(end))
    }

    /// block: `{` statement* `}`
    fn block(&mut self) -> Parsed<Vec<Statement>> {
        self.expect("{")?;
        let opening = self.previous;
        let statements = self.nested(|parser| Ok(parser.statements()))?;
        if !self.eat("}") {
            self.report(Diagnostic::error("syntax", opening, "this `{` has no `}`"));
        }
        Ok(statements)
    }

    /// statement: if | while | loop | for | (goto | label | return | binary | assignment | call) `;`
    fn statement(&mut self, statements: &mut Vec<Statement>) -> Parsed<()> {
        let start = self.span();
        let kind = match self.peek(0) {
            "if" => self.selection()?,
            "while" => Action::While(self.condition()?, self.block()?),
            "loop" => Action::Loop(self.condition()?, self.block()?),
            "for" => self.for_loop(statements)?,
            "binary" if self.tokens[1].0 == Token::Word => {
                self.bump();
                return self.binary().and_then(|()| self.semicolon());
            }
            word => {
                let kind = match word {
                    "return" => Action::Return(self.condition()?),
                    "goto" | "label" => {
                        self.bump();
                        let name = self.name("a label")?;
                        if word == "goto" { Action::Goto(name) } else { Action::Label(name) }
                    }
                    _ => self.assignment()?.kind,
                };
                statements.push(Statement { span: start.to(self.previous), kind });
                return self.semicolon();
            }
        };
        statements.push(Statement { span: start, kind });
        Ok(())
    }

    /// keyword `(` expression `)`
    fn condition(&mut self) -> Parsed<Expression> {
        self.bump();
        self.expect("(")?;
        let condition = self.expression()?;
        self.expect(")").map(|()| condition)
    }

    /// if: `if` condition block {`elseif` condition block} [`else` block]
    fn selection(&mut self) -> Parsed<Action> {
        let mut arms = vec![(self.condition()?, self.block()?)];
        while self.is("elseif") || self.is("else") && self.peek(1) == "if" {
            if self.eat("else") {
                self.report(Diagnostic::error(
                    "syntax",
                    self.previous.to(self.span()),
                    "`else if` is written `elseif`",
                ));
            }
            arms.push((self.condition()?, self.block()?));
        }
        arms.shrink_to_fit();
        Ok(Action::If(arms, if self.eat("else") { self.block()? } else { Vec::new() }))
    }

    /// for: `for` `(` assignment `;` expression `;` assignment `)` block
    fn for_loop(&mut self, statements: &mut Vec<Statement>) -> Parsed<Action> {
        self.bump();
        let head = (|| {
            self.expect("(")?;
            statements.push(self.assignment()?);
            self.expect(";")?;
            let condition = self.expression()?;
            self.expect(";")?;
            let step = self.assignment()?;
            self.expect(")").map(|()| (condition, step))
        })();
        // Recovery must not stop at a `;` inside the parentheses.
        while head.is_err() && !matches!(self.peek(0), "" | "{" | "}" | "end" | "end.") {
            self.bump();
        }
        let ((condition, step), mut body) = (head?, self.block()?);
        body.push(step);
        Ok(Action::While(condition, body))
    }

    /// assignment: target (`:=` expression | `++` | `--` | (`#` expression)+) | call
    fn assignment(&mut self) -> Parsed<Statement> {
        let word = self.peek(0);
        if Basic::from_name(word).is_some() && self.tokens[1].0 == Token::Word {
            let error = Diagnostic::error(
                "syntax",
                self.span(),
                "a variable cannot be declared among statements",
            );
            return Err(self.report(error.with_help("declare it before `begin`")));
        }
        if self.token() != Token::Symbol && !self.is_name() && self.peek(1) != "[" {
            return Err(self.expected("a statement"));
        }
        let target = self.factor()?;
        let span = target.span;
        let kind = match (self.peek(0), self.peek(1)) {
            (":=" | "=", _) => {
                if self.is("=") {
                    self.report(
                        Diagnostic::error("syntax", self.span(), "`=` compares")
                            .with_help("assign with `:=`"),
                    );
                }
                self.bump();
                Action::Assign(target, self.expression()?)
            }
            (sign @ "+", "+") | (sign @ "-", "-") => {
                self.bump();
                self.bump();
                Action::Step(target, if sign == "+" { 1 } else { -1 })
            }
            ("#", _) => {
                let mut parts = Vec::new();
                while self.eat("#") {
                    parts.push(self.expression()?);
                }
                Action::Append(target, parts)
            }
            (next, _)
                if matches!(target.kind, Form::Call(..) | Form::CallThrough(..)) && next != "{" =>
            {
                Action::Call(target)
            }
            ("+" | "-" | "*" | "/" | "%" | "&" | "|" | "^" | "<<" | ">>", "=") | ("~=", _) => {
                return Err(self.compound_assignment(&target));
            }
            (";", _) if let Some(help) = jump_in_place_of(&self.text[span.range()]) => {
                let error = Diagnostic::error("syntax", span, format!("there is no `{word}`"));
                return Err(self.report(error.with_help(help)));
            }
            _ => {
                let keyword = suggest(word, RESERVED);
                let error = Diagnostic::error("syntax", span, "this is not a statement")
                    .with_help("expected `:=`, `++`, `--`, `#` or a call");
                return Err(self.report(error.with_suggestion(keyword)));
            }
        };
        Ok(Statement { span: span.to(self.previous), kind })
    }

    /// Reports `x += 1` and its kin, with the assignment that it stands for.
    fn compound_assignment(&mut self, target: &Expression) -> Reported {
        let operator = if matches!(self.peek(0), "^" | "~=") { "~" } else { self.peek(0) };
        let start = self.bump();
        self.eat("=");
        let span = start.to(self.previous);
        let operand = match self.expression() {
            Ok(operand) => operand,
            Err(reported) => return reported,
        };
        let text = |span: Span| excerpt(&self.text[span.range()]);
        let target = text(target.span);
        let operand = match operand.kind {
            Form::Chain(..) => format!("({})", text(operand.span)),
            _ => text(operand.span),
        };
        let error = Diagnostic::error("syntax", span, format!("there is no `{}`", text(span)));
        self.report(error.with_help(format!("write `{target} := {target} {operator} {operand};`")))
    }
}

/// How to write a jump of C's.
fn jump_in_place_of(word: &str) -> Option<&'static str> {
    match word {
        "break" => Some("write `goto done;` here, and `label done;` after the loop's `}`"),
        "continue" => Some("write `goto next;` here, and `label next;` before the loop's `}`"),
        _ => None,
    }
}
