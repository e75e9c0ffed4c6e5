//! A warrior in a Markdown fence, with prose around it.
//!
//! A file that is Redcode as it stands is never read in another way: it may have fences above
//! `;redcode`, below END or in a skipped block.

use std::ops::Range;

use tercet_source::{Diagnostic, Span, is_blank};

use crate::hints::is_instruction;
use crate::read::redcode_suffix;
use crate::remedy::is_misfit;
use crate::stages::{self, Part};
use crate::token::{Kind, Names, Token, lex};
use crate::{Assembly, Options};

/// The tokens of a line that suffice to tell code from prose.
const TELLING_TOKENS: usize = 40;

const SEVERAL: &str = "several-fences";
const ONE_WARRIOR: &str = "a file holds one warrior: keep one fence, or save each by itself";

struct Fence {
    opening: Span,
    /// The lines between the opening and the closing one.
    body: Range<usize>,
    /// The lines of the body that look like Redcode.
    code_lines: usize,
    is_closed: bool,
}

/// A file's fences, and what lies outside them.
#[derive(Default)]
struct Layout {
    fences: Vec<Fence>,
    /// The lines outside that have an opcode and two operands, as prose hardly does.
    code_outside: Vec<Span>,
    has_redcode_outside: bool,
}

/// Returns the assembly of the code in a fence, or else `plain`, which is that of the whole file.
pub(crate) fn prefer_fence(whole: &Part, options: &Options, mut plain: Assembly) -> Assembly {
    if !whole.source.contains("```") && !whole.source.contains("~~~") {
        return plain;
    }
    let layout = Layout::of(whole);
    let with_code: Vec<_> = layout.fences.iter().filter(|fence| fence.code_lines > 0).collect();
    let is_redcode = !plain.code.is_empty()
        && plain.diagnostics.iter().all(|each| !each.is_error() || is_misfit(each));
    if is_redcode {
        warn_of_other_warrior(&with_code, &mut plain);
        return plain;
    }
    if layout.is_mostly_outside() {
        return plain;
    }
    match (&with_code[..], &layout.fences[..]) {
        (&[fence], _) => assemble_fence(whole, options, &layout, fence),
        ([first, second, ..], _) => {
            let message = format!("there are {} Markdown fences with code", with_code.len());
            let error = Diagnostic::error(SEVERAL, second.opening, message)
                .with_related(first.opening, "this is the first")
                .with_help(ONE_WARRIOR);
            let nothing = stages::run(&whole.within(0..0), options, None);
            Assembly { warrior: None, diagnostics: vec![error], ..nothing }
        }
        // Every line of it is mistyped, and the messages should be about those.
        ([], [fence]) if fence.is_closed && !whole.source[fence.body.clone()].trim().is_empty() => {
            assemble_fence(whole, options, &layout, fence)
        }
        ([], _) => plain,
    }
}

fn assemble_fence(whole: &Part, options: &Options, layout: &Layout, fence: &Fence) -> Assembly {
    let mut assembly = stages::run(&whole.within(fence.body.clone()), options, None);
    if let Some(other) = layout.fences.iter().find(|other| other.opening != fence.opening) {
        let count = layout.fences.len();
        let message = format!("of the {count} Markdown fences only one has code; this is skipped");
        let warning = Diagnostic::warning(SEVERAL, other.opening, message);
        assembly.add(warning.with_related(fence.opening, "the warrior is in this one"));
    }
    if let Some(&line) = layout.code_outside.first() {
        let message = "code outside the Markdown fence is ignored";
        let warning = Diagnostic::warning("ignored-code", line, message);
        assembly.add(warning.with_related(fence.opening, "the warrior is in this fence"));
    }
    if !fence.is_closed {
        let message = "this Markdown fence is never closed, so the warrior may be cut short";
        assembly.add(Diagnostic::warning("unclosed-fence", fence.opening, message));
    }
    assembly
}

/// `;redcode` and END can pick a warrior out of one fence, and hide another fence's.
fn warn_of_other_warrior(with_code: &[&Fence], plain: &mut Assembly) {
    let Some(start) = plain.origins.first().map(|origin| origin.span.start as usize) else {
        return;
    };
    let own = with_code.iter().find(|fence| fence.body.contains(&start));
    let other = with_code.iter().find(|fence| !fence.body.contains(&start));
    if let (Some(own), Some(other)) = (own, other) {
        let count = with_code.len();
        let message = format!("there are {count} Markdown fences with code, and this is skipped");
        let warning = Diagnostic::warning(SEVERAL, other.opening, message);
        plain.add(warning.with_related(own.opening, "this one is read").with_help(ONE_WARRIOR));
    }
}

impl Layout {
    fn of(whole: &Part) -> Self {
        let mut layout = Self::default();
        let mut names = Names::default();
        let mut open: Option<(Fence, &str)> = None;
        let mut start = 0;
        for line in whole.source.split_inclusive('\n') {
            let next = start + line.len();
            let span = Span::new(whole.file, start..start + line.trim_end().len());
            let code = line.trim_end().split(';').next().unwrap_or_default();
            let tokens: Vec<_> = lex(code, &mut names).take(TELLING_TOKENS).collect();
            match (&mut open, marker(line)) {
                (None, Some((marks, _))) => {
                    let body = next..whole.source.len();
                    let fence = Fence { opening: span, body, code_lines: 0, is_closed: false };
                    open = Some((fence, marks));
                }
                (Some((fence, opening)), Some((marks, ""))) if marks.starts_with(*opening) => {
                    fence.body.end = start;
                    fence.is_closed = true;
                    layout.fences.extend(open.take().map(|(fence, _)| fence));
                }
                (Some((fence, _)), _) => fence.code_lines += usize::from(is_code(&tokens)),
                (None, None) => {
                    layout.has_redcode_outside |= redcode_suffix(line).is_some();
                    if is_instruction(&tokens) && tokens.iter().any(|token| token.is(',')) {
                        layout.code_outside.push(span);
                    }
                }
            }
            start = next;
        }
        layout.fences.extend(open.map(|(fence, _)| fence));
        layout
    }

    /// Whether the file is Redcode with a mistake, in which a fence just happens to occur.
    fn is_mostly_outside(&self) -> bool {
        let inside: usize = self.fences.iter().map(|fence| fence.code_lines).sum();
        let outside = self.code_outside.len();
        outside > 0 && (outside >= inside || self.has_redcode_outside)
    }
}

fn is_code(tokens: &[Token]) -> bool {
    is_instruction(tokens) || tokens.get(1).is_some_and(|token| token.kind == Kind::Equ)
}

/// marker :: ("```" "`"* | "~~~" "~"*) info
///
/// Returns the marks and the info, which names the language.
pub(crate) fn marker(line: &str) -> Option<(&str, &str)> {
    let line = line.trim_end().trim_start_matches(is_blank);
    let mark = line.chars().next().filter(|&c| c == '`' || c == '~')?;
    let info = line.trim_start_matches(mark);
    let marks = &line[..line.len() - info.len()];
    (marks.len() >= 3 && !info.contains(mark)).then_some((marks, info))
}
