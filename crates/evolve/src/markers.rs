//! The markers of a template: Metcalf's `!` and `!%n`, and those of cwopt.
//!
//! ```text
//! mov.![i, f]  !(1..7999, 4)?coprime:2365,  !%20
//!     choices  a range, its step, a filter and a start value
//! ```
//!
//! Redcode has a `!` of its own, so `!=`, `!name` and `!(a == b)` are no markers. Nor is anything in a
//! comment, before the `;redcode` line or after `END`.

use std::ops::Range;

use tercet_mars::Settings;
use tercet_redcode::{Registers, evaluate};

/// A range may have this many values before its filter, if it has one.
const MOST_FILTERED: i64 = 1 << 24;

/// What may stand in a marker's place.
#[derive(Clone, Debug)]
pub(crate) enum Choices {
    /// `count` numbers from `low` on.
    Steps {
        low: i64,
        step: i64,
        count: i64,
    },
    Numbers(Vec<i64>),
    Words(Vec<String>),
}

impl Choices {
    pub fn count(&self) -> i64 {
        match self {
            Self::Steps { count, .. } => *count,
            Self::Numbers(numbers) => numbers.len() as i64,
            Self::Words(words) => words.len() as i64,
        }
    }

    /// The index must be below the count.
    pub fn text(&self, index: i64) -> String {
        match self {
            Self::Steps { low, step, .. } => (low + step * index).to_string(),
            Self::Numbers(numbers) => numbers[index as usize].to_string(),
            Self::Words(words) => words[index as usize].clone(),
        }
    }

    pub fn index_of(&self, text: &str) -> Option<i64> {
        let number = text.parse::<i32>().ok().map(i64::from);
        let found = match self {
            Self::Steps { low, step, count } => {
                let offset = number? - low;
                return (offset % step == 0 && (0..*count).contains(&(offset / step)))
                    .then_some(offset / step);
            }
            Self::Numbers(numbers) => numbers.iter().position(|&each| Some(each) == number),
            Self::Words(words) => words.iter().position(|word| word.eq_ignore_ascii_case(text)),
        };
        found.map(|index| index as i64)
    }
}

/// A part of a source that is left open.
#[derive(Clone, Debug)]
pub(crate) struct Marker {
    pub range: Range<usize>,
    pub choices: Choices,
    /// The index of the choice to start from.
    pub start: Option<i64>,
}

/// A marker that cannot be read: where it is, and why.
pub(crate) type Fault = (Range<usize>, String);

pub(crate) fn find(text: &str, settings: &Settings) -> Result<Vec<Marker>, Fault> {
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
            let mut reader = Reader { rest: &code[start + 1..], settings };
            let read = reader.marker();
            at = code.len() - reader.rest.len();
            let range = line_start + start..line_start + at;
            match read {
                Ok(Some((choices, start))) => markers.push(Marker { range, choices, start }),
                Ok(None) => {}
                Err(reason) => return Err((range, reason)),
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
    settings: &'a Settings,
}

impl<'a> Reader<'a> {
    fn marker(&mut self) -> Result<Option<(Choices, Option<i64>)>, String> {
        let Some(mut choices) = self.choices()? else { return Ok(None) };
        if self.take("?") {
            choices = self.filtered(&choices)?;
        }
        if choices.count() < 1 {
            return Err("this marker leaves nothing to choose".into());
        }
        let mut start = None;
        if self.take(":") {
            let value = self.start_value(&choices);
            let refusal =
                || format!("the start value `{value}` is not one of this marker's choices");
            start = Some(choices.index_of(value).ok_or_else(refusal)?);
        }
        Ok(Some((choices, start)))
    }

    fn choices(&mut self) -> Result<Option<Choices>, String> {
        let is_range = self.rest.starts_with('(')
            && self.rest.split(')').next().is_some_and(|inside| inside.contains(".."));
        let is_operator =
            self.rest.trim_start().starts_with(|c: char| c.is_alphanumeric() || "=_(!".contains(c));
        let numbers_below = |count| Some(Choices::Steps { low: 0, step: 1, count });
        if is_range {
            self.take("(");
            self.range().map(Some)
        } else if self.take("[") {
            let words: Vec<_> =
                self.up_to(']')?.split(',').map(|word| word.trim().to_owned()).collect();
            if words.iter().any(String::is_empty) {
                return Err("one of these choices is empty".into());
            }
            Ok(Some(Choices::Words(words)))
        } else if self.take("%") {
            let word = self.word();
            Ok(numbers_below(self.number(word)?))
        } else if is_operator {
            Ok(None)
        } else {
            Ok(numbers_below(self.settings.core_size.into()))
        }
    }

    fn range(&mut self) -> Result<Choices, String> {
        let inside = self.up_to(')')?;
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
        Ok(Choices::Steps { low, step, count: (high - low) / step + 1 })
    }

    fn filtered(&mut self, choices: &Choices) -> Result<Choices, String> {
        let size = i64::from(self.settings.core_size);
        let keeps: fn(i64, i64) -> bool = match self.word() {
            "odd" => |number, _| number % 2 != 0,
            "even" => |number, _| number % 2 == 0,
            "coprime" => |number, size| greatest_common_divisor(number.abs(), size) == 1,
            _ => return Err("the filters are `?coprime`, `?odd` and `?even`".into()),
        };
        let mut numbers = Vec::new();
        match *choices {
            Choices::Steps { count, .. } if count > MOST_FILTERED => {
                return Err(format!("a range with a filter may have {MOST_FILTERED} values"));
            }
            Choices::Steps { low, step, count } => {
                numbers.extend((0..count).map(|index| low + step * index))
            }
            _ => {
                for index in 0..choices.count() {
                    numbers.push(self.number(&choices.text(index))?);
                }
            }
        }
        numbers.retain(|&number| keeps(number, size));
        Ok(Choices::Numbers(numbers))
    }

    /// The longest of the words that stands here, which may be a mode; or else a number.
    fn start_value(&mut self, choices: &Choices) -> &'a str {
        let whole = self.rest;
        let stands_here = |word: &&String| {
            whole.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
        };
        if let Choices::Words(words) = choices
            && let Some(length) = words.iter().filter(stands_here).map(String::len).max()
        {
            self.rest = &whole[length..];
        } else {
            self.take("-");
            self.word();
        }
        &whole[..whole.len() - self.rest.len()]
    }

    /// An expression of numbers and `CORESIZE`.
    fn number(&self, text: &str) -> Result<i64, String> {
        let expression = text.replace("CORESIZE", &self.settings.core_size.to_string());
        let is_plain = !expression.contains(char::is_alphabetic);
        let value = evaluate(&expression, &mut Registers::default(), self.settings.dialect).ok();
        let value = value.filter(|&value| is_plain && i32::try_from(value).is_ok());
        value.ok_or_else(|| {
            format!(
                "expected a number in this marker, found `{}`",
                tercet_source::excerpt(text.trim())
            )
        })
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

    fn up_to(&mut self, close: char) -> Result<&'a str, String> {
        let (inside, rest) = self
            .rest
            .split_once(close)
            .ok_or_else(|| format!("this marker lacks its `{close}`"))?;
        self.rest = rest;
        Ok(inside)
    }
}

fn greatest_common_divisor(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
