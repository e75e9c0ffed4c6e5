//! The third stage: statements to instructions, a start and a PIN.

mod forward;
mod instruction;
pub(crate) mod rules;

use tercet_mars::{Instruction, Opcode};

use crate::context::Context;
use crate::expand::Statement;
use crate::token::{Operation, Place, Token};

/// All of a warrior but its name. It means nothing if there was an error.
#[derive(Debug, Default)]
pub(crate) struct Encoded {
    pub(crate) code: Vec<Instruction>,
    pub(crate) start: u32,
    pub(crate) pin: Option<i64>,
}

struct Encoder<'c, 'a> {
    cx: &'c mut Context<'a>,
    out: Encoded,
    /// The statement that set the start.
    start_place: Place,
    allows_org: bool,
}

/// The statements that are instructions.
pub(crate) fn instructions<'s, 'a>(
    statements: &'s [Statement<'a>],
) -> impl Iterator<Item = &'s Statement<'a>> {
    statements.iter().filter(|statement| matches!(statement.operation, Operation::Instruction(_)))
}

pub(crate) fn encode<'a>(
    statements: &[Statement<'a>],
    is_load_file: bool,
    cx: &mut Context<'a>,
) -> Encoded {
    let allows_org = is_load_file || !cx.options.settings.icws88;
    let mut encoder =
        Encoder { cx, out: Encoded::default(), start_place: Place::default(), allows_org };
    if encoder.check_length(statements) {
        for statement in statements {
            encoder.statement(statement);
        }
        encoder.check_start();
    }
    encoder.out
}

impl<'a> Encoder<'_, 'a> {
    /// Says whether there is anything to encode.
    fn check_length(&mut self, statements: &[Statement]) -> bool {
        let (report, length) = (&mut self.cx.report, instructions(statements).count());
        let limit = self.cx.options.settings.longest_warrior() as usize;
        if report.is_halted() {
            return false;
        }
        if let Some(excess) = instructions(statements).nth(limit) {
            let message =
                format!("the warrior has {length} instructions, and the limit is {limit}");
            let error = report.error("too-long", excess.place, message);
            report.emit_for_file(error.with_note("this is the first instruction too many"));
        } else if length == 0 && !report.has_errors() {
            let message = "the warrior has no instructions";
            report.emit_for_file(report.warning("no-instructions", Place::default(), message));
        }
        length > 0
    }

    fn check_start(&mut self) {
        let (report, Encoded { code, start, .. }) = (&mut self.cx.report, &self.out);
        if *start as usize >= code.len() && !report.has_errors() {
            let last = code.len() - 1;
            let message =
                format!("the start, {start}, is outside the code, which is at 0 to {last}");
            report.emit_for_file(report.warning("start-outside", self.start_place, message));
        }
    }

    fn statement(&mut self, statement: &Statement<'a>) {
        self.cx.report.line = Some(statement.line);
        self.cx.report.empty_equ = statement.empty_equ;
        let encoded = match statement.operation {
            Operation::Instruction(opcode) => {
                self.check_pspace(opcode, statement.place);
                let tokens = self.resolve(statement, self.out.code.len() as i64);
                let instruction =
                    tokens.and_then(|tokens| self.instruction(opcode, &tokens, statement));
                self.out.code.push(instruction.unwrap_or(Instruction::EMPTY));
                instruction.is_some()
            }
            _ => self
                .resolve(statement, 0)
                .and_then(|tokens| self.setting(&tokens, statement))
                .is_some(),
        };
        if encoded && let Some(place) = statement.joined {
            let message = "numbers with only blanks between them are read as one number";
            let warning = self.cx.report.warning("digits-joined", place, message);
            self.cx.report.advise(warning.with_help("put a comma or an operator between them"));
        }
    }

    fn check_pspace(&mut self, opcode: Opcode, place: Place) {
        if matches!(opcode, Opcode::Ldp | Opcode::Stp) && !self.cx.options.settings.allows_pspace {
            let message = format!("{opcode} uses P-space, which this hill does not allow");
            let warning = self.cx.report.warning("no-pspace", place, message);
            self.cx.report.advise(warning.with_help("the preset `94` allows it"));
        }
    }

    /// setting :: ("ORG" | "END" | "PIN") [expression]
    fn setting(&mut self, tokens: &[Token], statement: &Statement) -> Option<()> {
        let Statement { operation, place, .. } = *statement;
        let value = self.value(tokens, place)?;
        match operation {
            Operation::Org if !self.allows_org => return self.not_in_88("ORG", place),
            Operation::Pin if self.cx.options.settings.icws88 => {
                return self.not_in_88("PIN", place);
            }
            Operation::Pin => self.out.pin = Some(value),
            Operation::End if value == 0 => {}
            Operation::End if self.out.start != 0 => self.second_start(value, place),
            _ => (self.out.start, self.start_place) = (self.reduce(value), place),
        }
        Some(())
    }

    fn second_start(&mut self, value: i64, place: Place) {
        let agrees = self.reduce(value) == self.out.start;
        let report = &mut self.cx.report;
        let message = "ORG has set the start already, so END's operand is ignored";
        let warning = report.warning("two-starts", place, message);
        let warning = warning.with_related(report.span(self.start_place), "the start is set here");
        if agrees { report.log_only(warning) } else { report.emit(warning) }
    }

    /// The value of an expression, which is zero if it is empty.
    fn value(&mut self, tokens: &[Token], whole: Place) -> Option<i64> {
        if tokens.is_empty() {
            return Some(0);
        }
        self.cx.value(tokens, whole).map_err(|error| self.cx.report.emit(*error)).ok()
    }

    fn reduce(&self, value: i64) -> u32 {
        value.rem_euclid(self.cx.options.settings.core_size.max(1).into()) as u32
    }

    fn not_in_88<T>(&mut self, what: &str, place: Place) -> Option<T> {
        let mut error = self.cx.report.error("not-icws88", place, format!("ICWS'88 has no {what}"));
        if what == "ORG" {
            error = error.with_help("name the start after END");
        }
        self.cx.report.emit(error);
        None
    }
}
