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
