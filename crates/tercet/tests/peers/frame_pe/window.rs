//! The GUI example, on a display of the test's own.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use super::{build, example};
use crate::support::{Folder, Ran};
use crate::wine;

/// A process that ends with the test.
struct Guard(Child);

impl Drop for Guard {
    fn drop(&mut self) {
        // Killing it fails only if it has ended.
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// The time limit only ends a hang.
#[track_caller]
fn eventually<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(start.elapsed() < Duration::from_secs(300), "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(100));
    }
}

#[test]
#[ignore = "needs Wine, Xvfb, xdotool and ImageMagick"]
fn the_window_appears_paints_obeys_its_buttons_and_closes() {
    let folder = Folder::new();
    build(&folder, &example("window.frame"));

    let mut xvfb = Command::new("Xvfb");
    xvfb.args("-displayfd 1 -noreset -nolisten tcp -screen 0 640x480x24".split(' '));
    let mut xvfb = Guard(xvfb.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap());
    let mut number = String::new();
    BufReader::new(xvfb.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
    assert!(!number.is_empty(), "Xvfb did not start");
    let display = format!(":{}", number.trim());
    let ask = |program: &str, line: &str| {
        let output = folder.command(program, line).env("DISPLAY", &display).output().unwrap();
        Ran::from(output).stdout.trim().to_owned()
    };

    // A prefix has one desktop, and that of the other tests has no display.
    let prefix = Path::new(env!("CARGO_TARGET_TMPDIR")).join("wine-gui");
    let mut program = wine::command();
    program.env("WINEPREFIX", prefix).env("DISPLAY", &display).arg(folder.path("a.exe"));
    let mut program = Guard(program.spawn().unwrap());
    let window = eventually("the window", || {
        assert_eq!(program.0.try_wait().unwrap(), None);
        Some(ask("xdotool", "search --onlyvisible --name ^Discs$")).filter(|id| !id.is_empty())
    });
    let click = |x: u32| ask("xdotool", &format!("mousemove --window {window} {x} 170 click 1"));
    let wait_for_color = |x: u32, color: &str| {
        let pixel = format!("-window {window} -crop 1x1+{x}+95 -depth 8 txt:");
        eventually(color, || ask("import", &pixel).contains(color).then_some(()));
    };

    wait_for_color(60, "#FFFFFF");
    for (discs, x, color) in [(1, 60, "#D9534F"), (2, 120, "#F08F2E")] {
        click(110);
        wait_for_color(x, color);
        assert_eq!(ask("xdotool", &format!("getwindowname {window}")), format!("Discs: {discs}"));
    }
    click(230);
    assert_eq!(eventually("the exit", || program.0.try_wait().unwrap()).code(), Some(0));
}
