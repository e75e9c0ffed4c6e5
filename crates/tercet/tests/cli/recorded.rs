//! `tercet pmars` prints what pMARS was recorded to print.

use std::fs;

use crate::redcode_records::{FORGIVEN, UNLIKE_0_9_5, fights, path, recorded_cases, transcript};
use crate::support::{Folder, Ran};

fn pmars(folder: &Folder, dialect: &str, line: &str) -> Ran {
    folder.tercet(&format!("pmars --dialect {dialect} {line}"))
}

#[test]
fn the_cases_assemble_and_fight_as_in_pmars() {
    for case in recorded_cases() {
        let record = fs::read_to_string(case.with_extension("out")).unwrap();
        let ours = transcript(&case, &pmars);
        if UNLIKE_0_9_5.iter().any(|name| case.ends_with(name)) {
            let in_0_9_2 = |text: &str| text.split("$ pmars-0.9.5").next().unwrap().to_owned();
            assert_eq!(in_0_9_2(&ours), in_0_9_2(&record), "{}", case.display());
        } else {
            assert_eq!(ours, record, "{}", case.display());
        }
    }
}

#[test]
fn standard_departs_from_0_9_5_as_documented() {
    let [constants, equality, chain] = UNLIKE_0_9_5.map(|name| path("cases").join(name));
    for (case, theirs, ours) in
        [(constants, "$    95,", "$    94,"), (chain, "$     1, $     1", "$     0, $     1")]
    {
        let mut record = fs::read_to_string(case.with_extension("out")).unwrap();
        let start = record.rfind(theirs).unwrap();
        record.replace_range(start..start + theirs.len(), ours);
        assert_eq!(transcript(&case, &pmars), record);
    }
    assert!(transcript(&equality, &pmars).ends_with("DAT.F  $     0, $     1     \n\n[0]\n"));
}

#[test]
fn a_files_form_is_forgiven_where_pmars_misreads_it() {
    for (name, length) in FORGIVEN.into_iter().zip([1, 2]) {
        let case = fs::read(path(&format!("cases/{name}.red"))).unwrap();
        let listing = Folder::new().feed("pmars -r 0 -", case).ok();
        assert!(listing.contains(&format!("(length {length})")), "{listing}");
    }
}

#[test]
fn the_examples_fight_as_in_pmars() {
    assert_eq!(fights(&pmars), fs::read_to_string(path("fights.tsv")).unwrap());
}
