//! `--checked` and `--trace`.

use super::*;

fn run_checked(folder: &Folder, source: &Path) -> Ran {
    folder.command(TERCET, "run --checked").arg(source).output().unwrap().into()
}

#[test]
fn checks_change_nothing_in_a_right_program() {
    assert_cases(&cases(), run_checked);
    assert_reports(run_checked);
}

#[test]
fn an_index_out_of_range_is_a_fault_at_its_line() {
    run_checked(&Folder::new(), &report("array-overrun")).fails(1, "array-overrun.frame:6");
    for (statement, message) in [
        ("n := local[n - 1];", "index -1 is out of range (0 to 1)"),
        ("given[n + 3]++;", "index 3 is out of range (0 to 2)"),
        ("r[n + 1].text[n + 4] := 0;", "index 4 is out of range (0 to 3)"),
        ("n := @given[n + 3]; n := @given[n];", "(0 to 3)"),
    ] {
        let source = format!(
            "type R {{ char[4] text; }} R[2] r; int[3] a; frame f(int[3] given, int n); int[2] local; begin
             {statement} end; begin
             f(a, 0); end."
        );
        let ran = program(&source).tercet("run --checked a.frame");
        assert!(
            ran.stderr.contains("a.frame:3") && ran.stderr.contains("called from here"),
            "{ran:#?}"
        );
        ran.fails(1, message);
    }
}

#[test]
fn the_trace_shows_each_statement_with_what_it_assigned() {
    let source = r#"library console; type P { int x = -1; char[3] name = "p"; byte[20] b; }
P p; P q; char[9] s; char c; byte small; dword large; ptr none; int i;
frame twice(int n); begin return(2 * n); end;
begin
  for (i := 0; i < 1; i++) { small := 257 + twice(i); }
  if (i = 0) { } elseif (i) { c := 'x'; }
  s := "a"; s # c
    # 1;
  q := p; large--; none := null;
  loop (1) { goto out; }
  label out;
  println(s);
end."#;
    let ran = program(source).tercet("run --trace a.frame");
    assert_eq!(ran.stdout, "ax1\n");
    insta::assert_snapshot!(ran.stderr);
}

#[test]
fn tracing_changes_no_result() {
    assert_cases(&programs(), |folder, source| {
        folder.command(TERCET, "run --trace").arg(source).output().unwrap().into()
    });
}
