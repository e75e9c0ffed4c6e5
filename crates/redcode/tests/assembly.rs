//! What an assembly tells besides the warrior, and what the options change.

mod common;

use common::{DIALECTS, Run};
use tercet_mars::{Dialect, Settings};
use tercet_redcode::{DebugMode, Expansion, Mark, Options, load_file, pmars_messages};

#[test]
fn origins_name_every_expansion() {
    let run = Run::new("bomb equ dat 1, 2\n;break\nfor 2\n bomb\nrof\n");
    let [first, second] = &run.assembly.origins[..] else { panic!("two instructions") };
    assert_eq!((first.mark, second.mark), (Some(Mark::Break), None));
    assert_eq!(run.at(second.span), "1:dat 1, 2");
    let [Expansion::Equ { span: used }, Expansion::For { span, pass }] = second.expansions[..]
    else {
        panic!("{:?}", second.expansions)
    };
    assert_eq!((run.at(used), run.at(span), pass), ("4:bomb".into(), "3:for".into(), 2));
}

#[test]
fn symbols_are_known_in_broken_text() {
    let run = Run::new(
        "step equ 3*gap\ngap equ 2\nidle equ top+1\ntop i for 2\nmov.i i, step\nrof\nmvo 1, top\n",
    );
    assert!(run.assembly.warrior.is_none());
    let table = run.assembly.symbols.iter().map(|symbol| {
        let uses: Vec<_> = symbol.uses.iter().map(|&span| run.at(span)).collect();
        let text = symbol.text.map(|span| run.at(span));
        format!("{} {:?} {text:?} {:?} {uses:?}\n", run.at(symbol.span), symbol.kind, symbol.value)
    });
    insta::assert_snapshot!(table.collect::<String>(), @r#"
    1:step Equ Some("1:3*gap") Some(6) ["5:step"]
    2:gap Equ Some("2:2") Some(2) ["1:gap"]
    3:idle Equ Some("3:top+1") None []
    4:top Label None Some(0) ["3:top", "7:top"]
    4:i Counter None Some(2) ["5:i"]
    "#);
}

#[test]
fn info_survives_errors() {
    let run = Run::new(";name A; b \n;author\n; DATE 1 May\n;version 2\n;debug static\n?");
    let info = &run.assembly.info;
    assert_eq!(
        [&info.name, &info.author, &info.date, &info.version],
        ["A; b ", "Anonymous", "1 May", "2"]
    );
    assert_eq!((run.assembly.debug, run.codes()), (DebugMode::Static, vec!["unexpected-token"]));
}

#[test]
fn overrides_replace_an_equ_wherever_it_is_used() {
    let overrides = vec![("step".into(), -7), ("size".into(), 2)];
    let options = Options { overrides, ..Options::new(Settings::default()) };
    let run = Run::with(
        "dat step\nstep equ 1+1\nsize equ 1\nfor size\ndat 2*step, 1-step\nrof",
        &options,
    );
    assert_eq!(run.fields(), [(0, -7), (-14, 8), (-14, 8)]);
}

#[test]
fn only_the_first_warrior_finds_w_and_s_set() {
    let fields = |first| {
        let options = Options {
            first,
            warriors: Some(3),
            rounds: Some(9),
            ..Options::new(Settings::default())
        };
        Run::with("dat w, s\ndat WARRIORS, ROUNDS", &options).fields()
    };
    assert_eq!(fields(true), [(3, 3), (3, 9)]);
    assert_eq!(fields(false), [(0, 0), (3, 9)]);
}

#[test]
fn the_dialect_decides_the_predefined_names() {
    assert_eq!(Run::new("dat VERSION, READLIMIT/4").fields(), [(94, 2000)]);
    assert_eq!(Run::in_dialect("dat VERSION", Dialect::Pmars092).fields(), [(0, 92)]);
    assert_eq!(Run::in_dialect("dat READLIMIT", Dialect::Pmars092).codes(), ["undefined-label"]);
}

#[test]
fn long_lines_and_odd_blanks_are_forgiven() {
    let text = format!(";{} dat 9\ndat\u{a0}1,\u{a0}0{}\\", "z".repeat(300), "+1".repeat(500));
    for dialect in DIALECTS {
        assert_eq!(Run::in_dialect(&text, dialect).fields(), [(1, 500)]);
    }
}

#[test]
fn a_load_file_has_numbers_only() {
    let warrior = Run::new("pin -9000\ndat 1\ngo jmp go\nend go").assembly.warrior.unwrap();
    let lines = [
        "       ORG          1",
        "       DAT.F  #     0, $     1     ",
        "       JMP.B  $     0, $     0     ",
        "       PIN      -9000",
        "       END\n",
    ];
    assert_eq!(load_file(&warrior, &Settings::default()), lines.join("\n"));
}

#[test]
fn pmars_messages_leave_out_our_own_warnings() {
    let run = Run::new("dat q\nfor 3\nx\tdat 1 ; again\nrof\ndat nope");
    assert_eq!(run.codes(), ["unset-register", "label-redefined", "undefined-label"]);
    let expected = "\
Warning in line 3: 'x\tdat 1 '
        `x` is already defined, so this line is dropped
Warning:
        no `;assert` says which settings the warrior is meant for
Error in line 5: 'dat nope'
        `nope` is not defined

Source: filename 'warrior.red'
Number of errors: 1
Number of warnings: 3
The message about line 3 arose 2 times

";
    assert_eq!(pmars_messages(&run.sources, run.file, &run.assembly, false), expected);
    let clean = Run::new(";assert 1\ndat q");
    assert_eq!(pmars_messages(&clean.sources, clean.file, &clean.assembly, true), "");
}

#[test]
fn pmars_aborts_at_the_ninth_message_of_its_own() {
    let aborts = |line: &str, count: usize| {
        let Run { assembly, .. } = Run::new(&format!("x dat 0\n{}", line.repeat(count)));
        assert!(assembly.warrior.is_some() && assembly.diagnostics.len() == count);
        assembly.pmars_aborts()
    };
    assert!(!aborts("x dat 1\n", 8));
    assert!(aborts("x dat 1\n", 9));
    assert!(!aborts("dat 1 2\n", 20));
}
