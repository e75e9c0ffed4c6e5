//! Searches for the best values of a warrior's constants, by successive halving.
//!
//! Every candidate plays a few rounds; the best third play three times as many; and so on until one
//! is left. Each opponent has its own positions, spread evenly over the core. All the candidates of a
//! stage meet it at those, and each stage has new ones.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use rand::distr::{Distribution, Uniform};
use rand::{Rng, SeedableRng};
use tercet_arena::sampling::{Job, play_jobs};
use tercet_arena::{Battle, Key, SpreadStarts, Workers};
use tercet_mars::{Seed, Warrior};

use crate::equs::Equs;
use crate::measured::{Measured, Positions};
use crate::tuning::RUNNERS_UP;
use crate::{Change, Error, Random, RunnerUp, Tuned, Tuning};

/// The share of a full search's rounds, in percent, that goes to the stages, and to the final comparison.
pub(crate) const SEARCH_SHARE: u64 = 14;
const COMPARISON_SHARE: u64 = 5;
/// The original, the winner and the runners-up.
const COMPARED: u64 = 2 + RUNNERS_UP as u64;
/// A stage plays about this many duels at one go, which keeps their results small in memory.
const DUELS_AT_A_TIME: usize = 1 << 16;
/// No warrior plays more than this many times the battle's rounds at one go.
const MOST_REPEATS: u64 = 10;

/// The race of a [`Tuning`]'s EQUs.
pub struct Halving<'a> {
    pub(crate) tuning: &'a Tuning<'a>,
    pub(crate) equs: Equs<'a>,
    pub(crate) opponents: Vec<&'a Warrior>,
    pub(crate) weights: Vec<f64>,
}

/// What a search has done so far.
struct State {
    random: Random,
    seeds: HashSet<u32>,
    tried: HashSet<Key>,
    rounds: u64,
}

struct Candidate {
    values: Vec<i64>,
    warrior: Warrior,
    /// In all stages so far, with each opponent's counted by its weight.
    points: f64,
}

fn size(range: &RangeInclusive<i64>) -> u64 {
    range.end().abs_diff(*range.start()).saturating_add(1)
}

/// How many candidates each stage has.
fn stages(candidates: u64) -> Vec<u64> {
    std::iter::successors(Some(candidates), |left| Some(left.div_ceil(3)))
        .take_while(|&left| left > 1)
        .collect()
}

impl Halving<'_> {
    /// The same, with each opponent counted as many times as its weight says.
    #[must_use]
    pub fn with_weights(self, weights: Vec<f64>) -> Self {
        assert_eq!(weights.len(), self.opponents.len());
        Self { weights, ..self }
    }

    /// How many combinations of values there are.
    fn combinations(&self) -> u64 {
        self.ranges().map(size).fold(1, u64::saturating_mul)
    }

    fn ranges(&self) -> impl ExactSizeIterator<Item = &RangeInclusive<i64>> {
        self.tuning.variations.iter().map(|variation| &variation.range)
    }

    fn range(&self, constant: usize) -> &RangeInclusive<i64> {
        &self.tuning.variations[constant].range
    }

    /// About how many rounds the search and the comparison will take.
    pub fn expected_rounds(&self) -> u64 {
        let mut rounds = COMPARED * self.comparison_rounds();
        for free in self.passes() {
            let candidates = self.pass_size(&free);
            for (each, left) in self.schedule(candidates).into_iter().zip(stages(candidates)) {
                rounds += each * left;
            }
        }
        rounds.saturating_mul(self.opponents.len() as u64)
    }

    /// Which constants each pass varies. After a sample of a large space, each is tuned by itself.
    fn passes(&self) -> Vec<Vec<usize>> {
        let refines = self.ranges().len() > 1 && self.combinations() > self.tuning.most_candidates;
        let singles = (0..self.ranges().len()).filter(|_| refines).map(|index| vec![index]);
        std::iter::once((0..self.ranges().len()).collect()).chain(singles).collect()
    }

    fn pass_size(&self, free: &[usize]) -> u64 {
        let combinations =
            free.iter().map(|&index| size(self.range(index))).fold(1, u64::saturating_mul);
        let wanted =
            combinations.min((self.tuning.most_candidates / self.passes().len() as u64).max(2));
        // With very few rounds to spend, each stage's one round can only be afforded for some.
        let affordable = wanted.saturating_mul(self.tuning.battle.rounds * SEARCH_SHARE)
            / 100
            / stages(wanted).len().max(1) as u64;
        if self.tuning.battle.rounds < 50 { wanted.min((2 * affordable).max(9)) } else { wanted }
    }

    /// The rounds of each stage against each opponent. The stages have equal shares.
    fn schedule(&self, candidates: u64) -> Vec<u64> {
        let stages = stages(candidates);
        let share = candidates.saturating_mul(self.tuning.battle.rounds * SEARCH_SHARE)
            / 100
            / stages.len().max(1) as u64;
        stages
            .iter()
            .map(|left| (share / left).clamp(1, MOST_REPEATS * self.tuning.battle.rounds))
            .collect()
    }

    fn comparison_rounds(&self) -> u64 {
        let candidates = self.combinations().min(self.tuning.most_candidates);
        (candidates * COMPARISON_SHARE / 100 / COMPARED).clamp(1, MOST_REPEATS)
            * self.tuning.battle.rounds
    }

    /// Runs the search, and compares the winner with the original.
    pub fn run(&self, workers: Workers) -> Result<Tuned, Error> {
        let mut state = State {
            random: Random::seed_from_u64(self.tuning.seed),
            seeds: HashSet::new(),
            tried: HashSet::new(),
            rounds: 0,
        };
        let mut leaders = Vec::new();
        let mut earlier_leaders = Vec::new();
        for free in self.passes() {
            let best = (!leaders.is_empty()).then(|| leaders.remove(0));
            earlier_leaders.splice(0..0, leaders);
            leaders = self.race(self.field(&free, best, &mut state), &mut state, workers)?;
        }
        // A late pass may have too few new candidates to fill the list.
        leaders.extend(earlier_leaders);
        self.compare(leaders, &mut state, workers)
    }

    /// Plays the original and the best few of the `leaders` at fresh positions.
    fn compare(
        &self,
        mut leaders: Vec<Candidate>,
        state: &mut State,
        workers: Workers,
    ) -> Result<Tuned, Error> {
        let original = self.equs.warrior(&[]).ok_or(Error::NoCandidate)?;
        if leaders.is_empty() {
            return Err(Error::NoCandidate);
        }
        let winner = leaders.remove(0);
        leaders.retain(|other| other.warrior.code != original.code);
        leaders.truncate(RUNNERS_UP);

        let (text, tuned) = self.equs.rewrite(&winner.values)?;
        let mut warriors = vec![&original, &tuned];
        warriors.extend(leaders.iter().map(|other| &other.warrior));
        let comparison = self.fresh_battle(self.comparison_rounds(), state);
        let positions = Positions::Spread { longest_series: self.tuning.battle.rounds };
        let measured = Measured::play(
            &comparison,
            positions,
            &warriors,
            (&self.opponents, &self.weights),
            workers,
        )?;
        for warrior in 0..warriors.len() {
            state.rounds += (0..self.opponents.len())
                .map(|each| measured.duel(warrior, each).rounds())
                .sum::<u64>();
        }

        let mut runners_up = Vec::new();
        for (place, other) in (2..).zip(&leaders) {
            let (text, _) = self.equs.rewrite(&other.values)?;
            runners_up.push(RunnerUp::new(self.changes(&other.values), text, &measured, place));
        }
        let gain = measured.gain(0, 1);
        Ok(Tuned {
            changes: self.changes(&winner.values),
            text,
            is_worth_writing: gain.value > 0.0,
            held_out: None,
            shortened: None,
            full_rounds: self.tuning.full_rounds(self.combinations(), self.opponents.len()),
            candidates: Some(state.tried.len() as u64),
            rounds: state.rounds,
            before: measured.score(0),
            after: measured.score(1),
            gain,
            runners_up,
            comparison,
        })
    }

    fn changes(&self, values: &[i64]) -> Vec<Change> {
        let mut changes = Vec::new();
        for (index, variation) in self.tuning.variations.iter().enumerate() {
            changes.push(Change {
                name: variation.name.clone(),
                equ: Some(variation.name.clone()),
                before: self.equs.original_text(index).to_owned(),
                after: values[index].to_string(),
            });
        }
        changes
    }

    /// The candidates of one pass: the best so far, and new ones that differ from it in `free`.
    fn field(&self, free: &[usize], best: Option<Candidate>, state: &mut State) -> Vec<Candidate> {
        let centre: Vec<i64> = match &best {
            Some(best) => best.values.clone(),
            None => self.ranges().map(|range| *range.start()).collect(),
        };
        let mut field = Vec::from_iter(best.map(|best| Candidate { points: 0.0, ..best }));
        for values in self.combinations_to_try(free, &centre, &mut state.random) {
            let Some(warrior) = self.equs.warrior(&values) else { continue };
            // Different values often assemble alike.
            let is_new = state.tried.insert(Key::of_warrior(&warrior));
            if is_new {
                field.push(Candidate { values, warrior, points: 0.0 });
            }
        }
        field
    }

    /// Plays the stages of one pass, and returns its best few candidates, the best first.
    fn race(
        &self,
        mut field: Vec<Candidate>,
        state: &mut State,
        workers: Workers,
    ) -> Result<Vec<Candidate>, Error> {
        let mut left = field.len();
        for rounds in self.schedule(field.len() as u64) {
            let seed = state.random.random();
            for some in field[..left].chunks_mut(DUELS_AT_A_TIME.div_ceil(self.opponents.len())) {
                state.rounds += self.play_stage(some, rounds, seed, workers)?;
            }
            // Those that drop out stay behind the rest, in the order of their results.
            field[..left].sort_by(|one, other| other.points.total_cmp(&one.points));
            left = left.div_ceil(3);
        }
        // One more than is offered, since the original may be among them.
        field.truncate(2 + RUNNERS_UP);
        Ok(field)
    }

    /// Adds to each candidate's points, and returns how many rounds that took.
    fn play_stage(
        &self,
        candidates: &mut [Candidate],
        rounds: u64,
        seed: u64,
        workers: Workers,
    ) -> Result<u64, Error> {
        let battle = Battle { rounds, ..self.tuning.battle.clone() };
        let starts = SpreadStarts::new(&battle.settings, seed).count();
        let mut jobs = Vec::new();
        for (version, candidate) in candidates.iter().enumerate() {
            for (opponent, other) in self.opponents.iter().enumerate() {
                // With P-space, the rounds are one series. Without, no start need be played twice.
                let is_series = candidate.warrior.remembers() || other.remembers();
                let trials = if is_series { 0..1 } else { 0..rounds.min(starts) };
                let key = SpreadStarts::key(seed, opponent as u64);
                jobs.push(Job { version, opponent, key, trials, is_series });
            }
        }
        let warriors = Vec::from_iter(candidates.iter().map(|candidate| &candidate.warrior));
        let results = play_jobs(&battle, &warriors, &self.opponents, &jobs, workers)?;
        for (job, trials) in jobs.iter().zip(&results) {
            candidates[job.version].points +=
                self.weights[job.opponent] * trials.duel.score() * rounds as f64;
        }
        Ok(results.iter().map(|trials| trials.duel.rounds()).sum())
    }

    /// A battle whose seed this search has not used.
    fn fresh_battle(&self, rounds: u64, state: &mut State) -> Battle {
        let settings = self.tuning.battle.settings;
        loop {
            let position = settings.distance + state.random.random_range(1..1 << 29);
            let is_new = state.seeds.insert(position);
            if is_new {
                return Battle::new(settings, rounds, Seed::Position(position));
            }
        }
    }

    /// The values to try, in random order so that ties favour none: `centre`, with `free` varied.
    fn combinations_to_try(
        &self,
        free: &[usize],
        centre: &[i64],
        random: &mut Random,
    ) -> Vec<Vec<i64>> {
        let wanted = self.pass_size(free) as usize;
        let mut all = vec![centre.to_vec(); wanted];
        let mut sizes = free.iter().map(|&constant| size(self.range(constant)));
        let Some(combinations) = sizes.try_fold(1, u64::checked_mul) else {
            // There are too many to number, and so too many for two draws to meet.
            for values in &mut all {
                for &constant in free {
                    values[constant] = random.random_range(self.range(constant).clone());
                }
            }
            return all;
        };
        // A combination's number has a digit for each constant.
        for (values, mut number) in all.iter_mut().zip(distinct(wanted, combinations, random)) {
            for &constant in free {
                let range = self.range(constant);
                values[constant] = range.start().wrapping_add((number % size(range)) as i64);
                number /= size(range);
            }
        }
        all
    }
}

/// Different numbers below `bound`, the same ones whatever the width of `usize`.
fn distinct(wanted: usize, bound: u64, random: &mut Random) -> Vec<u64> {
    if let Ok(bound) = u32::try_from(bound) {
        let numbers = rand::seq::index::sample(random, bound as usize, wanted);
        return numbers.into_iter().map(|number| number as u64).collect();
    }
    let uniform = Uniform::new(0, bound).expect("the bound is above 0");
    let mut seen = HashSet::new();
    let mut numbers = Vec::new();
    while numbers.len() < wanted {
        let number = uniform.sample(random);
        let is_new = seen.insert(number);
        if is_new {
            numbers.push(number);
        }
    }
    numbers
}
