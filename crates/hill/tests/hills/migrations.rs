//! Hills that earlier releases wrote.

use tercet_arena::Ranking;
use tercet_hill::{Choices, Error, HillFile, Published};

use super::{Place, add_bombers, everything, stored};

const STORED: [&str; 9] = [
    "limited",
    "retiring",
    "unlimited",
    "push-off",
    "diversity",
    "sd",
    "melee",
    "imported",
    "sourceless",
];

/// Compares a hill with the text and the two CSV tables that the release printed for it.
#[track_caller]
fn assert_as_printed(file: &HillFile, name: &str) {
    let printed = String::from_utf8(stored(&format!("{name}.txt"))).unwrap();
    let printed = printed.replace("ranked by sd", "ranked by manhattan");
    assert!(printed.contains(&format!(", {}\n", file.rules().summary())), "{name}");

    let hill = file.read().unwrap();
    let rows = hill.standings();
    let mut table = String::new();
    for row in &rows {
        let member = &row.member;
        let counts =
            row.total.map(|total| format!("{},{},{}", total.wins, total.losses, total.ties));
        table += &format!("{},{:?},{:?},{:?},", row.rank, member.name, member.author, member.file);
        table += &counts.unwrap_or(",,".to_owned());
        table += &format!(",{:.2},{:.2},{},{}", row.score, row.mean, member.age, member.id);
        for pairing in rows.iter().filter_map(|other| hill.pairing(row.seat, other.seat)) {
            table += &format!(",{:.2}", pairing.score());
        }
        table.push('\n');
    }
    let (standings, history) = printed.split_once("time,name,author").unwrap();
    assert!(
        standings.ends_with(&table) && standings.contains(&format!(": {} warriors", rows.len()))
    );

    let events = file.history().unwrap();
    assert_eq!(events.len(), history.lines().count() - 1);
    for (event, line) in events.iter().zip(history.lines().skip(1)) {
        let kind = serde_json::json!(event.kind);
        let start = format!("{:?},{:?},{:?},{kind},", event.time, event.name, event.author);
        assert!(line.starts_with(&format!("{start}{},{},", event.id, event.age)), "{name}: {line}");
    }
}

fn version(place: &Place) -> i32 {
    place.sqlite().pragma_query_value(None, "user_version", |row| row.get(0)).unwrap()
}

#[test]
fn every_kind_of_hill_opens_as_it_was_printed_and_only_a_writer_migrates_it() {
    for name in STORED {
        let place = Place::with_stored(name);
        let before = place.bytes();
        assert_as_printed(&place.open(), name);
        assert!(place.bytes() == before, "{name}");

        place.open().remove(&[]).unwrap();
        assert_eq!(version(&place), 2);
        assert_as_printed(&place.open(), name);
        assert_eq!(place.file_count(), 1);
    }
}

#[test]
fn a_migrated_hill_plays_on_as_a_new_one_does() {
    let old = Place::with_stored("sd");
    assert_eq!(old.open().rules().ranking, Ranking::Manhattan);
    let new = Place::new();
    let mut file = HillFile::create(&new.path, old.open().rules().clone()).unwrap();
    for member in old.open().members().unwrap() {
        let challenger = super::challenger(&file, &member.file, &member.source.unwrap());
        file.add(&[challenger], Default::default()).unwrap();
    }
    let [migrated, fresh] = [old, new].map(|place| {
        assert_eq!(add_bombers(&mut place.open(), &[3044]).played, 7);
        place.open().read().unwrap().scores().unwrap()
    });
    assert_eq!(migrated, fresh);
}

#[test]
fn the_migrations_lead_to_the_tables_of_a_new_hill() {
    let migrated = Place::with_stored("limited");
    migrated.open().remove(&[]).unwrap();
    let new = Place::new();
    new.create("94", Choices::default());
    let [migrated, new] = [migrated, new].map(|place| {
        let query =
            "SELECT group_concat(concat_ws(' ', t.name, c.name, c.type, c.\"notnull\", c.pk))
            FROM sqlite_schema AS t, pragma_table_info(t.name) AS c";
        place.sqlite().query_row(query, [], |row| row.get::<_, String>(0)).unwrap()
    });
    assert_eq!(migrated, new);
}

#[test]
fn a_migration_that_fails_halfway_changes_nothing() {
    let place = Place::with_stored("sd");
    let mut file = place.open();
    // The migration's second step adds this column.
    place.sqlite().execute_batch("ALTER TABLE hill ADD COLUMN secret BLOB").unwrap();
    let before = place.bytes();
    assert!(matches!(file.remove(&[]), Err(Error::Damaged(_))));
    assert!(place.bytes() == before);
}

#[test]
fn old_names_and_labels_are_exported_in_the_present_form() {
    let place = Place::with_stored("unlimited");
    let odd_name = format!("a\u{2028}b\u{200f}{}", "c".repeat(200_000));
    place.sqlite().execute("UPDATE warriors SET name = ? WHERE id = 1", [&odd_name]).unwrap();
    let list = Published::of(&place.open().read().unwrap()).unwrap().dat();
    assert_eq!(list.lines().nth(1).unwrap(), format!("a\u{fffd}b\u{fffd}{}…", "c".repeat(195)));
    assert!(list.contains("switcher.red\nP-Space\n"));
    assert_eq!(place.open().member(&odd_name).unwrap().id, 1);
}

/// `sqlite3 .dump` keeps the tables, and loses the two numbers of the header.
#[test]
fn a_hill_that_was_restored_from_a_dump_opens() {
    for is_migrated in [false, true] {
        let place = Place::with_stored("sd");
        if is_migrated {
            place.open().remove(&[]).unwrap();
        }
        let before = everything(&place.open());
        let forget =
            "PRAGMA journal_mode = delete; PRAGMA application_id = 0; PRAGMA user_version = 0";
        place.sqlite().execute_batch(forget).unwrap();
        assert_eq!(everything(&place.open()), before);
        place.open().remove(&[]).unwrap();
        assert_eq!(version(&place), 2);
        assert_eq!(everything(&place.open()), before);

        place.sqlite().execute_batch(&format!("{forget}; UPDATE hill SET version = 99")).unwrap();
        assert_eq!(HillFile::open(&place.path).unwrap_err(), Error::UnknownVersion);
    }
    let place = Place::new();
    std::fs::write(&place.path, "BEGIN TRANSACTION;\nCREATE TABLE hill (rules TEXT NOT NULL")
        .unwrap();
    assert_eq!(HillFile::open(&place.path).unwrap_err(), Error::Dump);
}
