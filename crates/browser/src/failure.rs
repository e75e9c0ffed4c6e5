//! Why a call has no result.

use serde::Serialize;
use serde_json::Value;

pub(crate) type Answer<T = Value> = Result<T, Failure>;

#[derive(Serialize)]
pub(crate) struct Failure {
    pub message: String,
    /// The messages of a text that does not assemble.
    pub diagnostics: Option<Vec<Value>>,
    /// That text's place in its battle.
    pub warrior: Option<usize>,
}

impl Failure {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), diagnostics: None, warrior: None }
    }
}

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::new(error.to_string())
    }
}
