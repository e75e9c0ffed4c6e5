//! The open places of a template, with their choices numbered for a genome.
//!
//! [`tercet_redcode::markers`] has their syntax.

use std::ops::Range;

use tercet_redcode::Options;
use tercet_redcode::markers::{self, BadMarker, Filter, Values};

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

pub(crate) fn find(text: &str, options: &Options) -> Result<Vec<Marker>, BadMarker> {
    let mut numbered = Vec::new();
    for markers::Marker { range, values, start } in markers::find(text, options)? {
        let choices = match choices(values) {
            Ok(choices) => choices,
            Err(reason) => return Err(BadMarker { range, reason }),
        };
        let start = start.and_then(|value| choices.index_of(&value));
        numbered.push(Marker { range, choices, start });
    }
    Ok(numbered)
}

fn choices(values: Values) -> Result<Choices, String> {
    match values {
        Values::List(words) => Ok(Choices::Words(words)),
        Values::Range { low, step, count, filter } if filter == Filter::default() => {
            Ok(Choices::Steps { low, step, count })
        }
        Values::Range { count, .. } if count > MOST_FILTERED => {
            Err(format!("a range with a filter may have {MOST_FILTERED} values"))
        }
        Values::Range { low, step, count, filter } => {
            let all = (0..count).map(|index| low + step * index);
            let kept: Vec<_> = all.filter(|&number| filter.keeps(number)).collect();
            if kept.is_empty() {
                return Err("this marker leaves nothing to choose".into());
            }
            Ok(Choices::Numbers(kept))
        }
    }
}
