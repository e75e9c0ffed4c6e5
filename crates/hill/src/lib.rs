//! Core War hills. Knows nothing of the terminal, and opens no file but a hill's own.
//!
//! A [`Hill`] is a value in memory, which knows the rules of the game: challenges, ages, ranks and
//! trials. Only the module `file` knows SQLite: a [`HillFile`] reads a hill, and changes it whole or
//! not at all.
//!
//! ```
//! use tercet_arena::Workers;
//! use tercet_hill::{Choices, HillFile, Rules};
//! use tercet_mars::Preset;
//! use tercet_source::{Source, Sources};
//!
//! let folder = tempfile::tempdir()?;
//! let nano = Preset::chosen("nano")?;
//! let rules = Rules::new(nano, nano.settings, Choices::default())?;
//! let mut file = HillFile::create(&folder.path().join("nano.hill"), rules)?;
//!
//! let mut challengers = Vec::new();
//! for (name, text) in [("dies.red", "dat 0"), ("waits.red", "jmp 0")] {
//!     let mut sources = Sources::default();
//!     let id = sources.add(Source::new(name, text));
//!     challengers.push(file.rules().assemble(&sources, id).unwrap());
//! }
//! file.add(&challengers, Workers::default())?;
//! assert_eq!(file.read()?.standings()[0].member.name, "waits");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod battles;
mod challenge;
mod error;
mod file;
mod hill;
mod history;
mod json;
mod koenigstuhl;
mod lookup;
mod member;
mod results;
mod rules;
mod secret;
mod snapshot;
mod stored_code;
mod trial;

pub use challenge::{Challenge, Outcome, Report};
pub use error::Error;
pub use file::{HillFile, OnWait, Wait};
pub use hill::{Hill, Row};
pub use history::{Event, EventKind};
pub use koenigstuhl::Published;
pub use member::{Challenger, Member};
pub use results::Pairing;
pub use rules::{Choices, Rules};
pub use secret::Secret;
pub use snapshot::{FormerMember, ScoredBattle, Snapshot};
pub use trial::{Alike, Figure, Opponent, Trial};
