//! Archives, Koenigstuhl's files, and hills of earlier releases.

use serde_json::json;

use super::{column, hill, json, with_field};
use crate::support::{Folder, repository};

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(repository("crates/tercet/tests/hill").join(name)).unwrap()
}

/// The example of corewar.dev, in points per 100 rounds.
const PUBLISHED: [[u32; 5]; 5] = [
    [140, 200, 100, 150, 220],
    [50, 130, 100, 150, 210],
    [180, 160, 100, 40, 90],
    [120, 100, 240, 120, 130],
    [60, 70, 190, 140, 110],
];

fn with_published() -> Folder {
    let folder = Folder::new();
    let entries = ["A", "B", "C", "D", "E"].map(|name| format!("{name}\nSo\n{name}.red\n94\n"));
    let transposed = (0..25).map(|at| 10_000 * PUBLISHED[at % 5][at / 5]);
    folder.write("in/hill32.dat", format!("5\n{}", entries.concat()));
    folder.write("in/hill32.scores", Vec::from_iter(transposed.flat_map(u32::to_le_bytes)));
    hill(&folder, "new h --unlimited");
    folder
}

#[test]
fn imported_scores_rank_as_published_and_export_unchanged() {
    let folder = with_published();
    hill(&folder, "import h in");
    for (ranking, order) in
        [("push-off", [0, 3, 1, 4, 2]), ("diversity", [0, 3, 2, 1, 4]), ("sd", [0, 3, 4, 2, 1])]
    {
        assert_eq!(json(&folder, &format!("show h --rank {ranking}"))["ranking"], json!(order));
    }
    hill(&folder, "export h -o out");
    for name in ["hill32.dat", "hill32.scores"] {
        let read = |side: &str| std::fs::read(folder.path(side).join(name)).unwrap();
        assert_eq!(read("out"), read("in"));
    }
    folder.tercet("hill import h in").fails(1, "has no members");
    folder.write("new.red", "jmp 0").tercet("hill add h new.red").fails(1, "without its source");
}

/// In `sd`, the scores against an opponent count by their own spread.
#[test]
fn sd_and_manhattan_are_different_rankings() {
    let folder = Folder::new();
    let scores: [u32; 16] = [
        1300000, 1150000, 1400000, 1250000, 1150000, 1300000, 1400000, 1500000, 950000, 1400000,
        1300000, 400000, 1700000, 1050000, 2500000, 1300000,
    ];
    let entries =
        ["Ash", "Birch", "Cedar", "Elm"].map(|name| format!("{name}\nSo\n{name}.red\n94\n"));
    folder.write("hill32.dat", format!("4\n{}", entries.concat()));
    folder.write("hill32.scores", scores.map(u32::to_le_bytes).concat());
    hill(&folder, "new h --unlimited");
    hill(&folder, "import h .");
    assert_eq!(json(&folder, "show h --rank sd")["ranking"], json!([1, 2, 0, 3]));
    assert_eq!(json(&folder, "show h --rank manhattan")["ranking"], json!([2, 1, 0, 3]));
}

#[test]
fn an_export_gets_its_own_sources_back_from_the_hill_or_from_folders() {
    let folder = Folder::new();
    let files = ["in/a/entry.red", "in/b/entry.red", "in/b/other.txt", "in/b/bare"];
    for (number, file) in files.iter().enumerate() {
        folder.write(file, format!(";name Same\n;assert 1\ndjn 0, #{}", 10 + 2 * number));
    }
    hill(&folder, "new h --preset nano --unlimited");
    hill(&folder, &format!("add h {}", files.join(" ")));
    hill(&folder, "export h -o out");
    let played = |name: &str| {
        let result = folder.tercet(&format!("tournament {name} -r 2 --format json")).json();
        json!([column(&result["warriors"], "score"), result["left_out"]])
    };
    for (name, sources) in [("from-hill", "h"), ("from-folders", "in")] {
        hill(&folder, &format!("new {name} --preset nano --unlimited"));
        hill(&folder, &format!("import {name} out --warriors {sources}"));
        assert_eq!(played(name), played("h"));
    }
}

#[test]
fn bad_published_files_import_nothing() {
    for (name, content, message) in [
        ("hill32.dat", &b"five\n"[..], "line 1"),
        ("hill32.dat", b"5\nA\nSo\n", "ends in warrior 1 of 5"),
        ("hill32.dat", b"99999999999\n", "more than 10000"),
        ("hill32.scores", &[0; 99], "take 100 bytes"),
        ("hill32.scores", &[0xff; 100], "row 1, column 1"),
    ] {
        let folder = with_published();
        folder.write(&format!("in/{name}"), content).tercet("hill import h in").fails(1, message);
        assert_eq!(json(&folder, "show h")["warriors"], json!([]));
    }
}

#[test]
fn an_exported_hill_is_imported_with_its_sources_and_plays_on() {
    let folder = with_field(6);
    std::fs::rename(folder.path("field/05.red"), folder.path("last.red")).unwrap();
    for name in ["played", "beside", "apart"] {
        hill(&folder, &format!("new {name} --preset nano --unlimited"));
    }
    hill(&folder, "add played field");
    hill(&folder, "export played -o field");
    hill(&folder, "export played");
    let first = &json(&folder, "show played")["pairings"][0];
    let points = 3 * first["wins"].as_u64().unwrap() + first["ties"].as_u64().unwrap();
    let bytes = std::fs::read(folder.path("hill32.scores")).unwrap();
    // Row 1, column 0.
    assert_eq!(bytes[20..24], ((points * 1_000_000 / 142) as u32).to_le_bytes());

    hill(&folder, "import beside field");
    hill(&folder, "import apart hill32.dat --warriors field");
    let exports = ["played", "beside", "apart"].map(|name| {
        assert_eq!(json(&folder, &format!("add {name} last.red"))["played"], 6);
        hill(&folder, &format!("export {name} -o {name}.out"));
        std::fs::read(folder.path(&format!("{name}.out/hill32.scores"))).unwrap()
    });
    assert!(exports[0] == exports[1] && exports[0] == exports[2]);
}

/// Each has the example nano warriors, a macOS `._` file and a page.
#[test]
fn archives_are_read_without_unpacking() {
    for name in ["nano.tar.gz", "nano.zip"] {
        let folder = Folder::new();
        let bytes = fixture(name);
        folder.write(name, &bytes).write("cut.zip", &bytes[..bytes.len() - 9]);
        hill(&folder, "new h --preset nano");
        folder.tercet("hill add h cut.zip").fails(1, "it is damaged");
        hill(&folder, &format!("add h {name}"));
        let warriors = &json(&folder, "show h")["warriors"];
        assert_eq!(column(warriors, "file"), json!(["clear.red", "paper.red"]));
        assert_eq!(folder.path("").read_dir().unwrap().count(), 3);
    }
}

/// The file is as the first version of the schema wrote it. Every later release must open it whole.
#[test]
fn a_hill_of_version_1_opens() {
    let folder = with_field(1);
    folder.write("h", fixture("version-1.hill"));
    let shown =
        hill(&folder, "show h --format csv") + &hill(&folder, "show h --history --format csv");
    assert_eq!(shown.as_bytes(), fixture("version-1.csv"));
    assert_eq!(json(&folder, "add h field")["played"], 3);
}

#[test]
fn other_files_are_refused_and_left_alone() {
    let folder = with_field(1);
    let mut later = fixture("version-1.hill");
    // The header's `user_version`.
    later[63] = 99;
    let cut = fixture("version-1.hill")[..9000].to_vec();
    for (bytes, message) in [
        (b"some notes".to_vec(), "not a Tercet hill"),
        (later, "a later version"),
        (cut, "damaged"),
    ] {
        folder.write("h", &bytes).tercet("hill add h field").fails(1, message);
        folder.tercet("hill new h").fails(1, "exists");
        assert!(std::fs::read(folder.path("h")).unwrap() == bytes);
    }
    folder.tercet("hill show missing").fails(1, "no such file");
    assert!(!folder.path("missing").exists());
}
