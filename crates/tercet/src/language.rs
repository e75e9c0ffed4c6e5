//! Which language a file is in.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use crate::failure::Failure;
use crate::files;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Language {
    Redcode,
    Chlore,
    Frame,
}

impl Language {
    const ALL: [Self; 3] = [Self::Redcode, Self::Chlore, Self::Frame];

    /// The language that a file's extension shows.
    pub fn of(path: &Path) -> Option<Self> {
        Self::ALL.into_iter().find(|language| files::has_extension(path, language.extensions()))
    }

    fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Redcode => tercet_corewar::operations::EXTENSIONS,
            Self::Chlore => tercet_chlore::EXTENSIONS,
            Self::Frame => tercet_frame::EXTENSIONS,
        }
    }
}

#[derive(Args)]
pub struct Choice {
    /// The language of the files [default: by their extension]
    #[arg(long, value_enum, ignore_case = true)]
    language: Option<Language>,
}

impl Choice {
    pub fn of(&self, path: &Path) -> Option<Language> {
        self.language.or_else(|| Language::of(path))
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

    /// The extensions of the files that count in a folder.
    pub fn extensions(&self) -> Vec<&'static str> {
        match self.language {
            Some(language) => language.extensions().to_vec(),
            None => Language::ALL.map(Language::extensions).concat(),
        }
    }
}
