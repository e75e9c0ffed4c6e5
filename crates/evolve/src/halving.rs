//! Searches for the best values of a warrior's constants, by successive halving.
//!
//! Every candidate plays a few rounds; the best third play three times as many; and so on until one
//! is left. All the candidates of a stage meet the same positions, and each stage has new ones.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use rand::distr::{Distribution, Uniform};
use rand::{Rng, SeedableRng};
use tercet_arena::{Battle, Duel, Estimate, Key, Workers};
use tercet_mars::{Seed, Warrior};

use crate::equs::Equs;
use crate::{Change, Error, Random, Tuned, Tuning};

/// The share of a full search's rounds, in percent, that goes to the stages, and to each of the two
/// warriors of the final comparison.
pub(crate) const SEARCH_SHARE: u64 = 14;
const COMPARISON_SHARE: u64 = 2;
/// No warrior plays more than this many times the battle's rounds at one go.
const MOST_REPEATS: u64 = 10;

/// The race of a [`Tuning`]'s EQUs.
pub struct Halving<'a> {
    pub(crate) tuning: &'a Tuning<'a>,
    pub(crate) equs: Equs<'a>,
    pub(crate) opponents: Vec<&'a Warrior>,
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
    points: u64,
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
        let mut rounds = 2 * self.comparison_rounds();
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
        (candidates * COMPARISON_SHARE / 100).clamp(1, MOST_REPEATS) * self.tuning.battle.rounds
    }

    /// Runs the search, and compares the winner with the original.
    pub fn run(&self, workers: Workers) -> Result<Tuned, Error> {
        let mut state = State {
            random: Random::seed_from_u64(self.tuning.seed),
            seeds: HashSet::new(),
            tried: HashSet::new(),
            rounds: 0,
        };
        let mut best = None;
        for free in self.passes() {
            let field = self.field(&free, best, &mut state);
            best = self.race(field, &mut state, workers)?;
        }
        let values = best.ok_or(Error::NoCandidate)?.values;

        let original = self.equs.warrior(&[]).ok_or(Error::NoCandidate)?;
        let (text, tuned) = self.equs.rewrite(&values)?;
        let comparison = self.fresh_battle(self.comparison_rounds(), &mut state);
        let before = comparison.samples(&original, &self.opponents, workers)?;
        let after = comparison.samples(&tuned, &self.opponents, workers)?;
        let gain = Estimate::gain(&before, &after, &comparison);
        let mut changes = Vec::new();
        for (index, variation) in self.tuning.variations.iter().enumerate() {
            let before = self.equs.original_text(index).to_owned();
            changes.push(Change {
                name: variation.name.clone(),
                before,
                after: values[index].to_string(),
            });
        }
        Ok(Tuned {
            changes,
            text,
            is_worth_writing: gain.value > 0.0,
            held_out: None,
            shortened: None,
            full_rounds: self.tuning.full_rounds(self.combinations(), self.opponents.len()),
            candidates: Some(state.tried.len() as u64),
            rounds: state.rounds + 2 * self.opponents.len() as u64 * comparison.rounds,
            before: Estimate::of(&before, &comparison),
            after: Estimate::of(&after, &comparison),
            gain,
            comparison,
        })
    }

    /// The candidates of one pass: the best so far, and new ones that differ from it in `free`.
    fn field(&self, free: &[usize], best: Option<Candidate>, state: &mut State) -> Vec<Candidate> {
        let centre: Vec<i64> = match &best {
            Some(best) => best.values.clone(),
            None => self.ranges().map(|range| *range.start()).collect(),
        };
        let mut field = Vec::from_iter(best.map(|best| Candidate { points: 0, ..best }));
        for values in self.combinations_to_try(free, &centre, &mut state.random) {
            let Some(warrior) = self.equs.warrior(&values) else { continue };
            // Different values often assemble alike.
            let is_new = state.tried.insert(Key::of_warrior(&warrior));
            if is_new {
                field.push(Candidate { values, warrior, points: 0 });
            }
        }
        field
    }

    /// Plays the stages of one pass, and returns the last candidate left.
    fn race(
        &self,
        mut field: Vec<Candidate>,
        state: &mut State,
        workers: Workers,
    ) -> Result<Option<Candidate>, Error> {
        let count = self.opponents.len();
        for rounds in self.schedule(field.len() as u64) {
            let pair =
                |index: usize| [&field[index / count].warrior, self.opponents[index % count]];
            let duels =
                self.fresh_battle(rounds, state).duels(field.len() * count, pair, workers)?;
            state.rounds += rounds * duels.len() as u64;
            for (candidate, duels) in field.iter_mut().zip(duels.chunks(count.max(1))) {
                candidate.points += duels.iter().map(Duel::points).sum::<u64>();
            }
            field.sort_by_key(|candidate| std::cmp::Reverse(candidate.points));
            field.truncate(field.len().div_ceil(3));
        }
        Ok(field.pop())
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
