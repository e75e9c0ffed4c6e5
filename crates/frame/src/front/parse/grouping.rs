//! The warning for a sum that meets a product without parentheses.

use tercet_source::{Diagnostic, Span, excerpt};

use super::super::ast::{Expression, Form, Link, Operator};

/// How many factors are shown.
const SHOWN: usize = 12;

/// Takes the operands and operators of the multiplying level. Any chain among them is a sum.
pub(super) fn warning(text: &str, first: &Expression, links: &[Link]) -> Option<Diagnostic> {
    if links.is_empty() {
        return None;
    }
    let mut flat = Vec::new();
    for (operator, operand) in operands(first, links) {
        match &operand.kind {
            Form::Chain(first, links) => flat.extend(
                operands(first, links).map(|(inner, factor)| (inner.or(operator), factor.span)),
            ),
            _ => flat.push((operator, operand.span)),
        }
    }
    let meets = |pair: &[Factor]| {
        is_sum(&pair[0]) && is_product(&pair[1]) || is_product(&pair[0]) && is_sum(&pair[1])
    };
    let at = flat.windows(2).position(meets)?;
    let shown = if flat.len() <= SHOWN { &flat[..] } else { &flat[at - 1..at + 2] };
    let span = shown[0].1.to(shown[shown.len() - 1].1);
    let warning = Diagnostic::warning(
        "precedence",
        span,
        "in Frame, `+` and `-` bind tighter than `*`, `/` and `%`",
    );
    let warning = warning.with_note(format!("this means `{}`", grouped(text, shown, is_sum)));
    Some(warning.with_help(format!(
        "add those parentheses, or for the usual meaning write `{}`",
        grouped(text, shown, is_product)
    )))
}

/// A factor, after the operator in front of it.
type Factor = (Option<(Operator, Span)>, Span);

fn operands<'a>(
    first: &'a Expression,
    links: &'a [Link],
) -> impl Iterator<Item = (Option<(Operator, Span)>, &'a Expression)> {
    let rest = links.iter().filter_map(|link| match link {
        Link::Binary(operator, span, operand) => Some((Some((*operator, *span)), operand)),
        Link::Range(_) => None,
    });
    std::iter::once((None, first)).chain(rest)
}

fn is_sum(factor: &Factor) -> bool {
    matches!(factor.0, Some((Operator::Add | Operator::Subtract, _)))
}

fn is_product(factor: &Factor) -> bool {
    matches!(factor.0, Some((Operator::Multiply | Operator::Divide | Operator::Remainder, _)))
}

/// The factors, with parentheses around each run that `binds`.
fn grouped(text: &str, factors: &[Factor], binds: fn(&Factor) -> bool) -> String {
    let mut shown = String::new();
    for run in factors.chunk_by(|_, next| binds(next)) {
        for (index, (operator, span)) in run.iter().enumerate() {
            if let Some((_, operator)) = operator.filter(|_| !shown.is_empty()) {
                shown += &format!(" {} ", &text[operator.range()]);
            }
            shown += if index == 0 && run.len() > 1 { "(" } else { "" };
            shown += &excerpt(&text[span.range()]);
        }
        shown += if run.len() > 1 { ")" } else { "" };
    }
    shown
}
