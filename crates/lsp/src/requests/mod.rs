//! The answers to requests about a document.

mod completion;
mod highlighting;
mod hover;
mod navigation;
mod rename;
mod symbols;

use gen_lsp_types::{
    CompletionOptions, PositionEncodingKind, RenameOptions, SemanticTokensOptions,
    ServerCapabilities, TextDocumentPositionParams, TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde_json::{Value, json};
use tercet_source::{FileId, Span};

use crate::position;
use crate::protocol::{Abilities, Answer, parse};
use crate::view::View;
use crate::workspace::Workspace;

/// A request, and the program that its document is part of.
#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    pub view: &'a View,
    pub file: FileId,
    pub workspace: &'a Workspace<'a>,
    pub abilities: Abilities,
    pub params: &'a Value,
}

impl Query<'_> {
    /// The request's position, as an empty span.
    fn cursor(&self) -> Answer<Span> {
        let params: TextDocumentPositionParams = parse(self.params)?;
        let at = position::offset(&self.view.sources[self.file], params.position);
        Ok(Span { file: self.file, start: at, end: at })
    }
}

type Handler = fn(&Query) -> Answer<Value>;

/// What answers a method, and whether it must know all the files on the disk as they are now.
pub(crate) fn handler(method: &str) -> Option<(Handler, bool)> {
    let name = method.strip_prefix("textDocument/")?;
    let handler: Handler = match name {
        "completion" => |query| Ok(json!(completion::complete(query)?)),
        "definition" => |query| Ok(json!(navigation::definition(query)?)),
        "documentHighlight" => |query| Ok(json!(navigation::highlights(query)?)),
        "documentSymbol" => |query| Ok(json!(symbols::outline(query))),
        "hover" => |query| Ok(json!(hover::hover(query)?)),
        "prepareRename" => |query| Ok(json!(rename::prepare(query)?)),
        "references" => |query| Ok(json!(navigation::references(query)?)),
        "rename" => |query| Ok(in_order(json!(rename::rename(query)?))),
        "semanticTokens/full" => |query| Ok(json!(highlighting::tokens(query))),
        _ => return None,
    };
    Some((handler, matches!(name, "references" | "rename")))
}

/// An edit's files come out of a hash map, and an editor shows them in the order given.
fn in_order(mut edit: Value) -> Value {
    edit.sort_all_objects();
    edit
}

/// What the server tells the client that it can do.
pub(crate) fn capabilities() -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::Incremental),
        save: Some(true.into()),
        ..Default::default()
    };
    let rename = RenameOptions { prepare_provider: Some(true), ..Default::default() };
    let completion =
        CompletionOptions { trigger_characters: Some(vec![".".to_owned()]), ..Default::default() };
    let tokens = SemanticTokensOptions {
        legend: highlighting::legend(),
        full: Some(true.into()),
        ..Default::default()
    };
    ServerCapabilities {
        position_encoding: Some(PositionEncodingKind::UTF16),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(true.into()),
        references_provider: Some(true.into()),
        document_highlight_provider: Some(true.into()),
        document_symbol_provider: Some(true.into()),
        rename_provider: Some(rename.into()),
        completion_provider: Some(completion),
        semantic_tokens_provider: Some(tokens.into()),
        ..Default::default()
    }
}
