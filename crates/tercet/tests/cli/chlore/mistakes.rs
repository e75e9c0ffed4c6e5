//! What a beginner gets wrong, and what only looks like it.

use super::program;
use crate::support::{Folder, Ran, TERCET, files_in, repository};

const HEADERS: &str =
    "import \"alloc2.chloreh\" import \"stddef.chloreh\" import \"string.chloreh\"";

/// The code and the help of each diagnostic of this code, which is the body of `main`.
fn findings(body: &str) -> Vec<(String, String)> {
    let folder = program(&format!("{HEADERS}\n:main\n{body}\nhlt"));
    let report = folder.tercet("check a.chlore --format json").json();
    let text = |value: &serde_json::Value| value.as_str().unwrap_or_default().to_owned();
    let diagnostics = report["diagnostics"].as_array().unwrap().iter();
    diagnostics.map(|diagnostic| (text(&diagnostic["code"]), text(&diagnostic["help"]))).collect()
}

/// Asserts that each piece of code has just one diagnostic, with this code and such help.
#[track_caller]
fn assert_finds(code: &str, cases: &[(&str, &str)]) {
    for (body, help) in cases {
        let found = findings(body);
        assert!(
            matches!(&found[..], [one] if one.0 == code && one.1.contains(help)),
            "{body}: {found:?}"
        );
    }
}

#[test]
fn each_reported_program_prints_what_is_beside_it_or_is_explained() {
    let reports = repository("crates/tercet/tests/chlore/reports");
    let mut explanations = String::new();
    for file in files_in(&reports, "chlore") {
        let tercet = |verb| {
            let mut command = Folder::new().command(TERCET, verb);
            Ran::from(
                command.current_dir(&reports).arg(file.file_name().unwrap()).output().unwrap(),
            )
        };
        match std::fs::read_to_string(file.with_extension("stdout")) {
            Ok(stdout) => {
                assert_eq!(tercet("run"), Ran { status: Some(0), stdout, stderr: String::new() })
            }
            Err(_) => explanations += &tercet("check").stderr,
        }
    }
    insta::assert_snapshot!(explanations);
}

#[test]
fn a_format_is_not_that_of_c() {
    let call = |arguments: &str| format!("{arguments} pushp putfmt call");
    assert_finds(
        "format",
        &[
            (&call(r#"pushc 1 pushp "%d""#), "`%l`"),
            (&call(r#"pushc 1 pushp "%u""#), "`%ui`"),
            (&call(r#"pushc 1 pushp "%xl""#), "`%xi`"),
            (&call(r#"pushc 1 pushp "%5l""#), "no widths"),
            (&call(r#"pushp "100% sure""#), "`%%`"),
            (&call(r#"set F "%f" pushc 1 pushp F"#), "floating"),
            (r#"pushc 1 pushp "%d" pushp putfmte rcall"#, "`%l`"),
            (&call(r#"pushp "x" pushp "%s""#), "`%t`"),
            (&call(r#"pushp "x" get1 pushc 1 addl pushp "%l %s""#), "`%t`"),
            (&call(r#"pushc 9 pushp aseg call write1 get1 pushp "%s""#), "`%t`"),
        ],
    );
}

#[test]
fn a_value_must_fit_its_push() {
    assert_finds(
        "narrowed",
        &[
            ("pushc 300", "`pushl`"),
            ("pushs -40000 get1 stores", "`pushl`"),
            ("pushui 0x100000000", "`pushl`"),
            ("pushi NULL", "`pushl`"),
            ("pushc 200 pushp putl call", "`pushl`"),
            ("pushc 200 write1", "`pushl`"),
            ("get1 pushc 0xff andl", "`pushl`"),
            ("pushuc -1 get1 addl", "`pushl`"),
            ("pushl 18446744073709551616", ""),
            ("pushc \"y\"", "single quotes"),
            ("set TEXT \"y\" pushus TEXT", "`pushp`"),
            ("pushs main rcall", "`pushp`"),
        ],
    );
}

#[test]
fn a_routine_that_is_pushed_must_be_called() {
    assert_finds(
        "never-called",
        &[
            ("pushp \"a\" pushp putstr", "`pushp putstr call`"),
            ("pushp \"a\" pushp putstr pushp \"b\" pushp putstr call", "call"),
            ("pushp \"a\" pushp strlen pushp putl call", "`pushp strlen call`"),
            ("pushp getl write1", "call"),
            ("pushp f call hlt :f pushc 1 pushp putl ret", "call"),
            ("if (get1) { pushc 1 pushp putl }", "call"),
        ],
    );
}

#[test]
fn a_slash_does_not_divide() {
    assert_finds(
        "swallowed-code",
        &[
            ("pushc 2 pushc 6 / pushc 3 / pushp putl call", "`divl`"),
            ("get1 get2 / write3\nget4 get5 / write6", "`divl`"),
            ("pushc 2\npushc 6\n/\npop\npushc 2\npushc 8\n/\npop", "`divl`"),
        ],
    );
    assert_finds("unclosed-comment", &[("pushc 2 pushc 6 / pop", "`divl`")]);
}

#[test]
fn the_comments_and_labels_of_other_languages_are_explained() {
    assert_finds(
        "double-slash",
        &[("// it's a comment, isn't it", "`;`"), ("pushc 1 // dup", "`;`")],
    );
    assert_finds(
        "unexpected-character",
        &[("# a comment", "`;`"), ("-- a comment", "`;`"), ("\\ a comment", "`;`")],
    );
    assert_finds("reversed-label", &[("again: pushp again rcall", "`:again`")]);
    let folder = Folder::new();
    folder.write("a.chlore", "main:\n  hlt").tercet("check a.chlore").fails(1, "1 error,");
}

#[test]
fn suggestions_go_by_meaning() {
    assert_finds(
        "unknown-instruction",
        &[
            ("lt", "`ls`"),
            ("ltl", "`ls`"),
            ("gte", "`ge`"),
            ("neq", "`ne`"),
            ("add", "`addl`"),
            ("modi", "`remi`"),
            ("shr", "`rshl`"),
            ("push -5", "`pushl`"),
            ("drop", "`pop`"),
            ("HLT", "`hlt`"),
            ("swp", "`swap`"),
            ("get8", "`get0` to `get7`"),
            ("printf", "`pushp putfmt call`"),
            ("sqrt", "`math.chloreh`"),
        ],
    );
    assert_finds("unexpected-character", &[("<", "`ls`"), ("!=", "`ne`"), ("*", "`mull`")]);
    assert_finds("stray-token", &[("pushc 1 pushc 2 + pop", "`addl`")]);
    assert_finds("undefined-symbol", &[("pushp malloc call", "`aseg`")]);
    assert_eq!(findings("lg")[0].1, "");
}

#[test]
fn what_is_meant_gets_no_warning() {
    for body in [
        r#"pushs 7 pushp "%s%%" pushp putfmt call"#,
        r#"pushc 1 pushp "x" pushp "%t %s%" pushp putfmt call"#,
        r#"pushp "x" pushp strlen call pushp "%s" pushp putfmt call"#,
        r#"pushp "%d" pushp putstr call"#,
        "pushc 200 get1 storec pushc 0xff get1 andc pushc 200 pushp putchar call",
        "pushi 0x9e3779b9 write1 pushuc 'é' pushl 0xffffffffffffffff pushi \"text\" pushc -128",
        "pushc 1 if (get1) pushp putl else pushp putchar call",
        "pushp putl write1 pushc 1 get1 call",
        "pushp putl pushc 1 swap call",
        "pushc 1 pushp putl pushp apply call hlt :apply call ret",
        "pushp printer call call hlt :printer pushc 1 pushp putl ret",
        "pushp putl get1 storep get1 loadp call",
        "pushc 1 / the count / pushc 2 / ( a b -- a ) / pop / dup /",
        "pushc 1\n/ pushc 2 pushp putl call /\npop / pushc 3 /",
        "pushc 1\n/\npushc 2\npushp putl call\n/",
        "/one//two/ //\n/* three */",
    ] {
        assert_eq!(findings(body), [], "{body}");
    }
}

#[test]
fn the_projects_own_programs_get_no_warning() {
    for folder in ["examples/chlore", "bench/chlore", "bench/chlore-arrays"] {
        for file in files_in(&repository(folder), "chlore") {
            let ran = Ran::from(Folder::new().command(TERCET, "check").arg(file).output().unwrap());
            assert_eq!((ran.status, ran.stderr.as_str()), (Some(0), ""));
        }
    }
}
