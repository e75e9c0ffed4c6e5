//! A battle that can be played backwards as well as forwards.
//!
//! A round is deterministic, so the way back is to replay it from a checkpoint.

mod checkpoints;
mod moment;

use std::collections::VecDeque;

use tercet_arena::{Battle, Error, Series, Start, Workers};
use tercet_mars::{Outcome, Placement, Warrior};

use checkpoints::Checkpoints;
pub use moment::{Act, Ancestor, History, Moment};

/// The memory for checkpoints, unless a single one is larger.
const CHECKPOINT_BYTES: usize = 96 << 20;
/// The memory for the starts of rounds, unless two are larger.
const START_BYTES: usize = 16 << 20;

/// The starts of the latest rounds that were reached.
struct Starts {
    kept: VecDeque<Start>,
    room: usize,
}

impl Starts {
    fn keep(&mut self, start: &Start) {
        if self.kept.len() >= self.room {
            self.kept.pop_front();
        }
        self.kept.push_back(start.clone());
    }

    fn get(&self, round: u64) -> Option<&Start> {
        let index = round.checked_sub(self.kept.front()?.round)?;
        self.kept.get(usize::try_from(index).ok()?)
    }
}

/// A position in a battle, which can move either way.
pub struct Timeline {
    /// It stands at the latest round that was reached.
    series: Series,
    starts: Starts,
    round: u64,
    now: Moment,
    checkpoints: Checkpoints,
    /// The steps between checkpoints: so many that copying costs no more than playing.
    interval: u64,
}

impl Timeline {
    /// The start of a round, counted from 1. The rounds before it are played, for their P-space.
    pub fn new(
        battle: &Battle,
        warriors: &[&Warrior],
        round: u64,
        workers: Workers,
    ) -> Result<Self, Error> {
        let settings = battle.settings;
        let mut series = Series::new(battle, warriors)?;
        let start_bytes = 1024 + warriors.len() * settings.pspace_size as usize * 4;
        let mut starts = Starts { kept: VecDeque::new(), room: (START_BYTES / start_bytes).max(2) };
        starts.keep(series.start());
        if round > 1 {
            series.play(round - 1, workers, |start| starts.keep(start))?;
        }
        Ok(Self {
            now: Moment::new(&series, series.start()),
            round: series.start().round,
            series,
            starts,
            checkpoints: Checkpoints::default(),
            interval: u64::from(settings.core_size / 2).max(64).next_power_of_two(),
        })
    }

    /// The battle.
    pub fn battle(&self) -> &Battle {
        self.series.battle()
    }

    /// The present.
    pub fn now(&self) -> &Moment {
        &self.now
    }

    /// The round, counted from 1.
    pub fn round(&self) -> u64 {
        self.round
    }

    /// Where a warrior was loaded in this round.
    pub fn position(&self, warrior: usize) -> u32 {
        self.placement().position(warrior)
    }

    /// How this round began.
    pub fn placement(&self) -> &Placement {
        &self.start().placement
    }

    /// How this round will end. It is played at full speed, and the present stays where it is.
    pub fn ending(&self) -> Outcome {
        self.series.outcome_at(self.start())
    }

    fn start(&self) -> &Start {
        self.starts.get(self.round).expect("the current round's start is kept")
    }

    /// How many copies of the round are held. The larger the core, the fewer.
    pub fn checkpoints(&self) -> usize {
        self.checkpoints.len()
    }

    /// Goes to the start of a round, and returns whether it could: the round must be one of the
    /// latest that were reached, or follow this one, which must then be over.
    pub fn open_round(&mut self, round: u64) -> bool {
        if self.starts.get(round).is_none() {
            if round != self.round + 1 || round > self.battle().rounds || !self.now.is_over() {
                return false;
            }
            self.series.advance(self.now.machine());
            self.starts.keep(self.series.start());
        }
        self.checkpoints = Checkpoints::default();
        self.round = round;
        self.now = Moment::new(&self.series, self.start());
        true
    }

    /// Executes one instruction. Returns whether there was one.
    pub fn step(&mut self) -> bool {
        let moved = self.now.step();
        if moved && self.now.steps().is_multiple_of(self.interval) {
            let bytes = self.now.bytes(self.battle().settings.pspace_size);
            self.checkpoints.keep(&self.now, CHECKPOINT_BYTES / bytes);
        }
        moved
    }

    /// Goes to the latest moment at hand that `is_early` accepts, or else to the round's start.
    /// `is_early` must accept all moments up to some point, and no others.
    pub fn approach(&mut self, is_early: impl Fn(&Moment) -> bool) {
        let present = is_early(&self.now).then(|| self.now.steps());
        match self.checkpoints.latest(is_early) {
            Some(kept) if Some(kept.steps()) > present => self.now.clone_from(kept),
            None if present.is_none() => self.now = Moment::new(&self.series, self.start()),
            _ => {}
        }
    }

    /// Goes to the moment after this many instructions, or to the round's end if that is sooner.
    pub fn seek(&mut self, steps: u64) {
        self.approach(|moment| moment.steps() <= steps);
        self.seek_forwards(steps);
    }

    /// Goes forwards by up to `limit` steps, to the first moment for which `stop` has a reason.
    pub fn run<T>(&mut self, limit: u64, stop: impl Fn(&Moment) -> Option<T>) -> Option<T> {
        for _ in 0..limit {
            if !self.step() {
                break;
            }
            if let Some(reason) = stop(&self.now) {
                return Some(reason);
            }
        }
        None
    }

    /// As [`Timeline::run`], but backwards.
    pub fn run_back<T>(&mut self, limit: u64, stop: impl Fn(&Moment) -> Option<T>) -> Option<T> {
        let end = self.now.steps();
        let start = end.saturating_sub(limit);
        let mut found = None;
        self.seek(start);
        for steps in start..end {
            self.seek_forwards(steps);
            found = stop(&self.now).map(|reason| (steps, reason)).or(found);
        }
        self.seek(found.as_ref().map_or(start, |&(steps, _)| steps));
        found.map(|(_, reason)| reason)
    }

    fn seek_forwards(&mut self, steps: u64) {
        while self.now.steps() < steps && self.step() {}
    }
}
