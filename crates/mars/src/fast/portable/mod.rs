//! The fast engine for any processor and any battle, in safe Rust.

mod handlers;

use std::collections::VecDeque;

use super::Backend;
use crate::outcome::{budget, budget_after_death};
use crate::{Instruction, Outcome, PSpace, Placement, Settings, Warrior};
use handlers::{Cell, Machine, NOWHERE};

pub(super) struct Portable {
    settings: Settings,
    core: Vec<Cell>,
    /// Each warrior's code and start.
    images: Vec<(Vec<Cell>, u32)>,
    /// The living warriors in the order of their turns, then the dead ones.
    players: Vec<Player>,
}

#[derive(Default)]
struct Player {
    warrior: usize,
    queue: VecDeque<u32>,
}

impl Portable {
    pub(super) fn new(settings: &Settings) -> Self {
        Self { settings: *settings, core: Vec::new(), images: Vec::new(), players: Vec::new() }
    }

    fn set_up(&mut self, placement: &Placement) {
        self.core.clear();
        self.core.resize(
            self.settings.core_size as usize,
            Cell::new(&Instruction::EMPTY, &self.settings),
        );
        let order = (placement.first()..self.images.len()).chain(0..placement.first());
        for (player, warrior) in self.players.iter_mut().zip(order) {
            let ((code, start), position) = (&self.images[warrior], placement.position(warrior));
            self.core[position as usize..][..code.len()].copy_from_slice(code);
            player.warrior = warrior;
            player.queue.clear();
            player.queue.push_back((position + start) % self.settings.core_size);
        }
    }
}

impl Backend for Portable {
    fn load(&mut self, warriors: &[&Warrior]) -> bool {
        let cells = |code: &[Instruction]| {
            code.iter().map(|cell| Cell::new(cell, &self.settings)).collect()
        };
        self.images =
            warriors.iter().map(|warrior| (cells(&warrior.code), warrior.start)).collect();
        self.players.resize_with(warriors.len(), Player::default);
        true
    }

    fn play(&mut self, placement: &Placement, pspace: &mut PSpace) -> Option<Outcome> {
        self.set_up(placement);
        let mut machine = Machine { settings: self.settings, pspace, warrior: 0 };
        let mut living = &mut self.players[..];
        let (mut budget, mut steps) = (budget(&self.settings, living.len()), 0);
        while budget > 0 {
            let (taken, dead) = run(&mut self.core, &mut machine, living, budget);
            steps += taken;
            let Some(dead) = dead else { break };
            living.rotate_left(dead + 1);
            let survivors = living.len() - 1;
            living = &mut living[..survivors];
            budget = budget_after_death(budget - taken + 1, survivors);
        }
        Some(Outcome { alive: living.iter().map(|player| 1 << player.warrior).sum(), steps })
    }

    fn core(&self) -> Vec<Instruction> {
        self.core.iter().map(Cell::instruction).collect()
    }
}

/// Takes turns until `budget` is spent or a player dies. Returns the steps taken, and that player.
fn run(
    core: &mut [Cell],
    machine: &mut Machine,
    players: &mut [Player],
    budget: u64,
) -> (u64, Option<usize>) {
    if let [first, second] = players {
        // Each of the two calls has its own branch history.
        for cycle in 0..budget / 2 {
            if !step(core, machine, first) {
                return (2 * cycle + 1, Some(0));
            }
            if !step(core, machine, second) {
                return (2 * cycle + 2, Some(1));
            }
        }
        return (budget, (budget % 2 == 1 && !step(core, machine, first)).then_some(0));
    }
    for (steps, turn) in (1..=budget).zip((0..players.len()).cycle()) {
        if !step(core, machine, &mut players[turn]) {
            return (steps, Some(turn));
        }
    }
    (budget, None)
}

/// Executes one instruction. Returns whether the player still lives.
#[inline(always)]
fn step(core: &mut [Cell], machine: &mut Machine, player: &mut Player) -> bool {
    let Some(pc) = player.queue.pop_front() else { return false };
    machine.warrior = player.warrior;
    let (next, spawned) = core[pc as usize].handler()(core, machine, pc);
    if next == NOWHERE {
        return !player.queue.is_empty();
    }
    player.queue.push_back(next);
    if spawned != NOWHERE && player.queue.len() < machine.settings.max_processes as usize {
        player.queue.push_back(spawned);
    }
    true
}
