//! Crowded cores that imps take over, after which a measured round is worked out apart.

use tercet_mars::*;

use crate::rounds::{assert_placements_agree, engines};

const LENGTH: u32 = 13;

/// `MOV.I` in these modes, such as `#}`.
fn imp(modes: &str, a: u32, b: u32) -> Instruction {
    Instruction {
        opcode: Opcode::Mov,
        modifier: Modifier::I,
        a_mode: Mode::from_name(&modes[..1]).unwrap(),
        b_mode: Mode::from_name(&modes[1..]).unwrap(),
        a,
        b,
    }
}

/// Fills a core with this many warriors, whose cells are `cell(address)`. Returns whether the
/// engines that measure stopped early.
fn stops_early(count: u32, size: u32, cycles: u32, cell: impl Fn(u32) -> Instruction) -> bool {
    let length = size / count;
    let base = Settings::default().with_core_size(size);
    let settings = Settings { cycles, length, distance: length, ..base };
    let positions: Vec<_> = (0..count).map(|index| index * length).collect();
    let mut field = Vec::new();
    for &position in &positions {
        field.push(Warrior::new((position..position + length).map(&cell).collect()));
    }
    let warriors: Vec<_> = field.iter().collect();
    let placement = Placement::new(&settings, warriors.len(), &positions, 3).unwrap();
    let mut engines = engines(&settings, &warriors);
    let steps = assert_placements_agree(&mut engines, &settings, &warriors, &[placement]);
    engines[2..].iter().all(|engine| engine.steps_played() < steps)
}

/// A number that looks random, below `size`.
fn scrambled(address: u32, size: u32) -> u32 {
    (address.wrapping_mul(2_654_435_761) >> 8) % size
}

/// With 2,700 turns each among 8,100 cells, nobody's marks can fill the core and hide a mistake.
#[test]
fn imps_of_one_form_are_measured_alike() {
    let size = 8100;
    for modes in ["#$", "#*", "#@", "#{", "#}", "#<", "#>", "$$", "$<", "$>", "$}"] {
        let has_one_b = |address| imp(modes, scrambled(address, size), 77);
        let has_any_b = |address| imp(modes, scrambled(address, size), address % 50);
        assert!(stops_early(27, size, 2700, has_one_b), "{modes}");
        assert!(stops_early(27, size, 2700, has_any_b), "{modes}");
    }
}

#[test]
fn imps_of_several_forms_are_measured_alike() {
    let size = 8100;
    let all = ["#$", "#*", "#@", "#{", "#}", "#<", "#>", "$$", "$*", "$@", "${", "$}", "$<", "$>"];
    for forms in [&all[..], &["#{", "#}"], &["#<", "#<", "#<", "$<"]] {
        let cell = |address| {
            let modes = forms[scrambled(address, forms.len() as u32) as usize];
            imp(modes, scrambled(address + 1, 9), scrambled(address + 2, 300))
        };
        assert!(stops_early(27, size, 2700, cell), "{forms:?}");
    }
}

#[test]
fn one_core_of_imps_leaves_nothing_to_the_next() {
    let settings = Settings { cycles: 3000, length: 300, distance: 300, ..Settings::default() };
    let settings = settings.with_core_size(7200);
    let positions: Vec<_> = (0..24).map(|index| index * 300).collect();
    let placement = Placement::new(&settings, 24, &positions, 0).unwrap();
    let alike = Warrior::new((0..300).map(|line| imp("#}", scrambled(line, 900), 7)).collect());
    let mut mixed = alike.clone();
    mixed.code[100..].fill(imp("#<", 3, 40));

    let mut engines = engines(&settings, &[&alike; 24]);
    for warrior in [&alike, &mixed] {
        engines.iter_mut().for_each(|engine| engine.load(&[warrior; 24]).unwrap());
        let steps = assert_placements_agree(&mut engines, &settings, &[warrior; 24], &[placement]);
        assert!(engines[2..].iter().all(|engine| engine.steps_played() < steps));
    }
}

/// The `SPL`s make many processes, and the `DAT`s kill some warriors, before imps overwrite both.
#[test]
fn imps_that_take_over_a_core_are_measured_alike() {
    let mut stopped = 0;
    for (count, modes) in (8..=30).zip(["#{", "#}", "#<", "#>"].into_iter().cycle()) {
        let size = count * LENGTH * 9;
        let cell = |address| match address % LENGTH {
            0..6 => Instruction { opcode: Opcode::Spl, a: 1, ..Instruction::EMPTY },
            6 if address % 7 == 0 => Instruction::EMPTY,
            _ => imp(modes, scrambled(address, size), 5),
        };
        stopped += u32::from(stops_early(count, size, 25_001, cell));
    }
    assert!(stopped >= 8, "{stopped}");
}

#[test]
fn a_core_with_anything_else_is_played_out() {
    let stays = Instruction { opcode: Opcode::Jmp, ..Instruction::EMPTY };
    for other in [stays, imp("*$", 0, 0), imp("$#", 0, 0)] {
        let cell = |address| if address == 40 { other } else { imp("#$", 0, 0) };
        assert!(!stops_early(6, 6 * LENGTH, 12_000, cell), "{other:?}");
    }
}
