//! A battle that can be played backwards as well as forwards.
//!
//! A round is deterministic, so the way back is to replay it from a checkpoint.

mod checkpoints;
mod moment;

use std::collections::VecDeque;

use tercet_mars::{Engine, PSpace, Placement, Placer, Settings, Stepper, Warrior};

use crate::{Battle, Error, Workers};
use checkpoints::Checkpoints;
pub use moment::{Act, Ancestor, History, Moment};

/// The memory for checkpoints, unless a single one is larger.
const CHECKPOINT_BYTES: usize = 96 << 20;
/// The memory for the starts of rounds, unless two are larger.
const START_BYTES: usize = 16 << 20;

/// What differs from one round to the next.
struct Start {
    round: u64,
    placement: Placement,
    pspace: PSpace,
}

/// The warriors, and the starts of the latest rounds that were reached.
struct Rounds {
    settings: Settings,
    warriors: Vec<Warrior>,
    placer: Placer,
    starts: VecDeque<Start>,
}

impl Rounds {
    /// Deals the round after the latest.
    fn deal(&mut self, pspace: PSpace) -> Placement {
        let bytes = 1024 + self.warriors.len() * self.settings.pspace_size as usize * 4;
        let round = self.starts.back().map_or(1, |latest| latest.round + 1);
        if self.starts.len() >= (START_BYTES / bytes).max(2) {
            self.starts.pop_front();
        }
        let placement = self.placer.deal();
        self.starts.push_back(Start { round, placement, pspace });
        placement
    }

    fn start(&self, round: u64) -> Option<&Start> {
        self.starts.get(usize::try_from(round.checked_sub(self.starts.front()?.round)?).ok()?)
    }

    fn current(&self, round: u64) -> &Start {
        self.start(round).expect("the current round's start is kept")
    }

    fn load(&self, round: u64) -> Moment {
        let Start { placement, pspace, .. } = self.current(round);
        let warriors: Vec<_> = self.warriors.iter().collect();
        let machine = Stepper::new(&self.settings, &warriors, placement, pspace.clone())
            .expect("the engine has admitted these warriors");
        let place = |index: usize| (placement.position(index), warriors[index].code.len());
        Moment::new(machine, &(0..warriors.len()).map(place).collect::<Vec<_>>())
    }
}

/// A position in a battle, which can move either way.
pub struct Timeline {
    rounds: Rounds,
    round: u64,
    last_round: u64,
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
        let (settings, round) = (battle.settings, round.max(1));
        let mut engine = Engine::new(&settings, warriors)?;
        let mut rounds = Rounds {
            settings,
            warriors: warriors.iter().copied().cloned().collect(),
            placer: battle.placer(warriors)?,
            starts: VecDeque::new(),
        };
        let mut placement = rounds.deal(PSpace::new(&settings, warriors));
        for _ in 1..round {
            engine.play(&placement);
            placement = rounds.deal(engine.pspace().clone());
            workers.report(1)?;
        }
        drop(engine);
        Ok(Self {
            now: rounds.load(round),
            rounds,
            round,
            last_round: battle.rounds,
            checkpoints: Checkpoints::default(),
            interval: u64::from(settings.core_size / 2).max(64).next_power_of_two(),
        })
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
        self.rounds.current(self.round).placement.position(warrior)
    }

    /// How many copies of the round are held. The larger the core, the fewer.
    pub fn checkpoints(&self) -> usize {
        self.checkpoints.len()
    }

    /// Goes to the start of a round, and returns whether it could: the round must be one of the
    /// latest that were reached, or follow this one, which must then be over.
    pub fn open_round(&mut self, round: u64) -> bool {
        if self.rounds.start(round).is_none() {
            if round != self.round + 1 || round > self.last_round || !self.now.is_over() {
                return false;
            }
            self.rounds.deal(self.now.machine().pspace().clone());
        }
        self.checkpoints = Checkpoints::default();
        (self.round, self.now) = (round, self.rounds.load(round));
        true
    }

    /// Executes one instruction. Returns whether there was one.
    pub fn step(&mut self) -> bool {
        let moved = self.now.step();
        if moved && self.now.steps().is_multiple_of(self.interval) {
            let bytes = self.now.bytes(self.rounds.settings.pspace_size);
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
            None if present.is_none() => self.now = self.rounds.load(self.round),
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
        let (start, mut found) = (end.saturating_sub(limit), None);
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
