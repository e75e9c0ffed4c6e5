//! What a false assertion asks of the settings.
//!
//! An assertion is taken apart at its `||` and `&&`, and each comparison is judged by itself. Under
//! the usual settings, `CORESIZE == 8000 && WARRIORS == 1` has a true part and a false one. The
//! false part has `WARRIORS` in it, so the whole may hold while that number is open; once the number
//! is given, the change that makes the whole true is `WARRIORS` = 1.

use std::collections::BTreeSet;

use tercet_mars::MAX_WARRIORS;

use crate::Options;
use crate::expression::{Registers, evaluate_tokens};
use crate::limits::{MAX_REMEDY_DISTANCE, MAX_REMEDY_TOKENS};
use crate::predefined::Predefined;
use crate::token::{Kind, Token};

/// A predefined name, and the value that it should have.
pub(crate) type Change = (Predefined, i64);

/// Judges expressions in which the names are numbers already.
pub(crate) struct Judge<'a> {
    /// The text that the tokens' places are in. It shows which numbers were predefined names.
    pub(crate) source: &'a str,
    pub(crate) options: &'a Options,
    pub(crate) registers: &'a Registers,
}

enum Shape<'t> {
    Any(Vec<&'t [Token]>),
    All(Vec<&'t [Token]>),
    Comparison(&'t [Token]),
}

impl Judge<'_> {
    /// Whether the expression has a name whose value the caller left open.
    pub(crate) fn is_open(&self, tokens: &[Token]) -> bool {
        let mut names = tokens.iter().filter_map(|token| self.predefined(token));
        names.any(|name| name.is_open(self.options))
    }

    /// Whether the expression is true, or is false only by names that are open.
    pub(crate) fn may_hold(&self, tokens: &[Token]) -> bool {
        match shape(tokens) {
            Shape::Any(parts) => parts.iter().any(|part| self.may_hold(part)),
            Shape::All(parts) => parts.iter().all(|part| self.may_hold(part)),
            Shape::Comparison(tokens) => self.holds(tokens) || self.may_come_to_hold(tokens),
        }
    }

    /// Changes that would make the expression true, if a short search finds any.
    pub(crate) fn changes(&self, tokens: &[Token]) -> Option<Vec<Change>> {
        if tokens.len() > MAX_REMEDY_TOKENS {
            return None;
        }
        if self.may_hold(tokens) {
            return Some(Vec::new());
        }
        match shape(tokens) {
            Shape::Any(parts) => parts.iter().find_map(|part| self.changes(part)),
            Shape::All(parts) => {
                let mut changes = Vec::new();
                for part in parts {
                    changes.extend(self.changes(part)?);
                }
                Some(changes)
            }
            Shape::Comparison(tokens) => {
                let mut names = tokens.iter().filter_map(|token| self.predefined(token));
                let change = names.find_map(|name| Some((name, self.solve(tokens, name)?)))?;
                Some(vec![change])
            }
        }
    }

    /// Whether the open names could make a false comparison true. Only one that mixes a single open
    /// name with settings, such as `CORESIZE/WARRIORS < 50`, is ever found to be hopeless.
    fn may_come_to_hold(&self, comparison: &[Token]) -> bool {
        let names: BTreeSet<_> = comparison.iter().filter_map(|it| self.predefined(it)).collect();
        let open: Vec<_> = names.iter().filter(|name| name.is_open(self.options)).collect();
        match open[..] {
            [] => false,
            [&name] if names.len() > 1 && comparison.len() <= MAX_REMEDY_TOKENS => {
                self.solve(comparison, name).is_some()
            }
            _ => true,
        }
    }

    /// A value of the name that makes the comparison true.
    fn solve(&self, comparison: &[Token], name: Predefined) -> Option<i64> {
        let most = if name == Predefined::Warriors { MAX_WARRIORS as i64 } else { i64::MAX };
        let mut candidates = self.candidates(comparison, name).into_iter();
        candidates.find(|&value| {
            (1..=most).contains(&value) && self.holds(&self.changed(comparison, (name, value)))
        })
    }

    /// Each side of the comparison with its neighbours, and then the values near the present one.
    fn candidates(&self, comparison: &[Token], name: Predefined) -> Vec<i64> {
        let mut candidates = Vec::new();
        let is_relation = |token: &Token| matches!(token.kind, Kind::Sign('=' | '<' | '>' | '!'));
        for side in comparison.split(is_relation).filter_map(|side| self.value(side)) {
            candidates.extend([side, side.saturating_add(1), side.saturating_sub(1)]);
        }
        let present = name.value(self.options).unwrap_or_default();
        for distance in 1..=MAX_REMEDY_DISTANCE {
            candidates.extend([present.saturating_add(distance), present - distance]);
        }
        candidates
    }

    fn changed(&self, tokens: &[Token], (name, value): Change) -> Vec<Token> {
        let mut changed = tokens.to_vec();
        for token in &mut changed {
            if self.predefined(token) == Some(name) {
                token.kind = Kind::magnitude(value, 1);
            }
        }
        changed
    }

    fn predefined(&self, token: &Token) -> Option<Predefined> {
        Predefined::named(self.source.get(token.place.range())?)
    }

    fn holds(&self, tokens: &[Token]) -> bool {
        self.value(tokens).is_some_and(|value| value != 0)
    }

    fn value(&self, tokens: &[Token]) -> Option<i64> {
        let mut registers = self.registers.clone();
        let value = evaluate_tokens(tokens, &mut registers, self.options.settings.dialect);
        value.ok().map(|value| value.number)
    }
}

fn shape(mut tokens: &[Token]) -> Shape<'_> {
    while let Some(inside) = in_parentheses(tokens) {
        tokens = inside;
    }
    let alternatives = split_outside_parentheses(tokens, Kind::Or);
    if alternatives.len() > 1 {
        return Shape::Any(alternatives);
    }
    let demands = split_outside_parentheses(tokens, Kind::And);
    if demands.len() > 1 { Shape::All(demands) } else { Shape::Comparison(tokens) }
}

/// What is inside a pair of parentheses that spans the whole expression.
fn in_parentheses(tokens: &[Token]) -> Option<&[Token]> {
    let [open, inside @ .., close] = tokens else { return None };
    if !open.is('(') || !close.is(')') {
        return None;
    }
    let mut depth = 0;
    for token in inside {
        depth += token.nesting();
        if depth < 0 {
            return None;
        }
    }
    Some(inside)
}

fn split_outside_parentheses(tokens: &[Token], operator: Kind) -> Vec<&[Token]> {
    let mut parts = Vec::new();
    let mut start = 0;
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate() {
        depth += token.nesting();
        if depth == 0 && token.kind == operator {
            parts.push(&tokens[start..index]);
            start = index + 1;
        }
    }
    parts.push(&tokens[start..]);
    parts
}
