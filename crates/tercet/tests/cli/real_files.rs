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

#[test]
fn a_template_plays_with_its_start_values_or_names_the_optimiser() {
    let folder = Folder::new();
    folder.write("started.red", "spl #0, <!:-12\nadd #!(1..39)?odd?coprime:7, 1\n");
    folder.write("open.red", "add #!(MAXLENGTH..CORESIZE-MAXLENGTH), 1\n").write("a.red", LOOP);
    let filled = folder.feed("build -", "spl #0, <-12\nadd #7, 1\n").ok();
    assert_eq!(folder.tercet("build started.red").ok(), filled);
    for command in ["check", "battle -r 1 a.red", "score -r 2 --against a.red --"] {
        folder.tercet(&format!("{command} started.red")).fails(0, "take their start values");
        folder.tercet(&format!("{command} open.red")).fails(1, "markers are for `optimize`");
    }
    folder.tercet("pmars started.red").fails(3, "Error in line 1");
}

/// The settings are ModelWar's.
#[test]
fn only_pmars_keeps_the_length_limit_of_a_thousand() {
    let folder = Folder::new();
    folder.write("long.red", "mov.i #0, 1\nfor 4200\nspl #2, 3\nrof\n").write("a.red", "dat 0");
    let result = folder.tercet("battle -s 25200 -l 5040 -r 2 --format json long.red a.red").json();
    assert_eq!(result["warriors"][0]["length"], 4201);
    assert_eq!(result["warriors"][0]["wins"], 2);
    folder.tercet("explain -s 25200 -l 5040 -r 2 a.red long.red").ok();
    folder.tercet("pmars -s 25200 -l 1001 a.red").fails(2, "-l must be at most 1000");
    folder.tercet("pmars -s 25200 -l 1000 a.red").ok();
}

#[test]
fn a_file_without_instructions_gets_a_warning() {
    let folder = Folder::new();
    folder.write("empty.red", "").write("prose.red", "I cannot help with that\n");
    for command in ["check", "build", "battle -r 1"] {
        for file in ["empty.red", "prose.red"] {
            folder.tercet(&format!("{command} {file}")).fails(0, "warning[no-instructions]");
        }
    }
}

#[test]
fn a_huge_name_is_cut_except_for_a_program_that_reads_pmars() {
    let folder = Folder::new();
    let name = format!("a\u{200f}{}", "n".repeat(200_000));
    folder.write("a.red", format!(";name {name}\njmp 0\n"));
    let result = folder.tercet("battle -r 1 --format json a.red").json();
    assert_eq!(result["warriors"][0]["name"], format!("a\u{fffd}{}…", "n".repeat(197)));
    assert!(folder.tercet("pmars -b a.red").ok().starts_with(&name));
}
