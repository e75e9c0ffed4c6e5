//! The state of one round, and all that is done to it between runs.

mod measure;
mod runs;

use std::ops::Range;

use super::addresses::{add, subtract};
use super::layout::{Cell, EXTRA_CELLS, IDLE_CELL, Layout, Number, PASS_CELL, Parts};
use super::runner::{IDLE, Player, Runner};
use crate::{Instruction, Measurement, Placement, Settings, Warrior};

/// What a round keeps about a warrior besides its [`Player`].
#[derive(Clone, Default)]
struct Record {
    /// Where its code is among the images.
    image: Range<usize>,
    /// The offset of its first instruction, and in this round the address.
    entry: usize,
    start: usize,
    /// The slot of its next process.
    front: usize,
    turns: u32,
}

pub(super) struct Round<N> {
    core_size: usize,
    most_processes: usize,
    layout: Layout,
    /// Empty until the first battle, which may never come.
    memory: Vec<u64>,
    seats: usize,
    /// The code of an empty cell.
    empty: u32,
    /// The code of all the warriors, as it would be at address 0.
    images: Vec<Cell<N>>,
    /// By warrior.
    records: Vec<Record>,
    measurements: Vec<Measurement>,
    players: Vec<Player>,
    /// The index of the player whose turn is next.
    turn: usize,
    has_begun: bool,
}

impl<N: Number> Round<N> {
    pub(super) fn new(settings: &Settings, layout: Layout) -> Self {
        Self {
            core_size: settings.core_size as usize,
            most_processes: settings.reachable_processes() as usize,
            layout,
            memory: Vec::new(),
            seats: 0,
            empty: 0,
            images: Vec::new(),
            records: Vec::new(),
            measurements: Vec::new(),
            players: Vec::new(),
            turn: 0,
            has_begun: false,
        }
    }

    /// Takes warriors that the settings admit, and that the runner has loaded.
    pub(super) fn load(&mut self, runner: &impl Runner, warriors: &[&Warrior]) {
        if self.seats < warriors.len() {
            self.seats = warriors.len().max(2);
            self.memory = self.layout.allocate::<N>(self.seats);
            runner.write_tables(self.layout.parts::<N>(&mut self.memory).tables);
        }
        self.empty = runner.encode(&Instruction::EMPTY);
        let size = self.core_size;
        let extra = &mut self.layout.parts::<N>(&mut self.memory).cells[size..][..EXTRA_CELLS];
        extra.fill(Cell::new(0, 0, runner.guard()));
        extra[IDLE_CELL] = Cell::new(size + IDLE_CELL, 0, runner.encode(&IDLE));
        extra[PASS_CELL] = Cell::new(0, 0, self.empty);

        self.has_begun = false;
        self.images.clear();
        self.records.clear();
        self.players.clear();
        for warrior in warriors {
            let first = self.images.len();
            for each in &warrior.code {
                self.images.push(Cell::new(each.a as usize, each.b as usize, runner.encode(each)));
            }
            let image = first..self.images.len();
            self.records.push(Record { image, entry: warrior.start as usize, ..Record::default() });
        }
        self.measurements.clear();
        if self.layout.measures() {
            self.measurements.resize(warriors.len(), Measurement::default());
        }
    }

    /// Begins a round.
    pub(super) fn set_up(&mut self, placement: &Placement) {
        let size = self.core_size;
        let Parts { cells, mut seats, .. } = self.layout.parts::<N>(&mut self.memory);
        N::clear(&mut cells[..size], self.empty);

        self.players.clear();
        for (warrior, record) in self.records.iter_mut().enumerate() {
            let position = placement.position(warrior) as usize;
            let image = &self.images[record.image.clone()];
            let (before_end, wrapped) = image.split_at(image.len().min(size - position));
            place(before_end, position, &mut cells[..size]);
            place(wrapped, 0, &mut cells[..size]);
            record.start = add(position, record.entry, size);
            record.front = 0;
            record.turns = 0;
            self.layout.next_queue(&mut seats)[0] = N::new(record.start);
            self.players.push(Player { warrior, seat: warrior, processes: 1, ended: 0 });
        }
        self.turn = placement.first();
        self.has_begun = true;
    }

    /// The living warriors.
    pub(super) fn players(&self) -> &[Player] {
        &self.players
    }

    pub(super) fn warriors(&self) -> usize {
        self.records.len()
    }

    pub(super) fn measurements(&self) -> &[Measurement] {
        &self.measurements
    }

    /// The cells of the core, or none before a battle's first round.
    #[inline]
    pub(super) fn cells(&self) -> &[Cell<N>] {
        if !self.has_begun { &[] } else { &self.layout.cells(&self.memory)[..self.core_size] }
    }

    pub(super) fn core(&self, runner: &impl Runner) -> Vec<Instruction> {
        let mut core = Vec::with_capacity(self.core_size);
        for (address, &Cell { fields, code }) in self.cells().iter().enumerate() {
            let [a, b] = fields.map(|field| subtract(field.get(), address, self.core_size) as u32);
            core.push(Instruction { a, b, ..runner.decode(code) });
        }
        core
    }
}

/// Copies cells that were made for address 0 into the core, from `position` on.
#[inline]
fn place<N: Number>(image: &[Cell<N>], position: usize, core: &mut [Cell<N>]) {
    let size = core.len();
    let targets = &mut core[position..][..image.len()];
    for (offset, (target, &Cell { fields: [a, b], code })) in
        targets.iter_mut().zip(image).enumerate()
    {
        let address = position + offset;
        // The compiler would make a branch of `add` here, which no processor can predict.
        let wrap = |sum: usize| sum.min(sum.wrapping_sub(size));
        *target = Cell::new(wrap(address + a.get()), wrap(address + b.get()), code);
    }
}
