//! Small searches, and a store in memory.

#![allow(dead_code, reason = "each test file uses its own part")]

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::num::NonZeroUsize;
use std::time::Duration;

use tercet_arena::{Battle, Workers};
use tercet_evolve::{
    Budget, Clock, Code, Driver, Error, ReportPage, Search, Store, StoreError, Tuning, Variation,
};
use tercet_mars::{Seed, Settings, Warrior};
use tercet_redcode::{Options, assemble};
use tercet_source::{Source, Sources};

pub fn nano() -> Settings {
    Settings { cycles: 100, ..Settings::preset("nano").unwrap() }
}

pub fn assembled(text: &str, settings: Settings) -> Option<Warrior> {
    let mut sources = Sources::default();
    let file = sources.add(Source::new("", text));
    assemble(&sources, file, &Options::new(settings)).warrior
}

pub fn bombers(count: u32, settings: Settings) -> Vec<Warrior> {
    let bomber = |step| assembled(&format!("add #{step}, 1\nmov 2, 7\njmp -2"), settings).unwrap();
    (1..=count).map(|step| bomber(3 * step)).collect()
}

pub fn search(settings: Settings, seed: u64) -> Search<Code> {
    Search::new(settings, Code::new(settings, &[]).unwrap(), bombers(12, settings), seed).unwrap()
}

pub fn with_tuning<T>(text: &str, variations: &[Variation], then: impl FnOnce(&Tuning) -> T) -> T {
    let mut sources = Sources::default();
    let file = sources.add(Source::new("", text));
    let battle = &Battle::new(nano(), 100, Seed::Checksum);
    then(&Tuning { sources: &sources, file, variations, battle, most_candidates: 8000, seed: 1 })
}

pub fn rounds(rounds: u64) -> Budget {
    Budget { time: None, rounds: Some(rounds), islands: 16 }
}

struct StoppedClock;

impl Clock for StoppedClock {
    fn elapsed(&self) -> Duration {
        Duration::ZERO
    }
}

pub fn driver(store: Option<&MemoryStore>, threads: usize) -> Driver<'_> {
    Driver {
        clock: &StoppedClock,
        store: store.map(|store| store as &dyn Store),
        executor: None,
        workers: Workers { threads: NonZeroUsize::new(threads), ..Workers::default() },
        observer: &|_| {},
    }
}

/// A report that is just its warriors' sources.
pub fn render(page: &ReportPage) -> Vec<(String, String)> {
    let replay_file = |label| (format!("replay-{label}.html"), String::new());
    let mut files = Vec::from_iter(page.replays.iter().map(|replay| replay_file(replay.label)));
    let sources = page.warriors.iter().map(|warrior| warrior.source.as_str()).collect();
    files.push(("report.html".to_owned(), sources));
    files
}

/// After every change, it checks that any report agrees with the warriors, as a kill could come then.
#[derive(Default)]
pub struct MemoryStore(pub RefCell<BTreeMap<String, String>>);

impl MemoryStore {
    pub fn with_state(json: &str) -> Self {
        Self(RefCell::new([("state.json".to_owned(), json.to_owned())].into()))
    }

    pub fn text(&self, name: &str) -> String {
        self.0.borrow()[name].clone()
    }

    fn check_report(&self) {
        let files = self.0.borrow();
        let warriors = files.iter().filter(|(name, _)| name.ends_with(".red"));
        let sources: String = warriors.map(|(_, source)| source.as_str()).collect();
        if let Some(report) = files.get("report.html") {
            assert_eq!(*report, sources);
        }
    }
}

impl Store for MemoryStore {
    fn lock(&self) -> Result<(), StoreError> {
        Ok(())
    }

    fn read_state(&self) -> Result<Option<Vec<u8>>, StoreError> {
        Ok(self.0.borrow().get("state.json").map(|json| json.clone().into_bytes()))
    }

    fn write_state(&self, json: &str) -> Result<(), StoreError> {
        self.write("state.json", json)
    }

    fn give_up_state(&self, reason: &Error) -> Result<(), StoreError> {
        Err(StoreError { kind: ErrorKind::InvalidData, message: reason.to_string() })
    }

    fn write(&self, name: &str, text: &str) -> Result<(), StoreError> {
        self.0.borrow_mut().insert(name.to_owned(), text.to_owned());
        self.check_report();
        Ok(())
    }

    fn remove(&self, name: &str) -> Result<(), StoreError> {
        self.0.borrow_mut().remove(name);
        self.check_report();
        Ok(())
    }
}
