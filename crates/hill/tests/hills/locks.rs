//! Other programs that use a hill at the same time.

use std::ops::ControlFlow;
use std::sync::{Arc, Barrier, Mutex};

use tercet_hill::{Choices, Error, HillFile, OnWait, Wait};

use super::{Place, add_bombers};

/// Gives up at the first announcement, and keeps that.
fn impatient() -> (OnWait<'static>, Arc<Mutex<Option<&'static str>>>) {
    let heard = Arc::new(Mutex::new(None));
    let own = Arc::clone(&heard);
    let on_wait = move |wait: Wait| {
        *own.lock().unwrap() = wait.announcement;
        if wait.announcement.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    (Arc::new(on_wait), heard)
}

#[test]
fn a_reader_does_not_block_a_writer() {
    let place = Place::new();
    add_bombers(&mut place.create("nano", Choices::default()), &[4]);
    let reader = place.sqlite();
    reader.execute_batch("BEGIN").unwrap();
    let count = || reader.query_row("SELECT count(*) FROM members", [], |row| row.get::<_, u32>(0));
    assert_eq!(count(), Ok(1));

    let mut file = HillFile::open_with(&place.path, impatient().0).unwrap();
    add_bombers(&mut file, &[8, 12]);
    assert_eq!(place.open().members().unwrap().len(), 3);
    assert_eq!(count(), Ok(1));
}

#[test]
fn a_writer_blocks_only_writers_whose_wait_is_announced_and_can_be_ended() {
    let place = Place::new();
    add_bombers(&mut place.create("nano", Choices::default()), &[4]);
    let writer = place.sqlite();
    writer.execute_batch("BEGIN EXCLUSIVE; DELETE FROM members").unwrap();

    let (on_wait, heard) = impatient();
    let mut file = HillFile::open_with(&place.path, on_wait).unwrap();
    assert_eq!(file.read().unwrap().members().len(), 1);
    let names = ["B4".to_owned()];
    assert_eq!(file.remove(&names).unwrap_err(), Error::Interrupted);
    assert!(heard.lock().unwrap().unwrap().contains("locked"));
    drop(writer);
    assert_eq!(file.remove(&names).unwrap().len(), 1);
}

#[test]
fn challenges_of_a_melee_hill_take_turns() {
    let place = Place::new();
    let choices = Choices { melee: true, size: Some(8), rounds: Some(30), ..Choices::default() };
    place.create("tiny", choices);
    let start = Barrier::new(8);
    let challenge = |number: usize| {
        let mut file = place.open();
        start.wait();
        add_bombers(&mut file, &[4 * number]).played
    };
    let played: u64 = std::thread::scope(|scope| {
        let threads: Vec<_> =
            (1..=8).map(|number| scope.spawn(move || challenge(number))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).sum()
    });
    assert_eq!(played, 8);
    assert_eq!(place.open().members().unwrap().len(), 8);
    assert_eq!(place.file_count(), 1);
}
