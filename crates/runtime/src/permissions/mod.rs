//! What a program may reach outside its own memory and the standard streams.

pub mod files;
mod network;
mod sources;

use std::cell::Cell;
use std::io::{self, Write};
use std::path::PathBuf;

use tercet_source::{excerpt, printable};

use self::files::Folders;
pub use self::network::{BadEndpoint, Endpoint};
pub use self::sources::Confined;

/// The powers of one run. By default they are those of the user.
///
/// A host asks before it acts, and reaches files only through this. A denial is an error of the
/// kind [`PermissionDenied`](io::ErrorKind::PermissionDenied), and the first one of a run is also
/// noted on standard error.
#[derive(Default)]
pub struct Permissions {
    sandbox: Option<Sandbox>,
    has_noted: Cell<bool>,
}

/// What a sandbox grants.
struct Sandbox {
    folders: Folders,
    endpoints: Vec<Endpoint>,
}

/// A folder that was to be granted cannot be opened.
#[derive(Debug, thiserror::Error)]
#[error("cannot open the folder `{}`: {}", .folder.display(), .source.kind())]
pub struct BadFolder {
    folder: PathBuf,
    source: io::Error,
}

impl Permissions {
    /// Denies files, the network, the environment and native code, but for these grants.
    pub fn sandbox(folders: &[PathBuf], endpoints: &[Endpoint]) -> Result<Self, BadFolder> {
        let sandbox = Sandbox { folders: Folders::open(folders)?, endpoints: endpoints.to_vec() };
        Ok(Self { sandbox: Some(sandbox), has_noted: Cell::new(false) })
    }

    /// Whether anything is denied.
    pub fn is_sandboxed(&self) -> bool {
        self.sandbox.is_some()
    }

    /// May the program read the user's environment?
    pub fn environment(&self) -> io::Result<()> {
        if self.is_sandboxed() { Err(self.deny("access to the environment")) } else { Ok(()) }
    }

    /// May it load a shared library?
    pub fn native_code(&self) -> io::Result<()> {
        if self.is_sandboxed() { Err(self.deny("the loading of native code")) } else { Ok(()) }
    }

    /// Denies something that no flag grants. `what` follows the words "the sandbox denied".
    pub fn deny(&self, what: &str) -> io::Error {
        self.note(&format!("the sandbox denied {what}"))
    }

    /// Denies access to a thing that the program has named.
    fn deny_access(&self, name: &str, flag: &str) -> io::Error {
        let name = excerpt(name);
        self.note(&format!("the sandbox denied access to `{name}`; `{flag}` grants access"))
    }

    fn note(&self, message: &str) -> io::Error {
        if !self.has_noted.replace(true) {
            // If standard error fails, there is nowhere left to say so.
            _ = io::stderr().write_all(format!("note: {}\n", printable(message)).as_bytes());
        }
        io::ErrorKind::PermissionDenied.into()
    }
}
