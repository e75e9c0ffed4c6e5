//! Past a limit, `check` refuses briefly, in 1 GiB of address space.
#![cfg(target_os = "linux")]

use crate::support::{Folder, Ran, TERCET};

fn refuses(folder: &Folder, name: &str, message: &str) {
    let script = format!("ulimit -v 1048576; '{TERCET}' check {name}");
    let ran = Ran::from(folder.command("sh", "-c").arg(script).output().unwrap());
    assert!(ran.stderr.len() < 2000, "{} bytes of messages", ran.stderr.len());
    ran.fails(1, message);
}

#[test]
fn a_huge_file() {
    refuses(Folder::new().write("a.red", "x".repeat(17 << 20)), "a.red", "16 MiB");
}

#[test]
fn a_huge_redcode_line() {
    let source = format!("dat 1{}", "+1".repeat(7 << 20));
    refuses(Folder::new().write("a.red", source), "a.red", "limit");
}

#[test]
fn chlore_statements_count_across_imports() {
    let folder = Folder::new();
    for (name, next) in [("a", "b"), ("b", "c"), ("c", "d"), ("d", "e")] {
        let source = format!("import \"{next}.chlore\" {}", "eq ".repeat(5 << 20));
        folder.write(&format!("{name}.chlore"), source);
    }
    refuses(folder.write("e.chlore", ":main ret"), "a.chlore", "limit of 2000000 statements");
}

#[test]
fn frame_tokens_count_across_includes() {
    let body = "a++;".repeat(500_000);
    let folder = Folder::new();
    folder.write("b.frame", format!("frame f(); begin {body} end;"));
    folder.write(
        "a.frame",
        format!("application CUI; include \"b.frame\"; int a; begin {body} end."),
    );
    refuses(&folder, "a.frame", "limit of 3000000 tokens");
}
