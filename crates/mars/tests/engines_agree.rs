//! The fast engines against the plain stepper, on random warriors and settings.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use tercet_mars::*;

/// Small numbers make instructions meet each other, and few `DAT`s keep the warriors alive.
fn instruction(size: u32) -> impl Strategy<Value = Instruction> {
    let number = move || prop_oneof![3 => (-4i64..5).prop_map(move |n| n.rem_euclid(size.into()) as u32), 1 => 0..size];
    let opcode = prop_oneof![5 => select(Opcode::ALL), 2 => select(&[Opcode::Spl, Opcode::Mov, Opcode::Jmp][..])];
    let modifier = prop_oneof![3 => select(Modifier::ALL), 1 => Just(Modifier::I)];
    (opcode, modifier, select(Mode::ALL), select(Mode::ALL), number(), number()).prop_map(
        |(opcode, modifier, a_mode, b_mode, a, b)| Instruction {
            opcode,
            modifier,
            a_mode,
            b_mode,
            a,
            b,
        },
    )
}

fn warrior(settings: Settings) -> impl Strategy<Value = Warrior> {
    let size = settings.core_size;
    let code = prop::collection::vec(instruction(size), 0..=settings.max_length as usize);
    let start = prop_oneof![9 => Just(0), 1 => 0..size];
    (code, start, prop::option::of(0..2i64)).prop_map(|(code, start, pin)| Warrior {
        start,
        pin,
        ..Warrior::new(code)
    })
}

fn battle() -> impl Strategy<Value = (Settings, Vec<Warrior>)> {
    let warriors = prop_oneof![30 => Just(2u32), 9 => 1..6u32, 1 => Just(36)];
    let size = prop_oneof![300 => 1..100u32, 20 => Just(8000), 2 => 65_533..65_538u32, 1 => Just(1_000_000)];
    let cycles = prop_oneof![1..10u32, 1..300u32, 2000..7000u32];
    let processes = prop_oneof![1..4u32, 1..70u32, Just(8000), Just(MAX_COUNT)];
    let limits = prop::option::weighted(0.2, (1..9u32, 1..9u32));
    (warriors, size, cycles, processes, 1..20u32, limits, any::<bool>()).prop_flat_map(
        |(warriors, size, max_cycles, max_processes, pspace_size, limits, old)| {
            let size = size.max(warriors);
            let part =
                |most: u32| size / (1..=most).rfind(|&part| size.is_multiple_of(part)).unwrap();
            let (read_limit, write_limit) =
                limits.map_or((size, size), |(read, write)| (part(read), part(write)));
            let length = (size / warriors).min(12);
            let settings = Settings {
                core_size: size,
                max_cycles,
                max_processes,
                max_length: length,
                min_distance: length,
                pspace_size: pspace_size.min(size),
                read_limit,
                write_limit,
                icws88: false,
                dialect: if old && limits.is_none() {
                    Dialect::Pmars092
                } else {
                    Dialect::Standard
                },
            };
            (Just(settings), prop::collection::vec(warrior(settings), warriors as usize))
        },
    )
}

/// Plays a round out, and works out the measurements from the list of its events.
fn measure(stepper: &mut Stepper, warriors: usize) -> (Outcome, Vec<Measurement>) {
    let mut events = vec![Vec::new(); warriors];
    let outcome = stepper.finish(&mut |warrior: usize, event| events[warrior].push(event));
    let measurement = |events: &Vec<Event>| {
        let count = |wanted: fn(&&Event) -> bool| events.iter().filter(wanted).count() as u32;
        let cells = |of: fn(&Event) -> Option<u32>| {
            events.iter().filter_map(of).collect::<std::collections::BTreeSet<_>>().len() as u32
        };
        Measurement {
            death_cycle: events
                .contains(&Event::WarriorDeath)
                .then(|| count(|event| matches!(event, Event::Execute(_)))),
            spawned: count(|event| matches!(event, Event::Spawn(_))),
            executed: cells(|event| if let Event::Execute(at) = event { Some(*at) } else { None }),
            written: cells(|event| if let Event::Write(at, _) = event { Some(*at) } else { None }),
        }
    };
    (outcome, events.iter().map(measurement).collect())
}

fn assert_rounds_agree(
    engines: &mut [Engine],
    settings: &Settings,
    warriors: &[&Warrior],
    rounds: usize,
) {
    let mut placer = Placer::new(settings, warriors, &Seed::Checksum, false).unwrap();
    let mut pspace = PSpace::new(settings, warriors);
    for _ in 0..rounds {
        let placement = placer.deal();
        let mut stepper = Stepper::new(settings, warriors, &placement, pspace).unwrap();
        let (outcome, measurements) = measure(&mut stepper, warriors.len());
        pspace = stepper.pspace().clone();
        for engine in &mut *engines {
            assert_eq!(engine.play(&placement), outcome, "{warriors:?}");
            assert!(engine.core() == stepper.core(), "the cores differ for {warriors:?}");
            assert_eq!(engine.pspace(), &pspace);
        }
        assert_eq!(engines[2].measurements(), measurements, "{warriors:?}");
    }
}

fn engines(settings: &Settings, warriors: &[&Warrior]) -> [Engine; 3] {
    [Engine::new, Engine::portable, Engine::measuring].map(|new| new(settings, warriors).unwrap())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: RngSeed::Fixed(94),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn random_battles_end_alike((settings, warriors) in battle()) {
        let warriors: Vec<_> = warriors.iter().collect();
        assert_rounds_agree(&mut engines(&settings, &warriors), &settings, &warriors, 3);
    }
}

/// Each form on operands that overlap in every way, run by one process and by two, on both sides.
#[test]
fn every_form_acts_alike() {
    for dialect in [Dialect::Standard, Dialect::Pmars092] {
        let base = Settings::default().with_core_size(11);
        let settings = Settings {
            max_cycles: 5,
            max_length: 4,
            min_distance: 4,
            pspace_size: 3,
            dialect,
            ..base
        };
        let plain = |opcode, a, b| Instruction { opcode, a, b, ..Instruction::EMPTY };
        let idle = Warrior::new(vec![plain(Opcode::Jmp, 0, 1)]);
        let mut engines = engines(&settings, &[&idle]);
        let operations =
            Opcode::ALL.iter().flat_map(|&opcode| Modifier::ALL.iter().map(move |&m| (opcode, m)));
        for (opcode, modifier) in operations {
            for (&a_mode, &b_mode) in
                Mode::ALL.iter().flat_map(|a| Mode::ALL.iter().map(move |b| (a, b)))
            {
                for (start, a, b) in
                    [(1, 0, 0), (0, 0, 1), (1, 0, 2), (0, 1, 1), (1, 2, 1), (0, 10, 2)]
                {
                    let tested = Instruction { opcode, modifier, a_mode, b_mode, a, b };
                    let code = vec![
                        plain(Opcode::Spl, 1, 0),
                        tested,
                        plain(Opcode::Nop, 1, 10),
                        plain(Opcode::Jmp, 9, 2),
                    ];
                    let warriors = [&Warrior { start, ..Warrior::new(code) }, &idle];
                    engines.iter_mut().for_each(|engine| engine.load(&warriors).unwrap());
                    assert_rounds_agree(&mut engines, &settings, &warriors, 2);
                }
            }
        }
    }
}
