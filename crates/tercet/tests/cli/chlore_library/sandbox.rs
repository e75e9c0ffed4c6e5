//! `--sandbox`, its grants, and `--timeout`. Only scratch folders and this machine are reached.

use std::io::Read;
use std::process::Stdio;

use super::{command_with, connect, listener, program};
use crate::support::{Folder, Ran};

/// The output of a run that must have been denied something, and have said so once.
#[track_caller]
fn denied(ran: Ran) -> String {
    assert!(
        ran.stderr.starts_with("note: the sandbox denied") && ran.stderr.lines().count() == 1,
        "{ran:#?}"
    );
    ran.ok()
}

/// Tries to read, overwrite, rename and remove a file, and prints how each went.
fn meddler(path: &str) -> Folder {
    let folder = program(&format!(
        r#"pushp "{path}" pushi O_RDONLYT $openf $show pushp "{path}" pushi O_WRONLYT $openf $show $error
           pushp "{path}" pushp "data/moved" $renamef $show pushp "{path}" $removef $show"#
    ));
    folder.write("secret", "kept").write("data/file", "old");
    folder
}

#[test]
fn a_denied_file_fails_as_a_missing_one_does() {
    for (path, flags) in [
        ("secret", "--sandbox"),
        ("data/file", "--sandbox"),
        ("secret", "--sandbox --allow-dir data"),
        ("data/../secret", "--sandbox --allow-dir data"),
    ] {
        let folder = meddler(path);
        assert_eq!(denied(folder.tercet(&format!("run a.chlore {flags}"))), "-1 -1 8 -1 -1 ");
        assert_eq!([folder.read("secret"), folder.read("data/file")], ["kept", "old"]);
    }
}

#[test]
fn a_granted_folder_can_be_used_but_not_left() {
    let folder = program(
        r#"pushp "data/new" pushi 577 $openf dup pushc 'x' $writecharf $closef
           pushp "data/new" pushp "data/moved" $renamef $show pushp "data/file" $removef $show
           pushp "data/moved" pushp "out" $renamef $show"#,
    );
    folder.write("data/file", "");
    assert_eq!(denied(folder.tercet("run a.chlore --sandbox --allow-dir data")), "0 0 -1 ");
    assert_eq!(folder.read("data/moved"), "x");
    assert!(!folder.path("data/file").exists() && !folder.path("out").exists());
}

#[test]
#[cfg(unix)]
fn a_link_does_not_lead_out() {
    let folder = program(
        r#"pushp "data/link" pushi O_WRONLYT $openf $show pushp "data/up/secret" $removef $show
           pushp "data/dangling" pushi 577 $openf $show"#,
    );
    folder.write("secret", "kept").write("data/file", "");
    for (target, link) in
        [("../secret", "data/link"), ("..", "data/up"), ("../new", "data/dangling")]
    {
        std::os::unix::fs::symlink(target, folder.path(link)).unwrap();
    }
    assert_eq!(denied(folder.tercet("run a.chlore --sandbox --allow-dir data")), "-1 -1 -1 ");
    assert!(folder.read("secret") == "kept" && !folder.path("new").exists());
}

#[test]
fn only_a_granted_endpoint_is_connected_to() {
    let (granted, port) = listener();
    let (other, other_port) = listener();
    let grant = format!("run a.chlore --sandbox --allow-net 127.0.0.1:{port}");
    let client =
        |port| program(&(connect(port) + "$status $error get2 pushc '!' $writecharf get2 $show"));
    assert_eq!(denied(client(port).tercet("run a.chlore --sandbox")), "1 13 -1 ");
    assert_eq!(denied(client(other_port).tercet(&grant)), "1 13 3 ");
    other.set_nonblocking(true).unwrap();
    assert!(other.accept().is_err());

    let ran = client(port).tercet(&grant);
    assert_eq!((ran.stdout.as_str(), ran.stderr.as_str()), ("0 0 3 ", ""));
    let mut byte = [0];
    granted.accept().unwrap().0.read_exact(&mut byte).unwrap();
    assert_eq!(&byte, b"!");

    let local = program("pushi AF_UNIX pushi SOCK_STREAM pushc 0 $socket $show $error");
    assert_eq!(denied(local.tercet(&grant)), "-1 12 ");
}

#[test]
fn native_code_is_denied() {
    program(r#"pushp "mine.so" open"#).tercet("run a.chlore --sandbox").fails(2, "sandbox forbids");
}

#[test]
fn a_timeout_names_the_line_of_a_loop_or_of_a_wait() {
    let (_silent, port) = listener();
    let socket = connect(port).replace('\n', " ");
    for code in [
        ":again pushp again rcall",
        ":again pushc 1 get1 storec if (get1 loadc) { pushp again rcall }",
        "$getchar",
        "pushc 9 get1 $getstr",
        "get2 pushc 0 get1 pushc 1 $recv",
        "get2 get1 pushc 1 $readf",
        "$watch_new get2 over pushi READFD $fd_set pushc 0 pushc -1 dup pushc 9 $watch",
    ] {
        let folder = program(&format!("{socket} pushc '>' $putchar\n{code} ; here\n"));
        let line =
            folder.read("a.chlore").lines().position(|line| line.contains("; here")).unwrap() + 1;
        let mut command = command_with(&folder, "--timeout 0.5");
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let _open_input = child.stdin.take();
        let ran = Ran::from(child.wait_with_output().unwrap());
        assert_eq!(ran.stdout, ">", "{code}");
        ran.fails(124, &format!("a.chlore:{line}:"));
    }
}
