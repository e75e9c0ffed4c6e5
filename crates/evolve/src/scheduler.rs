//! The scheduler: decides which lineages get work. It sees their scores, and never their code.
//!
//! Two runs of an evolver that differ only in their seeds end far apart. So a search starts many
//! populations, called *lineages*, and spends more rounds only on the best. A lineage climbs *rungs*.
//! Each rung takes three times the rounds of the one below, and only the best third of those that
//! finish a rung are promoted to the next:
//!
//! ```text
//! rung            0      1      2      3
//! lineages       27      9      3      1
//! rounds each   60k   180k   540k   1.6M       so every rung gets the same share
//! ```
//!
//! Four lineages are active at a time. When one finishes its rung, its place goes to the highest
//! lineage that has earned a promotion, or else to a new one:
//!
//! ```text
//! finishes rung 0   scores on rung 0     best third   the free place goes to
//! A, with 120       120                  nobody       a new lineage
//! B, with 150       150 120              nobody       a new lineage
//! C, with 130       150 130 120          B            B, on rung 1
//! D, with 160       160 150 130 120      D            D, on rung 1
//! E, with 110       160 150 130 120 110  D            a new lineage, as D is promoted already
//! ```
//!
//! This is asynchronous successive halving. It needs no budget in advance, so a search that is
//! resumed does just what an unbroken one would have done.

use crate::state::{Lineage, Phase, SearchState};

/// The rounds of the lowest rung.
pub(crate) const FIRST_RUNG_ROUNDS: u64 = 60_000;
/// One in this many is promoted, to a rung that takes this many times the rounds.
const REDUCTION: usize = 3;
/// How many lineages get work at a time.
const ACTIVE_LINEAGES: usize = 4;
/// Once this many have finished a rung, those in its lower half are dropped.
const CROWDED_RUNG: usize = 12;

/// Whether a lineage has spent all the rounds of its rung.
pub(crate) fn has_spent_its_rung(lineage: &Lineage) -> bool {
    let growth = (REDUCTION as u64).saturating_pow(lineage.rung() as u32);
    lineage.rung_rounds >= FIRST_RUNG_ROUNDS.saturating_mul(growth)
}

/// Records the score with which the lineage at `index` ends its rung, and makes it wait.
pub(crate) fn finish_rung(state: &mut SearchState, index: usize, score: u64) {
    let lineage = &mut state.lineages[index];
    if state.scores_by_rung.len() == lineage.rung() {
        state.scores_by_rung.push(Vec::new());
    }
    let scores = &mut state.scores_by_rung[lineage.rung()];
    let place = scores.partition_point(|&other| other >= score);
    scores.insert(place, score);

    lineage.rung_scores.push(score);
    lineage.rung_rounds = 0;
    lineage.phase = Phase::Waiting;
}

/// Gives each free place to a promoted lineage, or to one that `new_lineage` makes from its number.
pub(crate) fn fill_free_places(state: &mut SearchState, new_lineage: impl Fn(u64) -> Lineage) {
    while state.lineages.iter().filter(|lineage| lineage.is_active()).count() < ACTIVE_LINEAGES {
        match next_to_promote(state) {
            Some(index) => state.lineages[index].phase = Phase::Rating,
            None => {
                state.lineages.push(new_lineage(state.lineages_started));
                state.lineages_started += 1;
            }
        }
    }
    drop_hopeless_lineages(state);
}

/// Of those that have earned a promotion, the one on the highest rung, with the best score there.
fn next_to_promote(state: &SearchState) -> Option<usize> {
    let lineages = state.lineages.iter().enumerate();
    let eligible = lineages.filter(|(_, lineage)| has_earned_promotion(state, lineage));
    let best = eligible.max_by_key(|(_, lineage)| (lineage.rung(), lineage.rung_scores.last()));
    best.map(|(index, _)| index)
}

fn has_earned_promotion(state: &SearchState, lineage: &Lineage) -> bool {
    let Some((score, all_scores)) = last_result(lineage, &state.scores_by_rung) else {
        return false;
    };
    let places = all_scores.len() / REDUCTION;
    let is_in_best_third = places > 0 && score >= all_scores[places - 1];

    // If many have the same score, all of them are in the best third. At most half go on even so.
    let next_rung = lineage.rung();
    let is_on_next_rung = |other: &&Lineage| other.is_active() && other.rung() == next_rung;
    let climbing = state.lineages.iter().filter(is_on_next_rung).count();
    let finished = state.scores_by_rung.get(next_rung).map_or(0, Vec::len);
    is_in_best_third && climbing + finished < all_scores.len().div_ceil(2)
}

/// A lineage in the lower half of a crowded rung will hardly ever be in its best third. Without it
/// the state stays small, however long the search runs.
fn drop_hopeless_lineages(state: &mut SearchState) {
    let scores_by_rung = &state.scores_by_rung;
    state.lineages.retain(|lineage| match last_result(lineage, scores_by_rung) {
        Some((score, all)) if all.len() >= CROWDED_RUNG => score >= all[all.len() / 2],
        _ => true,
    });
}

/// If a lineage is waiting: its score on the rung that it has finished, and all the scores there.
fn last_result<'a>(lineage: &Lineage, scores_by_rung: &'a [Vec<u64>]) -> Option<(u64, &'a [u64])> {
    let score = *lineage.rung_scores.last().filter(|_| !lineage.is_active())?;
    Some((score, &scores_by_rung[lineage.rung() - 1]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_go_as_in_the_example() {
        let new_lineage = |number| crate::algorithm::new_lineage(number, None);
        let mut state = SearchState::empty(String::new(), 0);
        fill_free_places(&mut state, new_lineage);
        let mut active_after = Vec::new();
        for (index, score) in [120, 150, 130, 160, 110].into_iter().enumerate() {
            finish_rung(&mut state, index, score);
            fill_free_places(&mut state, new_lineage);
            let active = state.lineages.iter().filter(|lineage| lineage.is_active());
            active_after.push(Vec::from_iter(active.map(|lineage| lineage.number)));
        }
        assert_eq!(
            active_after,
            [[1, 2, 3, 4], [2, 3, 4, 5], [1, 3, 4, 5], [1, 3, 4, 5], [1, 3, 5, 6]]
        );
    }
}
