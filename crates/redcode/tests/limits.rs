//! Runaway input meets a limit, and input just inside the limits fits a small stack.

mod common;

use common::{DIALECTS, Run};
use tercet_mars::Dialect;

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
