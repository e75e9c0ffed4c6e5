//! `new`, `add`, `remove` and `show`.

use serde_json::json;

use super::{assert_equals_tournament, column, hill, json, with_field};
use crate::support::Folder;

/// `N.red` dies in its turn N + 1, so it beats every lower one. They are 2 apart: no first move helps.
fn with_ladder() -> Folder {
    let folder = Folder::new();
    for rung in 1..=5 {
        let text = format!(";name R{rung}\n;author Us\n;assert 1\ndjn 0, #{}\n", 2 * rung);
        folder.write(&format!("{rung}.red"), text);
    }
    folder
}

#[test]
fn a_hill_built_one_challenge_at_a_time_equals_one_tournament() {
    let folder = with_field(12);
    hill(&folder, "new all.hill --preset nano --unlimited -r 20 -F 77");
    hill(&folder, "new roomy.hill --preset nano -r 20 -F 77");
    hill(&folder, "new batch.hill --preset nano --unlimited -r 20 -F 77");
    hill(&folder, "add batch.hill field");
    for number in 0..12 {
        for name in ["all", "roomy"] {
            let report = json(&folder, &format!("add {name}.hill field/{number:02}.red"));
            assert_eq!(report["played"], number + 1);
        }
    }
    for ranking in ["mean", "recursive", "push-off", "diversity", "manhattan", "sd"] {
        let line = format!("tournament field --preset nano -r 20 -F 77 --rank {ranking}");
        let tournament = folder.tercet(&format!("{line} --format json")).json();
        for name in ["all", "roomy", "batch"] {
            let shown = json(&folder, &format!("show {name}.hill --rank {ranking}"));
            assert_equals_tournament(&shown, &tournament);
            assert_eq!(column(&shown["warriors"], "age"), json!(Vec::from_iter((0..12).rev())));
        }
    }
}

#[test]
fn the_lowest_is_pushed_off_and_the_old_retire() {
    let folder = with_ladder();
    let mut text = hill(&folder, "new h --preset nano --size 2 --retirement-age 2");
    for rung in [5, 2, 1, 3] {
        text += &format!("\n{}", hill(&folder, &format!("add h {rung}.red")));
    }
    text += &format!("\n{}\n", hill(&folder, "show h"));
    for line in hill(&folder, "show h --history").lines() {
        text += &format!("{}\n", &line["2026-12-31 23:59:59  ".len()..]);
    }
    insta::assert_snapshot!(text);
}

#[test]
fn several_challenges_in_one_command_are_as_one_by_one() {
    let folder = with_field(14);
    for name in ["one", "all"] {
        hill(&folder, &format!("new {name} --preset nano --size 4 --rank sd --retirement-age 3"));
    }
    hill(&folder, "add all field");
    for number in 0..14 {
        hill(&folder, &format!("add one field/{number:02}.red"));
    }
    assert_eq!(json(&folder, "show one"), json(&folder, "show all"));
    for key in ["kind", "name", "age", "rank", "by"] {
        let history =
            |name| column(&json(&folder, &format!("show {name} --history"))["history"], key);
        assert_eq!(history("one"), history("all"));
    }
}

#[test]
fn presets_give_the_rules() {
    let folder = Folder::new();
    for (number, (options, size, rounds, ranking, retirement)) in [
        ("", json!(20), 250, "mean", json!(null)),
        ("--preset nano", json!(50), 142, "mean", json!(null)),
        ("--preset nano -r 7500 --size 7", json!(7), 7500, "mean", json!(null)),
        ("--preset tiny --unlimited", json!(null), 1522, "recursive", json!(null)),
        ("--preset 94b", json!(25), 1500, "mean", json!(50)),
        ("--preset 94b --unlimited", json!(null), 1000, "recursive", json!(null)),
        ("--preset 94m", json!(10), 500, "mean", json!(null)),
    ]
    .into_iter()
    .enumerate()
    {
        hill(&folder, &format!("new {number} {options}"));
        let shown = json(&folder, &format!("show {number}"));
        let own = &shown["hill"];
        let found = json!([own["size"], shown["rounds"], own["ranking"], own["retirement_age"]]);
        assert_eq!(found, json!([size, rounds, ranking, retirement]), "{options}");
    }
    for preset in tercet_mars::Settings::preset_names() {
        hill(&folder, &format!("new {preset}.hill --preset {preset}"));
    }
}

#[test]
fn impossible_rules_make_no_file() {
    let folder = Folder::new();
    for (options, message) in [
        ("--size 0", "the size must be"),
        ("--rounds 0", "the rounds must be"),
        ("--seed 3", "must be at least the distance"),
        ("--preset 94m --size 36", "from 1 to 35"),
        ("--preset 94m --unlimited", "must have a size"),
        ("--preset 94m --rank sd", "ranks only"),
        ("--preset nano --melee --size 20", "cannot hold 21 warriors"),
        ("--melee --formula 1/(S-2)", "bad score formula"),
        ("--formula S", "only a melee"),
    ] {
        folder.tercet(&format!("hill new h {options}")).fails(2, message);
        assert!(!folder.path("h").exists());
    }
}

#[test]
fn a_warrior_under_another_name_is_noticed() {
    let folder = with_ladder();
    folder.write("again.red", ";name Other\n;assert 1\nx djn.b x, #1+1 ; the same as 1.red\n");
    for (name, options) in [("fixed", ""), ("all", "--unlimited")] {
        hill(&folder, &format!("new {name} --preset nano {options}"));
        let report = json(&folder, &format!("add {name} 1.red again.red"));
        assert_eq!(column(&report["challenges"], "outcome"), json!(["entered", "already-there"]));
        let text = hill(&folder, &format!("add {name} again.red"));
        assert_eq!(text, "Other (`again.red`) is already there, as R1 by Us\nPlayed 0 battles\n");
    }
}

#[test]
fn a_removed_warrior_keeps_its_results() {
    let folder = with_ladder();
    folder.write("twin.red", ";name R1\njmp 0");
    hill(&folder, "new h --preset nano");
    hill(&folder, "add h 1.red twin.red 2.red 3.red");
    folder.tercet("hill remove h R1").fails(1, "id:1 (1.red, by Us, added 20");
    folder.tercet("hill remove h R2 nobody").fails(1, "no member `nobody`");
    hill(&folder, "remove h id:2 r3 3.red");
    assert_eq!(column(&json(&folder, "show h")["warriors"], "name"), json!(["R1", "R2"]));
    let report = json(&folder, "add h 3.red");
    assert_eq!(json!([report["played"], report["reused"]]), json!([0, 3]));
}

#[test]
fn a_warrior_that_breaks_the_rules_is_left_out() {
    let folder = Folder::new();
    folder.write("good.red", "jmp 0").write("bad.red", "mvo 0").write("p.red", "nop 0\nldp 0, 1");
    hill(&folder, "new h --preset 94nop -r 1");
    let ran = folder.tercet("hill add h bad.red p.red missing.red good.red --format json");
    assert!(ran.status == Some(1) && ran.stderr.contains("p.red:2:1"), "{ran:#?}");
    assert_eq!(ran.json()["left_out"], json!(["bad.red", "p.red", "missing.red"]));
    assert_eq!(column(&json(&folder, "show h")["warriors"], "name"), json!(["good"]));
}

#[test]
fn a_text_without_instructions_neither_enters_nor_ages_the_members() {
    let folder = with_ladder();
    folder.write("empty.red", "").write("prose.red", "I cannot help with that\n");
    hill(&folder, "new h --preset nano");
    hill(&folder, "add h 1.red");
    let before = json(&folder, "show h");
    for name in ["empty.red", "prose.red"] {
        for command in ["add", "try"] {
            let message = format!("`{name}` has no instructions");
            folder.tercet(&format!("hill {command} h {name}")).fails(1, &message);
        }
    }
    assert_eq!(json(&folder, "show h"), before);
}

#[test]
fn a_secret_seed_is_new_for_each_hill_and_a_public_one_gets_a_note() {
    let folder = with_field(5);
    let public = folder.tercet("hill new public --preset nano");
    assert!(public.stderr.lines().count() == 1 && public.stderr.contains("`--secret-seed`"));
    folder.tercet("hill new both --secret-seed --seed 5000").fails(2, "--seed");
    let [one, other] = ["one", "other"].map(|name| {
        let made = folder.tercet(&format!("hill new {name} --preset nano -r 100 --secret-seed"));
        assert!(made.stderr.is_empty() && made.stdout.contains("secret seed"), "{made:?}");
        hill(&folder, &format!("add {name} field"));
        json(&folder, &format!("show {name}"))
    });
    assert_eq!(json!([one["seed"], one["hill"]["secret_seed"]]), json!([null, true]));
    assert_ne!(one["pairings"], other["pairings"]);
}

#[test]
fn long_and_odd_names_are_cut_and_cleaned_in_every_format() {
    let folder = Folder::new();
    let name = format!("a\u{200f}b\u{2028}{}", "c".repeat(200_000));
    folder.write("odd\u{200f}.red", format!(";name {name}\n;author {name}\njmp 0"));
    hill(&folder, "new h --preset nano");
    hill(&folder, "add h .");
    hill(&folder, "export h");
    let mut outputs = vec![folder.read("hill32.dat")];
    for format in ["text", "csv", "json"] {
        outputs.push(hill(&folder, &format!("show h --format {format}")));
        outputs.push(hill(&folder, &format!("show h --history --format {format}")));
    }
    for output in outputs {
        assert!(output.contains("a\u{fffd}b") && !output.contains(['\u{200f}', '\u{2028}']));
        assert!(!output.contains(&"c".repeat(200)));
    }
}

#[test]
fn a_melee_hill_scores_as_one_battle_of_all() {
    let folder = with_field(5);
    folder.write("dies.red", "dat 0");
    hill(&folder, "new h --preset nano --melee --size 5 -r 50 -F 20");
    hill(&folder, "add h field");
    let files = "field/00.red field/01.red field/02.red field/03.red field/04.red";
    let battle = folder.tercet(&format!("battle {files} --preset nano -r 50 -F 20 --format json"));
    let battle = battle.json();
    let shown = json(&folder, "show h");
    for key in ["wins", "losses", "ties"] {
        assert_eq!(column(&shown["warriors"], key), column(&battle["warriors"], key));
    }
    let points = battle["warriors"][0]["score"].as_f64().unwrap();
    assert_eq!(shown["warriors"][0]["score"], 100.0 * points / 50.0);

    assert_eq!(json(&folder, "add h dies.red")["challenges"][0]["outcome"], "failed");
    assert_eq!(json(&folder, "show h"), shown);
    hill(&folder, "remove h W0");
    assert_eq!(json(&folder, "show h")["warriors"][0]["score"], shown["warriors"][1]["score"]);
    folder.tercet("hill export h").fails(1, "melee");
}

#[test]
fn a_hill_serves_as_opponents_with_its_own_settings() {
    let folder = with_field(4);
    hill(&folder, "new h --preset nano");
    hill(&folder, "add h field");
    let score = |rest: &str| {
        let result = folder.tercet(&format!("score field/00.red {rest} --format json")).json();
        json!([result["settings"], column(&result["opponents"], "score")])
    };
    assert_eq!(score("--against h"), score("--against field --preset nano"));
    assert_eq!(score("--against h -c 50"), score("--against field --preset nano -c 50"));
    assert_eq!(score("--against h --preset tiny"), score("--against field --preset tiny"));
    folder.write("tuned.red", "STEP equ 1\nspl 0\nmov 2, <STEP\njmp -1");
    let tuned = folder.tercet("optimize tuned.red --vary STEP=1..9 --against h -r 4 --format json");
    assert_eq!(tuned.json()["settings"]["core_size"], 80);
}
