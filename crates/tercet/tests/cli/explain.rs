//! `tercet explain`. Its judgements are tested in the debugger crate.

use crate::support::Folder;

#[test]
fn prints_a_short_text() {
    insta::assert_snapshot!(
        Folder::with_warriors().tercet("explain stone.red vampire.red -r 10 -c 20000").ok()
    );
}

#[test]
fn deaths_and_ties_add_up_to_the_battle() {
    let folder = Folder::with_warriors();
    let rest = "paper.red scanner.red -r 6 -c 20000 -F 777 --format json";
    let battle = folder.tercet(&format!("battle {rest}")).json();
    let result = folder.tercet(&format!("explain {rest}")).json();
    let rounds_of = |warrior: usize, kinds: &[&str]| -> u64 {
        let causes = result["causes"].as_array().unwrap().iter();
        let causes = causes.filter(|cause| {
            cause["warrior"] == warrior && kinds.contains(&cause["kind"].as_str().unwrap())
        });
        causes.map(|cause| cause["rounds"].as_u64().unwrap()).sum()
    };
    let deaths = ["bombed", "misled", "self_bombed", "own_instruction", "ran_off"];
    assert_eq!(battle["warriors"][0]["losses"], rounds_of(0, &deaths));
    assert_eq!(battle["warriors"][0]["wins"], rounds_of(1, &deaths));
    assert_eq!(battle["warriors"][0]["ties"], rounds_of(0, &["tie"]));
}

#[test]
fn each_command_shows_a_round_of_that_cause() {
    let folder = Folder::new();
    folder
        .write("a.red", ";assert 1\njmp 0\n")
        .write("b.red", ";assert 1\nmov 2, <1\njmp -1, -3\n");
    let result = folder
        .tercet("explain a.red b.red --preset nano -c 60 -d 7 -P --dialect 0.9.2 --format json")
        .json();
    let is_kill = |cause: &&serde_json::Value| cause["warrior"] == 0 && cause["kind"] == "bombed";
    let kill = result["causes"].as_array().unwrap().iter().find(is_kill).unwrap();
    let arguments = kill["command"].as_str().unwrap().strip_prefix("tercet debug").unwrap();
    let page = folder.tercet(&format!("replay {arguments} -o -")).ok();
    let death = format!(r#""turns":{},"survived":false"#, kill["example_cycle"]);
    assert!(page.contains(&death) && page.contains(r#""dialect":"0.9.2""#), "{arguments}");
}

#[test]
fn against_a_field_the_costs_and_the_score_add_up_to_300() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("field")).unwrap();
    folder
        .write("mine.red", "; It waits.\nwait jmp wait\n")
        .write("field/clear.red", "mov 2, <1\njmp -1, -3\n")
        .write("field/dies.red", "dat 0\n")
        .write("field/idles.red", "jmp 0\n")
        .write("field/sweep.red", "mov 2, <1\njmp -1, -4\n");
    let rest = "--preset tiny -r 6";
    let result =
        folder.tercet(&format!("explain mine.red --against field {rest} --format json")).json();
    let score =
        folder.tercet(&format!("score mine.red --against field {rest} --format json")).json();
    assert_eq!((&result["score"], &score["score"]), (&100.0.into(), &100.0.into()));
    let summary = |cost: &serde_json::Value| {
        format!(
            "{} {} {} {}",
            cost["kind"], cost["line"]["line"], cost["points"], cost["opponents"]
        )
    };
    let costs: Vec<_> = result["costs"].as_array().unwrap().iter().map(summary).collect();
    assert_eq!(costs, [r#""bombed" 2 150.0 2"#, r#""tie" null 50.0 1"#]);
    assert_eq!(result["opponents"][1]["wins"], 6);

    let text = folder.tercet(&format!("explain mine.red field {rest}")).ok();
    let first =
        "150.0  killed by a write on line 2 `jmp wait`, against 2 opponents, most of all clear";
    assert!(text.contains(first) && text.contains("tercet debug mine.red field"), "{text}");

    folder.write("field/empty.red", "");
    folder.tercet(&format!("explain mine.red field {rest}")).fails(1, "empty.red");
}
