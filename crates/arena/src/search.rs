//! Searches for the best values of a warrior's constants, by successive halving.
//!
//! Every candidate plays a few rounds; the best third play three times as many; and so on until one
//! is left. All the candidates of a stage meet the same positions, and each stage has new ones.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use tercet_mars::{Seed, Warrior};

use crate::{Battle, Duel, Error, Workers};

/// The share of a full search's rounds, in percent, that goes to the stages, and to each of the two
/// warriors of the final comparison.
const SEARCH_SHARE: u64 = 14;
const COMPARISON_SHARE: u64 = 2;
/// No warrior plays more than this many times the battle's rounds at one go.
const MOST_REPEATS: u64 = 10;

/// What to search.
pub struct Search<'a> {
    /// A full search would play this battle between every candidate and every opponent.
    pub battle: &'a Battle,
    /// The values of each constant. None may be empty.
    pub ranges: &'a [RangeInclusive<i64>],
    /// Whom the candidates play.
    pub opponents: &'a [&'a Warrior],
    /// If there are more combinations than this, they are sampled.
    pub most_candidates: u64,
    /// The seed of every choice.
    pub seed: u64,
}

/// The winner of a search.
pub struct Found {
    /// The value of each constant.
    pub values: Vec<i64>,
    /// How many different warriors were tried.
    pub candidates: u64,
    /// How many rounds were played.
    pub rounds: u64,
    /// A battle for comparing it with the original, whose positions the search never saw.
    pub comparison: Battle,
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

impl Search<'_> {
    /// How many combinations of values there are.
    pub fn combinations(&self) -> u64 {
        self.ranges.iter().map(size).fold(1, u64::saturating_mul)
    }

    /// About how many rounds the search and the comparison will take.
    pub fn expected_rounds(&self) -> u64 {
        let pass = |free: &Vec<usize>| {
            let candidates = self.pass_size(free);
            self.schedule(candidates)
                .iter()
                .zip(stages(candidates))
                .map(|(rounds, left)| rounds * left)
                .sum::<u64>()
        };
        (self.passes().iter().map(pass).sum::<u64>() + 2 * self.comparison_rounds())
            .saturating_mul(self.opponents.len() as u64)
    }

    /// Which constants each pass varies. After a sample of a large space, each is tuned by itself.
    fn passes(&self) -> Vec<Vec<usize>> {
        let refines = self.ranges.len() > 1 && self.combinations() > self.most_candidates;
        let singles = (0..self.ranges.len()).filter(|_| refines).map(|index| vec![index]);
        std::iter::once((0..self.ranges.len()).collect()).chain(singles).collect()
    }

    fn pass_size(&self, free: &[usize]) -> u64 {
        let combinations =
            free.iter().map(|&index| size(&self.ranges[index])).fold(1, u64::saturating_mul);
        let wanted = combinations.min((self.most_candidates / self.passes().len() as u64).max(2));
        // With very few rounds to spend, each stage's one round can only be afforded for some.
        let affordable = wanted.saturating_mul(self.battle.rounds * SEARCH_SHARE)
            / 100
            / stages(wanted).len().max(1) as u64;
        if self.battle.rounds < 50 { wanted.min((2 * affordable).max(9)) } else { wanted }
    }

    /// The rounds of each stage against each opponent. The stages have equal shares.
    fn schedule(&self, candidates: u64) -> Vec<u64> {
        let stages = stages(candidates);
        let share = candidates.saturating_mul(self.battle.rounds * SEARCH_SHARE)
            / 100
            / stages.len().max(1) as u64;
        stages
            .iter()
            .map(|left| (share / left).clamp(1, MOST_REPEATS * self.battle.rounds))
            .collect()
    }

    fn comparison_rounds(&self) -> u64 {
        let candidates = self.combinations().min(self.most_candidates);
        (candidates * COMPARISON_SHARE / 100).clamp(1, MOST_REPEATS) * self.battle.rounds
    }

    /// Runs the search. `build` makes the warrior for some values, if they give one.
    pub fn run(
        &self,
        build: impl Fn(&[i64]) -> Option<Warrior>,
        workers: Workers,
    ) -> Result<Option<Found>, Error> {
        let (mut random, mut seeds) = (SmallRng::seed_from_u64(self.seed), HashSet::new());
        let mut fresh = |random: &mut SmallRng, rounds| loop {
            let position = self.battle.settings.distance + random.random_range(1..1 << 29);
            if seeds.insert(position) {
                return Battle {
                    rounds,
                    seed: Seed::Position(position),
                    permute: false,
                    ..self.battle.clone()
                };
            }
        };
        let (mut best, mut tried, mut played) = (None::<Candidate>, HashSet::new(), 0);
        for free in self.passes() {
            let centre = best.as_ref().map_or_else(
                || self.ranges.iter().map(|range| *range.start()).collect(),
                |best| best.values.clone(),
            );
            let mut field = Vec::from_iter(best.map(|best| Candidate { points: 0, ..best }));
            for values in self.points(&free, &centre, &mut random) {
                // Different values often assemble alike.
                let warrior =
                    build(&values).filter(|warrior| tried.insert(crate::Key::of_warrior(warrior)));
                field.extend(warrior.map(|warrior| Candidate { values, warrior, points: 0 }));
            }
            for rounds in self.schedule(field.len() as u64) {
                let (battle, count) = (fresh(&mut random, rounds), self.opponents.len());
                let duels = battle.duels(
                    field.len() * count,
                    |index| [&field[index / count].warrior, self.opponents[index % count]],
                    workers,
                )?;
                played += rounds * duels.len() as u64;
                for (candidate, duels) in field.iter_mut().zip(duels.chunks(count.max(1))) {
                    candidate.points += duels.iter().map(Duel::points).sum::<u64>();
                }
                field.sort_by_key(|candidate| std::cmp::Reverse(candidate.points));
                field.truncate(field.len().div_ceil(3));
            }
            best = field.pop();
        }
        let comparison = fresh(&mut random, self.comparison_rounds());
        Ok(best.map(|best| Found {
            values: best.values,
            candidates: tried.len() as u64,
            rounds: played,
            comparison,
        }))
    }

    /// The values to try, in random order so that ties favour none: `centre`, with `free` varied.
    fn points(&self, free: &[usize], centre: &[i64], random: &mut SmallRng) -> Vec<Vec<i64>> {
        let combinations = free
            .iter()
            .map(|&index| size(&self.ranges[index]))
            .try_fold(1usize, |count, size| count.checked_mul(size.try_into().ok()?));
        let wanted = self.pass_size(free) as usize;
        let numbers = combinations
            .map(|combinations| rand::seq::index::sample(random, combinations, wanted).into_vec());
        let point = |which: usize| {
            let (mut values, mut number) =
                (centre.to_vec(), numbers.as_ref().map(|numbers| numbers[which] as u64));
            for &index in free {
                let range = &self.ranges[index];
                values[index] = number.map_or_else(
                    || random.random_range(range.clone()),
                    |number| range.start().wrapping_add((number % size(range)) as i64),
                );
                number = number.map(|number| number / size(range));
            }
            values
        };
        (0..wanted).map(point).collect()
    }
}
