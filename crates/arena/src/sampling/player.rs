//! Plays the trials that a sampler asks for.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use tercet_mars::{Engine, Outcome, Placement, Seed, Warrior};

use super::starts::{SpreadStarts, scramble};
use crate::engines::ThreadEngine;
use crate::workers::on_threads;
use crate::{Battle, Duel, Error, Workers};

/// Some trials of one version against one opponent.
#[derive(Clone, Debug)]
pub struct Job {
    /// The version of the warrior, counted from 0.
    pub version: usize,
    /// The opponent, counted from 0.
    pub opponent: usize,
    /// Chooses the starts. Every version gets the same key, and so the same starts.
    pub key: u64,
    /// Which of the key's trials are wanted.
    pub trials: Range<u64>,
    /// Whether each trial is a series of rounds, and not one round.
    pub is_series: bool,
}

/// The results of a job.
#[derive(Clone, Debug, Default)]
pub struct Trials {
    /// The version's points in each trial.
    pub points: Vec<u64>,
    /// All their rounds together.
    pub duel: Duel,
}

impl Trials {
    pub(super) fn append(&mut self, later: Self) {
        self.points.extend(later.points);
        self.duel = [self.duel, later.duel].into_iter().sum();
    }
}

/// Whatever can play trials. The tests have one that looks them up in a table of every start.
pub trait Player {
    /// The results of the jobs, in their order. They have `rounds` rounds in all.
    fn play(&mut self, jobs: &[Job], rounds: u64) -> Result<Vec<Trials>, Error>;
}

/// Plays jobs on the engines. A series has the rounds of `battle`.
pub fn play_jobs(
    battle: &Battle,
    versions: &[&Warrior],
    opponents: &[&Warrior],
    jobs: &[Job],
    workers: Workers,
) -> Result<Vec<Trials>, Error> {
    let pieces = cut_into_pieces(jobs, battle);
    let next = AtomicUsize::new(0);
    let work = || {
        let mut own_engine = ThreadEngine::new(&battle.settings, false);
        let mut done = Vec::new();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some((_, piece)) = pieces.get(index) else { return Ok(done) };
            let pair = [versions[piece.version], opponents[piece.opponent]];
            let engine = own_engine.load(&pair)?;
            let trials = match piece.is_series {
                true => play_series(engine, battle, &pair, piece, workers)?,
                false => play_rounds(engine, battle, piece, workers)?,
            };
            done.push((index, trials));
        }
    };
    let stop_the_others = |_: &Error| next.store(pieces.len(), Ordering::Relaxed);
    let threads = workers.threads_for(pieces.len() as u64);
    let parts = on_threads(threads, || work().inspect_err(stop_the_others))?;

    let mut done: Vec<_> = parts.into_iter().flatten().collect();
    done.sort_by_key(|&(index, _)| index);
    let mut results = vec![Trials::default(); jobs.len()];
    for (index, trials) in done {
        results[pieces[index].0].append(trials);
    }
    Ok(results)
}

/// Short pieces keep every thread busy when the jobs are few. Each comes with its job's index.
fn cut_into_pieces(jobs: &[Job], battle: &Battle) -> Vec<(usize, Job)> {
    let mut pieces = Vec::new();
    for (index, job) in jobs.iter().enumerate() {
        // Loading the warriors for a piece also empties P-space, as each series needs.
        let size = if job.is_series { 1 } else { 4 * battle.batch_size(2) };
        for first in job.trials.clone().step_by(size as usize) {
            let trials = first..job.trials.end.min(first + size);
            pieces.push((index, Job { trials, ..job.clone() }));
        }
    }
    pieces
}

fn play_rounds(
    engine: &mut Engine,
    battle: &Battle,
    job: &Job,
    workers: Workers,
) -> Result<Trials, Error> {
    let starts = SpreadStarts::new(&battle.settings, job.key);
    let rounds: Vec<_> = job.trials.clone().map(|trial| play(engine, &starts.nth(trial))).collect();
    workers.report(rounds.len() as u64)?;
    Ok(Trials { points: rounds.iter().map(Duel::points).collect(), duel: rounds.into_iter().sum() })
}

/// The series is what pMARS plays from a random seed.
fn play_series(
    engine: &mut Engine,
    battle: &Battle,
    pair: &[&Warrior],
    job: &Job,
    workers: Workers,
) -> Result<Trials, Error> {
    let random = scramble(job.key ^ scramble(job.trials.start));
    // A seed is below 2^31, and one that equals the distance would freeze the positions.
    let seed = battle.settings.distance + 1 + (random % (1 << 30)) as u32;
    let series = Battle::new(battle.settings, battle.rounds, Seed::Position(seed));
    let mut dealer = series.dealer(pair)?;
    let mut duel = Duel::default();
    for _ in 0..battle.rounds {
        duel = [duel, play(engine, &dealer.deal())].into_iter().sum();
        workers.report(1)?;
    }
    Ok(Trials { points: vec![duel.points()], duel })
}

/// One round, as the first warrior sees it.
fn play(engine: &mut Engine, start: &Placement) -> Duel {
    let outcome: Outcome = engine.play(start);
    let survived = outcome.survived(0);
    let is_alone = outcome.survivors() == 1;
    Duel {
        wins: u64::from(survived && is_alone),
        losses: u64::from(!survived),
        ties: u64::from(survived && !is_alone),
        steps: outcome.steps,
    }
}
