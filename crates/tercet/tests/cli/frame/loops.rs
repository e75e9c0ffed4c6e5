//! The loops that `run` unrolls or turns into fills, at the ends of their ranges.

use std::fmt::Write;

use super::*;

/// A program with one frame for each shape of loop, called with many starts and lengths. With
/// `opaque` each body makes a call, which keeps the loop as it is written.
fn shapes(opaque: bool) -> String {
    let call = if opaque { "rand();" } else { "" };
    let mut frames = String::new();
    let mut calls = String::new();
    let mut number = 0;
    for (kind, top, bottom) in [("int", "$7FFFFFFF", "$80000000"), ("dword", "$FFFFFFFF", "0")] {
        for (test, step) in
            [("<", 1), ("<=", 1), (">", -1), (">=", -1), ("<", 3), (">=", -2), ("!=", 1)]
        {
            let index = if step > 0 { "i - first" } else { "99 + i - first" };
            let bodies = [
                format!("bytes[{index}] := count;"),
                format!("words[{index}] := -1;"),
                format!("sum := (sum * 3) + words[{index} + 1] + i; words[{index}] := sum;"),
            ];
            for body in bodies {
                number += 1;
                let (sign, edge) = if step > 0 { ("+", top) } else { ("-", bottom) };
                let back = if step > 0 { "-" } else { "+" };
                _ = writeln!(
                    frames,
                    "frame f{number}({kind} first, int count); {kind} i; {kind} last; int sum; begin
                       last := first {sign} count;
                       for (i := first; i {test} last; i := i + {step}) {{ {body} {call} }}
                       report(sum ~ i); end;"
                );
                _ = writeln!(
                    calls,
                    "for (n := 0; n < 44; n++) {{ f{number}(500, n); f{number}({edge} {back} n {back} 3, n); }} show();"
                );
            }
        }
    }
    format!(
        r#"library console; alias rand in "msvcrt"; byte[120] bytes; int[120] words; dword hash; int n;
        frame report(int value); int k; begin
          hash := (hash * 31) + value;
          for (k := 0; k < 120; k++) {{
            hash := (hash * 31) + bytes[k] + words[k]; bytes[k] := k; words[k] := hash; {call}
          }}
        end;
        frame show(); begin print_hex(hash); newline(); end;
        {frames} begin {calls} end."#
    )
}

#[test]
fn they_give_what_the_plain_loops_give() {
    let [fast, plain] =
        [false, true].map(|opaque| program(&shapes(opaque)).tercet("run a.frame").ok());
    assert_eq!(fast.lines().count(), 42);
    assert_eq!(fast, plain);
}

#[test]
fn a_fault_is_at_the_access_that_makes_it() {
    for body in [
        "\np[i] := 0;",
        "sum := sum + a[i & 7];\nsum := sum + p[i];",
        "sum := sum + a[i & 7];\nsum := sum + p[-i];",
    ] {
        let source = format!(
            "int[8] a; ptr p = a; int i; int sum; begin for (i := 0; i < 400000000; i++) {{ {body} }} puts(sum); end."
        );
        let ran = program(&source).tercet("run a.frame");
        assert!(ran.stderr.contains("--> a.frame:3"), "{ran:#?}");
        ran.fails(1, "access violation");
    }
}
