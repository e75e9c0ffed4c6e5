//! `run --trace`, and the stack in the report of a fault.

use super::{program, run};
use crate::support::{Folder, Ran, TERCET, files_in, repository};

#[test]
fn each_statement_is_shown_with_the_top_of_the_stack() {
    let folder = program(
        "import \"alloc2.chloreh\" :half pushc 2 swap divl ret\n\
         :main pushc 1 pushc 2 pushc 3 pushc 4 pushp aseg call\n\
         pushc 9 decsp decsp incsp pop\n\
         if (dup nz) { pushp half call }\n\
         pushc 0 swap reml",
    );
    let ran = folder.tercet("run --trace a.chlore");
    assert_eq!(ran.status, Some(1));
    insta::assert_snapshot!(ran.stderr);
}

#[test]
fn a_trace_changes_no_output() {
    for example in files_in(&repository("examples/chlore"), "chlore") {
        let ran =
            Ran::from(Folder::new().command(TERCET, "run --trace").arg(&example).output().unwrap());
        assert!(ran.stderr.trim_end().lines().last().unwrap().contains(": hlt"));
        assert_eq!(ran.ok(), std::fs::read_to_string(example.with_extension("stdout")).unwrap());
    }
}

#[test]
fn a_fault_shows_the_operands_that_it_found() {
    let recursion = ":f if (dup) { pushc -1 addl pushp f call pushc 1 addl ret } dup divl ret";
    for (code, shown) in [
        ("pushc 7 addl", "[7]"),
        ("zr", "the stack is empty"),
        ("pushc 5 pushc 3 pushp \"text\" pushc -9 swap subl storec", "[5 3 "),
        ("pushc 5 pushl 70000 pushp 0x4000000000000000 addp loadc", "[5 heap+70000]"),
        ("pushc 5 pushp 0x3fffffffffffffff pushp putstr call", "[5 NULL]"),
        ("pushc 5 pushc -1 pushp strlen call import \"string.chloreh\"", "[5 -1]"),
        ("pushc 5 pushc 1 copy", "[5 1]"),
        ("pushc 5 pushc -1 rcall", "[5 -1]"),
        ("pushc 5 pushc 6 :f swap swap pushp f call ret", "[5 6]"),
        ("pushc 5 pushc 2 panic", "[5 2]"),
        ("pushc 1 pushc 2 pushc 3 pushc 4 pushc 5 force_panic", "[... 2 3 4 5], of 5 cells"),
        (&format!("pushc 8 pushc 9 pushc 100 pushp f call hlt {recursion}"), "[8 9 0 0]"),
    ] {
        let ran = run(&format!(":main {code}"));
        assert!(ran.stderr.contains(shown), "{code}: {}", ran.stderr);
    }
}
