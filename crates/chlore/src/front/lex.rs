//! Text to tokens.

use tercet_source::{Diagnostic, Diagnostics, FileId, Span, describe_char, excerpt, is_blank};

use super::comments::{HOW_TO_COMMENT, double_slash, swallowed_code};
use super::keyword::{Keyword, keyword};
use super::suggest::help_for_sign;

/// What the operators of other languages are made of.
const OPERATORS: &str = "<>=*%&|^~";

/// How a number is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spelling {
    Decimal,
    /// Binary, octal or hexadecimal.
    Bits,
    Character,
}

#[derive(Clone)]
pub(super) enum Token {
    Keyword(Keyword),
    Identifier,
    /// A numeric or character constant.
    Number(i64, Spelling),
    Text(Box<[u8]>),
    Punctuator(char),
    /// Something that has been reported.
    Invalid,
    End,
}

pub(super) struct Lexer<'a> {
    text: &'a str,
    file: FileId,
    at: usize,
    /// The latest token, unless it is a label's name, and where it ended.
    previous: (Token, usize),
    /// The end of the latest line that has a `//`.
    warned_until: usize,
    pub diagnostics: &'a mut Diagnostics,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str, file: FileId, diagnostics: &'a mut Diagnostics) -> Self {
        let mut lexer =
            Self { text, file, at: 0, previous: (Token::End, 0), warned_until: 0, diagnostics };
        if text.starts_with("#!") {
            lexer.skip_line();
        }
        lexer
    }

    pub(super) fn text(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    pub(super) fn next(&mut self) -> (Token, Span) {
        self.skip_blanks_and_comments();
        let start = self.at;
        let token = match self.bump() {
            None => Token::End,
            Some('a'..='z' | 'A'..='Z' | '_' | '?' | '@') => {
                self.take_while(|c| c.is_ascii_alphanumeric() || "_?@*".contains(c));
                keyword(&self.text[start..self.at]).map_or(Token::Identifier, Token::Keyword)
            }
            Some('0'..='9') => self.number(start),
            Some('"') => self.quoted(start, '"').map_or(Token::Invalid, |bytes| {
                Token::Text(bytes.split(|&byte| byte == 0).next().unwrap_or_default().into())
            }),
            Some('\'') => self.quoted(start, '\'').map_or(Token::Invalid, |bytes| {
                let byte = bytes.first().map_or(0, |byte| byte.cast_signed());
                Token::Number(byte.into(), Spelling::Character)
            }),
            Some(c @ '!') if self.rest().starts_with('=') => self.unexpected(c, start),
            Some(c @ '-') if self.rest().starts_with('-') => self.unexpected(c, start),
            Some(c @ (':' | '+' | '-' | '.' | '{' | '}' | '(' | ')' | '!')) => Token::Punctuator(c),
            Some(c) => self.unexpected(c, start),
        };
        let names_label = matches!(self.previous.0, Token::Punctuator(':'));
        self.previous = (if names_label { Token::End } else { token.clone() }, self.at);
        (token, self.span_from(start))
    }

    fn span_from(&self, start: usize) -> Span {
        Span::new(self.file, start..self.at)
    }

    /// Reports a sign that Chlore does not have. One error covers a whole operator or comment.
    fn unexpected(&mut self, first: char, start: usize) -> Token {
        if first == '-' {
            self.bump();
        } else if first == '!' || OPERATORS.contains(first) {
            self.take_while(|c| OPERATORS.contains(c));
        }
        let sign = &self.text[start..self.at];
        let is_single = sign.len() == first.len_utf8();
        let shown = if is_single { describe_char(first) } else { format!("`{}`", excerpt(sign)) };
        let error = Diagnostic::error(
            "unexpected-character",
            self.span_from(start),
            format!("unexpected {shown}"),
        );
        let help = help_for_sign(sign);
        if help.as_deref() == Some(HOW_TO_COMMENT) {
            self.skip_line();
        }
        self.diagnostics.push(Diagnostic { help, ..error });
        Token::Invalid
    }

    fn skip_blanks_and_comments(&mut self) {
        loop {
            self.take_while(|c| c == '\n' || is_blank(c));
            match self.rest().bytes().next() {
                Some(b';') => self.skip_line(),
                Some(b'/') => self.slash_comment(),
                _ => return,
            }
        }
    }

    fn slash_comment(&mut self) {
        let start = self.at;
        self.bump();
        let inside = self.take_while(|c| c != '/');
        if self.bump().is_none() {
            let slash = Span::new(self.file, start..start + 1);
            let error = Diagnostic::error("unclosed-comment", slash, "this comment never ends");
            return self
                .diagnostics
                .push(error.with_help(format!("{HOW_TO_COMMENT}; to divide, write `divl`")));
        }
        // Only the first comment after a token can stand for an operator.
        let (before, end) = std::mem::replace(&mut self.previous, (Token::End, self.at));
        if self.diagnostics.is_muted() {
            return;
        }
        if inside.is_empty() {
            let after = self.rest().trim_start_matches(is_blank);
            if !after.is_empty() && !after.starts_with(['\n', ';']) && start >= self.warned_until {
                self.warned_until = self.at + self.rest().find('\n').unwrap_or(self.rest().len());
                self.diagnostics.push(double_slash(Span::new(self.file, start..self.warned_until)));
            }
            return;
        }
        let starts_line = self.text[end..start].contains('\n');
        if let Some(warning) = swallowed_code(self.span_from(start), inside, &before, starts_line) {
            self.diagnostics.push(warning);
        }
    }

    /// A prefix counts only if a digit follows, so `0over` is two tokens.
    fn number(&mut self, start: usize) -> Token {
        let radix = match self.text.as_bytes()[start..] {
            [b'0', b'x', digit, ..] if digit.is_ascii_hexdigit() => 16,
            [b'0', b'o', b'0'..=b'9', ..] => 8,
            [b'0', b'b', b'0'..=b'9', ..] => 2,
            _ => 10,
        };
        self.at = if radix == 10 { start } else { start + 2 };
        let digits = self.take_while(|c| c.is_digit(radix.max(10)));
        let mut value = 0u64;
        for digit in digits.chars() {
            let Some(digit) = digit.to_digit(radix) else {
                let message = format!("this number has a digit that base {radix} does not");
                self.error("invalid-digit", start, message);
                return Token::Invalid;
            };
            value = value.wrapping_mul(radix.into()).wrapping_add(digit.into());
        }
        let value = value.cast_signed();
        if u64::from_str_radix(digits, radix).is_err() {
            let message =
                format!("this number does not fit a cell of 64 bits, and becomes {value}");
            self.diagnostics.push(Diagnostic::warning("narrowed", self.span_from(start), message));
        }
        Token::Number(value, if radix == 10 { Spelling::Decimal } else { Spelling::Bits })
    }

    fn quoted(&mut self, start: usize, quote: char) -> Option<Vec<u8>> {
        let mut text = String::new();
        loop {
            text += self.take_while(|c| c != quote && c != '\\' && c != '\n');
            if !self.rest().starts_with([quote, '\\']) {
                self.error("unclosed-constant", start, format!("the closing `{quote}` is missing"));
                return None;
            }
            if self.bump() == Some(quote) {
                return Some(text.into_bytes());
            }
            text.extend(self.bump().filter(|&c| c != '\n').map(|escaped| match escaped {
                'a' => '\x07',
                'b' => '\x08',
                't' => '\t',
                'n' => '\n',
                'v' => '\x0b',
                'f' => '\x0c',
                'r' => '\r',
                '0' => '\0',
                other => other,
            }));
        }
    }

    /// The text after the latest token.
    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn skip_line(&mut self) {
        self.take_while(|c| c != '\n');
    }

    fn bump(&mut self) -> Option<char> {
        let next = self.rest().chars().next()?;
        self.at += next.len_utf8();
        Some(next)
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !wanted(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    fn error(&mut self, code: &'static str, start: usize, message: String) {
        self.diagnostics.push(Diagnostic::error(code, self.span_from(start), message));
    }
}
