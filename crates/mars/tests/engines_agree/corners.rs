//! Battles that chance would seldom come upon.

use tercet_mars::*;

use crate::rounds::{assert_rounds_agree, engines};

/// Both have processes to spare until the last few cycles, in which all those of one may die.
#[test]
fn a_tie_is_not_called_a_step_too_soon() {
    let plain = |opcode, a| Instruction { opcode, a, ..Instruction::EMPTY };
    let doomed = Warrior::new(vec![plain(Opcode::Spl, 1); 6]);
    let crowd = Warrior::new(vec![plain(Opcode::Spl, 0), plain(Opcode::Jmp, 0)]);
    for (cycles, processes) in (60..135).flat_map(|cycles| [(cycles, 64), (cycles, 8000)]) {
        let settings = Settings { cycles, processes, ..Settings::default() };
        for warriors in [&[&doomed, &crowd][..], &[&crowd, &doomed], &[&crowd, &crowd, &doomed]] {
            assert_rounds_agree(&mut engines(&settings, warriors), &settings, warriors, 3);
        }
    }
}

/// The two warriors fill the core, and one divides by zero after 400 cycles.
#[test]
fn a_core_without_dat_can_still_kill() {
    let base = Settings::default().with_core_size(20);
    let settings = Settings { cycles: 2000, length: 10, distance: 10, ..base };
    let line = |opcode, a| Instruction {
        opcode,
        modifier: Modifier::B,
        b_mode: Mode::Immediate,
        a,
        ..Instruction::EMPTY
    };
    let idle = Warrior::new(vec![line(Opcode::Jmp, 0); 10]);
    for opcode in [Opcode::Div, Opcode::Mod] {
        let mut code = vec![line(Opcode::Djn, 0), line(Opcode::Djn, 19)];
        code.resize(10, line(opcode, 0));
        let warriors = [&Warrior::new(code), &idle];
        let steps =
            assert_rounds_agree(&mut engines(&settings, &warriors), &settings, &warriors, 1);
        assert_eq!(steps, 841);
    }
}

/// Each line counts how often it is executed. The `STP` keeps the round going.
#[test]
fn queues_hold_more_processes_than_sixteen_bits_count() {
    let line = |opcode, a, b| Instruction {
        opcode,
        b_mode: Mode::BPostincrement,
        a,
        b,
        ..Instruction::EMPTY
    };
    let splits = [line(Opcode::Spl, 0, 9), line(Opcode::Spl, 7999, 9), line(Opcode::Spl, 7998, 9)];
    let warrior = Warrior::new([&splits[..], &[line(Opcode::Stp, 0, 9)]].concat());
    for processes in [63_484, 63_485, 65_536, 70_000] {
        let settings = Settings { cycles: 200_000, processes, ..Settings::default() };
        let warriors = [&warrior; 2];
        let steps =
            assert_rounds_agree(&mut engines(&settings, &warriors), &settings, &warriors, 1);
        assert_eq!(steps, 400_000);
    }
}

/// The imps soon leave no `DAT` in the core.
#[test]
fn a_round_that_stops_early_still_gives_its_last_core() {
    let settings = Settings { cycles: 7777, ..Settings::preset("tiny").unwrap() };
    let imp = |a| {
        let copies =
            Instruction { opcode: Opcode::Mov, modifier: Modifier::I, ..Instruction::EMPTY };
        Warrior::new(vec![Instruction { a_mode: Mode::Immediate, a, b: 1, ..copies }])
    };
    let warriors = [&imp(1), &imp(2)];
    let placement = Placement::new(&settings, 2, &[0, 300], 0).unwrap();
    let pspace = PSpace::new(&settings, &warriors);
    let mut stepper = Stepper::new(&settings, &warriors, &placement, pspace).unwrap();
    let outcome = stepper.finish(&mut |_, _| {});
    for engine in &mut engines(&settings, &warriors)[..2] {
        assert_eq!(engine.play(&placement), outcome);
        assert!(engine.core_as_played() != stepper.core());
        assert!(engine.core() == stepper.core());
    }
}

/// One warrior dies at once, one in its third turn, and the last has all of its turns.
#[test]
fn a_lone_survivor_plays_on() {
    let settings = Settings { cycles: 10, play_on: true, ..Settings::default() };
    let plain = |opcode, a| Instruction { opcode, a, ..Instruction::EMPTY };
    let dies = Warrior::new(vec![Instruction::EMPTY]);
    let walks = Warrior::new(vec![plain(Opcode::Nop, 0); 2]);
    let spreads = Warrior::new(vec![plain(Opcode::Spl, 1); 20]);
    let warriors = [&dies, &walks, &spreads];
    let mut engines = engines(&settings, &warriors);
    assert_eq!(assert_rounds_agree(&mut engines, &settings, &warriors, 1), 1 + 3 + 10);
    let expected = [
        Measurement { death_cycle: Some(1), spawned: 0, executed: 1, written: 0, queued: 0 },
        Measurement { death_cycle: Some(3), spawned: 0, executed: 3, written: 0, queued: 2 },
        Measurement { death_cycle: None, spawned: 10, executed: 4, written: 0, queued: 4 },
    ];
    assert_eq!(engines[2].measurements(), expected);
}

/// The settings are ModelWar's. Each warrior runs through all of its code, and writes as it goes.
#[test]
fn warriors_may_have_thousands_of_instructions() {
    let settings = Settings { cycles: 12_000, length: 5040, distance: 5040, ..Settings::default() };
    let settings = settings.with_core_size(25_200);
    let line = |index: u32| Instruction {
        opcode: [Opcode::Add, Opcode::Nop, Opcode::Sub][index as usize % 3],
        b_mode: Mode::BPredecrement,
        a: index,
        b: index * 5,
        ..Instruction::EMPTY
    };
    let long = Warrior::new((0..5040).map(line).collect());
    let warriors = [&long; 2];
    let steps = assert_rounds_agree(&mut engines(&settings, &warriors), &settings, &warriors, 2);
    assert_eq!(steps, 2 * (2 * 5040 + 1));
}
