//! Crashes, a full disk, and processes that share a hill.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::json;

use super::{assert_equals_tournament, column, hill, json, with_field};
use crate::support::{Folder, TERCET};

fn start(folder: &Folder, line: &str) -> Child {
    let mut command = Command::new(TERCET);
    command.args(line.split(' ')).current_dir(folder.path("")).stdout(Stdio::null());
    command.spawn().unwrap()
}

/// The wait before each kill grows until one `add` gets through, so kills fall on every stage.
#[test]
fn a_killed_challenge_happens_whole_or_not_at_all() {
    for options in ["--unlimited", "--size 8"] {
        let folder = with_field(16);
        for name in ["h", "calm"] {
            hill(&folder, &format!("new {name} --preset nano -r 600 {options}"));
            hill(&folder, &format!("add {name} field/00.red field/01.red"));
        }
        let before = json(&folder, "show h");
        hill(&folder, "add calm field");
        let after = json(&folder, "show calm");
        let mut wait = Duration::from_millis(2);
        loop {
            let mut process = start(&folder, "hill add h field --threads 1");
            std::thread::sleep(wait);
            process.kill().and_then(|()| process.wait()).unwrap();
            let shown = json(&folder, "show h");
            if shown == after {
                break;
            }
            assert_eq!(shown, before);
            assert!(wait < Duration::from_secs(100), "the challenge never ends");
            wait = wait * 4 / 3;
        }
    }
}

#[test]
fn finished_battles_outlast_a_kill() {
    let folder = with_field(12);
    hill(&folder, "new h --preset nano --unlimited -r 4000");
    // Each commit adds at least a page to the log. The first is that of the challengers' code.
    let logged_pages = || folder.path("h-wal").metadata().map_or(0, |log| log.len() / 4096);
    let mut process = start(&folder, "hill add h field --threads 1");
    while logged_pages() < 4 && process.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(2));
    }
    process.kill().and_then(|()| process.wait()).unwrap();
    let report = json(&folder, "add h field");
    let [played, reused] = ["played", "reused"].map(|key| report[key].as_u64().unwrap());
    assert!(reused > 0 && played + reused == 78, "{played} played, {reused} reused");
}

/// A limit on the size of files fails writes as a full disk does. It grows until there is room.
#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_hill_as_it_was() {
    let folder = with_field(40);
    for name in ["h", "calm"] {
        hill(&folder, &format!("new {name} --preset nano --unlimited -r 4"));
        hill(&folder, &format!("add {name} field/00.red field/01.red"));
    }
    hill(&folder, "add calm field");
    let before = json(&folder, "show h");
    let mut failures = 0;
    for blocks in (0..1000).step_by(8) {
        let script = format!("ulimit -f {blocks}; exec \"$0\" hill add h field");
        let output = folder.command("sh", "-c").args([&script, TERCET]).output().unwrap();
        if output.status.success() {
            break;
        }
        crate::support::Ran::from(output).fails(1, "full");
        assert_eq!(json(&folder, "show h"), before);
        failures += 1;
    }
    assert!(failures > 5);
    assert_eq!(json(&folder, "show h"), json(&folder, "show calm"));
}

#[test]
fn a_wait_is_announced_and_the_command_then_goes_on() {
    let folder = with_field(1);
    hill(&folder, "new h --preset nano --melee");
    let turn = File::create(folder.path("h-lock")).unwrap();
    turn.lock().unwrap();
    let mut command = Command::new(TERCET);
    command.args(["hill", "add", "h", "field"]).current_dir(folder.path(""));
    let mut process = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(process.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.any(|line| line == "note: waiting for another challenge to end"));
    assert_eq!(json(&folder, "show h")["warriors"], json!([]));
    drop(turn);
    assert!(process.wait().unwrap().success());
    assert_eq!(column(&json(&folder, "show h")["warriors"], "name"), json!(["W0"]));
}

#[test]
fn challenges_at_the_same_time_all_land() {
    for options in ["--unlimited", "--size 50"] {
        let folder = with_field(12);
        hill(&folder, &format!("new h --preset nano -r 300 {options}"));
        // All six also bring the first warrior.
        let line = |n| format!("hill add h field/{n:02}.red field/{:02}.red field/00.red", n + 6);
        let processes: Vec<_> = (0..6).map(|number| start(&folder, &line(number))).collect();
        for mut process in processes {
            assert!(process.wait().unwrap().success());
        }
        let shown = json(&folder, "show h");
        assert_eq!(column(&shown["warriors"], "age"), json!(Vec::from_iter((0..12).rev())));
        let tournament = folder.tercet("tournament h -r 300 --format json").json();
        assert_equals_tournament(&shown, &tournament);
    }
}
