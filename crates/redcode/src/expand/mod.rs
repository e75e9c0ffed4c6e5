//! The second stage: lines to statements, in source order.
//!
//! Labels are defined, EQUs put in, loops repeated and assertions checked. A name that is not
//! defined yet stays in its statement for the encoder.

mod comments;
mod equ;
mod labels;
mod leftovers;
mod loops;
mod losses;
mod reserved;
mod statement;

use tercet_source::excerpt;

use self::labels::Label;
use self::leftovers::Leftovers;
use self::loops::Skipped;
pub(crate) use self::statement::Statement;
use self::statement::{Draft, State};
use crate::context::Context;
use crate::limits::{LEVELS_PER_STEP, most_instructions};
use crate::read::Program;
use crate::stages::Part;
use crate::symbols::{Meaning, Text};
use crate::token::{Kind, Name, Operation, Place, Token, Trail};
use crate::{DebugMode, Mark, Reading};

/// A program without EQUs and loops.
pub(crate) struct Expanded<'a> {
    pub(crate) statements: Vec<Statement<'a>>,
    pub(crate) debug: DebugMode,
    /// For each line's number, whether it was read as code rather than skipped.
    pub(crate) live: Vec<bool>,
}

/// The lines of the source or of an EQU, and how far they have been read.
struct Cursor<'c, 'a> {
    lines: &'c [Text<'a>],
    next: usize,
}

impl<'a> Cursor<'_, 'a> {
    fn peek(&self) -> Option<Text<'a>> {
        self.lines.get(self.next).copied()
    }

    fn advance(&mut self) -> Option<Text<'a>> {
        self.peek().inspect(|_| self.next += 1)
    }
}

struct Expander<'c, 'a> {
    cx: &'c mut Context<'a>,
    out: Expanded<'a>,
    /// The number of instructions so far.
    address: i64,
    /// Labels that wait for something to name.
    pending: Vec<Label>,
    /// The expansions in progress, and their number.
    trail: Trail,
    depth: usize,
    /// The block with a count of zero that is being passed over.
    skipped: Option<Skipped>,
    /// Loops whose counts had errors, and whose ROFs are therefore no further mistake.
    broken_loops: usize,
    /// Loops in progress whose counts have `ROUNDS` or `WARRIORS` while that is left open.
    open_loops: usize,
    /// The reserved words that have been reported as labels, so that their uses need no message.
    reserved_labels: Vec<Kind>,
    leftovers: Option<Leftovers>,
    /// The mark for the next instruction.
    marking: Option<Mark>,
    has_assertion: bool,
    /// The first assertion in a skipped block.
    skipped_assertion: Option<Place>,
    ended: bool,
    /// The END was inside a loop, so that the code below it is an alternative.
    ended_in_loop: bool,
}

/// statement_list :: statement*
pub(crate) fn expand<'a>(
    part: &Part,
    program: &'a Program<'a>,
    cx: &mut Context<'a>,
) -> Expanded<'a> {
    let lines: Vec<_> =
        program.lines.iter().map(|line| Text { line, tokens: &line.tokens }).collect();
    let live = vec![false; program.lines.last().map_or(0, |line| line.number + 1)];
    let mut expander = Expander {
        cx,
        out: Expanded { statements: Vec::new(), debug: DebugMode::Unset, live },
        address: 0,
        pending: Vec::new(),
        trail: Trail::default(),
        depth: 0,
        skipped: None,
        broken_loops: 0,
        open_loops: 0,
        reserved_labels: Vec::new(),
        leftovers: Leftovers::after_reading(part, program),
        marking: None,
        has_assertion: false,
        skipped_assertion: None,
        ended: false,
        ended_in_loop: false,
    };
    let mut cursor = Cursor { lines: &lines, next: 0 };
    while !expander.is_over()
        && let Some(text) = cursor.advance()
    {
        if let Some(rof) = expander.statement(text, &mut cursor) {
            expander.stray_rof(rof);
        }
    }
    if !expander.cx.report.is_halted() {
        expander.discard_labels();
        expander.warn_of_losses(program, cursor.next);
        expander.require_assertion();
    }
    expander.out
}

impl<'a> Expander<'_, 'a> {
    fn is_over(&self) -> bool {
        self.ended || self.cx.report.is_halted()
    }

    /// statement :: comment_stmt | labels (normal_stmt | equ_stmt | forrof_stmt | substitution)
    ///
    /// Returns the place of a ROF, which is for the caller to match.
    fn statement(&mut self, text: Text<'a>, cursor: &mut Cursor<'_, 'a>) -> Option<Place> {
        self.enter_line(text);
        if let Some(directive) = text.line.directive {
            self.directive(directive, text, cursor);
            return None;
        }
        if text.line.signs_off && self.skipped.is_none() {
            self.ended = true;
            return None;
        }
        let mut draft = Draft::new(State::Head);
        self.scan(text.tokens, cursor, &mut draft);
        self.close(draft, text)
    }

    fn enter_line(&mut self, text: Text<'a>) {
        self.cx.report.line = Some(text.line);
        self.cx.report.spend(1, Place { trail: self.trail, ..text.line.place });
        self.out.live[text.line.number] |= self.skipped.is_none();
    }

    /// Ends a statement at the end of its line. Returns the place of a ROF.
    fn close(&mut self, draft: Draft, text: Text<'a>) -> Option<Place> {
        match draft.state {
            State::Rof(place) => return Some(place),
            State::Head => self.check_bare_words(&draft),
            State::Complete(operation, place) => {
                let mut mark = None;
                if let Operation::Instruction(_) = operation {
                    let has_marks = self.cx.options.reading != Reading::PmarsServer;
                    mark = self.marking.or((has_marks && text.line.traced).then_some(Mark::Trace));
                    self.marking.take_if(|mark| *mark == Mark::Break);
                }
                self.out.statements.push(draft.into_statement(operation, place, text.line, mark));
            }
            _ => {}
        }
        None
    }

    /// Reads a line's tokens, or an EQU's, into the statement that is under way.
    fn scan(&mut self, mut rest: &'a [Token], cursor: &mut Cursor<'_, 'a>, draft: &mut Draft) {
        let (all, mut opened) = (rest, None);
        while let [first, after @ ..] = rest {
            let token = first.via(self.trail);
            if !self.cx.report.spend(1, token.place) || draft.state == State::Abandoned {
                return;
            }
            if self.skipped.is_some() {
                draft.state = State::Head;
                return self.skip(rest);
            }
            rest = after;
            self.note_word(token);
            match (token.kind, draft.state) {
                (Kind::Word(name), _) => {
                    if !self.word(name, token, &mut rest, draft) {
                        return;
                    }
                }
                (Kind::Operation(_) | Kind::For, State::Head)
                    if self.is_meant_as_label(token, rest) =>
                {
                    rest = self.reserved_label(token, rest);
                }
                (Kind::Operation(operation), State::Head) => {
                    let last = all[all.len() - 1].via(self.trail);
                    opened = Some((operation, token.place.to(last.place)));
                    rest = self.open(operation, token, rest, draft);
                }
                (Kind::Equ, State::Head) => return self.define_equ(token, rest, cursor, draft),
                (Kind::For, State::Head) => return self.repeat(token, rest, cursor, draft),
                (Kind::Rof, State::Head) => return self.rof(token, rest, draft),
                (_, State::Head) => return self.unexpected_in_head(token, draft),
                (Kind::CurLine, _) => {
                    self.check_late_address(token, draft);
                    draft.push_value(token, self.address, 1);
                }
                (kind, _) if kind.is_wordlike() => self.reserved_in_operand(token, draft),
                _ => draft.push_literal(token),
            }
        }
        if let Some((operation, place)) = opened {
            self.complete(operation, place, draft);
        }
    }

    /// Reads a name, with anything joined to it. Says whether the rest of its text counts.
    fn word(
        &mut self,
        name: Name,
        mut token: Token,
        rest: &mut &[Token],
        draft: &mut Draft,
    ) -> bool {
        let name = self.join(name, &mut token, rest, draft);
        if draft.state == State::Head && !self.cx.symbols.is_defined(name) {
            self.label(name, token, rest, draft);
            return true;
        }
        match (self.cx.symbols.resolve(name, token.place), draft.state) {
            (Some(Meaning::Equ(equ)), _) => self.substitute(equ, token, rest, draft),
            (Some(Meaning::Constant(_)), State::Head) => self.constant_in_head(name, token, draft),
            (Some(_), State::Head) => {
                self.redefined(name, token, draft);
                return false;
            }
            (Some(Meaning::Constant(value)), _) => draft.push_value(token, value, 1),
            (Some(Meaning::Counter(pass)), _) => draft.push_value(token, pass.into(), 2),
            (Some(Meaning::Label(offset)), State::Addresses) => draft.push_value(token, offset, 1),
            (Some(Meaning::Label(offset)), _) => {
                self.check_late_address(token, draft);
                draft.push_value(token, offset - self.address, 1);
            }
            (None, _) => draft.push_verbatim(Token { kind: Kind::Word(name), ..token }),
        }
        true
    }

    /// normal_stmt :: operation operands
    ///
    /// What follows the operation without a blank is left as it is. That keeps a label `i` out of
    /// `mov.i`, and a counter `i` out of `dat#i`.
    fn open(
        &mut self,
        operation: Operation,
        token: Token,
        mut rest: &'a [Token],
        draft: &mut Draft,
    ) -> &'a [Token] {
        let is_instruction = matches!(operation, Operation::Instruction(_));
        draft.state = if is_instruction { State::Operands } else { State::Addresses };
        let mut last = token;
        while !last.spaced
            && let [next, after @ ..] = rest
            && self.cx.report.spend(1, token.place)
        {
            last = next.via(self.trail);
            draft.push_verbatim(last);
            rest = after;
        }
        self.check_joined(token.place.to(last.place), last.spaced);
        rest
    }

    fn note_word(&mut self, token: Token) {
        if let Some(leftovers) = &mut self.leftovers
            && token.kind.is_wordlike()
        {
            leftovers.word(self.cx.report.text(token.place));
        }
    }

    /// Warns if pMARS would add to an opcode and the text that is joined to it.
    fn check_joined(&mut self, place: Place, is_spaced: bool) {
        let report = &mut self.cx.report;
        let Some(leftovers) = &mut self.leftovers else { return };
        let Some(added) = leftovers.opcode(report.text(place), is_spaced) else { return };
        let misread = report.quote(place) + &excerpt(&added);
        let message = format!("pMARS misreads this line as `{misread}`");
        let warning = report
            .warning("joined-operand", place, message)
            .with_note("with no blank from the opcode on, it adds leftovers of another line");
        report.advise(warning.with_help("put a blank before the operands"));
    }

    /// Counts a statement, at the end of the text that holds its operation.
    fn complete(&mut self, operation: Operation, place: Place, draft: &mut Draft) {
        self.place_labels();
        draft.state = State::Complete(operation, place);
        match operation {
            Operation::Instruction(_) => self.address += 1,
            Operation::End => self.ended = true,
            Operation::Org | Operation::Pin => {}
        }
        self.cx.report.spend(self.depth / LEVELS_PER_STEP, place);
        let settings = &self.cx.options.settings;
        let most = most_instructions(settings);
        if self.address > most as i64 {
            let limit = settings.longest_warrior();
            let message =
                format!("the warrior has over {most} instructions, and the limit is {limit}");
            self.cx.report.halt(self.cx.report.error("too-long", place, message));
        }
    }

    /// An instruction whose opcode ends an EQU's text has been counted before its operands.
    fn check_late_address(&mut self, token: Token, draft: &Draft) {
        if let State::Complete(Operation::Instruction(_), opcode) = draft.state {
            let report = &mut self.cx.report;
            let name = report.quote(token.place);
            let message = format!("`{name}` is reckoned from the next instruction, not this one");
            let warning = report.warning("address-off-by-one", token.place, message);
            let remark = "the instruction is counted when this text ends";
            report.advise(warning.with_related(report.span(opcode), remark));
        }
    }
}
