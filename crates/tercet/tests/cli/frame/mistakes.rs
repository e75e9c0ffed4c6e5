//! What is said of the usual mistakes, in a program and on the command line.

use super::*;

/// What `check` prints about a reported program.
fn check_report(name: &str) -> Ran {
    let source = std::fs::read(report(name)).unwrap();
    Folder::new().write("a.frame", source).tercet("check a.frame")
}

#[test]
fn the_reported_slips_get_their_warning_or_their_help() {
    for (name, status, text) in [
        ("init-from-variable", 0, "address of `a`, not its value"),
        ("compare-text", 0, "compares addresses"),
        ("backslash-n", 0, "no escapes"),
        ("break", 1, "`goto done;`"),
        ("text-from-call", 1, "`text := name(); s := text;`"),
    ] {
        check_report(name).fails(status, text);
    }
}

#[test]
fn the_help_for_text_from_a_call_copies_the_text() {
    let source = std::fs::read_to_string(report("text-from-call")).unwrap();
    let mended = source
        .replace("s := name();", "text := name(); s := text;")
        .replace("char[16]", "ptr text; char[16]");
    assert_eq!(Folder::new().write("a.frame", mended).tercet("run a.frame").ok(), "hi\n");
}

#[test]
fn only_likely_slips_get_a_warning() {
    assert_marked(
        "warning",
        r#"int a; char[4] s; char[4] t; ptr p = a; dword d = a; int explicit = @a; frame f(); begin end;
         int b = a; //!
         type R { int x = a; } //!
         char text = "one line\n"; //!
         begin
         a := s = "x"; //!
         a := "x" != p; //!
         a := s < t; //!
         a := s[0] = "x"; //!
         p := "a" + "b"; //!
         p := s + "b"; //!
         p := f; //!
         puts("a\tb"); //!
         a := p = s; a := s[0] = 'x'; p := "abc" + 1; a := p - s; p := s + a; p := @f;
         puts("C:\temp\new"); p := "data\names"; p := "a\b";
         end."#,
    );
}

#[test]
fn what_c_has_and_frame_lacks_is_shown_in_frame() {
    for (statement, help) in [
        ("n += 1;", "`n := n + 1;`"),
        ("a[n] *= n + 1;", "`a[n] := a[n] * (n + 1);`"),
        ("n <<= 2;", "`n := n << 2;`"),
        ("n ^= 2;", "`n := n ~ 2;`"),
        ("while (n) { continue; }", "`label next;`"),
        ("n := p.y;", "`frame use(Point r);`, and write `r.y` there; or write `word[p + 4]`"),
        ("p->y := 1;", "a frame that takes the record"),
        ("n(1);", "in a `ptr` or a `dword`"),
    ] {
        let source = format!(
            "type Point {{ int x; word y; }} int n; int[2] a; ptr p; begin {statement} end."
        );
        let ran = program(&source).tercet("check a.frame");
        assert!(ran.stderr.contains("1 error, 0 warnings"), "{ran:#?}");
        ran.fails(1, help);
    }
}

#[test]
fn initial_values_that_have_no_meaning() {
    assert_marked(
        "error",
        "type P { int x; } type Q { int x; } P p; int[3] three;
         Q q = p; //!
         P five = 5; //!
         P early = late; //!
         P late; P own = own; //!
         int[2] two = three; //!
         char[0] empty; //!
         type First { char[0] text; int n; } //!
         word[2] wide = \"ab\"; //!
         begin end.",
    );
}

#[test]
fn a_wrong_call_of_an_address_is_a_fault() {
    for (call, message) in [
        ("p();", "a null pointer"),
        ("p := @p; p();", "the address of no function"),
        ("p := @f + 1; p(1);", "the address of no function"),
        ("p := @puts + 16; p(1, 2);", "the address of no function"),
        ("p := @f; p(1, 2);", "`f`, which takes 1 argument, with 2"),
        ("p := @puts; p(\"a\", 2);", "`puts`, which takes 1 argument, with 2"),
        ("p := @puts; p(0);", "`puts`: the pointer is null"),
        ("qsort(\"ab\", 2, 1, @f);", "`f`, which takes 1 argument, with 2"),
    ] {
        let source = format!(
            "alias qsort in \"msvcrt\"; ptr p; frame f(int n); begin end; begin\n{call} end."
        );
        let ran = program(&source).tercet("run a.frame");
        assert!(ran.stderr.contains("a.frame:3"), "{ran:#?}");
        ran.fails(1, message);
    }
}

#[test]
fn unsupported_imports_are_one_error_at_the_users_first_call() {
    let source = "library windows; begin
        CreateWindow(0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
        GetDC(0); GetDC(1); end.";
    let ran = program(source).tercet("run a.frame");
    assert_eq!(ran.stderr.matches("error").count(), 1, "{ran:#?}");
    assert!(ran.stderr.contains("a.frame:3") && !ran.stderr.contains("<windows>"), "{ran:#?}");
    ran.fails(1, "also lacks `GetDC`");
}

#[test]
fn an_own_library_is_shadowed_and_is_the_users_code() {
    let folder = program(
        "library mine; frame name(); begin return(\"program\"); end;
        begin puts(name()); greet(); fail(0); end.",
    );
    folder.write(
        "mine.frame",
        "library console; library mine; frame name(); begin return(\"library\"); end;
         frame greet(); begin println(name()); end;
         frame fail(int n); begin return(1 / n); end;",
    );
    let ran = folder.tercet("run a.frame");
    assert_eq!(ran.stdout, "program\nlibrary\n");
    ran.fails(1, "mine.frame:3");
    folder.tercet("check mine.frame").ok();
    program("library other; begin end.").tercet("check a.frame").fails(1, "`other.frame`");
}

#[test]
fn a_forgotten_double_dash_is_shown() {
    let folder = program("begin end.");
    folder.tercet("run a.frame 10 x").fails(2, "`tercet run a.frame -- 10 x`");
    folder.write("a.chlore", ":main ret").write("data.txt", "no program, this");
    for word in ["10", "data.txt"] {
        folder.tercet(&format!("run a.chlore {word}")).fails(1, &format!("a.chlore -- {word}`"));
    }
}

#[test]
fn an_output_whose_name_misleads_is_refused() {
    let folder = program("begin end.");
    folder.write("a.chlore", ":main ret");
    folder.tercet("build a.frame -o a.DLL").fails(2, "not DLLs");
    folder.tercet("build a.chlore -o a.dll").fails(2, "not DLLs");
    folder.tercet("build a.chlore -o a.exe").fails(2, "`--emit exe`");
    assert!(["a.DLL", "a.dll", "a.exe"].iter().all(|name| !folder.path(name).exists()));
}
