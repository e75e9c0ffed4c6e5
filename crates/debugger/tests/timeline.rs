//! A timeline is in the same state at the same step, however it got there.

use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use tercet_arena::{Battle, Workers};
use tercet_debugger::{Moment, Timeline};
use tercet_mars::*;

fn random_instruction(random: &mut SmallRng) -> Instruction {
    let lively = [Opcode::Spl, Opcode::Spl, Opcode::Mov, Opcode::Mov, Opcode::Djn];
    let opcodes = if random.random() { &lively } else { Opcode::ALL };
    Instruction {
        opcode: *opcodes.choose(random).unwrap(),
        modifier: *[Modifier::ALL, &[Modifier::I]].choose(random).unwrap().choose(random).unwrap(),
        a_mode: *Mode::ALL.choose(random).unwrap(),
        b_mode: *Mode::ALL.choose(random).unwrap(),
        a: random.random_range(77..84) % 80,
        b: random.random_range(0..80),
    }
}

fn random_battle(random: &mut SmallRng) -> (Battle, Vec<Warrior>) {
    let settings = Settings { cycles: 3000, ..Settings::preset("nano").unwrap() };
    let seed = Seed::Position(random.random_range(6..70));
    let warriors = (0..random.random_range(1..=4))
        .map(|_| Warrior::new((0..5).map(|_| random_instruction(random)).collect()))
        .collect();
    (Battle::new(settings, 4, seed), warriors)
}

fn open(battle: &Battle, warriors: &[Warrior], round: u64) -> Timeline {
    Timeline::new(battle, &warriors.iter().collect::<Vec<_>>(), round, Workers::default()).unwrap()
}

#[test]
fn n_steps_back_and_n_forward_restore_the_state() {
    let (mut random, mut longest) = (SmallRng::seed_from_u64(1), 0);
    for _ in 0..100 {
        let (battle, warriors) = random_battle(&mut random);
        let mut timeline = open(&battle, &warriors, random.random_range(1..=3));
        let mut moments = vec![timeline.now().clone()];
        while timeline.step() {
            moments.push(timeline.now().clone());
        }
        longest = longest.max(moments.len());
        for _ in 0..8 {
            let at = random.random_range(0..moments.len());
            let n = random.random_range(0..=at.min(150));
            timeline.seek(at as u64);
            for back in 1..=n {
                assert_eq!(timeline.run_back(1, |_| Some(())), Some(()));
                assert_eq!(timeline.now(), &moments[at - back]);
            }
            (0..n).for_each(|_| assert!(timeline.step()));
            assert_eq!(timeline.now(), &moments[at]);

            let cell = random.random_range(0..80);
            let stop = |moment: &Moment| (moment.next_address() == Some(cell)).then_some(());
            let expected = moments[..at].iter().rposition(|moment| stop(moment).is_some());
            assert_eq!(timeline.run_back(u64::MAX, stop).is_some(), expected.is_some());
            assert_eq!(timeline.now(), &moments[expected.unwrap_or(0)]);
        }
    }
    assert!(longest > 5000, "no round was long enough to drop a checkpoint");
}

#[test]
fn rounds_and_writers_are_the_steppers() {
    let mut random = SmallRng::seed_from_u64(2);
    for _ in 0..100 {
        let (battle, owned) = random_battle(&mut random);
        let warriors: Vec<_> = owned.iter().collect();
        let (mut timeline, mut placer) =
            (open(&battle, &owned, 1), battle.dealer(&warriors).unwrap());
        let mut pspace = PSpace::new(&battle.settings, &warriors);
        for round in 1..=battle.rounds {
            assert_eq!(timeline.now(), open(&battle, &owned, round).now());
            let mut stepper =
                Stepper::new(&battle.settings, &warriors, &placer.deal(), pspace).unwrap();
            let (mut writers, mut turns, mut act) = ([None; 80], [0; 4], None);
            stepper.finish(&mut |warrior: usize, event| match event {
                Event::Execute(address) => {
                    turns[warrior] += 1;
                    act = Some((warrior as u8, turns[warrior], address));
                }
                Event::Write(cell, ..) => writers[cell as usize] = act,
                _ => {}
            });
            timeline.seek(u64::MAX);
            assert_eq!(timeline.now().machine(), &stepper);
            for (cell, writer) in (0..).zip(writers) {
                let history = timeline.now().history(cell);
                assert_eq!(
                    history.written.map(|act| (act.warrior, act.cycle, act.address)),
                    writer
                );
                // Only `MOV.I` changes anything but a cell's numbers.
                let ancestor = history.ancestor.map_or(Instruction::EMPTY, |ancestor| {
                    owned[usize::from(ancestor.warrior)].code[usize::from(ancestor.index)]
                });
                let found = stepper.core()[cell as usize];
                assert_eq!(found, Instruction { a: found.a, b: found.b, ..ancestor });
            }
            pspace = stepper.pspace().clone();
            assert_eq!(timeline.open_round(round + 1), round < battle.rounds);
        }
        assert!(timeline.open_round(2));
        assert_eq!(timeline.now(), open(&battle, &owned, 2).now());
    }
}

#[test]
fn a_huge_core_or_a_long_round_keeps_few_checkpoints() {
    let imp =
        Instruction { opcode: Opcode::Mov, modifier: Modifier::I, b: 1, ..Instruction::EMPTY };
    for (core_size, most) in [(1_000_000, 1), (8000, 64)] {
        let base = Settings::default().with_core_size(core_size);
        let settings = Settings { cycles: 1_200_000, ..base };
        let battle = Battle::new(settings, 1, Seed::Position(4000));
        let mut timeline = open(&battle, &[Warrior::new(vec![imp])], 1);
        timeline.seek(u64::MAX);
        assert_eq!(timeline.checkpoints(), most);
        timeline.seek(600_001);
        assert_eq!(timeline.now().next_address(), Some(600_001 % core_size));
    }
}
