//! `tercet evolve`, and the templates of `tercet optimize`.

use std::process::{Command, Stdio};
use std::time::Duration;

use crate::support::{Folder, TERCET};

const RULES: &str = "--against hill --preset nano -c 100";

fn with_hill() -> Folder {
    let folder = Folder::new();
    for step in 1..=10 {
        let text = format!(";name <b>{step}\n;assert 1\nadd #{}, 1\nmov 2, 7\njmp -2\n", 3 * step);
        folder.write(&format!("hill/{step}.red"), text);
    }
    folder
}

#[test]
fn the_reported_score_is_what_score_gives() {
    let folder = with_hill();
    let result =
        folder.tercet(&format!("evolve {RULES} --rounds 30000 -o out --format json")).json();
    let scored = folder.tercet(&format!("score out/best.red {RULES} --exhaustive --format json"));
    assert_eq!(result["score"], scored.json()["score"]);
    assert_eq!(result["held_out"]["opponents"], 1);
    let page = folder.read("out/report.html");
    assert!(page.contains("&lt;b&gt;") && page.contains("href=\"replay-hardest.html\""));
    assert!(
        folder.path("out/replay-hardest.html").exists() && folder.path("out/other-1.red").exists()
    );
}

#[test]
fn a_killed_search_resumes_to_the_same_result() {
    let folder = with_hill();
    let line =
        |rounds: u64, rest: &str| format!("evolve {RULES} --seed 7 --rounds {rounds} {rest}");
    let mut endless = Command::new(TERCET)
        .args(line(u64::MAX, "-o broken").split(' '))
        .current_dir(folder.path(""))
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    while !folder.path("broken/best.red").exists() {
        assert!(endless.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(10));
    }
    let rival = folder.tercet(&line(1, "-o broken"));
    endless.kill().unwrap();
    endless.wait().unwrap();
    rival.fails(1, "another search is using it");

    let stored: serde_json::Value =
        serde_json::from_str(&folder.read("broken/state.json")).unwrap();
    let rounds = stored["rounds"].as_u64().unwrap() + 10_000;
    let resumed = folder.tercet(&line(rounds, "-o broken"));
    assert!(resumed.stderr.contains("resuming"), "{resumed:?}");
    folder.tercet(&line(rounds, "-o whole --threads 1")).ok();
    for file in ["best.red", "state.json", "report.html"] {
        assert_eq!(folder.read(&format!("broken/{file}")), folder.read(&format!("whole/{file}")));
    }
}

#[test]
fn a_budget_of_time_is_added_by_each_run() {
    let folder = with_hill();
    let line = format!("evolve {RULES} --from hill/1.red --time 0.5s --format json");
    let played = || folder.tercet(&line).json()["rounds_played"].as_u64().unwrap();
    assert!(played() < played());
    folder.tercet(&format!("evolve {RULES} --time soon")).fails(2, "expected a time");
}

#[test]
fn a_folder_with_other_things_is_left_alone() {
    let folder = with_hill();
    folder.write("mine/best.red", "jmp 0");
    folder.tercet(&format!("evolve {RULES} -r 1 -o mine")).fails(1, "no search to resume");
    folder.tercet(&format!("evolve {RULES} -r 1 -o hill")).fails(1, "holds the opponents");
    folder.tercet(&format!("evolve {RULES} -r 1")).ok();
    folder.tercet(&format!("evolve {RULES} -r 1 --seed 2")).fails(1, "other settings, opponents");
}

#[test]
fn a_template_is_filled_in_and_resumed() {
    let folder = with_hill();
    folder.write("t.red", ";assert 1\nmov.![i, ab] !, ![<, >]1 ; go!\njmp -1, !\n");
    let line = format!("optimize t.red {RULES} --candidates 50 --format json");
    let result = folder.tercet(&line).json();
    assert_eq!(result["values"]["2:5"], "i");
    let scored = folder.tercet(&format!("score t.opt.red {RULES} --exhaustive --format json"));
    assert_eq!(result["after"]["score"], scored.json()["score"]);
    assert!(folder.read("t.opt.red").contains("; go!"));
    assert!(folder.tercet(&format!("{line} --time 0.1s")).stderr.contains("resuming"));

    folder.write("t.red", "mov !(3..1), 1\n");
    folder.tercet(&line).fails(1, "t.red:1:5");
    folder.write("t.red", "mov !, nowhere\n");
    folder.tercet(&line).fails(1, "nowhere");
    folder.write("t.red", "mov 0, 1\n");
    folder.tercet(&line).fails(2, "nothing to tune");
}
