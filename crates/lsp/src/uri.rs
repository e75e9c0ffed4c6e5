//! URIs: the paths that they name, and how the client spells them.

use std::collections::HashMap;
use std::path::PathBuf;

use serde_json::Value;
use url::Url;

/// The path, if the URI is that of a file that this system can open.
pub(crate) fn to_path(uri: &Url) -> Option<PathBuf> {
    if uri.scheme() == "file" { uri.to_file_path().ok() } else { None }
}

/// The client's own spellings of URIs, where parsing changes them.
///
/// Clients differ in what they escape, and some know a document only by the text that they sent.
#[derive(Default)]
pub(crate) struct Spellings(HashMap<String, String>);

impl Spellings {
    pub(crate) fn learn(&mut self, spelling: &str) {
        let Ok(parsed) = Url::parse(spelling) else { return };
        if parsed.as_str() == spelling {
            self.0.remove(spelling);
        } else {
            self.0.insert(parsed.into(), spelling.to_owned());
        }
    }

    /// Respells the URIs in a message. They stand under `uri`, and as the keys of `changes`.
    pub(crate) fn restore(&self, message: &mut Value) {
        if self.0.is_empty() {
            return;
        }
        let spelt = |uri: &String| self.0.get(uri).unwrap_or(uri).clone();
        match message {
            Value::Array(items) => items.iter_mut().for_each(|item| self.restore(item)),
            Value::Object(fields) => {
                for (key, value) in fields {
                    match (key.as_str(), value) {
                        ("uri", Value::String(uri)) => *uri = spelt(uri),
                        ("changes", Value::Object(changes)) => {
                            for (uri, edits) in std::mem::take(changes) {
                                changes.insert(spelt(&uri), edits);
                            }
                        }
                        (_, other) => self.restore(other),
                    }
                }
            }
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn path(uri: &str) -> Option<PathBuf> {
        to_path(&Url::parse(uri).unwrap())
    }

    #[cfg(unix)]
    #[test]
    fn spaces_and_accents_may_be_escaped_or_not() {
        for uri in [
            "file:///my%20caf%C3%A9/100%25.red",
            "file:///my café/100%.red",
            "file:/my%20caf%c3%a9/100%.red",
            "FILE://localhost/my café/100%.red",
        ] {
            assert_eq!(path(uri), Some("/my café/100%.red".into()), "{uri}");
        }
        assert_eq!(path("file://server/share/a.red"), None);
    }

    #[cfg(windows)]
    #[test]
    fn drive_letters_and_network_paths_convert_both_ways() {
        assert_eq!(path("file:///C:/my%20hill/a.red"), Some(r"C:\my hill\a.red".into()));
        assert_eq!(path("file:///c%3A/a.red"), Some(r"c:\a.red".into()));
        assert_eq!(path("file://server/share/a.red"), Some(r"\\server\share\a.red".into()));
        // These are the forms that `canonicalize` gives.
        let uri = |path: &str| Url::from_file_path(path).unwrap().to_string();
        assert_eq!(uri(r"\\?\C:\my hill\a.red"), "file:///C:/my%20hill/a.red");
        assert_eq!(uri(r"\\?\UNC\server\share\a.red"), "file://server/share/a.red");
    }

    #[test]
    fn other_schemes_name_no_file() {
        assert_eq!(path("untitled:Untitled-1"), None);
        assert_eq!(path("git:/home/a.red"), None);
    }
}
