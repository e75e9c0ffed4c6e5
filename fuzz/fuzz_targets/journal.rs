//! The journal reader. Whatever it accepts must take new lines, and survive a torn one.
#![no_main]

use libfuzzer_sys::fuzz_target;
use tercet_arena::{Duel, Journal, Key};
use tercet_mars::Warrior;

/// Adds to a journal as a resumed tournament does.
fn append(file: &mut Vec<u8>, text: &[u8]) {
    let journal = Journal::read(file).unwrap();
    file.extend(journal.mending().bytes().chain(text.iter().copied()));
}

fuzz_target!(|input: &[u8]| {
    if Journal::read(input).is_err() {
        return;
    }
    let [first, torn, last] =
        [0, 1, 2].map(|start| Key::of_warrior(&Warrior { start, ..Warrior::new(Vec::new()) }));
    let sum: u64 = input.iter().copied().map(u64::from).sum();
    let duel = Duel { wins: sum, losses: sum % 7, ties: 0, steps: sum << 20 };
    let line = |key| Journal::line(key, duel).into_bytes();
    let cut = input.len() % line(torn).len();

    let mut file = input.to_vec();
    append(&mut file, &line(first));
    append(&mut file, &line(torn)[..cut]);
    append(&mut file, &line(last));

    let journal = Journal::read(&file).unwrap();
    assert_eq!([journal.get(first), journal.get(last)], [Some(duel); 2]);
    let lacks_only_its_end = cut + 1 == line(torn).len();
    let before = Journal::read(input).unwrap().get(torn);
    assert_eq!(journal.get(torn), if lacks_only_its_end { Some(duel) } else { before });
    assert_eq!(journal.mending(), "");
});
