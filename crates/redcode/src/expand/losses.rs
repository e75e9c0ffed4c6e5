//! Warnings about code and assertions that pMARS leaves out without a word.

use super::Expander;
use crate::hints::is_instruction;
use crate::read::{Directive, Line, Program};
use crate::token::{Kind, Operation, Place};

fn first_instruction(lines: &[Line]) -> Option<Place> {
    let mut code = lines.iter().filter(|line| line.directive.is_none());
    code.find(|line| is_instruction(&line.tokens)).map(|line| line.place)
}

fn first_assertion(lines: &[Line]) -> Option<Place> {
    lines.iter().find(|line| line.directive == Some(Directive::Assert)).map(|line| line.place)
}

/// Whether a line is END, with one word at most.
fn is_end(line: &Line) -> bool {
    line.tokens.len() <= 2
        && line.tokens.first().is_some_and(|word| word.kind == Kind::Operation(Operation::End))
}

impl Expander<'_, '_> {
    /// `read` is the number of lines that expansion came to.
    pub(super) fn warn_of_losses(&mut self, program: &Program, read: usize) {
        let unread = &program.lines[read..];
        self.unclosed_block();
        self.swallowed_lines(program, unread);
        self.outside_redcode(program);
        self.second_warrior(program, unread);
        let above = program.preamble.as_ref().and_then(|(_, lines)| first_assertion(lines));
        let unchecked = [
            (above, "above `;redcode`"),
            (first_assertion(unread), "after END"),
            // Beside one that is checked, this is a conditional assertion.
            (self.skipped_assertion.filter(|_| !self.has_assertion), "in a skipped block"),
        ];
        for (place, position) in unchecked {
            if let Some(place) = place {
                let message = format!("an assertion {position} is never checked");
                self.cx.report.advise(self.cx.report.warning("skipped-assertion", place, message));
            }
        }
    }

    fn unclosed_block(&mut self) {
        let (Some(skipped), report) = (self.skipped, &mut self.cx.report) else { return };
        report.advise(match skipped.prose {
            Some(word) => {
                let message = "this word opens a loop, so the rest of the file is skipped";
                let remark = "this skipped block is left without its ROF";
                report
                    .warning("unclosed-block", word, message)
                    .with_related(report.span(skipped.opening), remark)
                    .with_help("if the line is prose, start it with `;`")
            }
            None => {
                let message = "this block has no ROF, so the rest of the file is skipped";
                report.warning("unclosed-block", skipped.opening, message)
            }
        });
    }

    fn swallowed_lines(&mut self, program: &Program, unread: &[Line]) {
        let last_read = program.lines[..program.lines.len() - unread.len()].last();
        let end = last_read.filter(|_| self.ended).map_or(u32::MAX, |line| line.place.start);
        let report = &mut self.cx.report;
        for &(backslash, line) in program.swallowed.iter().filter(|(at, _)| at.start < end) {
            let message = "in dialect 0.9.2 this backslash makes the next line part of the comment";
            let warning = report.warning("swallowed-line", backslash, message);
            report.advise(warning.with_related(report.span(line), "this line is lost"));
        }
    }

    /// Code after END is often a note. With a `;redcode` or an END of its own, it is a warrior.
    fn second_warrior(&mut self, program: &Program, unread: &[Line]) {
        let with_end = match unread.iter().rposition(is_end) {
            Some(end) if !self.ended_in_loop => first_instruction(&unread[..end]),
            _ => None,
        };
        let with_marker = match &program.sequel {
            Some((marker, lines)) if self.ended => first_instruction(lines).map(|_| *marker),
            _ => None,
        };
        if let Some(place) = program.second_listing.or(with_marker).or(with_end) {
            let message = "a second warrior starts here, and is ignored";
            let warning = self.cx.report.warning("second-warrior", place, message);
            self.cx.report.advise(warning.with_help("save each warrior in a file of its own"));
        }
    }

    fn outside_redcode(&mut self, program: &Program) {
        let sequel = program.sequel.as_ref().filter(|_| !self.ended);
        let parts = [
            (
                program.preamble.as_ref(),
                "code above `;redcode` is ignored",
                "the warrior starts here",
            ),
            (sequel, "code below a second `;redcode` is ignored", "the warrior ends here"),
        ];
        for (part, message, remark) in parts {
            if let Some((marker, lines)) = part
                && let Some(place) = first_instruction(lines)
            {
                let report = &mut self.cx.report;
                let warning = report.warning("ignored-code", place, message);
                report.advise(warning.with_related(report.span(*marker), remark));
            }
        }
    }
}
