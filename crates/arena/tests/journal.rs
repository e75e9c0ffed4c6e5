//! The journal's stored format.

use tercet_arena::{Battle, Duel, Journal, JournalError, Key, Standings};
use tercet_mars::{Instruction, Seed, Settings, Warrior};

const DUEL: Duel = Duel { wins: 7, losses: 2, ties: 1, steps: 12345 };

/// As the first release wrote it. Every later one must read it.
const VERSION_1: &str = "tercet journal 1\na36a1761e6da1e8da45dda4be44df735 7 2 1 12345 134e10a4\n";

fn key() -> Key {
    let battle = Battle::new(Settings::default(), 10, Seed::Position(4000));
    let warrior = Warrior::new(vec![Instruction { b: 5, ..Instruction::EMPTY }]);
    let pinned = Warrior { pin: Some(3), ..warrior.clone() };
    Key::of_battle(&battle).between(Key::of_warrior(&warrior), Key::of_warrior(&pinned))
}

#[test]
fn version_1_is_read_and_written() {
    assert_eq!(
        Journal::read(b"").unwrap().mending().to_owned() + &Journal::line(key(), DUEL),
        VERSION_1
    );
    assert_eq!(Journal::read(VERSION_1.as_bytes()).unwrap().get(key()), Some(DUEL));
    assert_eq!(
        Journal::read(VERSION_1.replace('\n', "\r\n").as_bytes()).unwrap().get(key()),
        Some(DUEL)
    );
}

#[test]
fn a_journal_cut_anywhere_takes_new_lines() {
    for length in 0..VERSION_1.len() - 1 {
        let journal = Journal::read(&VERSION_1.as_bytes()[..length]).unwrap();
        assert_eq!(journal.get(key()), None);
        let mended =
            [&VERSION_1[..length], journal.mending(), &Journal::line(key(), DUEL)].concat();
        assert_eq!(Journal::read(mended.as_bytes()).unwrap().get(key()), Some(DUEL));
    }
}

#[test]
fn a_changed_line_is_not_believed() {
    assert_eq!(
        Journal::read(VERSION_1.replace(" 7 2 ", " 8 1 ").as_bytes()).unwrap().get(key()),
        None
    );
    assert_eq!(Journal::read(b"tercet journal 11\n").unwrap_err(), JournalError::UnknownVersion);
}

#[test]
fn the_pairs_of_a_round_robin_come_once_each() {
    let expected: Vec<_> =
        (0..200).flat_map(|second| (0..second).map(move |first| [first, second])).collect();
    assert_eq!((0..Standings::count(200)).map(Standings::pair).collect::<Vec<_>>(), expected);
}
