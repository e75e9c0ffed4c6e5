//! Running the built `tercet`, in a folder of the test's own.
#![allow(dead_code, reason = "each test binary uses its own part")]

use std::path::{Path, PathBuf};
use std::process::Output;
use std::time::Duration;

use assert_cmd::Command;
use tempfile::TempDir;

/// The program that is tested: `tercet`, or the one behind `cargo corewar`, which shares some tests.
pub const TERCET: &str =
    match (option_env!("CARGO_BIN_EXE_tercet"), option_env!("CARGO_BIN_EXE_corewar")) {
        (Some(program), _) | (_, Some(program)) => program,
        _ => panic!("the package has neither program"),
    };

/// A path from the root of the repository.
pub fn repository(path: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path);
    // Under Wine it lacks a drive, and a test's folder is on another.
    std::path::absolute(path).unwrap()
}

/// The files in a folder that have this extension, in order. There must be some.
pub fn files_in(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let entries =
        std::fs::read_dir(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let mut files: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension().is_some_and(|found| found == extension));
    files.sort();
    assert!(!files.is_empty(), "no .{extension} file in {}", folder.display());
    files
}

/// How a process ended.
#[derive(Debug, PartialEq, Eq)]
pub struct Ran {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

impl Ran {
    /// The output of a process that must have succeeded.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, Some(0), "{self:#?}");
        self.stdout
    }

    #[track_caller]
    pub fn json(self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("{self:#?}"))
    }

    /// Asserts the status, and that standard error holds `message`.
    #[track_caller]
    pub fn fails(self, status: i32, message: &str) {
        assert!(
            self.status == Some(status) && self.stderr.contains(message),
            "wanted {status}, {message:?}: {self:#?}"
        );
    }
}

/// A temporary working directory.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// One that holds the example warriors.
    pub fn with_warriors() -> Self {
        let folder = Self::new();
        for file in files_in(&repository("examples/redcode"), "red") {
            std::fs::copy(&file, folder.0.path().join(file.file_name().unwrap())).unwrap();
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    /// `tercet` under another name: a link, or on Windows, where links need a privilege, a copy.
    pub fn tercet_named(&self, name: &str) -> PathBuf {
        let path = self.path(&format!("{name}{}", std::env::consts::EXE_SUFFIX));
        #[cfg(unix)]
        std::os::unix::fs::symlink(TERCET, &path).unwrap();
        #[cfg(windows)]
        std::fs::copy(TERCET, &path).unwrap();
        path
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// A command whose arguments are the words of `line`. The time limit only ends a hang.
    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>, line: &str) -> Command {
        // `.ci/cross` names an emulator if this machine cannot run `tercet` by itself.
        let mut command = match std::env::var_os("TERCET_TEST_RUNNER") {
            Some(runner) if program.as_ref() == TERCET => {
                let mut command = Command::new(runner);
                command.arg(TERCET);
                command
            }
            _ => Command::new(program),
        };
        command
            .current_dir(self.0.path())
            .args(line.split_whitespace())
            .timeout(Duration::from_secs(300));
        for variable in ["TERCET_DIALECT", "TERCET_THREADS", "TERCET_PMARS", "CLICOLOR_FORCE"] {
            command.env_remove(variable);
        }
        command
    }

    pub fn tercet(&self, line: &str) -> Ran {
        self.feed(line, "")
    }

    pub fn feed(&self, line: &str, stdin: impl Into<Vec<u8>>) -> Ran {
        self.command(TERCET, line).write_stdin(stdin).output().unwrap().into()
    }
}
