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
    let code = prop::collection::vec(instruction(size), 0..=settings.length as usize);
    let start = prop_oneof![9 => Just(0), 1 => 0..size];
    (code, start, prop::option::of(0..2i64)).prop_map(|(code, start, pin)| Warrior {
        start,
        pin,
        ..Warrior::new(code)
    })
}

fn battle() -> impl Strategy<Value = (Settings, Vec<Warrior>)> {
    let warriors = prop_oneof![30 => Just(2u32), 9 => 1..6u32, 1 => Just(36)];
    let size = prop_oneof![300 => 1..100u32, 20 => Just(8000), 3 => 32_767..32_770u32, 2 => 65_533..65_538u32, 1 => Just(1_000_000)];
    let cycles = prop_oneof![1..10u32, 1..300u32, 2000..7000u32];
    let processes = prop_oneof![1..4u32, 1..70u32, Just(8000), Just(MAX_COUNT)];
    let limits = prop::option::weighted(0.2, (1..9u32, 1..9u32));
    (warriors, size, cycles, processes, 1..20u32, limits, any::<bool>()).prop_flat_map(
        |(warriors, size, cycles, processes, pspace_size, limits, old)| {
            let size = size.max(warriors);
            let part =
                |most: u32| size / (1..=most).rfind(|&part| size.is_multiple_of(part)).unwrap();
            let (read_limit, write_limit) =
                limits.map_or((size, size), |(read, write)| (part(read), part(write)));
            let length = (size / warriors).min(12);
            let settings = Settings {
                core_size: size,
                cycles,
                processes,
                length,
                distance: length,
                pspace_size: pspace_size.min(size),
                read_limit,
                write_limit,
                icws88: false,
                allows_pspace: true,
                play_on: false,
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
            written: cells(|event| if let Event::Write(at, ..) = event { Some(*at) } else { None }),
        }
    };
    (outcome, events.iter().map(measurement).collect())
}

/// Returns the steps played.
fn assert_rounds_agree(
    engines: &mut [Engine],
    settings: &Settings,
    warriors: &[&Warrior],
    rounds: usize,
) -> u64 {
    let mut placer = Placer::new(settings, warriors, &Seed::Checksum, false).unwrap();
    let mut pspace = PSpace::new(settings, warriors);
    let mut steps = 0;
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
        steps += outcome.steps;
    }
    steps
}

fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(94);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

fn engines(settings: &Settings, warriors: &[&Warrior]) -> [Engine; 3] {
    [Engine::new, Engine::portable, Engine::measuring].map(|new| new(settings, warriors).unwrap())
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn random_battles_end_alike((settings, warriors) in battle()) {
        let warriors: Vec<_> = warriors.iter().collect();
        assert_rounds_agree(&mut engines(&settings, &warriors), &settings, &warriors, 3);
    }
}

/// Several hundred thousand steps under one set of rules, and a few warriors to share them.
fn long_series() -> impl Strategy<Value = (Settings, Vec<Warrior>)> {
    (30..200u32, 1..60u32).prop_flat_map(|(size, processes)| {
        let base = Settings::default().with_core_size(size);
        let settings = Settings { cycles: 3000, processes, length: 8, distance: 8, ..base };
        let hardy = warrior(settings).prop_map(move |mut warrior| {
            let start =
                Instruction { opcode: Opcode::Spl, a_mode: Mode::Immediate, ..Instruction::EMPTY };
            warrior.code.truncate(7);
            warrior.code.insert(0, start);
            Warrior { start: 0, ..warrior }
        });
        (Just(settings), prop::collection::vec(hardy, 6))
    })
}

proptest! {
    #![proptest_config(seeded(12))]

    /// The native engine rewrites its code once it has seen what is executed most.
    #[test]
    fn a_well_used_engine_ends_battles_alike((settings, field) in long_series()) {
        let mut engines = engines(&settings, &[&field[0]]);
        let (mut pairs, mut steps) = (field.windows(2).cycle(), 0);
        while steps < 1 << 19 {
            let warriors: Vec<_> = pairs.next().unwrap().iter().collect();
            engines.iter_mut().for_each(|engine| engine.load(&warriors).unwrap());
            steps += assert_rounds_agree(&mut engines, &settings, &warriors, 4);
        }
    }
}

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
    for processes in [65_535, 65_536, 70_000] {
        let settings = Settings { cycles: 200_000, processes, ..Settings::default() };
        let warriors = [&warrior; 2];
        let steps =
            assert_rounds_agree(&mut engines(&settings, &warriors), &settings, &warriors, 1);
        assert_eq!(steps, 400_000);
    }
}

/// An operation in every mode, on operands that overlap in every way, run by one process and by two,
/// on both sides.
fn assert_modes_agree(opcode: Opcode, modifier: Modifier, size: u32, dialect: Dialect) {
    let base = Settings::default().with_core_size(size);
    let settings = Settings { cycles: 5, length: 4, distance: 4, pspace_size: 3, dialect, ..base };
    let plain = |opcode, a, b| Instruction { opcode, a, b, ..Instruction::EMPTY };
    let idle = Warrior::new(vec![plain(Opcode::Jmp, 0, 1)]);
    let mut engines = engines(&settings, &[&idle]);
    for (&a_mode, &b_mode) in Mode::ALL.iter().flat_map(|a| Mode::ALL.iter().map(move |b| (a, b))) {
        for (start, a, b) in
            [(1, 0, 0), (0, 0, 1), (1, 0, 2), (0, 1, 1), (1, 2, 1), (0, size - 1, 2)]
        {
            let code = vec![
                plain(Opcode::Spl, 1, 0),
                Instruction { opcode, modifier, a_mode, b_mode, a, b },
                plain(Opcode::Nop, 1, size - 1),
                plain(Opcode::Jmp, size - 2, 2),
            ];
            let warriors = [&Warrior { start, ..Warrior::new(code) }, &idle];
            engines.iter_mut().for_each(|engine| engine.load(&warriors).unwrap());
            assert_rounds_agree(&mut engines, &settings, &warriors, 2);
        }
    }
}

#[test]
fn every_form_acts_alike() {
    for dialect in [Dialect::Standard, Dialect::Pmars092] {
        for &opcode in Opcode::ALL {
            Modifier::ALL
                .iter()
                .for_each(|&modifier| assert_modes_agree(opcode, modifier, 11, dialect));
        }
    }
}

/// The native engine copies a cell in one way up to 32,768 cells, and in another above.
#[test]
fn cells_are_copied_alike_in_large_cores() {
    for size in [32_768, 55_440] {
        assert_modes_agree(Opcode::Mov, Modifier::I, size, Dialect::Standard);
    }
}
