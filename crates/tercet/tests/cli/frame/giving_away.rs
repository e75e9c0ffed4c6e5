//! Executables for this system, and scripts.
#![cfg(unix)]

use super::*;

const ECHO: &str = "alias GetCommandLine ascii in \"kernel32\"; begin puts(GetCommandLine()); end.";

/// Runs a built file from a folder that holds nothing else, and gives it no environment.
fn run_elsewhere(folder: &Folder, name: &str, line: &str) -> Ran {
    let elsewhere = Folder::new();
    std::fs::rename(folder.path(name), elsewhere.path("pmars")).unwrap();
    elsewhere.command(elsewhere.path("pmars"), line).env_clear().output().unwrap().into()
}

#[test]
fn a_frame_executable_holds_all_of_its_program() {
    let folder = program(
        r#"include "parts\more.frame"; library windows; int[2] a; int n = 2; begin
        puts(text); puts(GetCommandLine() + lstrlen(GetCommandLine()) - 10);
        n := 1 + 1 * n; a[n] := 0; end."#,
    );
    folder
        .write("parts/more.frame", "binary text, \"text.bin\";")
        .write("parts/text.bin", "kept\0");
    folder.tercet("build a.frame --checked --emit exe -o a").fails(0, "warning");
    let ran = run_elsewhere(&folder, "a", "--help run");
    assert_eq!(ran.stdout, "kept\n--help run\n");
    assert!(!ran.stderr.contains("warning") && ran.stderr.contains("a.frame:4"), "{ran:#?}");
    ran.fails(1, "index 4");
}

#[cfg(feature = "chlore")]
#[test]
fn a_chlore_executable_does_what_run_does() {
    let folder = Folder::new();
    let example = crate::support::repository("examples/chlore/hello.chlore");
    folder.write("parts/hello.chlore", std::fs::read(example).unwrap());
    folder.write("a.chlore", "import \"parts/hello.chlore\"");
    folder.tercet("build a.chlore --emit exe").ok();
    let expected = folder.tercet("run a.chlore");
    assert!(!expected.stdout.is_empty());
    assert_eq!(run_elsewhere(&folder, "a", ""), expected);
}

#[test]
fn the_outputs_name_or_the_target_chooses_the_system() {
    let folder = program(ECHO);
    for (line, output, is_for_windows) in [
        ("", "a.exe", true),
        ("--emit exe", "a.exe", true),
        ("--emit exe -o b.EXE", "b.EXE", true),
        ("-o c", "c", true),
        ("--emit exe --target windows -o d", "d", true),
        ("--emit exe -o e", "e", false),
        ("--target host", "a", false),
    ] {
        folder.tercet(&format!("build a.frame {line}")).ok();
        let bytes = std::fs::read(folder.path(output)).unwrap();
        assert_eq!(bytes.starts_with(b"MZ"), is_for_windows, "{line}");
        std::fs::remove_file(folder.path(output)).unwrap();
    }
}

#[test]
fn a_program_that_needs_windows_is_refused() {
    let folder = program("library windows; begin GetDC(0); end.");
    folder.write("b.frame", "application GUI; begin end.");
    folder.tercet("build a.frame --target host").fails(1, "GetDC");
    folder.tercet("build b.frame --target host").fails(1, "`-o NAME.exe`");
    assert!(!folder.path("a").exists() && !folder.path("b").exists());
}

#[test]
fn a_script_has_its_first_line_skipped_and_needs_no_double_dash() {
    let folder = Folder::new();
    folder
        .write("a.frame", format!("#!/usr/bin/env -S tercet run\napplication CUI; {PUTS} {ECHO}"));
    assert_eq!(folder.tercet("run a.frame one two").ok(), "a.frame one two\n");
    assert_eq!(folder.tercet("run -- a.frame --help").ok(), "a.frame --help\n");
    folder.write("b.frame", "#!tercet\napplication CUI; begin x; end.");
    folder.tercet("check b.frame").fails(1, "b.frame:2");
}
