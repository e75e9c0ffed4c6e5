//! The answers to requests about a document.

mod completion;
mod highlighting;
mod hover;
mod navigation;
mod rename;
mod symbols;

use serde_json::Value;
use tercet_source::{FileId, Span};

use crate::position;
use crate::protocol::{Abilities, Answer, At, parse};
use crate::view::View;
use crate::workspace::Workspace;

pub(crate) use highlighting::legend;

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
        let at =
            position::offset(&self.view.sources[self.file], parse::<At>(self.params)?.position);
        Ok(Span { file: self.file, start: at, end: at })
    }
}

type Handler = fn(&Query) -> Answer;

/// What answers a method, and whether it must know all the files on the disk as they are now.
pub(crate) fn handler(method: &str) -> Option<(Handler, bool)> {
    let name = method.strip_prefix("textDocument/")?;
    let handler: Handler = match name {
        "completion" => completion::complete,
        "definition" => navigation::definition,
        "documentHighlight" => navigation::highlights,
        "documentSymbol" => symbols::outline,
        "hover" => hover::hover,
        "prepareRename" => rename::prepare,
        "references" => navigation::references,
        "rename" => rename::rename,
        "semanticTokens/full" => highlighting::tokens,
        _ => return None,
    };
    Some((handler, matches!(name, "references" | "rename")))
}
