//! Many rounds and many battles, on many threads. Knows nothing of the terminal.
//!
//! No result depends on the number of threads.

mod battle;
mod duels;
mod estimate;
mod journal;
mod replay;
mod search;
mod sheet;
mod standings;
mod tally;
mod timeline;
mod workers;

pub use battle::Battle;
pub use duels::Duel;
pub use estimate::Estimate;
pub use journal::{Journal, JournalError, Key};
pub use replay::replay;
pub use search::{Found, Search};
pub use standings::Standings;
pub use tally::Tally;
pub use timeline::{Act, Ancestor, History, Moment, Timeline};
pub use workers::{Error, Progress, Workers};
