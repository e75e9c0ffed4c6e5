//! A battle's result is the stepper's, on any number of threads.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};

use tercet_arena::{Battle, Error, Tally, Workers};
use tercet_mars::*;

fn instruction(opcode: Opcode, modifier: Modifier, a: (Mode, u32), b: (Mode, u32)) -> Instruction {
    Instruction { opcode, modifier, a_mode: a.0, a: a.1, b_mode: b.0, b: b.1 }
}

fn bomber(step: u32) -> Warrior {
    Warrior::new(vec![
        instruction(Opcode::Add, Modifier::AB, (Mode::Immediate, step), (Mode::Direct, 1)),
        instruction(Opcode::Mov, Modifier::I, (Mode::Direct, 2), (Mode::Direct, 0)),
        instruction(Opcode::Jmp, Modifier::B, (Mode::Direct, 78), (Mode::Direct, 0)),
    ])
}

/// Lives only in a round that follows one that it died in.
fn alternator() -> Warrior {
    Warrior::new(vec![
        instruction(Opcode::Ldp, Modifier::AB, (Mode::Immediate, 0), (Mode::Direct, 1)),
        instruction(Opcode::Jmz, Modifier::B, (Mode::Direct, 0), (Mode::Immediate, 0)),
    ])
}

fn nano(rounds: u64) -> Battle {
    Battle::new(Settings::preset("nano").unwrap(), rounds, Seed::Position(33))
}

fn stepped(battle: &Battle, warriors: &[&Warrior]) -> Tally {
    let (mut placer, mut tally) = (battle.dealer(warriors).unwrap(), Tally::new(warriors.len()));
    let mut pspace = PSpace::new(&battle.settings, warriors);
    for _ in 0..battle.rounds {
        let mut round = Stepper::new(&battle.settings, warriors, &placer.deal(), pspace).unwrap();
        tally.record(&round.finish(&mut |_, _| {}));
        pspace = round.pspace().clone();
    }
    tally
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    let (a, b, c, linked) = (bomber(4), bomber(13), bomber(35), alternator());
    for warriors in [vec![&a, &b], vec![&a, &b, &c], vec![&a, &linked]] {
        let expected = stepped(&nano(1001), &warriors);
        assert!(expected.losses(1) > 0 && expected.losses(1) < 1001);
        for threads in [1, 2, 7] {
            let workers = Workers { threads: NonZeroUsize::new(threads), ..Workers::default() };
            assert_eq!(nano(1001).play(&warriors, workers).unwrap(), expected);
        }
    }
}

#[test]
fn progress_hears_of_every_round() {
    let heard = AtomicU64::new(0);
    let progress = |rounds| {
        heard.fetch_add(rounds, Ordering::Relaxed);
        ControlFlow::Continue(())
    };
    nano(777)
        .play(&[&bomber(4), &bomber(13)], Workers { threads: None, progress: &progress })
        .unwrap();
    assert_eq!(heard.into_inner(), 777);
}

#[test]
fn progress_can_stop_a_battle() {
    let workers = Workers { threads: None, progress: &|_| ControlFlow::Break(()) };
    assert_eq!(nano(u64::MAX).play(&[&bomber(4), &bomber(13)], workers), Err(Error::Stopped));
}
