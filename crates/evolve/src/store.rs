//! Where a search keeps its state and its results.

use std::io;

use crate::Error;

/// A place for one search's files, such as a folder. Each write is whole or not at all.
pub trait Store {
    /// Keeps every other search out for as long as this store lives. It fails at once, with
    /// [`io::ErrorKind::WouldBlock`], if another search is there.
    fn lock(&self) -> Result<(), StoreError>;

    /// The state that an earlier run left, if any.
    fn read_state(&self) -> Result<Option<Vec<u8>>, StoreError>;

    /// Replaces the state.
    fn write_state(&self, json: &str) -> Result<(), StoreError>;

    /// Says what becomes of a state that cannot be resumed for this reason. With `Ok`, the search
    /// starts anew and replaces it.
    fn give_up_state(&self, reason: &Error) -> Result<(), StoreError>;

    /// Writes a warrior or a page beside the state.
    fn write(&self, name: &str, text: &str) -> Result<(), StoreError>;

    /// Removes such a file, if it is there.
    fn remove(&self, name: &str) -> Result<(), StoreError>;
}

/// Why a [`Store`] cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct StoreError {
    /// It is `InvalidData` for a state that cannot be resumed, and `InvalidInput` for a place that
    /// no search may use.
    pub kind: io::ErrorKind,
    /// A sentence that names the file.
    pub message: String,
}
