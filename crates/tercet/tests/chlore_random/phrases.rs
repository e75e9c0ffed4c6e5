//! Random straight-line code.

use crate::value::HEAP;
use crate::writer::{DATA_BYTES, Feature, SCRATCH, WIDTHS, Writer};

pub const COMPARISONS: [&str; 6] = ["eq", "ne", "gt", "ls", "ge", "le"];
const OPERATIONS: [&str; 8] = ["add", "sub", "mul", "and", "or", "xor", "lsh", "rsh"];
const TEXTS: [&str; 2] = ["\"The_quick_brown_fox_jumps\"", "\"0123456789~abcdefghijklm\""];

/// Routines whose stack effect depends on a count: `( n -- cells n )` and `( a cells n -- a )`.
pub fn variadic_routines() -> [String; 2] {
    [
        ":spread if ( dup ) { pushc -1 addl pushp spread call dup get1 addl swap pushc 1 addl } ret"
            .into(),
        format!(
            ":gather if ( dup ) {{ pushp {SCRATCH} storel subl pushp {SCRATCH} loadl \
             pushc -1 addl pushp gather rcall }} pop ret"
        ),
    ]
}

impl Writer {
    pub fn phrase(&mut self) {
        match self.below(24) {
            0..3 if self.has(Feature::Memory) => self.memory(),
            3..5 if self.has(Feature::Printing) => self.print(),
            5..8 if self.has(Feature::NearCells) => self.near_cell(),
            8..10 if self.has(Feature::FarCells) => self.far_cell(),
            10 if self.has(Feature::DeepStack) && self.one_in(2) => {
                let cells = self.pick(&[9, 15, 17, 20, 33, 66, 80]);
                self.need(cells);
            }
            11 if self.has(Feature::Variadics) => self.variadic(),
            12..16 => self.shuffle(),
            16..19 => {
                let register = self.register();
                let mix = self.pick(&["addl", "xorl", "subl"]);
                match self.below(3) {
                    0 => self.effect(1, 0, format!("write{register}")),
                    1 => self.effect(1, 1, format!("get{register} swap vwrite{register}")),
                    _ => self.effect(1, 1, format!("dup get{register} {mix} write{register}")),
                }
            }
            _ => self.arithmetic(),
        }
    }

    fn arithmetic(&mut self) {
        let width = self.pick(&WIDTHS);
        let operand = self.operand();
        let name = match self.below(12) {
            0 => {
                let name = self.pick(&["zr", "nz"]);
                return self.effect(1, 2, format!("dup {name}"));
            }
            1 => return self.effect(1, 1, format!("not{width}")),
            2 | 3 => return self.division(width),
            4 => self.pick(&COMPARISONS).into(),
            5 => self.pick(&["addp", "subp"]).into(),
            _ => format!("{}{width}", self.pick(&OPERATIONS)),
        };
        match self.below(6) {
            0 => self.effect(2, 1, name),
            1 => self.effect(2, 3, format!("over over {name}")),
            2 => self.effect(1, 1, format!("{operand} {name}")),
            3 => self.effect(1, 1, format!("dup {operand} swap {name} addl")),
            4 => self.effect(1, 1, format!("dup {operand} {name} xorl")),
            _ => {
                let other = self.operand();
                self.effect(0, 1, format!("{operand} {other} {name}"));
            }
        }
    }

    fn division(&mut self, width: &str) {
        let name = format!("{}{width}", self.pick(&["div", "rem"]));
        let divisor = match self.below(3) {
            0 => self.number() | 1,
            _ => self.pick(&[-1, -1, 1, 2, -2, 3, 8, 10, 64, 128, -128, 255]),
        };
        let least = -1_i64 << self.pick(&[7, 15, 31, 63]);
        match self.below(5) {
            0 | 1 => self.effect(2, 1, format!("pushc 1 orl swap {name}")),
            2 => self.effect(1, 1, format!("dup pushc -1 orl pushl {least} {name} addl")),
            _ => self.effect(1, 2, format!("pushl {divisor} over {name}")),
        }
    }

    fn shuffle(&mut self) {
        let (takes, gives, text) = self.pick(&[
            (1, 2, "dup"),
            (2, 2, "swap"),
            (2, 3, "over"),
            (2, 2, "swap"),
            (2, 3, "swap over"),
            (1, 0, "pop"),
            (1, 0, "decsp"),
            (2, 1, "swap pop"),
            // An underflow in a run of these may be blamed on any of them, so one comes earlier.
            (1, 1, "notl decsp incsp"),
            (1, 1, "notl pop incsp"),
            (2, 1, "swap decsp pop incsp"),
            (2, 2, "swap decsp decsp incsp incsp"),
            (1, 2, "notl decsp incsp incsp"),
            (1, 2, "pushlt addl incsp"),
            (0, 0, "pushlt panic"),
        ]);
        self.effect(takes, gives, text);
    }

    fn print(&mut self) {
        match self.below(6) {
            0 => self.effect(1, 0, "pushp putl call"),
            1 => self.effect(1, 1, "dup pushp putchar call"),
            2 => self.effect(0, 0, "pushp \"|\" pushp putstr call"),
            3 => self.effect(3, 0, "pushp \"%l,%l,%l,\" pushp putfmt call"),
            _ => self.effect(1, 1, "dup pushp \"%l,\" pushp putfmt call"),
        }
    }

    fn memory(&mut self) {
        let width = self.pick(&["c", "s", "i", "l", "p", "uc", "us", "ui"]);
        let index = self.operand();
        let offset = self.below(DATA_BYTES as usize - 7) as i64;
        let mut prefix = self.pick(&["", "", "v"]);
        let pointer = match self.below(9) {
            0 => format!("pushp {}", HEAP + offset),
            1 => format!("{index} pushc 63 andl pushp {} subp", HEAP + 64),
            // Bit 63 is no part of the offset, and a sum wraps within the heap.
            2 => format!("pushp {}", i64::MIN + HEAP + offset),
            3 => format!("pushc {} pushc 9 pushp {HEAP} subp addp", offset + 9),
            4 => format!("pushp {}", HEAP + (1 << 16) - 8),
            5 => {
                prefix = self.pick(&["a", "va"]);
                format!("{index} pushc 56 andl pushp {HEAP} addp")
            }
            6 => {
                let text = self.pick(&TEXTS);
                let base = match self.below(2) {
                    0 => format!("pushp {text}"),
                    _ => format!("if ( get1 pushc 1 andl ) pushp {text} else pushp {HEAP}"),
                };
                return self.effect(0, 1, format!("{index} pushc 15 andl {base} addp load{width}"));
            }
            _ => format!("{index} pushc 31 andl pushp {} addp", HEAP + offset % 8),
        };
        match self.below(2) {
            0 => self.effect(0, 1, format!("{pointer} {prefix}load{width}")),
            _ => self.effect(1, 0, format!("{pointer} {prefix}store{width}")),
        }
    }

    /// Instructions that push the index of the cell that has `above` cells above it.
    fn index_from_top(&mut self, above: usize) -> String {
        let width = self.pick(&["i", "ui", "s"]);
        match self.below(4) {
            0 => format!("pushsp pushs {} swap subl", above + 1),
            1 => format!("pushs {} pushsp subl", above + 2),
            2 => format!("pushsp pushs -{} addl", above + 1),
            _ => format!("pushs -{} pushsp add{width}", above + 2),
        }
    }

    /// Applies one of the four instructions to a cell among the top `reach`.
    fn touch(&mut self, reach: usize, index: &str) {
        match self.below(6) {
            0..3 => self.effect(reach, reach + 1, format!("{index} copy")),
            3 => {
                let value = self.operand();
                self.effect(reach, reach, format!("{index} {value} swap put"));
            }
            4 => self.effect(reach, reach, format!("{index} pcopy")),
            _ => self.effect(reach.max(1), reach.max(1) - 1, format!("{index} popa")),
        }
    }

    fn near_cell(&mut self) {
        self.need(2);
        let cells = self.depth - self.floor;
        let above = if self.one_in(3) { cells - 1 } else { self.below(cells) };
        let index = self.index_from_top(above);
        match self.below(8) {
            0 => self.effect(0, 1, "pushsp"),
            // A frame pointer, which stays right while the depth changes.
            3 => {
                self.line(format!("{index} write6"));
                self.floor += cells;
                self.arithmetic();
                self.floor -= cells;
                self.touch(self.depth - self.floor, "get6");
            }
            1 | 2 if above > 0 => self.effect(above + 1, above, format!("{index} put")),
            _ => self.touch(above + 1, &index),
        }
    }

    fn far_cell(&mut self) {
        let operand = self.operand();
        let index = match self.below(6) {
            0 | 1 => format!("pushc {}", self.below(6)),
            2 => format!("{operand} pushc 3 andl"),
            3 => format!("pushsp {operand} pushc 127 andl reml"),
            4 => format!("{operand} pushc 3 andl pushsp subl pushc -2 addl"),
            _ => {
                let above = self.depth + self.pick(&[0, 0, 1, 2, 5, 17, 66]);
                self.index_from_top(above)
            }
        };
        if self.one_in(4) {
            self.line(format!("{index} write6"));
            self.arithmetic();
            self.effect(0, 1, "get6 copy");
        } else {
            self.touch(1, &index);
        }
    }

    fn variadic(&mut self) {
        let mask = self.pick(&[1, 3, 3, 31]);
        let count = format!("{} pushc {mask} andl", self.operand());
        let text = if self.one_in(2) {
            format!("{count} pushp spread call pushp gather call")
        } else {
            format!("if ( {count} ) {{ dup get2 pushc 2 }} else pushc 0 pushp gather call")
        };
        self.effect(1, 1, text);
    }

    /// A line that stops the program, at least for some values.
    pub fn hazard(&mut self) -> String {
        let (operand, width, label) = (self.operand(), self.pick(&WIDTHS), self.label());
        let edge = HEAP + (1 << 16) - self.pick(&[0, 1, 3, 7]);
        let pointer = self.pick(&[edge, edge, HEAP - 1, HEAP + (1 << 32), -1, i64::MIN, 1 << 32]);
        let cell = self.pick(&["copy", "pcopy", "popa", "dup put"]);
        let jump = self.pick(&["call", "rcall"]);
        let greedy =
            self.pick(&["pop", "addl", "swap pop", "write1", "if ( ) { }", "over pop pop"]);
        match self.below(14) {
            0 => format!("{operand} pushc 1 andl get2 div{width} pop"),
            1 => format!("pushl {} {operand} rem{width} pop", self.pick(&[0_i64, 256, 1 << 32])),
            2 => format!("pushp {pointer} load{width} pop"),
            3 => format!("{operand} pushc 1 andl pushp {pointer} addp load{width} write1"),
            4 => format!("{operand} pushp {pointer} store{width}"),
            5 => format!("{operand} pushp \"fixed\" store{width}"),
            6 => format!("pushp {pointer} {jump}"),
            7 => format!("{operand} pushl {} orl {jump}", 1_i64 << self.pick(&[32, 40, 63])),
            8 => format!("{} {cell}", self.pick(&["pushsp", "pushc -1", "pushl 4294967296"])),
            9 | 10 => format!(":{label} {greedy} pushp {label} rcall"),
            11 => format!("{operand} {}", self.pick(&["panic", "force_panic"])),
            12 => format!("{operand} hltr"),
            _ => "ret".into(),
        }
    }
}
