//! Keeps a search's files on this machine, under a lock.
//!
//! The lock is the system's own, on an empty file, so it ends with its process, even a killed one.

use std::cell::OnceCell;
use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use tercet_evolve::BEST_FILE;

use super::{EvolveError, Store, StoreError};
use crate::operations::disk::{reason, replace};

const STATE_FILE: &str = "state.json";
const LOCK_FILE: &str = ".lock";
/// A state is well under a megabyte, so a larger file than this is none.
const MOST_STATE_BYTES: u64 = 1 << 28;

/// A search's folder, or its place beside an output file. Nothing is touched until it is locked.
pub struct DiskStore {
    /// The folder or the output file, as the user wrote it.
    path: PathBuf,
    layout: Layout,
    lock: OnceCell<Lock>,
}

enum Layout {
    Folder { opponents: Vec<PathBuf> },
    BesideOutput,
}

impl DiskStore {
    /// A folder, which is made if need be. It must not be one of the paths that name the `opponents`,
    /// since the results would then be opponents of the next run.
    pub fn in_folder(folder: &Path, opponents: &[PathBuf]) -> Self {
        let layout = Layout::Folder { opponents: opponents.to_vec() };
        Self { path: folder.to_owned(), layout, lock: OnceCell::new() }
    }

    /// The state of `stone.opt.red` is `stone.opt.red.state`. A device or a pipe gets no store.
    pub fn beside(output: &Path) -> Option<Self> {
        let is_file = output.is_file() || !output.exists();
        let layout = Layout::BesideOutput;
        is_file.then(|| Self { path: output.to_owned(), layout, lock: OnceCell::new() })
    }

    fn state_file(&self) -> PathBuf {
        match self.layout {
            Layout::Folder { .. } => self.path.join(STATE_FILE),
            Layout::BesideOutput => self.path.with_added_extension("state"),
        }
    }

    fn file(&self, name: &str) -> PathBuf {
        self.state_file().with_file_name(name)
    }

    fn lock_folder(&self, opponents: &[PathBuf]) -> io::Result<Lock> {
        let real = self.path.canonicalize().ok();
        if real.is_some() && opponents.iter().any(|path| path.canonicalize().ok() == real) {
            return Err(io::Error::new(ErrorKind::InvalidInput, "it holds the opponents"));
        }
        if self.file(BEST_FILE).exists() && !self.state_file().exists() {
            let why = format!("it has a {BEST_FILE}, but no search to resume");
            return Err(io::Error::new(ErrorKind::AlreadyExists, why));
        }
        fs::create_dir_all(&self.path)?;
        Ok(Lock { file: open_locked(&self.file(LOCK_FILE))?, temporary_path: None })
    }

    /// The output itself cannot carry the lock, as it may not exist yet and is replaced at the end.
    fn lock_output(&self) -> io::Result<Lock> {
        // A link to the output leads to the same lock.
        let output = self.path.canonicalize().unwrap_or_else(|_| self.path.clone());
        let mut name = OsString::from(".");
        name.push(output.file_name().unwrap_or_default());
        name.push(LOCK_FILE);
        Lock::temporary(output.with_file_name(name))
    }
}

impl Store for DiskStore {
    fn lock(&self) -> Result<(), StoreError> {
        if self.lock.get().is_some() {
            return Ok(());
        }
        let lock = match &self.layout {
            Layout::Folder { opponents } => self.lock_folder(opponents),
            Layout::BesideOutput => self.lock_output(),
        };
        let lock = lock.map_err(|error| StoreError {
            kind: error.kind(),
            message: format!(
                "cannot use `{}` for the search: {}",
                self.path.display(),
                reason(&error)
            ),
        })?;
        self.lock.get_or_init(|| lock);
        Ok(())
    }

    fn read_state(&self) -> Result<Option<Vec<u8>>, StoreError> {
        let path = self.state_file();
        let mut bytes = Vec::new();
        let read = |file: File| file.take(MOST_STATE_BYTES).read_to_end(&mut bytes);
        match File::open(&path).and_then(read) {
            Ok(_) => Ok(Some(bytes)),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            Err(error) => Err(failure("read", &path, &error)),
        }
    }

    fn write_state(&self, json: &str) -> Result<(), StoreError> {
        write(&self.state_file(), json)
    }

    fn give_up_state(&self, why: &EvolveError) -> Result<(), StoreError> {
        let advice = match self.layout {
            // Editing a template and trying again is the usual way to work.
            Layout::BesideOutput if *why == EvolveError::OtherSearch => return Ok(()),
            Layout::BesideOutput => "",
            Layout::Folder { .. } => "; choose another folder",
        };
        let message = format!("cannot resume `{}`: {why}{advice}", self.state_file().display());
        Err(StoreError { kind: ErrorKind::InvalidData, message })
    }

    fn write(&self, name: &str, text: &str) -> Result<(), StoreError> {
        write(&self.file(name), text)
    }

    fn remove(&self, name: &str) -> Result<(), StoreError> {
        let path = self.file(name);
        match fs::remove_file(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            // Windows does not remove a file that is open in a viewer, but can still write over it.
            Err(_) if cfg!(windows) && path.is_file() => Ok(()),
            result => result.map_err(|error| failure("remove", &path, &error)),
        }
    }
}

fn write(path: &Path, text: &str) -> Result<(), StoreError> {
    replace(path, |file| file.write_all(text.as_bytes()))
        .map_err(|error| failure("write", path, &error))
}

fn failure(verb: &str, path: &Path, error: &io::Error) -> StoreError {
    let message = format!("cannot {verb} `{}`: {}", path.display(), reason(error));
    StoreError { kind: error.kind(), message }
}

/// A locked file.
struct Lock {
    file: File,
    /// Its path, if it lies among the user's own files, and so is removed afterwards.
    temporary_path: Option<PathBuf>,
}

impl Lock {
    /// Removing a lock's file opens a race: B opens the file, A removes and unlocks it, B locks the
    /// removed file, and C locks a new one. So A gives the removed file a length before it unlocks
    /// it, by which B knows to try again.
    fn temporary(path: PathBuf) -> io::Result<Self> {
        for _ in 0..10 {
            let file = open_locked(&path)?;
            if file.metadata()?.len() == 0 {
                return Ok(Self { file, temporary_path: Some(path) });
            }
        }
        Err(io::Error::new(ErrorKind::AlreadyExists, format!("`{}` is in the way", path.display())))
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // A file that stays behind does no harm, so errors are ignored.
        if self.temporary_path.as_ref().is_some_and(|path| fs::remove_file(path).is_ok()) {
            let _ = self.file.set_len(1);
        }
        // Closing is not enough: a process pool that was forked meanwhile has the file open too.
        let _ = self.file.unlock();
    }
}

fn open_locked(path: &Path) -> io::Result<File> {
    let file = File::options().write(true).create(true).truncate(false).open(path)?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => {
            Err(io::Error::new(ErrorKind::WouldBlock, "another search is using it"))
        }
        // Some network file systems have no locks. A search there goes on without one.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(file),
    }
}
