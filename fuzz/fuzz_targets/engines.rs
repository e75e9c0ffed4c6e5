//! The fast engines against the plain stepper: the same outcome, core and P-space in each round.
#![no_main]

use arbitrary::{Result, Unstructured};
use libfuzzer_sys::fuzz_target;
use tercet_mars::{
    Dialect, Engine, Event, Instruction, MAX_COUNT, Mode, Modifier, Opcode, PSpace, Placer, Seed,
    Settings, Stepper, Warrior,
};

const ROUNDS: usize = 3;

/// Mostly small battles, which are quick, but also the sizes at which the engines change method.
fn settings(input: &mut Unstructured, warriors: u32) -> Result<Settings> {
    let size = match input.arbitrary::<u8>()? {
        255 => input.int_in_range(65_533..=65_537)?,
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

fn battle(input: &mut Unstructured) -> Result<(Settings, Vec<Warrior>)> {
    let count = *input.choose(&[2, 2, 2, 2, 2, 2, 2, 2, 1, 3, 5, 36])?;
    let settings = settings(input, count)?;
    Ok((settings, (0..count).map(|_| warrior(input, &settings)).collect::<Result<_>>()?))
}

fuzz_target!(|input: &[u8]| {
    let Ok((settings, warriors)) = battle(&mut Unstructured::new(input)) else { return };
    let warriors: Vec<_> = warriors.iter().collect();
    let mut engines = [Engine::new, Engine::portable, Engine::measuring]
        .map(|new| new(&settings, &warriors).unwrap());
    let mut placer = Placer::new(&settings, &warriors, &Seed::Checksum, false).unwrap();
    let mut pspace = PSpace::new(&settings, &warriors);
    for _ in 0..ROUNDS {
        let placement = placer.deal();
        let mut stepper = Stepper::new(&settings, &warriors, &placement, pspace).unwrap();
        let outcome = stepper.finish(&mut |_: usize, _: Event| {});
        pspace = stepper.pspace().clone();
        for engine in &mut engines {
            assert_eq!(engine.play(&placement), outcome, "{settings:?} {warriors:?}");
            assert!(engine.core() == stepper.core(), "the cores differ: {settings:?} {warriors:?}");
            assert_eq!(engine.pspace(), &pspace, "{settings:?} {warriors:?}");
        }
    }
});
