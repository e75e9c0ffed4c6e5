use std::collections::BTreeSet;

use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::*;

const MOST_BYTES: usize = 3 << 16;
const LAYOUT: Layout = Layout { arguments: 0, heap: 0x1000 };
/// Pointers to where the tests put a text, and to room for results.
const TEXT: u32 = BASE + 0x100;
const BUFFER: u32 = BASE + 0x800;

struct Bytes(Vec<u8>);

impl Guest for Bytes {
    fn memory(&mut self) -> &mut [u8] {
        &mut self.0
    }

    fn grow_to(&mut self, bytes: usize) -> bool {
        if (self.0.len()..=MOST_BYTES).contains(&bytes) {
            self.0.resize(bytes, 0);
        }
        bytes <= self.0.len()
    }
}

struct Program(System, Bytes);

impl Program {
    fn new(arguments: &[&str]) -> Self {
        let routines = LIBRARIES.into_iter().flat_map(Library::routines);
        let imports = routines.map(|routine| Linked { routine, parameters: None }).collect();
        let launch = Launch {
            name: "my prog".to_owned(),
            arguments: arguments.iter().map(|&argument| argument.to_owned()).collect(),
            permissions: Permissions::sandbox(&[], &[]).unwrap(),
            timeout: None,
        };
        let mut system = System::new(Image { imports, ..Image::default() }, LAYOUT, launch);
        system.process.input = Input::new(Standard::MISSING);
        system.process.output = Output::new(Standard::MISSING, Standard::MISSING);
        Self(system, Bytes(vec![0; LAYOUT.heap as usize]))
    }

    fn names(&self) -> Vec<&'static str> {
        self.0.process.image.imports.iter().map(|linked| linked.routine.name).collect()
    }

    fn put(&mut self, pointer: u32, text: &str) {
        Memory(&mut self.1).write_string::<1>(pointer, text.as_bytes()).unwrap();
    }

    fn text(&mut self, pointer: u32) -> String {
        Memory(&mut self.1).view().text::<1>(pointer).unwrap()
    }

    fn call(&mut self, name: &str, arguments: &[u32]) -> std::result::Result<u32, Stop> {
        let import = self
            .0
            .process
            .image
            .imports
            .iter()
            .position(|linked| linked.routine.name == name)
            .unwrap();
        let bytes: Vec<_> = arguments.iter().flat_map(|value| value.to_le_bytes()).collect();
        self.1.0[..bytes.len()].copy_from_slice(&bytes);
        self.0.call(import, arguments.len() as u32, &mut self.1)
    }
}

#[test]
fn routines_are_found_in_their_own_library_only() {
    assert_eq!(find("KERNEL32.DLL", "lstrlenA").unwrap().name, "lstrlenA");
    assert_eq!(find("msvcrt", "puts").unwrap().name, "puts");
    for (library, name) in [("user32", "puts"), ("msvcrt.dll", "Puts"), ("gdi32", "TextOutA")] {
        assert!(find(library, name).is_none(), "{name}");
    }
}

#[test]
fn the_manual_lists_every_routine() {
    let manual = include_str!("../../../../docs/frame-run.md");
    let words: BTreeSet<_> = manual.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
    let mut seen = BTreeSet::new();
    for name in Program::new(&[]).names() {
        assert!(seen.insert(name), "{name} is there twice");
        assert!(
            words.contains(name) || words.contains(name.trim_end_matches(['A', 'W'])),
            "{name}"
        );
    }
}

#[test]
fn the_command_line_is_quoted_as_windows_reads_it() {
    let mut program = Program::new(&["plain", "", "a b", r#"say"x"#, r"c:\a b\", r#"\\"q"#, r"d\"]);
    let line = program.call("GetCommandLineA", &[]).unwrap();
    assert_eq!(program.text(line), r#""my prog" plain "" "a b" say\"x "c:\a b\\" \\\\\"q d\"#);
    assert_eq!(program.call("GetCommandLineA", &[]), Ok(line));
}

#[test]
fn doubles_are_printed_with_the_quirks_of_msvcrt() {
    let mut program = Program::new(&[]);
    for (format, value, expected) in [
        ("%f", 0.0, "0.000000"),
        ("%e", 0.0, "0.000000e+000"),
        ("%g", 0.0, "0"),
        ("%.0f", 0.5, "1"),
        ("%.0f", 2.5, "3"),
        ("%.1f", 0.004, "0.0"),
        ("%.2f", 9.999, "10.00"),
        ("%#.0f", 3.0, "3."),
        ("%+010.2f", 1.5, "+000001.50"),
        ("%.20f", 0.1, "0.10000000000000001000"),
        ("%.0f", 1e23, "99999999999999992000000"),
        ("%E", -12345.678, "-1.234568E+004"),
        ("%g", 100_000.0, "100000"),
        ("%g", 999_999.5, "1e+006"),
        ("%g", 0.0001, "0.0001"),
        ("%G", 0.000_012_5, "1.25E-005"),
        ("%#g", 1.0, "1.00000"),
        ("%a", 1.5, "0x1.800000p+0"),
        ("%.1A", 255.0, "0X2.0P+7"),
        ("%f", f64::INFINITY, "1.#INF00"),
        ("%.2f", f64::INFINITY, "1.#J"),
        ("%g", f64::NEG_INFINITY, "-1.#INF"),
        ("%e", f64::from_bits(0xFFF8 << 48), "-1.#IND00e+000"),
        ("%f", f64::from_bits(0x7FF8 << 48), "1.#QNAN0"),
    ] {
        program.put(TEXT, format);
        let halves = [value.to_bits() as u32, (value.to_bits() >> 32) as u32];
        let length = program.call("sprintf", &[BUFFER, TEXT, halves[0], halves[1]]);
        assert_eq!((program.text(BUFFER), length), (expected.into(), Ok(expected.len() as u32)));
    }
}

/// Random bytes could name any file, so the program is in a sandbox.
#[test]
fn random_calls_never_panic_and_never_leave_a_block_outside_the_memory() {
    let formats = ["%s%S%n%Z", "%*.*d%c%C", "%.*f%I64x%", "%-#0 +9.9hp%ls%a%g", "%wZ%e", " -0x1Fz"];
    let numbers = [0, 0, 0, 1, 2, 3, 4, 8, 12, 16, 64, 437, 932, 0x1000, 0x3000, 0x4000, 0x8000];
    let pointers = [BASE - 1, TEXT, TEXT, TEXT + 1, BUFFER, BASE + 0xFFF, 0x7FFF_FFFF, u32::MAX];
    let mut allocated = 0;
    for seed in 0..4 {
        let (mut random, mut program) = (SmallRng::seed_from_u64(seed), Program::new(&[]));
        let mut names: Vec<_> = program.names();
        names.retain(|&name| name != "Sleep");
        let mut results = vec![1 << 31];
        for _ in 0..5000 {
            program.put(TEXT, formats.choose(&mut random).unwrap());
            let name = *names.choose(&mut random).unwrap();
            // Any other large number would be a width, and the text would take long to make.
            let most = if name.contains("printf") { 1 << 17 } else { u32::MAX };
            let arguments: Vec<u32> = (0..random.random_range(0..24).min(9))
                .map(|_| {
                    let pool = [&numbers[..], &pointers, &results][random.random_range(0..3)];
                    most.min(*pool.choose(&mut random).unwrap())
                })
                .collect();
            let Ok(result @ BASE..) = program.call(name, &arguments) else { continue };
            if name == "malloc" {
                let end = (result - BASE + arguments[0]) as usize;
                assert!(result.is_multiple_of(8) && end <= program.1.0.len(), "seed {seed}");
                allocated += 1;
            }
            if name.to_lowercase().contains("alloc") {
                results.push(result);
            }
        }
    }
    assert!(allocated > 0);
}
