//! The parts of the client's messages that are used. A URI is any text, since clients differ in
//! what they escape.

use lsp_server::ErrorCode;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// Why a message was not acted on.
pub(crate) struct Refusal(pub ErrorCode, pub String);

impl Refusal {
    /// The request is well formed, but cannot be done.
    pub(crate) fn failed(message: impl Into<String>) -> Self {
        Self(ErrorCode::RequestFailed, message.into())
    }
}

pub(crate) type Answer<T = Value> = Result<T, Refusal>;

pub(crate) fn parse<T: DeserializeOwned>(params: &Value) -> Answer<T> {
    T::deserialize(params).map_err(|error| Refusal(ErrorCode::InvalidParams, error.to_string()))
}

/// Both count from 0, and a character is a UTF-16 unit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Position {
    pub line: u32,
    pub character: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Range {
    pub start: Position,
    pub end: Position,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct About<T = Identifier> {
    pub text_document: T,
}

#[derive(Deserialize)]
pub(crate) struct Identifier {
    pub uri: String,
    pub version: Option<i64>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Opened {
    pub uri: String,
    #[serde(default)]
    pub language_id: String,
    pub version: Option<i64>,
    pub text: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Changed {
    pub text_document: Identifier,
    pub content_changes: Vec<Change>,
}

/// Without a range, it replaces the whole text.
#[derive(Deserialize)]
pub(crate) struct Change {
    pub range: Option<Range>,
    pub text: String,
}

#[derive(Deserialize)]
pub(crate) struct At {
    pub position: Position,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Renaming {
    pub new_name: String,
}

/// What the client says it can show.
#[derive(Clone, Copy, Default)]
pub(crate) struct Abilities {
    pub markdown: bool,
    pub nested_symbols: bool,
}

impl Abilities {
    pub(crate) fn new(capabilities: &Value) -> Self {
        let document = &capabilities["textDocument"];
        let formats = document["hover"]["contentFormat"].as_array();
        Self {
            markdown: formats.is_none_or(|all| all.iter().any(|format| format == "markdown")),
            nested_symbols: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
        }
    }
}
