//! Edits generated programs: to make them run longer, and to make a failing one short.

use crate::evaluate::{Ending, Outcome, UNDERFLOW, evaluate};
use crate::parse::parse;

const MOST_REPAIRS: usize = 40;

/// What a program does, unless it is malformed or that is unspecified.
pub fn expected(lines: &[String]) -> Option<Outcome> {
    Some(evaluate(&parse(lines)?)).filter(|outcome| outcome.ending != Ending::Unspecified)
}

/// Removes the lines at which a program goes wrong. Faults stay if they are wanted and come late.
pub fn repair(lines: &mut Vec<String>, wants_fault: bool) {
    for round in 0..MOST_REPAIRS {
        let outcome = evaluate(&parse(lines).expect("the generator writes valid programs"));
        let line = outcome.position.0 - 1;
        let mut edited = lines.clone();
        match outcome.ending {
            Ending::Exit(_) => return,
            Ending::Fault(..) if wants_fault && outcome.steps > 300 => return,
            UNDERFLOW => edited[line].insert_str(0, &format!("pushc {round} ")),
            _ => {
                let structure = |word: &&str| word.starts_with(':');
                let labels: Vec<_> = lines[line].split(' ').filter(structure).collect();
                edited[line] = labels.join(" ");
                // A line that opens an arm keeps its brackets.
                for opening in ["if ( get3 ) {", "get3 ) {"] {
                    if parse(&edited).is_none() {
                        edited[line] = format!("{} {opening}", labels.join(" "));
                    }
                }
            }
        }
        if edited == *lines || parse(&edited).is_none() {
            return;
        }
        *lines = edited;
    }
}

/// Removes runs of lines for as long as the program still `fails`. Line 1 holds the imports.
pub fn shrink(mut lines: Vec<String>, fails: impl Fn(&[String]) -> bool) -> Vec<String> {
    loop {
        let before = lines.len();
        for length in [64, 32, 16, 8, 5, 4, 3, 2, 1] {
            let mut start = 1;
            while start + length <= lines.len() {
                let shorter = [&lines[..start], &lines[start + length..]].concat();
                if fails(&shorter) {
                    lines = shorter;
                } else {
                    start += length.div_ceil(4);
                }
            }
        }
        if lines.len() == before {
            return lines;
        }
    }
}
