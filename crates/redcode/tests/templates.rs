//! A source with the optimiser's markers, given to the assembler.

mod common;

use common::Run;
use tercet_mars::Settings;
use tercet_redcode::{Options, Reading, index};

fn places(run: &Run) -> Vec<(&'static str, String)> {
    run.assembly.diagnostics.iter().map(|each| (each.code, run.at(each.span))).collect()
}

#[test]
fn markers_take_their_start_values() {
    let run = Run::new(
        "step equ !(MAXLENGTH..CORESIZE-MAXLENGTH)?odd?coprime:-101\n\
         ![mov, add]:ADD.![i, f]:f #step, ![<, >]:>!:+7\n\
         dat ![1, 7999]:15999, ![1, 12]:12",
    );
    assert_eq!(run.codes(), ["template"]);
    assert_eq!(run.assembly.warrior, Run::new("add.f #-101, >7\ndat -1, 12").assembly.warrior);
    assert!(!run.assembly.is_plain_warrior());
}

#[test]
fn a_marker_without_a_start_value_is_the_one_error() {
    let run = Run::new("spl #!:3, <!%20\nmov.![i, f] 5/!, !(1..9)");
    assert_eq!(places(&run), [("template", "1:!%20".into())]);
    assert!(run.assembly.warrior.is_none());
    assert!(run.assembly.diagnostics[0].help.as_ref().unwrap().contains("`optimize`"));
}

#[test]
fn other_mistakes_are_found_in_the_templates_own_text() {
    let run =
        Run::new("Here it is!\n```\ngap equ !(1..39):7\nadd #!:-1, gap+typo\ndat gap\n```\nEnjoy!");
    let expected = [("template", "3:!(1..39):7".into()), ("undefined-label", "4:typo".into())];
    assert_eq!(places(&run), expected);
    let gap = &run.assembly.symbols[0];
    assert_eq!((run.at(gap.text.unwrap()), gap.value), ("3:!(1..39):7".into(), Some(7)));
    assert_eq!(run.at(gap.uses[0]), "4:gap");
    assert_eq!(run.at(run.assembly.origins[0].span), "4:add #!:-1, gap+typo");
}

#[test]
fn an_editor_sees_what_a_line_of_a_template_assembles_to() {
    let run = Run::new("add #!(1..39):7, !:-2");
    let index = index(&run.sources, run.file, &Options::new(Settings::default()));
    assert_eq!(index.listings[0].1, "  0  ADD.AB #7, $-2");
}

#[test]
fn a_bad_marker_is_named() {
    let run = Run::new("dat !, !\ndat !(1..5):9");
    assert_eq!(places(&run), [("bad-marker", "2:!(1..5):9".into())]);
}

#[test]
fn other_exclamation_marks_make_no_template() {
    assert!(Run::new("dat !-5, !(1 == 2)").assembly.is_plain_warrior());
    assert_eq!(Run::new("dat !-5, typo").codes(), ["undefined-label"]);
    for prose in ["Good luck!\njmp 0", "Really!?\njmp 0"] {
        assert_eq!(Run::new(prose).codes(), ["unexpected-token"]);
    }
}

#[test]
fn the_stand_in_for_pmars_knows_no_markers() {
    let options = Options { reading: Reading::Pmars, ..Options::new(Settings::default()) };
    assert_eq!(Run::with("dat 0, !:5", &options).codes(), ["bad-expression"]);
}
