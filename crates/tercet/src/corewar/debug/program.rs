//! A warrior together with its source.

use std::path::PathBuf;

use tercet_arena::Battle;
use tercet_redcode::{Assembly, DebugMode, Options, Origin, SymbolKind, assemble};
use tercet_source::{FileId, Source, Sources, printable};

use crate::corewar::entrants::{self, Entrant};
use crate::failure::Failure;
use crate::{files, terminal};

pub struct Program {
    pub entrant: Entrant,
    /// For each instruction, where it came from.
    pub origins: Vec<Origin>,
    /// Whether its marks stay where they were loaded.
    pub is_static: bool,
    /// Each label, and its offset from the first instruction.
    pub labels: Vec<(String, i64)>,
    sources: Sources,
    file: FileId,
}

impl Program {
    /// Assembles a source, and prints its errors and warnings.
    pub fn new(source: Source, options: &Options) -> Result<Self, Failure> {
        let (name, mut sources) = (source.name().to_owned(), Sources::default());
        let file = sources.add(source);
        let Assembly { warrior, diagnostics, debug, origins, symbols, .. } =
            assemble(&sources, file, options);
        terminal::diagnostics(&sources, &diagnostics);
        let warrior = warrior.ok_or_else(|| Failure::new(format!("`{name}` does not assemble")))?;
        let labels = symbols
            .into_iter()
            .filter(|symbol| symbol.kind == SymbolKind::Label)
            .filter_map(|symbol| Some((symbol.name, symbol.value?)))
            .collect();
        let (entrant, is_static) = (Entrant { file: name, warrior }, debug == DebugMode::Static);
        Ok(Self { entrant, origins, is_static, labels, sources, file })
    }

    pub fn source(&self) -> &Source {
        &self.sources[self.file]
    }

    /// The name, safe to show and short enough to share a line.
    pub fn name(&self) -> String {
        printable(&self.entrant.title().trim().chars().take(20).collect::<String>()).into_owned()
    }
}

/// Reads the warriors of one battle. Every file's messages are shown before any failure.
pub fn read_all(paths: &[PathBuf], battle: &Battle) -> Result<Vec<Program>, Failure> {
    let (mut programs, mut failure) = (Vec::new(), None::<Failure>);
    for (index, path) in paths.iter().enumerate() {
        let options = entrants::options(battle, paths.len(), index);
        match files::read_source(path).and_then(|source| Program::new(source, &options)) {
            Ok(program) => programs.push(program),
            Err(next) => drop(failure.replace(next).map(|earlier| earlier.report())),
        }
    }
    failure.map_or(Ok(programs), Err)
}
