//! `tercet check`

use std::path::PathBuf;

use clap::Args;
use serde_json::json;
use tercet_redcode::{Options, assemble};
use tercet_source::{Diagnostic, Report, Source, Sources, Span};

use crate::cli::{Format, Global};
use crate::corewar::rules::Rules;
use crate::failure::Failure;
use crate::language::{Choice, Language};
use crate::terminal::counted;
use crate::{files, terminal};

#[derive(Args)]
pub struct Arguments {
    /// Source files; `-` is standard input. All the Chlore files are one program
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// How to print the messages
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    language: Choice,
    #[command(flatten)]
    rules: Rules,
}

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    let options = Options::new(arguments.rules.settings(global, 1)?);
    let (mut sources, mut diagnostics) = (Sources::default(), Vec::new());
    let mut unreadable = 0;
    let mut units = Vec::new();
    for path in &arguments.files {
        // Warriors have many extensions, and often none.
        let language = arguments.language.of(path).unwrap_or(Language::Redcode);
        match files::read_source(path).map(|source| sources.add(source)) {
            Ok(file) => match language {
                Language::Redcode => {
                    diagnostics.extend(assemble(&sources, file, &options).diagnostics)
                }
                Language::Chlore => units.push(file),
                Language::Frame => diagnostics
                    .extend(tercet_frame::analyze(&mut sources, file, &files::Disk).diagnostics),
            },
            Err(failure) if arguments.format == Format::Json => {
                let file = sources.add(Source::new(path.display().to_string(), ""));
                diagnostics.push(Diagnostic::error(
                    "unreadable-file",
                    Span::new(file, 0..0),
                    failure.message(),
                ));
            }
            Err(failure) => {
                failure.report();
                unreadable += 1;
            }
        }
    }
    if !units.is_empty() {
        diagnostics.extend(tercet_chlore::analyze(&mut sources, &units, &files::Disk).diagnostics);
    }
    let warnings = diagnostics.iter().filter(|diagnostic| !diagnostic.is_error()).count() as u64;
    let errors = diagnostics.len() as u64 - warnings + unreadable;
    match arguments.format {
        Format::Text => {
            terminal::diagnostics(&sources, &diagnostics);
            if errors + warnings > 0 {
                terminal::note(&format!(
                    "{}, {}",
                    counted(errors, "error"),
                    counted(warnings, "warning")
                ));
            }
        }
        Format::Json => {
            let reports: Vec<_> =
                diagnostics.iter().map(|each| Report::new(&sources, each)).collect();
            terminal::print_json(
                &json!({ "version": 1, "errors": errors, "warnings": warnings, "diagnostics": reports }),
            )?;
        }
    }
    Ok(u8::from(errors > 0))
}
