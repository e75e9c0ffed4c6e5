//! Runaway input meets a limit, and input just inside the limits fits a small stack.

mod common;

use common::{DIALECTS, Run};
use tercet_mars::{Dialect, MAX_LENGTH, Settings};
use tercet_redcode::{Options, Reading, index};
use tercet_source::LONGEST_NAME;

fn codes(text: String, dialect: Dialect) -> Vec<&'static str> {
    let thread = std::thread::Builder::new().stack_size(1 << 20);
    thread.spawn(move || Run::in_dialect(&text, dialect).codes()).unwrap().join().unwrap()
}

/// EQUs `e0` to `eN`, each of which holds the one before `copies` times.
fn chain(length: usize, copies: usize) -> String {
    let link = |n: usize| format!("e{} equ {}\n", n + 1, format!("+e{n}").repeat(copies));
    "e0 equ 1\n".to_owned() + &(0..length).map(link).collect::<String>()
}

fn loops(depth: usize, count: u32, body: &str) -> String {
    format!("{}{body}\n{}", format!("for {count}\n").repeat(depth), "rof\n".repeat(depth))
}

fn parentheses(depth: usize) -> String {
    format!("{}1{}", "(".repeat(depth), ")".repeat(depth))
}

#[test]
fn runaway_expansion_is_stopped() {
    for (text, code) in [
        (chain(60, 2) + "dat e60", "expansion-limit"),
        (format!("dat e60\n{}", chain(60, 2)), "expansion-limit"),
        (loops(3, 60_000, ""), "expansion-limit"),
        (loops(3, 60_000, "dat 0"), "too-long"),
    ] {
        assert_eq!(codes(text, Dialect::Standard), [code]);
    }
}

#[test]
fn deep_nesting_is_refused() {
    for dialect in DIALECTS {
        for text in [
            chain(200, 1) + "dat e200",
            format!("dat e200\n{}", chain(200, 1)),
            loops(201, 1, "dat 0"),
            format!("dat {}", parentheses(201)),
            format!("dat {}1", "x=".repeat(201)),
        ] {
            assert_eq!(codes(text, dialect), ["nesting-limit"]);
        }
    }
}

#[test]
fn the_deepest_and_long_flat_input_assembles() {
    for dialect in DIALECTS {
        for text in [
            chain(199, 1) + "dat e199",
            loops(200, 1, &format!(";assert {}\ndat 0", parentheses(200))),
            loops(1, 65_535, "") + "dat 0",
            format!("dat {}1, {}1", "-".repeat(20_000), "1*1+".repeat(20_000)),
        ] {
            assert_eq!(codes(text, dialect), [""; 0]);
        }
    }
}

/// Each of these would take many minutes if every repeat went through its whole line.
#[test]
fn a_repeat_costs_the_same_however_long_its_line_is() {
    let long = |piece: &str| piece.repeat((1 << 20) / piece.len());
    let unsolvable = format!(";assert {}0", "CORESIZE/WARRIORS<0||".repeat(20));
    for body in [
        long(" ") + "?",
        long("`"),
        format!("jmp-1\n{} ?", long("a")),
        format!("{unsolvable}||WARRIORS==3"),
    ] {
        let run = Run::new(&loops(2, 1000, &body));
        assert!(run.assembly.warrior.is_none(), "{}", &body[..20]);
    }
    assert!(Run::new(&format!("dat {}", long("!("))).assembly.warrior.is_none());

    let body = format!("name&i equ 1{}+1 ;{}", long(" "), long("c"));
    let run = Run::new(&format!("dat 0\ni for 20000\n{body}\nrof"));
    let index = index(&run.sources, run.file, &Options::new(Settings::default()));
    assert_eq!(index.definitions.len(), 20_001);
}

#[test]
fn a_warrior_may_be_as_long_as_the_length_limit() {
    let run = |length: u32, instructions: u32| {
        let settings = Settings { length, distance: length, ..Settings::default() };
        let settings = settings.with_core_size(5 * length);
        settings.validate(2).unwrap();
        Run::with(
            &loops(1, instructions - 1, "spl #2, 3").replace("rof", "rof\ndat 0"),
            &Options::new(settings),
        )
    };
    for (length, most) in [(5040, 5040), (100_000, MAX_LENGTH)] {
        let assembly = run(length, most).assembly;
        assert_eq!(assembly.warrior.unwrap().code.len(), most as usize);
        assert_eq!(assembly.origins.len(), most as usize);
        assert_eq!(run(length, most + 1).codes(), ["too-long"]);
    }
}

#[test]
fn a_name_is_cut_and_cleaned_except_for_pmars() {
    let name = "n".repeat(200_000);
    let text = format!(";name {name}\n;author a\u{200f}b\u{2028}c\x1b[2J\njmp 0");
    let warrior = Run::new(&text).assembly.warrior.unwrap();
    assert_eq!(warrior.name, "n".repeat(LONGEST_NAME - 1) + "…");
    assert_eq!(warrior.author, "a\u{fffd}b\u{fffd}c\u{fffd}[2J");

    let options = Options { reading: Reading::Pmars, ..Options::new(Settings::default()) };
    let warrior = Run::with(&text, &options).assembly.warrior.unwrap();
    assert_eq!((warrior.name, warrior.author), (name, "a\u{200f}b\u{2028}c\x1b[2J".into()));
}

#[test]
fn a_source_without_instructions_gets_a_warning() {
    assert_eq!(Run::new("").codes(), ["no-instructions"]);
    assert_eq!(
        Run::new("I cannot help with that\n").codes(),
        ["dangling-label", "no-instructions"]
    );
}
