//! Every form of instruction, in every kind of handler.

use tercet_mars::*;

use crate::rounds::{assert_rounds_agree, engines};

fn short_rounds(size: u32) -> Settings {
    let base = Settings::default().with_core_size(size);
    Settings { cycles: 5, length: 4, distance: 4, pspace_size: 3, ..base }
}

/// An operation in every mode, on operands that overlap in every way, run by one process and by two,
/// on both sides of a duel and in a melee.
fn assert_modes_agree(opcode: Opcode, modifier: Modifier, settings: &Settings) {
    let size = settings.core_size;
    let plain = |opcode, a, b| Instruction { opcode, a, b, ..Instruction::EMPTY };
    let idle = Warrior::new(vec![plain(Opcode::Jmp, 0, 1)]);
    let mut engines = engines(settings, &[&idle; 3]);
    let cases =
        [(1, 0, 0), (0, 0, 1), (1, 0, 2), (0, 1, 1), (1, 2, 1), (0, size - 1, 2), (1, 7, 5)];
    for &a_mode in Mode::ALL {
        for &b_mode in Mode::ALL {
            for (index, (start, a, b)) in cases.into_iter().enumerate() {
                let code = vec![
                    plain(Opcode::Spl, 1, 0),
                    Instruction { opcode, modifier, a_mode, b_mode, a, b },
                    plain(Opcode::Nop, 1, size - 1),
                    plain(Opcode::Jmp, size - 2, 2),
                ];
                let tested = Warrior { start, ..Warrior::new(code) };
                let warriors = match index % 3 {
                    0 => &[&tested, &idle][..],
                    1 => &[&idle, &tested],
                    _ => &[&idle, &tested, &idle],
                };
                engines.iter_mut().for_each(|engine| engine.load(warriors).unwrap());
                assert_rounds_agree(&mut engines, settings, warriors, 1);
            }
        }
    }
}

fn assert_forms_agree(settings: &Settings) {
    for &opcode in Opcode::ALL {
        for &modifier in Modifier::ALL {
            assert_modes_agree(opcode, modifier, settings);
        }
    }
}

#[test]
fn every_form_acts_alike() {
    assert_forms_agree(&short_rounds(13));
}

#[test]
fn every_form_acts_alike_in_the_old_dialect() {
    assert_forms_agree(&Settings { dialect: Dialect::Pmars092, ..short_rounds(13) });
}

#[test]
fn every_form_acts_alike_under_limits() {
    for (read_limit, write_limit) in [(12, 4), (4, 6), (6, 6)] {
        assert_forms_agree(&Settings { read_limit, write_limit, ..short_rounds(12) });
    }
}

/// The native engine copies a cell in one way up to 32,768 cells, and in another above.
#[test]
fn cells_are_copied_alike_in_large_cores() {
    for size in [32_768, 55_440] {
        assert_modes_agree(Opcode::Mov, Modifier::I, &short_rounds(size));
    }
}
