//! Reading the client's messages, and refusing them.

use lsp_server::ErrorCode;
use serde::de::DeserializeOwned;
use serde_json::Value;

/// Why a message was not acted on.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub(crate) struct Refusal {
    pub code: ErrorCode,
    message: String,
}

impl Refusal {
    pub(crate) fn new(code: ErrorCode, message: impl ToString) -> Self {
        Self { code, message: message.to_string() }
    }

    /// The request is well formed, but cannot be done.
    pub(crate) fn failed(message: impl ToString) -> Self {
        Self::new(ErrorCode::RequestFailed, message)
    }
}

pub(crate) type Answer<T> = Result<T, Refusal>;

pub(crate) fn parse<T: DeserializeOwned>(params: &Value) -> Answer<T> {
    T::deserialize(params).map_err(|error| Refusal::new(ErrorCode::InvalidParams, error))
}

/// Fills in what the protocol demands of a document, and simple clients leave out.
pub(crate) fn complete_document(params: &mut Value) {
    let Some(Value::Object(document)) = params.get_mut("textDocument") else { return };
    for (key, default) in [("version", Value::from(0)), ("languageId", Value::from(""))] {
        if document.get(key).is_none_or(Value::is_null) {
            document.insert(key.to_owned(), default);
        }
    }
}

/// What the client says it can show.
#[derive(Clone, Copy, Default)]
pub(crate) struct Abilities {
    pub markdown: bool,
    pub nested_symbols: bool,
}

impl Abilities {
    /// Only these two are read, so that an oddity elsewhere does not cost a client its session.
    pub(crate) fn new(capabilities: &Value) -> Self {
        let document = &capabilities["textDocument"];
        let formats = document["hover"]["contentFormat"].as_array();
        Self {
            markdown: formats.is_none_or(|all| all.iter().any(|format| format == "markdown")),
            nested_symbols: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
        }
    }
}
