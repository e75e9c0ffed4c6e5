//! Text to tokens. Keywords are words like any other; the parser knows where they count.

use tercet_source::{Diagnostic, Diagnostics, FileId, Span, describe_char, is_blank};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Token {
    Word,
    Integer(u32),
    Character(char),
    Text,
    /// An operator or a punctuator. `++` and `--` are two, since `a--b` is a subtraction.
    Symbol,
    /// Something that has been reported.
    Invalid,
    End,
}

const PAIRS: [&str; 12] = [":=", "..", "!=", "<>", "<=", "=<", ">=", "=>", "==", "~=", "<<", ">>"];

pub(super) struct Lexer<'a> {
    text: &'a str,
    file: FileId,
    at: usize,
}

impl<'a> Lexer<'a> {
    /// A first line that starts with `#!` is for the system, and is skipped.
    pub(super) fn new(text: &'a str, file: FileId) -> Self {
        let first_line = text.lines().next().filter(|line| line.starts_with("#!"));
        Self { text, file, at: first_line.map_or(0, str::len) }
    }

    pub(super) fn next(&mut self, diagnostics: &mut Diagnostics) -> (Token, Span) {
        loop {
            let rest = self.text[self.at..].trim_start_matches(|c| c == '\n' || is_blank(c));
            let start = self.text.len() - rest.len();
            let (length, token) = scan(rest);
            self.at = start + length;
            let span = Span::new(self.file, start..self.at);
            match token {
                Ok(Some(token)) => return (token, span),
                Ok(None) => {}
                Err((code, message)) => {
                    diagnostics.push(Diagnostic::error(code, span, message));
                    return (Token::Invalid, span);
                }
            }
        }
    }
}

/// A comment is no token.
type Scanned = (usize, Result<Option<Token>, (&'static str, String)>);

/// The length of what `rest` starts with, and what that is.
fn scan(rest: &str) -> Scanned {
    let token = |length, token| (length, Ok(Some(token)));
    let error = |length, code, message: &str| (length, Err((code, message.to_owned())));
    let mut characters = rest.chars();
    match (characters.next(), characters.next(), characters.next()) {
        (None, ..) => token(0, Token::End),
        (Some('/'), Some('/'), _) => (rest.find('\n').unwrap_or(rest.len()), Ok(None)),
        (Some('/'), Some('*'), _) => match rest[2..].find("*/") {
            Some(inside) => (inside + 4, Ok(None)),
            None => error(rest.len(), "unclosed-comment", "this comment has no `*/`"),
        },
        (Some('a'..='z' | 'A'..='Z' | '_'), ..) => {
            let bytes = rest.as_bytes();
            let goes_on = |&at: &usize| {
                bytes[at].is_ascii_alphanumeric()
                    || bytes[at] == b'_'
                    || bytes[at] == b'.' && bytes.get(at + 1) != Some(&b'.')
            };
            token((0..bytes.len()).take_while(goes_on).count(), Token::Word)
        }
        (Some('0'), Some('x' | 'X'), Some(digit)) if digit.is_ascii_hexdigit() => error(
            2 + integer(&rest[2..], 0, 16).0,
            "invalid-number",
            "a hexadecimal number starts with `$`, not `0x`",
        ),
        (Some('0'..='9'), ..) => integer(rest, 0, 10),
        (Some('$'), ..) => integer(rest, 1, 16),
        (Some('\''), Some(character), Some('\'')) => {
            token(2 + character.len_utf8(), Token::Character(character))
        }
        (Some('\''), ..) => {
            let closing = rest[1..]
                .char_indices()
                .take(80)
                .take_while(|&(_, c)| c != '\n')
                .find(|&(_, c)| c == '\'');
            let message = "single quotes hold exactly one character, with no escapes; a text takes double quotes";
            error(closing.map_or(1, |(at, _)| at + 2), "invalid-character", message)
        }
        (Some('"'), ..) => {
            let mut length = 0;
            while rest[length..].starts_with('"') {
                match rest[length + 1..].find('"') {
                    Some(inside) => length += inside + 2,
                    None => {
                        return error(
                            rest.find('\n').unwrap_or(rest.len()),
                            "unclosed-string",
                            "this string has no closing `\"`",
                        );
                    }
                }
            }
            token(length, Token::Text)
        }
        _ if PAIRS.iter().any(|pair| rest.starts_with(pair)) => token(2, Token::Symbol),
        (Some(c), ..) if "+-*/%&|~=<>!@^?#()[]{},;.".contains(c) => token(1, Token::Symbol),
        (Some(c), ..) => {
            error(c.len_utf8(), "unexpected-character", &format!("unexpected {}", describe_char(c)))
        }
    }
}

fn integer(rest: &str, prefix: usize, radix: u32) -> Scanned {
    let digits = rest[prefix..].split(|c: char| !c.is_digit(radix)).next().unwrap_or_default();
    let problem = if digits.is_empty() {
        "`$` must be followed by hexadecimal digits"
    } else {
        "this number does not fit 32 bits"
    };
    let token = u32::from_str_radix(digits, radix).map(|number| Some(Token::Integer(number)));
    (prefix + digits.len(), token.map_err(|_| ("invalid-number", problem.to_owned())))
}
