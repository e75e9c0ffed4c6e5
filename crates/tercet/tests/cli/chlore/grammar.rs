//! The corners of the grammar: what it derives has a meaning, or is refused with a reason.

use super::{assert_values, error_lines, program, run};

#[test]
fn every_operand_takes_every_sign() {
    assert_values(
        "set N +5 set C -'a' set T +\"t\" set U -\"t\" set F -f set G -F :f pushc 9 ret",
        &[
            ("pushl +N pushl -N subl", -10),
            ("pushl C pushl +'a' addl", 0),
            ("pushp T pushp U addl", 0),
            ("pushp -\"t\" pushp U eq", 1),
            ("pushp F pushp f addl", 0),
            ("pushp G call", 9),
            ("pushp -F call", 9),
            ("pushp \"\" loadc", 0),
            ("pushl '\"' pushp \"'\" loadc addl", 73),
        ],
    );
}

#[test]
fn a_definition_may_use_a_later_one() {
    let source = "set ENTRY start set A -B set B C set C 30\n\
        struct outer c:tag inner:first inner:second ! struct inner s:x innermost:y !\n\
        :main pushp ENTRY rcall :start pushc A sizeof outer +outer.second.y.z addl subl hltr\n\
        struct innermost l:w c:z !";
    assert_eq!(run(source).status, Some(23 + 22 + 30));
    let folder = program("set F f :main pushp F call hltr");
    assert_eq!(
        folder.write("b.chlore", ":f pushc 4 ret").tercet("run a.chlore b.chlore").status,
        Some(4)
    );
}

#[test]
fn long_chains_of_definitions_need_no_recursion() {
    let link = |n: u32| format!("set N{n} N{0} struct S{n} S{0}:x !\n", n + 1);
    let chain: String = (0..50_000).map(link).collect();
    let source =
        format!("{chain} set N50000 3 struct S50000 i:x ! :main pushc N0 sizeof S0 addl hltr");
    assert_eq!(run(&source).status, Some(7));
}

#[test]
fn every_statement_may_be_an_arm_or_stand_in_a_condition() {
    assert_values(
        "",
        &[
            ("pushc 1 if () {} else {} pushc 2", 2),
            ("if (pushc 0) :first else :second pushc 3", 3),
            ("if (pushc 0) set K 4 else struct S l:x ! pushc K sizeof S addl", 12),
            ("if (set J 1 struct T ! :third pushc J) +S.x else alignof S", 0),
            ("if (if (pushc 0) {pushc 0} else {pushc 1}) sizeof p else sizeof c", 8),
            ("if (pushc 1) if (pushc 0) pushc 1 else pushc 2 else pushc 3", 2),
            ("if(pushc 1)pushc 5else pushc 6", 5),
        ],
    );
}

#[test]
fn what_has_no_meaning_is_one_error() {
    for mistake in [
        "pushl",
        "pushc dup",
        "exposed",
        "set",
        "sizeof",
        "import",
        "if",
        "set A A",
        "set A B set B -A",
        "struct a b:x ! struct b a:y !",
    ] {
        let folder = program(&format!(":main hlt\n{mistake}"));
        assert_eq!(error_lines(&folder, "a.chlore"), [3], "{mistake}");
    }
}
