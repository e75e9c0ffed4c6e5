//! What the commands make of folders, archives and hills, and of files that are no warriors.

use crate::support::{Folder, repository};

const SCORE: &str = "score stone.red --rounds 4 --format json --against";

fn with_nested_folder() -> Folder {
    let folder = Folder::with_warriors();
    for name in ["top", "imps/one", "stones/two", ".hidden/three"] {
        folder.write(&format!("nested/{name}.red"), "jmp 0\n");
    }
    folder
}

fn with_hill() -> Folder {
    let folder = Folder::new();
    folder.write("sitter.red", ";name Sitter: the first\njmp 0\n").write("imp.red", "mov 0, 1\n");
    folder.tercet("hill new n.hill --preset nano").ok();
    folder.tercet("hill add n.hill sitter.red imp.red").ok();
    std::fs::copy(repository("crates/tercet/tests/hill/nano.zip"), folder.path("n.zip")).unwrap();
    folder
}

#[test]
fn subfolders_are_named_unless_they_count() {
    let folder = with_nested_folder();
    let count = |line: &str| folder.tercet(line).json()["opponents"].as_array().unwrap().len();
    assert_eq!(count(&format!("{SCORE} nested")), 1);
    assert_eq!(count(&format!("{SCORE} nested --recursive")), 3);
    for command in [SCORE, "check", "tournament -r 1 imp.red"] {
        let ran = folder.tercet(&format!("{command} nested"));
        assert!(ran.stderr.contains("`imps` and `stones`"), "{ran:#?}");
        assert!(ran.stderr.contains("`--recursive`"), "{ran:#?}");
        let ran = folder.tercet(&format!("{command} nested --recursive"));
        assert!(!ran.stderr.contains("passed over"), "{ran:#?}");
    }
    std::fs::remove_file(folder.path("nested/top.red")).unwrap();
    assert_eq!(count(&format!("{SCORE} nested")), 2);
}

#[cfg(unix)]
#[test]
fn a_loop_of_links_counts_each_warrior_once() {
    let folder = with_nested_folder();
    std::os::unix::fs::symlink("..", folder.path("nested/imps/up")).unwrap();
    let result = folder.tercet(&format!("{SCORE} nested --recursive")).json();
    assert_eq!(result["opponents"].as_array().unwrap().len(), 3);
}

#[test]
fn one_folder_without_warriors_does_not_stop_the_others() {
    let folder = Folder::new();
    folder.write("inbox/ann/warrior.txt", "jmp 0\n").write("inbox/bob/imp.red", "mov 0, 1\n");
    folder.tercet("hill new n.hill --preset nano").ok();
    let ran = folder.tercet("hill add n.hill inbox/ann inbox/bob");
    assert!(ran.stderr.contains("`warrior.txt`"), "{ran:#?}");
    assert!(ran.ok().contains("imp by Anonymous enters"));
}

#[test]
fn a_text_without_instructions_is_left_out_of_fields_and_warned_of_elsewhere() {
    let folder = Folder::with_warriors();
    folder.write("empty.red", "").write("prose.red", "I cannot help with that\n");
    let alone = folder.tercet(&format!("{SCORE} paper.red")).json();
    let ran = folder.tercet(&format!("{SCORE} paper.red empty.red prose.red"));
    assert!(ran.stderr.contains("`prose.red` has no instructions; it is left out"), "{ran:#?}");
    let padded = ran.json();
    assert_eq!(padded["score"], alone["score"]);
    assert_eq!(padded["left_out"], serde_json::json!(["empty.red", "prose.red"]));

    folder.tercet("hill new h.hill --rounds 2").ok();
    folder.tercet("hill add h.hill imp.red prose.red").fails(1, "`prose.red` has no instructions");
    let members = folder.tercet("hill show h.hill --format json").json();
    assert_eq!(members["warriors"].as_array().unwrap().len(), 1);

    for command in ["battle -r 1 imp.red", "check", "build"] {
        folder.tercet(&format!("{command} empty.red")).fails(0, "no-instructions");
    }
}

#[test]
fn a_hill_or_an_archive_is_not_taken_for_one_warrior() {
    let folder = with_hill();
    let commands = [
        "battle imp.red FILE",
        "explain FILE imp.red",
        "replay FILE",
        "debug FILE",
        "score FILE --against imp.red",
        "optimize FILE --vary X=1..2 --against imp.red",
        "hill try n.hill FILE",
        "check FILE",
        "build FILE",
    ];
    for command in commands {
        folder.tercet(&command.replace("FILE", "n.hill")).fails(1, "it is a hill, not one warrior");
        folder.tercet(&command.replace("FILE", "n.zip")).fails(1, "zip archive, not one warrior");
    }
}

#[test]
fn a_hills_member_plays_under_the_hills_settings() {
    let folder = with_hill();
    let arguments = ["n.hill:Sitter: the first", "n.hill:imp.red"];
    let mut battle = folder.command(crate::support::TERCET, "battle -F 20 --format json");
    let of_members = crate::support::Ran::from(battle.args(arguments).output().unwrap()).json();
    let of_files =
        folder.tercet("battle -F 20 --format json --preset nano sitter.red imp.red").json();
    assert_eq!(of_members["settings"], of_files["settings"]);
    assert_eq!(of_members["instructions"], of_files["instructions"]);
    assert_eq!(of_members["warriors"][0]["name"], "Sitter: the first");

    let scored = folder.tercet("score imp.red --against n.hill:sitter.red --format json").json();
    assert_eq!(scored["opponents"].as_array().unwrap().len(), 1);
    folder.tercet("battle n.hill:Nobody").fails(1, "Nobody");
    folder.tercet("replay n.hill:imp.red -o n.hill").fails(2, "is an input");
}
