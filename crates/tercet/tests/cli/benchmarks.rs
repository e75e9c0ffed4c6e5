//! `score --margin`, `compare`, groups and weights. `arena/tests/sampling.rs` tests the statistics.

use serde_json::{Value, json};

use crate::support::Folder;

const NANO: &str = "--preset nano --against bench";

/// `old.red`, `new.red`, `dud.red`, and a benchmark in two folders.
fn with_benchmark() -> Folder {
    let folder = Folder::new();
    let bomber = |step| format!(";name Bomber\nadd #{step}, 1\nmov 2, 4\njmp -2\n");
    folder.write("old.red", bomber(7)).write("new.red", bomber(12)).write("dud.red", "dat 0\n");
    for step in [4, 28, 36] {
        folder.write(
            &format!("bench/stones/{step}.red"),
            bomber(step).replace("Bomber", &format!("S{step}")),
        );
    }
    folder.write("bench/imps/imp.red", ";name =Imp\nmov 0, 1\n");
    folder
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn exact(folder: &Folder, rest: &str) -> Value {
    folder.tercet(&format!("score {rest} {NANO} --exhaustive --format json")).json()
}

#[test]
fn a_margin_is_reached_and_a_narrow_one_is_exact() {
    let folder = with_benchmark();
    let score =
        |rest: &str| folder.tercet(&format!("score new.red {NANO} --format json {rest}")).json();
    let rough = score("--margin 15");
    let [low, high] = [0, 1].map(|end| number(&rough["interval"][end]));
    assert!(high - low <= 30.0 && low < high);
    let counts = ["wins", "losses", "ties"].map(|key| number(&rough[key]));
    assert_eq!(number(&rough["rounds_played"]), counts.iter().sum::<f64>());
    assert!(number(&rough["rounds_played"]) < 2.0 * 142.0);
    assert_eq!(score("--margin 15 --threads 1"), rough);
    assert_ne!(score("--margin 15 --seed word")["opponents"], rough["opponents"]);

    let fine = score("--margin 0.01");
    assert_eq!(fine["rounds_played"], 4 * 142);
    assert!((number(&fine["score"]) - number(&exact(&folder, "new.red")["score"])).abs() < 1e-9);
}

#[test]
fn groups_have_subtotals_and_weights() {
    let folder = with_benchmark();
    let plain = exact(&folder, "new.red");
    let [imps, stones] = [0, 1].map(|group| number(&plain["groups"][group]["score"]));
    assert_eq!(plain["groups"][1]["name"], "stones");
    assert_eq!(plain["opponents"][0]["group"], "imps");
    for (weights, wanted) in [
        ("", (imps + 3.0 * stones) / 4.0),
        ("--weight imps=3", (imps + stones) / 2.0),
        ("--weight imps/=1.5 --weight stones=0.5", (imps + stones) / 2.0),
        ("--weight stones=0", imps),
    ] {
        assert!(
            (number(&exact(&folder, &format!("new.red {weights}"))["score"]) - wanted).abs() < 1e-9
        );
        let line = format!("score new.red {NANO} {weights} --margin 0.01 --format json");
        assert!((number(&folder.tercet(&line).json()["score"]) - wanted).abs() < 1e-9, "{weights}");
    }
    insta::assert_snapshot!(
        folder.tercet(&format!("score new.red {NANO} --weight imps=3 --worst-first -P")).ok()
    );
}

#[test]
fn folders_of_one_name_go_by_their_paths() {
    let folder = with_benchmark();
    folder.write("other/imps/imp.red", "mov 0, 1\n");
    let groups = &exact(&folder, "new.red --against other")["groups"];
    let names: Value =
        groups.as_array().unwrap().iter().map(|group| group["name"].clone()).collect();
    assert_eq!(names, json!(["other/imps", "bench/imps", "stones"]));
}

#[test]
fn several_warriors_are_scored_as_each_alone() {
    let folder = with_benchmark();
    assert_eq!(
        exact(&folder, "old.red new.red")["scores"],
        json!([exact(&folder, "old.red"), exact(&folder, "new.red")])
    );
    let print = |format| {
        folder
            .tercet(&format!("score old.red new.red {NANO} -P --worst-first --format {format}"))
            .ok()
    };
    insta::assert_snapshot!(print("text") + &print("csv").replace('\\', "/"));
}

#[test]
fn compare_says_which_is_better() {
    let folder = with_benchmark();
    let compare =
        |versions: &str| folder.tercet(&format!("compare {versions} {NANO} --format json")).json();
    let gain =
        number(&exact(&folder, "new.red")["score"]) - number(&exact(&folder, "old.red")["score"]);
    assert!(gain > 10.0, "{gain}");
    let result = compare("old.red new.red");
    assert_eq!(result["verdict"], "second");
    assert!(
        (number(&result["interval"][0])..=number(&result["interval"][1])).contains(&gain),
        "{result:#}"
    );
    assert_eq!(compare("new.red old.red")["difference"], -number(&result["difference"]));
    assert_eq!(compare("new.red old.red")["verdict"], "first");
    assert_eq!(compare("new.red new.red")["verdict"], "level");

    let race = compare("old.red dud.red new.red new.red");
    let ranks: Value =
        race["warriors"].as_array().unwrap().iter().map(|each| each["rank"].clone()).collect();
    assert_eq!(ranks, json!([3, 4, 1, 1]));
    assert_eq!(race["ranking"], json!([2, 3, 0, 1]));
    let print = |versions| folder.tercet(&format!("compare {versions} {NANO}")).ok();
    insta::assert_snapshot!(print("old.red new.red") + "\n" + &print("old.red dud.red new.red"));
}

#[test]
fn a_note_names_the_margin_only_where_it_saves_half() {
    let folder = with_benchmark();
    for start in 6..30 {
        folder.write(&format!("alike/{start}.red"), format!("mov 2, <1\njmp -1, -{start}\n"));
    }
    let notes =
        |rest: &str| folder.tercet(&format!("score new.red --preset tiny -c 800 {rest}")).stderr;
    assert!(notes("--against alike").contains("`--margin` reaches"));
    assert!(!notes("--against alike/6.red").contains("--margin"));
    assert!(!notes("--against alike --margin 20").contains("--margin"));
}

#[test]
fn bad_margins_and_weights_are_refused() {
    let folder = with_benchmark();
    for command in ["score new.red", "compare old.red new.red"] {
        for (options, message) in [
            ("--margin 0", "above 0"),
            ("--margin -1", "above 0"),
            ("--margin nan", "above 0"),
            ("--weight papers=2", "no group `papers`; the opponents are in `imps` and `stones`"),
            ("--weight imps=-1", "must be 0, or from"),
            ("--weight imps=inf", "must be 0, or from"),
            ("--weight imps", "a form like"),
            ("--weight imps=1 --weight imps=2", "two weights"),
            ("--weight imps=0 --weight stones=0", "no opponent is left"),
        ] {
            folder.tercet(&format!("{command} {NANO} {options}")).fails(2, message);
        }
    }
    folder.tercet(&format!("score new.red {NANO} --margin 1 -P")).fails(2, "excludes exhaustive");
    folder.tercet(&format!("compare new.red {NANO}")).fails(2, "2 values required");
}
