//! Frame programs as Windows executables.

use std::path::Path;

use crate::frame_programs::{assert_cases, cases, programs, random};
use crate::support::{Folder, Ran};
use crate::wine;

fn execute(folder: &Folder, source: &Path) -> Ran {
    wine::run(folder, source, &[], "")
}

#[test]
#[ignore = "needs Wine"]
fn the_cases_of_the_definition_pass_as_executables() {
    assert_cases(&cases(), execute);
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
