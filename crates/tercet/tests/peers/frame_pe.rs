//! Frame's executables, as pefile reads them and Wine loads them.

mod libraries;
mod window;

use serde_json::{Value, json};

use crate::support::{Folder, Ran, files_in, repository};
use crate::wine;

fn example(name: &str) -> String {
    std::fs::read_to_string(repository("examples/frame").join(name)).unwrap()
}

/// Builds `a.exe`, with no warning, and gives its bytes.
#[track_caller]
fn build(folder: &Folder, source: &str) -> Vec<u8> {
    let ran = folder.write("a.frame", source).tercet("build a.frame -o a.exe");
    assert!(ran.status == Some(0) && !ran.stderr.contains("warning"), "{}", ran.stderr);
    std::fs::read(folder.path("a.exe")).unwrap()
}

#[track_caller]
fn execute(folder: &Folder) -> String {
    wine::execute(folder, "a.exe", &[], "").ok()
}

#[track_caller]
fn tool(folder: &Folder, program: impl AsRef<std::ffi::OsStr>, line: &str) -> String {
    Ran::from(folder.command(program, line).output().unwrap()).ok()
}

fn pefile(folder: &Folder, arguments: &str) -> Value {
    folder.write("describe.py", include_str!("frame_pe.py"));
    let python = repository("target/venv/bin/python");
    serde_json::from_str(&tool(folder, python, &format!("describe.py {arguments}"))).unwrap()
}

/// What pefile says of `a.exe`, which must have all that every executable has.
#[track_caller]
fn inspect(folder: &Folder) -> Value {
    let found = pefile(folder, "a.exe");
    assert_eq!(found["warnings"], json!([]));
    assert_eq!(found["timestamp"], 0);
    assert!(["checksum_is_right", "aslr", "nx"].iter().all(|key| found[key] == true), "{found}");
    found
}

#[test]
#[ignore = "needs pefile and Wine"]
fn the_examples_are_sound_repeatable_and_right() {
    for file in files_in(&repository("examples/frame"), "frame") {
        let (folder, source) = (Folder::new(), std::fs::read_to_string(&file).unwrap());
        assert!(build(&folder, &source) == build(&Folder::new(), &source), "{file:?}");
        inspect(&folder);
        if !file.ends_with("window.frame") {
            let expected = std::fs::read_to_string(file.with_extension("stdout")).unwrap();
            assert_eq!(execute(&folder), expected);
            assert_eq!(folder.tercet("run a.frame").ok().replace('\r', ""), expected);
        }
    }
}

#[test]
fn hello_world_fits_in_4_kb() {
    let size = build(&Folder::new(), &example("hello.frame")).len();
    assert!(size <= 4000, "{size}");
}

#[test]
#[ignore = "needs pefile and Wine"]
fn the_application_line_reaches_the_headers() {
    let long = "A long title. ".repeat(5000);
    for (line, subsystem, title) in [
        ("CUI", [3, 4, 0], None),
        ("(5.1), GUI", [2, 5, 1], None),
        (r#""Zoë's ""Ω""", (6.0), Console"#, [3, 6, 0], Some(r#"Zoë's "Ω""#)),
        (r#""Odd", (6.3), GUI"#, [2, 6, 3], Some("Odd")),
    ] {
        let folder = Folder::new();
        build(&folder, &format!("application {line}; begin end."));
        let found = inspect(&folder);
        assert_eq!(found["subsystem"], json!(subsystem));
        assert_eq!(found["version"]["FileDescription"], json!(title));
        assert_eq!(found["stack"], 16 << 20);
        assert_eq!(found["cookie"], json!((subsystem == [2, 6, 3]).then_some(0xBB40_E64E_u32)));
        assert_eq!(execute(&folder), "");
    }
    let folder = Folder::new();
    build(&folder, &format!(r#"application "{long}", GUI; begin end."#));
    assert_eq!(pefile(&folder, "a.exe")["version"]["ProductName"], long[..4096]);
}

#[test]
#[ignore = "needs pefile and Wine"]
fn imports_are_merged_by_library() {
    let folder = Folder::new();
    let source = r#"application CUI;
        alias puts in "MSVCRT.DLL" restorestack;
        alias again for "puts" in "msvcrt" restorestack;
        alias putchar in "Msvcrt.dll" restorestack;
        alias PathFindExtension ascii in "shlwapi.dll";
        alias unused in "nowhere.dll";
        begin putchar('>'); puts(PathFindExtension("a.b")); again("c"); end."#;
    build(&folder, source);
    let mut imports = inspect(&folder)["imports"].as_array().unwrap().clone();
    imports.retain(|library| library[0] != "kernel32.dll");
    // The generated code imports `fflush` for itself.
    let msvcrt = json!(["msvcrt.dll", ["fflush", "putchar", "puts"]]);
    assert_eq!(imports, [msvcrt, json!(["shlwapi.dll", ["PathFindExtensionA"]])]);
    assert_eq!(execute(&folder), ">.b\nc\n");
}

#[test]
#[ignore = "needs pefile and Wine"]
fn the_relocations_let_it_run_at_another_base() {
    let folder = Folder::new();
    let source = r#"application (10.0), CUI; library console; library windows;
        int cell = 7; ptr to_cell = cell; ptr text = "text"; ptr callback = twice;
        frame twice(int n, int b, int c, int d); begin return (2 * n); end;
        begin
          printf("%x %d %s %d", GetModuleHandle(null), ^to_cell, text, CallWindowProc(callback, 4, 0, 0, 0));
          PAGES
        end."#;
    build(&folder, &source.replace("PAGES", &"print(text);".repeat(1000)));
    pefile(&folder, "a.exe moved.exe 0x12340000");
    let output = wine::execute(&folder, "moved.exe", &[], "").ok();
    assert_eq!(output, format!("12340000 7 text 8{}", "text".repeat(1000)));
}

#[test]
#[ignore = "needs pefile and Wine"]
fn zero_data_is_not_in_the_file() {
    for megabytes in [1, 255, 256, 500, 1535] {
        let (folder, size) = (Folder::new(), megabytes << 20);
        let source = format!(
            r#"application "Big", CUI; library console; byte[{size}] big; int i; int sum;
            begin
              big[{size} - 1] := 7;
              for (i := 0; i < 5000; i++) {{ sum := sum + big[i] + big[{size} - 1 - i]; }}
              printf("sum %d", sum);
            end."#
        );
        assert!(build(&folder, &source).len() <= 4096);
        assert_eq!(execute(&folder), "sum 7");
        // pefile suspects every image of more than 512 MiB, however it is divided.
        if megabytes < 512 {
            inspect(&folder);
        }
    }
}

#[test]
#[ignore = "needs MinGW, pefile and Wine"]
fn a_program_finds_its_resources() {
    let script = r#"LANGUAGE 9, 1
        300 RCDATA { "three hundred\0" }
        7 RCDATA { "seven\0" }
        Zebra RCDATA { "zebra\0" }
        A_B RCDATA { "underscore\0" }
        AB RCDATA { "letters\0" }
        Note Papers { "note\0" }
        STRINGTABLE { 17 "a string" }
        LANGUAGE 7, 1
        7 RCDATA { "sieben\0" }
    "#;
    let own_version = r#"1 VERSIONINFO FILEVERSION 1, 2, 3, 4
        { BLOCK "StringFileInfo" { BLOCK "040704B0" { VALUE "FileDescription", "Own" } } }"#;
    let source = r#"application "Title", CUI; resources true; library console; library windows;
        char[20] text;
        frame show(ptr kind, ptr name, int language);
        begin printf("%s,", LockResource(LoadResource(null, FindResourceEx(null, kind, name, language)))); end;
        begin
          show(RT_RCDATA, 7, $409); show(RT_RCDATA, 7, $407); show(RT_RCDATA, 300, 0);
          show(RT_RCDATA, "zebra", 0); show(RT_RCDATA, "a_b", 0); show(RT_RCDATA, "AB", 0);
          show("papers", "note", 0);
          LoadString(null, 17, text, sizeof(text));
          printf("%s,%d", text, SizeofResource(null, FindResource(null, 300, RT_RCDATA)));
        end."#;
    for (more, title, language) in [("", "Title", 1033), (own_version, "Own", 1031)] {
        let folder = Folder::new();
        folder.write("a.rc", format!("{script}{more}\n"));
        tool(&folder, "i686-w64-mingw32-windres", "a.rc -O res -o a.res");
        build(&folder, source);
        let found = inspect(&folder);
        let paths = format!(
            "PAPERS/NOTE/1033 6/2/1033 10/AB/1033 10/A_B/1033 10/ZEBRA/1033 \
             10/7/1031 10/7/1033 10/300/1033 16/1/{language} 24/1/1033"
        );
        assert_eq!(found["resources"], json!(paths.split(' ').collect::<Vec<_>>()));
        assert_eq!(found["version"]["FileDescription"], title);
        let expected = "seven,sieben,three hundred,zebra,underscore,letters,note,a string,14";
        assert_eq!(execute(&folder), expected);
    }
}

#[test]
#[ignore = "needs MinGW, pefile and Wine"]
fn there_is_one_manifest_which_is_the_programs_own_if_it_has_one() {
    let folder = Folder::new();
    let source = r#"application "Setup", CUI; resources true; library console; library windows; dword found;
        begin
          found := FindResource(null, 1, 24);
          printf("%.*s", SizeofResource(null, found), LockResource(LoadResource(null, found)));
        end."#;
    let own = r#"<assembly xmlns="urn:schemas-microsoft-com:asm.v1" manifestVersion="1.0"/>"#;
    folder.write("own.xml", own);
    for (script, expected) in
        [("1 RCDATA { 0 }", r#"level="asInvoker""#), ("1 24 \"own.xml\"", own)]
    {
        folder.write("a.rc", format!("LANGUAGE 7, 1\n{script}\n"));
        tool(&folder, "i686-w64-mingw32-windres", "a.rc -O res -o a.res");
        build(&folder, source);
        assert_eq!(inspect(&folder)["resources"].to_string().matches("\"24/").count(), 1);
        assert!(execute(&folder).contains(expected));
    }
}
