//! The session: its start and end, the documents, and which code answers which request.

use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use gen_lsp_types::{
    DidChangeTextDocumentParams, DidOpenTextDocumentParams, InitializeResult, MessageType,
    PublishDiagnosticsNotification, PublishDiagnosticsParams, ServerInfo, ShowMessageNotification,
    ShowMessageParams, TextDocumentIdentifier,
};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};
use tercet_corewar::operations::{Dialect, Preset, Settings};
use tercet_source::{FileId, Loader, excerpt};
use url::Url;

use crate::diagnostics::Publisher;
use crate::language::Language;
use crate::position;
use crate::protocol::{Abilities, Answer, Refusal, complete_document, parse};
use crate::requests::{self, Query};
use crate::uri::{self, Spellings};
use crate::view::View;
use crate::workspace::{Document, Workspace, identity, imports};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    New,
    Running,
    ShutDown,
}

pub(crate) struct Server<'a> {
    output: &'a mut dyn Write,
    stage: Stage,
    abilities: Abilities,
    spellings: Spellings,
    workspace: Workspace<'a>,
    publisher: Publisher,
    /// The document that was last asked about, until anything changes.
    indexed: Option<(PathBuf, Rc<(View, FileId)>)>,
}

impl<'a> Server<'a> {
    pub(crate) fn new(output: &'a mut dyn Write, disk: &'a dyn Loader, dialect: Dialect) -> Self {
        let workspace = Workspace::new(disk, Settings { dialect, ..Settings::default() });
        Self {
            output,
            stage: Stage::New,
            abilities: Abilities::default(),
            spellings: Spellings::default(),
            workspace,
            publisher: Publisher::default(),
            indexed: None,
        }
    }

    pub(crate) fn is_shut_down(&self) -> bool {
        self.stage == Stage::ShutDown
    }

    /// Sends the diagnostics that the changes so far call for.
    pub(crate) fn publish(&mut self) -> io::Result<()> {
        for news in self.publisher.refresh(&self.workspace) {
            self.notify::<PublishDiagnosticsNotification>(news)?;
        }
        Ok(())
    }

    fn notify<N: gen_lsp_types::Notification>(&mut self, params: N::Params) -> io::Result<()> {
        let mut notification = Notification::new(N::METHOD.into(), params);
        self.spellings.restore(&mut notification.params);
        Message::from(notification).write(&mut self.output)
    }

    fn warn(&mut self, message: String) -> io::Result<()> {
        let kind = MessageType::Warning;
        self.notify::<ShowMessageNotification>(ShowMessageParams { kind, message })
    }

    /// Answers a message whose id is not known.
    pub(crate) fn unreadable(&mut self, error: &io::Error) -> io::Result<()> {
        let message = excerpt(&error.to_string());
        let error = json!({ "code": ErrorCode::ParseError as i32, "message": message });
        let text = json!({ "jsonrpc": "2.0", "id": null, "error": error }).to_string();
        write!(self.output, "Content-Length: {}\r\n\r\n{text}", text.len())?;
        self.output.flush()
    }

    pub(crate) fn request(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        self.publish()?;
        let refuse = |code, message: &str| Err(Refusal::new(code, message));
        let answer = match (self.stage, method.as_str()) {
            (Stage::New, "initialize") => Ok(json!(self.initialize(&params)?)),
            (Stage::New, _) => refuse(ErrorCode::ServerNotInitialized, "`initialize` comes first"),
            (Stage::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server has shut down"),
            (_, "initialize") => refuse(ErrorCode::InvalidRequest, "`initialize` comes only once"),
            (_, "shutdown") => {
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            _ => catch_unwind(AssertUnwindSafe(|| self.answer(&method, &params)))
                .unwrap_or_else(|_| refuse(ErrorCode::InternalError, "Tercet has a bug")),
        };
        let response = match answer {
            Ok(mut result) => {
                self.spellings.restore(&mut result);
                Response { id, response_result: Ok(result) }
            }
            Err(refusal) => Response::new_err(id, refusal.code as i32, refusal.to_string()),
        };
        Message::from(response).write(&mut self.output)
    }

    fn initialize(&mut self, params: &Value) -> io::Result<InitializeResult> {
        self.stage = Stage::Running;
        self.abilities = Abilities::new(&params["capabilities"]);
        let folders = params["workspaceFolders"].as_array().into_iter().flatten();
        for folder in folders.map(|folder| &folder["uri"]).chain([&params["rootUri"]]) {
            let path = parse(folder).ok().and_then(|folder| uri::to_path(&folder));
            self.workspace.folders.extend(path.as_deref().map(identity));
        }
        self.workspace.folders.dedup();
        if let Err(refusal) = self.configure(&params["initializationOptions"]) {
            self.warn(refusal.to_string())?;
        }
        let version = Some(env!("CARGO_PKG_VERSION").to_owned());
        Ok(InitializeResult {
            capabilities: requests::capabilities(),
            server_info: Some(ServerInfo { name: "tercet".to_owned(), version }),
        })
    }

    fn configure(&mut self, options: &Value) -> Answer<()> {
        // A preset such as 94 may come as a number.
        let option = |name: &str| match &options[name] {
            Value::Null => None,
            Value::String(text) => Some(text.clone()),
            other => Some(other.to_string()),
        };
        let settings = &mut self.workspace.settings;
        // A warrior's own `;redcode` line always counts, so `auto` asks for nothing more.
        if let Some(name) = option("preset").filter(|name| name != "auto") {
            let preset = Preset::chosen(&name).map_err(Refusal::failed)?;
            *settings = Settings { dialect: settings.dialect, ..preset.settings };
        }
        if let Some(name) = option("dialect") {
            settings.dialect = name.parse::<Dialect>().map_err(Refusal::failed)?;
        }
        Ok(())
    }

    fn answer(&mut self, method: &str, params: &Value) -> Answer<Value> {
        let Some((handler, is_wide)) = requests::handler(method) else {
            let message = format!("there is no method `{}`", excerpt(method));
            return Err(Refusal::new(ErrorCode::MethodNotFound, message));
        };
        let path = self.workspace.path(&document_uri(params)?);
        let open = self.workspace.documents.get(&path).map(|document| document.language);
        let language = open.or(Language::of(&path));
        let Some(language) = language.filter(|_| self.workspace.identify(&path).is_some()) else {
            return Ok(Value::Null);
        };
        if is_wide || open.is_none() {
            self.indexed = None;
            self.scan(&path, language);
        }
        let indexed = match self.indexed.take() {
            Some((known, indexed)) if known == path => indexed,
            _ => View::around(&path, language, &self.workspace, Language::index)
                .map_err(|reason| Refusal::failed(format!("cannot read this file: {reason}")))?
                .into(),
        };
        self.indexed = Some((path, Rc::clone(&indexed)));
        let (workspace, abilities) = (&self.workspace, self.abilities);
        handler(&Query { view: &indexed.0, file: indexed.1, workspace, abilities, params })
    }

    fn scan(&mut self, path: &Path, language: Language) {
        if language.import_word().is_some() {
            self.workspace.scan(path);
        }
    }

    pub(crate) fn notification(&mut self, notification: Notification) -> io::Result<()> {
        let Notification { method, mut params } = notification;
        if self.stage != Stage::Running {
            return Ok(());
        }
        complete_document(&mut params);
        let outcome = match method.as_str() {
            "textDocument/didOpen" => {
                self.spellings.learn(params["textDocument"]["uri"].as_str().unwrap_or_default());
                parse(&params).map(|opened| self.open(opened))
            }
            "textDocument/didChange" => parse(&params).map(|changed| self.change(changed)),
            "textDocument/didClose" => match document_uri(&params) {
                Ok(uri) => Ok(self.close(uri)?),
                Err(refusal) => Err(refusal),
            },
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                self.reread();
                Ok(())
            }
            "workspace/didChangeConfiguration" => {
                self.publisher.changed.extend(self.workspace.documents.keys().cloned());
                self.configure(&params["settings"]["tercet"])
            }
            _ => return Ok(()),
        };
        self.indexed = None;
        outcome.or_else(|refusal| self.warn(format!("{method}: {refusal}")))
    }

    fn open(&mut self, params: DidOpenTextDocumentParams) {
        let item = params.text_document;
        let path = self.workspace.path(&item.uri);
        let Some(language) = Language::named(item.language_id.as_str()).or(Language::of(&path))
        else {
            return;
        };
        let imports = imports(language, &item.text);
        let document =
            Document { uri: item.uri, language, version: item.version, text: item.text, imports };
        self.workspace.documents.insert(path.clone(), document);
        self.scan(&path, language);
        self.publisher.changed.insert(path);
    }

    fn change(&mut self, params: DidChangeTextDocumentParams) {
        let path = self.workspace.path(&params.text_document.text_document_identifier.uri);
        let Some(document) = self.workspace.documents.get_mut(&path) else { return };
        for change in params.content_changes {
            position::apply(&mut document.text, change);
        }
        document.version = params.text_document.version;
        document.imports = imports(document.language, &document.text);
        self.publisher.changed.insert(path);
    }

    fn close(&mut self, uri: Url) -> io::Result<()> {
        let path = self.workspace.path(&uri);
        let Some(document) = self.workspace.documents.remove(&path) else { return Ok(()) };
        self.scan(&path, document.language);
        self.publisher.changed.insert(path);
        let cleared = PublishDiagnosticsParams { uri, version: None, diagnostics: Vec::new() };
        self.notify::<PublishDiagnosticsNotification>(cleared)
    }

    /// Takes in whatever has changed on the disk.
    fn reread(&mut self) {
        let open = self.workspace.documents.iter();
        let open = open.filter(|(_, document)| document.language.import_word().is_some());
        let paths: Vec<_> = open.map(|(path, _)| path.clone()).collect();
        if let Some(path) = paths.first() {
            self.workspace.scan(path);
        }
        self.publisher.changed.extend(paths);
    }
}

/// The document that a message is about.
fn document_uri(params: &Value) -> Answer<Url> {
    Ok(parse::<TextDocumentIdentifier>(&params["textDocument"])?.uri)
}
