//! The algorithm: what the active lineages do in an epoch, and what is kept of their results.
//!
//! An *epoch* is a batch of [`Task`]s that do not depend on each other. A *panel* is a list of rounds,
//! each with its opponent and position. A lineage goes round three phases, with a new panel each
//! time round, so that it cannot learn the positions. On rung 0, where a panel has 96 rounds:
//!
//! ```text
//! phase       its tasks in an epoch                            it lasts
//! rating      each of the 12 members plays the new panel       one epoch
//! breeding    each island breeds from a copy of the members,   until 12 x 12 x 96 rounds are spent
//!             and the best of all the children replace them
//! examining   the best member plays the exam, of 512 rounds    one epoch
//! ```
//!
//! Points from different panels cannot be compared. The exam is the same for every lineage on a rung,
//! so it is exam scores that choose the best warrior, and that the [`scheduler`] promotes by.

use std::cmp::Reverse;

use crate::breed::{POPULATION, admit};
use crate::panel::mixed;
use crate::scheduler::{self, FIRST_RUNG_ROUNDS};
use crate::state::{ExamResult, Lineage, Member, Milestone, Phase, SearchState};
use crate::task::{PanelName, Task, TaskResult, Work};
use crate::{Genome, Space};

/// The rounds of a panel on each rung. Higher rungs keep the last.
const PANEL_ROUNDS: [u64; 7] = [96, 256, 640, 1600, 4000, 10_000, 25_000];
/// A lineage keeps a panel for this many times the rounds that it takes to rate its members on it.
const RATINGS_FOR_EACH_PANEL: u64 = 12;
/// How many of the best lineages lend their code to the others.
const DONORS: usize = 8;
/// Below this rung, a lineage would only become a copy of its donors.
const FIRST_RUNG_WITH_DONORS: usize = 2;
/// A lineage with a random start draws random genomes for this many rounds, before it breeds.
const EXPLORING_ROUNDS: u64 = FIRST_RUNG_ROUNDS / 5;

/// A batch of tasks, which may run in any order and anywhere.
pub(crate) struct Epoch {
    /// The longest come first, so that threads finish together.
    pub tasks: Vec<Task>,
    /// Whose each task is.
    owners: Vec<Owner>,
}

#[derive(Clone, Copy)]
enum Owner {
    /// The lineage at this index of the state.
    Lineage(usize),
    /// A new champion, which plays held-out rounds for the history.
    Champion,
}

fn panel_rounds(rung: usize) -> u64 {
    PANEL_ROUNDS[rung.min(PANEL_ROUNDS.len() - 1)]
}

/// The points of 100 rounds, in hundredths.
fn score_in_hundredths(points: u64, rounds: u64) -> u64 {
    points.saturating_mul(10_000) / rounds.max(1)
}

/// The score less about two standard errors, so that luck in a short exam is not enough.
fn lower_bound(result: &ExamResult) -> f64 {
    let rounds = result.rounds.max(1) as f64;
    100.0 * result.points as f64 / rounds - 260.0 / rounds.sqrt()
}

/// The best genome of each lineage that has taken an exam, best first.
pub(crate) fn leaders(state: &SearchState) -> Vec<&Genome> {
    let mut results = Vec::from_iter(state.lineages.iter().filter_map(|each| each.best.as_ref()));
    results.sort_by(|a, b| lower_bound(b).total_cmp(&lower_bound(a)));
    results.into_iter().map(|result| &result.genome).collect()
}

/// The present best member of each active lineage, which may have taken no exam yet.
pub(crate) fn candidates(state: &SearchState) -> Vec<&Genome> {
    let active = state.lineages.iter().filter(|lineage| lineage.is_active());
    active.filter_map(|lineage| lineage.members.first()).map(|member| &member.genome).collect()
}

/// Has the scheduler fill its free places. A new lineage starts where the space says.
pub(crate) fn start_lineages(state: &mut SearchState, space: &impl Space) {
    scheduler::fill_free_places(state, |number| {
        let founder = space.founder(number).filter(|genome| space.warrior(genome).is_some());
        new_lineage(number, founder)
    });
}

/// Without a founder it has no member to rate, and begins by drawing random genomes.
pub(crate) fn new_lineage(number: u64, founder: Option<Genome>) -> Lineage {
    Lineage {
        number,
        phase: if founder.is_some() { Phase::Rating } else { Phase::Breeding },
        has_random_start: founder.is_none(),
        members: Vec::from_iter(founder.map(|genome| Member { genome, points: 0, behaviour: 0 })),
        rung_scores: Vec::new(),
        rung_rounds: 0,
        panel_rounds_spent: 0,
        exams_taken: 0,
        best: None,
    }
}

/// The next epoch, in which the breeding lineages share about `islands` tasks.
pub(crate) fn plan_epoch(state: &SearchState, islands: usize) -> Epoch {
    let breeding = state.lineages.iter().filter(|each| each.phase == Phase::Breeding).count();
    let islands_each = islands.div_ceil(breeding.max(1)).max(1);
    let donors = Vec::from_iter(leaders(state).into_iter().take(DONORS).cloned());

    let mut owned_tasks = Vec::new();
    for (index, lineage) in state.lineages.iter().enumerate() {
        let tasks = match lineage.phase {
            Phase::Rating => rating_tasks(state, lineage),
            Phase::Breeding => breeding_tasks(state, lineage, islands_each, &donors),
            Phase::Examining => Vec::from_iter(exam_task(state, lineage)),
            Phase::Waiting => Vec::new(),
        };
        owned_tasks.extend(tasks.into_iter().map(|task| (Owner::Lineage(index), task)));
    }
    owned_tasks.extend(held_out_task(state).map(|task| (Owner::Champion, task)));
    owned_tasks.sort_by_key(|(_, task)| Reverse(task.panel.rounds));
    let (owners, tasks) = owned_tasks.into_iter().unzip();
    Epoch { tasks, owners }
}

fn present_panel(state: &SearchState, lineage: &Lineage) -> PanelName {
    let seed = mixed(&[state.seed, lineage.number, lineage.exams_taken]);
    PanelName { is_held_out: false, rounds: panel_rounds(lineage.rung()), seed }
}

fn rating_tasks(state: &SearchState, lineage: &Lineage) -> Vec<Task> {
    let panel = present_panel(state, lineage);
    let task = |member: &Member| Task { panel, work: Work::Rate(member.genome.clone()) };
    lineage.members.iter().map(task).collect()
}

fn breeding_tasks(
    state: &SearchState,
    lineage: &Lineage,
    islands: usize,
    donors: &[Genome],
) -> Vec<Task> {
    let panel = present_panel(state, lineage);
    let donors = if lineage.rung() >= FIRST_RUNG_WITH_DONORS { donors } else { &[] };
    let is_young = lineage.rung() == 0 && lineage.rung_rounds < EXPLORING_ROUNDS;
    let full_quota = (2 * panel.rounds).max(1500);
    // Early epochs are short, so that a small budget is not overshot by much.
    let quota = full_quota.min(100 + state.rounds / 128);
    let work = |island: usize| Work::Breed {
        lineage: lineage.number,
        members: lineage.members.clone(),
        donors: donors.to_vec(),
        is_exploring: lineage.has_random_start && is_young,
        quota,
        seed: mixed(&[panel.seed, state.epochs, island as u64]),
    };
    (0..islands).map(|island| Task { panel, work: work(island) }).collect()
}

/// The exam's seed is the search's own, so all the lineages of a rung play the same rounds.
fn exam_task(state: &SearchState, lineage: &Lineage) -> Option<Task> {
    let best = lineage.members.first()?;
    let rounds = 2 * panel_rounds(lineage.rung() + 1);
    let panel = PanelName { is_held_out: false, rounds, seed: state.seed };
    Some(Task { panel, work: Work::Rate(best.genome.clone()) })
}

/// There is one if the champion has no held-out score yet.
fn held_out_task(state: &SearchState) -> Option<Task> {
    let champion = state.champion.as_ref()?;
    let lacks_score = state.history.last()?.held_out.is_none();
    let panel = PanelName { is_held_out: true, rounds: champion.rounds / 2, seed: state.seed };
    lacks_score.then(|| Task { panel, work: Work::Rate(champion.genome.clone()) })
}

/// Takes the results of an epoch, in the order of its tasks.
pub(crate) fn finish_epoch(
    state: &mut SearchState,
    epoch: &Epoch,
    results: Vec<TaskResult>,
    space: &impl Space,
) {
    let mut results_by_lineage = vec![Vec::new(); state.lineages.len()];
    for (owner, result) in epoch.owners.iter().zip(results) {
        state.rounds += result.rounds;
        match *owner {
            Owner::Lineage(index) => results_by_lineage[index].push(result),
            Owner::Champion => take_held_out_score(state, &result),
        }
    }
    for (index, results) in results_by_lineage.into_iter().enumerate() {
        // A rating or an exam that was cut short is played again. Children count in any case.
        let is_whole = results.iter().all(|result| !result.is_cut_short);
        let lineage = &mut state.lineages[index];
        match lineage.phase {
            Phase::Rating if is_whole => take_ratings(lineage, results),
            Phase::Breeding => take_members(lineage, results),
            Phase::Examining if is_whole => take_exam(state, index, results),
            _ => {}
        }
    }
    state.epochs += 1;
    start_lineages(state, space);
}

fn take_held_out_score(state: &mut SearchState, result: &TaskResult) {
    if let (Some(latest), Some(champion)) = (state.history.last_mut(), result.members.first()) {
        latest.held_out = Some(score_in_hundredths(champion.points, result.panel_rounds));
    }
}

/// The members come back with their points on the new panel, and take their places anew.
fn take_ratings(lineage: &mut Lineage, results: Vec<TaskResult>) {
    lineage.members.clear();
    lineage.phase = Phase::Breeding;
    take_members(lineage, results);
}

fn take_members(lineage: &mut Lineage, results: Vec<TaskResult>) {
    for result in results {
        lineage.rung_rounds += result.rounds;
        lineage.panel_rounds_spent += result.rounds;
        for member in result.members {
            admit(&mut lineage.members, member);
        }
    }
    let rounds_of_a_rating = POPULATION as u64 * panel_rounds(lineage.rung());
    let is_panel_spent = lineage.panel_rounds_spent >= RATINGS_FOR_EACH_PANEL * rounds_of_a_rating;
    if is_panel_spent || scheduler::has_spent_its_rung(lineage) {
        lineage.phase = Phase::Examining;
    }
}

fn take_exam(state: &mut SearchState, index: usize, mut results: Vec<TaskResult>) {
    let lineage = &mut state.lineages[index];
    // A lineage that has found no warrior at all had no task, and scores 0.
    let mut result = results.pop().unwrap_or_default();
    let mut score = 0;
    if let Some(Member { genome, points, .. }) = result.members.pop() {
        let exam = ExamResult { genome, points, rounds: result.panel_rounds };
        score = score_in_hundredths(points, exam.rounds);
        let beats = |other: &Option<ExamResult>| {
            other.as_ref().is_none_or(|other| lower_bound(&exam) > lower_bound(other))
        };
        if beats(&state.champion) {
            state.champion = Some(exam.clone());
            state.history.push(Milestone { rounds: state.rounds, exam: score, held_out: None });
        }
        if beats(&lineage.best) {
            lineage.best = Some(exam);
        }
    }
    lineage.exams_taken += 1;
    lineage.panel_rounds_spent = 0;
    lineage.phase = Phase::Rating;
    if scheduler::has_spent_its_rung(lineage) {
        scheduler::finish_rung(state, index, score);
    }
}
