//! `tercet check`

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::json;
use tercet_corewar::operations::files::walk;
use tercet_corewar::operations::{self, Messages};
use tercet_corewar_cli::rules::Assembling;
use tercet_corewar_cli::warriors::{self, Folders};
use tercet_source::{Diagnostic, Loader, Report, Source, Sources, Span};

use crate::cli::{Format, Global};
use crate::failure::Failure;
use crate::files::{self, DISK, Disk};
use crate::language::{Choice, Language};
use crate::terminal::{self, counted};

#[derive(Args)]
pub struct Arguments {
    /// Source files, or folders of them; `-` is standard input. The Chlore files that are named
    /// themselves are one program
    #[arg(required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    folders: Folders,
    /// How to print the messages
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    language: Choice,
    #[command(flatten)]
    assembling: Assembling,
}

/// One program, and what is wrong with it.
#[derive(Default)]
struct Checked {
    sources: Sources,
    diagnostics: Vec<Diagnostic>,
    /// The files that it starts from, and those that they bring in, by their one true name.
    roots: Vec<PathBuf>,
    parts: Vec<PathBuf>,
}

impl Checked {
    fn has(&self, code: &str) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.code == code)
    }

    fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

struct Checker<'a> {
    arguments: &'a Arguments,
    global: Global,
    programs: Vec<Checked>,
    /// The files and folders that could not be read, and that no diagnostic is about.
    unreadable: u64,
}

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    let mut checker = Checker { arguments, global, programs: Vec::new(), unreadable: 0 };
    let mut chlore_units = Vec::new();
    for path in &arguments.files {
        let units = checker.check_all_but_chlore(path)?;
        if path.is_dir() {
            checker.programs.extend(chlore_programs(&units));
        } else {
            chlore_units.extend(units);
        }
    }
    if !chlore_units.is_empty() {
        checker.programs.push(chlore(chlore_units));
    }
    let errors = print(&without_parts(checker.programs), checker.unreadable, arguments.format)?;
    Ok(u8::from(errors > 0))
}

impl Checker<'_> {
    /// Checks a file or a folder. Returns the Chlore files, which may belong together.
    fn check_all_but_chlore(&mut self, path: &Path) -> Result<Vec<Source>, Failure> {
        let mut units = Vec::new();
        let found = self.files_of(path);
        for file in self.unless_unreadable(path, found).unwrap_or_default() {
            // Warriors have many extensions, and often none.
            let language = self.arguments.language.of(&file).unwrap_or(Language::Redcode);
            if language == Language::Redcode {
                self.check_warrior(&file)?;
                continue;
            }
            match self.unless_unreadable(&file, files::read_source(&file)) {
                Some(source) if language == Language::Chlore => units.push(source),
                Some(source) => self.programs.push(frame(source)),
                None => {}
            }
        }
        Ok(units)
    }

    /// A file itself, or the source files that a folder stands for.
    fn files_of(&self, path: &Path) -> Result<Vec<PathBuf>, Failure> {
        if files::is_standard_stream(path) || !path.is_dir() {
            return Ok(vec![path.to_owned()]);
        }
        let Arguments { language, folders, .. } = self.arguments;
        let found = walk(&DISK, path, &language.extensions(), folders.recursive)?;
        if found.files.is_empty() {
            return Err(Failure::new(found.why_empty(true)));
        }
        if let Some(notice) = found.notice_of_subfolders() {
            self.global.context().listener.notice(notice);
        }
        Ok(found.files)
    }

    fn check_warrior(&mut self, file: &Path) -> Result<(), Failure> {
        let warrior = warriors::read_one(file, self.global);
        let assembled = match self.arguments.assembling.request(warrior, self.global).run() {
            Err(bad_options @ operations::Error::Invalid(_)) => return Err(bad_options.into()),
            result => result.map_err(Failure::from),
        };
        if let Some(assembled) = self.unless_unreadable(file, assembled) {
            let Messages { sources, diagnostics } = assembled.messages;
            self.programs.push(Checked { sources, diagnostics, ..Checked::default() });
        }
        Ok(())
    }

    fn unless_unreadable<T>(&mut self, path: &Path, read: Result<T, Failure>) -> Option<T> {
        let failure = match read {
            Ok(content) => return Some(content),
            Err(failure) => failure,
        };
        if self.arguments.format == Format::Json {
            let mut sources = Sources::default();
            let file = sources.add(Source::new(path.display().to_string(), ""));
            let start = Span::new(file, 0..0);
            let diagnostics = vec![Diagnostic::error("unreadable-file", start, failure.message())];
            self.programs.push(Checked { sources, diagnostics, ..Checked::default() });
        } else {
            failure.report();
            self.unreadable += 1;
        }
        None
    }
}

fn frame(source: Source) -> Checked {
    let mut sources = Sources::default();
    let file = sources.add(source);
    let diagnostics = tercet_frame::check(&mut sources, file, &Disk);
    with_parts(sources, 1, diagnostics)
}

fn chlore(units: Vec<Source>) -> Checked {
    let mut sources = Sources::default();
    let files: Vec<_> = units.into_iter().map(|unit| sources.add(unit)).collect();
    let diagnostics = tercet_chlore::check(&mut sources, &files, &Disk);
    with_parts(sources, files.len(), diagnostics)
}

/// The first `roots` of the sources were named, and the others brought in.
fn with_parts(sources: Sources, roots: usize, diagnostics: Vec<Diagnostic>) -> Checked {
    let identify = |file| Disk.identify(sources[file].path());
    let parts = sources.files().skip(roots).filter_map(identify).collect();
    let roots = sources.files().take(roots).filter_map(identify).collect();
    Checked { sources, diagnostics, roots, parts }
}

/// In a folder, each unit with a `main` is a program. The units without one are linked to every
/// program that fails alone, or to the only one.
fn chlore_programs(units: &[Source]) -> Vec<Checked> {
    let alone = units.iter().map(|unit| chlore(vec![unit.clone()])).collect();
    let (libraries, mut programs): (Vec<_>, Vec<_>) =
        without_parts(alone).into_iter().partition(|checked| checked.has("no-main"));
    let is_only = programs.len() == 1;
    let mut is_linked = false;
    for program in &mut programs {
        if !libraries.is_empty() && (is_only || program.has_errors()) {
            let linked = [&*program].into_iter().chain(&libraries).filter_map(first_source);
            *program = chlore(linked.collect());
            is_linked = true;
        }
    }
    if !is_linked {
        programs.extend(libraries);
    }
    programs
}

fn first_source(checked: &Checked) -> Option<Source> {
    checked.sources.files().next().map(|file| checked.sources[file].clone())
}

/// A file that another program brings in may use that program's names, so it is checked only there.
fn without_parts(mut programs: Vec<Checked>) -> Vec<Checked> {
    let mut index = programs.len();
    while index > 0 {
        index -= 1;
        let [root] = &programs[index].roots[..] else { continue };
        if programs.iter().any(|other| other.parts.contains(root) && !other.roots.contains(root)) {
            programs.remove(index);
        }
    }
    programs
}

/// Returns the number of errors. What several programs share is printed once.
fn print(programs: &[Checked], unreadable: u64, format: Format) -> Result<u64, Failure> {
    let mut errors = unreadable;
    let mut warnings = 0;
    let mut reports = Vec::new();
    let mut seen = HashSet::new();
    for Checked { sources, diagnostics, .. } in programs {
        for diagnostic in diagnostics {
            let mut diagnostic = diagnostic.clone();
            diagnostic.reword(terminal::as_flags);
            let report = json!(Report::new(sources, &diagnostic));
            if !seen.insert(report.to_string()) {
                continue;
            }
            errors += u64::from(diagnostic.is_error());
            warnings += u64::from(!diagnostic.is_error());
            match format {
                Format::Text => terminal::diagnostics(sources, &[diagnostic]),
                Format::Json => reports.push(report),
            }
        }
    }
    if format == Format::Json {
        terminal::print_json(
            &json!({ "version": 1, "errors": errors, "warnings": warnings, "diagnostics": reports }),
        )?;
    } else if errors + warnings > 0 {
        terminal::note(&format!("{}, {}", counted(errors, "error"), counted(warnings, "warning")));
    }
    Ok(errors)
}
