//! One run of the three stages.

use std::ops::Range;

use tercet_mars::Warrior;
use tercet_source::FileId;

use crate::context::Context;
use crate::encode::{self, Encoded};
use crate::foreign::ForeignComments;
use crate::limits::most_instructions;
use crate::report::Reporter;
use crate::symbols::Symbols;
use crate::token::Names;
use crate::{Assembly, Options, Origin, Reading, Registers, expand, lone_words, read};

/// The lines of a file that are taken for Redcode.
pub(crate) struct Part<'a> {
    /// The whole file, which all offsets count from.
    pub(crate) source: &'a str,
    pub(crate) file: FileId,
    pub(crate) range: Range<usize>,
}

impl<'a> Part<'a> {
    pub(crate) fn whole(source: &'a str, file: FileId) -> Self {
        Self { source, file, range: 0..source.len() }
    }

    pub(crate) fn within(&self, range: Range<usize>) -> Self {
        Self { range, ..*self }
    }

    pub(crate) fn text(&self) -> &'a str {
        &self.source[self.range.clone()]
    }
}

pub(crate) fn run(part: &Part, options: &Options, registers: Option<&mut Registers>) -> Assembly {
    let mut names = Names::default();
    let program = read::read(part, options, &mut names);
    let symbols = Symbols::new(names, part.source.len(), options);
    let foreign = ForeignComments::find(part.source, &program.lines);
    let mut cx = Context::new(options, symbols, Reporter::new(part.file, part.source, foreign));
    if let Some(registers) = &registers {
        cx.registers.clone_from(registers);
    }
    if let Some(place) = program.overflow {
        cx.report.out_of_steps(place);
    }

    let expanded = expand::expand(part, &program, &mut cx);
    let Encoded { code, start, pin } =
        encode::encode(&expanded.statements, program.is_load_file, &mut cx);
    match registers {
        Some(registers) => registers.clone_from(&cx.registers),
        None => cx.warn_of_unset_registers(),
    }

    let live: Vec<_> = program.lines.iter().filter(|line| expanded.live[line.number]).collect();
    for line in &live {
        cx.symbols.note_uses(&line.tokens);
    }
    lone_words::warn(&live, &mut cx);
    program.info.warn_of_prose(&mut cx.report);

    let Context { symbols, report, false_assertion, .. } = cx;
    let origins: Vec<_> = encode::instructions(&expanded.statements)
        .take(most_instructions(&options.settings))
        .map(|statement| Origin {
            span: report.span(statement.place),
            expansions: report.expansions(statement.place.trail).collect(),
            mark: statement.mark,
        })
        .collect();
    let marks = origins.iter().map(|origin| origin.mark.is_some()).collect();
    let symbols = symbols.export(&report, options.settings.dialect);
    let info = match options.reading {
        Reading::Lenient => program.info.values.cleaned(),
        Reading::Pmars | Reading::PmarsServer => program.info.values.clone(),
    };
    let warrior = (!report.has_errors()).then(|| Warrior {
        name: info.name.clone(),
        author: info.author.clone(),
        code: code.clone(),
        start,
        pin,
    });
    let steps = report.steps();
    let (diagnostics, log) = report.finish();
    Assembly {
        warrior,
        diagnostics,
        info,
        marks,
        debug: expanded.debug,
        origins,
        symbols,
        is_template: false,
        code,
        log,
        range: part.range.clone(),
        false_assertion,
        steps,
    }
}
