//! The fast engine for any processor and any battle, in safe Rust.

mod code;
mod handlers;
mod player;
mod storage;

use super::ties::{Lookout, Progress};
use super::{Backend, Played};
use crate::outcome::{budget, budget_after_death};
use crate::{Instruction, PSpace, Placement, Settings, Warrior};
use code::{Code, decode, encode, placed};
use handlers::Machine;
use player::Player;
use storage::{Cell, Number, Queue};

pub(super) fn new(settings: &Settings) -> Box<dyn Backend> {
    match settings.core_size.max(settings.reachable_processes()) <= u16::MAX.into() {
        true => Box::new(Portable::<u16>::new(settings)),
        false => Box::new(Portable::<u32>::new(settings)),
    }
}

struct Portable<N: Number> {
    settings: Settings,
    /// Made for the first round, which may never come.
    core: Option<Box<N::Core>>,
    /// Each warrior's code and start.
    images: Vec<(Vec<Cell<N>>, u32)>,
    /// The living warriors in the order of their turns, then the dead ones.
    players: Vec<Player<N>>,
    lookout: Option<Lookout>,
}

impl<N: Number> Portable<N> {
    fn new(settings: &Settings) -> Self {
        Self {
            settings: *settings,
            core: None,
            images: Vec::new(),
            players: Vec::new(),
            lookout: None,
        }
    }
}

impl<N: Number> Backend for Portable<N> {
    fn load(&mut self, warriors: &[&Warrior]) -> bool {
        let cells =
            |code: &[Instruction]| code.iter().map(|cell| encode(cell, &self.settings)).collect();
        self.images =
            warriors.iter().map(|warrior| (cells(&warrior.code), warrior.start)).collect();
        self.players.resize_with(warriors.len(), Player::new);
        self.lookout = Lookout::new(&self.settings, warriors);
        true
    }

    fn play(&mut self, placement: &Placement, pspace: &mut PSpace) -> Option<Played> {
        let (settings, size) = (&self.settings, self.settings.core_size);
        let core = &mut **self.core.get_or_insert_with(|| N::core(size));
        let (cells, (_, code)) = (core.as_mut(), encode::<N>(&Instruction::EMPTY, settings));
        for (address, cell) in (0..size).map(N::new).zip(&mut *cells) {
            *cell = ([address; 2], code);
        }
        let order = (placement.first()..self.images.len()).chain(0..placement.first());
        for (player, warrior) in self.players.iter_mut().zip(order) {
            let ((code, start), position) = (&self.images[warrior], placement.position(warrior));
            for (address, &cell) in (position..).zip(code) {
                cells[address as usize] = placed(cell, address, size);
            }
            player.warrior = warrior;
            player.queue.clear();
            player.pc = (position + start) % size;
        }

        let mut machine = Machine::new(settings, pspace);
        let mut living = &mut self.players[..];
        let (mut budget, mut steps) = (budget(settings, living.len()), 0);
        while budget > 0 {
            let mut most = budget;
            if let Some(lookout) = &mut self.lookout {
                let fewest_processes = living.iter().map(Player::processes).min().unwrap_or(0);
                let now = Progress {
                    steps,
                    steps_left: budget,
                    warriors: living.len(),
                    fewest_processes,
                };
                if lookout.sees_tie(now, |address| Code::of(&core.as_ref()[address]).opcode()) {
                    break;
                }
                most = most.min(lookout.interval(now).next_multiple_of(living.len() as u64));
            }
            let (taken, dead) = run(core, &mut machine, living, most);
            steps += taken;
            let Some(dead) = dead else {
                budget -= taken;
                continue;
            };
            living.rotate_left(dead + 1);
            let survivors = living.len() - 1;
            living = &mut living[..survivors];
            budget = budget_after_death(budget - taken + 1, survivors);
        }
        Some(Played {
            alive: living.iter().map(|player| 1 << player.warrior).sum(),
            steps,
            skipped: budget,
        })
    }

    fn core(&self) -> Vec<Instruction> {
        let cells = self.core.iter().flat_map(|core| (**core).as_ref());
        let size = self.settings.core_size;
        (0..size).zip(cells).map(|(address, cell)| decode(cell, address, size)).collect()
    }
}

/// Takes turns until `budget` is spent or a player dies. Returns the steps taken, and that player.
#[inline(never)]
fn run<N: Number>(
    core: &mut N::Core,
    machine: &mut Machine,
    players: &mut [Player<N>],
    budget: u64,
) -> (u64, Option<usize>) {
    if let [first, second] = players {
        // Each of the two calls has its own branch history.
        for cycle in 0..budget / 2 {
            if !first.step(core, machine) {
                return (2 * cycle + 1, Some(0));
            }
            if !second.step(core, machine) {
                return (2 * cycle + 2, Some(1));
            }
        }
        return (budget, (budget % 2 == 1 && !first.step(core, machine)).then_some(0));
    }
    let mut steps = 0;
    while steps < budget {
        let turns = (budget - steps).min(players.len() as u64) as usize;
        if let Some(turn) =
            players[..turns].iter_mut().position(|player| !player.step(core, machine))
        {
            return (steps + turn as u64 + 1, Some(turn));
        }
        steps += turns as u64;
    }
    (budget, None)
}
