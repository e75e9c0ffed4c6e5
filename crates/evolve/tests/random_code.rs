//! The code that lineages start from. Those numbered 0, 1 and 3 have scans, forks and plain lines.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use tercet_evolve::{Code, Space};
use tercet_mars::{Engine, Instruction, Opcode, Placement, Settings, Warrior};
use tercet_redcode::as_icws88;

/// Long enough for phrases.
fn roomy() -> Settings {
    Settings { cycles: 1000, ..Settings::preset("tiny").unwrap() }
}

fn draws(settings: Settings, lineage: u64, count: usize) -> Vec<Warrior> {
    let space = Code::new(settings, &[]).unwrap();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(lineage);
    let mut warriors = Vec::new();
    for _ in 0..count {
        let genome = space.random(lineage, &mut random);
        warriors.push(space.warrior(&genome).unwrap_or_else(|| panic!("{genome:?}")));
    }
    warriors
}

#[test]
fn random_code_of_every_lineage_obeys_the_settings() {
    let cramped = Settings { length: 10, distance: 10, ..roomy().with_core_size(20) };
    for settings in [roomy(), cramped, Settings { icws88: true, ..Settings::default() }] {
        for warrior in (0..4).flat_map(|lineage| draws(settings, lineage, 200)) {
            let is_legal = |&cell: &Instruction| as_icws88(cell) == Some(cell);
            assert!(!settings.icws88 || warrior.code.iter().all(is_legal), "{warrior:?}");
        }
    }
}

/// How many of a lineage's random warriors, left alone, do what `wanted` looks for.
fn count_alone(lineage: u64, wanted: impl Fn(&Warrior, &Engine) -> bool) -> usize {
    let settings = Settings { play_on: true, ..roomy() };
    let placement = Placement::new(&settings, 1, &[0], 0).unwrap();
    let warriors = draws(settings, lineage, 400);
    let mut engine = Engine::portable_measuring(&settings, &[&warriors[0]]).unwrap();
    let mut count = 0;
    for warrior in &warriors {
        engine.load(&[warrior]).unwrap();
        count += usize::from(engine.play(&placement).survived(0) && wanted(warrior, &engine));
    }
    count
}

#[test]
fn forks_lead_to_replicators_that_random_lines_do_not_find() {
    // Five copies or more of some SPL and the MOV after it, in a core that many cells have run in.
    let replicates = |warrior: &Warrior, engine: &Engine| {
        let forms = |pair: &[Instruction]| [0, 1].map(|at| Instruction { a: 0, b: 0, ..pair[at] });
        let core = engine.core();
        let is_copied = |pair: &[Instruction]| {
            (pair[0].opcode, pair[1].opcode) == (Opcode::Spl, Opcode::Mov)
                && core.windows(2).filter(|other| forms(other) == forms(pair)).count() >= 5
        };
        engine.measurements()[0].executed >= 30 && warrior.code.windows(2).any(is_copied)
    };
    let [forks, lines] = [1, 3].map(|lineage| count_alone(lineage, replicates));
    assert!(forks >= 20 && lines <= 2, "{forks} {lines}");
}

#[test]
fn scans_find_and_kill_a_target_that_random_lines_miss() {
    let settings = Settings::preset("tiny").unwrap();
    let mut idler = Warrior::new(vec![Instruction { a: 1, b: 1, ..Instruction::EMPTY }; 20]);
    idler.code[19] = Instruction { opcode: Opcode::Jmp, ..Instruction::EMPTY };
    idler.start = 19;
    let placement = Placement::new(&settings, 2, &[0, 400], 0).unwrap();
    let mut engine = Engine::portable(&settings, &[&idler; 2]).unwrap();
    let [scans, lines] = [0, 3].map(|lineage| {
        let wins = |warrior: &&Warrior| {
            engine.load(&[warrior, &idler]).unwrap();
            !engine.play(&placement).survived(1)
        };
        draws(settings, lineage, 400).iter().filter(wins).count()
    });
    assert!(scans >= 100 && lines <= 40, "{scans} {lines}");
}
