use crate::support::{Folder, TERCET};

fn folder() -> Folder {
    let folder = Folder::new();
    folder
        .write("live.red", ";name Live\n;assert 1\njmp 0\n")
        .write("die.red", ";name Die\n;assert 1\ndat 0\n");
    folder
}

#[test]
fn prints_results_in_every_layout() {
    let folder = folder();
    for (line, expected) in [
        ("-b die.red", "Die by Anonymous scores 0\n"),
        ("-bk -r 2 die.red", "0 2 0\n"),
        (
            "-b die.red live.red",
            "Die by Anonymous scores 0\nLive by Anonymous scores 3\nResults: 0 1 0\n",
        ),
        (
            "-bo die.red live.red",
            "Live by Anonymous scores 3\nDie by Anonymous scores 0\nResults: 1 0 0\n",
        ),
        ("-bkr 3 die.red live.red", "0 0\n3 0\n"),
        ("-bk -= 10*S live.red die.red live.red", "20 0 1 0 0\n0 0 0 0 1\n20 0 1 0 0\n"),
        ("-bk -c 1 -r 40000 live.red live.red", "0 40000\n0 40000\n"),
        ("-bk -c 1 live.red live.red die.red", "4 0 1 0 0\n4 0 1 0 0\n0 0 0 0 1\n"),
        ("-bkk -v 000 live.red $ ignored", "Live by Anonymous scores 0\n"),
    ] {
        assert_eq!(folder.tercet(&format!("pmars {line}")).ok(), expected, "{line}");
    }
}

#[test]
fn exits_as_pmars_does() {
    let folder = folder();
    folder.write("loop.opt", "-@ loop.opt");
    for (line, status) in [
        ("", 2),
        ("-r0 live.red", 2),
        ("-rb 0 live.red", 2),
        ("-f -F 200 live.red", 2),
        ("-P live.red", 2),
        ("-= 1/(S-2) live.red live.red", 2),
        ("-@ loop.opt", 2),
        ("37-", 2),
        ("--dialect 0.9.2 -A live.red", 2),
        ("gone.red", 3),
        ("-Q 1000 gone.red", 94),
        ("-Q 1002 --dialect=0.9.2 live.red", 922 % 256),
        ("-Q 2 -r 5 die.red live.red", 15),
        ("-Q 101 -o die.red live.red", 2),
        ("-Q 0 live.red", 255),
    ] {
        assert_eq!(folder.tercet(&format!("pmars {line}")).status, Some(status), "{line}");
    }
}

#[test]
fn arguments_and_warriors_share_standard_input() {
    let stream = "-bk ; a comment\n-= \"W + 5\" 2- live.red $\n;redcode\njmp 0\n;redcode\ndat 0\n";
    assert_eq!(folder().feed("pmars -@ -", stream).ok(), "8 0 1 0 0\n0 0 0 0 1\n8 0 1 0 0\n");
}

#[test]
fn earlier_listings_stay_when_a_warrior_fails() {
    let ran = folder().write("bad.red", "mov 0\n").tercet("pmars live.red bad.red die.red");
    assert!(ran.stdout.contains("\"Live\"") && !ran.stdout.contains("\"Die\""));
    ran.fails(3, "Error in line 1");
}

#[test]
fn a_name_keeps_its_bytes() {
    let folder = Folder::new();
    let output = folder
        .write("a.red", b";name Zo\xeb\njmp 0\n")
        .command(TERCET, "pmars -b a.red")
        .output()
        .unwrap();
    assert_eq!(output.stdout, b"Zo\xeb by Anonymous scores 0\n");
}

#[test]
fn a_link_whose_name_starts_with_pmars_is_pmars() {
    let folder = folder();
    for name in ["pmars", "pmarsv", "pMARS-0.9.2", "pmars.exe"] {
        let pmars = folder.tercet_named(name);
        folder.command(&pmars, "-bk live.red die.red").assert().stdout("1 0\n0 0\n");
        folder.command(&pmars, "gone").assert().code(3);
    }
}

#[test]
fn a_command_line_that_only_pmars_takes_is_for_pmars() {
    let folder = folder();
    folder.write("bare", "jmp 0").write("hill.opt", "-b -r 3");
    for line in [
        "-r 2 -b live.red die.red",
        "live.red die.red -k",
        "bare",
        "-@ hill.opt live.red",
        "--dialect 0.9.2 -Q 1000 live.red",
        "--threads=1 -bV live.red",
        "-b 2-",
        "gone.red",
        "-r many live.red",
    ] {
        assert_eq!(folder.tercet(line), folder.tercet(&format!("pmars {line}")), "{line}");
    }
}

#[test]
fn other_command_lines_stay_tercets() {
    let folder = folder();
    assert!(folder.tercet("-V").ok().starts_with("tercet "));
    folder.tercet("batle live.red die.red").fails(2, "'battle'");
    folder.tercet("-s 800 battle live.red die.red").fails(2, "unexpected argument '-s'");
    folder.write("a.chlore", "").tercet("a.chlore").fails(2, "unrecognized subcommand");
    folder.write("check", "jmp 0").tercet("check gone.red").fails(1, "cannot read");
}
