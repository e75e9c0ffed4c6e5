//! How pMARS 0.9.2 groups operators. Published warriors depend on its mistakes.
//!
//! Evaluation goes in steps. A step has a left value and an operator, and a floor: the level that
//! it takes for that of the operator waiting for its result. Precedence would hold if a chain of
//! steps kept its floor. Instead each takes a new one from its own operators, so that the chain
//! runs on past its end: `10-2*3-1` is `10-(2*3-1)`.

use super::{Binary, Fault, Operator, Parser};

#[derive(Clone, Copy)]
struct Step {
    floor: i8,
    /// The left value and the operator. The first step has neither.
    left: Option<(i64, Operator)>,
}

/// What remains to be done when a step has its result.
enum Waiting {
    /// Finish this step, which gave way to a tighter operator of this level.
    RightSide(Step, i8),
    /// Forget the held operator.
    Release,
}

/// All six comparisons share a level.
fn level(operator: Operator) -> i8 {
    match operator.binary {
        Binary::Equal | Binary::NotEqual => Binary::Less.level() as i8,
        binary => binary.level() as i8,
    }
}

impl Parser<'_> {
    /// expression :: term (operator term)*
    pub(super) fn as_092_groups(&mut self) -> Result<i64, Fault> {
        let mut waiting = Vec::new();
        let mut step = Step { floor: -1, left: None };
        loop {
            let mut value = self.advance(step, &mut waiting)?;
            step = loop {
                match waiting.pop() {
                    None => return Ok(value),
                    Some(Waiting::Release) => self.held = None,
                    Some(Waiting::RightSide(outer, tighter)) => {
                        value = self.finish(outer, value)?;
                        if let Some(held) = self.held.filter(|&held| level(held) >= outer.floor) {
                            waiting.push(Waiting::Release);
                            break Step { floor: tighter, left: Some((value, held)) };
                        }
                    }
                }
            };
        }
    }

    /// Takes steps until one has a result.
    fn advance(&mut self, mut step: Step, waiting: &mut Vec<Waiting>) -> Result<i64, Fault> {
        loop {
            let mut value = self.term()?;
            let Some(next) = self.operator()? else { return self.finish(step, value) };
            self.held = None;
            let own = step.left.map_or(0, |(_, operator)| level(operator));
            if level(next) > own {
                waiting.push(Waiting::RightSide(step, level(next)));
            } else {
                value = self.finish(step, value)?;
                if level(next) < step.floor && own > step.floor {
                    // `==` is lost rather than held, which leaves its right side unread.
                    self.held = Some(next).filter(|next| next.binary != Binary::Equal);
                    return Ok(value);
                }
            }
            step = Step { floor: own, left: Some((value, next)) };
        }
    }

    fn finish(&mut self, step: Step, right: i64) -> Result<i64, Fault> {
        step.left.map_or(Ok(right), |(left, operator)| self.apply(left, operator, right))
    }
}
