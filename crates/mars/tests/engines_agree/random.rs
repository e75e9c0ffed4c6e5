//! Random warriors, under random settings.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use tercet_mars::*;

use crate::rounds::{assert_placements_agree, assert_rounds_agree, engines};

/// Small numbers make instructions meet each other.
fn number(size: u32) -> impl Strategy<Value = u32> {
    let small = (-4i64..5).prop_map(move |number| number.rem_euclid(size.into()) as u32);
    prop_oneof![3 => small, 1 => 0..size]
}

/// Few `DAT`s keep the warriors alive.
fn instruction(size: u32) -> impl Strategy<Value = Instruction> {
    let opcode = prop_oneof![5 => select(Opcode::ALL), 2 => select(&[Opcode::Spl, Opcode::Mov, Opcode::Jmp][..])];
    let modifier = prop_oneof![3 => select(Modifier::ALL), 1 => Just(Modifier::I)];
    (opcode, modifier, select(Mode::ALL), select(Mode::ALL), number(size), number(size)).prop_map(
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

/// Mostly small cores, which are quick, but also those at which the engines change method.
fn core_size() -> impl Strategy<Value = u32> {
    prop_oneof![
        300 => 1..100u32,
        20 => Just(8000),
        3 => 32_767..32_770u32,
        3 => 65_531..65_538u32,
        1 => Just(1_000_000),
    ]
}

prop_compose! {
    fn settings(warriors: u32)(
        size in core_size(),
        cycles in prop_oneof![1..10u32, 1..300u32, 2000..7000u32],
        processes in prop_oneof![1..4u32, 1..70u32, Just(8000), Just(MAX_COUNT)],
        pspace_size in 1..20u32,
        limits in prop::option::weighted(0.3, (1..9u32, 1..9u32)),
        is_old in any::<bool>(),
        play_on in prop::bool::weighted(0.3),
    ) -> Settings {
        let size = size.max(warriors);
        let length = (size / warriors).min(12);
        let mut settings = Settings {
            cycles,
            processes,
            length,
            distance: length,
            pspace_size: pspace_size.min(size),
            play_on,
            ..Settings::default().with_core_size(size)
        };
        let part = |most: u32| size / (1..=most).rfind(|&part| size.is_multiple_of(part)).unwrap();
        if let Some((read, write)) = limits {
            settings.read_limit = part(read);
            settings.write_limit = part(write);
        } else if is_old {
            settings.dialect = Dialect::Pmars092;
        }
        settings
    }
}

/// The placement has any positions, so that code overlaps and wraps.
fn battle() -> impl Strategy<Value = (Settings, Vec<Warrior>, Placement)> {
    let count = prop_oneof![20 => Just(2usize), 19 => 1..7usize, 1 => Just(36)];
    count.prop_flat_map(|count| {
        settings(count as u32).prop_flat_map(move |settings| {
            let warriors = prop::collection::vec(warrior(settings), count);
            let positions = prop::collection::vec(number(settings.core_size), count);
            let placement = (positions, 0..count).prop_map(move |(positions, first)| {
                Placement::new(&settings, count, &positions, first).unwrap()
            });
            (Just(settings), warriors, placement)
        })
    })
}

fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(94);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn random_battles_end_alike((settings, warriors, chosen) in battle()) {
        let warriors: Vec<_> = warriors.iter().collect();
        let mut placer = Placer::new(&settings, &warriors, &Seed::Checksum, false).unwrap();
        let placements = [placer.deal(), chosen, placer.deal()];
        assert_placements_agree(&mut engines(&settings, &warriors), &settings, &warriors, &placements);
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
        let mut steps = 0;
        for battle in 0.. {
            let count = [2, 2, 2, 4, 2, 1, 3][battle % 7];
            let warriors: Vec<_> = field.iter().cycle().skip(battle).take(count).collect();
            engines.iter_mut().for_each(|engine| engine.load(&warriors).unwrap());
            steps += assert_rounds_agree(&mut engines, &settings, &warriors, 4);
            if steps > 1 << 20 {
                break;
            }
        }
    }
}
