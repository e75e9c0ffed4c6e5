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

const TUNABLE: &str = ";name Tunable\nSTEP equ 7\nSAME equ 4\nadd #STEP, 1\nmov 2, SAME\njmp -2\n";

#[test]
fn a_tuning_reports_what_changed_and_offers_the_next_best() {
    let folder = with_benchmark();
    folder.write("equs.red", TUNABLE);
    folder.write(
        "markers.red",
        TUNABLE.replace("equ 7", "equ !(1..79):7").replace("equ 4", "EQU ![4]"),
    );
    for line in ["equs.red --vary STEP=1..79 --vary SAME=4..4", "markers.red"] {
        let result =
            folder.tercet(&format!("optimize {line} {NANO} -r 150 -o 1.red --format json")).json();
        assert_eq!(result["changes"].as_array().unwrap().len(), 1, "{result:#}");
        assert_eq!(result["changes"][0]["name"], "STEP");
        assert_eq!(result["runners_up"].as_array().unwrap().len(), 2);
        folder.write("2.red", result["runners_up"][0]["source"].as_str().unwrap());
        let scores = [&result["before"], &result["after"], &result["runners_up"][0]["after"]];
        for (file, reported) in ["equs.red", "1.red", "2.red"].into_iter().zip(scores) {
            assert!(
                (number(&exact(&folder, file)["score"]) - number(&reported["score"])).abs() < 1e-9
            );
        }
        let text = folder.tercet(&format!("optimize {line} {NANO} -o 3.red")).ok();
        assert!(text.starts_with("STEP: 7 -> ") && !text.contains("SAME"), "{text}");
        assert!(text.contains("The next best"), "{text}");
    }
}

#[test]
fn the_searches_obey_the_weights() {
    let folder = with_benchmark();
    folder
        .write("equs.red", TUNABLE)
        .write("markers.red", TUNABLE.replace("equ 7", "equ !(1..79):7"));
    // The best step against this one is not the best against the imp.
    std::fs::remove_dir_all(folder.path("bench/stones")).unwrap();
    folder.write("bench/stones/clear.red", "mov 2, <1\njmp -1, -3\n");
    for line in ["equs.red --vary STEP=1..79", "markers.red"] {
        let [for_imps, for_stones] = ["imps=1000", "stones=1000"].map(|weight| {
            let options = format!("--weight {weight}");
            let tuned = format!("optimize {line} {NANO} {options} -r 300 -o 1.red --format json");
            let after = number(&folder.tercet(&tuned).json()["after"]["score"]);
            let result = exact(&folder, &format!("1.red {options}"));
            assert!((number(&result["score"]) - after).abs() < 1e-9);
            [0, 1].map(|group| number(&result["groups"][group]["score"]))
        });
        assert!(
            for_imps[0] > for_stones[0] && for_imps[1] < for_stones[1],
            "{for_imps:?}, {for_stones:?}"
        );
    }

    let evolve = format!("evolve {NANO} --from old.red -r 30000 --weight imps=5");
    let result = folder.tercet(&format!("{evolve} --format json")).json();
    for (file, reported) in [("evolved/best.red", &result), ("old.red", &result["start"])] {
        let wanted = number(&exact(&folder, &format!("{file} --weight imps=5"))["score"]);
        assert!((number(&reported["score"]) - wanted).abs() < 1e-9, "{result:#}");
    }
    assert!(result["held_out"]["start_score"].is_number());
    let text = folder.tercet(&evolve).ok();
    assert!(
        text.contains("Changes from the start:\n") && text.contains("The start scores"),
        "{text}"
    );
    folder.tercet(&evolve.replace("imps=5", "imps=6")).fails(1, "another");
}
