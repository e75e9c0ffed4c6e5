//! Random routines and control flow.

use crate::phrases::{COMPARISONS, variadic_routines};
use crate::value::HEAP;
use crate::writer::{DATA_BYTES, Feature, TABLE, Writer};

/// A label, seen as the start of a routine.
#[derive(Clone)]
struct Target {
    name: String,
    takes: usize,
    /// The cells at its `ret`. Code in `main` has none.
    gives: Option<usize>,
}

struct Generator {
    out: Writer,
    routines: Vec<Target>,
    /// The index of the routine being written. Calls to later ones cannot recur.
    current: Option<usize>,
    /// Labels inside routines, and those that are used but have no place yet.
    placed: Vec<Target>,
    promised: Vec<Target>,
}

/// The lines of a program, and whether it is meant to end in a fault.
pub fn generate(seed: u64) -> (Vec<String>, bool) {
    let mut out = Writer::new(seed);
    let routine = |index| {
        let deep = out.has(Feature::DeepStack) && out.one_in(3);
        let takes = if deep { out.pick(&[7, 17, 24, 70]) } else { out.below(4) };
        let gives = if deep { out.pick(&[1, 6, 18, takes]) } else { out.pick(&[0, 1, 1, 1, 2, 3]) };
        Target { name: format!("f{index}"), takes, gives: Some(gives) }
    };
    let routines = (0..1 + seed % 7).map(routine).collect();
    let mut generator =
        Generator { out, routines, current: None, placed: Vec::new(), promised: Vec::new() };
    generator.program();
    let faulty = generator.out.has(Feature::Faults);
    (generator.out.lines, faulty)
}

impl Generator {
    fn program(&mut self) {
        self.out.line("import \"stdlib.chloreh\" import \"io.chloreh\"");
        self.out.lines.extend(variadic_routines());
        self.out.line(":apply call ret");
        self.out.line(":enter rcall");
        for index in 0..self.routines.len() {
            self.routine(index);
        }
        self.main();
    }

    fn gives(&self) -> Option<usize> {
        self.routines[self.current?].gives
    }

    fn routine(&mut self, index: usize) {
        let Target { name, takes, gives } = self.routines[index].clone();
        self.current = Some(index);
        self.out.line(format!(":{name}"));
        self.out.depth = takes;
        match self.out.below(3) {
            0 => self.block(3, 0),
            _ => self.block(10, 2),
        }
        self.lengthen(if index == 0 { &[0, 60] } else { &[0] });
        self.keep_promises();
        let next = self.routines.get(index + 1).filter(|next| next.gives == gives).cloned();
        if let Some(next) = next.filter(|_| self.out.one_in(2)) {
            return self.out.meet(next.takes);
        }
        self.leave();
    }

    fn leave(&mut self) {
        let gives = self.gives().expect("only routines return");
        if self.out.has(Feature::Printing) && self.out.one_in(8) {
            self.out.meet(gives + 1);
            self.out.line("pushp putl rcall");
        } else {
            self.out.meet(gives);
            self.out.line("ret");
        }
    }

    fn main(&mut self) {
        self.current = None;
        self.out.line(":main");
        self.out.depth = 0;
        let (fuel, write) = (self.out.pick(&[40, 150, 400]), self.out.fuel().1);
        self.out.line(format!("pushl {fuel} {write}"));
        for _ in 0..self.out.below(8) {
            let (number, register) = (self.out.number(), self.out.register());
            self.out.line(format!("pushl {number} write{register}"));
        }
        let unruly = self.out.has(Feature::Unbalanced) || self.out.has(Feature::FarCells);
        let cushion = if unruly { self.out.pick(&[8, 30, 90]) } else { self.out.below(3) };
        self.out.settle(cushion);
        self.out.floor = cushion.saturating_sub(2);
        self.block(4, 1);
        self.lengthen(&[0, 60]);
        let depth = self.out.depth;
        self.out.line(":again");
        self.block(10, 3);
        self.lengthen(&[0, 0, 40, 400]);
        for target in self.routines.clone() {
            if target.name == "f0" || self.out.one_in(2) {
                self.call(&target, format!("pushp {} call", target.name));
            }
        }
        self.out.meet(depth);
        self.out.line(format!("if ( {} ) {{ pushp again rcall }}", self.out.burn()));
        self.keep_promises();
        self.finish();
    }

    /// Prints the registers, the data in the heap and the stack, and stops.
    fn finish(&mut self) {
        let print = |count| format!("pushp \"{}\" pushp putfmt call", "%l,".repeat(count));
        self.out.line(format!("get7 get6 get5 get4 get3 get2 get1 get0 {}", print(8)));
        if self.out.has(Feature::Memory) {
            let loads = (0..DATA_BYTES).step_by(8).map(|at| format!("pushp {} loadl ", HEAP + at));
            self.out.line(loads.collect::<String>() + &print(DATA_BYTES as usize / 8));
        }
        let uneven = self.out.has(Feature::Unbalanced) || self.out.has(Feature::Gotos);
        if uneven && self.out.one_in(2) || self.out.depth == 0 || self.out.one_in(4) {
            self.out.line(format!(":dump if ( pushsp ) {{ {} pushp dump rcall }}", print(1)));
        } else {
            self.out.line(print(self.out.depth));
        }
        if self.out.has(Feature::Faults) {
            let hazard = self.out.hazard();
            self.out.line(hazard);
        } else {
            let stop = self.out.pick(&["hlt", "hlt", "exit", "get7 hltr"]);
            self.out.line(stop);
        }
    }

    /// In a long program, adds one of these numbers of blocks.
    fn lengthen(&mut self, counts: &[usize]) {
        if self.out.has(Feature::Long) {
            (0..self.out.pick(counts)).for_each(|_| self.block(6, 1));
        }
    }

    fn block(&mut self, most: usize, nesting: usize) {
        for _ in 0..=self.out.below(most) {
            match self.out.below(24) {
                0..3 if nesting > 0 => self.selection(nesting - 1),
                3..5 if nesting > 0 => self.repetition(nesting - 1),
                5..8 if nesting > 0 || self.out.one_in(3) => self.any_call(),
                8..10 if self.out.has(Feature::Gotos) => self.place_label(),
                10..12 if self.out.has(Feature::Gotos) => self.goto(),
                12 if self.current.is_some() => self.early_exit(),
                13 if self.out.has(Feature::Faults) && self.out.one_in(2) => {
                    let (fuel, hazard) = (self.out.fuel().0, self.out.hazard());
                    let low = self.out.below(30);
                    self.out.line(format!("if ( {fuel} pushc {low} gt ) {{ {hazard} }}"));
                }
                _ => self.out.phrase(),
            }
        }
    }

    /// Instructions that push a cell which is zero fairly often.
    fn condition(&mut self) -> String {
        let own = self.out.depth > self.out.floor && self.out.one_in(2);
        let value = if own { "dup".into() } else { self.out.operand() };
        match self.out.below(6) {
            0 | 1 => format!("{value} {} {}", self.out.operand(), self.out.pick(&COMPARISONS)),
            2 => format!("{value} pushl {} andl", 1_i64 << self.out.pick(&[0, 1, 32, 63])),
            3 => format!("{} pushc 3 andl {}", self.out.fuel().0, self.out.pick(&["zr", "nz"])),
            4 => format!("{value} {} xorl pushc 1 andl", self.out.fuel().0),
            _ => value,
        }
    }

    fn selection(&mut self, nesting: usize) {
        if self.out.one_in(6) {
            let condition = self.condition();
            let [a, b] = [(); 2].map(|()| self.out.pick(&["addl", "subi", "pop", "write3"]));
            let text = match self.out.below(3) {
                0 => format!("if ( {condition} ) {a} else {b}"),
                1 => format!("{condition} if ( ) if ( dup ) swap else notl {a}"),
                _ => format!("if ( {condition} ) {a} else if ( over ) {b} else xorl"),
            };
            return self.out.effect(2, 1, text);
        }
        let mut opening = "if ( ";
        if self.out.one_in(4) {
            self.out.line("if (");
            self.block(3, nesting);
            opening = "";
        }
        let condition = self.condition();
        self.out.line(format!("{opening}{condition} ) {{"));
        let before = self.out.depth;
        self.block(5, nesting);
        if self.out.one_in(2) {
            let after = std::mem::replace(&mut self.out.depth, before);
            self.out.line("} else {");
            self.block(5, nesting);
            self.out.meet(after);
        } else {
            self.out.meet(before);
        }
        self.out.line("}");
    }

    /// Writes a balanced loop body. If it is `sealed`, it leaves the cells under it alone.
    fn body(&mut self, nesting: usize, sealed: bool) {
        let (depth, floor) = (self.out.depth, self.out.floor);
        if sealed {
            self.out.floor = depth;
        }
        self.block(6, nesting);
        self.out.meet(depth);
        self.out.floor = floor;
    }

    fn repetition(&mut self, nesting: usize) {
        let (label, burn) = (self.out.label(), self.out.burn());
        let often = format!("{burn} {} pushc 3 andl nz andl", self.out.fuel().0);
        match self.out.below(4) {
            0 if self.out.has(Feature::ComputedJumps) => {
                self.out.effect(0, 1, "pushpc");
                self.body(nesting, true);
                self.out.effect(1, 0, format!("if ( {often} ) rcall pop"));
            }
            1 => {
                let times = 1 + self.out.below(4);
                self.out.effect(0, 1, format!("pushc {times} :{label}"));
                self.body(nesting, true);
                let test = format!("pushc -1 addl if ( dup pushc 3 andl nz {burn} andl )");
                self.out.effect(1, 0, format!("{test} {{ pushp {label} rcall }} pop"));
            }
            2 => {
                self.out.line(format!(":{label} if ( {often} ) {{"));
                self.body(nesting, false);
                self.out.line(format!("pushp {label} rcall"));
                self.out.line("}");
            }
            _ => {
                self.out.line(format!(":{label}"));
                self.body(nesting, false);
                self.out.line(format!("if ( {often} ) {{ pushp {label} rcall }}"));
            }
        }
    }

    /// Instructions that `call` or `rcall` a target, or perhaps another of the same stack effect.
    fn transfer(&mut self, target: &Target, others: &[Target], how: &str) -> String {
        let first = &target.name;
        if !self.out.has(Feature::ComputedJumps) || self.out.one_in(2) {
            return format!("pushp {first} {how}");
        }
        let any = self.out.has(Feature::Unbalanced) && self.out.one_in(2);
        let mut alike = others.to_vec();
        alike.retain(|other| {
            (other.takes, other.gives) == (target.takes, target.gives) || any && other.takes < 4
        });
        alike.push(target.clone());
        let second = self.out.pick(&alike).name;
        let (fuel, bit) = (self.out.fuel().0, self.out.pick(&[1, 2]));
        let either = format!("if ( {fuel} pushc {bit} andl ) pushp {first} else pushp {second}");
        match self.out.below(6) {
            0 => format!("pushp {first} write6 get6 {how}"),
            1 => format!("{either} write6 get1 notl write1 get6 {how}"),
            2 => format!(
                "pushp {first} pushp {TABLE} storep pushp {second} pushp {} storep \
                 {fuel} pushc 8 andl pushp {TABLE} addp loadp {how}",
                TABLE + 8
            ),
            3 => format!("{either} pushp {} {how}", self.out.pick(&["apply", "enter"])),
            4 => format!("pushp {first} pushp {second} if ( get2 pushc 1 andl ) swap pop {how}"),
            _ => format!("{either} {how}"),
        }
    }

    fn call(&mut self, target: &Target, text: String) {
        self.out.effect(target.takes, target.gives.expect("`main` is not called"), text);
    }

    /// Every label that leads to a `ret`.
    fn returning(&self) -> Vec<Target> {
        let all = self.routines.iter().chain(&self.placed);
        all.filter(|target| target.gives.is_some()).cloned().collect()
    }

    fn any_call(&mut self) {
        if self.out.has(Feature::ComputedJumps) && self.out.one_in(8) {
            let either = "if ( get1 pushc 1 andl ) pushp putl else pushp putchar";
            return self.out.effect(1, 0, format!("{either} call"));
        }
        let later = self.routines[self.current.map_or(0, |index| index + 1)..].to_vec();
        if self.out.has(Feature::Recursion) && self.out.one_in(2) {
            let all = self.returning();
            let (target, depth) = (self.out.pick(&all), self.out.depth);
            self.out.line(format!("if ( {} ) {{", self.out.burn()));
            let text = self.transfer(&target, &all, "call");
            self.call(&target, text);
            self.out.meet(depth);
            self.out.line("}");
        } else if !later.is_empty() {
            let target = self.out.pick(&later);
            let text = self.transfer(&target, &later, "call");
            self.call(&target, text);
        }
    }

    /// Sometimes jumps to a target. Only one that is known to be ahead costs no fuel.
    fn branch(&mut self, target: &Target, others: &[Target], ahead: bool) {
        let (condition, depth) = (self.condition(), self.out.depth);
        let toll = if ahead { String::new() } else { format!(" nz {} andl", self.out.burn()) };
        self.out.line(format!("if ( {condition}{toll} ) {{"));
        self.out.meet(target.takes);
        let text = self.transfer(target, others, "rcall");
        self.out.line(text);
        self.out.line("}");
        self.out.depth = depth;
    }

    /// A `ret` or a tail call, in the middle of a routine.
    fn early_exit(&mut self) {
        if self.out.has(Feature::Recursion) {
            let mut alike = self.routines.clone();
            alike.retain(|target| target.gives == self.gives());
            let target = self.out.pick(&alike);
            return self.branch(&target, &alike, false);
        }
        let (condition, depth) = (self.condition(), self.out.depth);
        self.out.line(format!("if ( {condition} ) {{"));
        self.leave();
        self.out.line("}");
        self.out.depth = depth;
    }

    fn new_target(&mut self) -> Target {
        Target { name: self.out.label(), takes: self.out.depth, gives: self.gives() }
    }

    /// Jumps into any arm or loop, of this routine or of one that returns as many cells.
    fn goto(&mut self) {
        let mut behind = self.placed.clone();
        behind.retain(|target| target.gives == self.gives());
        if behind.is_empty() || self.out.one_in(2) {
            let target = self.new_target();
            self.promised.push(target.clone());
            let others = self.promised.clone();
            self.branch(&target, &others, true);
        } else {
            let target = self.out.pick(&behind);
            self.branch(&target, &behind, false);
        }
    }

    fn place_label(&mut self) {
        let due = self.promised.iter().position(|target| target.takes >= self.out.floor);
        let target = match due {
            Some(index) => self.promised.remove(index),
            None => self.new_target(),
        };
        self.out.meet(target.takes);
        self.out.line(format!(":{}", target.name));
        self.placed.push(target);
    }

    fn keep_promises(&mut self) {
        self.out.floor = 0;
        while !self.promised.is_empty() {
            self.place_label();
            self.out.phrase();
        }
    }
}
