//! The line debugger of `tercet pmars`.

use rand::prelude::*;

use crate::support::{Folder, Ran};

const IMP: &str = "MOV.I  $     0, $     1";

fn folder() -> Folder {
    let folder = Folder::with_warriors();
    folder
        .write("a.red", ";name A\n;assert 1\nmov 0, 1\n")
        .write("b.red", ";name B\n;assert 1\njmp 0\n");
    folder
}

fn debug(folder: &Folder, script: impl Into<Vec<u8>>) -> Ran {
    folder.feed("pmars -e -b -r 3 -c 100 -F 400 a.red b.red", script)
}

/// What the commands of one line print.
fn answer(folder: &Folder, line: &str) -> String {
    let ran = debug(folder, format!("{line}\nquit\n"));
    assert_eq!(ran.status, Some(4), "{ran:#?}");
    ran.stdout.split("(cdb) ").nth(1).unwrap().to_owned()
}

#[test]
fn steps_repeats_and_quits() {
    let ran = debug(&folder(), "step\n\nquit\n");
    let expected = format!(
        "00000   {IMP}     \n(cdb) 00400   JMP.B  $     0, $     0     \n(cdb) 00001   {IMP}     \n(cdb) "
    );
    assert_eq!((ran.status, ran.stdout), (Some(4), expected));
}

#[test]
fn the_end_of_input_finishes_the_battle() {
    let folder = folder();
    let line = "pmars -b -r 20 -F 4000 switcher.red stone.red";
    let results = folder.tercet(line).ok();
    // The second script writes a cell without changing it, so its rounds cannot be played anew.
    for script in ["go\ngo\nskip 50\n", "edit 3000~dat $0,$0~go~step\n"] {
        let stdout = folder.feed(&format!("{line} -e"), script).ok();
        let ending =
            format!("EOF reading command input\nExiting cdb to finish simulation\n{results}");
        assert!(stdout.ends_with(&ending), "{stdout}");
    }
}

#[test]
fn an_edit_changes_the_result() {
    let stdout = debug(&folder(), "edit 400\ndat 0\ncontinue\n").ok();
    assert!(stdout.ends_with("Results: 1 0 2\n"), "{stdout}");
}

#[test]
fn marks_stop_the_battle_and_move_unless_static() {
    let folder = folder();
    for (comment, next) in
        [("", format!("00001   {IMP}    T\n")), (" static", "End of round 1\n".into())]
    {
        folder.write("a.red", format!(";assert 1\n;debug{comment}\n;break\nmov 0, 1\n"));
        let stdout = folder.feed("pmars -b -c 9 a.red", "go\nquit\n").stdout;
        assert!(stdout.starts_with(&format!("00000   {IMP}    T\n(cdb) {next}")), "{stdout}");
    }
}

#[test]
fn chains_loop_and_choose() {
    let folder = folder();
    assert_eq!(answer(&folder, "!!~echo a~!!~echo b~!2~!2~echo c"), "a\nb\nb\na\nb\nb\nc\n");
    assert_eq!(answer(&folder, "!!~calc i=i+1~if i<3~!~if 0~echo no~@echo no"), "1\n2\n3\n");
    assert_eq!(answer(&folder, "@skip 9~calc cycle,pc1+pc2"), "95,405\n");
}

#[test]
fn a_long_list_pauses() {
    let folder = folder();
    let cells = |line| answer(&folder, line).matches("000").count();
    assert_eq!([cells("l 10,70~q"), cells("l 10,70~ ~q"), cells("l 10,70~a")], [23, 46, 61]);
}

#[test]
fn macros_come_from_files_and_cannot_run_away() {
    let folder = folder();
    folder.write("pmars.mac", "hi= echo hello~m you\nyou= echo you\n");
    folder.write("bad.mac", "self=m self\nwide=m wide~m wide\n");
    assert_eq!(answer(&folder, "macro hi~echo end"), "hello\nyou\nend\n");
    for name in ["self", "wide"] {
        debug(&folder, format!("m {name},bad.mac\nq\n")).fails(4, "does it call itself?");
    }
}

#[test]
fn the_log_holds_prompts_commands_and_silenced_output() {
    let folder = folder();
    debug(&folder, "write log\n@echo a\n&echo b\nquit\n");
    assert_eq!(
        folder.read("log"),
        "Opening logfile\n(cdb) @echo a\na\n(cdb) &echo b\n(cdb) quit\n"
    );
}

#[test]
fn mistakes_are_named_and_there_is_no_shell() {
    let folder = folder();
    assert_eq!(answer(&folder, "shell echo"), "Unknown command \"shell echo\"\n");
    assert_eq!(answer(&folder, "list 1/0"), "Bad argument \"1/0\"\n");
    debug(&folder, "edit 5\nmov 1\nquit\n").fails(4, "mov 1");
    debug(&folder, "edit 5\nmov 1\n").fails(3, "mov 1");
}

#[test]
fn no_jumble_of_commands_panics() {
    let words: Vec<_> = "s sk th x go l se t u e f r p pq wq ps ca if res m off ~ ~ ~ \n \n \n \n \
        !! !2~ @ , $ . - * pc2 a 1 3 9223372036854775807 é \\ dat ;trace"
        .split(' ')
        .collect();
    let (folder, mut random) = (folder(), SmallRng::seed_from_u64(5));
    folder.write("pmars.mac", "a=~m a\n=\n");
    folder.write("c.red", ";assert 1\nspl 1\nspl 1\ndat 0\n");
    for warriors in ["c.red", "a.red c.red", "c.red a.red c.red b.red"].repeat(40) {
        let script: Vec<_> = (0..300).map(|_| *words.choose(&mut random).unwrap()).collect();
        let script = script.join(" ");
        let ran =
            folder.feed(&format!("pmars -e -b -f -s 40 -l 5 -c 30 -r 9 {warriors}"), &*script);
        assert!(matches!(ran.status, Some(0 | 3)), "{script}\n{}", ran.stderr);
    }
}
