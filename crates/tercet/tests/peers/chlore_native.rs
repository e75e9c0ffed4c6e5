//! Chlore programs that call a library written in C.

use crate::support::{Folder, Ran};

/// A folder that holds `mine.so`.
fn with_library() -> Folder {
    let folder = Folder::new();
    folder.write("mine.c", include_str!("chlore_native.c"));
    Ran::from(folder.command("gcc", "-shared -fPIC -o mine.so mine.c").output().unwrap()).ok();
    folder
}

fn run(folder: &Folder, body: &str, options: &str) -> Ran {
    let prelude = r#"import "stdlib.chloreh" import "io.chloreh" import "alloc2.chloreh" :main pushp "mine.so" open"#;
    folder
        .write("a.chlore", format!("{prelude}\n{body}\nhlt\n"))
        .tercet(&format!("run a.chlore {options}"))
}

#[test]
#[ignore = "needs a C compiler"]
fn a_native_function_works_on_the_stack_the_registers_and_memory() {
    let body = r#"pushp "./mine.so" open
        pushc 1 pushc 20 pushs 300 pushc 4 write6 pushc 5 write7 pushp "mine.so" pushp "sum" invoke
        pushsp get7 pushp "%l %l %l " pushp putfmt call
        pushc 9 pushp aseg call pushp "copied" over pushp "././mine.so" pushp "copy_text" invoke pushp putstr call
        pushc '<' pushp putchar call pushp "mine.so" pushp "describe" invoke pushc '>' pushp putchar call"#;
    let output = run(&with_library(), body, "--allow-native --stack 50 -- one two").ok();
    assert_eq!(output, "9 1 321 copied<[2 two 1 50 65536 0]>");
}

#[test]
#[ignore = "needs a C compiler"]
fn permission_is_needed_and_what_comes_back_is_checked() {
    let folder = with_library();
    run(&folder, "", "").fails(2, "--allow-native");
    for (name, message) in [
        ("missing", "no such function"),
        ("underflow", "outside the stack"),
        ("overflow", "outside the stack"),
        ("grow_heap", "moved or resized"),
        ("move_code", "moved or resized"),
    ] {
        run(&folder, &format!(r#"pushp "mine.so" pushp "{name}" invoke"#), "--allow-native")
            .fails(3, message);
    }
}
