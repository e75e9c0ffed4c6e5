//! What expanding and encoding share: the symbols, the registers and the reporter.

use std::collections::{BTreeMap, HashSet};

use tercet_mars::Dialect;
use tercet_source::{Diagnostic, Diagnostics, Remedy, excerpt, suggest};

use crate::condition::Judge;
use crate::expression::{EvalError, Fault, Registers, assigns, evaluate_tokens};
use crate::limits::MAX_CANDIDATES;
use crate::remedy::dialect_setting;
use crate::report::Reporter;
use crate::symbols::Symbols;
use crate::token::{Kind, Name, Place, Token};
use crate::{Options, SymbolKind, hints, predefined};

/// The shortest expression that the dialects can group differently has two operators.
const SHORTEST_AMBIGUOUS: usize = 5;

pub(crate) struct Context<'a> {
    pub(crate) options: &'a Options,
    pub(crate) symbols: Symbols<'a>,
    pub(crate) report: Reporter<'a>,
    /// Names that are undefined only because of an error that has been reported.
    pub(crate) casualties: HashSet<Name>,
    /// The offsets of the undefined names for which a suggestion has been sought.
    explained: HashSet<u32>,
    pub(crate) registers: Registers,
    assigned: [bool; 26],
    /// Where each one-letter name was first read as a register.
    first_reads: BTreeMap<Name, Place>,
    /// The expression of the first assertion that failed.
    pub(crate) false_assertion: Option<Vec<Token>>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(options: &'a Options, symbols: Symbols<'a>, report: Reporter<'a>) -> Self {
        let mut registers = Registers::default();
        if options.first {
            // pMARS leaves these behind when it tries out the score formula.
            let warriors = predefined::warriors(options) as i64;
            registers.set('W', warriors);
            registers.set('S', warriors);
        }
        Self {
            options,
            symbols,
            report,
            casualties: HashSet::new(),
            explained: HashSet::new(),
            registers,
            assigned: [false; 26],
            first_reads: BTreeMap::new(),
            false_assertion: None,
        }
    }

    pub(crate) fn judge(&self) -> Judge<'_> {
        Judge { source: self.report.source, options: self.options, registers: &self.registers }
    }

    /// The value of an expression, or the error to report. `whole` is the statement that has it.
    pub(crate) fn value(&mut self, tokens: &[Token], whole: Place) -> Result<i64, Box<Diagnostic>> {
        let dialect = self.options.settings.dialect;
        let mut before = self.registers.clone();
        let result = evaluate_tokens(tokens, &mut self.registers, dialect);
        self.note_registers(tokens, result.is_ok());
        let place = match tokens {
            [first, .., last] if first.place.trail == last.place.trail => {
                first.place.to(last.place)
            }
            _ => whole,
        };
        let value = match result {
            Ok(value) => value,
            Err(fault) => return Err(self.explain(fault, tokens, whole, before).into()),
        };
        if value.overflowed {
            let message = "the arithmetic overflows 64 bits and wraps around";
            self.report.emit(self.report.warning("overflow", place, message));
        }
        if dialect == Dialect::Standard && tokens.len() >= SHORTEST_AMBIGUOUS {
            let old = evaluate_tokens(tokens, &mut before, Dialect::Pmars092);
            self.compare_grouping(value.number, old.ok().map(|old| old.number), place);
        }
        Ok(value.number)
    }

    fn compare_grouping(&mut self, value: i64, old: Option<i64>, place: Place) {
        let message = match old {
            Some(old) if old == value => return,
            Some(old) => format!("this is {value}, but pMARS 0.9.2 groups it to give {old}"),
            None => format!("this is {value}, but pMARS 0.9.2 groups it wrongly and refuses it"),
        };
        let mut warning = self.report.warning("dialect-grouping", place, message);
        warning.set_remedy(Remedy {
            before: "add parentheses; a warrior tuned on 0.9.2 needs",
            alternatives: vec![vec![dialect_setting(Dialect::Pmars092)]],
            after: "",
        });
        self.report.advise(warning);
    }

    fn explain(
        &mut self,
        fault: Fault,
        tokens: &[Token],
        whole: Place,
        mut registers: Registers,
    ) -> Diagnostic {
        let token = tokens.get(fault.at);
        let place = token.or(tokens.last()).map_or(whole, |token| token.place);
        match (fault.error, token.map(|token| token.kind)) {
            (EvalError::DivisionByZero, _) => {
                self.report.error("division-by-zero", place, fault.error.to_string())
            }
            (EvalError::TooDeep, _) => {
                self.report.error("nesting-limit", place, fault.error.to_string())
            }
            (_, Some(Kind::Word(name))) if name.register().is_none() => self
                .undefined(name, place)
                .with_note("a FOR count or an assertion sees only the names defined above it"),
            _ if evaluate_tokens(tokens, &mut registers, Dialect::Standard).is_ok() => {
                let message = "pMARS 0.9.2 loses an operator of this expression";
                let error = self.report.error("bad-expression", place, message);
                error.with_help("put parentheses around each side of `==`")
            }
            _ => hints::bad_expression(&self.report, tokens, fault.at, place),
        }
    }

    /// Reports a name without a meaning, unless an earlier error is the cause.
    pub(crate) fn report_undefined(&mut self, name: Name, place: Place) {
        if !self.casualties.contains(&name) {
            let error = self.undefined(name, place);
            self.report.emit(error);
        }
    }

    fn undefined(&mut self, name: Name, place: Place) -> Diagnostic {
        let word = self.symbols.names.spelling(name);
        let message = format!("`{}` is not defined", excerpt(word));
        let error = self.report.error("undefined-label", place, message);
        // The search for a likely name is slow, and only a place's first message is shown.
        if self.explained.len() < 2 * Diagnostics::LIMIT && self.explained.insert(place.start) {
            return self.with_likely_meaning(error, name);
        }
        error
    }

    /// The error for an EQU that is used within its own text.
    pub(crate) fn recursive(&self, place: Place) -> Diagnostic {
        let message = format!("`{}` is defined in terms of itself", self.report.quote(place));
        self.report.error("recursive-equ", place, message)
    }

    fn with_likely_meaning(&self, diagnostic: Diagnostic, name: Name) -> Diagnostic {
        let mut definitions = self.symbols.definitions().iter().take(MAX_CANDIDATES);
        if let Some(counter) = definitions.find(|d| d.name == name && d.kind == SymbolKind::Counter)
        {
            let remark = "the last label before FOR is its counter, which ends at ROF";
            return diagnostic.with_related(self.report.span(counter.place), remark).with_help(
                "use a counter inside its loop, after a blank; to label a loop, write two names",
            );
        }
        let known = self.symbols.known().take(MAX_CANDIDATES).chain(["CURLINE"]);
        diagnostic.with_suggestion(suggest(self.symbols.names.spelling(name), known))
    }

    fn note_registers(&mut self, tokens: &[Token], is_valid: bool) {
        for (index, token) in tokens.iter().enumerate() {
            let Kind::Word(name) = token.kind else { continue };
            let Some(register) = name.register() else { continue };
            if assigns(&tokens[index + 1..]) {
                self.assigned[register] = true;
            } else if is_valid {
                self.first_reads.entry(name).or_insert(token.place);
            }
        }
    }

    /// A register that is read and never assigned is most likely a mistyped label.
    pub(crate) fn warn_of_unset_registers(&mut self) {
        for (name, place) in std::mem::take(&mut self.first_reads) {
            if name.register().is_none_or(|register| self.assigned[register])
                || self.casualties.contains(&name)
            {
                continue;
            }
            let letter = self.symbols.names.spelling(name);
            let value = self.registers.get(letter.chars().next().unwrap_or_default());
            let message = format!(
                "`{letter}` is no label here, so it is a register that nothing assigns, worth {value}"
            );
            let warning = self.report.warning("unset-register", place, message);
            let warning = match self.symbols.definition(name) {
                Some(later) => warning
                    .with_related(self.report.span(later.place), "it is defined only later, here"),
                None => self.with_likely_meaning(warning, name),
            };
            self.report.advise(warning);
        }
    }
}
