use crate::support::Folder;

const FAULTY: &str = "step equ 4+gpa\ngap equ 3\n  add #step, 1\n  mvo 0, 1\n";

#[test]
fn reports_several_errors_at_the_users_own_lines() {
    let ran = Folder::new().write("a.red", FAULTY).tercet("check a.red");
    assert_eq!(ran.status, Some(1));
    insta::assert_snapshot!(ran.stderr);
}

#[test]
fn reports_as_json() {
    let ran = Folder::new().write("a.red", FAULTY).tercet("check a.red gone.red --format json");
    assert_eq!(ran.status, Some(1));
    let report = ran.json();
    let first = &report["diagnostics"][0];
    assert_eq!(
        (&first["file"], &first["line"], &first["column"]),
        (&"a.red".into(), &1.into(), &12.into())
    );
    assert_eq!(
        report["diagnostics"].as_array().unwrap().last().unwrap()["code"],
        "unreadable-file"
    );
}

#[test]
fn a_warning_is_no_failure() {
    Folder::new().write("a.red", "x1 dat 1\nx1 dat 2\n").tercet("check a.red").fails(0, "warning");
}

#[test]
fn a_load_file_builds_to_itself() {
    let folder = Folder::with_warriors();
    folder.tercet("build quickscan.red -o load.red").ok();
    assert_eq!(folder.tercet("build load.red").ok(), folder.read("load.red"));
    assert!(folder.read("load.red").contains("SEQ.I"));
}

#[test]
fn a_failed_build_leaves_the_earlier_output() {
    let folder = Folder::new();
    folder
        .write("a.red", FAULTY)
        .write("out.rc", "earlier")
        .tercet("build a.red -o out.rc")
        .fails(1, "does not assemble");
    assert_eq!(folder.read("out.rc"), "earlier");
}

#[test]
fn a_build_does_not_replace_its_source() {
    Folder::with_warriors().tercet("build imp.red -o ./imp.red").fails(2, "is an input");
}

#[test]
fn a_folder_stands_for_its_source_files() {
    let folder = Folder::new();
    for name in ["a.red", "b.RC", "c.redcode", "._a.red", "notes.txt", "below/d.red"] {
        folder.write(&format!("hill/{name}"), "mvo 0, 1\n");
    }
    let report = folder.tercet("check hill --format json").json();
    let files: Vec<_> =
        report["diagnostics"].as_array().unwrap().iter().map(|it| &it["file"]).collect();
    assert_eq!(files.len(), 3);
    for (file, name) in files.iter().zip(["a.red", "b.RC", "c.redcode"]) {
        assert!(file.as_str().unwrap().ends_with(name), "{file}");
    }
}

#[test]
fn a_folder_of_other_files_says_how_to_name_them() {
    let folder = Folder::new();
    folder.write("hill/a.txt", "jmp 0").write("hill/b.txt", "jmp 0").write("hill/README", "");
    folder.tercet("check hill").fails(1, "*.txt`");
    folder.tercet("tournament hill").fails(1, "has no .red, .rc, .redcode or .war file");
    folder.tercet("check hill/a.txt hill/b.txt").ok();
}

#[test]
fn a_header_or_an_include_is_checked_by_itself() {
    let folder = Folder::new();
    folder.write("a.chloreh", ":twice dup addl ret").write("a.frame", "const A = 2;");
    assert_eq!(folder.tercet("check a.chloreh a.frame").stderr, "");
    folder.write("a.chloreh", ":twice dupe ret").tercet("check a.chloreh").fails(1, "dupe");
    folder.write("a.frame", "const A = B;").tercet("check a.frame").fails(1, "`B`");
}

#[test]
fn a_folder_may_hold_several_programs_and_their_parts() {
    let folder = Folder::new();
    folder
        .write("all/one.chlore", "import \"part.chloreh\" :main pushp help call hlt :back ret")
        .write("all/part.chloreh", ":help pushp back call ret")
        .write("all/two.chlore", ":main hlt")
        .write("all/one.frame", "application CUI; const B = 1; include \"part.frame\"; begin end.")
        .write("all/part.frame", "const A = B;");
    assert_eq!(folder.tercet("check all").stderr, "");
    folder.write("all/part.frame", "const A = C;").tercet("check all").fails(1, "1 error,");
}

#[test]
fn chlore_units_without_a_main_are_linked_in_a_folder() {
    let folder = Folder::new();
    folder.write("p/main.chlore", ":main pushp help call hlt");
    folder.tercet("check p").fails(1, "`help`");
    folder.write("p/unit.chlore", ":help ret");
    assert_eq!(folder.tercet("check p").stderr, "");
}
