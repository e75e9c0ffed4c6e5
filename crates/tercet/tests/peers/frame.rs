//! Frame programs as Windows executables, and the cases that come with the language's definition.

use std::path::Path;

use crate::frame_programs::{assert_cases, programs, random, run};
use crate::support::{Folder, Ran};
use crate::{shared, wine};

fn execute(folder: &Folder, source: &Path) -> Ran {
    wine::run(folder, source, &[], "")
}

#[test]
#[ignore = "needs ../shared"]
fn the_shared_cases_pass_when_run() {
    assert_cases(&shared("frame/cases"), run);
}

#[test]
#[ignore = "needs ../shared and Wine"]
fn the_shared_cases_pass_as_executables() {
    assert_cases(&shared("frame/cases"), execute);
}

#[test]
#[ignore = "needs Wine"]
fn every_production_works_in_an_executable() {
    assert_cases(&programs(), execute);
}

#[test]
#[ignore = "needs Wine"]
fn random_executables_agree_with_the_evaluator() {
    random::compare(300, execute);
}
