//! Which warriors a path stands for. A folder and an archive of it must agree.

use std::path::PathBuf;
use std::sync::Mutex;

use tercet_corewar::operations::files::{MemoryFiles, read_warriors};
use tercet_corewar::operations::{Content, Context, Error, Listener, Notice};

#[derive(Default)]
struct Notes(Mutex<Vec<String>>);

impl Listener for Notes {
    fn notice(&self, notice: Notice) {
        self.0.lock().unwrap().push(notice.in_words(|switch| format!("--{switch}")));
    }
}

/// The warriors' files, and the notices.
type Reading = (Vec<String>, Vec<String>);

fn read(files: &MemoryFiles, paths: &[&str], recursive: bool) -> Result<Reading, Error> {
    let notes = Notes::default();
    let paths: Vec<_> = paths.iter().map(PathBuf::from).collect();
    let context = Context { threads: None, listener: &notes };
    let warriors = read_warriors(files, &paths, recursive, context)?;
    let names = warriors.into_iter().map(|warrior| warrior.file).collect();
    Ok((names, notes.0.into_inner().unwrap()))
}

fn tar_of(names: &[&str]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for name in names {
        let mut header = tar::Header::new_gnu();
        header.set_size(5);
        archive.append_data(&mut header, name, &b"jmp 0"[..]).unwrap();
    }
    archive.into_inner().unwrap()
}

/// Reads these files as the folder `x` and as the archive `x`, which must give the same.
#[track_caller]
fn read_both(names: &[&str], recursive: bool) -> Reading {
    let mut folder = MemoryFiles::default();
    for name in names {
        folder.add(&format!("x/{name}"), b"jmp 0".to_vec());
    }
    let mut archive = MemoryFiles::default();
    archive.add("x", tar_of(names));
    let reading = read(&folder, &["x"], recursive).unwrap();
    assert_eq!(read(&archive, &["x"], recursive).unwrap(), reading);
    reading
}

#[test]
fn a_folder_without_warriors_stands_for_its_subfolders() {
    let names = ["stones/b.red", "imps/deep/er/a.WAR", ".git/c.red", "imps/deep/er/._a.red"];
    let (warriors, notices) = read_both(&names, false);
    assert_eq!(warriors, ["x/imps/deep/er/a.WAR", "x/stones/b.red"]);
    assert_eq!(notices, [""; 0]);
}

#[test]
fn subfolders_beside_warriors_are_named_and_count_only_if_recursive() {
    let names = ["top.red", "old/deep/a.red", "new/b.red", "pictures/c.png"];
    let (warriors, notices) = read_both(&names, false);
    assert_eq!(warriors, ["x/top.red"]);
    let notice =
        "passed over the subfolders `new` and `old` in `x`; --recursive includes subfolders";
    assert_eq!(notices, [notice]);

    let (warriors, notices) = read_both(&names, true);
    assert_eq!(warriors, ["x/new/b.red", "x/old/deep/a.red", "x/top.red"]);
    assert!(notices.len() == 1 && notices[0].contains("`pictures/c.png`"), "{notices:?}");
}

#[test]
fn many_other_files_make_one_short_notice() {
    let names = ["a.red", "1.txt", "2.txt", "3.txt", "4.txt", "5.txt", "6.txt", "7.txt"];
    let (_, notices) = read_both(&names, false);
    assert!(notices.len() == 1 && notices[0].contains("`5.txt` and 2 more"), "{notices:?}");
}

#[test]
fn a_place_without_warriors_is_an_error_only_if_all_are() {
    let mut files = MemoryFiles::default();
    files.add("ann/warrior.txt", b"jmp 0".to_vec());
    files.add("bob/imp.red", b"mov 0, 1".to_vec());
    files.add("cy.tar", tar_of(&["warrior.txt"]));
    let (warriors, notices) = read(&files, &["ann", "bob", "cy.tar"], false).unwrap();
    assert_eq!(warriors, ["bob/imp.red"]);
    assert_eq!(notices.len(), 2);
    assert!(notices.iter().all(|notice| notice.contains("only `warrior.txt`")), "{notices:?}");

    let error = read(&files, &["ann"], false).unwrap_err().to_string();
    assert!(error.contains("`ann` has no .red") && error.contains("*.txt"), "{error}");
}

#[test]
fn an_archive_keeps_both_files_of_one_name() {
    let mut files = MemoryFiles::default();
    files.add("x.tar", tar_of(&["a.red", "a.red"]));
    assert_eq!(read(&files, &["x.tar"], false).unwrap().0.len(), 2);
}

#[test]
fn an_archive_with_a_warriors_extension_is_not_assembled() {
    let mut files = MemoryFiles::default();
    files.add("x/site.war", tar_of(&["a.red"]));
    let warriors = read_warriors(&files, &["x".into()], false, Context::default()).unwrap();
    assert!(matches!(&warriors[0].content, Content::Unreadable(why) if why.contains("archive")));
}

#[test]
fn a_very_deep_archive_is_refused() {
    let mut files = MemoryFiles::default();
    files.add("x.tar", tar_of(&[&("d/".repeat(400) + "a.red")]));
    assert!(read(&files, &["x.tar"], false).unwrap_err().to_string().contains("folders deep"));
}
