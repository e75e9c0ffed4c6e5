//! Scores to a margin and races, against the exact scores from every start.
//!
//! Each pairing is played once from every start. The seeded runs then look their rounds up.
#![allow(
    clippy::disallowed_macros,
    reason = "with `--nocapture`, it shows the figures of docs/performance.md"
)]

use std::collections::HashMap;
use std::sync::LazyLock;

use tercet_arena::sampling::{Job, Player, Quantity, Sampler, Trials, Verdict, play_jobs};
use tercet_arena::{Battle, Duel, Error, Estimate, SpreadStarts, Workers};
use tercet_mars::{Engine, Placement, Seed, Settings, Warrior};
use tercet_redcode::{Options, assemble};
use tercet_source::{Source, Sources};

fn settings() -> Settings {
    Settings { cycles: 600, ..Settings::preset("tiny").unwrap() }
}

fn battle(seed: u32) -> Battle {
    Battle::new(settings(), 20, Seed::Position(100 + seed))
}

fn warrior(text: &str) -> Warrior {
    let mut sources = Sources::default();
    let file = sources.add(Source::new("", text));
    assemble(&sources, file, &Options::new(settings())).warrior.unwrap()
}

fn bomber(step: i32) -> Warrior {
    warrior(&format!("add #{step}, 1\nmov 2, 4\njmp -2"))
}

/// Bombers and clears, whose results vary; imps, with long ties; and some that nearly always lose at once.
fn opponents() -> Vec<Warrior> {
    let mut opponents = Vec::new();
    for number in 1..=6 {
        opponents.push(bomber(4 * (17 * number + 2)));
        opponents.push(warrior(&format!("mov 2, <1\njmp -1, -{}", 5 + 40 * number)));
        opponents.push(warrior(&format!("mov 3, {}\nspl 0\nmov 0, 1", 100 * number)));
        opponents.push(warrior(&format!(
            "mov 4, <4\ndjn -1, #{}\ndat 0\ndat 0\ndat 0, -99",
            5 * number
        )));
    }
    opponents
}

/// The result of some versions against each opponent, from every start.
struct Table {
    versions: Vec<Warrior>,
    opponents: Vec<Warrior>,
    /// By version, opponent and [`index_of`] the start.
    rounds: Vec<Vec<Vec<Duel>>>,
}

fn index_of(start: &Placement) -> usize {
    2 * (start.position(1) - settings().distance) as usize + start.first()
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let versions = vec![bomber(92), bomber(188), bomber(8)];
    let opponents = opponents();
    let from_every_start = |version: &Warrior, opponent: &Warrior| {
        let mut engine = Engine::new(&settings(), &[version, opponent]).unwrap();
        let mut rounds = Vec::new();
        for position in settings().distance..=settings().core_size - settings().distance {
            for first in 0..2 {
                let outcome =
                    engine.play(&Placement::new(&settings(), 2, &[0, position], first).unwrap());
                let [wins, losses] = [1, 0].map(|loser| u64::from(!outcome.survived(loser)));
                rounds.push(Duel { wins, losses, ties: 1 - wins - losses, steps: outcome.steps });
            }
        }
        rounds
    };
    let row = |version| opponents.iter().map(|each| from_every_start(version, each)).collect();
    let rounds = versions.iter().map(row).collect();
    Table { versions, opponents, rounds }
});

/// Some of the table's versions and opponents.
struct Lookup {
    rounds: Vec<Vec<Vec<Duel>>>,
    weights: Vec<f64>,
}

impl Lookup {
    fn new(versions: &[usize], opponents: impl Iterator<Item = usize> + Clone) -> Self {
        let row = |&version: &usize| {
            opponents.clone().map(|each| TABLE.rounds[version][each].clone()).collect()
        };
        Self { rounds: versions.iter().map(row).collect(), weights: vec![1.0; opponents.count()] }
    }

    fn everyone(&self) -> Vec<usize> {
        (0..self.weights.len()).collect()
    }

    fn exact(&self, version: usize) -> f64 {
        let score = |rounds: &Vec<Duel>| rounds.iter().copied().sum::<Duel>().score();
        let weighted = self.rounds[version]
            .iter()
            .zip(&self.weights)
            .map(|(rounds, weight)| weight * score(rounds));
        weighted.sum::<f64>() / self.weights.iter().sum::<f64>()
    }

    fn sampler(&self, seed: u32) -> Sampler {
        let anyone = &TABLE.versions[0];
        Sampler::new(
            &battle(seed),
            &vec![anyone; self.rounds.len()],
            &vec![anyone; self.weights.len()],
            &self.weights,
        )
    }

    fn score(&mut self, margin: f64, seed: u32) -> (Estimate, Sampler) {
        let mut sampler = self.sampler(seed);
        sampler.play_to_margin(margin, self).unwrap();
        let estimate = sampler.estimator(Quantity::Score(0))(&self.everyone());
        (estimate, sampler)
    }
}

impl Player for Lookup {
    fn play(&mut self, jobs: &[Job], _: u64) -> Result<Vec<Trials>, Error> {
        let look_up = |job: &Job| {
            let starts = SpreadStarts::new(&settings(), job.key);
            let table = &self.rounds[job.version][job.opponent];
            let rounds: Vec<_> =
                job.trials.clone().map(|trial| table[index_of(&starts.nth(trial))]).collect();
            Trials {
                points: rounds.iter().map(Duel::points).collect(),
                duel: rounds.into_iter().sum(),
            }
        };
        Ok(jobs.iter().map(look_up).collect())
    }
}

#[test]
fn the_starts_come_once_each_and_any_first_few_are_spread() {
    for (core_size, key) in [(800, 1), (43, 2), (40, 3), (8000, 4)] {
        let settings = settings().with_core_size(core_size);
        let starts = SpreadStarts::new(&settings, key);
        let count = starts.count() as usize;
        let drawn: Vec<_> = (0..starts.count()).map(|draw| index_of(&starts.nth(draw))).collect();
        for prefix in (1..).map(|power| 1 << power).take_while(|&prefix| prefix <= count) {
            let mut first = drawn[..prefix].to_vec();
            first.sort();
            first.push(first[0] + count);
            let widest_gap = first.windows(2).map(|two| two[1] - two[0]).max().unwrap();
            assert!(widest_gap <= 2 * count.div_ceil(prefix), "{core_size}, {prefix}");
        }
        let mut all = drawn;
        all.sort();
        assert_eq!(all, Vec::from_iter(0..count));
    }
}

#[test]
fn each_draw_is_as_likely_to_be_any_start() {
    let settings = settings().with_core_size(42);
    for draw in [0, 1, 5] {
        let mut counts = HashMap::new();
        for key in 0..6000 {
            *counts.entry(index_of(&SpreadStarts::new(&settings, key).nth(draw))).or_insert(0) += 1;
        }
        assert_eq!(counts.len(), 6);
        assert!(counts.values().all(|count| (900..1100).contains(count)), "{counts:?}");
    }
}

/// Asserts that the margin is reached, that the intervals hold the exact score about 95 times in
/// 100, and that the scores lean to neither side.
#[track_caller]
fn is_honest(mut lookup: Lookup, margin: f64) {
    const SEEDS: u32 = 400;
    let exact = lookup.exact(0);
    let mut errors = Vec::new();
    let mut held = 0;
    let mut mean_margin = 0.0;
    for seed in 0..SEEDS {
        let (estimate, _) = lookup.score(margin, seed);
        mean_margin += estimate.margin / f64::from(SEEDS);
        assert!(estimate.margin <= margin);
        errors.push(estimate.value - exact);
        held += u32::from((estimate.value - exact).abs() <= estimate.margin);
    }
    let coverage = f64::from(held) / f64::from(SEEDS);
    let bias = errors.iter().sum::<f64>() / f64::from(SEEDS);
    let spread = (errors.iter().map(|error| error * error).sum::<f64>() / f64::from(SEEDS)).sqrt();
    let figures = format!("coverage {coverage}, bias {bias:.3}, ideal margin {:.2}", 1.96 * spread);
    println!("margin {mean_margin:.2} of {margin}: {figures}");
    assert!(coverage >= 0.93, "{figures}");
    assert!(bias.abs() < 0.1 * margin, "{figures}");
    assert!(mean_margin < 1.6 * 1.96 * spread, "{figures}");
}

#[test]
fn the_intervals_hold_the_exact_score_against_a_field() {
    for margin in [12.0, 5.0, 2.5] {
        is_honest(Lookup::new(&[0], 0..24), margin);
    }
}

#[test]
fn the_intervals_hold_the_exact_score_against_one_opponent() {
    is_honest(Lookup::new(&[0], 0..1), 20.0);
    is_honest(Lookup::new(&[1], 1..2), 10.0);
}

#[test]
fn the_intervals_hold_a_weighted_score() {
    let mut lookup = Lookup::new(&[0], 0..24);
    lookup.weights.iter_mut().step_by(4).for_each(|weight| *weight = 8.0);
    is_honest(lookup, 4.0);
}

#[test]
fn a_rare_loss_is_allowed_for() {
    let mut lookup = Lookup::new(&[0], 0..1);
    for one_in in [30, 60, 120, 240] {
        for (start, round) in lookup.rounds[0][0].iter_mut().enumerate() {
            let losses = u64::from(SpreadStarts::key(1, start as u64).is_multiple_of(one_in));
            *round = Duel { wins: 1 - losses, losses, ties: 0, steps: 100 };
        }
        let exact = lookup.exact(0);
        let holds = |seed: &u32| {
            let (estimate, _) = lookup.score(6.0, *seed);
            (estimate.value - exact).abs() <= estimate.margin
        };
        let held = (0..300).filter(holds).count();
        assert!(held >= 279, "{held} of 300, with a loss in {one_in}");
    }
}

#[test]
fn rounds_go_where_results_vary() {
    let (_, sampler) = Lookup::new(&[0], 0..24).score(2.5, 0);
    let rounds_against = |kind: usize| -> u64 {
        (kind..24).step_by(4).map(|each| sampler.duel(0, each).rounds()).sum()
    };
    let bombers = rounds_against(0);
    let imps = rounds_against(2);
    assert!(2 * bombers > 3 * imps, "{bombers} and {imps}");
}

#[test]
fn a_narrow_margin_plays_every_start_once() {
    let mut lookup = Lookup::new(&[0], 0..8);
    let (estimate, sampler) = lookup.score(0.01, 0);
    assert_eq!(estimate.margin, 0.0);
    assert!((estimate.value - lookup.exact(0)).abs() < 1e-9);
    assert_eq!(sampler.rounds_played(), 8 * SpreadStarts::new(&settings(), 0).count());
}

#[test]
fn the_engines_give_what_the_table_does_on_any_threads() {
    struct Engines(usize);
    impl Player for Engines {
        fn play(&mut self, jobs: &[Job], _: u64) -> Result<Vec<Trials>, Error> {
            let workers = Workers { threads: self.0.try_into().ok(), ..Workers::default() };
            play_jobs(
                &battle(7),
                &[&TABLE.versions[0]],
                &Vec::from_iter(&TABLE.opponents),
                jobs,
                workers,
            )
        }
    }
    let mut lookup = Lookup::new(&[0], 0..24);
    let (looked_up, _) = lookup.score(3.0, 7);
    for threads in [1, 3] {
        let mut sampler = lookup.sampler(7);
        sampler.play_to_margin(3.0, &mut Engines(threads)).unwrap();
        assert_eq!(sampler.estimator(Quantity::Score(0))(&lookup.everyone()), looked_up);
    }
}

#[test]
fn a_warrior_with_pspace_is_scored_by_series() {
    // It dies in the first five rounds of a series, and then sits out ties. Single rounds would
    // give 0, and one long series nearly 100.
    let learner = warrior("ldp.ab #1, n\nadd #1, n\nstp.b n, #1\nslt #5, n\ndat 0\nn jmp 0, 0");
    let opponents = [warrior("jmp 0"), bomber(92)];
    let opponents = Vec::from_iter(&opponents);
    struct Engines<'a>(&'a Warrior, &'a [&'a Warrior]);
    impl Player for Engines<'_> {
        fn play(&mut self, jobs: &[Job], _: u64) -> Result<Vec<Trials>, Error> {
            play_jobs(&battle(0), &[self.0], self.1, jobs, Workers::default())
        }
    }
    let estimates = |margin: f64, seed: u32| {
        let mut sampler = Sampler::new(&battle(seed), &[&learner], &opponents, &[1.0, 1.0]);
        sampler.play_to_margin(margin, &mut Engines(&learner, &opponents)).unwrap();
        let estimate = sampler.estimator(Quantity::Score(0));
        [estimate(&[0]), estimate(&[0, 1])]
    };
    // The mean of pMARS's series from 4,000 seeds is within about 0.2 of the truth.
    let of_series = |seed: u32| {
        battle(7919 * seed).duels(1, |_| [&learner, opponents[1]], Workers::default()).unwrap()[0]
            .score()
    };
    let truth = (75.0 + (0..4000).map(of_series).sum::<f64>() / 4000.0) / 2.0;
    let mut held = 0;
    for seed in 0..100 {
        let [against_sitter, total] = estimates(3.0, seed);
        assert!((against_sitter.value - 75.0).abs() < 1e-9);
        held += u32::from((total.value - truth).abs() <= total.margin);
    }
    assert!(held >= 90, "{held}");
}

#[test]
fn equals_seldom_get_a_winner() {
    const SEEDS: u32 = 300;
    for opponents in [0..24, 0..1] {
        // The second version has the first's results, each at another start: equal, but different.
        let mut lookup = Lookup::new(&[0, 0], opponents);
        lookup.rounds[1].iter_mut().for_each(|rounds| rounds.rotate_left(333));
        let has_winner = |seed: &u32| {
            lookup.sampler(*seed).race(5.0, &mut lookup).unwrap()[0].verdict != Verdict::Level
        };
        let false_winners = (0..SEEDS).filter(has_winner).count();
        println!("{false_winners} false winners in {SEEDS}");
        assert!(20 * false_winners <= SEEDS as usize, "{false_winners}");
    }
}

#[test]
fn the_interval_of_a_race_holds_the_exact_difference() {
    const SEEDS: u32 = 200;
    for versions in [[0, 1], [2, 0]] {
        let mut lookup = Lookup::new(&versions, 0..24);
        let exact = lookup.exact(1) - lookup.exact(0);
        let mut held = 0;
        for seed in 0..SEEDS {
            let comparison = lookup.sampler(seed).race(3.0, &mut lookup).unwrap()[0];
            let Estimate { value, margin } = comparison.difference;
            if (value - exact).abs() <= margin {
                held += 1;
                match comparison.verdict {
                    Verdict::First => assert!(exact < 0.0),
                    Verdict::Second => assert!(exact > 0.0),
                    Verdict::Level => assert!(exact.abs() <= 3.0),
                }
            }
        }
        println!("a difference of {exact:.2} is held {held} times in {SEEDS}");
        assert!(100 * held >= 94 * SEEDS, "{held}");
    }
}

#[test]
fn a_version_that_is_decided_stops_playing() {
    let mut lookup = Lookup::new(&[0, 0, 0], 0..24);
    lookup.rounds[1]
        .iter_mut()
        .flatten()
        .for_each(|round| *round = Duel { losses: 1, ..Duel::default() });
    let mut sampler = lookup.sampler(0);
    let verdicts: Vec<_> =
        sampler.race(1.0, &mut lookup).unwrap().iter().map(|each| each.verdict).collect();
    assert_eq!(verdicts, [Verdict::First, Verdict::Level, Verdict::Second]);
    assert!(4 * sampler.duel(1, 0).rounds() < sampler.duel(0, 0).rounds());
}
