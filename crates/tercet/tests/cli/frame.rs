//! The Frame language: its meanings, its errors and its commands.

mod debugging;
mod giving_away;
mod loops;
mod mistakes;
mod sandbox;
mod timeout;

use std::path::Path;

use crate::frame_programs::{assert_cases, assert_reports, cases, programs, random, report};
use crate::support::{Folder, Ran, TERCET};

const PUTS: &str = r#"alias puts in "msvcrt.dll" paramcount = 1 restorestack;"#;

/// Writes `a.frame`. Its first line is the header and `puts`, so `source` starts on line 2.
fn program(source: &str) -> Folder {
    let folder = Folder::new();
    folder.write("a.frame", format!("application CUI; {PUTS}\n{source}\n"));
    folder
}

fn run(folder: &Folder, source: &Path) -> Ran {
    folder.command(TERCET, "run").arg(source).output().unwrap().into()
}

/// The line of each diagnostic of this severity that `check` reports.
#[track_caller]
fn lines(folder: &Folder, severity: &str) -> Vec<u64> {
    let ran = folder.tercet("check a.frame --format json");
    assert_eq!(ran.status, Some((severity == "error").into()), "{ran:#?}");
    let report = ran.json();
    let diagnostics = report["diagnostics"].as_array().unwrap().iter();
    let found = diagnostics.filter(|diagnostic| diagnostic["severity"] == severity);
    let mut lines: Vec<_> = found.map(|one| one["line"].as_u64().unwrap()).collect();
    lines.sort_unstable();
    lines.dedup();
    lines
}

/// Asserts that one run reports the lines that end in `//!`, and no others.
#[track_caller]
fn assert_marked(severity: &str, source: &str) {
    let marked = source.lines().zip(2..).filter(|(line, _)| line.ends_with("//!"));
    let (folder, marked) = (program(source), marked.map(|line| line.1).collect::<Vec<_>>());
    assert_eq!(lines(&folder, severity), marked, "{}", folder.tercet("check a.frame").stderr);
}

#[test]
fn every_production_works() {
    assert_cases(&programs(), run);
}

#[test]
fn the_cases_of_the_definition_pass() {
    assert_cases(&cases(), run);
}

#[test]
fn the_reported_programs_print_what_they_should() {
    assert_reports(run);
}

#[test]
fn file_names_mean_what_they_do_on_windows() {
    let output = run(&Folder::new(), &report("files")).ok();
    assert_eq!(output.lines().count(), 9);
    for line in output.lines() {
        let (wanted, got) = line.split_once(": got ").unwrap();
        assert!(wanted.ends_with(&format!(" {got}")), "{line}");
    }
}

#[test]
fn text_input_ends_at_ctrl_z_and_bytes_do_not() {
    let source = std::fs::read_to_string(report("ctrl-z-input")).unwrap();
    let folder = Folder::new();
    folder
        .write("text.frame", &source)
        .write("bytes.frame", source.replace("read_char", "read_byte"));
    assert_eq!(folder.feed("run text.frame", "a\r\n\x1Acd").ok(), "2\n");
    assert_eq!(folder.feed("run bytes.frame", "a\r\n\x1Acd").ok(), "6\n");
}

#[test]
fn random_programs_agree_with_the_evaluator() {
    random::compare(100, run);
}

mod text {
    use super::*;

    #[test]
    fn strings_are_utf_8_in_any_encoding_of_the_source() {
        let source = format!("application CUI;\r\n{PUTS}\r\nbegin puts(\"é\"); end.\r\n");
        let units = || "\u{feff}".encode_utf16().chain(source.encode_utf16());
        for bytes in [
            format!("\u{feff}{source}").into_bytes(),
            source.chars().map(|letter| letter as u8).collect(),
            units().flat_map(u16::to_le_bytes).collect(),
            units().flat_map(u16::to_be_bytes).collect(),
        ] {
            assert_eq!(
                Folder::new().write("a.frame", bytes).tercet("run a.frame").ok().trim(),
                "é"
            );
        }
    }

    #[test]
    fn addition_beside_multiplication_gets_a_warning() {
        assert_marked(
            "warning",
            "int a = 1; begin
             a := a + 2 * 3; //!
             a := a / 2 - 3; //!
             a := 1 - a % 2; //!
             a := (a + 2) * 3; a := a + (2 * 3); a := -a * -3;
             a := a + 1 << 2; a := a * 2 < a + 3; a := [1 + 2] * 3;
             end.",
        );
    }

    #[test]
    fn the_warning_shows_both_groupings() {
        let ran = program("int a;\nbegin a := 2 + a * 4; end.").tercet("check a.frame");
        assert!(
            ran.stderr.contains("(2 + a) * 4") && ran.stderr.contains("2 + (a * 4)"),
            "{ran:#?}"
        );
    }

    #[test]
    fn nesting_is_limited_and_flat_chains_are_not() {
        let nested = |open: &str, close: &str| open.repeat(50_000) + "1" + &close.repeat(50_000);
        for (open, close) in [("(", ")"), ("!", ""), ("puts(", ")"), ("byte[", "]")] {
            let folder = program(&format!("begin puts({}); end.", nested(open, close)));
            assert_eq!(lines(&folder, "error"), [2]);
        }
        assert_eq!(
            lines(&program(&format!("begin {} end.", nested("if (1) {", "}"))), "error"),
            [2]
        );

        let (sum, arms) = (" + a".repeat(20_000), "elseif (a = 0) { } ".repeat(2_000));
        let source = format!(
            "int a = 1; char[9] s; begin a := 0{sum}; if (a = 0) {{ }} {arms} else {{ s # a; }} puts(s); end."
        );
        assert_eq!(program(&source).tercet("run a.frame").ok().trim(), "20000");
    }

    #[test]
    fn a_program_that_stops_short_is_an_error() {
        let source = r#"application "T", (4.0), CUI; type P { int x = 1; } enum { A } P[2] p = { 1 };
            frame f(int v); begin return(v ? [A..'z']); end; /* */ begin p[0].x := f([1 + A]); end."#;
        let folder = Folder::new();
        folder.write("a.frame", source).tercet("check a.frame").ok();
        // An empty file is an include file with no declarations.
        for length in 1..source.len() - 1 {
            folder.write("a.frame", &source[..length]).tercet("check a.frame").fails(1, "a.frame");
        }
    }
}

mod errors {
    use super::*;

    #[test]
    fn several_are_reported_with_suggestions() {
        let source = "type Point { int left; int top; }
Point corner; Piont other; int total;
frame area(int width, int height); begin return(widht * height); end;
begin
  Total := corner.lfet;
  total := area(1);
  label again;
  goto agian;
end.";
        let ran = program(source).tercet("check a.frame");
        assert_eq!(ran.status, Some(1));
        insta::assert_snapshot!(ran.stderr);
    }

    #[test]
    fn syntax_errors_do_not_hide_each_other() {
        assert_marked(
            "error",
            "int a;
             int 5; //!
             const B = ; //!
             begin
             a := (1 + ; //!
             a := 1;
             a = 2; //!
             a := 4294967296; //!
             a := $100000000; //!
             a := [1 * 2]; //!
             end.",
        );
    }

    #[test]
    fn malformed_text() {
        for bad in
            ["a := $;", "a := 'ab';", "a := \"open;", "/* open", "a := `;", "end. more", "_a++;"]
        {
            assert_eq!(
                lines(&program(&format!("int a; begin {bad} end.")), "error")[0],
                2,
                "{bad}"
            );
        }
    }

    #[test]
    fn unknown_names_and_wrong_uses() {
        assert_marked(
            "error",
            "type P { int x; } type Q { int x; } P p; Q q; int n; int[3] a; char[4] s; const K = 1;
             frame f(int v); int mine; begin end;
             begin
             n := missing; //!
             missing(); //!
             n := mine; //!
             n := p.y; //!
             n := a[0].x; //!
             n := sizeof(missing); //!
             f(); //!
             f(1, 2); //!
             puts(s, s); //!
             n(); //!
             K := 2; //!
             f := 2; //!
             n := @K; //!
             n := P; //!
             n := [n + 1]; //!
             n := n[0]; //!
             n := a[3]; //!
             a[-1] := 0; //!
             a[[K + 2]] := 0; //!
             a := 1; //!
             p := q; //!
             p := 1; //!
             p++; //!
             n # 1; //!
             a # 1; //!
             n := a[2] + f(p.x);
             end.",
        );
    }

    #[test]
    fn duplicate_definitions() {
        assert_marked(
            "error",
            "int a;
             word a; //!
             const a = 1; //!
             enum { B, B } //!
             type T { int x; int x; } //!
             frame T(); begin end; //!
             frame f(int v, int v); begin end; //!
             frame g(int v); int v; begin end; //!
             frame h(int a); begin label here; end;
             begin label here;
             if (a) { label here; } //!
             end.",
        );
    }

    #[test]
    fn labels_belong_to_their_frame() {
        assert_marked(
            "error",
            "frame f(); begin label inner;
             goto outer; //!
             end;
             begin label outer;
             goto inner; //!
             end.",
        );
    }

    #[test]
    fn declarations_that_cannot_be_met() {
        assert_marked(
            "error",
            r#"type Own { int x; Own next; } //!
             type A { B[2] b; } type B { A a; } //!
             const C = D; const D = [C + 1]; //!
             int[2] few = { 1, 2, 3 }; //!
             char[2] short = "abc"; //!
             int[-1] negative; //!
             int count;
             int[count] varying; //!
             begin end."#,
        );
    }

    #[test]
    fn data_too_large_for_the_address_space() {
        for source in [
            "int[$40000000] a; begin a[0] := 1; end.",
            "byte[$FFFFFFFF] a; begin a[0] := 1; end.",
            "byte[$40000000] a; byte[$40000000] b; begin puts(a); puts(b); end.",
            "type K { byte[65536] a; } type G { K[65536] k; } G g; begin puts(g); end.",
            "frame f(); byte[$10000000] a; begin puts(a); end; begin f(); end.",
        ] {
            assert_eq!(lines(&program(source), "error"), [2], "{source}");
        }
    }

    #[test]
    fn missing_files() {
        let source = "include \"gone.frame\"; //!\nbinary b, \"gone.bin\"; //!\nlibrary consloe; //!\nbegin end.";
        assert_marked("error", source);
        program(source).tercet("check a.frame").fails(1, "`console`");
        program("resources true; begin end.").tercet("check gone.frame").fails(1, "gone.frame");
        let source = "application CUI; resources true; begin end.";
        Folder::new().write("a.frame", source).tercet("check a.frame").fails(1, "a.res");
    }

    #[test]
    fn an_include_cycle_and_an_error_in_an_included_file() {
        let folder = program("include \"b.frame\"; begin end.");
        folder.write("b.frame", "include \"c.frame\";").write("c.frame", "\ninclude \"b.frame\";");
        folder.tercet("check a.frame").fails(1, "c.frame:2");
        folder
            .write("c.frame", "\n\nint n = missing;")
            .tercet("check a.frame")
            .fails(1, "c.frame:3");
    }
}

mod faults {
    use super::*;

    #[test]
    fn each_names_its_line_and_keeps_the_output() {
        for (fault, message) in [
            ("n := 1 / n;", "zero"),
            ("n := 1 % n;", "zero"),
            ("n := ^p;", "error"),
            ("byte[p - 1] := 1;", "error"),
            ("puts(p - 8);", "error"),
            ("n := f(n + 1) / f(n);", "stack"),
        ] {
            let source = format!(
                "ptr p; frame f(int n); begin\n{fault}\nreturn(n); end;\nbegin puts(\"before\"); puts(f(0)); end."
            );
            let ran = program(&source).tercet("run a.frame");
            assert_eq!(ran.stdout.trim(), "before", "{fault}");
            assert!(ran.stderr.contains("a.frame:3"), "{fault}: {ran:#?}");
            ran.fails(1, message);
        }
    }

    #[test]
    fn an_import_that_only_windows_has_is_refused_before_the_start() {
        let folder =
            program("alias GetDC in \"user32.dll\";\nbegin puts(\"started\"); GetDC(0); end.");
        let ran = folder.tercet("run a.frame");
        assert!(ran.stdout.is_empty() && ran.stderr.contains("tercet build"), "{ran:#?}");
        ran.fails(1, "GetDC");
        folder.tercet("build a.frame").ok();
    }
}

mod build {
    use super::*;

    const HELLO: &str = "alias Beep in \"kernel32.dll\"; begin puts(\"Hello\"); end.";

    fn bytes(folder: &Folder, name: &str) -> Vec<u8> {
        std::fs::read(folder.path(name)).unwrap()
    }

    #[test]
    fn hello_is_small_and_imports_only_what_it_uses() {
        let folder = program(HELLO);
        folder.tercet("build a.frame").ok();
        let executable = bytes(&folder, "a.exe");
        let holds = |name: &[u8]| executable.windows(name.len()).any(|found| found == name);
        assert!(executable.starts_with(b"MZ") && executable.len() <= 4096);
        assert!(holds(b"puts\0") && !holds(b"Beep"));
    }

    #[test]
    fn the_same_source_gives_the_same_bytes() {
        let folder = Folder::new();
        for source in crate::support::files_in(&programs(), "frame") {
            let build = || {
                let mut command = folder.command(TERCET, "build -o a.exe");
                command.arg(&source).assert().success();
                bytes(&folder, "a.exe")
            };
            assert!(build() == build(), "{}", source.display());
        }
    }

    #[test]
    fn each_stage_can_be_shown() {
        let folder = program(HELLO);
        assert!(folder.tercet("build a.frame --emit ir").ok().contains("puts"));
        assert!(folder.tercet("build a.frame --emit asm").ok().contains("push"));
        folder.tercet("build a.frame --emit wasm -o a.wasm").ok();
        assert!(bytes(&folder, "a.wasm").starts_with(b"\0asm"));
    }

    #[test]
    fn an_error_leaves_the_old_executable() {
        let folder = program("begin missing(); end.");
        folder.write("a.exe", "old").tercet("build a.frame").fails(1, "missing");
        assert_eq!(folder.read("a.exe"), "old");
    }
}

/// The parser stops at 50 errors, and yet `qsort` needs its frame from the runtime.
#[test]
fn the_most_errors_leave_the_runtime_whole() {
    let source = format!("alias qsort in \"msvcrt.dll\";\n{}begin end.", "\\\n".repeat(60));
    assert_eq!(lines(&program(&source), "error").len(), 50);
}
