//! Writes an evolution's warriors and its report, so that the two always agree.
//!
//! Several files cannot be replaced in one step, and the program may be killed between any two. So
//! the old report is removed first and the new one is written last. Whenever there is a report, it
//! describes the files beside it.

use tercet_arena::{Battle, Workers, replay};

use super::{EvolvedWarrior, ReportPage, ReportReplay, ReportWarrior, redcode};
use crate::clock::Deadline;
use crate::conclusion::FINALISTS;
use crate::{Code, Error, Evolved, Search, SearchState, Store};

/// The name of the best warrior's file.
pub const BEST_FILE: &str = "best.red";
/// The name of the report's file.
pub const REPORT_FILE: &str = "report.html";
const REPLAY_LABELS: [&str; 3] = ["hardest", "middling", "easiest"];

/// Makes the HTML of a report: the name and the text of each replay, and lastly of the report itself.
pub type RenderReport<'a> = &'a dyn Fn(&ReportPage) -> Vec<(String, String)>;

/// While the search goes on: the leaders by their exams, and a report without scores.
pub(crate) fn save_unfinished(
    store: &dyn Store,
    search: &Search<Code>,
    state: &SearchState,
    render: RenderReport,
) -> Result<(), Error> {
    let mut warriors = Vec::new();
    for (rank, leader) in search.leaders(state).into_iter().enumerate() {
        let warrior = redcode::named(leader.warrior, rank, search.seed);
        let source = redcode::source(&warrior, &search.settings, state);
        warriors.push(ReportWarrior { file: redcode::file_name(rank), source, score: None });
    }
    let sentences = vec![
        format!("The search is still running, or was stopped, after {} rounds.", state.rounds()),
        "These are its best warriors so far. They are scored when a run reaches its end.".into(),
    ];
    let page = ReportPage {
        sentences,
        history: state.history().to_vec(),
        rounds: state.rounds(),
        warriors,
        opponents: Vec::new(),
        replays: Vec::new(),
    };
    replace_files(store, &page, render)
}

/// At the end: the winners, and the whole report, with as many replays as there is time for.
pub(crate) fn save_finished(
    store: &dyn Store,
    search: &Search<Code>,
    evolved: &Evolved,
    render: RenderReport,
    deadline: Deadline,
    workers: Workers,
) -> Result<(), Error> {
    let best = &evolved.warriors[0].warrior;
    let battle = Battle { rounds: 1, ..evolved.battle.clone() };
    let count = evolved.opponents.len();
    let mut replays = Vec::new();
    for (label, place) in REPLAY_LABELS.into_iter().zip([0, count / 2, count - 1]) {
        let opponent = &search.opponents[evolved.opponents[place].0];
        match deadline.limit(workers, |workers| replay(&battle, &[best, opponent], 1, workers)) {
            Ok(data) => {
                replays.extend(data.map(|data| ReportReplay { label, opponent: place, data }))
            }
            // The round is too large for a page, which is no reason to lose the report.
            Err(error) if error.is_bad_request() => {}
            Err(error) => return Err(error.into()),
        }
    }
    let warrior = |EvolvedWarrior { file, source, score, .. }: &EvolvedWarrior| ReportWarrior {
        file: file.clone(),
        source: source.clone(),
        score: Some(score.value),
    };
    let page = ReportPage {
        sentences: evolved.sentences(),
        history: evolved.history.clone(),
        rounds: evolved.rounds,
        warriors: evolved.warriors.iter().map(warrior).collect(),
        opponents: evolved.opponents.iter().map(|(_, opponent)| opponent.clone()).collect(),
        replays,
    };
    replace_files(store, &page, render)
}

fn replace_files(store: &dyn Store, page: &ReportPage, render: RenderReport) -> Result<(), Error> {
    let pages = render(page);
    store.remove(REPORT_FILE)?;
    for label in REPLAY_LABELS {
        store.remove(&format!("replay-{label}.html"))?;
    }
    for rank in page.warriors.len()..FINALISTS {
        store.remove(&redcode::file_name(rank))?;
    }
    for warrior in &page.warriors {
        store.write(&warrior.file, &warrior.source)?;
    }
    for (name, html) in &pages {
        store.write(name, html)?;
    }
    Ok(())
}
