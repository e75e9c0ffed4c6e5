//! The state of a program being generated: its lines, its style, and the depth of its stack.

use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::value::HEAP;

/// The heap holds data from offset 0, then a scratch cell, the fuel and a table of addresses.
pub const DATA_BYTES: i64 = 80;
pub const SCRATCH: i64 = HEAP + 96;
pub const FUEL: i64 = HEAP + 104;
pub const TABLE: i64 = HEAP + 112;

pub const WIDTHS: [&str; 7] = ["c", "s", "i", "l", "uc", "us", "ui"];

/// One construct can send a whole program down the compiler's slow path, so each program uses
/// only some of these.
#[derive(Clone, Copy, PartialEq)]
pub enum Feature {
    Memory,
    Printing,
    /// Cells found by their distance from the top.
    NearCells,
    /// Cells found by a computed index, or outside those that a routine was given.
    FarCells,
    /// Dozens of live cells.
    DeepStack,
    Gotos,
    Recursion,
    ComputedJumps,
    /// Stack effects that depend on data but cancel out.
    Variadics,
    /// Arms, loops and routines that leave any number of cells.
    Unbalanced,
    Faults,
    /// Routines so long that the compiler splits them.
    Long,
}

const CHANCES: [(Feature, f64); 12] = [
    (Feature::Memory, 0.6),
    (Feature::Printing, 0.7),
    (Feature::NearCells, 0.5),
    (Feature::FarCells, 0.3),
    (Feature::DeepStack, 0.3),
    (Feature::Gotos, 0.5),
    (Feature::Recursion, 0.5),
    (Feature::ComputedJumps, 0.4),
    (Feature::Variadics, 0.25),
    (Feature::Unbalanced, 0.3),
    (Feature::Faults, 0.3),
    (Feature::Long, 0.04),
];

pub struct Writer {
    rng: SmallRng,
    features: Vec<Feature>,
    fuel_in_heap: bool,
    labels: usize,
    pub lines: Vec<String>,
    /// The routine's own cells, if all code so far was balanced.
    pub depth: usize,
    /// The cells at the bottom of those that must be left alone, such as loop counters.
    pub floor: usize,
}

impl Writer {
    pub fn new(seed: u64) -> Self {
        let mut rng = SmallRng::seed_from_u64(seed);
        let chosen = CHANCES.into_iter().filter(|&(_, chance)| rng.random_bool(chance));
        let features = chosen.map(|(feature, _)| feature).collect();
        let fuel_in_heap = rng.random_bool(0.3);
        Self { rng, features, fuel_in_heap, labels: 0, lines: Vec::new(), depth: 0, floor: 0 }
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.rng.random_range(0..limit)
    }

    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == 0
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices.choose(&mut self.rng).unwrap().clone()
    }

    pub fn label(&mut self) -> String {
        self.labels += 1;
        format!("L{}", self.labels)
    }

    /// A register for data. Register 6 may hold an address or an index, and 7 the fuel.
    pub fn register(&mut self) -> usize {
        let limit = if self.has(Feature::ComputedJumps) { 6 } else { 7 };
        if self.fuel_in_heap && self.one_in(8) { 7 } else { self.below(limit) }
    }

    /// Instructions that push the fuel, and instructions that pop it.
    pub fn fuel(&self) -> (String, String) {
        if self.fuel_in_heap {
            (format!("pushp {FUEL} loadl"), format!("pushp {FUEL} storel"))
        } else {
            ("get7".into(), "write7".into())
        }
    }

    /// A condition that burns fuel, and holds while there is some. Every cycle has one.
    pub fn burn(&self) -> String {
        let (get, write) = self.fuel();
        format!("{get} pushc -1 addl dup {write} pushc 0 ls")
    }

    /// Mostly small, or next to a power of two.
    pub fn number(&mut self) -> i64 {
        match self.below(4) {
            0 => self.rng.random_range(-3..10),
            1 => self.rng.random::<i64>() >> self.below(64),
            2 => self.rng.random(),
            _ => {
                let power = 1_i64 << self.pick(&[0, 3, 4, 5, 6, 7, 8, 15, 16, 31, 32, 62, 63]);
                power.wrapping_mul(self.pick(&[1, -1])).wrapping_add(self.pick(&[-1, 0, 0, 1]))
            }
        }
    }

    /// Instructions that push one cell and read none.
    pub fn operand(&mut self) -> String {
        match self.below(8) {
            0..3 => format!("{}get{}", self.pick(&["", "", "v"]), self.register()),
            3 => self.fuel().0,
            4 => format!("push{} {}", self.pick(&WIDTHS), self.number()),
            _ => format!("push{} {}", self.pick(&["l", "p"]), self.number()),
        }
    }

    pub fn line(&mut self, text: impl Into<String>) {
        self.lines.push(text.into());
    }

    /// Writes a line with this stack effect, after pushing whatever cells it lacks.
    pub fn effect(&mut self, takes: usize, gives: usize, text: impl Into<String>) {
        self.need(takes);
        self.line(text);
        self.depth = self.depth - takes + gives;
    }

    pub fn need(&mut self, cells: usize) {
        if self.depth < self.floor + cells {
            self.settle(self.floor + cells);
        }
    }

    /// Pushes or folds cells until there are this many. Their values stay observable.
    pub fn settle(&mut self, depth: usize) {
        while self.depth != depth {
            let mut words = Vec::new();
            for _ in 0..self.depth.abs_diff(depth).min(6) {
                if self.depth < depth {
                    words.push(self.operand());
                    self.depth += 1;
                    continue;
                }
                words.push(if self.depth >= self.floor + 2 {
                    self.pick(&["addl", "subl", "xorl"]).into()
                } else {
                    format!("get{0} subl write{0}", self.register())
                });
                self.depth -= 1;
            }
            self.line(words.join(" "));
        }
    }

    /// As `settle`, where paths meet. An unbalanced program sometimes misses by a cell or two.
    pub fn meet(&mut self, depth: usize) {
        if self.has(Feature::Unbalanced) && self.one_in(3) {
            let actual = (depth + self.below(4)).saturating_sub(1);
            self.settle(actual);
            self.depth = depth;
        }
        self.settle(depth);
    }
}
