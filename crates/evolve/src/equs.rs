//! Finds the EQUs that are to be varied, and gives a warrior for each choice of their values.

use std::ops::RangeInclusive;

use tercet_mars::Warrior;
use tercet_redcode::{Assembly, Options, SymbolKind, assemble};
use tercet_source::{FileId, Source, Sources, Span, excerpt, suggest};

use crate::Error;

/// An EQU, and the values that it may take.
#[derive(Clone, Debug)]
pub struct Variation {
    /// The EQU's name.
    pub name: String,
    /// It may not be empty.
    pub range: RangeInclusive<i64>,
}

/// A source that gives a warrior for each choice of values.
pub(crate) struct Equs<'a> {
    sources: &'a Sources,
    file: FileId,
    options: Options,
    variations: &'a [Variation],
    /// Where the text of each varied EQU is.
    texts: Vec<Span>,
}

impl<'a> Equs<'a> {
    /// Finds each variation's EQU.
    pub fn new(
        sources: &'a Sources,
        file: FileId,
        options: Options,
        variations: &'a [Variation],
    ) -> Result<Self, Error> {
        let assembly = assemble(sources, file, &options);
        let mut texts = Vec::new();
        for Variation { name, .. } in variations {
            let refuse = |reason: String| Error::CannotVary { name: excerpt(name), reason };
            let text = text_of(name, &assembly, sources).map_err(refuse)?;
            if texts.contains(&text) {
                return Err(refuse("it is given twice".into()));
            }
            texts.push(text);
        }
        Ok(Self { sources, file, options, variations, texts })
    }

    /// Where the text of a varied EQU is.
    pub fn span(&self, variation: usize) -> Span {
        self.texts[variation]
    }

    /// The text that a varied EQU has in the source.
    pub fn original_text(&self, variation: usize) -> &str {
        self.sources.text(self.texts[variation])
    }

    /// The warrior with these values, if it assembles. With none, it is the original.
    pub(crate) fn warrior(&self, values: &[i64]) -> Option<Warrior> {
        let names = self.variations.iter().map(|variation| variation.name.clone());
        let overrides = names.zip(values.iter().copied()).collect();
        assemble(self.sources, self.file, &Options { overrides, ..self.options.clone() }).warrior
    }

    /// The source with these values written in, and the warrior that this very text gives.
    pub(crate) fn rewrite(&self, values: &[i64]) -> Result<(String, Warrior), Error> {
        let mut text = self.sources[self.file].text().to_owned();
        let mut edits = Vec::from_iter(self.texts.iter().zip(values));
        edits.sort();
        for (span, value) in edits.into_iter().rev() {
            text.replace_range(span.range(), &value.to_string());
        }
        let mut sources = Sources::default();
        let file = sources.add(Source::new("", &text));
        let warrior =
            assemble(&sources, file, &self.options).warrior.ok_or(Error::CannotRewrite)?;
        Ok((text, warrior))
    }
}

/// Where the text of an EQU is, or why it cannot be replaced.
fn text_of(name: &str, assembly: &Assembly, sources: &Sources) -> Result<Span, String> {
    let equs = || assembly.symbols.iter().filter(|symbol| symbol.kind == SymbolKind::Equ);
    let Some(symbol) = equs().find(|symbol| symbol.name == name) else {
        return Err(match suggest(name, equs().map(|symbol| symbol.name.as_str())) {
            Some(near) => format!("did you mean `{near}`?"),
            None => "the warrior has no such EQU".into(),
        });
    };
    let is_written_out = sources.text(symbol.span) == name;
    match symbol.text.filter(|&text| is_written_out && !sources.text(text).contains('\n')) {
        None => Err("it must be an EQU of one line, outside any FOR".into()),
        Some(_) if symbol.uses.is_empty() => Err("the warrior never uses it".into()),
        Some(text) => Ok(text),
    }
}
