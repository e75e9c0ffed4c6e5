//! `tercet evolve`, and the templates of `tercet optimize`.

use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::support::{Folder, TERCET, repository};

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
    let endless = Running::until(&folder, &line(u64::MAX, "-o broken"), "broken/best.red");
    folder.tercet(&line(1, "-o broken")).fails(1, "another search is using it");
    drop(endless);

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
fn an_empty_warrior_to_start_from_is_named() {
    let folder = with_hill();
    folder.write("empty.red", "; nothing\n");
    let line = format!("evolve {RULES} -r 1 --from hill/1.red empty.red");
    folder.tercet(&line).fails(1, "`empty.red` has no instructions");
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

/// A file that release 0.1.0 wrote. These are never made again.
fn released(name: &str) -> String {
    std::fs::read_to_string(repository("crates/tercet/tests/released/search").join(name)).unwrap()
}

/// The release was killed with lineages on three rungs, and then resumed by this very command.
#[test]
fn an_evolution_that_the_release_began_ends_as_it_did_there() {
    let folder = with_hill();
    folder.write("out/state.json", released("evolve-stopped.json"));
    let options = "--seed 7 --islands 6 --rounds 2070000 -o out --format json";
    let ran = folder.tercet(&format!("evolve {RULES} {options}"));
    assert!(ran.stderr.contains("resuming after 1914405 rounds"), "{ran:?}");
    assert_eq!(ran.ok(), released("evolve-result.json"));
    assert_eq!(folder.read("out/state.json"), released("evolve-resumed.json"));
    assert_eq!(folder.read("out/best.red"), released("best.red"));
}

#[test]
fn a_tuning_that_the_release_began_ends_as_it_did_there() {
    let folder = with_hill();
    folder.write("t.red", released("template.red"));
    folder.write("t.opt.red.state", released("optimize-stopped.json"));
    let options = "--vary GAP=3..30 --candidates 600 --format json";
    let ran = folder.tercet(&format!("optimize t.red {RULES} {options}"));
    assert!(ran.stderr.contains("resuming after 47068 rounds"), "{ran:?}");
    // The release scored its winner at other positions, so only the search's own results are equal.
    let result = ran.json();
    let of_release: serde_json::Value =
        serde_json::from_str(&released("optimize-result.json")).unwrap();
    for key in ["values", "rounds_played", "full_search_rounds"] {
        assert_eq!(result[key], of_release[key]);
    }
    assert_eq!(result["held_out"]["score"], of_release["held_out"]["score"]);
    assert_eq!(folder.read("t.opt.red.state"), released("optimize-resumed.json"));
}

/// A search that goes on until the test is done with it.
struct Running(Child);

impl Running {
    /// Returns once the search has made this file.
    fn until(folder: &Folder, line: &str, file: &str) -> Self {
        let mut command = Command::new(TERCET);
        command.args(line.split(' ')).current_dir(folder.path(""));
        let mut running = Self(command.stderr(Stdio::null()).spawn().unwrap());
        running.wait_for(|| folder.path(file).exists());
        running
    }

    fn wait_for(&mut self, condition: impl Fn() -> bool) {
        while !condition() {
            assert!(self.0.try_wait().unwrap().is_none());
            std::thread::sleep(Duration::from_millis(10));
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().unwrap();
        self.0.wait().unwrap();
    }
}

#[test]
fn a_second_tuning_with_the_same_output_is_refused() {
    let folder = with_hill();
    folder.write("t.red", ";assert 1\nGAP equ 7\nmov 2, GAP\njmp -1, <3\n");
    let race = format!("optimize t.red {RULES} --vary GAP=3..9 --rounds 4 -o out.red");
    let first = Running::until(&folder, &format!("{race} --time 10m"), "out.red.state");
    for second in [race.clone(), format!("{race} --time 1s"), race.replace("out", "./out")] {
        folder.tercet(&second).fails(1, "another search is using it");
    }
    folder.tercet(&race.replace("out.red", "other.red")).ok();
    drop(first);
    folder.tercet(&race).ok();
    assert!(!folder.path(".out.red.lock").exists() && !folder.path(".other.red.lock").exists());
}

#[test]
fn the_report_of_a_resumed_search_shows_the_warrior_beside_it() {
    let folder = with_hill();
    folder.tercet(&format!("evolve {RULES} --rounds 1 -o out")).ok();
    let first_best = folder.read("out/best.red");
    let mut resumed =
        Running::until(&folder, &format!("evolve {RULES} --time 10m -o out"), "out/best.red");
    resumed.wait_for(|| folder.read("out/best.red") != first_best);
    resumed.wait_for(|| folder.path("out/report.html").exists());
    drop(resumed);

    let best = folder.read("out/best.red");
    let strategy = best.lines().find(|line| line.starts_with(";strategy")).unwrap();
    // A kill in the middle of the next save leaves no report, which is better than a false one.
    let report = std::fs::read_to_string(folder.path("out/report.html"));
    assert!(report.ok().is_none_or(|page| page.contains(strategy) && page.contains("was stopped")));
    assert!(!folder.path("out/replay-hardest.html").exists());
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_search_with_its_files_in_agreement() {
    use std::os::unix::process::ExitStatusExt;

    let folder = with_hill();
    let line = format!("evolve {RULES} --time 10m -o out");
    let mut running = Running::until(&folder, &line, "out/report.html");
    let interrupt = format!("kill -INT {}", running.0.id());
    assert!(Command::new("sh").args(["-c", &interrupt]).status().unwrap().success());
    assert_eq!(running.0.wait().unwrap().signal(), Some(2));

    let state: serde_json::Value = serde_json::from_str(&folder.read("out/state.json")).unwrap();
    let rounds = format!("in {} rounds.", state["rounds"]);
    assert!(folder.read("out/best.red").contains(&rounds));
    assert!(folder.read("out/report.html").contains(&rounds));
}
