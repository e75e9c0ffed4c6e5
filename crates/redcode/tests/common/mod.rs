//! Assembling a string.
#![allow(dead_code, reason = "each test program uses a part")]

use tercet_mars::{Dialect, Settings, signed};
use tercet_redcode::{Assembly, Options, assemble};
use tercet_source::{FileId, Source, Sources, Span};

pub const DIALECTS: [Dialect; 2] = [Dialect::Standard, Dialect::Pmars092];

pub struct Run {
    pub sources: Sources,
    pub file: FileId,
    pub assembly: Assembly,
}

impl Run {
    pub fn new(text: &str) -> Self {
        Self::in_dialect(text, Dialect::Standard)
    }

    pub fn in_dialect(text: &str, dialect: Dialect) -> Self {
        Self::with(text, &Options::new(Settings { dialect, ..Settings::default() }))
    }

    pub fn with(text: &str, options: &Options) -> Self {
        let mut sources = Sources::default();
        let file = sources.add(Source::new("warrior.red", text));
        Self { assembly: assemble(&sources, file, options), sources, file }
    }

    pub fn codes(&self) -> Vec<&'static str> {
        self.assembly.diagnostics.iter().map(|diagnostic| diagnostic.code).collect()
    }

    /// The two numbers of each instruction, as a listing for the default core shows them.
    pub fn fields(&self) -> Vec<(i64, i64)> {
        let Some(warrior) = &self.assembly.warrior else { panic!("{:?}", self.codes()) };
        warrior.code.iter().map(|cell| (signed(cell.a, 8000), signed(cell.b, 8000))).collect()
    }

    /// A span as `line:text`.
    pub fn at(&self, span: Span) -> String {
        let source = &self.sources[span.file];
        format!("{}:{}", source.line_of(span.start), &source.text()[span.range()])
    }
}
