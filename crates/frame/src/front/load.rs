//! Reads what a program names: includes, libraries, binaries and resources.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use tercet_source::{
    Diagnostic, Diagnostics, FileId, Loader, MAX_SOURCE_BYTES, Source, Sources, Span, excerpt,
    suggest,
};

use super::ast::{Declaration, Declared, Item, Statement};
use super::parse::parse;
use crate::ir::Header;
use crate::res;

/// How deep includes may nest.
const DEEPEST_INCLUDE: usize = 100;
/// How many bytes all the binaries and resources of a program may have.
const MOST_EMBEDDED: usize = 256 << 20;

const LIBRARIES: [(&str, &str); 2] = [
    ("console", include_str!("../../libraries/console.frame")),
    ("windows", include_str!("../../libraries/windows.frame")),
];
const RUNTIME: &str = include_str!("../../libraries/runtime.frame");

/// Whose names a declaration is among.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    Program,
    /// A library beside the source. The program sees these names behind its own.
    OwnLibrary,
    /// The program sees these last.
    Library,
    Runtime,
}

impl Scope {
    /// Whether the code comes with the compiler, and is not the user's own.
    pub(super) fn is_bundled(self) -> bool {
        matches!(self, Self::Library | Self::Runtime)
    }
}

pub(super) struct Loaded {
    pub file: FileId,
    pub header: Header,
    pub declarations: Vec<(Scope, Declaration)>,
    pub main: Vec<Statement>,
}

/// The bundled library that declares `name` on a line of its own, for a suggestion.
pub(super) fn library_with(name: &str) -> Option<&'static str> {
    let declares = |line: &str| {
        let mut words = line.split([' ', '(', ';']);
        matches!(words.next(), Some("alias" | "const" | "type" | "frame"))
            && words.next() == Some(name)
    };
    LIBRARIES.iter().find(|(_, text)| text.lines().any(declares)).map(|&(library, _)| library)
}

/// Returns `None` if declarations are missing, since every use of them would be one more error.
pub(super) fn load(
    sources: &mut Sources,
    file: FileId,
    is_program: bool,
    loader: &dyn Loader,
    diagnostics: &mut Diagnostics,
) -> Option<Loaded> {
    let mut tokens = 0;
    let mut program = parse(sources[file].text(), file, is_program, &mut tokens, diagnostics)?;
    let open = Vec::from_iter(loader.identify(sources[file].path()));
    let (seen, declarations) = Default::default();
    let mut state = State {
        sources,
        loader,
        diagnostics,
        open,
        seen,
        declarations,
        tokens,
        room: MOST_EMBEDDED,
        is_whole: true,
    };
    state.items(program.items, Scope::Program);
    state.bundled("runtime", RUNTIME, Scope::Runtime);
    if let Some(span) = program.resources {
        program.header.resources =
            state.resources(span).map_err(|error| state.diagnostics.push(*error)).ok();
    }
    (state.is_whole || state.diagnostics.is_muted()).then_some(Loaded {
        file,
        header: program.header,
        declarations: state.declarations,
        main: program.main,
    })
}

struct State<'a> {
    sources: &'a mut Sources,
    loader: &'a dyn Loader,
    diagnostics: &'a mut Diagnostics,
    /// The files that are being read, outermost first, and all that have been.
    open: Vec<PathBuf>,
    seen: HashSet<PathBuf>,
    declarations: Vec<(Scope, Declaration)>,
    /// How many have been parsed.
    tokens: usize,
    /// What is left of [`MOST_EMBEDDED`].
    room: usize,
    is_whole: bool,
}

type Found<T> = Result<T, Box<Diagnostic>>;

impl State<'_> {
    fn items(&mut self, items: Vec<Item>, scope: Scope) {
        for item in items {
            let result = match item {
                Item::Include(name, span) => self.include(&name, span, scope),
                Item::Library(name) => self.library(name),
                Item::Declaration(mut declaration) => {
                    if let Declared::Binary(name, span, bytes) = &mut declaration.kind {
                        match self.embed(&self.beside(name, *span), *span) {
                            Ok(read) => *bytes = read,
                            Err(error) => {
                                self.diagnostics.push(*error);
                                declaration.kind = Declared::Broken;
                            }
                        }
                    }
                    self.declarations.push((scope, declaration));
                    Ok(())
                }
            };
            if let Err(error) = result {
                self.diagnostics.push(*error);
                self.is_whole = false;
            }
        }
    }

    fn file(&mut self, source: Source, scope: Scope) {
        let file = self.sources.add(source);
        match parse(self.sources[file].text(), file, false, &mut self.tokens, self.diagnostics) {
            Some(parsed) => self.items(parsed.items, scope),
            None => self.is_whole = false,
        }
    }

    /// Lowering needs these whole, so the program's errors and its limits do not stop their parse.
    fn bundled(&mut self, name: &str, text: &str, scope: Scope) {
        let name = format!("<{name}>");
        if self.seen.insert(name.clone().into()) {
            let (file, mut own) =
                (self.sources.add(Source::new(name, text)), Diagnostics::default());
            let parsed = parse(self.sources[file].text(), file, false, &mut 0, &mut own);
            debug_assert!(own.into_vec().is_empty());
            self.items(parsed.expect("a bundled file is within the limits").items, scope);
        }
    }

    fn library(&mut self, span: Span) -> Found<()> {
        let name = self.sources.text(span);
        if let Some(&(name, text)) = LIBRARIES.iter().find(|(known, _)| *known == name) {
            self.bundled(name, text, Scope::Library);
            return Ok(());
        }
        let file = format!("{name}.frame");
        if let Some(identity) = self.loader.identify(&self.beside(&file, span)) {
            // Unlike includes, libraries may use each other.
            if self.seen.contains(&identity) || self.open.contains(&identity) {
                return Ok(());
            }
            return self.include(&file, span, Scope::OwnLibrary);
        }
        let message = format!("there is no library `{}`", excerpt(name));
        let help = format!(
            "the bundled libraries are `console` and `windows`; yours would be `{}`, beside this file",
            excerpt(&file)
        );
        let near = suggest(name, LIBRARIES.map(|(name, _)| name));
        let error = Diagnostic::error("unknown-library", span, message);
        Err(error.with_help(help).with_suggestion(near).into())
    }

    fn include(&mut self, name: &str, span: Span, scope: Scope) -> Found<()> {
        let path = self.beside(name, span);
        let identity = self.identify(&path, span)?;
        if self.open.contains(&identity) {
            return Err(Diagnostic::error(
                "include-cycle",
                span,
                format!("include cycle: `{}` is already being included", excerpt(name)),
            )
            .into());
        }
        if self.open.len() > DEEPEST_INCLUDE {
            return Err(Diagnostic::error(
                "too-deep",
                span,
                format!("includes nest deeper than the limit of {DEEPEST_INCLUDE}"),
            )
            .into());
        }
        if self.seen.insert(identity.clone()) {
            let bytes = self.read(&path, MAX_SOURCE_BYTES, span)?;
            self.open.push(identity);
            self.file(Source::from_file(&path, bytes), scope);
            self.open.pop();
        }
        Ok(())
    }

    fn resources(&mut self, span: Span) -> Found<Vec<u8>> {
        let [lower, upper] = ["res", "RES"]
            .map(|extension| self.sources[span.file].path().with_extension(extension));
        let path =
            if self.loader.identify(&lower).is_none() && self.loader.identify(&upper).is_some() {
                upper
            } else {
                lower
            };
        let bytes = self.embed(&path, span)?;
        let refuse = |reason| {
            Diagnostic::error(
                "invalid-resources",
                span,
                format!("cannot link `{}`: {reason}", shown(&path)),
            )
        };
        res::read(&bytes).map_err(refuse)?;
        Ok(bytes)
    }

    fn embed(&mut self, path: &Path, span: Span) -> Found<Vec<u8>> {
        self.identify(path, span)?;
        let bytes = self.read(path, MOST_EMBEDDED, span)?;
        let message =
            || format!("the embedded files are over the limit of {} MiB", MOST_EMBEDDED >> 20);
        self.room = self
            .room
            .checked_sub(bytes.len())
            .ok_or_else(|| Diagnostic::error("too-large", span, message()))?;
        Ok(bytes)
    }

    /// A path relative to the file that names it. Either slash separates folders.
    fn beside(&self, name: &str, span: Span) -> PathBuf {
        self.sources[span.file]
            .path()
            .parent()
            .unwrap_or(Path::new(""))
            .join(name.replace('\\', "/"))
    }

    fn identify(&self, path: &Path, span: Span) -> Found<PathBuf> {
        self.loader.identify(path).ok_or_else(|| {
            Diagnostic::error("missing-file", span, format!("cannot find `{}`", shown(path))).into()
        })
    }

    fn read(&self, path: &Path, limit: usize, span: Span) -> Found<Vec<u8>> {
        let refuse = |reason| {
            Diagnostic::error(
                "missing-file",
                span,
                format!("cannot read `{}`: {reason}", shown(path)),
            )
            .into()
        };
        self.loader.read(path, limit).map_err(refuse)
    }
}

/// The end of a long path is what tells it apart.
fn shown(path: &Path) -> String {
    let text = path.to_string_lossy();
    match text.char_indices().rev().nth(200) {
        Some((cut, _)) => format!("...{}", tercet_source::printable(&text[cut..])),
        None => tercet_source::printable(&text).into_owned(),
    }
}
