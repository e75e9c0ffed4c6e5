//! Labels, and the mistakes that show up as labels: any unknown word before an opcode is one.

use std::fmt::Write;

use tercet_source::{Diagnostic, excerpt};

use super::Expander;
use super::statement::{Draft, State};
use crate::hints::{describe, opcode_like};
use crate::limits::STEPS_PER_GUESS;
use crate::symbols::Meaning;
use crate::token::{Kind, Name, Place, Token};

/// pMARS allows no more labels for one statement.
const MOST_LABELS: usize = 7;

#[derive(Clone, Copy, Debug)]
pub(super) struct Label {
    pub(super) name: Name,
    pub(super) place: Place,
    has_colon: bool,
}

impl Expander<'_, '_> {
    /// stringization :: label ("&" counter)*
    ///
    /// Returns the joined name, and extends `token` over all of it.
    pub(super) fn join(
        &mut self,
        name: Name,
        token: &mut Token,
        rest: &mut &[Token],
        draft: &mut Draft,
    ) -> Name {
        let mut digits = String::new();
        while !token.spaced
            && let [sign, counter, after @ ..] = *rest
            && sign.is('&')
            && !sign.spaced
            && self.cx.report.text(counter.place).starts_with(|c: char| c.is_ascii_alphabetic())
        {
            let counter = counter.via(self.trail);
            match counter.kind {
                Kind::Word(word)
                    if let Some(Meaning::Counter(pass)) =
                        self.cx.symbols.resolve(word, counter.place) =>
                {
                    let _infallible = write!(digits, "{pass:02}");
                }
                _ => self.not_a_counter(counter, draft),
            }
            (token.place, token.spaced, *rest) =
                (token.place.to(counter.place), counter.spaced, after);
            self.cx.report.spend(2, token.place);
        }
        if digits.is_empty() {
            return name;
        }
        let names = &mut self.cx.symbols.names;
        let joined = names.spelling(name).to_owned() + &digits;
        self.cx.report.spend(joined.len(), token.place);
        names.intern(&joined)
    }

    fn not_a_counter(&mut self, token: Token, draft: &mut Draft) {
        draft.broken = true;
        if matches!(token.kind, Kind::Word(name) if self.cx.casualties.contains(&name)) {
            return;
        }
        let report = &mut self.cx.report;
        let message = format!("`{}` is not the counter of a loop here", report.quote(token.place));
        let note = "`&` joins a name to the counter of a FOR loop around it; `&&` is logical and";
        report.emit(report.error("not-a-counter", token.place, message).with_note(note));
    }

    /// label :: word [":"]
    pub(super) fn label(
        &mut self,
        name: Name,
        token: Token,
        rest: &mut &[Token],
        draft: &mut Draft,
    ) {
        let has_colon = !token.spaced && rest.first().is_some_and(|next| next.is(':'));
        *rest = &rest[usize::from(has_colon)..];
        if self.pending.len() < MOST_LABELS {
            self.pending.push(Label { name, place: token.place, has_colon });
            draft.labels += 1;
            return;
        }
        let message = format!("more than {MOST_LABELS} labels in a row");
        let error = self.cx.report.error("too-many-labels", token.place, message);
        let note = "every unknown word before an opcode is a label; a comment starts with `;`";
        self.cx.report.emit(error.with_note(note));
        self.cx.casualties.insert(name);
        self.abandon(draft, 0);
    }

    /// Gives the pending labels the address of the next instruction.
    pub(super) fn place_labels(&mut self) {
        for Label { name, place, .. } in self.pending.drain(..) {
            if !self.cx.symbols.is_defined(name) {
                self.cx.symbols.define(name, place, Meaning::Label(self.address), None);
            }
        }
    }

    /// The labels that were written in this statement.
    fn own_labels(&self, draft: &Draft) -> &[Label] {
        &self.pending[self.pending.len().saturating_sub(draft.labels)..]
    }

    /// Gives a statement up. Only the first `kept` of its words stay labels, so that the others
    /// cause no further messages.
    pub(super) fn abandon(&mut self, draft: &mut Draft, kept: usize) {
        let first = self.pending.len().saturating_sub(draft.labels);
        let dropped = self.pending.drain(self.pending.len().min(first + kept)..);
        self.cx.casualties.extend(dropped.map(|label| label.name));
        self.place_labels();
        draft.state = State::Abandoned;
    }

    /// The last of the statement's labels that looks like a mistyped opcode, leaving out as many
    /// at the end as are `operands`. Returns its index and that opcode.
    fn mistyped_opcode(&mut self, draft: &Draft, operands: usize) -> Option<(usize, &'static str)> {
        let count = self.own_labels(draft).len().saturating_sub(operands);
        self.cx.report.spend(count * STEPS_PER_GUESS, self.own_labels(draft).first()?.place);
        let labels = self.own_labels(draft)[..count].iter().enumerate().rev();
        labels.filter(|(_, label)| !label.has_colon).find_map(|(index, label)| {
            Some((index, opcode_like(self.cx.symbols.names.spelling(label.name))?))
        })
    }

    fn spelt(&self, name: Name) -> String {
        excerpt(self.cx.symbols.names.spelling(name))
    }

    /// Reports a number or a sign where a label or an opcode belongs.
    pub(super) fn unexpected_in_head(&mut self, token: Token, draft: &mut Draft) {
        let count = self.own_labels(draft).len();
        if self.cx.report.is_in_foreign_comment(token.place) {
            self.cx.report.emit(self.stray_token(token));
            return self.abandon(draft, count);
        }
        let follows_operand = matches!(token.kind, Kind::Sign(',' | '+' | '/' | '%' | ')'));
        let operands = usize::from(follows_operand && count > 1);
        let is_operand = match token.kind {
            Kind::Sign(sign) => ".,#$@<>*{}+-(/%".contains(sign),
            kind => kind != Kind::And && kind != Kind::Or,
        };
        let guess = self.mistyped_opcode(draft, operands);
        let suspect = guess.map(|(index, _)| index).or(count.checked_sub(operands + 1));
        let (error, kept) = match suspect {
            // More words than a label and an opcode are prose.
            Some(index) if is_operand && (guess.is_some() || count <= operands + 2) => {
                let Label { name, place, has_colon } = self.own_labels(draft)[index];
                if has_colon {
                    (self.stray_token(token), index + 1)
                } else {
                    (self.unknown_opcode(name, place, guess.map(|(_, opcode)| opcode)), index)
                }
            }
            _ => (self.stray_token(token), 1),
        };
        self.cx.report.emit(error);
        self.abandon(draft, kept);
    }

    fn unknown_opcode(&self, name: Name, place: Place, guess: Option<&str>) -> Diagnostic {
        let message = format!("`{}` is not an opcode", self.spelt(name));
        let help = "an opcode, or EQU, belongs between a label and its operands";
        self.cx
            .report
            .error("unknown-opcode", place, message)
            .with_help(help)
            .with_suggestion(guess)
    }

    fn stray_token(&self, token: Token) -> Diagnostic {
        let report = &self.cx.report;
        if let Some(line) = report.line.filter(|line| line.is_fence) {
            let error = report.error("stray-fence", line.place, "a Markdown fence is not Redcode");
            return error.with_help("remove the line, or put all the code between two such lines");
        }
        let message = format!("expected a label or an opcode, found {}", describe(report, &token));
        report.error("unexpected-token", token.place, message).with_help(match token.kind {
            Kind::Sign(':') => "one colon may follow a label, with no blank before it",
            Kind::Sign('=') => "define a constant with `name EQU value`",
            Kind::Sign(c) if c.is_alphabetic() => "a label has only ASCII letters, digits and `_`",
            Kind::Number { .. } => "a label cannot start with a digit",
            Kind::CurLine => "`CURLINE` is predefined, and cannot be a label",
            _ => "a comment starts with `;`, and other text goes above `;redcode` or below END",
        })
    }

    /// Reports a name that stands for a number where a label or an opcode belongs.
    pub(super) fn constant_in_head(&mut self, name: Name, token: Token, draft: &mut Draft) {
        if draft.labels > 0 {
            return self.unexpected_in_head(token, draft);
        }
        let message =
            format!("`{}` is a constant already, and cannot be defined", self.spelt(name));
        self.cx.report.emit(self.cx.report.error("redefined-constant", token.place, message));
        self.abandon(draft, 0);
    }

    /// Reports a label that is defined already, which costs the rest of its line.
    pub(super) fn redefined(&mut self, name: Name, token: Token, draft: &mut Draft) {
        let guess = self.mistyped_opcode(draft, 0);
        let report = &self.cx.report;
        let message = format!("`{}` is already defined, so this line is dropped", self.spelt(name));
        let mut warning = report.warning("label-redefined", token.place, message);
        match self.cx.symbols.definition(name).map(|first| first.place) {
            Some(first) if first.start == token.place.start => {
                warning = warning.with_help(
                    "put the label before the loop's counter, or number it as in `name&counter`",
                );
            }
            Some(first) => warning = warning.with_related(report.span(first), "first defined here"),
            None => {}
        }
        if let Some((index, opcode)) = guess {
            let word = self.spelt(self.own_labels(draft)[index].name);
            warning =
                warning.with_help(format!("`{word}` is read as a label; did you mean `{opcode}`?"));
        }
        self.cx.report.emit(warning);
        draft.labels = 0;
    }

    /// A line such as `jpm start` is accepted as two labels.
    pub(super) fn check_bare_words(&mut self, draft: &Draft) {
        if draft.labels > 1
            && let Some((index, opcode)) = self.mistyped_opcode(draft, 1)
        {
            let Label { name, place, .. } = self.own_labels(draft)[index];
            let message =
                format!("`{}` is not an opcode, so this line is only labels", self.spelt(name));
            let warning = self.cx.report.warning("only-labels", place, message);
            self.cx.report.advise(warning.with_suggestion(Some(opcode)));
        }
    }

    /// Reports the labels that nothing followed.
    pub(super) fn discard_labels(&mut self) {
        if let Some(&Label { name, place, .. }) = self.pending.first() {
            let message =
                format!("nothing follows the label `{}`, so it is dropped", self.spelt(name));
            let warning = self.cx.report.warning("dangling-label", place, message);
            let help = "to name the address after the code, put END after the label";
            self.cx.report.emit_for_file(warning.with_help(help));
        }
    }
}
