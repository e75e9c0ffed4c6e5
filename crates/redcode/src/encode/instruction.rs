//! The syntax of an instruction.

use tercet_mars::{Instruction, Mode, Modifier, Opcode};
use tercet_source::{Diagnostic, suggest};

use super::Encoder;
use super::rules::{default_modifier, icws88_modes};
use crate::expand::Statement;
use crate::hints::{COMMA_HELP, describe};
use crate::token::{Kind, Place, Token};

#[derive(Clone, Copy)]
struct Operand<'t> {
    mode: Mode,
    /// Empty for zero.
    expression: &'t [Token],
    /// Its first token, or the instruction if it is left out.
    place: Place,
}

impl Encoder<'_, '_> {
    /// instruction :: opcode ["." modifier] operands
    pub(super) fn instruction(
        &mut self,
        opcode: Opcode,
        tokens: &[Token],
        statement: &Statement,
    ) -> Option<Instruction> {
        let whole = statement.place;
        let (modifier, tokens) = match tokens {
            [dot, rest @ ..] if dot.is('.') => {
                (Some(self.modifier(dot, rest.first())?), &rest[1..])
            }
            _ => (None, tokens),
        };
        let [a, b] = self.operands(opcode, tokens, whole)?;
        if self.cx.options.settings.icws88 {
            self.check_88(opcode, modifier.is_some(), [a, b], whole)?;
        }
        let values = [a, b].map(|operand| self.value(operand.expression, whole));
        Some(Instruction {
            opcode,
            modifier: modifier.unwrap_or(default_modifier(opcode, a.mode, b.mode)),
            a_mode: a.mode,
            b_mode: b.mode,
            a: self.reduce(values[0]?),
            b: self.reduce(values[1]?),
        })
    }

    /// modifier :: "A" | "B" | "AB" | "BA" | "F" | "X" | "I"
    fn modifier(&mut self, dot: &Token, token: Option<&Token>) -> Option<Modifier> {
        let report = &self.cx.report;
        let all = "the modifiers are A, B, AB, BA, F, X and I";
        let Some(token) = token else {
            return self.fail(
                report.error("unknown-modifier", dot.place, "a modifier is missing").with_note(all),
            );
        };
        let word = match token.kind {
            Kind::Word(name) => self.cx.symbols.names.spelling(name),
            _ => "",
        };
        if let Some(modifier) = Modifier::from_name(word) {
            return Some(modifier);
        }
        let message = format!("expected a modifier, found {}", describe(report, token));
        let mut error = report.error("unknown-modifier", token.place, message).with_note(all);
        if Modifier::from_name(report.text(token.place)).is_some() {
            error = error.with_help("it is also a name; write it with no blank around the dot");
        }
        let guess = suggest(word, Modifier::ALL.iter().map(|modifier| modifier.name()));
        self.fail(error.with_suggestion(guess))
    }

    /// operands :: operand ["," operand]
    fn operands<'t>(
        &mut self,
        opcode: Opcode,
        tokens: &'t [Token],
        whole: Place,
    ) -> Option<[Operand<'t>; 2]> {
        let mut commas = tokens.iter().enumerate().filter(|(_, token)| token.is(','));
        let Some((at, comma)) = commas.next() else {
            return self.lone_operand(opcode, tokens, whole);
        };
        let report = &self.cx.report;
        if let Some((_, extra)) = commas.next() {
            let message = "an instruction has at most two operands";
            return self.fail(report.error("extra-operand", extra.place, message));
        }
        let missing = |side| {
            report.error("missing-operand", comma.place, format!("expected an operand {side} `,`"))
        };
        // A mode by itself means zero, but only before the comma.
        match (operand(&tokens[..at]), operand(&tokens[at + 1..])) {
            (None, _) => self.fail(missing("before")),
            (Some(a), Some(b)) if !b.expression.is_empty() => Some([a, b]),
            _ => self.fail(missing("after")),
        }
    }

    fn lone_operand<'t>(
        &mut self,
        opcode: Opcode,
        tokens: &'t [Token],
        whole: Place,
    ) -> Option<[Operand<'t>; 2]> {
        let report = &self.cx.report;
        let zero = |mode| Operand { mode, expression: &[], place: whole };
        let only = operand(tokens).filter(|only| !only.expression.is_empty());
        if let Some(second) = only.and_then(|only| second_operand(only.expression)) {
            let message =
                format!("expected `,` or an operator, found {}", describe(report, second));
            return self
                .fail(report.error("missing-comma", second.place, message).with_help(COMMA_HELP));
        }
        match (opcode, only) {
            (Opcode::Dat, Some(b)) => Some([zero(Mode::Immediate), b]),
            (Opcode::Jmp | Opcode::Spl | Opcode::Nop, Some(a)) => Some([a, zero(Mode::Direct)]),
            _ => {
                let takes_one =
                    matches!(opcode, Opcode::Dat | Opcode::Jmp | Opcode::Spl | Opcode::Nop);
                let needed = if takes_one { "an operand" } else { "two operands" };
                let mut error =
                    report.error("missing-operand", whole, format!("{opcode} needs {needed}"));
                if only.is_some() {
                    error = error.with_help(COMMA_HELP);
                } else if report.starts_line(whole) && report.text(whole).len() == 3 {
                    let word = report.quote(whole);
                    error =
                        error.with_note(format!("`{word}` is an opcode, and cannot be a label"));
                }
                self.fail(error)
            }
        }
    }

    fn check_88(
        &mut self,
        opcode: Opcode,
        has_modifier: bool,
        operands: [Operand; 2],
        whole: Place,
    ) -> Option<()> {
        let Some(allowed) = icws88_modes(opcode) else {
            return self.not_in_88(opcode.name(), whole);
        };
        if has_modifier {
            return self.not_in_88("modifiers", whole);
        }
        for ((Operand { mode, place, .. }, modes), field) in
            operands.into_iter().zip(allowed).zip(["A", "B"])
        {
            if !modes.contains(mode.name()) {
                let message = format!(
                    "in ICWS'88 the {field} operand of {opcode} cannot have the mode `{mode}`"
                );
                let error = self.cx.report.error("not-icws88", place, message);
                return self.fail(error.with_help(format!("use one of `{modes}`")));
            }
        }
        Some(())
    }

    fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.cx.report.emit(error);
        None
    }
}

/// operand :: [mode] expression
fn operand(tokens: &[Token]) -> Option<Operand<'_>> {
    let (first, rest) = tokens.split_first()?;
    let (mode, expression) = first.mode().map_or((Mode::Direct, tokens), |mode| (mode, rest));
    Some(Operand { mode, expression, place: first.place })
}

/// The token at which a new operand seems to start, with no comma before it.
fn second_operand(tokens: &[Token]) -> Option<&Token> {
    let is_value = |token: &Token| matches!(token.kind, Kind::Number { .. } | Kind::Word(_));
    let starts = |token: &Token| {
        is_value(token) || matches!(token.kind, Kind::Sign('(' | '#' | '$' | '@' | '{' | '}'))
    };
    let mut pairs = tokens.windows(2);
    let gap = pairs.find(|pair| (is_value(&pair[0]) || pair[0].is(')')) && starts(&pair[1]))?;
    Some(&gap[1])
}
