use std::path::Path;
use std::time::Duration;

use rand::prelude::*;

use crate::support::{Folder, Ran, TERCET, files_in, repository};
use crate::{peer, shared, warriors};

/// Debian's own binary, which needs no display to assemble.
const DEBIAN: &str = "/usr/games/pmars";

/// Returns the status of pMARS. If it hangs there is none, and nothing to compare.
fn compare(folder: &Folder, pmars: &Path, dialect: &str, line: &str) -> Option<i32> {
    let theirs =
        Ran::from(folder.command(pmars, line).timeout(Duration::from_secs(5)).output().unwrap());
    let ours = Ran::from(
        folder
            .command(TERCET, &format!("pmars {line}"))
            .env("TERCET_DIALECT", dialect)
            .output()
            .unwrap(),
    );
    if theirs.status.is_some() {
        assert_eq!((ours.status, ours.stdout), (theirs.status, theirs.stdout), "pmars {line}");
    }
    theirs.status
}

#[test]
#[ignore = "needs pMARS and ../shared"]
fn the_shared_cases_assemble_alike() {
    let folder = Folder::new();
    for case in files_in(&shared("redcode/cases"), "red") {
        folder.write("case.red", std::fs::read(&case).unwrap());
        let name = case.file_stem().unwrap().to_str().unwrap();
        if ["ctrl-z-without-end", "long-comment-spills"].contains(&name) {
            // Tercet forgives a file's form, and pMARS does not.
            folder.tercet("pmars --dialect 0.9.2 -r 0 case.red").ok();
            continue;
        }
        assert!(compare(&folder, DEBIAN.as_ref(), "0.9.2", "-r 0 case.red").is_some(), "{name}");
        if name.starts_with("run-") {
            folder.write("idle.red", "jmp 0\n");
            assert_eq!(
                compare(
                    &folder,
                    &peer("pmars-server"),
                    "0.9.2",
                    "-b -r 5 -F 4000 case.red idle.red"
                ),
                Some(0)
            );
        }
    }
}

#[test]
#[ignore = "needs pMARS"]
fn the_examples_fight_alike() {
    let folder = Folder::with_warriors();
    let examples = files_in(&repository("examples/redcode"), "red");
    let names: Vec<_> =
        examples.iter().map(|file| file.file_name().unwrap().to_str().unwrap()).collect();
    for (index, first) in names.iter().enumerate() {
        for second in &names[..index] {
            assert_eq!(
                compare(
                    &folder,
                    &peer("pmars-server"),
                    "0.9.2",
                    &format!("-r 10 -f {first} {second}")
                ),
                Some(0)
            );
        }
    }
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
