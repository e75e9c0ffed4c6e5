//! A warrior together with its source.

use tercet_arena::Entrant;
use tercet_redcode::{Assembly, DebugMode, Options, Origin, SymbolKind, assemble};
use tercet_source::{Diagnostic, FileId, Source, Sources, excerpt, printable};

use crate::{Ancestor, Line};

/// A warrior together with its source.
pub struct Program {
    /// The warrior.
    pub entrant: Entrant,
    /// For each instruction, where it came from.
    pub origins: Vec<Origin>,
    /// Each label, and its offset from the first instruction.
    pub labels: Vec<(String, i64)>,
    /// Whether its marks stay where they were loaded.
    pub(crate) is_static: bool,
    sources: Sources,
    file: FileId,
}

impl Program {
    /// `assembly` is that of `file`, and gave `entrant`.
    pub fn new(entrant: Entrant, assembly: Assembly, sources: Sources, file: FileId) -> Self {
        let Assembly { debug, origins, symbols, .. } = assembly;
        let mut labels = Vec::new();
        for symbol in symbols {
            if let (SymbolKind::Label, Some(offset)) = (symbol.kind, symbol.value) {
                labels.push((symbol.name, offset));
            }
        }
        Self { entrant, origins, labels, is_static: debug == DebugMode::Static, sources, file }
    }

    /// Assembles a source, or returns its messages.
    pub fn assemble(source: Source, options: &Options) -> Result<Self, Vec<Diagnostic>> {
        let name = source.name().to_owned();
        let mut sources = Sources::default();
        let file = sources.add(source);
        let mut assembly = assemble(&sources, file, options);
        let Some(warrior) = assembly.warrior.take() else { return Err(assembly.diagnostics) };
        Ok(Self::new(Entrant { file: name, warrior }, assembly, sources, file))
    }

    /// Its text.
    pub fn source(&self) -> &Source {
        &self.sources[self.file]
    }

    /// The line that one of its instructions came from.
    pub fn line(&self, Ancestor { warrior, index }: Ancestor) -> Line {
        let span = self.origins[usize::from(index)].span;
        let words: Vec<_> = self.sources.text(span).split_whitespace().collect();
        let line = self.line_number(index.into());
        Line { warrior: warrior.into(), line, text: excerpt(&words.join(" ")) }
    }

    pub(crate) fn line_number(&self, instruction: usize) -> usize {
        self.source().line_of(self.origins[instruction].span.start)
    }

    /// The name, safe to show and short enough to share a line.
    pub fn name(&self) -> String {
        printable(&self.entrant.title().trim().chars().take(20).collect::<String>()).into_owned()
    }
}
