//! Random programs, and an evaluator that shares nothing with the compiler.
//!
//! `FRAME_SEED` sets the first seed, and `FRAME_PROGRAMS` how many are tried.

mod declarations;
mod evaluate;
mod expressions;
mod print;
mod statements;
mod tree;

use rand::SeedableRng;
use rand::rngs::SmallRng;

use super::{Runner, difference};
use crate::support::Folder;
use evaluate::evaluate;
use tree::{Program, Statement};

/// Asserts that `runner` agrees with the evaluator, and shows a small program if it does not.
pub fn compare(programs: u64, runner: Runner) {
    let setting = |name| std::env::var(name).ok().map(|text| text.parse().expect(name));
    let first = setting("FRAME_SEED").unwrap_or(0);
    let folder = Folder::new();
    let disagreement = |program: &Program| {
        let expected = evaluate(program)?;
        folder.write("a.frame", program.to_string());
        difference(&runner(&folder, "a.frame".as_ref()), expected.status, &expected.output)
    };
    for seed in first..first + setting("FRAME_PROGRAMS").unwrap_or(programs) {
        let mut program = generate(seed);
        if let Some(found) = disagreement(&program) {
            shrink(&mut program, |smaller| disagreement(smaller).is_some());
            let left = disagreement(&program).unwrap_or_default();
            panic!("FRAME_SEED={seed}: {found}\nIn this part of it, {left}\n{program}");
        }
    }
}

/// A program that ends soon, and does nothing undefined.
fn generate(seed: u64) -> Program {
    let mut random = SmallRng::seed_from_u64(seed);
    let mut programs = (0..100).map(|_| declarations::program(&mut random));
    programs.find(|program| evaluate(program).is_some()).expect("no valid program")
}

/// Removes statements for as long as the program still fails.
fn shrink(program: &mut Program, fails: impl Fn(&Program) -> bool) {
    for _pass in 0..2 {
        for frame in (0..program.frames.len()).rev() {
            let mut position = 0;
            loop {
                let mut smaller = program.clone();
                if !remove(&mut smaller.frames[frame].body, &mut position.clone()) {
                    break;
                }
                if smaller.frames[frame].has_its_labels() && fails(&smaller) {
                    *program = smaller;
                } else {
                    position += 1;
                }
            }
        }
    }
}

/// Removes the statement that has `before` others before it, if there is one.
fn remove(block: &mut Vec<Statement>, before: &mut usize) -> bool {
    for index in 0..block.len() {
        if *before == 0 {
            block.remove(index);
            return true;
        }
        *before -= 1;
        if block[index].blocks_mut().into_iter().any(|inner| remove(inner, before)) {
            return true;
        }
    }
    false
}
