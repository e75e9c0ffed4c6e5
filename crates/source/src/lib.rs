//! Bytes to text, spans and diagnostics. Knows no language and does no I/O.
//!
//! ```
//! use tercet_source::{Diagnostic, Source, Sources, Span, render};
//!
//! let mut sources = Sources::default();
//! let file = sources.add(Source::new("a.txt", b"caf\xe9\r\nteh end"));
//! assert_eq!(sources[file].text(), "café\nteh end");
//!
//! let typo = Diagnostic::error("typo", Span::new(file, 6..9), "this is no word");
//! assert!(render(&sources, &typo).contains("a.txt:2:1"));
//! ```

mod decode;
mod diagnostic;
mod index;
mod loader;
mod lookup;
mod places;
mod remedy;
mod render;
mod report;
mod sources;
mod text;

pub use diagnostic::{Diagnostic, Diagnostics, Severity};
pub use index::{Class, Definition, Index, Reach, Word};
pub use loader::Loader;
pub use lookup::{Completion, Highlight, Paragraph};
pub use places::{Place, Places};
pub use remedy::{Remedy, Setting, SettingValue, Spelling, in_plain_words};
pub use render::{render, render_plain};
pub use report::{Location, Report};
pub use sources::{FileId, MAX_SOURCE_BYTES, Position, Source, Sources, Span};
pub use text::{LONGEST_NAME, clean_name, describe_char, excerpt, is_blank, printable, suggest};
