//! Redcode text to a warrior, and listings. Runs nothing, does no I/O, and knows no front end.
//!
//! ```
//! use tercet_mars::Settings;
//! use tercet_redcode::{Options, assemble};
//! use tercet_source::{Source, Sources};
//!
//! let mut sources = Sources::default();
//! let file = sources.add(Source::new("imp.red", ";name Imp\nimp mov imp, imp+1\n"));
//! let assembly = assemble(&sources, file, &Options::new(Settings::default()));
//! let warrior = assembly.warrior.unwrap();
//! assert_eq!(warrior.name, "Imp");
//! assert_eq!(warrior.code[0].b, 1);
//! ```
//!
//! `stages` runs `read` (lines of tokens), `expand` (labels, EQU, FOR and assertions, in source
//! order) and `encode` (forward references and operand values). Three modules may run them again:
//! `markdown` on the code in a fence, `remedy` under other settings, and `template` with the start
//! values of markers. `docs/redcode.md` describes the language.

mod assembly;
mod condition;
mod context;
mod encode;
mod expand;
mod expression;
mod foreign;
mod hints;
mod index;
mod info;
mod limits;
mod listing;
mod lone_words;
mod markdown;
pub mod markers;
mod pmars;
mod predefined;
mod read;
mod reload;
mod remedy;
mod report;
mod stages;
mod symbols;
mod template;
mod token;

use tercet_mars::Preset;
use tercet_source::{FileId, Sources};

pub use assembly::{
    Assembly, DebugMode, Expansion, Info, Mark, Options, Origin, Reading, Symbol, SymbolKind,
};
pub use encode::rules::as_icws88;
pub use expression::{EvalError, Registers, evaluate, overflowing_evaluate};
pub use index::{index, is_name};
pub use listing::{cell_text, instruction_text, listing, load_file};
pub use pmars::pmars_messages;
pub use predefined::version;
pub use read::{hill_key, split_warriors};
use stages::Part;

/// The extensions of Redcode files, in lower case.
pub const EXTENSIONS: &[&str] = &["red", "rc", "redcode", "war"];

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
    let whole = Part::whole(sources[file].text(), file);
    if options.reading != Reading::Lenient {
        return stages::run(&whole, options, registers);
    }
    template::prefer_start_values(&whole, options, lenient(&whole, options, registers))
}

/// Assembles a file or the code in its fence, with help if it is meant for other settings.
fn lenient(whole: &Part, options: &Options, registers: Option<&mut Registers>) -> Assembly {
    let plain = stages::run(whole, options, registers);
    let mut assembly = markdown::prefer_fence(whole, options, plain);
    let part = whole.within(assembly.range.clone());
    remedy::add_help(&part, options, &mut assembly);
    assembly
}

/// The hill that a warrior's `;redcode-KEY` line names, if it is a known one.
pub fn hill(text: &str) -> Option<&'static Preset> {
    Preset::named(hill_key(text)?)
}
