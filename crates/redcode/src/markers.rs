//! The markers of a template: Metcalf's `!` and `!%n`, and those of cwopt.
//!
//! ```text
//! mov.![i, f]  !(1..7999, 4)?coprime:2365,  !%20
//!     a list   a range, its step, a filter and a start value
//! ```
//!
//! Redcode has a `!` of its own, so `!=`, `!name` and `!(a == b)` are no markers. Nor is anything in a
//! comment, before the `;redcode` line or after `END`.

use std::ops::Range;

use tercet_source::excerpt;

use crate::Options;
use crate::expression::{Registers, evaluate_tokens};
use crate::predefined::Predefined;
use crate::token::{Kind, Names, lex};

/// How many times round the core a range is searched for a number that equals its start value.
const MOST_LAPS: usize = 64;

/// A part of a source that is left open.
#[derive(Clone, Debug)]
pub struct Marker {
    /// Its bytes in the source.
    pub range: Range<usize>,
    /// What may stand in its place.
    pub values: Values,
    /// The start value, spelt as it is among the values: in a core of 80, that of `!:-12` is `68`.
    pub start: Option<String>,
}

/// What may stand in a marker's place.
#[derive(Clone, Debug)]
pub enum Values {
    /// Those of `count` evenly spaced numbers that the filter keeps.
    Range {
        /// The first number.
        low: i64,
        /// The distance from each to the next.
        step: i64,
        /// How many there are before filtering.
        count: i64,
        /// Which of them count.
        filter: Filter,
    },
    /// Numbers, opcodes, modifiers or modes. Any filter has been applied.
    List(Vec<String>),
}

/// All of a marker's filters together. The default keeps every number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Filter {
    odd: bool,
    even: bool,
    coprime_with: Option<i64>,
}

impl Filter {
    /// Whether a number passes.
    pub fn keeps(self, number: i64) -> bool {
        let has_wrong_parity = if number % 2 == 0 { self.odd } else { self.even };
        let is_coprime = |size| greatest_common_divisor(number.abs(), size) == 1;
        !has_wrong_parity && self.coprime_with.is_none_or(is_coprime)
    }
}

/// A marker that cannot be read.
#[derive(Clone, Debug)]
pub struct BadMarker {
    /// Its bytes in the source, as far as they were read.
    pub range: Range<usize>,
    /// What is wrong with it.
    pub reason: String,
}

/// The markers of a text, in order.
pub fn find(text: &str, options: &Options) -> Result<Vec<Marker>, BadMarker> {
    let begins = |line: &str, word: &str| {
        line.trim_start().get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
    };
    let mut is_code = !text.lines().any(|line| begins(line, ";redcode"));
    let mut markers = Vec::new();
    let mut line_start = 0;
    for line in text.split_inclusive('\n') {
        is_code |= begins(line, ";redcode");
        let code = if is_code { line.split(';').next().unwrap_or_default().trim_end() } else { "" };
        let mut at = 0;
        while let Some(offset) = code[at..].find('!') {
            let start = at + offset;
            let mut reader = Reader { rest: &code[start + 1..], options };
            let read = reader.marker();
            at = code.len() - reader.rest.len();
            let range = line_start + start..line_start + at;
            match read {
                Ok(Some((values, start))) => markers.push(Marker { range, values, start }),
                Ok(None) => {}
                Err(reason) => return Err(BadMarker { range, reason }),
            }
        }
        if code.split_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case("end")) {
            break;
        }
        line_start += line.len();
    }
    Ok(markers)
}

/// Reads what follows a `!`, up to the end of its line's code.
struct Reader<'a> {
    rest: &'a str,
    options: &'a Options,
}

impl<'a> Reader<'a> {
    /// marker :: "!" values ("?" filter)* [":" start]
    fn marker(&mut self) -> Result<Option<(Values, Option<String>)>, String> {
        let Some(values) = self.values()? else { return Ok(None) };
        let values = self.filtered(values)?;
        let is_empty = match &values {
            Values::Range { count, filter, .. } => *count < 1 || filter.odd && filter.even,
            Values::List(words) => words.is_empty(),
        };
        if is_empty {
            return Err("this marker leaves nothing to choose".into());
        }
        let start = if self.take(":") { Some(self.start_value(&values)?) } else { None };
        Ok(Some((values, start)))
    }

    /// values :: "(" range ")" | "[" word ("," word)* "]" | "%" number | nothing
    fn values(&mut self) -> Result<Option<Values>, String> {
        let is_operator =
            self.rest.trim_start().starts_with(|c: char| c.is_alphanumeric() || "=_(!".contains(c));
        let numbers_below =
            |count| Some(Values::Range { low: 0, step: 1, count, filter: Filter::default() });
        if self.is_at_range() {
            self.range().map(Some)
        } else if self.take("[") {
            let (inside, rest) = self.rest.split_once(']').ok_or("this marker lacks its `]`")?;
            self.rest = rest;
            let words: Vec<_> = inside.split(',').map(|word| word.trim().to_owned()).collect();
            if words.iter().any(String::is_empty) {
                return Err("one of these choices is empty".into());
            }
            Ok(Some(Values::List(words)))
        } else if self.take("%") {
            let word = self.word();
            Ok(numbers_below(self.number(word)?))
        } else if is_operator {
            Ok(None)
        } else {
            Ok(numbers_below(self.core_size()))
        }
    }

    /// Whether parentheses follow that hold a `..` of their own, and not one of a further marker.
    fn is_at_range(&self) -> bool {
        let before_next_mark = self.rest.split('!').next().unwrap_or_default();
        let Some(inside) = before_next_mark.strip_prefix('(') else { return false };
        inside[..closing_parenthesis(inside).unwrap_or(inside.len())].contains("..")
    }

    /// range :: expression ".." expression ["," expression]
    fn range(&mut self) -> Result<Values, String> {
        self.take("(");
        let close = closing_parenthesis(self.rest).ok_or("this marker lacks its `)`")?;
        let inside = &self.rest[..close];
        self.rest = &self.rest[close + 1..];
        let (ends, step) = inside.split_once(',').unwrap_or((inside, "1"));
        let (low, high) = ends.split_once("..").ok_or("a range is written `!(LOW..HIGH, STEP)`")?;
        let low = self.number(low)?;
        let high = self.number(high)?;
        let step = self.number(step)?;
        if high < low {
            return Err("the lower end of a range comes first".into());
        }
        if step < 1 {
            return Err("the step of a range must be at least 1".into());
        }
        let count = (high - low) / step + 1;
        Ok(Values::Range { low, step, count, filter: Filter::default() })
    }

    /// filter :: "odd" | "even" | "coprime"
    fn filtered(&mut self, values: Values) -> Result<Values, String> {
        let mut filter = Filter::default();
        while self.take("?") {
            match self.word() {
                "odd" => filter.odd = true,
                "even" => filter.even = true,
                "coprime" => filter.coprime_with = Some(self.core_size()),
                _ => return Err("the filters are `?coprime`, `?odd` and `?even`".into()),
            }
        }
        match values {
            Values::Range { low, step, count, .. } => {
                Ok(Values::Range { low, step, count, filter })
            }
            Values::List(_) if filter == Filter::default() => Ok(values),
            Values::List(words) => {
                let mut kept = Vec::new();
                for word in words {
                    let number = self.number(&word)?;
                    if filter.keeps(number) {
                        kept.push(number.to_string());
                    }
                }
                Ok(Values::List(kept))
            }
        }
    }

    /// start :: one of the listed words | ["-" | "+"] number
    fn start_value(&mut self, values: &Values) -> Result<String, String> {
        if let Values::List(words) = values
            && let Some(word) = self.longest_listed_word(words)
        {
            self.rest = &self.rest[word.len()..];
            return Ok(word.clone());
        }
        let whole = self.rest;
        _ = self.take("-") || self.take("+");
        self.word();
        let written = &whole[..whole.len() - self.rest.len()];
        let found = written.parse::<i32>().ok().and_then(|start| self.among(values, start.into()));
        found.ok_or_else(|| {
            format!("the start value `{}` is not one of this marker's choices", excerpt(written))
        })
    }

    /// An operand may follow a mode directly, as in `![<, >]:<5`, but a number is never cut in two.
    fn longest_listed_word<'w>(&self, words: &'w [String]) -> Option<&'w String> {
        let is_digit = |c: char| c.is_ascii_digit();
        let stands_here = |word: &&String| {
            self.rest.split_at_checked(word.len()).is_some_and(|(start, after)| {
                let cuts_number = start.ends_with(is_digit) && after.starts_with(is_digit);
                start.eq_ignore_ascii_case(word) && !cuts_number
            })
        };
        words.iter().rev().filter(stands_here).max_by_key(|word| word.len())
    }

    /// The value that is this number, or else the first that equals it modulo the core size.
    fn among(&self, values: &Values, number: i64) -> Option<String> {
        let size = self.core_size();
        match *values {
            Values::Range { low, step, count, filter } => {
                let is_value = |&value: &i64| {
                    let offset = value - low;
                    offset % step == 0
                        && (0..count).contains(&(offset / step))
                        && filter.keeps(value)
                };
                let lowest_equal = low + (number - low).rem_euclid(size);
                let equals = (lowest_equal..).step_by(size as usize).take(MOST_LAPS);
                std::iter::once(number).chain(equals).find(is_value).map(|value| value.to_string())
            }
            Values::List(ref words) => {
                let is_equal =
                    |word: &&String| self.number(word).is_ok_and(|it| (it - number) % size == 0);
                words.iter().find(is_equal).cloned()
            }
        }
    }

    /// The value of an expression of numbers and the names of the settings.
    fn number(&self, text: &str) -> Result<i64, String> {
        let refusal =
            || format!("expected a number in this marker, found `{}`", excerpt(text.trim()));
        let mut tokens = Vec::new();
        for mut token in lex(text, &mut Names::default()) {
            if token.kind.is_wordlike() {
                let setting = Predefined::named(&text[token.place.range()]);
                let value = setting.and_then(|setting| setting.value(self.options));
                token.kind = Kind::magnitude(value.ok_or_else(refusal)?, 1);
            }
            tokens.push(token);
        }
        let dialect = self.options.settings.dialect;
        match evaluate_tokens(&tokens, &mut Registers::default(), dialect) {
            Ok(value) if i32::try_from(value.number).is_ok() => Ok(value.number),
            _ => Err(refusal()),
        }
    }

    fn core_size(&self) -> i64 {
        self.options.settings.core_size.max(1).into()
    }

    fn take(&mut self, start: &str) -> bool {
        let rest = self.rest.strip_prefix(start);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn word(&mut self) -> &'a str {
        let end = self.rest.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(self.rest.len());
        let (word, rest) = self.rest.split_at(end);
        self.rest = rest;
        word
    }
}

/// The offset of the `)` that closes a `(` just before `text`.
fn closing_parenthesis(text: &str) -> Option<usize> {
    let mut depth = 1;
    text.bytes().position(|byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0
    })
}

fn greatest_common_divisor(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
