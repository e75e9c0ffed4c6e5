//! What each pass makes of a small program, so that one which stops firing is seen.

use std::collections::HashMap;

use insta::assert_snapshot;
use tercet_source::{Source, Sources};

use crate::ir::Program;
use crate::{analyze, print};

/// `get` and `put` are imports, which no pass can see through.
fn optimized(text: &str) -> Program {
    let text = format!(r#"application CUI; alias get in "x"; alias put in "x"; {text}"#);
    let mut sources = Sources::default();
    let file = sources.add(Source::new("a.frame", text));
    let analysis = analyze(&mut sources, file, &HashMap::new());
    analysis.program.unwrap_or_else(|| panic!("{:#?}", analysis.diagnostics)).optimized()
}

fn ir(text: &str) -> String {
    print::program(&optimized(text))
}

fn ir_for_wasm(text: &str) -> String {
    let mut program = optimized(text);
    super::prepare_for_wasm(&mut program);
    print::program(&program)
}

#[test]
fn constants_fold_and_what_is_unused_goes() {
    assert_snapshot!(ir("int unused; frame never(); begin put(unused); end;
        begin if (1 > 2) { never(); } put((2 + 3) * 4); end."));
}

#[test]
fn a_small_frame_is_inlined_and_a_local_that_it_set_becomes_a_variable() {
    assert_snapshot!(ir("frame read(ptr result); begin ^result := get(); end;
        frame outer(); int n; begin read(@n); return(n + 1); end;
        begin put(@outer); end."));
}

#[test]
fn a_recursion_is_unrolled() {
    assert_snapshot!(ir("frame down(int n); begin if (n) { put(down(n - 1)); } end;
        begin down(get()); end."));
}

#[test]
fn a_busy_global_is_stored_only_around_its_loop() {
    assert_snapshot!(ir("int total; frame add(int n); int[20] big; begin
          put(big); while (n) { total := total + n; n := get(); } end;
        begin add(1); put(total); end."));
}

#[test]
fn a_small_if_becomes_a_selection() {
    assert_snapshot!(ir_for_wasm("int n; begin n := get(); if (n < 0) { n := -n; } put(n); end."));
}

#[test]
fn a_clearing_loop_becomes_a_fill() {
    assert_snapshot!(ir_for_wasm(
        "int[99] a; int i; begin for (i := get(); i < 99; i++) { a[i] := 0; } put(a); end."
    ));
}

#[test]
fn a_counted_loop_is_unrolled_with_a_pointer() {
    assert_snapshot!(ir_for_wasm(
        "int[99] a; int i; int sum;
        begin for (i := get(); i < 99; i++) { sum := sum + a[i]; } put(sum); end."
    ));
}

#[test]
fn a_search_is_unrolled_with_its_tests() {
    assert_snapshot!(ir_for_wasm(
        "int[99] a; int i; begin i := get(); while (a[i]) { i--; } put(i); end."
    ));
}
