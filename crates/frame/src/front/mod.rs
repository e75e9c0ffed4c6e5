//! Text to IR: lex, parse, load what is included, then check and lower in one pass.

mod ast;
mod editor;
mod lex;
mod load;
mod lower;
mod parse;

use tercet_source::{Diagnostics, FileId, Loader, Sources};

use crate::ir::{FunctionId, ImportId, Op, Program};

pub use editor::{check, index, is_name};

/// The library of `callBack` in `runtime.frame`. No program can name it.
pub(crate) const RUNTIME_LIBRARY: &str = "";

/// A program as the front end leaves it: with all its frames, used or not.
pub(crate) struct Checked {
    pub program: Program,
    /// The imports that call back, and the frames that do their work where there is no Windows.
    substitutes: Vec<(ImportId, FunctionId)>,
}

impl Checked {
    pub(crate) fn with_substitutes(self) -> Program {
        let Self { mut program, substitutes } = self;
        for (import, function) in substitutes {
            let parameters = program.functions[function.index()].parameters as usize;
            let blocks = program.functions.iter_mut().flat_map(|function| &mut function.blocks);
            for instruction in blocks.flat_map(|block| &mut block.instructions) {
                if let Op::CallImport(called, arguments) = &instruction.op
                    && *called == import
                    && arguments.len() >= parameters
                {
                    instruction.op = Op::Call(function, arguments[..parameters].to_vec());
                }
            }
        }
        program
    }
}

pub(crate) fn read(
    sources: &mut Sources,
    file: FileId,
    loader: &dyn Loader,
    diagnostics: &mut Diagnostics,
) -> Option<Checked> {
    let loaded = load::load(sources, file, true, loader, diagnostics)?;
    Some(lower::lower(sources, loaded, diagnostics))
}
