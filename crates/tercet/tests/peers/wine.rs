//! Running Windows executables under Wine, in a prefix of the tests' own.
#![allow(dead_code, reason = "each test uses its own part")]

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Once;
use std::time::{Duration, Instant};

use crate::support::{Folder, Ran};

/// Only ends a hang.
const TIME_LIMIT: Duration = Duration::from_secs(120);

fn prefix() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("wine")
}

/// One of Wine's programs. It gets no pipe, because the services that it starts outlive it.
fn tool(name: &str) -> Command {
    let mut command = Command::new(name);
    command
        .env("WINEPREFIX", prefix())
        .env("WINEARCH", "win32")
        .env("WINEDEBUG", "-all")
        .env("WINEDLLOVERRIDES", "mscoree=;mshtml=;winedbg.exe=d")
        .env("LC_ALL", "C.UTF-8")
        .env_remove("DISPLAY")
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    command
}

/// Starts a server that stays for some seconds after its last program, unless one is up.
fn start_server() {
    tool("wineserver").arg("-p10").status().expect("Wine is not installed");
}

fn make_prefix() {
    std::fs::create_dir_all(prefix()).unwrap();
    // Other test processes may be here too.
    let lock = File::create(prefix().with_extension("lock")).unwrap();
    lock.lock().unwrap();
    let ready = prefix().join("ready");
    if !ready.exists() {
        start_server();
        assert!(tool("wineboot").arg("--init").status().unwrap().success(), "wineboot failed");
        File::create(ready).unwrap();
    }
}

/// `wine`, with no display and no standard streams.
pub fn command() -> Command {
    static PREFIX: Once = Once::new();
    PREFIX.call_once(make_prefix);
    start_server();
    tool("wine")
}

/// Runs `executable` with `folder` as the working directory. Lines of output end in `\n`.
pub fn execute(folder: &Folder, executable: &str, arguments: &[&str], stdin: &str) -> Ran {
    let streams = Folder::new();
    streams.write("in", stdin);
    let mut child = command()
        .current_dir(folder.path(""))
        .arg(folder.path(executable))
        .args(arguments)
        .stdin(File::open(streams.path("in")).unwrap())
        .stdout(File::create(streams.path("out")).unwrap())
        .stderr(File::create(streams.path("err")).unwrap())
        .spawn()
        .unwrap();
    let start = Instant::now();
    while child.try_wait().unwrap().is_none() {
        if start.elapsed() > TIME_LIMIT {
            child.kill().unwrap();
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    let text = |name| {
        String::from_utf8_lossy(&std::fs::read(streams.path(name)).unwrap()).replace("\r\n", "\n")
    };
    Ran { status: child.wait().unwrap().code(), stdout: text("out"), stderr: text("err") }
}

/// Builds `source`, which is absolute or in `folder`, as `program.exe` there, and executes it.
#[track_caller]
pub fn run(folder: &Folder, source: impl AsRef<Path>, arguments: &[&str], stdin: &str) -> Ran {
    let mut build = folder.command(crate::support::TERCET, "build -o program.exe");
    Ran::from(build.arg(source.as_ref()).output().unwrap()).ok();
    execute(folder, "program.exe", arguments, stdin)
}
