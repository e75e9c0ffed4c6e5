//! Which language a file is in.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use crate::failure::Failure;

/// The languages of this build.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Language {
    Redcode,
    Chlore,
    Frame,
}

#[derive(Args)]
pub struct Choice {
    /// The language of the files [default: by their extension]
    #[arg(long, value_enum, ignore_case = true)]
    language: Option<Language>,
}

impl Choice {
    pub fn of(&self, path: &Path) -> Option<Language> {
        self.language.or_else(|| match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "red" | "rc" => Some(Language::Redcode),
            "chlore" | "chloreh" => Some(Language::Chlore),
            "frame" => Some(Language::Frame),
            _ => None,
        })
    }

    /// The language of files that make one program, if any of them shows it.
    pub fn of_all(&self, paths: &[PathBuf]) -> Result<Option<Language>, Failure> {
        let mut languages = paths.iter().filter_map(|path| self.of(path));
        let first = languages.next();
        match languages.all(|language| Some(language) == first) {
            true => Ok(first),
            false => Err(Failure::usage("the files of one program must be in one language")),
        }
    }
}
