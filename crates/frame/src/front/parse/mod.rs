//! Tokens to a tree. After an error the parser skips to the next statement or declaration.

mod declarations;
mod expressions;
mod grouping;
mod statements;

use tercet_source::{Diagnostic, Diagnostics, FileId, Span, excerpt, suggest};

use super::ast::{Basic, File};
use super::lex::{Lexer, Token};

/// How deep expressions and blocks may nest.
const DEEPEST: usize = 200;
/// How many tokens a program may have, with all its includes. It bounds the memory of a check.
const MOST_TOKENS: usize = 3_000_000;

/// The words that cannot be names. The other keywords count only where no name could stand.
pub(super) const RESERVED: [&str; 15] = [
    "begin", "end", "if", "elseif", "else", "for", "while", "loop", "goto", "label", "return",
    "true", "false", "null", "sizeof",
];

/// An error that has been reported.
struct Reported;

type Parsed<T> = Result<T, Reported>;

struct Parser<'a> {
    text: &'a str,
    lexer: Lexer<'a>,
    diagnostics: &'a mut Diagnostics,
    /// The current token, and the one after it.
    tokens: [(Token, Span); 2],
    previous: Span,
    depth: usize,
    /// The tokens of this file so far, and of those before it.
    count: &'a mut usize,
    /// After a limit, the rest of the file is not read.
    gave_up: bool,
    file: File,
}

/// Adds the file's tokens to `count`. Returns `None` if it gave up.
pub(super) fn parse(
    text: &str,
    file: FileId,
    is_program: bool,
    count: &mut usize,
    diagnostics: &mut Diagnostics,
) -> Option<File> {
    let mut lexer = Lexer::new(text, file);
    let tokens = [lexer.next(diagnostics), lexer.next(diagnostics)];
    let previous = Span::new(file, 0..0);
    let mut parser = Parser {
        text,
        lexer,
        diagnostics,
        tokens,
        previous,
        depth: 0,
        count,
        gave_up: false,
        file: File::default(),
    };
    if is_program {
        parser.program()
    } else {
        parser.included_file()
    }
    (!parser.gave_up).then_some(parser.file)
}

impl<'a> Parser<'a> {
    fn token(&self) -> Token {
        if self.gave_up || self.diagnostics.is_full() { Token::End } else { self.tokens[0].0 }
    }

    fn span(&self) -> Span {
        self.tokens[0].1
    }

    /// The text of the current token, or of the one after it.
    fn peek(&self, ahead: usize) -> &'a str {
        if self.token() == Token::End { "" } else { &self.text[self.tokens[ahead].1.range()] }
    }

    fn is(&self, text: &str) -> bool {
        self.peek(0) == text
    }

    fn bump(&mut self) -> Span {
        *self.count += 1;
        if *self.count == MOST_TOKENS + 1 {
            let message = format!("the program is over the limit of {MOST_TOKENS} tokens");
            self.report(Diagnostic::error("too-large", self.span(), message));
        }
        self.gave_up |= *self.count > MOST_TOKENS;
        self.previous = self.span();
        self.tokens = [self.tokens[1], self.lexer.next(self.diagnostics)];
        self.previous
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.is(text);
        if found {
            self.bump();
        }
        found
    }

    /// A keyword in the wrong case is reported, and then taken for the keyword.
    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) {
            return Ok(());
        }
        let is_miscased = self.peek(0).eq_ignore_ascii_case(text);
        let error = self.expected_one_of(&format!("`{text}`"), &[text]);
        is_miscased.then(|| _ = self.bump()).ok_or(error)
    }

    /// A `;` that is missing at the end of a line or a block is reported, and parsing goes on.
    fn semicolon(&mut self) -> Parsed<()> {
        if self.eat(";") {
            return Ok(());
        }
        let between = &self.text[self.previous.end as usize..self.span().start as usize];
        if self.token() == Token::Invalid || !(between.contains('\n') || self.is("}")) {
            return Err(self.expected("`;`"));
        }
        self.report(Diagnostic::error("syntax", self.previous, "expected `;` after this"));
        Ok(())
    }

    fn is_name(&self) -> bool {
        self.token() == Token::Word
            && !RESERVED.contains(&self.peek(0))
            && Basic::from_name(self.peek(0)).is_none()
    }

    fn name(&mut self, what: &str) -> Parsed<Span> {
        if self.is_name() { Ok(self.bump()) } else { Err(self.expected(what)) }
    }

    fn integer(&mut self) -> Parsed<u32> {
        let Token::Integer(number) = self.token() else { return Err(self.expected("a number")) };
        self.bump();
        Ok(number)
    }

    fn string(&mut self, what: &str) -> Parsed<String> {
        if self.token() != Token::Text {
            return Err(self.expected(&format!("{what} in double quotes")));
        }
        let quoted = self.peek(0);
        self.bump();
        Ok(quoted[1..quoted.len() - 1].replace("\"\"", "\""))
    }

    /// list: [item {`,` item}] closing
    fn list<T>(&mut self, closing: &str, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(closing) {
            if !items.is_empty() && !self.eat(",") {
                return Err(self.expected(&format!("`,` or `{closing}`")));
            }
            items.push(item(self)?);
        }
        items.shrink_to_fit();
        Ok(items)
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth > DEEPEST {
            let message = format!("expressions and blocks nest deeper than the limit of {DEEPEST}");
            self.report(Diagnostic::error("too-deep", self.span(), message));
            self.gave_up = true;
            return Err(Reported);
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }

    fn expected(&mut self, what: &str) -> Reported {
        self.expected_one_of(what, &[])
    }

    fn expected_one_of(&mut self, what: &str, words: &[&str]) -> Reported {
        let (span, found) = match self.token() {
            Token::Invalid => return Reported,
            Token::End => (self.previous, "the end of the file".to_owned()),
            _ => (self.span(), format!("`{}`", excerpt(self.peek(0)))),
        };
        let near =
            suggest(self.peek(0), words.iter().copied()).filter(|_| self.token() == Token::Word);
        self.report(
            Diagnostic::error("syntax", span, format!("expected {what}, found {found}"))
                .with_suggestion(near),
        )
    }

    fn report(&mut self, diagnostic: Diagnostic) -> Reported {
        if !self.gave_up {
            self.diagnostics.push(diagnostic);
        }
        Reported
    }

    /// Skips past the next `;` or `{ }` block, or up to a word that ends a list of things.
    fn recover(&mut self) {
        let mut open = 0;
        while self.token() != Token::End
            && !matches!((self.peek(0), open), ("begin" | "end" | "end.", _) | ("}", 0))
        {
            let skipped = self.peek(0);
            self.bump();
            open += i32::from(skipped == "{") - i32::from(skipped == "}");
            if open == 0
                && matches!(skipped, ";" | "}")
                && !matches!(self.peek(0), "else" | "elseif" | ";")
            {
                return;
            }
        }
    }
}
