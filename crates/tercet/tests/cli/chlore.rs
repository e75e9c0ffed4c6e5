//! The Chlore language. `chlore_random` covers the instructions in combination.

mod grammar;
mod mistakes;
mod parts;
mod recorded;
mod tracing;

use crate::support::{Folder, Ran, TERCET, files_in, repository};

/// One line, which also defines `show`: it prints a cell and a space.
const PRELUDE: &str = "import \"stdlib.chloreh\" import \"io.chloreh\" \
    :hidden show pushp \"%l \" pushp putfmt call ret\n";

/// Writes `a.chlore`, whose first line is the prelude.
fn program(source: &str) -> Folder {
    let folder = Folder::new();
    folder.write("a.chlore", format!("{PRELUDE}{source}\n"));
    folder
}

fn run(source: &str) -> Ran {
    program(source).tercet("run a.chlore")
}

/// Asserts the cell that each piece of code leaves, after these declarations.
#[track_caller]
fn assert_values(declarations: &str, cases: &[(&str, i64)]) {
    let body: String = cases.iter().map(|(code, _)| format!("{code}\npushp show call\n")).collect();
    let output = run(&format!("{declarations}\n:main\n{body}hlt")).ok();
    let values = output.split_whitespace().map(|word| word.parse().unwrap());
    assert_eq!(cases.iter().map(|case| case.0).zip(values).collect::<Vec<_>>(), cases);
}

/// The line of each error that `check` reports.
#[track_caller]
fn error_lines(folder: &Folder, files: &str) -> Vec<u64> {
    let ran = folder.tercet(&format!("check {files} --format json"));
    assert_eq!(ran.status, Some(1), "{ran:#?}");
    let report = ran.json();
    let diagnostics = report["diagnostics"].as_array().unwrap().iter();
    let errors = diagnostics.filter(|diagnostic| diagnostic["severity"] == "error");
    errors.map(|error| error["line"].as_u64().unwrap()).collect()
}

#[test]
fn the_examples_print_what_is_beside_them() {
    for example in files_in(&repository("examples/chlore"), "chlore") {
        let ran = Ran::from(Folder::new().command(TERCET, "run").arg(&example).output().unwrap());
        let expected = std::fs::read_to_string(example.with_extension("stdout")).unwrap();
        assert_eq!(ran.ok(), expected, "{}", example.display());
    }
}

mod text {
    use super::*;

    #[test]
    fn constants_have_their_values() {
        assert_values(
            "",
            &[
                ("pushl 010", 10),
                ("pushl 0xfF pushl 0o17 pushl 0b101 addl addl", 275),
                ("pushl 18446744073709551617", 1),
                ("pushl - / a comment; over\ntwo lines / 5", -5),
                ("pushc 3dup addl ; a / in a comment", 6),
                ("pushl 'ab'", 97),
                ("pushl ''", 0),
                ("pushl 'é'", -61),
                ("pushl '\\x41'", 120),
                ("pushl ';' pushl '/' addl", 106),
                ("pushc 200", -56),
                ("pushuc -1", 255),
                ("pushc 1 pushp \"a\\\nb\" addp loadc", 98),
                ("pushp \"cut\\0short\" pushp \"cut\" eq", 1),
            ],
        );
    }

    #[test]
    fn a_file_may_end_in_a_word_or_a_comment() {
        for end in ["", " ; done"] {
            let source = format!(":main pushc 7 hltr{end}");
            let ran = Folder::new().write("a.chlore", source).tercet("run a.chlore");
            assert_eq!(ran.status, Some(7), "{ran:#?}");
        }
    }

    #[test]
    fn encodings_and_line_ends_are_forgiven() {
        let source =
            format!("\u{feff}{PRELUDE}:main ; hi\r\npushp \"é\" pushp putstr call\r\nhlt\r\n");
        let wide: Vec<_> = source.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [source.as_bytes(), &wide] {
            assert_eq!(Folder::new().write("a.chlore", bytes).tercet("run a.chlore").ok(), "é");
        }
    }
}

mod declarations {
    use super::*;

    #[test]
    fn both_forms_of_struct_are_packed() {
        assert_values(
            "struct pair { c:tag l:value }\nstruct box us:id pair:first pair:second p:next !\n\
             struct none { }\nstruct nil !",
            &[
                ("sizeof pair", 9),
                ("sizeof box", 28),
                ("sizeof none sizeof nil addl", 0),
                ("alignof box", 1),
                ("alignof ui", 4),
                ("+box", 0),
                ("+box.second", 11),
                ("+box.second.value", 12),
                ("+box.next", 20),
            ],
        );
    }

    #[test]
    fn uses_may_come_first_and_structs_have_their_own_names() {
        let source = ":main sizeof late +late.late pushl late addl addl hltr\n\
            struct late { s:a i:late } set late 30";
        assert_eq!(run(source).status, Some(38));
    }

    #[test]
    fn set_takes_every_kind_of_value() {
        assert_values(
            ":seven pushc 7 ret set A 300 set B -A set C 'x' set TEXT \"hi\" set F seven set ?@a* 1",
            &[
                ("pushl B", -300),
                ("pushc -B", 44),
                ("pushl C", 120),
                ("pushp TEXT pushp \"hi\" eq", 1),
                ("pushp F call", 7),
                ("pushl ?@a*", 1),
                ("if (pushc 0) set NEVER 9 pushl NEVER", 9),
            ],
        );
    }

    #[test]
    fn each_mistake_is_one_error_at_its_line() {
        for mistake in [
            "set A 1 set A 1",
            "set main 1",
            ":twice :twice",
            "set A nowhere",
            "sizeof nothing",
            "struct a { c:x } struct a { c:y }",
            "struct a { c:x s:x }",
            "struct a { a:x }",
            "struct a { c:x } +a.y",
            "struct a { c:x } +a.x.y",
            "+nothing.x",
            "hidden",
            "uc",
            ":dup",
            "pushl 0o8",
            "pushl \"open",
            "/ open",
            "}",
            "else pop",
            "import \"missing.chloreh\"",
        ] {
            let folder = program(&format!(":main hlt\n{mistake}"));
            assert_eq!(error_lines(&folder, "a.chlore"), [3], "{mistake}");
        }
    }
}

mod linking {
    use super::*;

    fn units(first: &str, second: &str) -> Folder {
        let folder = program(first);
        folder.write("b.chlore", format!("{PRELUDE}{second}\n"));
        folder
    }

    #[test]
    fn exposed_labels_and_strings_work_in_either_order() {
        let folder = units(
            ":name pushp \"a\" ret :main pushp greet call hlt",
            ":exposed greet pushp name call pushp \"hello %t\" pushp putfmt rcall",
        );
        assert_eq!(folder.tercet("run a.chlore b.chlore").ok(), "hello a");
        assert_eq!(folder.tercet("run b.chlore a.chlore").ok(), "hello a");
        assert_eq!(error_lines(&folder, "a.chlore"), [2]);
    }

    #[test]
    fn each_unit_has_its_own_hidden_labels_constants_and_structs() {
        let private = |n, kind| {
            format!("set N {n} struct T {{ {kind}:x }} :hidden own pushc N sizeof T addl ret\n")
        };
        let folder = units(
            &(private(10, "c") + ":main pushp own call pushp show call pushp other call hlt"),
            &(private(20, "l") + ":other pushp own call pushp show rcall"),
        );
        assert_eq!(folder.tercet("run a.chlore b.chlore").ok(), "11 28 ");
    }

    #[test]
    fn private_names_are_out_of_reach() {
        let folder = units(
            ":hidden own ret set N 1 struct T { c:x }",
            ":main pushp own\npushl N\nsizeof T hlt",
        );
        assert_eq!(error_lines(&folder, "a.chlore b.chlore"), [2, 3, 4]);
    }

    #[test]
    fn a_name_clashes_only_with_one_exposed_earlier() {
        let folder = units(":main pushp f call hltr :hidden f pushc 1 ret", ":f pushc 2 ret");
        assert_eq!(folder.tercet("run a.chlore b.chlore").status, Some(1));
        folder.tercet("check a.chlore b.chlore").ok();
        assert_eq!(error_lines(&folder, "b.chlore a.chlore"), [2]);
    }

    #[test]
    fn one_unit_falls_into_the_next() {
        let folder = units(":main pushc 4", "");
        folder.write("b.chlore", "dup mull hltr");
        assert_eq!(folder.tercet("run a.chlore b.chlore").status, Some(16));
    }

    #[test]
    fn main_must_exist_and_be_exposed() {
        for source in ["", ":start hlt", ":hidden main hlt", "set main 0"] {
            let folder = Folder::new();
            folder.write("a.chlore", source).tercet("check a.chlore").fails(1, "`main`");
        }
    }
}

mod imports {
    use super::*;

    #[test]
    fn the_working_directory_comes_before_the_importers_folder() {
        let folder = Folder::new();
        folder
            .write("src/a.chlore", "import \"lib/x.chloreh\" :main pushc X hltr")
            .write("src/lib/x.chloreh", "import \"y.chloreh\" set X Y")
            .write("src/lib/y.chloreh", "set Y 11");
        assert_eq!(folder.tercet("run src/a.chlore").status, Some(11));
        assert_eq!(
            folder.write("y.chloreh", "set Y 22").tercet("run src/a.chlore").status,
            Some(22)
        );
    }

    #[test]
    fn statements_are_spliced_in_each_time() {
        let folder = program(":main pushc 3 import \"square\" import \"square\" hltr");
        assert_eq!(folder.write("square", "dup mull").tercet("run a.chlore").status, Some(81));
    }

    #[test]
    fn a_second_import_redefines_its_names() {
        let folder = program("import \"x\"\nimport \"x\"\n:main hlt");
        assert_eq!(error_lines(folder.write("x", "set X 1"), "a.chlore").len(), 1);
    }

    #[test]
    fn a_cycle_is_an_error() {
        let folder = program("import \"x\" :main hlt");
        folder.write("x", "import \"y\"").write("y", "\n\nimport \"./x\"");
        assert_eq!(error_lines(&folder, "a.chlore"), [3]);
        folder.tercet("run a.chlore").fails(1, "cycl");
    }

    #[test]
    fn one_inside_an_if_is_ignored() {
        let folder = program(":main if (pushc 1) { import \"x\" import \"gone\" } pushc 7 hltr");
        assert_eq!(folder.write("x", "pushc 9 hltr").tercet("run a.chlore").status, Some(7));
    }

    #[test]
    fn a_standard_name_is_never_a_file() {
        let folder = program(":main pushc 1 pushp show call hlt");
        assert_eq!(folder.write("io.chloreh", "}").tercet("run a.chlore").ok(), "1 ");
    }

    #[test]
    fn errors_and_faults_point_into_the_imported_file() {
        let folder = program("import \"x\" :main pushp f call hlt");
        folder.write("x", ":f ret\n) pop").tercet("run a.chlore").fails(1, "x:2:1");
        folder.write("x", ":f\n  pop ret").tercet("run a.chlore").fails(1, "x:2:3");
    }
}

mod instructions {
    use super::*;

    #[test]
    fn those_that_the_original_gets_wrong_are_corrected() {
        assert_values(
            "set HEAP 0x4000000000000000",
            &[
                ("pushc -1 pushc -1 addc", -2),
                ("pushc -1 pushc -1 adds", -2),
                ("pushc -1 pushc -1 addi", -2),
                ("pushc 1 pushl -2147483648 subi", 2147483647),
                ("pushl 65536 dup muli", 0),
                ("pushl 0x100000002 pushc 9 divi", 4),
                ("pushc 1 pushc -2 rshi", 2147483647),
                ("pushc 40 pushc 1 lshl", 1 << 40),
                ("pushc 31 pushc 1 lshi", -(1 << 31)),
                ("pushc 31 pushc 1 lshui", 1 << 31),
                ("pushc 0 notl", -1),
                ("pushc 0 noti", -1),
                ("pushc 0 notui", 4294967295),
                ("pushl -2 pushp HEAP astorel pushp HEAP aloadus", 65534),
                ("pushp HEAP valoadi", -2),
                ("pushp \"A\" aloadc", 65),
            ],
        );
    }

    #[test]
    fn what_the_original_leaves_open_is_settled() {
        assert_values(
            ":f ret :g ret",
            &[
                ("get1 get7 orl", 0),
                ("pushc -1 pushl 0x8000000000000000 divl", i64::MIN),
                ("pushc -1 pushl 0x8000000000000000 reml", 0),
                ("pushc 65 pushc 1 lshl", 2),
                ("pushc 33 pushc 1 lshc", 2),
                ("pushc 9 pushc 1 lshc", 0),
                ("pushc 5 pop incsp", 5),
                ("pushc 5 write1 incsp", 0),
                ("pushp f pushp g ne", 1),
                ("pushp g pushcs gt", 1),
                ("pushp f loaduc", 0),
                ("pushp 0x400000000000fff8 loadl", 0),
            ],
        );
    }

    #[test]
    fn control_may_enter_any_part_of_an_if() {
        assert_values(
            "",
            &[
                ("pushp arm rcall if (pushc 0) { :arm pushc 1 } else pushc 2", 1),
                ("pushp other rcall if (pushc 1) pushc 1 else { :other pushc 2 }", 2),
                ("pushc 0 pushp test rcall if (pushc 1 :test) pushc 3 else pushc 4", 4),
                ("pushc 5 if (pushc 0) if (pushc 0) pushc 6 else pushc 7", 5),
                ("pushpc get1 pushc 1 addl write1 if (get1 pushc 3 gt) rcall pop get1", 3),
            ],
        );
    }

    #[test]
    fn a_loop_of_many_tests_compiles() {
        let tests = "dup andl ".repeat(100);
        let load = "dup pushp 0x4000000000000000 addp loadc pop";
        let code = format!(
            "pushc 9 :next {load} pushc -1 addl if (dup nz {tests}) {{ pushp next rcall }}"
        );
        assert_values("", &[(&code, 0)]);
    }

    #[test]
    fn calls_nest_deeply() {
        let sum = ":sum if (dup) { dup pushc -1 addl pushp sum call addl } ret";
        assert_values(sum, &[("pushl 500000 pushp sum call", 125_000_250_000)]);
    }

    #[test]
    fn tail_calls_do_not_nest() {
        assert_values(
            ":even if (dup) { pushc -1 addl pushp odd rcall } pushc 1 addl ret\n\
             :odd if (dup) { pushc -1 addl get1 rcall } ret",
            &[
                ("pushp even write1 pushl 20000001 pushp even call", 0),
                ("pushl 20000001 pushp odd call", 1),
            ],
        );
    }

    #[test]
    fn the_status_is_modulo_256() {
        assert_eq!(run(":main pushl -3 hltr").status, Some(253));
    }
}

mod faults {
    use super::*;

    #[test]
    fn each_has_its_status_its_line_and_its_calls_and_follows_the_output() {
        for (code, status, message) in [
            ("pop", 1, "stack-underflow"),
            ("pushp putl call", 1, "stack-underflow"),
            (":more pushc 1 pushp more rcall", 1, "stack-overflow"),
            ("pushc 1 pushc 1 copy", 1, "no-such-cell"),
            ("pushp 0x3fffffffffffffff loadc", 5, "wild-pointer"),
            ("pushp 0x400000000000fff9 loadl", 5, "wild-pointer"),
            ("pushp 0x4000000100000000 loadc", 5, "wild-pointer"),
            ("pushcs loadc", 5, "wild-pointer"),
            ("pushc 1 pushp \"text\" storec", 5, "wild-pointer"),
            ("pushc -1 pushp putstr call", 5, "wild-pointer"),
            ("pushcs rcall", 5, "bad-jump"),
            ("pushp \"text\" call", 5, "bad-jump"),
            ("pushl 256 pushc 1 remc", 1, "division-by-zero"),
            ("pushc 2 panic", 1, "panic"),
            ("force_panic", 1, "panic"),
            ("pushp \"missing.so\" open", 2, "open-failed"),
            ("pushp STDLIB_ID pushp \"nothing\" invoke", 3, "invoke-failed"),
        ] {
            let ran =
                run(&format!(":f {code} ret\n:main pushc 1 pushp show call\npushp f call hlt"));
            assert_eq!(ran.stdout, "1 ", "{code}");
            assert!(ran.stderr.contains("a.chlore:2:"), "{code}: {ran:#?}");
            assert!(ran.stderr.contains("a.chlore:4:"), "{code}: {ran:#?}");
            ran.fails(status, &format!("error[{message}]"));
        }
    }

    #[test]
    fn endless_recursion_is_reported_briefly() {
        for routine in [":f pushp f call ret", ":f pushp g call ret :g pushp f call ret"] {
            let ran = run(&format!("{routine}\n:main pushp f call hlt"));
            assert!(ran.stderr.contains("a.chlore:2:") && ran.stderr.lines().count() < 100);
            ran.fails(1, "error[call-stack-overflow]");
        }
    }

    #[test]
    fn a_check_that_passes_is_not_blamed_for_the_fault_after_it() {
        let zero = "pushp 0x4000000000000000 loadl";
        run(&format!(":main {zero} panic ret")).fails(5, "error[return-without-call]");
        run(&format!(":main {zero} panic\nforce_panic")).fails(1, "a.chlore:3:1");
        run(&format!(":main {zero} if ()\nret\nforce_panic")).fails(1, "a.chlore:4:1");
        run(&format!(":main {zero} zr if ()\nret\nforce_panic")).fails(5, "a.chlore:3:1");
    }

    #[test]
    fn main_must_stop_itself() {
        run(":main pushc 1 pop").fails(5, "error[ran-off-the-end]");
        run(":main ret").fails(5, "error[return-without-call]");
    }

    #[test]
    fn the_chain_has_every_call_and_no_jump() {
        let ran = run(":ratio divl ret\n\
             :mean pushp ratio call ret\n\
             :report pushp mean rcall\n\
             :main pushp report write1\n  pushc 0 pushc 12 get1 call\n  hltr");
        assert_eq!(ran.status, Some(1));
        insta::assert_snapshot!(ran.stderr);
    }

    #[test]
    fn the_stack_has_the_limit_that_is_asked_for() {
        let folder = program(":main pushc 1 if (pushsp pushl 3000 gt) { pushp main rcall } hlt");
        folder.tercet("run a.chlore --stack 4K").ok();
        folder.tercet("run a.chlore --stack 2K").fails(1, "error[stack-overflow]");
    }

    #[test]
    fn the_optimiser_needs_no_cells_of_a_small_stack() {
        let folder = program(
            ":main pushp getargc call pushc 5 if (over over ls) swap pop
             :next dup dup pushp 0x4000000000000000 addp storec pushc -1 addl if (dup) { pushp next rcall } hltr",
        );
        folder.tercet("run a.chlore --stack 4 -- one").ok();
    }

    #[test]
    fn the_heap_grows_to_the_limit_that_is_asked_for() {
        let folder = program(
            "import \"alloc2.chloreh\"\n\
             :main pushc 7 pushl 2999999 pushl 3000000 pushp aseg call\n\
             if (get0) { pushc 9 hltr } addp dup write1 storec get1 loadc hltr",
        );
        assert_eq!(folder.tercet("run a.chlore --heap 4M").status, Some(7));
        assert_eq!(folder.tercet("run a.chlore --heap 2M").status, Some(9));
    }
}

mod commands {
    use super::*;

    const FAULTY: &str = "struct point { l:x l:height }\n:main\n  pushp \"hi\" pushp putsrt call\n  \
        +point.heigth\n  dupp\n  hlt";

    #[test]
    fn check_reports_several_errors_with_suggestions() {
        let ran = program(FAULTY).tercet("check a.chlore");
        assert_eq!(ran.status, Some(1));
        for suggestion in ["`putstr`", "`height`", "`dup`"] {
            assert!(ran.stderr.contains(suggestion), "{suggestion}: {}", ran.stderr);
        }
        insta::assert_snapshot!(ran.stderr);
    }

    #[test]
    fn the_older_dialect_is_recognised() {
        for jump in ["jmp", "jz", "jnz", "jeq", "jne", "jgt", "jls", "jge", "jle"] {
            run(&format!(":main pushp main {jump}")).fails(1, "older dialect");
        }
    }

    #[test]
    fn check_runs_nothing() {
        let folder = program(":main pushc 1 pushp show call force_panic");
        assert_eq!(folder.tercet("check a.chlore").ok(), "");
    }

    #[test]
    fn words_after_two_dashes_go_to_the_program() {
        let folder = program(":main pushp getargc call hltr");
        assert_eq!(folder.tercet("run a.chlore -- b.chlore --heap x").status, Some(3));
    }

    #[test]
    fn a_bad_size_is_a_usage_error() {
        program(":main hlt").tercet("run a.chlore --heap lots").fails(2, "--heap");
    }

    #[test]
    fn build_writes_the_same_module_each_time() {
        let folder = program(":main pushp \"a string of mine\" pushp putstr call hlt");
        let [first, second] = ["one.wasm", "two.wasm"].map(|name| {
            folder.tercet(&format!("build a.chlore --emit wasm -o {name}")).ok();
            std::fs::read(folder.path(name)).unwrap()
        });
        assert!(first.starts_with(b"\0asm\x01\0\0\0"));
        assert!(String::from_utf8_lossy(&first).contains("a string of mine"));
        assert_eq!(first, second);
    }

    #[test]
    fn a_failed_build_writes_nothing() {
        let folder = program(FAULTY);
        folder.tercet("build a.chlore --emit wasm -o a.wasm").fails(1, "putsrt");
        assert!(!folder.path("a.wasm").exists());
    }
}
