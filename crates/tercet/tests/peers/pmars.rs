use std::path::Path;
use std::time::Duration;

use rand::prelude::*;

use crate::redcode_records::{UNLIKE_0_9_5, fights, path, recorded_cases, transcript};
use crate::support::{Folder, Ran, TERCET};
use crate::{peer, warriors};

/// Debian's own binary, which needs no display to assemble.
const DEBIAN: &str = "/usr/games/pmars";

/// Returns the status of pMARS. If it hangs there is none, and nothing to compare.
fn compare(folder: &Folder, pmars: &Path, dialect: &str, line: &str) -> Option<i32> {
    let theirs =
        Ran::from(folder.command(pmars, line).timeout(Duration::from_secs(5)).output().unwrap());
    let is_server = pmars != Path::new(DEBIAN) && !pmars.to_str().unwrap().ends_with("-tty");
    let mut command = folder.command(TERCET, &format!("pmars {line}"));
    command.env("TERCET_DIALECT", dialect);
    command.env("TERCET_PMARS", if is_server { "server" } else { "" });
    let ours = Ran::from(command.output().unwrap());
    if theirs.status.is_some() {
        assert_eq!((ours.status, ours.stdout), (theirs.status, theirs.stdout), "pmars {line}");
    }
    theirs.status
}

/// Compares a record with what pMARS prints, or with `RECORD=1` writes it.
fn check_record(record: &Path, printed: &str) {
    if std::env::var_os("RECORD").is_some() {
        std::fs::write(record, printed).unwrap();
    }
    assert_eq!(std::fs::read_to_string(record).unwrap(), printed, "{}", record.display());
}

#[test]
#[ignore = "needs pMARS"]
fn the_records_are_what_pmars_prints() {
    let pmars = |folder: &Folder, dialect: &str, line: &str| {
        let program = peer(if dialect == "standard" { "pmars-0.9.5-tty" } else { "pmars-tty" });
        Ran::from(folder.command(program, line).output().unwrap())
    };
    for case in recorded_cases() {
        check_record(&case.with_extension("out"), &transcript(&case, &pmars));
    }
    check_record(&path("fights.tsv"), &fights(&pmars));
}

#[test]
#[ignore = "needs pMARS"]
fn the_cases_assemble_alike_in_every_build() {
    let folder = Folder::new();
    for case in recorded_cases() {
        let name = case.file_name().unwrap().to_str().unwrap();
        folder.write(name, std::fs::read(&case).unwrap());
        let mut builds =
            vec![(DEBIAN.into(), "0.9.2", "-r 0"), (peer("pmars-server"), "0.9.2", "-r 0")];
        if !UNLIKE_0_9_5.contains(&name) {
            builds.push((peer("pmars-0.9.4"), "standard", "-r 0"));
            for flags in ["-r 0", "-A", "-8 -r 0"] {
                builds.push((peer("pmars-0.9.5"), "standard", flags));
            }
        }
        for (pmars, dialect, flags) in builds {
            assert!(compare(&folder, &pmars, dialect, &format!("{flags} {name}")).is_some());
        }
    }
}

/// 0.9.5 may lose an `==`, and groups a chain of comparisons in its own way. The rest is alike.
#[test]
#[ignore = "needs pMARS 0.9.5"]
fn expressions_group_as_in_0_9_5() {
    let folder = Folder::new();
    let mut random = SmallRng::seed_from_u64(95);
    for has_comparisons in [false, true, true, true] {
        let mut text = ";assert 1\n".to_owned();
        for _ in 0..1000 {
            text += &format!("dat {}\n", warriors::unbracketed(&mut random, has_comparisons));
        }
        folder.write("a.red", text);
        assert_eq!(compare(&folder, &peer("pmars-0.9.5"), "standard", "-l 1000 -A a.red"), Some(0));
    }
}

#[test]
#[ignore = "needs pMARS 0.9.5"]
fn flags_act_as_in_0_9_5() {
    let folder = Folder::with_warriors();
    folder.write("hill.opt", "; tiny\n-s 800 -p 800 -c 8000 -l 20 -d 20\n");
    folder.write("marked.red", ";assert 1\n;debug\n;trace all of it\njmp 0\n;break\ndat 0\n");
    for flags in [
        "",
        "-r 0",
        "-r0",
        "-r -1",
        "-rb 0",
        "-br 3",
        "-bb",
        "-b -k -r 3",
        "-b -o -r 3",
        "-b -c 1 -r 40000",
        "-b -k -c 1 -r 70000",
        "-b -e marked.red",
        "-r 0 marked.red",
        "-A",
        "-8",
        "-f",
        "-b -P -r 9",
        "-P clear.red",
        "-b -d 99",
        "-b -d 4001",
        "-b -l 1001",
        "-b -l 2",
        "-b -S 8001",
        "-b -R 400 -W 2000 -r 5",
        "-b -R 3000",
        "-b -r 5 -= S==1",
        "-b -= 1/(S-2)",
        "-b -@ hill.opt",
        "-b -@ gone.opt",
        "-b gone.red",
        "-b -Q 1 -r 5",
        "-b -Q 102 -o",
        "-b -Q 1001",
        "-b -Q 1003",
        "-b -Q 2000",
        "-b -z",
    ] {
        let line = format!("-F 400 {flags} imp.red pebble.red");
        assert!(compare(&folder, &peer("pmars-0.9.5"), "standard", &line).is_some(), "{line}");
    }
}

#[test]
#[ignore = "needs pMARS 0.9.5"]
fn a_joined_operand_is_misread_just_as_the_warning_says() {
    let folder = Folder::new();
    let mut random = SmallRng::seed_from_u64(77);
    let listing = |text: &str| {
        let mut pmars = folder.write("a.red", text).command(peer("pmars-0.9.5"), "-r 0 a.red");
        pmars.output().unwrap().stdout
    };
    let mut misread = 0;
    for _ in 0..300 {
        let text = warriors::with_joined_operand(&mut random);
        let report = folder.feed("check --format json -", text.clone()).json();
        let message = report["diagnostics"][0]["message"].as_str().unwrap_or_default();
        let as_warned = match message.strip_prefix("pMARS misreads this line as ") {
            Some(quoted) => quoted.trim_matches('`'),
            None => warriors::JOINED,
        };
        misread += u32::from(as_warned != warriors::JOINED);
        // A blank at the end of the line cures it.
        let cured = text.replace(warriors::JOINED, &format!("{as_warned} "));
        assert_eq!(listing(&text), listing(&cured), "{text}");
    }
    assert!((10..290).contains(&misread), "{misread} were misread");
}

#[test]
#[ignore = "needs pMARS"]
fn generated_battles_end_alike() {
    compare_generated_battles(&peer("pmars-server"), "0.9.2");
}

#[test]
#[ignore = "needs pMARS 0.9.4"]
fn generated_battles_end_as_in_0_9_4() {
    compare_generated_battles(&peer("pmars-0.9.4"), "standard");
}

#[test]
#[ignore = "needs pMARS 0.9.5"]
fn generated_battles_end_as_in_0_9_5() {
    compare_generated_battles(&peer("pmars-0.9.5"), "standard");
}

fn compare_generated_battles(pmars: &Path, dialect: &str) {
    let (folder, mut random) = (Folder::new(), SmallRng::seed_from_u64(1984));
    let mut compared = 0;
    for _ in 0..2500 {
        let count: u32 = *[1, 2, 2, 2, 2, 2, 2, 3, 3, 4, 7, 36].choose(&mut random).unwrap();
        let length = random.random_range(2..10);
        let size = count * length + *[0, 3, 40, 41, 700, 8000, 60_000].choose(&mut random).unwrap();
        // With three warriors and very few cycles, pMARS often meets its endless round.
        let cycles = random.random_range(if count > 2 { 1000..4000 } else { 1..2000 });
        let processes = [1, 2, 8, 8000].choose(&mut random).unwrap();
        let rounds = random.random_range(1..12);
        let mut line = format!("-s {size} -l {length} -c {cycles} -p {processes} -r {rounds}");
        line += &match random.random_range(0..5) {
            0 => " -f".to_owned(),
            1 if dialect == "standard" && count > 2 => {
                format!(" -F word{}", random.random::<u32>())
            }
            _ => format!(" -F {}", length + random.random_range(0..100_000)),
        };
        for (flag, chance) in
            [(" -b", 0.7), (" -k", 0.3), (" -o", 0.3), (" -P", if count == 2 { 0.2 } else { 0.0 })]
        {
            line += if random.random_bool(chance) { flag } else { "" };
        }
        let pspace = random.random_bool(0.4);
        if pspace {
            line += &format!(" -S {}", random.random_range(1..=length));
        }
        if dialect == "standard" && random.random_bool(0.4) {
            let divisors: Vec<_> = (1..=size).filter(|&limit| size.is_multiple_of(limit)).collect();
            line += &format!(
                " -R {} -W {}",
                divisors.choose(&mut random).unwrap(),
                divisors.choose(&mut random).unwrap()
            );
        }
        for warrior in 0..count {
            folder.write(
                &format!("{warrior}.red"),
                warriors::source(&mut random, length as usize, pspace),
            );
            line += &format!(" {warrior}.red");
        }
        compared += u32::from(compare(&folder, pmars, dialect, &line) == Some(0));
    }
    assert!(compared > 2450, "pMARS finished only {compared} battles");
}

#[test]
#[ignore = "needs util-linux's script, which provides a terminal"]
fn a_terminal_gets_names_cut_and_cleaned() {
    let folder = Folder::new();
    let text = format!(";name \x1b[2J{}\n;author a\u{2028}b\n;assert 1\njmp 0\n", "n".repeat(9000));
    folder.write("a.red", text);
    let mut command = folder.command("script", "--quiet --return /dev/null --command");
    command.arg(r#""$TERCET" pmars -c 1 -T - a.red"#).env("TERCET", TERCET);
    let shown = String::from_utf8(command.output().unwrap().stdout).unwrap();
    let name = format!("\u{fffd}[2J{}…", "n".repeat(195));
    // In the listing, the trace and the result.
    assert_eq!(shown.matches(&name).count(), 3, "{shown}");
    assert!(shown.contains("by a\u{fffd}b scores") && !shown.contains("\x1b[2J"), "{shown}");
}
