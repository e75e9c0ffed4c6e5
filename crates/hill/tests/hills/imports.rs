//! Each imported warrior gets its own source, or none.

use tercet_arena::Workers;
use tercet_hill::{Choices, Error, HillFile, Published};

use super::{Place, challenger};

type Files<'a> = &'a [(&'a str, &'a str)];

fn unlimited(place: &Place) -> HillFile<'static> {
    place.create("nano", Choices { unlimited: true, rounds: Some(2), ..Choices::default() })
}

/// The sources that the members get.
fn import(published: &Published, files: Files) -> Result<Vec<Option<String>>, Error> {
    let place = Place::new();
    let mut file = unlimited(&place);
    let is_listed = published.source_filter();
    let listed = files.iter().filter(|(path, _)| is_listed(path));
    let sources: Vec<_> = listed.map(|(path, text)| challenger(&file, path, text)).collect();
    file.import(published, &sources)?;
    let members = place.open().members()?;
    Ok(members.iter().map(|member| member.source.as_deref().map(str::to_owned)).collect())
}

fn list(entries: &[&str]) -> Published {
    let text: String = entries.iter().map(|entry| entry.replace('|', "\n") + "\n94\n").collect();
    let count = entries.len();
    Published::read(format!("{count}\n{text}").as_bytes(), &vec![0; 4 * count * count]).unwrap()
}

const THROWER: &str = ";name Thrower\n;author Ann\nmov 2, <2\njmp -1";
const WALKER: &str = ";name Walker\n;author Ann\nmov 0, 1";
const OTHER_WALKER: &str = ";name Walker\n;author Bo\nmov 0, 2";

#[test]
fn sources_of_one_file_name_are_told_apart_by_name_and_author() {
    let published = list(&["Walker|Bo|entry.red", "Thrower|Ann|entry.red", "Walker|Ann|entry.red"]);
    let files = [("a/entry.red", WALKER), ("b/entry.red", THROWER), ("c/ENTRY.RED", OTHER_WALKER)];
    let some = |text: &str| Some(text.to_owned());
    assert_eq!(import(&published, &files).unwrap(), [OTHER_WALKER, THROWER, WALKER].map(some));
    assert_eq!(import(&published, &files[..1]).unwrap(), [None, None, some(WALKER)]);
}

#[test]
fn an_import_that_would_have_to_guess_is_refused() {
    let files = [("a/entry.red", WALKER), ("b/entry.red", THROWER)];
    let error = import(&list(&["Runner|Cy|entry.red"]), &files).unwrap_err().to_string();
    assert!(error.contains("`a/entry.red` and `b/entry.red`"), "{error}");
    let error = import(&list(&["Walker|Ann|entry.red"; 2]), &files).unwrap_err().to_string();
    assert!(error.contains("listed twice"), "{error}");
}

#[test]
fn an_export_imports_whole_whatever_its_file_names_hold() {
    let long = format!("{}.red", "é".repeat(300));
    let paths = [
        "v1/same.red",
        "v2/same.red",
        "SAME.red",
        "line\nbreak.red",
        "tab\tand\u{2028}\u{200f}\u{1a}.red",
        "back\\slash.red",
        " spaces .txt ",
        "@0123abcd/folder.red",
        &long,
        "",
        "",
    ];
    let texts: Vec<_> = (0..paths.len()).map(|at| format!(";name Same\njmp 0, {at}")).collect();
    let mut files: Vec<_> = paths.into_iter().zip(texts.iter().map(String::as_str)).collect();

    let place = Place::new();
    let mut file = unlimited(&place);
    let challengers: Vec<_> =
        files.iter().map(|(path, text)| challenger(&file, path, text)).collect();
    file.add(&challengers, Workers::default()).unwrap();
    let exported = Published::of(&file.read().unwrap()).unwrap();
    let published = Published::read(exported.dat().as_bytes(), &exported.scores()).unwrap();

    files.reverse();
    let expected: Vec<_> = texts.iter().cloned().map(Some).collect();
    assert_eq!(import(&published, &files).unwrap(), expected);
}

#[test]
fn both_spellings_of_p_space_are_read() {
    for spelling in ["P-space", "P-Space"] {
        let published =
            Published::read(format!("1\nA\nB\na.red\n{spelling}\n").as_bytes(), &[0; 4]);
        assert_eq!(published.unwrap().dat(), "1\nA\nB\na.red\nP-Space\n");
    }
}
