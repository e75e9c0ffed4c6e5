//! What goes into the assembler, and what comes out.

use std::ops::Range;

use tercet_mars::{Instruction, Settings, Warrior};
use tercet_source::{Diagnostic, Span, clean_name};

use crate::pmars::Log;
use crate::token::Token;

/// Everything but the text that decides how a warrior assembles.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    /// The core size, the limits and the dialect.
    pub settings: Settings,
    /// The value of `WARRIORS`. Without one it is 2, and no assertion fails for that.
    pub warriors: Option<usize>,
    /// The value of `ROUNDS`. Without one it is 1, and no assertion fails for that.
    pub rounds: Option<u64>,
    /// This is the first warrior of a run, which finds registers W and S set.
    pub first: bool,
    /// EQU names whose text is replaced by a number.
    pub overrides: Vec<(String, i64)>,
    /// How closely pMARS is followed in what it accepts.
    pub reading: Reading,
}

impl Options {
    /// The first warrior of a battle of which only the settings are known.
    pub fn new(settings: Settings) -> Self {
        Self {
            settings,
            warriors: None,
            rounds: None,
            first: true,
            overrides: Vec::new(),
            reading: Reading::default(),
        }
    }
}

/// Who a source is read for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Reading {
    /// For Tercet's own commands. The code may be in a Markdown fence, a template takes its start
    /// values, and the name and the author are cut short and made safe to show.
    #[default]
    Lenient,
    /// For a stand-in for pMARS.
    Pmars,
    /// For a stand-in for pMARS's server build, to which `;break`, `;trace` and `;debug` are
    /// ordinary comments, and which checks an assertion after an EQU.
    PmarsServer,
}

/// A warrior, and all that was learnt about its source.
#[derive(Clone, Debug)]
pub struct Assembly {
    /// The warrior, unless there is an error.
    pub warrior: Option<Warrior>,
    /// Errors and warnings, in source order.
    pub diagnostics: Vec<Diagnostic>,
    /// What the warrior's comments say about it.
    pub info: Info,
    /// For each instruction, whether `;break` or `;trace` marks it.
    pub marks: Vec<bool>,
    /// The last `;debug` comment.
    pub debug: DebugMode,
    /// For each instruction, where it came from.
    pub origins: Vec<Origin>,
    /// The labels, EQUs and FOR counters, in order of definition.
    pub symbols: Vec<Symbol>,
    /// The source has the optimiser's markers.
    pub(crate) is_template: bool,
    /// The instructions, even if there is an error.
    pub(crate) code: Vec<Instruction>,
    pub(crate) log: Log,
    /// The bytes of the source that were read as Redcode.
    pub(crate) range: Range<usize>,
    /// The expression of the first assertion that failed.
    pub(crate) false_assertion: Option<Vec<Token>>,
    /// The work that it took.
    pub(crate) steps: usize,
}

impl Assembly {
    /// Whether the source is a warrior as it stands, so that each `!` in it is Redcode's own.
    pub fn is_plain_warrior(&self) -> bool {
        self.warrior.is_some() && !self.is_template
    }

    /// Whether pMARS gives up on this source for its number of messages, even if all are warnings.
    pub fn pmars_aborts(&self) -> bool {
        self.log.aborted()
    }

    /// Adds a diagnostic in its place among the others.
    pub(crate) fn add(&mut self, added: Diagnostic) {
        let index = self.diagnostics.partition_point(|each| each.span.start <= added.span.start);
        self.diagnostics.insert(index, added);
    }
}

/// The text of the `;name`, `;author`, `;date` and `;version` comments.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Info {
    /// `Unknown` unless given.
    pub name: String,
    /// `Anonymous` unless given.
    pub author: String,
    /// Empty unless given.
    pub date: String,
    /// Empty unless given.
    pub version: String,
}

impl Info {
    pub(crate) const NO_NAME: &str = "Unknown";
    pub(crate) const NO_AUTHOR: &str = "Anonymous";

    /// Each text cut to [`tercet_source::LONGEST_NAME`], with nothing that a screen would obey.
    pub(crate) fn cleaned(&self) -> Self {
        Self {
            name: clean_name(&self.name),
            author: clean_name(&self.author),
            date: clean_name(&self.date),
            version: clean_name(&self.version),
        }
    }
}

impl Default for Info {
    fn default() -> Self {
        let (date, version) = Default::default();
        Self { name: Self::NO_NAME.into(), author: Self::NO_AUTHOR.into(), date, version }
    }
}

/// What a warrior asks of the debugger.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DebugMode {
    /// There is no `;debug` comment.
    #[default]
    Unset,
    /// `;debug`: marks count, and `MOV.I` copies them.
    On,
    /// `;debug off`: later `;break` and `;trace` comments mark nothing.
    Off,
    /// `;debug static`: marks count, and stay at their addresses.
    Static,
}

/// Where an instruction came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    /// The instruction, from its opcode on. It is in an EQU's text if the opcode is.
    pub span: Span,
    /// The expansions that led there, innermost first.
    pub expansions: Vec<Expansion>,
    /// The comment that marks it.
    pub mark: Option<Mark>,
}

/// One step from the text as written towards an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expansion {
    /// An EQU's text was put in for its name.
    Equ {
        /// The name, where it is used.
        span: Span,
    },
    /// A loop's body was repeated.
    For {
        /// The word `FOR`.
        span: Span,
        /// Which repetition, counted from 1.
        pass: u32,
    },
}

/// A comment that marks instructions for the debugger.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// `;break`
    Break,
    /// `;trace`
    Trace,
}

/// A name that the source defines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    /// The name, after any joining with `&`.
    pub name: String,
    /// What it names.
    pub kind: SymbolKind,
    /// The name where it is defined.
    pub span: Span,
    /// An EQU's text, from its first line to its last.
    pub text: Option<Span>,
    /// A label's offset from the first instruction, a counter's number of passes, or the value of
    /// an EQU whose text is an expression of constants.
    pub value: Option<i64>,
    /// The places that use it, in source order.
    pub uses: Vec<Span>,
}

/// What a [`Symbol`] names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    /// An address.
    Label,
    /// A text.
    Equ,
    /// The pass of a FOR loop.
    Counter,
}
