//! Random loops over arrays, whose checks the compiler tries to make before they start.
//!
//! The arrays lie at the two ends of the heap and of the stack, so that some loops just fit and
//! others just do not.

use crate::value::HEAP;
use crate::writer::Writer;

const HEAP_BYTES: i64 = 1 << 16;
/// The bytes at each end of the heap that are filled first, and summed last.
const EDGE: i64 = 640;
/// The cells under the loops' own.
const CELLS: i64 = 48;
const TYPES: [(&str, i64); 7] =
    [("c", 1), ("uc", 1), ("s", 2), ("us", 2), ("i", 4), ("ui", 4), ("l", 8)];

/// Registers: 1 an array, 2 a cursor, 3 a sum, 4 a bound, 5 a step, 6 perhaps the counter.
/// The array and the counter may also be kept in the heap, even where the loop stores.
struct Sweeps {
    out: Writer,
    /// Pushes the counter of the current loop, with nothing above it if it is a cell.
    counter: String,
    /// Pushes the array.
    array: String,
    kind: &'static str,
    bytes: i64,
}

pub fn generate(seed: u64) -> Vec<String> {
    let mut sweeps = Sweeps {
        out: Writer::new(seed),
        counter: String::new(),
        array: String::new(),
        kind: "l",
        bytes: 8,
    };
    sweeps.out.line("import \"stdlib.chloreh\" import \"io.chloreh\"");
    sweeps
        .out
        .line(":mix dup pushc 7 andl if ( ) { pushc -1 addl pushp mix call pushc 5 mull } ret");
    sweeps.out.line(":main");
    sweeps.out.line(format!(
        ":grow pushsp dup mull if ( pushsp pushc {CELLS} gt ) {{ pushp grow rcall }}"
    ));
    sweeps.over_both_edges("dup pushl 2654435761 mull over storel");
    for _ in 0..3 {
        sweeps.sweep();
    }
    sweeps.over_both_edges("dup loadl get3 pushc 31 mull addl write3");
    sweeps.out.line(":fold pushc 3 mull addl if ( pushsp pushc 1 ls ) { pushp fold rcall }");
    sweeps.out.line("get3 get2 pushp \"%l,%l,%l,\" pushp putfmt call hlt");
    sweeps.out.lines
}

impl Sweeps {
    /// One loop for the two ends, which jumps from the first to the second.
    fn over_both_edges(&mut self, body: &str) {
        let label = self.out.label();
        let jump =
            format!("dup pushl {} eq pushl {} mull addl", HEAP + EDGE, HEAP_BYTES - 2 * EDGE);
        let test = format!("if ( dup pushl {} ne ) {{ pushp {label} rcall }}", HEAP + HEAP_BYTES);
        self.out.line(format!("pushl {HEAP} :{label} {body} pushc 8 addl {jump} {test} pop"));
    }

    /// Pushes a number, perhaps in a way that the compiler cannot see through.
    fn number(&mut self, number: i64) -> String {
        let disguise = self.out.pick(&["", " pushc 0 xorl"]);
        format!("pushl {number}{disguise}")
    }

    /// A pointer from which `span` bytes fit the heap exactly, or with some to spare, or not quite.
    fn array(&mut self, span: i64) -> i64 {
        let spare = self.out.pick(&[0, 0, 1, 8, 9, 16, 24, 24, 40, 40, 64, 64, 64, 64, 64, -1]);
        match self.out.below(24) {
            0 => i64::MIN + HEAP + spare,
            1..12 => HEAP + spare,
            _ => HEAP + HEAP_BYTES - span - spare,
        }
    }

    fn sweep(&mut self) {
        (self.kind, self.bytes) = self.out.pick(&TYPES);
        let home = HEAP + self.out.pick(&[32, 600, 600, 600, 64_936]);
        let (counter, store) = match self.out.below(5) {
            0 => (format!("pushl {home} loadl"), format!(" pushl {home} storel")),
            1 | 2 => ("get6".into(), " write6".into()),
            _ => ("dup".into(), String::new()),
        };
        self.counter = counter;
        let step = self.out.pick(&[1, 1, 1, 1, 2, 3, -1, -1, -2]);
        let length = self.out.pick(&[1, 2, 7, 36, 42, CELLS]);
        let (first, last) = if step > 0 { (0, length - 1) } else { (length - 1, 0) };
        let direction = i64::signum(step);
        let (ahead, not_behind) = if step > 0 { ("gt", "ge") } else { ("ls", "le") };
        let (comparison, bound) = match self.out.below(3) {
            0 => (not_behind, last),
            1 if length % step == 0 => ("ne", first + length * direction),
            _ => (ahead, last + direction),
        };
        let array = self.array(length * self.bytes);
        let cursor = self.array(length * self.bytes) + first * self.bytes;
        for (register, value) in [(1, array), (2, cursor), (4, bound), (5, step)] {
            let value = self.number(value);
            self.out.line(format!("{value} write{register}"));
        }

        self.array = "get1".into();
        if self.out.one_in(3) {
            self.out.line(format!("get1 pushl {} storep", home + 8));
            self.array = format!("pushl {} loadp", home + 8);
        }
        let start = self.number(first);
        let label = self.out.label();
        let test = format!("{} get4 {comparison}", self.counter);
        let tests_first = self.out.one_in(3);
        self.out.line(format!("{start}{store} :{label}"));
        if tests_first {
            self.out.line(format!("if ( {test} ) {{"));
        }
        for _ in 0..self.out.pick(&[1, 1, 2, 4]) {
            let statement = self.statement(step);
            self.out.line(statement);
        }
        let load = if self.counter == "dup" { String::new() } else { format!("{} ", self.counter) };
        let add = self.out.pick(&["addl", "addl", "addi"]);
        self.out.line(format!("{load}get5 {add}{store}"));
        self.out.line(match tests_first {
            true => format!("pushp {label} rcall }}"),
            false => format!("if ( {test} ) {{ pushp {label} rcall }}"),
        });
        self.out.line(format!("{load}get3 addl write3"));
    }

    /// Pushes the counter, with one cell above it.
    fn counter_under_one(&self) -> String {
        if self.counter == "dup" { "over".into() } else { self.counter.clone() }
    }

    /// Turns an index into the pointer of the element this far from it.
    fn element(&mut self, apart: i64) -> String {
        let width = self.out.pick(&["l", "l", "i"]);
        let scale = match self.out.below(2) {
            0 => format!("pushc {} mul{width}", self.bytes),
            _ => format!("pushc {} swap lsh{width}", self.bytes.ilog2()),
        };
        let sum = self.out.pick(&[
            "get1 addp",
            "get1 addp",
            "get1 addp dup pop",
            "pushc 0 subl get1 subp",
        ]);
        format!("pushc {apart} add{width} {scale} {}", sum.replace("get1", &self.array))
    }

    fn statement(&mut self, step: i64) -> String {
        let Self { kind, bytes, .. } = *self;
        let counter = self.counter.clone();
        let under = self.counter_under_one();
        let apart = self.out.pick(&[0, 0, 0, 0, 1, -1]);
        let here = self.element(0);
        let near = self.element(apart);
        let tally = "get3 pushc 3 mull addl write3";
        let sometimes = "if ( get3 pushc 2 andl )";
        let advance = format!("pushl {} get2 addp write2", step * bytes);
        match self.out.below(15) {
            0 => format!("{counter} {near} load{kind} {tally}"),
            1 => format!("get3 {under} {near} store{kind}"),
            2 | 3 => format!(
                "{} {under} {here} store{kind}",
                self.out.pick(&["pushc 0", "pushc -1", "get4"])
            ),
            4 | 5 => {
                let before = self.element(-step);
                let (loaded, _) = self.out.pick(&[(kind, bytes), (kind, bytes), TYPES[0]]);
                format!(
                    "{counter} {before} load{loaded} pushc 77 mull dup {tally} {under} {here} store{kind}"
                )
            }
            6 => format!(
                "{sometimes} {{ {counter} {near} load{kind} {tally} }} else {{ get3 notl write3 }}"
            ),
            7 => format!("get2 load{kind} {tally} {advance}"),
            8 => format!(
                "{sometimes} {{ get3 get2 store{kind} {advance} }} get3 pushc 1 addl write3"
            ),
            9 => format!(
                "get2 loaduc pushc 1 andl get2 addp write2 pushc 1 get2 addp load{kind} {tally}"
            ),
            10 => "get2 loaduc pushc 1 get2 addp loaduc xorl pushc 1 andl get2 addp write2".into(),
            11 => format!("get3 pushc 3 andl {near} load{kind} {tally}"),
            12 => format!("{counter} pushc {apart} addl copy {tally}"),
            13 => format!("get3 {under} put"),
            _ => format!("{counter} {here} load{kind} pushp mix call {tally}"),
        }
    }
}
