//! Random Chlore programs must do the same when compiled as in a plain evaluator.
//!
//! `CHLORE_PROGRAMS` sets how many are tried, and `CHLORE_SEED` the seed of the first.

mod edit;
mod evaluate;
mod generate;
mod parse;
mod phrases;
#[path = "../support/mod.rs"]
mod support;
mod sweeps;
mod value;
mod writer;

use std::collections::BTreeMap;
use std::ops::Range;
use std::time::Duration;

use evaluate::{Ending, NO_SUCH_CELL, OFF_THE_END, Outcome, UNDERFLOW};
use parse::Position;
use support::{Folder, TERCET};
use value::HEAP;

const PROGRAMS: u64 = 400;
const SWEEPS: u64 = 300;
/// A longer chain of calls may be abridged in the message.
const CALLS_COMPARED: usize = 5;

fn seeds(usual: u64) -> Range<u64> {
    let setting = |name| std::env::var(name).ok().map(|text| text.parse().expect(name));
    let first = setting("CHLORE_SEED").unwrap_or(0);
    first..first + setting("CHLORE_PROGRAMS").unwrap_or(usual)
}

fn program(seed: u64) -> Vec<String> {
    let (mut lines, wants_fault) = generate::generate(seed);
    edit::repair(&mut lines, wants_fault);
    lines
}

/// Whether output matches a pattern in which `None` is any decimal number.
fn matches(pattern: &[Option<u8>], output: &[u8]) -> bool {
    let mut rest = output.iter().copied().peekable();
    let alike = pattern.iter().all(|&wanted| match wanted {
        Some(_) => rest.next() == wanted,
        None => {
            std::iter::from_fn(|| rest.next_if(|&b| b == b'-' || b.is_ascii_digit())).count() > 0
        }
    });
    alike && rest.next().is_none()
}

/// The places that a message names, in order.
fn positions(message: &str) -> Vec<Position> {
    let position = |text: &str| {
        let mut numbers = text.split(|c: char| !c.is_ascii_digit()).map(str::parse);
        Some((numbers.next()?.ok()?, numbers.next()?.ok()?))
    };
    message.split("random.chlore:").skip(1).filter_map(position).collect()
}

/// Whether a message shows these cells as the top of the stack.
fn shows(message: &str, top: &[Option<i64>]) -> bool {
    let Some((_, rest)) = message.split_once("on the right: [") else {
        return top.is_empty() && message.contains("the stack is empty");
    };
    let list = rest.split(']').next().unwrap_or_default().trim_start_matches("... ");
    let cell = |word: &str| match word.strip_prefix("heap+") {
        Some(offset) => offset.parse().ok().map(|offset: i64| HEAP + offset),
        None if word == "NULL" => Some(HEAP - 1),
        None => word.parse().ok(),
    };
    let shown: Vec<_> = list.split(' ').map(cell).collect();
    shown.len() == top.len()
        && top.iter().zip(shown).all(|(&wanted, found)| wanted.is_none() || wanted == found)
}

/// The programs push values that do not fit, on purpose. An empty line ends each message.
fn without_warnings(messages: &str) -> String {
    messages
        .split_inclusive("\n\n")
        .filter(|message| !message.starts_with("warning[narrowed]"))
        .collect()
}

/// How the compiled program departs from the evaluator, if it does.
fn difference(folder: &Folder, lines: &[String], expected: &Outcome) -> Option<String> {
    folder.write("random.chlore", lines.join("\n") + "\n");
    let mut command = folder.command(TERCET, "run random.chlore");
    let ran = command.timeout(Duration::from_secs(60)).output().unwrap();
    let stderr = without_warnings(&String::from_utf8_lossy(&ran.stderr));
    let (status, message_agrees) = match expected.ending {
        Ending::Exit(status) => (status, stderr.is_empty()),
        Ending::Fault(code, status) => {
            // A recursion is one note.
            let mut wanted = expected.calls.clone();
            wanted.dedup();
            wanted.insert(0, expected.position);
            let mut found = positions(&stderr);
            wanted.truncate(CALLS_COMPARED);
            found.truncate(CALLS_COMPARED);
            let placed = found == wanted || expected.ending == OFF_THE_END;
            // An index that is counted down from `pushsp` may be reported as an underflow.
            let named = stderr.contains(&format!("error[{code}]"))
                || expected.ending == NO_SUCH_CELL && stderr.contains("error[stack-underflow]");
            // By then, an index that was known may be gone from the stack.
            let is_about_cells = [UNDERFLOW, NO_SUCH_CELL].contains(&expected.ending);
            (status, placed && named && (is_about_cells || shows(&stderr, &expected.top)))
        }
        Ending::Unspecified => unreachable!("such programs are not run"),
    };
    let output_agrees = matches(&expected.output, &ran.stdout);
    if ran.status.code() == Some(status.into()) && message_agrees && output_agrees {
        return None;
    }
    let pattern: Vec<_> = expected.output.iter().map(|byte| byte.unwrap_or(b'?')).collect();
    Some(format!(
        "expected {:?} at {:?} in the calls {:?} with {:?} on top, after\n{}\nfound {}, after\n{}\n{stderr}",
        expected.ending,
        expected.position,
        &expected.calls[..expected.calls.len().min(CALLS_COMPARED)],
        expected.top,
        pattern.escape_ascii(),
        ran.status,
        ran.stdout.escape_ascii(),
    ))
}

/// Describes the first of these programs that fails, made as short as it can be.
fn first_failure(
    seeds: impl Iterator<Item = u64>,
    program: fn(u64) -> Vec<String>,
) -> Option<String> {
    let folder = Folder::new();
    let compare = |lines: &[String]| difference(&folder, lines, &edit::expected(lines)?);
    let mut programs = seeds.map(|seed| (seed, program(seed)));
    let (seed, lines) = programs.find(|(_, lines)| compare(lines).is_some())?;
    let lines = edit::shrink(lines, |lines| compare(lines).is_some());
    let difference = compare(&lines).unwrap_or_else(|| "the failure does not repeat".into());
    Some(format!("seed {seed}:\n{}\n{difference}", lines.join("\n")))
}

fn assert_all_agree(seeds: Range<u64>, program: fn(u64) -> Vec<String>) {
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let failures: Vec<_> = std::thread::scope(|scope| {
        let start = |index| {
            let seeds = seeds.clone().skip(index).step_by(threads);
            scope.spawn(move || first_failure(seeds, program))
        };
        let workers: Vec<_> = (0..threads).map(start).collect();
        workers.into_iter().filter_map(|worker| worker.join().unwrap()).collect()
    });
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

#[test]
fn compiled_programs_agree_with_the_evaluator() {
    assert_all_agree(seeds(PROGRAMS), program);
}

#[test]
fn loops_over_arrays_agree_with_the_evaluator() {
    assert_all_agree(seeds(SWEEPS), sweeps::generate);
}

#[test]
fn some_loops_over_arrays_fit_and_some_do_not() {
    let outcomes: Vec<_> =
        (0..SWEEPS).filter_map(|seed| edit::expected(&sweeps::generate(seed))).collect();
    let exits = outcomes.iter().filter(|outcome| outcome.ending == Ending::Exit(0)).count() as u64;
    let faults = outcomes.len() as u64 - exits;
    assert!(exits > SWEEPS / 2 && faults > SWEEPS / 8, "{exits} exits, {faults} faults");
}

#[test]
fn the_programs_run_long_and_end_in_every_way() {
    let outcomes: Vec<_> =
        (0..PROGRAMS).filter_map(|seed| edit::expected(&program(seed))).collect();
    let mut endings = BTreeMap::new();
    for outcome in &outcomes {
        let name = if let Ending::Fault(code, _) = outcome.ending { code } else { "exit" };
        *endings.entry(name).or_insert(0) += 1;
    }
    let count = |test: fn(&Outcome) -> bool| outcomes.iter().filter(|each| test(each)).count();
    let percent = |count: usize| 100 * count / PROGRAMS as usize;
    let long = percent(count(|outcome| outcome.steps > 2000));
    let inside_calls = percent(count(|outcome| !outcome.calls.is_empty()));
    let mix = format!("{endings:?}, {long}% long, {inside_calls}% stop inside a call");
    println!("{mix}");
    assert!(percent(outcomes.len()) >= 90 && percent(endings["exit"]) >= 55, "{mix}");
    assert!(long >= 65 && inside_calls >= 5, "{mix}");
    // An exit, and each of the eight faults that the evaluator knows.
    assert_eq!(endings.len(), 9, "{mix}");
}
