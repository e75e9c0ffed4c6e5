//! `--sandbox` and `--allow-dir`, on scratch folders.

use super::*;

/// A folder with `secret` and `data/in`, and a program whose main block is `body`.
fn scratch(body: &str) -> Folder {
    let aliases =
        ["fopen", "getenv", "remove", "_access"].map(|name| format!("alias {name} in \"msvcrt\";"));
    let folder = program(&format!(
        r#"library console; library windows; {} char[300] text; WIN32_FIND_DATA found; dword h;
        frame show(int n); begin printf("%d:%d ", n, GetLastError()); SetLastError(0); end;
        frame open(ptr name); begin return(CreateFile(name, GENERIC_READ, 1, 0, OPEN_EXISTING, 0, 0)); end;
        frame create(ptr name); begin return(CreateFile(name, GENERIC_WRITE, 1, 0, CREATE_ALWAYS, 0, 0)); end;
        begin {body} end."#,
        aliases.concat()
    ));
    folder.write("secret", "kept").write("data/in", "granted").write("empty/.keep", "");
    folder
}

#[track_caller]
fn assert_one_note(ran: &Ran) {
    let is_one =
        ran.stderr.lines().count() == 1 && ran.stderr.starts_with("note: the sandbox denied");
    assert!(is_one, "{ran:#?}");
}

#[test]
fn every_routine_that_takes_a_path_is_denied() {
    let calls = [
        ("open(\"secret\")", -1),
        ("create(\"secret\")", -1),
        ("create(\"new\")", -1),
        ("open(\"data\\..\\secret\")", -1),
        ("DeleteFile(\"secret\")", 0),
        ("MoveFile(\"secret\", \"data/moved\")", 0),
        ("MoveFile(\"data/in\", \"moved\")", 0),
        ("CopyFile(\"secret\", \"data/copy\", 0)", 0),
        ("CopyFile(\"data/in\", \"secret\", 0)", 0),
        ("GetFileAttributes(\"secret\")", -1),
        ("GetFileAttributes(\"missing\")", -1),
        ("CreateDirectory(\"new\", 0)", 0),
        ("RemoveDirectory(\"empty\")", 0),
        ("SetCurrentDirectory(\"empty\")", 0),
        ("GetCurrentDirectory(300, text)", 0),
        ("GetTempPath(300, text)", 0),
        ("FindFirstFile(\"*\", found)", -1),
        ("fopen(\"secret\", \"w\")", 0),
        ("remove(\"secret\")", -1),
        ("_access(\"secret\", 0)", -1),
    ];
    let folder = scratch(&calls.map(|(call, _)| format!("show({call});")).concat());
    for flags in ["--sandbox", "--allow-dir data"] {
        let ran = folder.tercet(&format!("run {flags} a.frame"));
        assert_one_note(&ran);
        assert_eq!(ran.ok(), calls.map(|(_, failure)| format!("{failure}:5 ")).concat());
        assert_eq!(folder.read("secret"), "kept");
        let entries = |name| std::fs::read_dir(folder.path(name)).unwrap().count();
        assert_eq!([entries(""), entries("data")], [4, 1]);
    }
}

#[test]
fn a_granted_folder_works_as_without_a_sandbox() {
    let body = r#"CloseHandle(create("data\Out")); show(CopyFile("data\IN", "data/out", 0));
        show(CreateDirectory("data\sub", 0)); show(MoveFile("data\out", "data\sub\out"));
        show(open("data\missing")); show(open("data\no\such"));
        show(SetCurrentDirectory("data")); show(GetCurrentDirectory(300, text) > 0);
        h := FindFirstFile("*", found); while (FindNextFile(h, found)) { print(found.cFileName); }
        show(DeleteFile("sub\..\in")); show(create("NUL") != -1);"#;
    let [free, confined] = ["", "--sandbox --allow-dir data"].map(|flags| {
        let folder = scratch(body);
        let ran = folder.tercet(&format!("run {flags} a.frame"));
        assert_eq!(folder.read("data/sub/out"), "granted");
        ran
    });
    assert_eq!(confined, free);
    assert_eq!(free.ok(), "1:0 1:0 1:0 -1:2 -1:3 1:0 1:0 ..insub1:18 1:0 ");
}

#[cfg(unix)]
#[test]
fn a_link_cannot_leave_a_granted_folder() {
    let folder = scratch(
        r#"show(open("data/inner") != -1); show(open("data/link")); show(create("data/link"));
        show(open("data/up/secret")); show(create("data/dangling")); show(FindFirstFile("data/up/*", found));"#,
    );
    for (link, target) in
        [("inner", "in"), ("link", "../secret"), ("up", ".."), ("dangling", "../new")]
    {
        std::os::unix::fs::symlink(target, folder.path("data").join(link)).unwrap();
    }
    let ran = folder.tercet("run --allow-dir data a.frame");
    assert_one_note(&ran);
    assert_eq!(ran.ok(), "1:0 -1:5 -1:5 -1:5 -1:5 -1:5 ");
    assert!(folder.read("secret") == "kept" && !folder.path("new").exists());
}

#[test]
fn the_environment_is_empty_but_for_what_the_program_sets() {
    let folder = scratch(
        r#"show(GetEnvironmentVariable("WORD", text, 300)); show(getenv("WORD") != 0);
        SetEnvironmentVariable("OWN", "x"); show(GetEnvironmentVariable("OWN", text, 300));"#,
    );
    let run = |line| Ran::from(folder.command(TERCET, line).env("WORD", "four").output().unwrap());
    assert_eq!(run("run a.frame").ok(), "4:0 1:0 1:0 ");
    let ran = run("run --sandbox a.frame");
    assert_one_note(&ran);
    assert_eq!(ran.ok(), "0:203 0:0 1:0 ");
}

#[test]
fn a_grant_that_cannot_be_made_is_a_usage_error() {
    let folder = scratch("");
    folder.tercet("run --allow-dir missing a.frame").fails(2, "`missing`");
    folder.tercet("run --allow-dir secret a.frame").fails(2, "`secret`");
    folder.tercet("run --allow-net localhost a.frame").fails(2, "HOST:PORT");
    folder.tercet("run --sandbox --allow-native a.frame").fails(2, "--allow-native");
    let help = folder.tercet("run --help").ok().split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(help.contains("can read, change and delete every file that you can"), "{help}");
}

#[test]
fn the_compiler_reads_no_more_than_the_programs_own_folder_and_other_sources() {
    let folder = scratch("");
    folder.write("common.frame", PUTS).write("own/text", "own\0");
    let run = |flags: &str, declaration: &str| {
        let source = format!(
            "application CUI; include \"../common.frame\"; {declaration} begin puts(b); end."
        );
        folder.write("own/a.frame", source).tercet(&format!("run {flags} own/a.frame"))
    };
    assert_eq!(run("--sandbox", "binary b, \"text\";").ok(), "own\n");
    assert!(run("--allow-dir data", "binary b, \"../data/in\";").ok().starts_with("granted"));
    assert!(run("", "binary b, \"../secret\";").ok().starts_with("kept"));
    for declaration in ["binary b, \"../secret\";", "include \"../secret\";"] {
        let ran = run("--sandbox", declaration);
        assert!(!format!("{ran:?}").contains("kept"), "{ran:#?}");
        ran.fails(1, "the sandbox denies it");
    }
}
