//! The code of small programs, so that an optimisation that stops firing is seen.

use std::collections::HashMap;

use tercet_chlore::{Limits, analyze};
use tercet_source::{Source, Sources};

/// `getargc` gives a number that the compiler cannot know.
const PRELUDE: &str = r#"import "stdlib.chloreh" import "io.chloreh" import "alloc2.chloreh"
    import "string.chloreh" :hidden unknown pushp getargc call ret "#;

/// The functions of a program, with the instructions of each statement on one line.
fn code(program: &str) -> String {
    let mut sources = Sources::default();
    let file = sources.add(Source::new("a.chlore", format!("{PRELUDE}{program}")));
    let analysis = analyze(&mut sources, &[file], &HashMap::new());
    assert_eq!(analysis.diagnostics, []);
    let executable = analysis.program.unwrap().compile(Limits::default());
    let text = wasmprinter::print_bytes(executable.wasm()).unwrap();

    let mut code = String::new();
    let mut is_shown = false;
    for line in text.lines() {
        if line.starts_with("  (") {
            is_shown = line.starts_with("  (func") && !line.contains("$start");
        }
        let instruction = line.split(" ;;").next().unwrap().trim();
        if !is_shown || instruction.starts_with("(local") || instruction.starts_with("(@") {
            continue;
        }
        let starts_line = code.is_empty() || code.ends_with('\n');
        let indent = line.len() - line.trim_start().len() - 2;
        code += &" ".repeat(if starts_line { indent / 2 } else { 1 });
        code += &instruction.replace(" align=1", "").replace("local.", "").replace("const ", "");
        let is_operand = instruction.contains('.') || instruction == "select";
        if !is_operand || instruction.contains(".set") || instruction.contains(".store") {
            code.push('\n');
        }
    }
    code
}

macro_rules! snapshots {
    ($($name:ident: $program:literal,)*) => {$(
        #[test]
        fn $name() {
            insta::assert_snapshot!(stringify!($name), code($program), $program);
        }
    )*};
}

snapshots! {
    a_small_routine_is_inlined_and_shuffles_cost_nothing:
        ":square dup mull ret :main pushp unknown call pushc 3 swap pushp square call addl hltr",
    a_loop_keeps_its_cells_in_locals_and_tests_at_its_end:
        ":main pushc 0 pushp unknown call
         :next if (dup) { swap over addl swap pushc -1 addl pushp next rcall } pop hltr",
    a_routine_takes_and_returns_cells_and_is_copied_into_itself:
        ":fib if (dup pushc 2 gt) ret pushc -1 addl dup pushp fib call swap pushc -1 addl pushp fib call addl ret
         :main pushp unknown call pushp fib call hltr",
    fixed_indexes_and_frame_pointers_reach_locals:
        ":main pushp unknown call pushsp write7 pushp unknown call
         :next pushc 0 copy get7 copy addl pushc 0 put pushc -1 addl if (dup) { pushp next rcall } pop hltr",
    a_minimum_needs_no_branch:
        ":main pushp unknown call pushp unknown call if (over over ls) swap pop hltr",
    a_product_by_three_is_a_shift_and_a_sum:
        ":main pushp unknown call pushc 3 mull hltr",
    a_computed_call_of_few_labels_is_inlined:
        ":one pushc 1 ret :two pushc 2 ret :main if (pushp unknown call) pushp one else pushp two call hltr",
    one_test_serves_an_offset_and_its_load:
        ":main pushp unknown call pushp unknown call addp loadl hltr",
    a_counted_loop_is_checked_before_it_starts:
        ":main pushp unknown call write1 pushp unknown call write3 pushc 0
         :next dup get1 addp loadl get2 addl write2 pushc 8 addl if (dup get3 gt) { pushp next rcall } get2 hltr",
    indexes_of_cells_are_checked_before_the_loop:
        ":main :grow pushc 7 if (pushp unknown call) { pushp grow rcall } pushp unknown call
         :next dup copy get2 addl write2 pushc -1 addl if (dup) { pushp next rcall } get2 hltr",
    a_pointer_that_is_kept_in_the_heap_is_followed_too:
        ":main pushp unknown call write1 pushc 0
         :next dup dup get1 loadp addp storec pushc 1 addl if (dup pushs 999 gt) { pushp next rcall } hlt",
    one_check_serves_the_fields_of_a_node:
        ":main pushp unknown call
         :next pushc 8 over addp loadl get2 addl write2 loadp if (dup) { pushp next rcall } get2 hltr",
    a_loop_that_clears_is_a_fill:
        ":main pushp unknown call write1 pushc 0
         :next pushc 0 over get1 addp storec pushc 1 addl if (dup pushs 999 gt) { pushp next rcall } hlt",
    what_one_trip_stores_the_next_need_not_load:
        ":main pushp unknown call write1 pushc 0
         :next dup get1 addp loadl over addl swap pushc 8 addl swap over get1 addp storel
         if (dup pushs 800 gt) { pushp next rcall } hlt",
    a_string_is_measured_inside_the_module:
        ":main pushp unknown call pushp strlen call hltr",
    a_small_block_is_reused_inside_the_module:
        ":main pushc 16 pushp aseg call pushp flush call hlt",
}
