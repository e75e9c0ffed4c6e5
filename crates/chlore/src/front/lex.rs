//! Text to tokens.

use tercet_source::{Diagnostic, Diagnostics, FileId, Span, describe_char, is_blank};

use super::keyword::{Keyword, keyword};

#[derive(Clone)]
pub(super) enum Token {
    Keyword(Keyword),
    Identifier,
    /// A numeric or character constant.
    Number(i64),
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
    pub diagnostics: &'a mut Diagnostics,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str, file: FileId, diagnostics: &'a mut Diagnostics) -> Self {
        Self { text, file, at: 0, diagnostics }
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
                Token::Number(bytes.first().map_or(0, |&byte| (byte as i8).into()))
            }),
            Some(c @ (':' | '+' | '-' | '.' | '{' | '}' | '(' | ')' | '!')) => Token::Punctuator(c),
            Some(c) => {
                self.error(
                    "unexpected-character",
                    start,
                    format!("unexpected {}", describe_char(c)),
                );
                Token::Invalid
            }
        };
        (token, Span::new(self.file, start..self.at))
    }

    fn skip_blanks_and_comments(&mut self) {
        loop {
            self.take_while(|c| c == '\n' || is_blank(c));
            let start = self.at;
            match self.text.as_bytes().get(start) {
                Some(b';') => _ = self.take_while(|c| c != '\n'),
                Some(b'/') => {
                    self.bump();
                    self.take_while(|c| c != '/');
                    if self.bump().is_none() {
                        let error = Diagnostic::error(
                            "unclosed-comment",
                            Span::new(self.file, start..start + 1),
                            "this comment never ends",
                        );
                        self.diagnostics.push(error.with_help("a `/` comment runs to the next `/`; a `;` comment, to the end of the line"));
                    }
                }
                _ => return,
            }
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
        let add = |value: i64, digit: char| {
            Some(value.wrapping_mul(radix.into()).wrapping_add(digit.to_digit(radix)?.into()))
        };
        digits.chars().try_fold(0, add).map(Token::Number).unwrap_or_else(|| {
            self.error(
                "invalid-digit",
                start,
                format!("this number has a digit that base {radix} does not"),
            );
            Token::Invalid
        })
    }

    fn quoted(&mut self, start: usize, quote: char) -> Option<Vec<u8>> {
        let mut text = String::new();
        loop {
            text += self.take_while(|c| c != quote && c != '\\' && c != '\n');
            if !self.text[self.at..].starts_with([quote, '\\']) {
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

    fn bump(&mut self) -> Option<char> {
        self.text[self.at..].chars().next().inspect(|c| self.at += c.len_utf8())
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = &self.text[self.at..];
        let taken = &rest[..rest.find(|c| !wanted(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    fn error(&mut self, code: &'static str, start: usize, message: String) {
        self.diagnostics.push(Diagnostic::error(
            code,
            Span::new(self.file, start..self.at),
            message,
        ));
    }
}
