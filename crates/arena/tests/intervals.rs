//! The 95% intervals, against the exact scores of exhaustive battles.

use tercet_arena::{Battle, Estimate, Sample, Schedule, Workers};
use tercet_mars::{Seed, Settings, Warrior};
use tercet_redcode::{Options, assemble};
use tercet_source::{Source, Sources};

const SEEDS: u32 = 300;

fn settings() -> Settings {
    Settings { cycles: 100, ..Settings::preset("nano").unwrap() }
}

fn warrior(text: &str) -> Warrior {
    let mut sources = Sources::default();
    let file = sources.add(Source::new("", text));
    assemble(&sources, file, &Options::new(settings())).warrior.unwrap()
}

fn bomber(step: u32) -> Warrior {
    warrior(&format!("add #{step}, 1\nmov 2, 7\njmp -2"))
}

/// As on a real hill, they are much alike, so one position decides many of their rounds together.
fn opponents() -> Vec<Warrior> {
    (1..=12).map(|start| warrior(&format!("mov 2, <1\njmp -1, -{}", start + 5))).collect()
}

fn samples(battle: &Battle, warrior: &Warrior, opponents: &[Warrior]) -> Vec<Sample> {
    battle.samples(warrior, &Vec::from_iter(opponents), Workers::default()).unwrap()
}

/// Asserts that the intervals hold the exact value about 95 times in 100, and are no more than a
/// quarter wider than the errors call for.
#[track_caller]
fn is_honest(rounds: u64, exhaustive: bool, estimate: impl Fn(&Battle) -> Estimate) {
    let exact = estimate(&Schedule { exhaustive: true, ..Schedule::default() }.battle(settings()));
    assert_eq!(exact.margin, 0.0);
    let mut held = 0;
    let mut squared_errors = 0.0;
    let mut margins = 0.0;
    for seed in 0..SEEDS {
        let usual = Battle::new(settings(), rounds, Seed::Position(6 + 7919 * seed));
        let Estimate { value, margin } = estimate(&Battle { exhaustive, ..usual });
        held += u32::from((value - exact.value).abs() <= margin);
        squared_errors += (value - exact.value).powi(2);
        margins += margin;
    }
    let coverage = f64::from(held) / f64::from(SEEDS);
    let ideal_margin = 1.96 * (squared_errors / f64::from(SEEDS)).sqrt();
    let width = margins / f64::from(SEEDS) / ideal_margin;
    assert!((0.92..=0.99).contains(&coverage), "{coverage} of the intervals hold the exact value");
    assert!(width < 1.25, "the intervals are {width} times as wide as they need be");
}

fn score(battle: &Battle) -> Estimate {
    Estimate::of(&samples(battle, &bomber(12), &opponents()), battle)
}

#[test]
fn of_a_score() {
    is_honest(100, false, score);
}

#[test]
fn of_a_score_from_few_rounds() {
    is_honest(30, false, score);
}

#[test]
fn of_a_score_from_most_of_the_starts() {
    is_honest(100, true, score);
}

#[test]
fn of_one_opponent_over_more_rounds_than_bins() {
    is_honest(600, false, |battle| {
        Estimate::of(&samples(battle, &bomber(12), &opponents()[..1]), battle)
    });
}

#[test]
fn of_a_gain() {
    is_honest(60, false, |battle| {
        let before = samples(battle, &bomber(12), &opponents());
        let after = samples(battle, &bomber(28), &opponents());
        Estimate::gain(&before, &after, battle)
    });
}

#[test]
fn a_clean_sweep_is_no_certainty() {
    let battle = Battle::new(settings(), 100, Seed::Position(33));
    let sweep = Estimate::of(&samples(&battle, &bomber(12), &[warrior("dat 0")]), &battle);
    assert_eq!(sweep.value, 300.0);
    // With no loss in 100 rounds, the exact binomial bound is 3% of them.
    assert!((7.0..=11.0).contains(&sweep.margin), "{sweep:?}");
}

#[test]
fn of_a_word_seed_whose_series_repeats_positions() {
    let settings = settings().with_core_size(400);
    let assembled = |text: &str| {
        let mut sources = Sources::default();
        let file = sources.add(Source::new("", text));
        assemble(&sources, file, &Options::new(settings)).warrior.unwrap()
    };
    let bomber = assembled("add #157, 1\nmov 2, 7\njmp -2");
    let target = [assembled("nop 0\nnop 0\nnop 0\nnop 0\njmp -4")];
    let estimate = |battle: &Battle| Estimate::of(&samples(battle, &bomber, &target), battle);
    let exact = estimate(&Schedule { exhaustive: true, ..Schedule::default() }.battle(settings));
    let mut held = 0;
    for number in 1..=200u64 {
        let word = format!("{:x}z", number.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let Estimate { value, margin } =
            estimate(&Battle::new(settings, 2000, Seed::Text(word.into())));
        held += u32::from((value - exact.value).abs() <= margin);
    }
    assert!(held >= 184, "{held} of 200 intervals hold the exact value");
}
