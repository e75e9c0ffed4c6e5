//! Splices imported files into their units.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use tercet_source::{
    Diagnostic, Diagnostics, FileId, Loader, MAX_SOURCE_BYTES, Source, Sources, Span, excerpt,
    suggest,
};

use super::Extent;
use super::parse::{Statement, parse};
use crate::library::{header, header_names};

/// How deep imports may nest.
const DEEPEST_IMPORT: usize = 100;
/// How many statements a program may have, with all its imports.
const MOST_STATEMENTS: usize = 2_000_000;

/// A statement in a unit.
pub(super) struct Item {
    pub statement: Statement,
    /// For a statement of a standard header, the import.
    pub span: Span,
    pub origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    /// A file of the user's.
    Own,
    /// A standard header.
    BuiltIn,
    /// A standard header that a header's importer may bring. Its names yield to the user's.
    Implied,
}

impl Item {
    pub(super) fn is_built_in(&self) -> bool {
        self.origin != Origin::Own
    }

    /// The place of one of its names in the user's own source.
    pub(super) fn own(&self, name: Span) -> Span {
        if self.is_built_in() { self.span } else { name }
    }
}

/// One file of the command line, with its imports.
pub(super) struct Unit {
    pub file: FileId,
    pub items: Vec<Item>,
    /// The user's files that it imports, directly or not.
    pub imported: HashSet<PathBuf>,
}

/// Returns `None` if something is missing, since every use of it would be one more error.
pub(super) fn read_units(
    sources: &mut Sources,
    files: &[FileId],
    extent: Extent,
    loader: &dyn Loader,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<Unit>> {
    let mut splicer = Splicer {
        sources,
        loader,
        diagnostics,
        parsed: HashMap::new(),
        open: Vec::new(),
        headers: HashSet::new(),
        imported: HashSet::new(),
        items: Vec::new(),
        room: MOST_STATEMENTS,
        total: 0,
        is_whole: true,
    };
    let mut units = Vec::new();
    for &file in files {
        let identity = loader.identify(splicer.sources[file].path());
        splicer.open = vec![identity.unwrap_or_default()];
        splicer.headers.clear();
        let statements = splicer.parse(file);
        splicer.splice(&statements, Origin::Own, None)?;
        if extent == Extent::Header {
            for name in header_names() {
                splicer.import_header(name, Origin::Implied, Span::new(file, 0..0))?;
            }
        }
        let items = std::mem::take(&mut splicer.items);
        let imported = std::mem::take(&mut splicer.imported);
        units.push(Unit { file, items, imported });
    }
    (splicer.is_whole || splicer.diagnostics.is_muted()).then_some(units)
}

type Statements = Rc<[(Statement, Span)]>;

struct Splicer<'a> {
    sources: &'a mut Sources,
    loader: &'a dyn Loader,
    diagnostics: &'a mut Diagnostics,
    parsed: HashMap<PathBuf, Statements>,
    /// The files that are being spliced, outermost first.
    open: Vec<PathBuf>,
    /// The standard headers and the files that this unit has imported.
    headers: HashSet<String>,
    imported: HashSet<PathBuf>,
    items: Vec<Item>,
    /// How many more statements may be parsed, and how many have been spliced.
    room: usize,
    total: usize,
    is_whole: bool,
}

impl Splicer<'_> {
    /// For a standard header, `import` stands for all its statements. Returns `None` at a limit.
    fn splice(
        &mut self,
        statements: &[(Statement, Span)],
        origin: Origin,
        import: Option<Span>,
    ) -> Option<()> {
        for (statement, span) in statements {
            let span = import.unwrap_or(*span);
            self.total += 1;
            if self.total > MOST_STATEMENTS {
                return self.refuse(
                    span,
                    format!("the program is over the limit of {MOST_STATEMENTS} statements"),
                );
            }
            match statement {
                Statement::Import(name) => self.import(&String::from_utf8_lossy(name), span)?,
                _ => self.items.push(Item { statement: statement.clone(), span, origin }),
            }
        }
        Some(())
    }

    /// Splices in a standard header, unless this unit has it already.
    fn import_header(&mut self, name: &str, origin: Origin, span: Span) -> Option<()> {
        if !self.headers.insert(name.to_owned()) {
            return Some(());
        }
        let text = header(name)?;
        let name = format!("<{name}>");
        let statements =
            self.parse_once(name.clone().into(), |_| Ok(Source::new(name, text))).ok()?;
        self.splice(&statements, origin, Some(span))
    }

    fn import(&mut self, name: &str, span: Span) -> Option<()> {
        if header(name).is_some() {
            return self.import_header(name, Origin::BuiltIn, span);
        }
        if self.open.len() > DEEPEST_IMPORT {
            return self
                .refuse(span, format!("imports nest deeper than the limit of {DEEPEST_IMPORT}"));
        }
        match self.find(name, span) {
            Ok((identity, statements)) => {
                self.imported.insert(identity.clone());
                self.open.push(identity);
                self.splice(&statements, Origin::Own, None)?;
                self.open.pop();
            }
            Err(error) => {
                self.diagnostics.push(*error);
                self.is_whole = false;
            }
        }
        (!self.diagnostics.is_full()).then_some(())
    }

    /// Looks in the working directory, as the original does, and then beside the importing file.
    fn find(&mut self, name: &str, span: Span) -> Result<(PathBuf, Statements), Box<Diagnostic>> {
        let shown = excerpt(name);
        let beside = self.sources[span.file].path().parent().unwrap_or(Path::new("")).join(name);
        let mut candidates = [PathBuf::from(name), beside].into_iter();
        let Some((identity, path)) =
            candidates.find_map(|path| Some((self.loader.identify(&path)?, path)))
        else {
            let error = Diagnostic::error("missing-file", span, format!("cannot find `{shown}`"));
            let error =
                error.with_note("it is looked for in the working directory, then beside this file");
            return Err(error.with_suggestion(suggest(name, header_names())).into());
        };
        if self.open.contains(&identity) {
            let message = format!("import cycle: `{shown}` is already being imported");
            return Err(Diagnostic::error("import-cycle", span, message).into());
        }
        match self.parse_once(identity.clone(), |loader| {
            Ok(Source::from_file(&path, loader.read(&path, MAX_SOURCE_BYTES)?))
        }) {
            Ok(statements) => Ok((identity, statements)),
            Err(reason) => Err(Diagnostic::error(
                "missing-file",
                span,
                format!("cannot read `{shown}`: {reason}"),
            )
            .into()),
        }
    }

    fn parse_once(
        &mut self,
        identity: PathBuf,
        load: impl FnOnce(&dyn Loader) -> Result<Source, String>,
    ) -> Result<Statements, String> {
        if let Some(statements) = self.parsed.get(&identity) {
            return Ok(Rc::clone(statements));
        }
        let file = self.sources.add(load(self.loader)?);
        let statements: Statements = self.parse(file).into();
        self.parsed.insert(identity, Rc::clone(&statements));
        Ok(statements)
    }

    /// A file is cut short only past the limit, which splicing then reports.
    fn parse(&mut self, file: FileId) -> Vec<(Statement, Span)> {
        let statements = parse(self.sources[file].text(), file, self.room, self.diagnostics);
        self.room = self.room.saturating_sub(statements.len());
        statements
    }

    fn refuse(&mut self, span: Span, message: String) -> Option<()> {
        self.diagnostics.push(Diagnostic::error("too-large", span, message));
        None
    }
}
