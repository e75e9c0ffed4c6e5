//! Files that are not whole programs, and files that are several.

use super::{error_lines, program};
use crate::support::Folder;

#[test]
fn a_standard_header_may_be_imported_again() {
    let folder = program("import \"io.chloreh\" import \"x\" :main pushp greet call hlt");
    folder.write(
        "x",
        "import \"stdlib.chloreh\" import \"io.chloreh\" :greet pushc 7 pushp putl rcall",
    );
    assert_eq!(folder.tercet("run a.chlore").ok(), "7");
}

#[test]
fn a_header_is_checked_by_itself() {
    let folder = Folder::new();
    folder.write("x.chloreh", ":greet pushp \"hi\" pushp putstr call ret :flush sizeof u8 ret");
    folder.write("y.chloreh", ":greet\npushp nowhere call ret");
    assert_eq!(folder.tercet("check x.chloreh").stderr, "");
    assert_eq!(error_lines(&folder, "x.chloreh y.chloreh"), [2]);
    folder.tercet("run x.chloreh").fails(1, "`main`");
}

#[test]
fn an_imported_file_is_checked_where_it_is_imported() {
    let folder = program("import \"x.chloreh\" import \"y.chlore\" set N 1 :main pushp f call hlt");
    folder.write("x.chloreh", ":f pushc N pushp g rcall").write("y.chlore", ":g ret");
    assert_eq!(folder.tercet("check y.chlore a.chlore x.chloreh").stderr, "");
}

#[test]
fn two_programs_are_one_error_that_explains_itself() {
    let folder = Folder::new();
    folder.write("a.chlore", ":f ret\n:main hlt").write("b.chlore", ":f ret\n\n:main hlt");
    assert_eq!(error_lines(&folder, "a.chlore b.chlore"), [3]);
    folder.tercet("run a.chlore b.chlore").fails(1, "one program");
}

#[test]
fn only_a_first_line_may_name_an_interpreter() {
    let folder = program("import \"x\" :main pushc N hltr");
    folder.write("x", "#!/usr/bin/env tercet run\nset N 7");
    assert_eq!(folder.tercet("run a.chlore").status, Some(7));
    folder.write("a.chlore", "#!/usr/bin/env -S tercet run\n:main\n#!again\nhlt");
    assert_eq!(error_lines(&folder, "a.chlore"), [3]);
}
