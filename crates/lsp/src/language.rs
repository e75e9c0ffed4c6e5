//! The three front ends, behind one interface.

use std::path::Path;

use tercet_corewar::operations::{self, Settings, language as redcode};
use tercet_source::{Diagnostic, FileId, Index, Loader, Sources};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Language {
    Redcode,
    Chlore,
    Frame,
}

impl Language {
    /// The language with this name or extension, in any case.
    pub(crate) fn named(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        let mut all = [Self::Redcode, Self::Chlore, Self::Frame].into_iter();
        all.find(|language| language.name() == name || language.extensions().contains(&&*name))
    }

    fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Redcode => operations::EXTENSIONS,
            Self::Chlore => tercet_chlore::EXTENSIONS,
            Self::Frame => tercet_frame::EXTENSIONS,
        }
    }

    pub(crate) fn of(path: &Path) -> Option<Self> {
        Self::named(path.extension()?.to_str()?)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Redcode => "redcode",
            Self::Chlore => "chlore",
            Self::Frame => "frame",
        }
    }

    /// The keyword that brings in another file.
    pub(crate) fn import_word(self) -> Option<&'static str> {
        match self {
            Self::Redcode => None,
            Self::Chlore => Some("import"),
            Self::Frame => Some("include"),
        }
    }

    /// The label at which a program starts, if the language fixes its name.
    pub(crate) fn entry(self) -> Option<&'static str> {
        match self {
            Self::Chlore => Some("main"),
            _ => None,
        }
    }

    /// Whether a user may define this name.
    pub(crate) fn is_name(self, text: &str) -> bool {
        match self {
            Self::Redcode => redcode::is_name(text),
            Self::Chlore => tercet_chlore::is_name(text),
            Self::Frame => tercet_frame::is_name(text),
        }
    }

    /// Whether a character can continue a name. A dot does not count.
    pub(crate) fn is_in_name(self, c: char) -> bool {
        c.is_ascii_alphanumeric() || c.is_ascii() && self.is_name(&format!("_{c}"))
    }

    pub(crate) fn check(
        self,
        sources: &mut Sources,
        file: FileId,
        loader: &dyn Loader,
        settings: Settings,
    ) -> Vec<Diagnostic> {
        match self {
            Self::Redcode => redcode::check(sources, file, settings),
            Self::Chlore => tercet_chlore::check(sources, &[file], loader),
            Self::Frame => tercet_frame::check(sources, file, loader),
        }
    }

    pub(crate) fn index(
        self,
        sources: &mut Sources,
        file: FileId,
        loader: &dyn Loader,
        settings: Settings,
    ) -> Index {
        match self {
            Self::Redcode => redcode::index(sources, file, settings),
            Self::Chlore => tercet_chlore::index(sources, file, loader),
            Self::Frame => tercet_frame::index(sources, file, loader),
        }
    }
}
