//! A language server for all three languages. `docs/editors.md` describes what it offers.
//!
//! ```
//! use std::collections::HashMap;
//! use std::path::PathBuf;
//!
//! let request = r#"{"jsonrpc":"2.0","id":1,"method":"initialize","params":{}}"#;
//! let input = format!("Content-Length: {}\r\n\r\n{request}", request.len());
//! let mut output = Vec::new();
//! let disk = HashMap::<PathBuf, Vec<u8>>::new();
//! tercet_lsp::serve(std::io::Cursor::new(input), &mut output, &disk, Default::default())?;
//! assert!(String::from_utf8_lossy(&output).contains("hoverProvider"));
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! It knows no language's syntax and runs no program: it asks the front ends.
//!
//! A change runs only a front end's checks. The [`Index`](tercet_source::Index) that requests are
//! answered from is made when the first of them comes.

mod diagnostics;
mod language;
mod position;
mod protocol;
mod requests;
mod server;
#[cfg(test)]
mod tests;
mod uri;
mod view;
mod workspace;

use std::io::{self, BufRead, Write};
use std::sync::mpsc::channel;

use lsp_server::Message;
use tercet_corewar::operations::Dialect;
use tercet_source::Loader;

use server::Server;

/// Serves one client until it sends `exit` or closes `input`. Says whether it had sent `shutdown`.
///
/// `disk` reads the files that are not open, and `dialect` holds unless the client chooses another.
pub fn serve(
    mut input: impl BufRead + Send + 'static,
    output: &mut dyn Write,
    disk: &dyn Loader,
    dialect: Dialect,
) -> io::Result<bool> {
    let (sender, messages) = channel();
    // Reading ahead shows when more changes are waiting, which make checking this one pointless.
    std::thread::Builder::new().spawn(move || {
        while let Some(message) = Message::read(&mut input).transpose() {
            let is_last =
                message.as_ref().is_err_and(|error| error.kind() != io::ErrorKind::InvalidData);
            if is_last || sender.send(message).is_err() {
                break;
            }
        }
    })?;
    let mut server = Server::new(output, disk, dialect);
    loop {
        let message = match messages.try_recv() {
            Ok(message) => message,
            Err(_) => {
                server.publish()?;
                let Ok(message) = messages.recv() else { break };
                message
            }
        };
        match message {
            Ok(Message::Notification(notification)) if notification.method == "exit" => break,
            Ok(Message::Notification(notification)) => server.notification(notification)?,
            Ok(Message::Request(request)) => server.request(request)?,
            Ok(Message::Response(_)) => {}
            Err(error) => server.unreadable(&error)?,
        }
    }
    Ok(server.is_shut_down())
}
