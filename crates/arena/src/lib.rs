//! Many rounds and many battles, on many threads. Knows nothing of the terminal.
//!
//! No result depends on the number of threads.

mod battle;
mod tally;
mod workers;

pub use battle::Battle;
pub use tally::Tally;
pub use workers::{Error, Progress, Workers};
