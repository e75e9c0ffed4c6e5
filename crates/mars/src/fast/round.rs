//! The state of one round, and all that is done to it between runs.
//!
//! A [`Runner`] only plays whole cycles, of two players or more. Everything else is made of those,
//! by *parking* players: for one run, a parked player's only process is at the idle cell.
//!
//! | To play | Parked are |
//! | --- | --- |
//! | the rest of a cycle, at the start or after a death | those who have had their turn |
//! | the last few steps of a round | those whose turn will not come |
//! | a lone warrior | a partner that stands in for the run |

use std::ops::Range;

use bytemuck::cast_slice_mut;

use super::addresses::{add, subtract};
use super::layout::{Cell, GUARDS, Layout, Number, Parts};
use super::marks::{Mark, Marks};
use super::runner::{IDLE, Player, Run, Runner};
use crate::{Instruction, Measurement, PSpace, Placement, Settings, Warrior};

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
    /// Its real count of processes while it is parked.
    waiting: usize,
    turns: u32,
}

/// What came of [`Round::advance`].
pub(super) struct Advance {
    pub steps: u64,
    /// Whether the last of them killed a warrior.
    pub was_fatal: bool,
}

pub(super) struct Round<N> {
    core_size: usize,
    most_processes: usize,
    layout: Layout,
    /// Empty until the first battle, which may never come.
    memory: Vec<u64>,
    seats: usize,
    /// The code of all the warriors, as it would be at address 0.
    images: Vec<Cell<N>>,
    /// By warrior.
    records: Vec<Record>,
    measurements: Vec<Measurement>,
    players: Vec<Player>,
    /// The index of the player whose turn is next.
    turn: usize,
}

impl<N: Number> Round<N> {
    pub(super) fn new(settings: &Settings, layout: Layout) -> Self {
        Self {
            core_size: settings.core_size as usize,
            most_processes: settings.reachable_processes() as usize,
            layout,
            memory: Vec::new(),
            seats: 0,
            images: Vec::new(),
            records: Vec::new(),
            measurements: Vec::new(),
            players: Vec::new(),
            turn: 0,
        }
    }

    /// Takes warriors that the settings admit, and that the runner has loaded.
    pub(super) fn load(&mut self, runner: &impl Runner, warriors: &[&Warrior]) {
        if self.seats < warriors.len() {
            self.seats = warriors.len().max(2);
            self.memory = self.layout.allocate::<N>(self.seats);
            runner.write_tables(self.layout.parts::<N>(&mut self.memory).tables);
        }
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
    pub(super) fn set_up(&mut self, runner: &impl Runner, placement: &Placement) {
        let size = self.core_size;
        let Parts { cells, mut seats, .. } = self.layout.parts::<N>(&mut self.memory);
        N::clear(&mut cells[..size], runner.encode(&Instruction::EMPTY));
        cells[size..][..GUARDS].fill(Cell::new(0, 0, runner.guard()));
        cells[size + GUARDS] = Cell::new(size + GUARDS, 0, runner.encode(&IDLE));

        self.players.clear();
        for (warrior, record) in self.records.iter_mut().enumerate() {
            let position = placement.position(warrior) as usize;
            let mut address = position;
            for &Cell { fields: [a, b], code } in &self.images[record.image.clone()] {
                let a = add(address, a.get(), size);
                let b = add(address, b.get(), size);
                cells[address] = Cell::new(a, b, code);
                address = add(address, 1, size);
            }
            record.start = add(position, record.entry, size);
            record.front = 0;
            record.turns = 0;
            self.layout.next_seat(&mut seats).queue[0] = N::new(record.start);
            self.players.push(Player { warrior, seat: warrior, processes: 1, ended: 0 });
        }
        self.turn = placement.first();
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

    /// The cells of the core, if a battle has been loaded.
    #[inline]
    pub(super) fn cells(&self) -> &[Cell<N>] {
        if self.memory.is_empty() {
            &[]
        } else {
            &self.layout.cells(&self.memory)[..self.core_size]
        }
    }

    pub(super) fn core(&self, runner: &impl Runner) -> Vec<Instruction> {
        let mut core = Vec::with_capacity(self.core_size);
        for (address, &Cell { fields, code }) in self.cells().iter().enumerate() {
            let [a, b] = fields.map(|field| subtract(field.get(), address, self.core_size) as u32);
            core.push(Instruction { a, b, ..runner.decode(code) });
        }
        core
    }

    /// Plays one run, of at least one step and at most `steps`. Somebody must be alive.
    pub(super) fn advance(
        &mut self,
        runner: &mut impl Runner<Number = N>,
        pspace: &mut PSpace,
        steps: u64,
    ) -> Advance {
        let living = self.players.len();
        let (active, cycles) = self.plan(runner, steps);
        self.make_room(cycles);
        if living <= 2 {
            self.take_first_seats();
        }
        let head = self.layout.run_length - cycles;
        self.rewind(&active, head);
        if living == 1 {
            self.layout.seat(&mut self.memory, 1).queue[head] = N::new(self.core_size + GUARDS);
            self.players.push(Player { seat: 1, processes: 1, ..self.players[0] });
        }

        let Self { layout, memory, players, .. } = self;
        let death = runner.run(Run { layout, memory, players, head, pspace });
        self.players.truncate(living);

        let mut played = 0;
        for (index, player) in self.players.iter_mut().enumerate() {
            let record = &mut self.records[player.warrior];
            if !active.contains(&index) {
                player.processes = record.waiting;
                continue;
            }
            let turns = match &death {
                Some(death) => death.head - head + usize::from(index <= death.player),
                None => cycles,
            };
            record.front += turns;
            record.turns += turns as u32;
            played += turns as u64;
            if record.turns == 1 && self.layout.measures() {
                // See `measure`.
                let bytes = self.layout.parts::<N>(&mut self.memory).marks;
                Marks { bytes, core_size: self.core_size }
                    .forget_execution(player.seat, record.start);
            }
        }

        self.turn = active.end;
        if let Some(death) = &death {
            let dead = self.players.remove(death.player);
            self.measure(Player { processes: 0, ended: dead.ended + 1, ..dead });
            self.turn = death.player;
        }
        if self.turn == self.players.len() {
            self.turn = 0;
        }
        Advance { steps: played, was_fatal: death.is_some() }
    }

    /// The players who take part in the next run, and its cycles.
    fn plan(&self, runner: &mut impl Runner, steps: u64) -> (Range<usize>, usize) {
        let living = self.players.len();
        if self.turn > 0 || steps < living as u64 {
            let count = steps.min((living - self.turn) as u64) as usize;
            return (self.turn..self.turn + count, 1);
        }
        // A first turn has a run of its own, so that its mark can be taken back.
        if self.layout.measures() && self.records[self.players[0].warrior].turns == 0 {
            return (0..living, 1);
        }
        let longest = self.layout.run_length.min(runner.longest_run(&self.players));
        (0..living, (steps / living as u64).min(longest as u64) as usize)
    }

    /// Lengthens the queues if this many cycles could fill one. The process limit can be so high
    /// that room for it cannot be set aside.
    fn make_room(&mut self, cycles: usize) {
        let capacity = self.layout.capacity();
        if capacity >= self.most_processes
            || self.players.iter().all(|player| player.processes + cycles <= capacity)
        {
            return;
        }
        let old = self.layout;
        self.layout.slots += capacity;
        let mut memory = self.layout.allocate::<N>(self.seats);
        let front = old.seat_offset::<N>(0) / 8;
        memory[..front].copy_from_slice(&self.memory[..front]);
        for player in &self.players {
            let from = old.seat::<N>(&mut self.memory, player.seat).queue;
            self.layout.seat(&mut memory, player.seat).queue[..from.len()].copy_from_slice(from);
        }
        self.memory = memory;
    }

    /// Moves the last two players, or the last one, to the seats that a duel is played in.
    fn take_first_seats(&mut self) {
        for (index, player) in self.players.iter_mut().enumerate() {
            if player.seat == index {
                continue;
            }
            let first = self.records[player.warrior].front;
            let slots = first..first + player.processes;
            let (front, back) =
                self.memory.split_at_mut(self.layout.seat_offset::<N>(player.seat) / 8);
            let from = self.layout.next_seat::<N>(&mut cast_slice_mut(back)).queue;
            self.layout.seat(front, index).queue[slots.clone()].copy_from_slice(&from[slots]);
            if self.layout.measures() {
                let bytes = self.layout.parts::<N>(&mut self.memory).marks;
                Marks { bytes, core_size: self.core_size }.transfer(player.seat, index);
            }
            player.seat = index;
        }
    }

    /// Moves the queues of the active players to `head`, and parks the others.
    fn rewind(&mut self, active: &Range<usize>, head: usize) {
        for (index, player) in self.players.iter_mut().enumerate() {
            let record = &mut self.records[player.warrior];
            let queue = self.layout.seat::<N>(&mut self.memory, player.seat).queue;
            let is_parked = !active.contains(&index);
            // The idle process uses one slot, and is queued again in the next.
            let front = if is_parked { head + 2 } else { head };
            if player.processes == 1 {
                queue[front] = queue[record.front];
            } else {
                queue.copy_within(record.front..record.front + player.processes, front);
            }
            record.front = front;
            if is_parked {
                queue[head] = N::new(self.core_size + GUARDS);
                record.waiting = player.processes;
                player.processes = 1;
            }
        }
    }

    /// Ends a round.
    pub(super) fn finish(&mut self) {
        for index in 0..self.players.len() {
            self.measure(self.players[index]);
        }
    }

    /// Works out what a player did, if the round is measured, and clears its marks.
    ///
    /// The mark of its first turn was taken back. So the marked cells are those that were queued
    /// and then executed, which lack only the start to be all that were executed, and only the
    /// present queue to be all that were queued.
    fn measure(&mut self, player: Player) {
        if !self.layout.measures() {
            return;
        }
        let size = self.core_size;
        let Player { warrior, seat, processes, ended } = player;
        let record = &self.records[warrior];
        let Parts { marks, seats, .. } = self.layout.parts::<N>(&mut self.memory);
        let mut marks = Marks { bytes: marks, core_size: size };
        let mut measurement = Measurement {
            death_cycle: (processes == 0).then_some(record.turns),
            spawned: processes as u32 + ended - 1,
            written: marks.take_count(seat, Mark::Written),
            ..Measurement::default()
        };
        if record.turns > 0 {
            let lacks_start = !marks.is_executed(seat, record.start);
            let offset = self.layout.seat_offset::<N>(seat) - self.layout.seat_offset::<N>(0);
            let queue = self.layout.next_seat::<N>(&mut &mut seats[offset..]).queue;
            // A process may be on a guard cell.
            let wrap = |address| if address < size { address } else { address % size };
            let waiting =
                queue[record.front..][..processes].iter().map(|address| wrap(address.get()));
            let only_queued = marks.add_executions(seat, waiting);
            measurement.queued = marks.take_count(seat, Mark::Executed);
            measurement.executed = measurement.queued - only_queued + u32::from(lacks_start);
        }
        self.measurements[warrior] = measurement;
    }
}
