//! The fast engines against the plain stepper: the same outcome, core and P-space in each round,
//! and the same measurements as each other.
#![no_main]

use arbitrary::{Result, Unstructured};
use libfuzzer_sys::fuzz_target;
use tercet_mars::{
    Dialect, Engine, Instruction, MAX_COUNT, Mode, Modifier, Opcode, PSpace, Placement, Placer,
    Seed, Settings, Stepper, Warrior,
};

/// Mostly small battles, which are quick, but also the sizes at which the engines change method.
fn settings(input: &mut Unstructured, warriors: u32) -> Result<Settings> {
    let size = match input.arbitrary::<u8>()? {
        255 => input.int_in_range(65_531..=65_537)?,
        250.. => 8000,
        small => u32::from(small) + 1,
    };
    let size = size.max(warriors);
    let most_cycles = *input.choose(&[10, 100, 100, 300, 300, 7000])?;
    let most_processes = *input.choose(&[3, 70, 8000, MAX_COUNT])?;
    let length = (size / warriors).min(16);
    let mut settings = Settings {
        cycles: input.int_in_range(1..=most_cycles)?,
        processes: input.int_in_range(1..=most_processes)?,
        length,
        distance: length,
        pspace_size: input.int_in_range(1..=size.min(20))?,
        play_on: input.ratio(1, 4)?,
        ..Settings::default().with_core_size(size)
    };
    match input.int_in_range(0..=4)? {
        0..=2 => {}
        3 => settings.dialect = Dialect::Pmars092,
        _ => {
            for limit in [&mut settings.read_limit, &mut settings.write_limit] {
                let most = input.int_in_range(1..=8)?;
                *limit = size / (1..=most).rfind(|&part| size.is_multiple_of(part)).unwrap();
            }
        }
    }
    Ok(settings)
}

/// Small numbers make instructions meet each other.
fn number(input: &mut Unstructured, size: u32) -> Result<u32> {
    match input.arbitrary::<u8>()? {
        192.. => input.int_in_range(0..=size - 1),
        small => Ok((i64::from(small % 9) - 4).rem_euclid(size.into()) as u32),
    }
}

fn instruction(input: &mut Unstructured, size: u32) -> Result<Instruction> {
    Ok(Instruction {
        opcode: *input.choose(Opcode::ALL)?,
        modifier: *input.choose(Modifier::ALL)?,
        a_mode: *input.choose(Mode::ALL)?,
        b_mode: *input.choose(Mode::ALL)?,
        a: number(input, size)?,
        b: number(input, size)?,
    })
}

fn warrior(input: &mut Unstructured, settings: &Settings) -> Result<Warrior> {
    let (length, size) = (input.int_in_range(0..=settings.length)?, settings.core_size);
    let start = input.int_in_range(0..=length)? % size;
    let pin = *input.choose(&[None, Some(0), Some(1)])?;
    let code = (0..length).map(|_| instruction(input, size)).collect::<Result<_>>()?;
    Ok(Warrior { start, pin, ..Warrior::new(code) })
}

/// Any positions, so that code overlaps and wraps.
fn placement(input: &mut Unstructured, settings: &Settings, warriors: usize) -> Result<Placement> {
    let positions: Vec<_> =
        (0..warriors).map(|_| number(input, settings.core_size)).collect::<Result<_>>()?;
    let first = input.choose_index(warriors)?;
    Ok(Placement::new(settings, warriors, &positions, first).unwrap())
}

fn battle(input: &mut Unstructured) -> Result<(Settings, Vec<Warrior>, Placement)> {
    let count = *input.choose(&[2, 2, 2, 2, 2, 2, 1, 3, 3, 4, 6, 36])?;
    let settings = settings(input, count)?;
    let placement = placement(input, &settings, count as usize)?;
    let warriors = (0..count).map(|_| warrior(input, &settings)).collect::<Result<_>>()?;
    Ok((settings, warriors, placement))
}

fuzz_target!(|input: &[u8]| {
    let Ok((settings, warriors, chosen)) = battle(&mut Unstructured::new(input)) else { return };
    let warriors: Vec<_> = warriors.iter().collect();
    let mut engines =
        [Engine::new, Engine::portable, Engine::measuring, Engine::portable_measuring]
            .map(|new| new(&settings, &warriors).unwrap());
    let mut placer = Placer::new(&settings, &warriors, &Seed::Checksum, false).unwrap();
    let mut pspace = PSpace::new(&settings, &warriors);
    for placement in [placer.deal(), chosen, placer.deal()] {
        let outcomes = engines.each_mut().map(|engine| engine.play(&placement));
        assert_eq!(
            engines[2].measurements(),
            engines[3].measurements(),
            "{settings:?} {warriors:?}"
        );

        // An engine may stop early, so the stepper pauses wherever one did.
        let mut stepper = Stepper::new(&settings, &warriors, &placement, pspace).unwrap();
        let mut by_steps = engines.each_ref();
        by_steps.sort_by_key(|engine| engine.steps_played());
        for engine in by_steps {
            while stepper.steps() < engine.steps_played() && stepper.outcome().is_none() {
                stepper.step(&mut |_, _| {});
            }
            let is_alike = engine.core_as_played() == stepper.core();
            assert!(is_alike, "the cores differ: {settings:?} {warriors:?}");
        }

        let outcome = stepper.finish(&mut |_, _| {});
        assert_eq!(outcomes, [outcome; 4], "{settings:?} {warriors:?}");
        pspace = stepper.pspace().clone();
        for engine in &engines {
            assert_eq!(engine.pspace(), &pspace, "{settings:?} {warriors:?}");
        }
    }
});
