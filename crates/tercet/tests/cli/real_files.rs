//! Files as people and programs really write them. `redcode/reports` has one of each kind.

use crate::redcode_records::path;
use crate::support::{Folder, TERCET, files_in};

const LOOP: &str = "top add #9, 2\njmp top\n";

fn reports() -> Folder {
    let folder = Folder::new();
    for file in files_in(&path("reports"), "red") {
        folder.write(file.file_name().unwrap().to_str().unwrap(), std::fs::read(&file).unwrap());
    }
    folder
}

/// Each diagnostic of `check`, as `line code`.
fn diagnostics(folder: &Folder, arguments: &str) -> Vec<String> {
    let report = folder.tercet(&format!("check --format json {arguments}")).json();
    let all = report["diagnostics"].as_array().unwrap().iter();
    all.map(|each| format!("{} {}", each["line"], each["code"].as_str().unwrap())).collect()
}

#[test]
fn these_build_to_the_code_that_was_meant() {
    let folder = reports();
    for (name, meant, expected) in [
        ("trailing-nul", LOOP, None),
        ("markdown-fence", LOOP, None),
        ("listing-with-score", "jmp 0", None),
        ("check-rounds", "ldp #0, 1\njmp 0", None),
        ("check-warriors", "jmp 0", None),
        ("second-warrior", "jmp 0", Some("6 second-warrior")),
        ("name-from-prose", "jmp 0", Some("2 info-comment")),
        ("lone-word", LOOP, Some("2 lone-word")),
        ("joined-operand", "spl 1000\ndat #7", Some("3 joined-operand")),
    ] {
        let built = folder.tercet(&format!("build {name}.red")).ok();
        assert_eq!(built, folder.feed("build -", meant).ok(), "{name}");
        assert_eq!(diagnostics(&folder, &format!("{name}.red")), expected.as_slice(), "{name}");
    }
    folder.tercet("check joined-operand.red").fails(0, "pMARS misreads this line as `dat#77`");
}

#[test]
fn these_get_one_error_that_names_the_cause() {
    let folder = reports();
    for (name, expected, words) in [
        ("preset-hint-assert", "2 assertion-failed", "`--preset nano`"),
        ("preset-hint-length", "5 too-long", "`--preset lp`"),
        ("label-spelt-as-opcode", "2 reserved-word", "`div` is an opcode"),
        ("empty-equ", "2 missing-operand", "empty-equ.red:1:1"),
        ("slash-comment", "1 foreign-comment", "comments start with `;`"),
    ] {
        assert_eq!(diagnostics(&folder, &format!("{name}.red")), [expected], "{name}");
        folder.tercet(&format!("check {name}.red")).fails(1, words);
    }
    folder.tercet("check --preset nano preset-hint-assert.red").ok();
    folder.tercet("check --preset lp preset-hint-length.red").ok();
    folder.tercet("check --preset auto preset-hint-assert.red preset-hint-length.red").ok();
}

#[test]
fn rounds_and_warriors_count_once_they_are_given() {
    let folder = reports();
    folder.tercet("check --rounds 2 --warriors 1 check-rounds.red check-warriors.red").ok();
    folder.tercet("check --rounds 1 check-rounds.red").fails(1, "`--rounds 2`");
    folder.tercet("check --warriors 2 check-warriors.red").fails(1, "WARRIORS is 2");
    folder.tercet("pmars -b check-rounds.red").fails(3, "the assertion is false");
}

#[test]
fn pmars_refuses_a_fence() {
    reports().tercet("pmars markdown-fence.red").fails(3, "a Markdown fence is not Redcode");
}

#[test]
fn the_server_build_has_no_marks() {
    let folder = reports();
    let run = |build: &str, line: &str| {
        let mut command = folder.command(TERCET, &format!("pmars {line} break-in-batch.red"));
        let output = command.env("TERCET_PMARS", build).write_stdin("quit\n").output().unwrap();
        (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
    };
    assert_eq!(run("", "-b").0, 4);
    assert!(run("", "-r 0").1.contains("T\n"));
    assert_eq!(run("server", "-b -e"), (0, "Unknown by Anonymous scores 0\n".to_owned()));
    assert!(!run("server", "-r 0").1.contains(" T\n"));
    assert_eq!(run("server", "-b -Q 1001").0, 0);
    assert_eq!(run("sever", "-b").0, 2);
}

#[test]
fn a_link_named_pmars_server_is_the_server_build() {
    let folder = reports();
    let server = folder.tercet_named("pmars-server");
    let mut command = folder.command(server, "-bk break-in-batch.red");
    command.write_stdin("quit\n").assert().success().stdout("0 1 0\n");
}
