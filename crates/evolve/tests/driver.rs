//! Time limits, interruptions and executors. The clock here counts rounds, so no test is timed.

mod support;

use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use support::{MemoryStore, bombers, driver, nano, render, rounds, search, with_tuning};
use tercet_arena::{Estimate, Workers};
use tercet_evolve::{
    Budget, Clock, Code, Driver, Error, Executor, Search, SearchEvent, Variation, Worker,
};
use tercet_mars::Settings;

/// Only rounds take time.
#[derive(Default)]
struct RoundClock {
    microseconds: AtomicU64,
}

impl Clock for RoundClock {
    fn elapsed(&self) -> Duration {
        Duration::from_micros(self.microseconds.load(Relaxed))
    }
}

/// Runs `work` with so many seconds, and checks that it takes no more than is allowed. `cost` gives
/// the microseconds of a round from those that have passed, of which `reading` pass before the search.
fn within<T>(
    seconds: u64,
    reading: u64,
    cost: impl Fn(u64) -> u64 + Sync,
    store: Option<&MemoryStore>,
    work: impl FnOnce(Driver, Budget) -> Result<T, Error>,
) -> T {
    let clock = RoundClock { microseconds: reading.into() };
    let progress = |rounds: u64| {
        clock.microseconds.fetch_add(rounds * cost(clock.microseconds.load(Relaxed)), Relaxed);
        ControlFlow::Continue(())
    };
    let untimed = driver(store, 1);
    let workers = Workers { progress: &progress, ..untimed.workers };
    let time = Duration::from_secs(seconds);
    let budget = Budget { time: Some(time), rounds: None, islands: 16 };
    let result = work(Driver { clock: &clock, workers, ..untimed }, budget).unwrap();

    let allowed = time * 2 / 3..=time + (time / 10).max(Duration::from_secs(1));
    assert!(allowed.contains(&clock.elapsed()), "{:?} of {time:?}", clock.elapsed());
    result
}

fn large_search() -> Search<Code> {
    let settings = Settings { cycles: 100, ..Settings::default() };
    Search::new(settings, Code::new(settings, &[]).unwrap(), bombers(895, settings), 1).unwrap()
}

#[test]
fn a_second_against_895_opponents_scores_the_best_against_them_all() {
    let search = large_search();
    let store = MemoryStore::default();
    let evolved = within(
        1,
        200_000,
        |_| 100,
        Some(&store),
        |driver, budget| driver.evolve(&search, budget, &render),
    );
    assert_eq!(evolved.shortened.unwrap().opponents_scored, 895);
    assert!(evolved.rounds > 4000 && evolved.held_out.duel.rounds() > 100, "{evolved:?}");
    assert!(evolved.sentences()[1].starts_with("Time was short"));
    assert_eq!(store.text("best.red"), evolved.warriors[0].source);

    let opponents = bombers(895, evolved.battle.settings);
    let best = &evolved.warriors[0];
    let samples =
        evolved.battle.samples(&best.warrior, &Vec::from_iter(&opponents), Workers::default());
    assert_eq!(best.score, Estimate::of(&samples.unwrap(), &evolved.battle));
}

#[test]
fn the_search_ends_in_time_for_a_score_with_a_useful_interval() {
    let evolved = within(
        10,
        0,
        |_| 500,
        None,
        |driver, budget| driver.evolve(&large_search(), budget, &render),
    );
    assert_eq!(evolved.shortened.unwrap().opponents_scored, 895);
    assert!(evolved.battle.rounds >= 4 && evolved.warriors[0].score.margin < 50.0, "{evolved:?}");
}

#[test]
fn slow_rounds_are_played_against_a_sample_and_the_result_says_so() {
    let search = large_search();
    for (seconds, microseconds) in [(1, 1000), (1, 30_000), (60, 10_000)] {
        let evolved = within(
            seconds,
            0,
            |_| microseconds,
            None,
            |driver, budget| driver.evolve(&search, budget, &render),
        );
        let scored = evolved.shortened.unwrap().opponents_scored;
        assert!((1..895).contains(&scored));
        assert_eq!(evolved.json()["opponents_scored"], scored);
        assert!(evolved.sentences()[0].contains(&format!("against {scored} of the opponents")));
    }
}

#[test]
fn a_machine_that_slows_down_after_the_probe_is_not_late() {
    let cost = |elapsed| if elapsed < 1_200_000 { 100 } else { 2000 };
    let evolved =
        within(1, 0, cost, None, |driver, budget| driver.evolve(&large_search(), budget, &render));
    assert!(evolved.shortened.unwrap().is_sample());
}

#[test]
fn reading_the_opponents_counts_as_part_of_the_time() {
    let evolved = within(
        1,
        1_100_000,
        |_| 100,
        None,
        |driver, budget| driver.evolve(&large_search(), budget, &render),
    );
    assert_eq!((evolved.rounds, evolved.warriors.len()), (0, 1));
}

#[test]
fn with_time_to_spare_the_result_is_that_of_a_search_without_a_limit() {
    let search = search(nano(), 1);
    let store = MemoryStore::default();
    let timed = within(
        1,
        0,
        |_| 20,
        Some(&store),
        |driver, budget| driver.evolve(&search, budget, &render),
    );
    let untimed = driver(Some(&store), 2).evolve(&search, rounds(1), &render).unwrap();
    assert_eq!((timed.shortened, timed.json()), (None, untimed.json()));
}

#[test]
fn a_tuning_keeps_to_its_time_too() {
    with_tuning("add #!, 1\nmov 2, !\njmp -2", &[], |tuning| {
        let template = tuning.template(true).unwrap().unwrap();
        let search = tuning.search(template, bombers(895, nano())).unwrap();
        let tuned =
            within(1, 0, |_| 50, None, |driver, budget| driver.tune(tuning, &search, budget));
        assert_eq!(tuned.shortened.unwrap().opponents_scored, 895);
        assert!(tuned.comparison.rounds < 10);
    });
}

#[test]
fn an_interrupted_search_is_saved_with_a_report_that_agrees_and_resumes_to_the_same_result() {
    let search = search(nano(), 1);
    let unbroken = MemoryStore::default();
    driver(Some(&unbroken), 1).evolve(&search, rounds(40_000), &render).unwrap();

    let store = MemoryStore::default();
    driver(Some(&store), 2).evolve(&search, rounds(2000), &render).unwrap();
    let first_best = store.text("best.red");
    let played = AtomicU64::new(0);
    let progress = |rounds| match played.fetch_add(rounds, Relaxed) < 20_000 {
        true => ControlFlow::Continue(()),
        false => ControlFlow::Break(()),
    };
    let last_heard = Cell::new(0);
    let observer = |event| {
        if let SearchEvent::Advanced(progress) = event {
            last_heard.set(progress.rounds);
        }
    };
    let workers = Workers { progress: &progress, ..Workers::default() };
    let interrupted = Driver { workers, observer: &observer, ..driver(Some(&store), 2) };
    let error = interrupted.evolve(&search, rounds(40_000), &render).unwrap_err();
    assert_eq!(error, Error::STOPPED);
    assert!(store.text("state.json").contains(&format!("\"rounds\":{},", last_heard.get())));
    assert_ne!(store.text("best.red"), first_best);
    assert!(store.text("report.html").starts_with(&store.text("best.red")));
    assert!(!store.0.borrow().contains_key("replay-hardest.html"));

    driver(Some(&store), 3).evolve(&search, rounds(40_000), &render).unwrap();
    assert_eq!(store.0, unbroken.0);
}

/// Does the tasks as another machine would, from nothing but the texts, and fails after some epochs.
struct Elsewhere {
    epochs_left: Cell<u32>,
}

impl Executor for Elsewhere {
    fn run(
        &self,
        recipe: &str,
        tasks: Vec<String>,
        _: Option<Duration>,
    ) -> Result<Vec<Option<String>>, Error> {
        self.epochs_left.set(self.epochs_left.get().checked_sub(1).ok_or(Error::BadMessage)?);
        let worker = Worker::new(recipe)?;
        tasks.iter().map(|task| worker.work(task, &RoundClock::default(), None).map(Some)).collect()
    }
}

#[test]
fn an_executor_gives_the_local_result_even_after_it_has_failed() {
    let settings = nano();
    let space = Code::new(settings, &bombers(2, settings)).unwrap();
    let search = Search::new(settings, space, bombers(12, settings), 1).unwrap();
    let local = driver(None, 2).evolve(&search, rounds(20_000), &render).unwrap();

    let store = MemoryStore::default();
    let executor = Elsewhere { epochs_left: Cell::new(3) };
    let remote = Driver { executor: Some(&executor), ..driver(Some(&store), 2) };
    assert!(remote.evolve(&search, rounds(20_000), &render).is_err());
    assert!(store.text("state.json").contains("\"epochs\":3,"));
    executor.epochs_left.set(u32::MAX);
    assert_eq!(remote.evolve(&search, rounds(20_000), &render).unwrap().json(), local.json());
}

#[test]
fn an_executor_tunes_markers_and_equs_as_the_local_threads_do() {
    let variations = [Variation { name: "GAP".into(), range: 3..=30 }];
    with_tuning("GAP equ 7\nadd #!, 1\nmov 2, GAP + ROUNDS\njmp -2", &variations, |tuning| {
        let template = tuning.template(false).unwrap().unwrap();
        let search = tuning.search(template, bombers(12, nano())).unwrap();
        let executor = Elsewhere { epochs_left: Cell::new(u32::MAX) };
        let remote = Driver { executor: Some(&executor), ..driver(None, 2) };
        let [remote, local] = [remote, driver(None, 2)]
            .map(|driver| driver.tune(tuning, &search, rounds(5000)).unwrap().json());
        assert_eq!(remote, local);
    });
}
