//! Pins the generated code, so that a short cut cannot stop being taken unseen.

use std::fmt::Write;

use iced_x86::{Decoder, Formatter, IntelFormatter, MemorySizeOptions, Mnemonic};

use super::*;
use crate::Settings;

/// The offset that the handlers are told they have.
const OFFSET: u32 = 4096;

/// Reads a form such as `MOV.I $ @`.
fn form(text: &str) -> Instruction {
    let words: Vec<_> = text.split(['.', ' ']).collect();
    Instruction {
        opcode: Opcode::from_name(words[0]).unwrap(),
        modifier: Modifier::from_name(words[1]).unwrap(),
        a_mode: Mode::from_name(words[2]).unwrap(),
        b_mode: Mode::from_name(words[3]).unwrap(),
        ..Instruction::EMPTY
    }
}

/// The handlers of a warrior's forms, without the padding.
fn listing(settings: &Settings, measures: bool, variant: Variant, forms: &[&str]) -> String {
    let plan = Plan::new(settings, measures).unwrap();
    let mut formatter = IntelFormatter::new();
    let options = formatter.options_mut();
    options.set_number_base(iced_x86::NumberBase::Decimal);
    options.set_branch_leading_zeros(false);
    options.set_show_branch_size(false);
    options.set_signed_immediate_operands(true);
    options.set_space_after_operand_separator(true);
    options.set_memory_size_options(MemorySizeOptions::Minimal);

    let mut text = String::new();
    for name in forms {
        writeln!(text, "; {name}").unwrap();
        let code = handler(&plan, variant, &form(name), OFFSET).code;
        for instruction in Decoder::new(64, &code, 0) {
            if instruction.mnemonic() != Mnemonic::Int3 {
                write!(text, "{:4}  ", instruction.ip()).unwrap();
                formatter.format(&instruction, &mut text);
                text.push('\n');
            }
        }
        text.push('\n');
    }
    text
}

const DWARF: &[&str] = &["ADD.AB # $", "MOV.I $ @", "JMP.B $ $", "DAT.F # #"];
const IMPS: &[&str] = &["MOV.I # $", "MOV.I $ $"];
const PAPER: &[&str] = &["SPL.B @ $", "MOV.I } >", "DJN.F $ <", "DAT.F $ $"];
const SCANNER: &[&str] = &["SUB.F $ $", "SNE.I * @", "JMZ.F $ @"];

const FIRST_ALONE: Variant = Variant::Duel { side: 0, single: true };
const FIRST: Variant = Variant::Duel { side: 0, single: false };
const SECOND: Variant = Variant::Duel { side: 1, single: false };

#[test]
fn dwarf() {
    insta::assert_snapshot!(listing(&Settings::DEFAULT, false, FIRST_ALONE, DWARF));
}

#[test]
fn imps() {
    insta::assert_snapshot!(listing(&Settings::DEFAULT, false, FIRST_ALONE, IMPS));
}

#[test]
fn scanner() {
    insta::assert_snapshot!(listing(&Settings::DEFAULT, false, FIRST_ALONE, SCANNER));
}

#[test]
fn paper_on_the_second_side() {
    insta::assert_snapshot!(listing(&Settings::DEFAULT, false, SECOND, PAPER));
}

#[test]
fn paper_in_a_melee() {
    insta::assert_snapshot!(listing(&Settings::DEFAULT, false, Variant::Melee, PAPER));
}

#[test]
fn paper_in_a_measured_melee() {
    insta::assert_snapshot!(listing(&Settings::DEFAULT, true, Variant::Melee, PAPER));
}

#[test]
fn dwarf_under_a_write_limit() {
    let settings = Settings::preset("94f").unwrap();
    insta::assert_snapshot!(listing(&settings, false, FIRST, DWARF));
}

/// The worked example at the top of `emit` is the code that is really generated.
#[test]
fn the_example_is_true() {
    let example = include_str!("mod.rs").lines().filter_map(|line| line.strip_prefix("//!   "));
    let quoted: Vec<_> = example.map(|line| line.split(';').next().unwrap().trim()).collect();
    let generated = listing(&Settings::DEFAULT, false, FIRST, &["ADD.AB # $"]);
    let lines: Vec<_> = generated.lines().skip(1).map(|line| line.get(6..).unwrap_or("")).collect();
    assert!(quoted.len() > 10);
    assert_eq!(quoted, lines[..quoted.len()]);
}
