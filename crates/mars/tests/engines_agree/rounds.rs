//! Plays the same rounds on the stepper and on every engine.

use std::collections::BTreeSet;

use tercet_mars::*;

/// The two that measure come last.
pub fn engines(settings: &Settings, warriors: &[&Warrior]) -> [Engine; 4] {
    [Engine::new, Engine::portable, Engine::measuring, Engine::portable_measuring]
        .map(|new| new(settings, warriors).unwrap())
}

/// Plays some rounds of the usual series, and returns their steps.
pub fn assert_rounds_agree(
    engines: &mut [Engine; 4],
    settings: &Settings,
    warriors: &[&Warrior],
    rounds: usize,
) -> u64 {
    let mut placer = Placer::new(settings, warriors, &Seed::Checksum, false).unwrap();
    let placements: Vec<_> = (0..rounds).map(|_| placer.deal()).collect();
    assert_placements_agree(engines, settings, warriors, &placements)
}

/// Plays a round from each placement, and returns their steps.
pub fn assert_placements_agree(
    engines: &mut [Engine; 4],
    settings: &Settings,
    warriors: &[&Warrior],
    placements: &[Placement],
) -> u64 {
    let mut pspace = PSpace::new(settings, warriors);
    let mut steps = 0;
    for placement in placements {
        let outcomes = engines.each_mut().map(|engine| engine.play(placement));
        let mut stepper = Stepper::new(settings, warriors, placement, pspace).unwrap();
        let mut tallies = vec![Tally::default(); warriors.len()];

        // An engine may stop early, so the stepper pauses wherever one did.
        let mut order: Vec<_> = (0..engines.len()).collect();
        order.sort_by_key(|&index| engines[index].steps_played());
        for index in order {
            let engine = &engines[index];
            while stepper.steps() < engine.steps_played() && stepper.outcome().is_none() {
                step(&mut stepper, &mut tallies);
            }
            let is_alike = engine.core_as_played() == stepper.core();
            assert!(is_alike, "the core of engine {index} differs: {settings:?} {warriors:?}");
        }

        while stepper.outcome().is_none() {
            step(&mut stepper, &mut tallies);
        }
        let outcome = stepper.outcome().expect("the round is over");
        assert_eq!(outcomes, [outcome; 4], "{settings:?} {warriors:?}");
        pspace = stepper.pspace().clone();
        for engine in &*engines {
            assert_eq!(engine.pspace(), &pspace);
        }
        let measurements: Vec<_> = tallies.iter().map(Tally::measurement).collect();
        for engine in &engines[2..] {
            assert_eq!(engine.measurements(), measurements, "{settings:?} {warriors:?}");
        }
        steps += outcome.steps;
    }
    steps
}

/// What a warrior has done, by the plain definitions.
#[derive(Clone, Default)]
struct Tally {
    turns: u32,
    is_dead: bool,
    spawned: u32,
    executed: BTreeSet<u32>,
    written: BTreeSet<u32>,
    queued: BTreeSet<u32>,
}

impl Tally {
    fn measurement(&self) -> Measurement {
        Measurement {
            death_cycle: self.is_dead.then_some(self.turns),
            spawned: self.spawned,
            executed: self.executed.len() as u32,
            written: self.written.len() as u32,
            queued: self.queued.len() as u32,
        }
    }
}

fn step(stepper: &mut Stepper, tallies: &mut [Tally]) {
    let warrior = stepper.turn();
    let tally = &mut tallies[warrior];
    let others = stepper.queue(warrior).len() - 1;
    tally.turns += 1;
    stepper.step(&mut |_, event| match event {
        Event::Execute(address) => _ = tally.executed.insert(address),
        Event::Write(address, ..) => _ = tally.written.insert(address),
        Event::Spawn(_) => tally.spawned += 1,
        Event::WarriorDeath => tally.is_dead = true,
        Event::Read(_) | Event::ProcessDeath(_) => {}
    });
    tally.queued.extend(stepper.queue(warrior).range(others..));
}
