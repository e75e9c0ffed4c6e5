//! The evolver and the markers, through the library.

mod support;

use support::{MemoryStore, assembled, driver, nano, render, rounds, search, with_tuning};
use tercet_evolve::{Code, Error, Evolved, Search, Space, Template, Variation};
use tercet_mars::Settings;

fn evolve(search: &Search<Code>, most_rounds: u64) -> Evolved {
    driver(None, 2).evolve(search, rounds(most_rounds), &render).unwrap()
}

#[test]
fn threads_and_a_stop_on_the_way_change_nothing() {
    let search = search(nano(), 1);
    let run = |store: &MemoryStore, most_rounds, threads| {
        driver(Some(store), threads).evolve(&search, rounds(most_rounds), &render).unwrap()
    };
    let unbroken = MemoryStore::default();
    assert!(!run(&unbroken, 70_000, 1).history.is_empty());
    let resumed = MemoryStore::default();
    run(&resumed, 30_000, 3);
    run(&resumed, 70_000, 2);
    assert_eq!(resumed.0, unbroken.0);
}

/// Every platform must reach these very numbers.
#[test]
fn a_seed_gives_one_result_and_that_beats_the_opponents() {
    let found = evolve(&search(nano(), 2), 350_000);
    assert!(found.lineages > 4 && found.warriors[0].score.value > 200.0, "{found:?}");
    assert_eq!((found.held_out.opponents, found.held_out.positions), (1, 7));
    assert_eq!((found.rounds, found.held_out.duel.points()), (351_197, 36));
}

/// Likewise, where warriors may be long enough for phrases.
#[test]
fn a_seed_gives_one_result_with_phrases_too() {
    let search = search(Settings { cycles: 200, ..Settings::preset("tiny").unwrap() }, 2);
    let found = evolve(&search, 20_000);
    assert_eq!((found.rounds, found.held_out.duel.points()), (23_768, 236));
}

#[test]
fn what_is_written_assembles_to_what_was_scored() {
    for settings in [nano(), Settings { icws88: true, length: 3, ..nano() }] {
        let found = evolve(&search(settings, 3), 10_000);
        assert!(found.warriors.len() > 1);
        for each in found.warriors {
            assert_eq!(assembled(&each.source, settings), Some(each.warrior), "{}", each.source);
        }
    }
}

#[test]
fn only_a_whole_state_of_the_same_search_is_resumed() {
    let first = search(nano(), 1);
    let store = MemoryStore::default();
    driver(Some(&store), 1).evolve(&first, rounds(1), &render).unwrap();
    let stored = store.text("state.json");
    for (search, text, reason) in [
        (&search(nano(), 2), stored.clone(), Error::OtherSearch),
        (&first, stored[..stored.len() / 2].to_owned(), Error::NotAState),
        (&first, stored.replace("\"genome\":[0", "\"genome\":[9"), Error::NotAState),
        (&first, stored.replace("\"version\":1", "\"version\":2"), Error::UnknownVersion),
    ] {
        let store = MemoryStore::with_state(&text);
        let error = driver(Some(&store), 1).evolve(search, rounds(1), &render).unwrap_err();
        assert_eq!((error.to_string(), store.text("state.json")), (reason.to_string(), text));
    }
}

/// Every text that a one-marker template takes, as far as its first line goes.
fn choices(marker: &str) -> Vec<i64> {
    let template: Template =
        with_tuning(&format!("dat 0, {marker}"), &[], |tuning| tuning.template(false))
            .unwrap()
            .unwrap();
    let warriors = (0..).map_while(|index| template.warrior(&vec![index]));
    warriors.map(|warrior| warrior.code[0].b.into()).collect()
}

#[test]
fn each_marker_has_its_choices() {
    assert_eq!(choices("!"), Vec::from_iter(0..80));
    assert_eq!(choices("!%3+10"), [10, 11, 12]);
    assert_eq!(choices("!(-1..2)"), [79, 0, 1, 2]);
    assert_eq!(choices("!(1..CORESIZE/8, 4):5"), [1, 5, 9]);
    assert_eq!(choices("!(1..12)?coprime"), [1, 3, 7, 9, 11]);
    assert_eq!(choices("!%5?odd"), [1, 3]);
    assert_eq!(choices("![4, 7, 10]?even:10 ; really!"), [4, 10]);
    assert_eq!(choices("!(1..20)?odd?coprime"), [1, 3, 7, 9, 11, 13, 17, 19]);
    assert_eq!(choices("!(MAXLENGTH..CORESIZE-MAXLENGTH, 35)"), [5, 40, 75]);
    assert_eq!(choices("!((1+1)*2..(MINDISTANCE+3), (2+1)*1)"), [4, 7]);
}

#[test]
fn the_search_starts_from_the_start_value_modulo_the_core() {
    for (marker, start) in [("!:-12", 68), ("!(-9..9):77", 77), ("![4, 77]?odd:-3", 77)] {
        let text = format!("dat 0, {marker}");
        let template = with_tuning(&text, &[], |tuning| tuning.template(false)).unwrap().unwrap();
        let first = template.warrior(&template.founder(0).unwrap()).unwrap();
        assert_eq!(first.code[0].b, start, "{marker}");
        assert_eq!(first, assembled(&text, nano()).unwrap());
    }
}

#[test]
fn redcodes_own_exclamation_marks_are_no_markers() {
    for text in
        ["x dat 1 != 2, !x", "dat !(1 == 2), ! 0 ; hi!", "Hello!\n;redcode\ndat 0\nend\nBye!"]
    {
        assert!(
            with_tuning(text, &[], |tuning| tuning.template(false)).unwrap().is_none(),
            "{text}"
        );
    }
}

#[test]
fn a_bad_marker_is_pointed_at() {
    for (marker, reason) in [
        ("!(5..1)", "lower end"),
        ("!(1..5, 0)", "step"),
        ("!(1..x)", "expected a number"),
        ("![a,", "lacks its `]`"),
        ("!%0", "nothing to choose"),
        ("!(2..8, 2)?odd", "nothing to choose"),
        ("!?prime", "filters"),
        ("!(1..5):9", "start value"),
    ] {
        let error =
            with_tuning(&format!("dat {marker}"), &[], |tuning| tuning.template(false).err())
                .unwrap();
        assert!(error.message.contains(reason) && error.span.start == 4, "{error:?}");
    }
}

#[test]
fn opcodes_modes_and_equs_are_tuned_together() {
    // Against a sitting target, only a MOV through a pointer that moves can win.
    let text = "![nop, mov, add]:nop.i 2, ![$, <, #]:#1\nLOOP equ 5\njmp LOOP, !(-9..-3)";
    let variations = [Variation { name: "LOOP".into(), range: -3..=5 }];
    let tuned = with_tuning(text, &variations, |tuning| {
        let template = tuning.template(false).unwrap().unwrap();
        let search = tuning.search(template, vec![assembled("jmp 0", nano()).unwrap()]).unwrap();
        driver(None, 2).tune(tuning, &search, rounds(tuning.default_rounds(&search))).unwrap()
    });
    assert!(tuned.text.starts_with("mov.i 2, <1\nLOOP equ -1\n"), "{}", tuned.text);
    assert!(tuned.before.value < 10.0 && tuned.after.value > 150.0, "{tuned:?}");
    let names: Vec<_> = tuned.changes.iter().map(|change| change.name.as_str()).collect();
    assert_eq!(names, ["1:1", "1:27", "LOOP", "3:11"]);
}
