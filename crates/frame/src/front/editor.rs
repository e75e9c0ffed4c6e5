//! The front end as an editor uses it: on a program or on an included file alone.

use tercet_source::{Class, Diagnostic, Diagnostics, FileId, Index, Loader, Source, Sources, Span};

use super::ast::Basic;
use super::lex::{Lexer, Token};
use super::parse::RESERVED;
use super::{load, lower};

/// The words that are keywords only where no name could stand.
pub(super) const CONTEXTUAL: [&str; 19] = [
    "application",
    "GUI",
    "CUI",
    "Console",
    "resources",
    "alias",
    "const",
    "type",
    "frame",
    "include",
    "library",
    "binary",
    "enum",
    "in",
    "ascii",
    "unicode",
    "paramcount",
    "restorestack",
    "end.",
];

/// The errors and warnings of a program, or of a file of declarations that is meant for including.
pub fn check(sources: &mut Sources, file: FileId, loader: &dyn Loader) -> Vec<Diagnostic> {
    let (mut diagnostics, is_program) = (Diagnostics::default(), is_program(sources, file));
    if let Some(loaded) = load::load(sources, file, is_program, loader, &mut diagnostics) {
        lower::lower(sources, loaded, Default::default(), &mut diagnostics);
    }
    diagnostics.into_vec()
}

/// The names and tokens of a file and its includes, with or without errors.
pub fn index(sources: &mut Sources, file: FileId, loader: &dyn Loader) -> Index {
    let (mut muted, is_program) = (Diagnostics::muted(), is_program(sources, file));
    let loaded = load::load(sources, file, is_program, loader, &mut muted);
    let declarations = loaded.map(|loaded| loaded.declarations).unwrap_or_default();
    lower::index(sources, file, &declarations, &mut muted)
}

/// Whether `text` is spelt as a name is, and is no keyword.
pub fn is_name(text: &str) -> bool {
    let file = Sources::default().add(Source::new("", ""));
    let first = tokens(text, file).next();
    matches!(first, Some((Token::Word, span)) if span.range() == (0..text.len()))
        && reserved_class(text).is_none()
        && !text.ends_with('.')
}

pub(super) fn reserved_class(word: &str) -> Option<Class> {
    match Basic::from_name(word) {
        Some(_) => Some(Class::Type),
        None => RESERVED.contains(&word).then_some(Class::Keyword),
    }
}

pub(super) fn tokens(text: &str, file: FileId) -> impl Iterator<Item = (Token, Span)> {
    let (mut lexer, mut muted) = (Lexer::new(text, file), Diagnostics::muted());
    std::iter::repeat_with(move || lexer.next(&mut muted))
        .take_while(|(token, _)| *token != Token::End)
}

/// A program has its header or its `end.`, even while it lacks the other.
fn is_program(sources: &Sources, file: FileId) -> bool {
    let mut words = tokens(sources[file].text(), file).map(|(_, span)| sources.text(span));
    words.next().is_some_and(|first| first.eq_ignore_ascii_case("application"))
        || words.last() == Some("end.")
}
