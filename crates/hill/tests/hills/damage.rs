//! A damaged file never gives standings.

use tercet_hill::{Choices, Error, HillFile, Secret};

use super::{Place, add_bombers};

#[track_caller]
fn assert_damaged(place: &Place, what: &str) {
    let before = place.bytes();
    let read = HillFile::open(&place.path).and_then(|file| file.read());
    assert!(matches!(read, Err(Error::Damaged(_))), "{what}: {:?}", read.map(drop));
    assert!(place.bytes() == before, "{what}");
}

#[test]
fn a_hill_that_is_cut_anywhere_is_damaged() {
    for is_migrated in [false, true] {
        let place = Place::with_stored("limited");
        if is_migrated {
            place.open().remove(&[]).unwrap();
        }
        let whole = place.bytes();
        let pages = (0..whole.len()).step_by(4096);
        let within_pages = (1..whole.len()).step_by(499);
        for length in pages.chain(within_pages).chain([16, 60, 99, 100, whole.len() - 1]) {
            std::fs::write(&place.path, &whole[..length]).unwrap();
            assert_damaged(&place, &format!("cut to {length}"));
        }
    }
}

#[test]
fn a_page_of_zeros_is_damage() {
    let place = Place::with_stored("unlimited");
    let whole = place.bytes();
    for start in (4096..whole.len()).step_by(4096) {
        let mut bytes = whole.clone();
        bytes[start..start + 4096].fill(0);
        std::fs::write(&place.path, bytes).unwrap();
        assert_damaged(&place, &format!("zeros at {start}"));
    }
}

#[test]
fn tables_that_disagree_are_damage() {
    for change in [
        "DELETE FROM members WHERE warrior = 3",
        "INSERT INTO members VALUES (1, 0)",
        "UPDATE members SET age = age + 1",
        "DELETE FROM warriors WHERE id = 3",
        "DELETE FROM codes WHERE id = 3",
        "DELETE FROM history WHERE kind = 'removed'",
        "DELETE FROM history WHERE kind = 'failed'",
        "DELETE FROM duels WHERE first = 3 AND second = 5",
        "UPDATE duels SET wins = wins + 1",
        "INSERT INTO hill SELECT * FROM hill",
        "DROP TABLE members",
    ] {
        let place = Place::with_stored("limited");
        place.sqlite().execute_batch(&format!("PRAGMA foreign_keys = OFF; {change}")).unwrap();
        assert_damaged(&place, change);
    }
}

#[test]
fn a_hill_that_lost_its_secret_does_not_play_on_a_public_seed() {
    let place = Place::new();
    let choices = Choices { secret: Some(Secret::new([7; 32])), ..Choices::default() };
    add_bombers(&mut place.create("nano", choices), &[4]);
    place.sqlite().execute_batch("UPDATE hill SET secret = NULL").unwrap();
    assert_damaged(&place, "no secret");
}
