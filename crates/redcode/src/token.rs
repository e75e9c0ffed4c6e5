//! The words, numbers and signs of a line.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use tercet_mars::{Mode, Opcode};
use tercet_source::is_blank;

/// A word, as an index into [`Names`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Name(u32);

/// The one-letter names, which come first so that a register is known by its index.
const LETTERS: &str = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

impl Name {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    /// The register that this name means while nothing defines it.
    pub(crate) fn register(self) -> Option<usize> {
        (self.index() < LETTERS.len()).then_some(self.index() % 26)
    }
}

/// The spellings of all names.
#[derive(Debug, Default)]
pub(crate) struct Names {
    longer: Vec<Rc<str>>,
    by_spelling: HashMap<Rc<str>, Name>,
}

impl Names {
    pub(crate) fn intern(&mut self, word: &str) -> Name {
        if word.len() == 1
            && let Some(index) = LETTERS.find(word)
        {
            return Name(index as u32);
        }
        if let Some(&name) = self.by_spelling.get(word) {
            return name;
        }
        let (name, word) = (Name((LETTERS.len() + self.longer.len()) as u32), Rc::from(word));
        self.longer.push(Rc::clone(&word));
        self.by_spelling.insert(word, name);
        name
    }

    pub(crate) fn spelling(&self, name: Name) -> &str {
        match name.index().checked_sub(LETTERS.len()) {
            Some(index) => &self.longer[index],
            None => &LETTERS[name.index()..=name.index()],
        }
    }
}

/// What a statement does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    Instruction(Opcode),
    Org,
    End,
    Pin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Word(Name),
    Operation(Operation),
    Equ,
    For,
    Rof,
    CurLine,
    /// The digits are counted because neighbouring numbers join, leading zeros and all.
    Number {
        value: i64,
        digits: u32,
    },
    And,
    Or,
    /// Any other character.
    Sign(char),
}

/// The reserved words besides the opcodes that may be written in any case.
pub(crate) const PSEUDO_OPCODES: [(&str, Kind); 6] = [
    ("EQU", Kind::Equ),
    ("FOR", Kind::For),
    ("ROF", Kind::Rof),
    ("ORG", Kind::Operation(Operation::Org)),
    ("END", Kind::Operation(Operation::End)),
    ("PIN", Kind::Operation(Operation::Pin)),
];

impl Kind {
    /// A number without its sign, written with at least `width` digits.
    pub(crate) fn magnitude(value: i64, width: u32) -> Self {
        let value = value.saturating_abs();
        Self::Number { value, digits: width.max(value.checked_ilog10().unwrap_or(0) + 1) }
    }

    /// Whether it is spelt with letters.
    pub(crate) fn is_wordlike(self) -> bool {
        !matches!(self, Self::Number { .. } | Self::And | Self::Or | Self::Sign(_))
    }

    fn of_word(word: &str, names: &mut Names) -> Self {
        if word.len() == 3 {
            if let Some(opcode) = Opcode::from_name(word) {
                return Self::Operation(Operation::Instruction(opcode));
            }
            let mut reserved = PSEUDO_OPCODES.iter();
            if let Some(&(_, kind)) = reserved.find(|(name, _)| name.eq_ignore_ascii_case(word)) {
                return kind;
            }
        }
        if word == "CURLINE" { Self::CurLine } else { Self::Word(names.intern(word)) }
    }
}

/// A chain of expansions, as an index into the reporter's list. Zero is the text as written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Trail(pub(crate) u32);

/// Bytes of the source, and the expansions by which they were reached.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) start: u32,
    pub(crate) end: u32,
    pub(crate) trail: Trail,
}

impl Place {
    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Up to the end of `last`, if that follows in the same text.
    pub(crate) fn to(self, last: Place) -> Self {
        if self.trail == last.trail { Self { end: self.end.max(last.end), ..self } } else { self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub(crate) kind: Kind,
    pub(crate) place: Place,
    /// Whether a blank follows.
    pub(crate) spaced: bool,
}

impl Token {
    pub(crate) fn is(&self, sign: char) -> bool {
        matches!(self.kind, Kind::Sign(own) if own == sign)
    }

    /// 1 for an opening parenthesis, -1 for a closing one, and otherwise 0.
    pub(crate) fn nesting(&self) -> i64 {
        i64::from(self.is('(')) - i64::from(self.is(')'))
    }

    /// The addressing mode that it spells.
    pub(crate) fn mode(&self) -> Option<Mode> {
        let Kind::Sign(sign) = self.kind else { return None };
        Mode::from_name(sign.encode_utf8(&mut [0; 4]))
    }

    /// This token, reached by `trail`.
    pub(crate) fn via(&self, trail: Trail) -> Self {
        Self { place: Place { trail, ..self.place }, ..*self }
    }

    /// The tokens that spell `value` in this one's place.
    pub(crate) fn replaced_by(self, value: i64, width: u32) -> impl Iterator<Item = Token> {
        let sign = (value < 0).then_some(Token { kind: Kind::Sign('-'), spaced: false, ..self });
        sign.into_iter().chain([Token { kind: Kind::magnitude(value, width), ..self }])
    }
}

/// The length of the word that `text` starts with, or zero.
pub(crate) fn word_length(text: &str) -> usize {
    if text.starts_with(|c: char| c.is_ascii_digit()) {
        return 0;
    }
    text.bytes().take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_').count()
}

/// token :: number | word | "&&" | "||" | any other character
///
/// The places are offsets into `text`.
pub(crate) fn lex<'a>(text: &'a str, names: &'a mut Names) -> impl Iterator<Item = Token> + 'a {
    let mut rest = text.trim_start_matches(is_blank);
    std::iter::from_fn(move || {
        let (kind, length) = match rest.chars().next()? {
            '0'..='9' => {
                let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
                let value = rest[..digits].parse().unwrap_or(i64::MAX);
                (Kind::Number { value, digits: digits as u32 }, digits)
            }
            'a'..='z' | 'A'..='Z' | '_' => {
                let length = word_length(rest);
                (Kind::of_word(&rest[..length], names), length)
            }
            '&' if rest.starts_with("&&") => (Kind::And, 2),
            '|' if rest.starts_with("||") => (Kind::Or, 2),
            sign => (Kind::Sign(sign), sign.len_utf8()),
        };
        let (start, after) = ((text.len() - rest.len()) as u32, &rest[length..]);
        rest = after.trim_start_matches(is_blank);
        let place = Place { start, end: start + length as u32, trail: Trail::default() };
        Some(Token { kind, place, spaced: rest.len() < after.len() })
    })
}
