//! Redcode text to a warrior, and listings. Runs nothing and does no I/O.
//!
//! The stages are `read` (lines of tokens), `expand` (labels, EQU, FOR and assertions, in source
//! order) and `encode` (forward references and operand values). `docs/redcode.md` describes the
//! language.

mod assembly;
mod context;
mod encode;
mod expand;
mod expression;
mod hints;
mod index;
mod limits;
mod listing;
mod pmars;
mod read;
mod reload;
mod report;
mod symbols;
mod token;

use tercet_mars::{MAX_LENGTH, Warrior};
use tercet_source::{FileId, Sources};

pub use assembly::{
    Assembly, DebugMode, Expansion, Info, Mark, Options, Origin, Symbol, SymbolKind,
};
use context::Context;
use encode::Encoded;
pub use expression::{EvalError, Registers, evaluate, overflowing_evaluate};
pub use index::{index, is_name};
pub use listing::{cell_text, instruction_text, listing, load_file};
pub use pmars::pmars_messages;
pub use read::split_warriors;
use report::Reporter;
use symbols::Symbols;
use token::Names;

/// Assembles one warrior.
pub fn assemble(sources: &Sources, file: FileId, options: &Options) -> Assembly {
    assemble_with(sources, file, options, None)
}

/// As [`assemble`]. Given `registers`, expressions read and set those instead of fresh ones.
pub fn assemble_with(
    sources: &Sources,
    file: FileId,
    options: &Options,
    registers: Option<&mut Registers>,
) -> Assembly {
    let (source, dialect) = (sources[file].text(), options.settings.dialect);
    let mut names = Names::default();
    let program = read::read(source, dialect, &mut names);
    let symbols = Symbols::new(names, source.len(), options);
    let mut cx = Context::new(options, symbols, Reporter::new(file, source));
    if let Some(registers) = &registers {
        cx.registers.clone_from(registers);
    }
    if let Some(place) = program.overflow {
        cx.report.out_of_steps(place);
    }

    let expanded = expand::expand(&program, &mut cx);
    let Encoded { code, start, pin } =
        encode::encode(&expanded.statements, program.is_load_file, &mut cx);
    match registers {
        Some(registers) => registers.clone_from(&cx.registers),
        None => cx.warn_of_unset_registers(),
    }

    for line in program.lines.iter().filter(|line| expanded.live[line.number]) {
        cx.symbols.note_uses(&line.tokens);
    }
    let Context { symbols, report, .. } = cx;
    let origins: Vec<_> = encode::instructions(&expanded.statements)
        .take(MAX_LENGTH as usize)
        .map(|statement| Origin {
            span: report.span(statement.place),
            expansions: report.expansions(statement.place.trail).collect(),
            mark: statement.mark,
        })
        .collect();
    let marks = origins.iter().map(|origin| origin.mark.is_some()).collect();
    let symbols = symbols.export(&report, dialect);
    let info = program.info.clone();
    let (name, author) = (info.name.clone(), info.author.clone());
    let warrior =
        (!report.has_errors()).then(|| Warrior { name, author, code: code.clone(), start, pin });
    let (diagnostics, log) = report.finish();
    Assembly {
        warrior,
        diagnostics,
        info,
        marks,
        debug: expanded.debug,
        origins,
        symbols,
        code,
        log,
    }
}
