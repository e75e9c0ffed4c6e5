//! A warrior together with its source.

use tercet_redcode::{Assembly, DebugMode, Origin, SymbolKind};
use tercet_source::{FileId, Source, Sources, printable};

use crate::corewar::entrants::{Assembled, Entrant};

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

impl From<Assembled> for Program {
    fn from(Assembled { entrant, assembly, sources, file }: Assembled) -> Self {
        let Assembly { debug, origins, symbols, .. } = assembly;
        let labels = symbols
            .into_iter()
            .filter(|symbol| symbol.kind == SymbolKind::Label)
            .filter_map(|symbol| Some((symbol.name, symbol.value?)))
            .collect();
        Self { entrant, origins, is_static: debug == DebugMode::Static, labels, sources, file }
    }
}

impl Program {
    pub fn source(&self) -> &Source {
        &self.sources[self.file]
    }

    /// The name, safe to show and short enough to share a line.
    pub fn name(&self) -> String {
        printable(&self.entrant.title().trim().chars().take(20).collect::<String>()).into_owned()
    }
}
