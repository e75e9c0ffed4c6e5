use crate::support::{Folder, Ran, TERCET, files_in, repository};

#[test]
fn prints_a_table() {
    insta::assert_snapshot!(
        Folder::with_warriors().tercet("battle scanner.red paper.red --seed 4000 -r 50").ok()
    );
}

#[test]
fn prints_json() {
    let line = "battle imp.red clear.red pebble.red --seed 4000 -r 9 --format json";
    insta::assert_snapshot!(Folder::with_warriors().tercet(line).ok());
}

#[test]
fn the_seed_is_that_of_pmars_on_any_number_of_threads() {
    let folder = Folder::with_warriors();
    for pair in ["scanner.red paper.red", "switcher.red scanner.red"] {
        let koth = folder.tercet(&format!("pmars -bk -r 40 -F 777 {pair}")).ok();
        for threads in [1, 3] {
            let result = folder
                .tercet(&format!(
                    "battle {pair} -r 40 --seed 777 --threads {threads} --format json"
                ))
                .json();
            let line =
                |warrior: &serde_json::Value| format!("{} {}\n", warrior["wins"], warrior["ties"]);
            assert_eq!(
                result["warriors"].as_array().unwrap().iter().map(line).collect::<String>(),
                koth
            );
        }
    }
}

#[test]
fn a_battle_without_a_seed_names_one_that_repeats_it() {
    let folder = Folder::with_warriors();
    let line = "battle scanner.red stone.red -r 10 --format json";
    let first = folder.tercet(line).json();
    assert_eq!(folder.tercet(&format!("{line} --seed {}", first["seed"])).json(), first);
}

#[test]
fn options_override_a_preset() {
    let line = "battle imp.red imp.red --preset nano --cycles 50 --exhaustive --format json";
    let result = Folder::with_warriors().tercet(line).json();
    assert_eq!((&result["settings"]["core_size"], &result["rounds"]), (&80.into(), &142.into()));
    assert_eq!(result["instructions"], 142 * 100);
}

#[test]
fn the_dialect_decides_whether_an_immediate_operand_is_stale() {
    let folder = Folder::new();
    folder.write("a.red", "own add.ab >0, #5\n seq.ab #5, own\n dat 0\n jmp 0\n");
    let line = "battle a.red -r 1 --format json";
    assert_eq!(folder.tercet(line).json()["warriors"][0]["losses"], 1);
    let old =
        Ran::from(folder.command(TERCET, line).env("TERCET_DIALECT", "0.9.2").output().unwrap());
    assert_eq!(old.json()["warriors"][0]["losses"], 0);
}

#[test]
fn impossible_settings_are_usage_errors() {
    let folder = Folder::with_warriors();
    for (options, message) in [
        ("--core-size 150", "cannot hold 2 warriors"),
        ("--core-size 0", "core size must be from 1"),
        ("--distance 5", "at least the length limit"),
        ("--seed 5", "at least the distance"),
        ("--read-limit 7", "must divide"),
        ("--write-limit 400 --dialect 0.9.2", "no read or write limits"),
        ("imp.red --exhaustive", "exactly two"),
    ] {
        folder.tercet(&format!("battle imp.red imp.red {options}")).fails(2, message);
    }
}

#[test]
fn every_file_is_reported_before_giving_up() {
    let folder = Folder::new();
    let ran = folder.write("bad.red", "mov 0\n").tercet("battle missing.red bad.red");
    assert!(ran.stderr.contains("cannot read `missing.red`") && ran.stdout.is_empty(), "{ran:#?}");
    ran.fails(1, "bad.red:1:");
}

#[test]
fn a_name_cannot_command_the_terminal() {
    let folder = Folder::new();
    let table = folder.write("a.red", ";name a\x1b[2Jb\njmp 0\n").tercet("battle a.red -r 1").ok();
    assert!(table.contains("a\u{fffd}[2Jb"), "{table}");
}

#[test]
fn the_examples_are_clean_and_survive_alone() {
    for (folder, preset) in [("", "94"), ("nano", "nano"), ("tiny", "tiny")] {
        for file in files_in(&repository("examples/redcode").join(folder), "red") {
            let line = format!("battle --preset {preset} -r 1 --cycles 200 --format json");
            let ran = Ran::from(Folder::new().command(TERCET, &line).arg(&file).output().unwrap());
            assert_eq!(ran.stderr, "");
            assert_eq!(ran.json()["warriors"][0]["losses"], 0, "{file:?}");
        }
    }
}
