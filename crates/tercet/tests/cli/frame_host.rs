//! The Win32 routines of `tercet run`, where they differ from Windows or must refuse.

use std::io::Read;
use std::process::{Command, Stdio};

use crate::support::{Folder, Ran, TERCET, files_in, repository};

/// A folder with `main.frame`, whose main block is `body` and starts on line 4.
fn program(body: &str) -> Folder {
    let folder = Folder::new();
    let imports = std::fs::read(repository("crates/tercet/tests/frame_host/imports.inc")).unwrap();
    let source = format!("application CUI;\ninclude \"imports.inc\";\nbegin\n{body}\nend.\n");
    folder.write("imports.inc", imports).write("main.frame", source);
    folder
}

fn run(body: &str) -> Ran {
    program(body).tercet("run main.frame")
}

/// The peers tests hold these programs to the same output under Wine.
#[test]
fn programs_print_what_they_do_on_windows() {
    for source in files_in(&repository("crates/tercet/tests/frame_host"), "frame") {
        let read = |extension| std::fs::read_to_string(source.with_extension(extension));
        let folder = Folder::new();
        let mut command = folder.command(TERCET, "run");
        command.arg(&source).write_stdin(read("stdin").unwrap_or_default());
        let output = Ran::from(command.output().unwrap()).ok();
        assert_eq!(output, read("stdout").unwrap(), "{}", source.display());
    }
}

#[test]
fn misuse_is_a_fault_that_names_the_routine_and_the_line() {
    for (body, message) in [
        ("puts(0);", "`puts`: the pointer is null"),
        ("strlen(12);", "`strlen`: $0000000C is not a valid pointer"),
        ("lstrcpyA($7FFF0000, \"x\");", "$7FFF0000 is not a valid pointer"),
        ("memset(text, 0, -1);", "run past the end of the memory"),
        ("WriteFile(GetStdHandle(-11), text, $7FFFFFFF, @n, 0);", "run past the end"),
        ("strcpy(text);", "`strcpy`: needs 2 arguments, but got 1"),
        ("printf(\"%d %d\", 1);", "the format needs more arguments"),
        ("printf(\"%f\", 1);", "the format needs more arguments"),
        ("wsprintfA(text, \"%s\", 5);", "$00000005 is not a valid pointer"),
        ("printf(\"%*d\", $7FFFFFFF, 1);", "the text would be longer than"),
        ("p := malloc(9); free(p); free(p);", "is already freed"),
        ("p := malloc(9); free(p + 1);", "was never allocated"),
        ("realloc(text, 5);", "was never allocated"),
        ("free(HeapAlloc(GetProcessHeap(), 0, 8));", "belongs to another heap"),
        ("p := malloc(8); q := malloc(8); memset(p, 1, 16); free(q);", "were overwritten"),
        ("h := HeapCreate(0, 0, 0); HeapDestroy(h); HeapAlloc(h, 0, 1);", "is not a heap"),
        ("HeapAlloc(GetProcessHeap(), 4, -1);", "there is no room"),
    ] {
        let ran = run(&format!("puts(\"before\"); {body} puts(\"after\");"));
        assert_eq!(ran.stdout, "before\n", "{body}");
        assert!(ran.stderr.contains(message) && ran.stderr.contains("main.frame:4"), "{ran:#?}");
        assert!(ran.status.is_some_and(|status| status != 0), "{ran:#?}");
    }
}

/// Wine prints `000007|`.
#[test]
fn a_precision_cancels_the_zero_flag_but_not_the_octal_prefix() {
    assert_eq!(run(r#"printf("%06.3d|%#.0o", 7, 0);"#).ok(), "   007|0");
}

#[test]
fn the_heap_ends_below_two_gibibytes() {
    let body = "p := 1; while (p) { q := p; p := calloc(100000000, 1); n++; }
        show(n - 1); show((q + 100000000) < $80000000); show(^errno());
        free(q); show(malloc(99000000) = q);";
    assert_eq!(run(body).ok(), "21\n1\n12\n1\n");
}

#[test]
fn message_boxes_are_text_and_press_their_default_button() {
    let body = r#"show(MessageBoxA(0, "Hello", "Title", $40));
        show(MessageBox(0, "Sûr?", "", $103)); show(MessageBoxA(0, "No caption", 0, 4));
        check(MessageBoxA(0, "x", "y", 9));"#;
    assert_eq!(
        run(body).ok(),
        "[Title] Hello\n1\nSûr?\n(Yes / No / Cancel: No)\n7\n\
         [Error] No caption\n(Yes / No: Yes)\n6\n0, error 1438\n"
    );
}

#[test]
fn console_routines_work_on_redirected_streams() {
    let body = r#"h := GetStdHandle(-11);
        check(GetConsoleMode(h, @n)); show(GetFileType(h)); SetConsoleTextAttribute(h, 12);
        SetConsoleTitleA("Mine"); show(GetConsoleTitleA(text, 3)); puts(text);
        WriteConsole(h, "π€ ", 3, @n, 0); show(n);
        SetConsoleOutputCP(437); text[0] := $C9; WriteConsoleA(h, text, 1, @n, 0);
        WriteConsoleA(GetStdHandle(-12), "error", 5, 0, 0);
        h := GetStdHandle(-10);
        loop (3) { ReadConsoleA(h, text, 4, @n, 0); printf("<%.*s>", n, text); }
        ReadConsole(h, wide, 9, @n, 0); printf("<%.*S>", n, wide);
        check(ReadFile(h, text, 9, @n, 0));"#;
    let ran = program(body).feed("run main.frame", "abc\nd\r\né\n");
    assert_eq!(ran.stderr, "error");
    assert_eq!(ran.ok(), "0, error 6\n3\n4\nMi\nπ€ 3\n╔<abc\r><\n><d\r\n><é\r\n>0, error 109\n");
}

#[test]
fn the_command_line_holds_the_arguments() {
    let folder = program("puts(GetCommandLineA()); exit(7);");
    let output = folder.command(TERCET, "run main.frame -- -x").arg("a \"b\"").output();
    let ran = Ran::from(output.unwrap());
    assert_eq!((ran.status, &*ran.stdout), (Some(7), "main.frame -x \"a \\\"b\\\"\"\n"));
}

#[test]
fn the_two_streams_keep_their_order_in_one_file() {
    let folder =
        program(r#"printf("a"); WriteFile(GetStdHandle(-12), "b", 1, @n, 0); putchar('c');"#);
    let file = std::fs::File::create(folder.path("both")).unwrap();
    let mut command = Command::new(TERCET);
    command.arg("run").arg(folder.path("main.frame"));
    assert!(command.stdout(file.try_clone().unwrap()).stderr(file).status().unwrap().success());
    assert_eq!(folder.read("both"), "abc");
}

#[test]
fn a_prompt_appears_before_input_and_a_closed_pipe_stops_the_program() {
    let folder = program(r#"printf("name?"); getchar(); while (true) { puts("y"); }"#);
    let mut child = Command::new(TERCET)
        .arg("run")
        .arg(folder.path("main.frame"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut prompt = [0; 5];
    child.stdout.take().unwrap().read_exact(&mut prompt).unwrap();
    assert_eq!(&prompt, b"name?");
    let ran = Ran::from(child.wait_with_output().unwrap());
    assert!(ran.status.is_some() && ran.stderr.is_empty(), "{ran:#?}");
}

#[test]
fn files_are_the_hosts_and_temporary_ones_go_even_after_a_fault() {
    let folder = program(
        r#"h := CreateFileA("data\Input.TXT", $C0000000, 0, 0, 3, 0, 0);
        ReadFile(h, text, 99, @n, 0); WriteFile(h, text, n, @n, 0);
        CreateFileA("scratch", $40000000, 0, 0, 1, $04000000, 0); show(GetFileAttributesA("scratch"));
        h := CreateFileA("CONOUT$", $40000000, 0, 0, 3, 0, 0); WriteFile(h, text, n, @n, 0);
        puts(0);"#,
    );
    folder.write("data/input.txt", "a\r\n");
    assert_eq!(folder.tercet("run main.frame").stdout, "32\na\r\n");
    assert_eq!(folder.read("data/input.txt"), "a\r\na\r\n");
    assert!(!folder.path("scratch").exists());
}
