//! Tokens to a flat list of statements. An `if` becomes markers, so no later stage recurses.

use tercet_source::{Diagnostic, Diagnostics, FileId, Span, excerpt};

use super::keyword::{Instruction, Keyword};
use super::lex::{Lexer, Spelling, Token};
use super::suggest::help_for_sign;
use crate::graph::Type;

/// How deep `if` statements may nest. A chain of `else if` counts as one.
const DEEPEST_IF: usize = 500;

/// Names are spans.
#[derive(Clone)]
pub(super) enum Statement {
    Instruction(Instruction),
    Push(Type, Operand),
    Set(Span, Operand),
    Label {
        name: Span,
        hidden: bool,
    },
    Import(Box<[u8]>),
    Struct(Span, Vec<(TypeName, Span)>),
    SizeOf(TypeName),
    AlignOf(TypeName),
    /// `+S.a.b`
    Offset(Span, Vec<Span>),
    /// After an `if`'s condition, after its first arm, and after its second, which may be empty.
    Then,
    Else,
    EndIf,
    /// A word that is no instruction. What to suggest depends on the names that are defined.
    Unknown,
}

#[derive(Clone)]
pub(super) struct Operand {
    pub negated: bool,
    pub term: Term,
}

#[derive(Clone)]
pub(super) enum Term {
    Number(i64, Spelling),
    Text(Box<[u8]>),
    Symbol(Span),
}

#[derive(Clone, Copy)]
pub(super) enum TypeName {
    Basic(Type),
    Struct(Span),
}

/// Stops, without a message, once there are more statements than `room`.
pub(super) fn parse(
    text: &str,
    file: FileId,
    room: usize,
    diagnostics: &mut Diagnostics,
) -> Vec<(Statement, Span)> {
    let mut lexer = Lexer::new(text, file, diagnostics);
    let (token, span) = lexer.next();
    let mut parser = Parser {
        lexer,
        token,
        span,
        previous: span,
        nesting: 0,
        room,
        gave_up: false,
        statements: Vec::new(),
    };
    // translation-unit: statement*
    while !parser.is_over() {
        parser.statement();
    }
    parser.statements
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    token: Token,
    span: Span,
    previous: Span,
    nesting: usize,
    room: usize,
    gave_up: bool,
    statements: Vec<(Statement, Span)>,
}

impl Parser<'_> {
    /// statement: instruction | push | set | label | import | struct | sizeof | alignof | tagged | if
    fn statement(&mut self) {
        let start = self.span;
        let statement = match self.bump() {
            Token::Keyword(Keyword::If) => return self.selection(start),
            Token::Keyword(Keyword::Instruction(instruction)) => {
                Some(Statement::Instruction(instruction))
            }
            Token::Keyword(Keyword::Push(kind)) => {
                self.operand().map(|operand| Statement::Push(kind, operand))
            }
            Token::Keyword(Keyword::Set) => self.set(),
            Token::Keyword(Keyword::Import) => self.import(start),
            Token::Keyword(Keyword::Struct) => self.struct_definition(),
            Token::Keyword(Keyword::SizeOf) => self.type_name().map(Statement::SizeOf),
            Token::Keyword(Keyword::AlignOf) => self.type_name().map(Statement::AlignOf),
            Token::Punctuator(':') => self.label(),
            Token::Punctuator('+') if matches!(self.token, Token::Identifier) => self.tagged(),
            Token::Identifier if self.is_at_trailing_colon() => Some(self.reversed_label(start)),
            Token::Identifier => Some(Statement::Unknown),
            Token::Invalid => None,
            other => self.stray(&other, start),
        };
        self.statements.extend(statement.map(|statement| (statement, start.to(self.previous))));
    }

    /// Whether the token is a `:` that touches the word before it, and nothing after it.
    fn is_at_trailing_colon(&self) -> bool {
        let is_spaced =
            self.lexer.rest().chars().next().is_none_or(|c| c.is_whitespace() || c == ';');
        matches!(self.token, Token::Punctuator(':'))
            && self.span.start == self.previous.end
            && is_spaced
    }

    /// Reports `name:`, and reads it as `:name` so that its uses are no further errors.
    fn reversed_label(&mut self, name: Span) -> Statement {
        self.bump();
        let error = Diagnostic::error(
            "reversed-label",
            name.to(self.previous),
            "a label's colon comes before its name",
        );
        self.report(error.with_help(format!("write `:{}`", excerpt(self.lexer.text(name)))));
        Statement::Label { name, hidden: false }
    }

    fn stray(&mut self, token: &Token, span: Span) -> Option<Statement> {
        // The operand of a mistyped push is no second mistake.
        let follows_unknown = matches!(self.statements.last(), Some((Statement::Unknown, _)));
        let shown = excerpt(self.lexer.text(span));
        let help = match token {
            Token::Number(..) | Token::Text(_) if follows_unknown => return None,
            Token::Punctuator('+' | '-')
                if follows_unknown && matches!(self.token, Token::Number(..)) =>
            {
                return None;
            }
            Token::Punctuator('+' | '-') => help_for_sign(&shown).unwrap_or_default(),
            Token::Punctuator('.') => "a field's offset is written `+STRUCT.field`".to_owned(),
            Token::Punctuator('!') => "`zr` tests for zero, and `storel` stores".to_owned(),
            Token::Number(..) => format!("push it with `pushl {shown}`"),
            Token::Text(_) => format!("push it with `pushp {shown}`"),
            Token::Keyword(Keyword::Else) => {
                "an arm is one statement or one `{ block }`, and `else` follows it".to_owned()
            }
            Token::Keyword(Keyword::Type(_)) => {
                "a type belongs after `sizeof` or `alignof`, or in a struct".to_owned()
            }
            Token::Keyword(_) => format!("it belongs in a label: `:{shown} name`"),
            _ => "brackets belong to `if` and `struct`, and come in pairs".to_owned(),
        };
        self.report(
            Diagnostic::error("stray-token", span, format!("`{shown}` cannot start a statement"))
                .with_help(help),
        );
        None
    }

    /// selection: `if` `(` statement* `)` arm [`else` arm]
    fn selection(&mut self, mut start: Span) {
        if self.nesting == DEEPEST_IF {
            let message = format!("`if` statements nest deeper than the limit of {DEEPEST_IF}");
            self.report(Diagnostic::error("too-deep", start, message));
            self.gave_up = true;
            return;
        }
        self.nesting += 1;
        let mut chained = 0;
        loop {
            chained += 1;
            match self.eat('(') {
                true => self.statements_until(')'),
                false => _ = self.expected::<()>("`(` and a condition"),
            }
            self.statements.push((Statement::Then, start));
            self.arm();
            self.statements.push((Statement::Else, self.previous));
            if self.gave_up || !matches!(self.token, Token::Keyword(Keyword::Else)) {
                break;
            }
            self.bump();
            if !matches!(self.token, Token::Keyword(Keyword::If)) {
                self.arm();
                break;
            }
            start = self.span;
            self.bump();
        }
        self.statements.extend(std::iter::repeat_n((Statement::EndIf, self.previous), chained));
        self.nesting -= 1;
    }

    /// arm: `{` statement* `}` | statement
    fn arm(&mut self) {
        if self.eat('{') {
            self.statements_until('}');
        } else if self.is_over()
            || matches!(self.token, Token::Punctuator('}' | ')') | Token::Keyword(Keyword::Else))
        {
            self.expected::<()>("a statement or a `{` block");
        } else {
            self.statement();
        }
    }

    fn statements_until(&mut self, closing: char) {
        let opening = self.previous;
        while !self.eat(closing) {
            if self.is_over()
                || matches!(self.token, Token::Punctuator('}' | '{')) && closing == ')'
            {
                let message = format!("this `{}` has no `{closing}`", self.lexer.text(opening));
                return self.report(Diagnostic::error("unclosed-bracket", opening, message));
            }
            self.statement();
        }
    }

    /// operand: [`+` | `-`] (number | character | string | symbol)
    fn operand(&mut self) -> Option<Operand> {
        let negated = !self.eat('+') && self.eat('-');
        let term = match &self.token {
            &Token::Number(number, spelling) => Term::Number(number, spelling),
            Token::Text(text) => Term::Text(text.clone()),
            Token::Identifier => Term::Symbol(self.span),
            _ => return self.expected("a number, a character, a string or a symbol"),
        };
        self.bump();
        Some(Operand { negated, term })
    }

    /// set: `set` identifier operand
    fn set(&mut self) -> Option<Statement> {
        let name = self.new_name("the constant's name");
        let operand = self
            .operand()
            .unwrap_or(Operand { negated: false, term: Term::Number(0, Spelling::Decimal) });
        Some(Statement::Set(name?, operand))
    }

    /// label: `:` [`hidden` | `exposed`] identifier
    fn label(&mut self) -> Option<Statement> {
        let hidden = matches!(self.token, Token::Keyword(Keyword::Hidden));
        if hidden || matches!(self.token, Token::Keyword(Keyword::Exposed)) {
            self.bump();
        }
        Some(Statement::Label { name: self.new_name("the label's name")?, hidden })
    }

    /// import: `import` string
    fn import(&mut self, start: Span) -> Option<Statement> {
        let Token::Text(path) = self.token.clone() else {
            return self.expected("the file's name in double quotes");
        };
        self.bump();
        if self.nesting > 0 {
            self.report(Diagnostic::warning(
                "ignored-import",
                start.to(self.previous),
                "an import inside an `if` is ignored",
            ));
            return None;
        }
        Some(Statement::Import(path))
    }

    /// struct: `struct` identifier (`{` field* `}` | field* `!`), where field: type `:` identifier
    fn struct_definition(&mut self) -> Option<Statement> {
        let name = self.new_name("the struct's name");
        let closing = if self.eat('{') { '}' } else { '!' };
        let mut fields = Vec::new();
        while !self.eat(closing) {
            if !matches!(self.token, Token::Identifier | Token::Keyword(Keyword::Type(_))) {
                self.expected::<()>(&format!("a field or `{closing}`"));
                break;
            }
            let kind = self.type_name()?;
            if !self.eat(':') {
                self.expected::<()>("`:` and the field's name");
            }
            fields.extend(self.new_name("the field's name").map(|name| (kind, name)));
        }
        Some(Statement::Struct(name?, fields))
    }

    /// type: basic-type | struct-name
    fn type_name(&mut self) -> Option<TypeName> {
        let name = match self.token {
            Token::Keyword(Keyword::Type(kind)) => TypeName::Basic(kind),
            Token::Identifier => TypeName::Struct(self.span),
            _ => return self.expected("a type"),
        };
        self.bump();
        Some(name)
    }

    /// tagged: `+` struct-name (`.` tag)*
    fn tagged(&mut self) -> Option<Statement> {
        let (name, mut tags) = (self.name("a struct's name")?, Vec::new());
        while self.eat('.') {
            tags.push(self.name("a field's name")?);
        }
        Some(Statement::Offset(name, tags))
    }

    fn name(&mut self, what: &str) -> Option<Span> {
        if !matches!(self.token, Token::Identifier) {
            return self.expected(what);
        }
        self.bump();
        Some(self.previous)
    }

    fn new_name(&mut self, what: &str) -> Option<Span> {
        if !matches!(self.token, Token::Keyword(_)) {
            return self.name(what);
        }
        let message =
            format!("`{}` is a keyword, and cannot be {what}", self.lexer.text(self.span));
        self.report(Diagnostic::error("reserved-word", self.span, message));
        self.bump();
        None
    }

    fn expected<T>(&mut self, what: &str) -> Option<T> {
        let (span, found) = match self.token {
            Token::Invalid => return None,
            Token::End => (self.previous, "the end of the file".to_owned()),
            _ => (self.span, format!("`{}`", excerpt(self.lexer.text(self.span)))),
        };
        self.report(Diagnostic::error("syntax", span, format!("expected {what}, found {found}")));
        None
    }

    /// Nothing is reported after a limit, where parsing stops.
    fn report(&mut self, diagnostic: Diagnostic) {
        if !self.gave_up {
            self.lexer.diagnostics.push(diagnostic);
        }
    }

    fn is_over(&self) -> bool {
        matches!(self.token, Token::End) || self.gave_up || self.lexer.diagnostics.is_full()
    }

    fn eat(&mut self, punctuator: char) -> bool {
        let found = matches!(self.token, Token::Punctuator(c) if c == punctuator);
        if found {
            self.bump();
        }
        found
    }

    fn bump(&mut self) -> Token {
        self.gave_up |= self.statements.len() > self.room;
        let (token, span) = self.lexer.next();
        self.previous = std::mem::replace(&mut self.span, span);
        std::mem::replace(&mut self.token, token)
    }
}
