//! The session: its start and end, the documents, and which code answers which request.

use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};
use tercet_mars::{Dialect, Settings};
use tercet_source::{FileId, Loader, excerpt};

use crate::diagnostics::Publisher;
use crate::language::Language;
use crate::protocol::{Abilities, About, Answer, Changed, Opened, Refusal, parse};
use crate::requests::{self, Query};
use crate::view::View;
use crate::workspace::{Document, Workspace, identity, imports};
use crate::{position, uri};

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
    workspace: Workspace<'a>,
    publisher: Publisher,
    /// The document that was last asked about, until anything changes.
    indexed: Option<(PathBuf, Rc<(View, FileId)>)>,
}

impl<'a> Server<'a> {
    pub(crate) fn new(output: &'a mut dyn Write, disk: &'a dyn Loader, dialect: Dialect) -> Self {
        let workspace = Workspace::new(disk, Settings { dialect, ..Settings::default() });
        let (abilities, publisher) = Default::default();
        Self { output, stage: Stage::New, abilities, workspace, publisher, indexed: None }
    }

    pub(crate) fn is_shut_down(&self) -> bool {
        self.stage == Stage::ShutDown
    }

    /// Sends the diagnostics that the changes so far call for.
    pub(crate) fn publish(&mut self) -> io::Result<()> {
        let news = self.publisher.refresh(&self.workspace);
        news.into_iter().try_for_each(|news| self.notify("textDocument/publishDiagnostics", news))
    }

    fn notify(&mut self, method: &str, params: Value) -> io::Result<()> {
        Message::from(Notification { method: method.to_owned(), params }).write(&mut self.output)
    }

    fn warn(&mut self, message: &str) -> io::Result<()> {
        self.notify("window/showMessage", json!({ "type": 2, "message": message }))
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
        let refuse = |code, message: &str| Err(Refusal(code, message.to_owned()));
        let answer = match (self.stage, method.as_str()) {
            (Stage::New, "initialize") => Ok(self.initialize(&params)?),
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
            Ok(result) => Response { id, response_result: Ok(result) },
            Err(Refusal(code, message)) => Response::new_err(id, code as i32, message),
        };
        Message::from(response).write(&mut self.output)
    }

    fn initialize(&mut self, params: &Value) -> io::Result<Value> {
        (self.stage, self.abilities) = (Stage::Running, Abilities::new(&params["capabilities"]));
        let folders = params["workspaceFolders"].as_array().into_iter().flatten();
        let uris = folders.map(|folder| &folder["uri"]).chain([&params["rootUri"]]);
        self.workspace.folders =
            uris.filter_map(|uri| Some(identity(&uri::to_path(uri.as_str()?)?))).collect();
        self.workspace.folders.dedup();
        if let Err(Refusal(_, reason)) = self.configure(&params["initializationOptions"]) {
            self.warn(&reason)?;
        }
        Ok(json!({
            "serverInfo": { "name": "tercet", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": "utf-16",
                "textDocumentSync": { "openClose": true, "change": 2, "save": true },
                "hoverProvider": true,
                "definitionProvider": true,
                "referencesProvider": true,
                "documentHighlightProvider": true,
                "documentSymbolProvider": true,
                "renameProvider": { "prepareProvider": true },
                "completionProvider": { "triggerCharacters": ["."] },
                "semanticTokensProvider": { "legend": requests::legend(), "full": true },
            },
        }))
    }

    fn configure(&mut self, options: &Value) -> Answer<()> {
        // A preset such as 94 may come as a number.
        let option = |name: &str| match &options[name] {
            Value::Null => None,
            Value::String(text) => Some(text.clone()),
            other => Some(other.to_string()),
        };
        let settings = &mut self.workspace.settings;
        if let Some(name) = option("preset") {
            let preset = Settings::preset(&name).ok_or_else(|| {
                let names = Settings::preset_names().collect::<Vec<_>>().join(", ");
                Refusal::failed(format!("`{}` is not one of the presets: {names}", excerpt(&name)))
            })?;
            *settings = Settings { dialect: settings.dialect, ..preset };
        }
        if let Some(name) = option("dialect") {
            settings.dialect =
                name.parse::<Dialect>().map_err(|error| Refusal::failed(error.to_string()))?;
        }
        Ok(())
    }

    fn answer(&mut self, method: &str, params: &Value) -> Answer {
        let Some((handler, is_wide)) = requests::handler(method) else {
            let message = format!("there is no method `{}`", excerpt(method));
            return Err(Refusal(ErrorCode::MethodNotFound, message));
        };
        let path = self.workspace.path(&parse::<About>(params)?.text_document.uri);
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
        let Notification { method, params } = notification;
        if self.stage != Stage::Running {
            return Ok(());
        }
        let outcome = match method.as_str() {
            "textDocument/didOpen" => parse(&params).map(|about| self.open(about)),
            "textDocument/didChange" => parse(&params).map(|changed| self.change(changed)),
            "textDocument/didClose" => match parse::<About>(&params) {
                Ok(about) => Ok(self.close(about.text_document.uri)?),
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
        outcome.or_else(|Refusal(_, reason)| self.warn(&format!("{method}: {reason}")))
    }

    fn open(&mut self, about: About<Opened>) {
        let Opened { uri, language_id, version, text } = about.text_document;
        let path = self.workspace.path(&uri);
        let Some(language) = Language::named(&language_id).or(Language::of(&path)) else { return };
        let imports = imports(language, &text);
        let document = Document { uri, language, version, text, imports };
        self.workspace.documents.insert(path.clone(), document);
        self.scan(&path, language);
        self.publisher.changed.insert(path);
    }

    fn change(&mut self, Changed { text_document, content_changes }: Changed) {
        let path = self.workspace.path(&text_document.uri);
        let Some(document) = self.workspace.documents.get_mut(&path) else { return };
        for change in content_changes {
            position::apply(&mut document.text, change);
        }
        document.version = text_document.version;
        document.imports = imports(document.language, &document.text);
        self.publisher.changed.insert(path);
    }

    fn close(&mut self, uri: String) -> io::Result<()> {
        let path = self.workspace.path(&uri);
        let Some(document) = self.workspace.documents.remove(&path) else { return Ok(()) };
        self.scan(&path, document.language);
        self.publisher.changed.insert(path);
        self.notify("textDocument/publishDiagnostics", json!({ "uri": uri, "diagnostics": [] }))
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
