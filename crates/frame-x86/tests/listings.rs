//! The code for small programs, so that an optimisation which stops firing is seen.

use std::collections::HashMap;

use insta::assert_snapshot;
use tercet_frame::{Options, analyze_with};
use tercet_source::{Source, Sources};

/// The code of the frame `f`, which is kept by giving its address away.
fn listing_with(options: Options, declarations: &str) -> String {
    let text = format!(r#"application CUI; alias put in "x"; {declarations} begin put(@f); end."#);
    let mut sources = Sources::default();
    let file = sources.add(Source::new("a.frame", text));
    let analysis = analyze_with(&mut sources, file, &HashMap::new(), options);
    let program = analysis.program.unwrap_or_else(|| panic!("{:#?}", analysis.diagnostics));
    let listing = tercet_frame_x86::assembly(program, &sources);
    listing.split("\n\n").find(|part| part.starts_with("f:")).unwrap().to_owned()
}

fn listing(declarations: &str) -> String {
    listing_with(Options::default(), declarations)
}

#[test]
fn division_by_a_constant_is_a_multiplication() {
    assert_snapshot!(listing("frame f(int a, dword b); begin return((a / 7) + (b % 16)); end;"));
}

#[test]
fn a_repeated_load_and_product_are_computed_once() {
    assert_snapshot!(listing(
        "frame f(ptr p, int a); begin return((^p * a) ~ ((^p * a) >> 3)); end;"
    ));
}

#[test]
fn a_small_if_is_a_conditional_move() {
    assert_snapshot!(listing(
        "frame f(int a, int b); begin if (a < b) { a := b; } return(a); end;"
    ));
}

#[test]
fn a_compound_test_is_two_branches() {
    assert_snapshot!(listing(
        "frame f(int a, int b); begin if ((a > 0) & (b < 9)) { put(); } end;"
    ));
}

#[test]
fn a_loop_has_its_invariants_hoisted_and_its_product_reduced() {
    assert_snapshot!(listing(
        "int[2500] m; frame f(int row, int n); int k; int sum;
         begin for (k := 0; k < n; k++) { sum := sum + m[(row * 50) + k] + m[k * 50]; } return(sum); end;"
    ));
}

#[test]
fn memory_is_updated_in_place_and_a_count_goes_down() {
    assert_snapshot!(listing(
        "frame f(ptr p, int n); begin loop (n) { ^p := ^p + 3; p := p + 4; } end;"
    ));
}

#[test]
fn an_index_is_checked_once_and_not_if_it_is_in_range() {
    let source = "int[256] a; frame f(int i, byte b); begin a[i] := a[i] + a[b]; end;";
    assert_snapshot!(listing_with(Options { checked: true, trace: false }, source));
}
