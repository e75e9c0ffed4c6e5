//! The kinds of mistakes and wrappings that real files have.

mod common;

use common::Run;
use tercet_mars::Settings;
use tercet_redcode::{Options, Reading};

const LOOP: [(i64, i64); 2] = [(9, 2), (-1, 0)];

fn read_as(reading: Reading, text: &str) -> Run {
    Run::with(text, &Options { reading, ..Options::new(Settings::default()) })
}

/// Each diagnostic as `code line:text`.
fn found(run: &Run) -> Vec<String> {
    let all = run.assembly.diagnostics.iter();
    all.map(|each| format!("{} {}", each.code, run.at(each.span))).collect()
}

#[track_caller]
fn assert_finds(text: &str, expected: &[&str]) {
    assert_eq!(found(&Run::new(text)), expected, "{text}");
}

#[test]
fn the_code_in_one_fence_assembles() {
    for text in [
        "Here is a warrior for you:\n\n```redcode\ntop add #9, 2\njmp top\n```\n\nIn the end, it wins.",
        "The end\n~~~\ntop add #9, 2\njmp top\n~~~",
        "1. Save this:\n   ````asm  \n   top add #9, 2\n   jmp top\n   ````\n;name Prose",
        "Try `this`:\n```\n;redcode-94\ntop add #9, 2\njmp top\n```\n- **add** moves the target",
        "```\n;redcode\ntop add #9, 2\njmp top\nend\n```\nEnjoy!",
    ] {
        let run = Run::new(text);
        assert_eq!((run.fields(), run.codes()), (LOOP.into(), vec![]), "{text}");
        assert_eq!(run.assembly.info.name, "Unknown");
    }
}

#[test]
fn lines_in_a_fence_count_from_the_top() {
    assert_finds("Hi!\n\n```\njmp nowhere\n```\n", &["undefined-label 4:nowhere"]);
    assert_finds("Hi!\n```\nmvo 0, 1\n```\n", &["unknown-opcode 3:mvo"]);
}

#[test]
fn whatever_a_fence_leaves_out_is_reported() {
    assert_finds("```\njmp 0\n```\nOr:\n```c\ndat 0\n```", &["several-fences 5:```c"]);
    assert!(Run::new("```\njmp 0\n```\n```\ndat 0\n```").assembly.warrior.is_none());
    assert_finds("```\njmp 0\n```\n```sh\npmars a.red\n```", &["several-fences 4:```sh"]);
    assert_finds("```\njmp 0\ndat 0\n```\nmov 0, 1\n", &["ignored-code 5:mov 0, 1"]);
    assert_finds("Sure:\n```\njmp 0\n", &["unclosed-fence 2:```"]);
    assert_finds("jmp 0\n```\n", &["stray-fence 2:```"]);
}

#[test]
fn redcode_that_merely_has_a_fence_keeps_its_meaning() {
    let fence = "```\ndat 1, 1\ndat 2, 2\ndat 3, 3\n```\n";
    for text in [
        format!("top add #9, 2\nfor 0\n{fence}rof\njmp top\n"),
        format!("top add #9, 2\njmp top\nend\n{fence}"),
        format!("{fence};redcode\ntop add #9, 2\njmp top\n"),
        format!("```\n;redcode\ntop add #9, 2\njmp top\nend\n```\n{fence}"),
    ] {
        assert_eq!(Run::new(&text).fields(), LOOP, "{text}");
    }
    assert_finds(&format!(";redcode\nadd #9, typo\nend\n{fence}"), &["undefined-label 2:typo"]);
    assert_finds(&format!("```\n;redcode\njmp 0\nend\n```\n{fence}"), &["several-fences 6:```"]);
}

#[test]
fn pmars_reads_no_fence() {
    let run = read_as(Reading::Pmars, "```\njmp 0\n```");
    assert_eq!(run.codes(), ["stray-fence"; 2]);
}

#[test]
fn saved_output_of_pmars_assembles() {
    let cells = "       ORG      START\nSTART  ADD.AB #     9, $     2     \n       JMP.B  $    -1, $     0     \n\n";
    let listing = |name: &str| format!("Program \"{name}\" (length 2) by \"Me\"\n\n{cells}");
    let warning = "Warning:\n        Missing ';assert'. It may not work\n\nNumber of warnings: 1\n";
    let one = listing("One");
    for (text, name) in [
        (format!("{one}One by Me scores 0\n"), "One"),
        (format!("{}A; for you by Me scores -3\n", listing("A; for you")), "A; for you"),
        (format!("{one}One by Me scores 0\n").replace(' ', "\u{a0}"), "One"),
        (format!("{one}0 1 0\n"), "One"),
        (format!("{warning}{one}One by Me scores 0\n"), "One"),
        (format!(";redcode\n;name Own\n;assert 1\n{one}One by Me scores 0\n"), "Own"),
        (format!("{cells}One by Me scores 3\nTwo by You scores 0\nResults: 1 0 0\n"), "Unknown"),
    ] {
        let run = Run::new(&text);
        assert_eq!((run.fields(), run.codes()), (LOOP.into(), vec![]), "{text}");
        assert_eq!(run.assembly.info.name, name);
    }
    let run = Run::new(&format!("{one}{}One by Me scores 1\n  Results: 0 1 0\n", listing("Two")));
    assert_eq!((run.fields(), run.codes()), (LOOP.into(), vec!["second-warrior"]));
}

#[test]
fn a_label_that_is_spelt_as_an_opcode_is_blamed() {
    assert_finds("div add #9, 2\n jmp div", &["reserved-word 1:div"]);
    assert_finds("sub: mov 0, 1\n jmp sub", &["reserved-word 1:sub"]);
    assert_finds("top Nop jmp top", &["reserved-word 1:Nop"]);
    assert_finds("div jmp -1", &["reserved-word 1:div"]);
    assert_finds("mod equ 4\n dat mod", &["reserved-word 1:mod"]);
    assert_finds(" jmp 0\nend dat.f 0, 0\n jmp end", &["reserved-word 2:end"]);
    assert_finds(" jmp div -1", &["reserved-word 1:div"]);
    assert_finds("mov add, 1", &["reserved-word 1:add"]);
}

#[test]
fn an_empty_equ_is_pointed_at() {
    for (text, definition) in [
        ("size equ ; later\n slt #0, #size", "1:size equ"),
        (" jmp size\nsize equ", "2:size equ"),
        ("size equ\ntwice equ 2*size\n dat twice", "1:size equ"),
        ("size equ\n for size\n dat 0\n rof", "1:size equ"),
    ] {
        let run = Run::new(text);
        let [error] = &run.assembly.diagnostics[..] else { panic!("{:?}", found(&run)) };
        assert!(error.message.ends_with("the EQU `size` is empty"), "{}", error.message);
        assert_eq!(run.at(error.related.last().unwrap().0), definition);
    }
    let run = Run::new("mode equ\n jmp mode 1\n jmp 1+");
    assert!(run.assembly.diagnostics[0].related.is_empty());
}

#[test]
fn another_languages_comment_is_one_error() {
    assert_finds("add #9, 2 // next cell, for the end", &["foreign-comment 1://"]);
    assert_finds(
        "// the end\ntop // of it\njmp top",
        &["foreign-comment 1://", "foreign-comment 2://"],
    );
    assert_finds("step equ 4 // four cells\ndat step\ndat step", &["foreign-comment 1://"]);
    assert_finds("n for 3 // three times\ndat n\nrof", &["foreign-comment 1://"]);
    assert_finds("/* a warrior,\n * of sorts\n */\njmp 0", &["foreign-comment 1:/*"]);
    assert_finds("mov 0, 1 # copies itself", &["foreign-comment 1:#"]);
    assert_finds("mov 0, 1 -- copies itself", &["foreign-comment 1:--"]);
    assert_finds("jmp nowhere // back", &["undefined-label 1:nowhere", "foreign-comment 1://"]);
    assert_finds("unused equ 1 // fine\nfor 0\n// fine\nrof // fine\njmp 0 ; // fine", &[]);
}

#[test]
fn a_second_warrior_is_reported() {
    assert_finds(";redcode\njmp 0\nend\n;redcode-94\nmov 0, 1", &["second-warrior 4:;redcode-94"]);
    assert_finds("jmp 0\nend\nimp mov 0, 1\nend imp", &["second-warrior 3:imp mov 0, 1"]);
    assert_finds("for 1\njmp 0\nend\nrof\nmov 0, 1\nend", &[]);
    assert_finds(";redcode\njmp 0\nend\nOr try\nmov 0, 1\n;redcode\n;name Next", &[]);
}

#[test]
fn prose_that_names_the_warrior_is_reported() {
    assert_finds(";name One\n; name it later\njmp 0", &["info-comment 2:; name it later"]);
    assert_finds(";author Me\njmp 0\nend\n;author You", &["info-comment 4:;author You"]);
    assert_finds("jmp 0\n; name the loop\ndat 0", &["info-comment 2:; name the loop"]);
    assert_finds("; name it later\n;name One\n;name one \n; author Me\njmp 0", &[]);
}

#[test]
fn a_lone_word_among_the_opcodes_is_reported() {
    assert_finds("top\tadd #9, 2\n\tquit\n\tjmp top", &["lone-word 2:quit"]);
    assert_finds("add #9, 2\nHALT\njmp -1", &["lone-word 2:HALT"]);
    assert_finds("    jmp next\nnext wait here\n    end", &["lone-word 2:wait"]);
    assert_finds("boot\n  spare\n    used\n    meant:\n    jmp used", &[]);
}

#[test]
fn a_joined_operand_is_reported_where_pmars_misreads_it() {
    assert_finds("\tspl 1000\n\tdat#7\n", &["joined-operand 2:dat#7"]);
    assert_finds("\tspl 1000\n\tdat#7 ; a blank follows\n", &[]);
    assert_finds("spl 1\ndat#7\n", &[]);
}

#[test]
fn the_server_build_knows_only_assertions() {
    let text = ";debug\n;break here\nsize equ 2\n;assert size == 3\n;trace\njmp 0";
    let server = read_as(Reading::PmarsServer, text);
    assert_eq!(
        (server.codes(), &server.assembly.marks[..]),
        (vec!["assertion-failed"], &[false][..])
    );
    let usual = read_as(Reading::Pmars, text);
    assert_eq!(usual.codes(), ["debug-comment", "skipped-assertion"]);
}
