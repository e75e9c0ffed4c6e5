//! Evolving and tuning. Python drives the epochs, so that it can send their tasks elsewhere.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use pyo3::prelude::*;
use serde_json::{Value, json};
use tercet_arena::{Battle, Workers};
use tercet_evolve::{Code, Error, Report, Search, Space, State, Template, Tuning, Variation};
use tercet_mars::Warrior;
use tercet_source::{Diagnostic, FileId, Source, Sources, render_plain};

use crate::convert::{Packed, Request, fitted, json_error, value_error};
use crate::work::{Control, interruptibly};

/// A source, the EQUs to vary with their ends, the most candidates, and whether time is the budget.
type Subject = (Vec<u8>, Vec<(String, i64, i64)>, u64, bool);

/// All that a [`Tuning`] borrows.
struct Tuner {
    sources: Sources,
    file: FileId,
    variations: Vec<Variation>,
    battle: Battle,
    most_candidates: u64,
    seed: u64,
}

impl Tuner {
    fn tuning(&self) -> Tuning<'_> {
        let &Self { ref sources, file, ref variations, ref battle, most_candidates, seed } = self;
        Tuning { sources, file, variations, battle, most_candidates, seed }
    }
}

#[expect(clippy::large_enum_variant, reason = "there is one of it, behind an `Arc`")]
enum Kind {
    Code(Search<Code>),
    Template(Search<Template>, Tuner),
    /// It has no epochs: all its work is in its conclusion.
    Halving(Tuner, Vec<Warrior>),
}

/// Evaluates an expression for the search of either space.
macro_rules! with_search {
    ($kind:expr, $search:ident => $body:expr) => {
        match $kind {
            Kind::Code($search) => $body,
            Kind::Template($search, _) => $body,
            Kind::Halving(..) => return Err(value_error("this tuning has no epochs")),
        }
    };
}

#[pyclass(module = "tercet._native", name = "Search", frozen)]
pub(crate) struct PySearch {
    kind: Arc<Kind>,
    state: Mutex<Option<State>>,
}

#[pymethods]
impl PySearch {
    /// It tunes the `subject` if there is one, and else evolves from the `founders`.
    #[new]
    fn new(
        request: Request,
        opponents: Vec<Packed>,
        founders: Vec<Packed>,
        seed: u64,
        subject: Option<Subject>,
    ) -> PyResult<Self> {
        let battle = request.plan(2)?.battle;
        let opponents = fitted(opponents, &battle.settings)?;
        let founders = fitted(founders, &battle.settings)?;
        let kind = match subject {
            Some(subject) => tuner(battle, subject, seed, opponents)?,
            None => {
                let space = Code::new(battle.settings, &founders).map_err(value_error)?;
                Kind::Code(
                    Search::new(battle.settings, space, opponents, seed).map_err(value_error)?,
                )
            }
        };
        let state = match &kind {
            Kind::Code(search) => Some(search.begin()),
            Kind::Template(search, _) => Some(search.begin()),
            Kind::Halving(..) => None,
        };
        Ok(Self { kind: Arc::new(kind), state: Mutex::new(state) })
    }

    /// The rounds that a tuning gets without a budget of time. It is `None` if there are no epochs.
    fn usual_rounds(&self) -> Option<u64> {
        match &*self.kind {
            Kind::Template(search, tuner) => Some(tuner.tuning().usual_rounds(search)),
            _ => None,
        }
    }

    fn resume(&self, stored: &[u8]) -> PyResult<()> {
        self.set_state(
            with_search!(&*self.kind, search => search.resume(stored)).map_err(value_error)?,
        );
        Ok(())
    }

    /// The rounds played, and the best exam score so far.
    fn standing(&self) -> PyResult<(u64, Option<f64>)> {
        let state = self.state()?;
        Ok((state.rounds(), state.history().last().map(|latest| latest.exam as f64 / 100.0)))
    }

    /// The state's file, and any leaders'.
    fn interim_files(&self) -> PyResult<Vec<(String, String)>> {
        let state = self.state()?;
        Ok(match &*self.kind {
            Kind::Code(search) => search.interim_files(&state),
            _ => vec![(tercet_evolve::STATE_FILE.to_owned(), state.to_json())],
        })
    }

    /// Does one epoch here, for at most so many seconds.
    fn advance(&self, py: Python, islands: usize, seconds: f64, control: Control) -> PyResult<()> {
        let kind = Arc::clone(&self.kind);
        let mut state = self.state()?;
        let state = run(py, control, move |workers| {
            with_search!(&*kind, search => within(seconds, workers, |workers| search.advance(&mut state, islands, workers)))
                .map_err(value_error)?;
            Ok(state)
        })?;
        self.set_state(state);
        Ok(())
    }

    /// The next epoch's tasks, as JSON.
    fn tasks(&self, islands: usize) -> PyResult<Vec<String>> {
        let state = self.state()?;
        let tasks = with_search!(&*self.kind, search => search.plan_epoch(&state, islands).tasks);
        Ok(tasks.iter().map(|task| json!(task).to_string()).collect())
    }

    /// Does one of those, for at most so many seconds.
    fn work(&self, py: Python, task: &str, seconds: f64) -> PyResult<String> {
        let task = serde_json::from_str(task).map_err(json_error)?;
        let done = with_search!(&*self.kind, search => {
            py.detach(|| within(seconds, Workers::default(), |workers| search.work(&task, workers)))
        });
        Ok(json!(done.map_err(value_error)?).to_string())
    }

    /// Takes their results, in order.
    fn absorb(&self, islands: usize, results: Vec<String>) -> PyResult<()> {
        let results = results.iter().map(|done| serde_json::from_str(done));
        let results = results.collect::<Result<_, _>>().map_err(json_error)?;
        let mut state = self.state()?;
        with_search!(&*self.kind, search => {
            let epoch = search.plan_epoch(&state, islands);
            search.finish_epoch(&mut state, &epoch, results);
        });
        self.set_state(state);
        Ok(())
    }

    /// The result as JSON. It also has the `files` of an evolution, or the `text` of a tuning.
    fn conclude(&self, py: Python, control: Control) -> PyResult<String> {
        let kind = Arc::clone(&self.kind);
        let state = self.state().ok();
        run(py, control, move |workers| {
            conclude(&kind, state, workers).map(|result| result.to_string()).map_err(value_error)
        })
    }
}

impl PySearch {
    fn state(&self) -> PyResult<State> {
        let state = self.state.lock().unwrap_or_else(PoisonError::into_inner).clone();
        state.ok_or_else(|| value_error("this tuning has no epochs"))
    }

    fn set_state(&self, state: State) {
        *self.state.lock().unwrap_or_else(PoisonError::into_inner) = Some(state);
    }
}

/// The islands of an epoch, on a machine with at most so many threads.
#[pyfunction]
pub(crate) fn usual_islands(is_timed: bool, threads: Option<std::num::NonZeroUsize>) -> usize {
    tercet_evolve::usual_islands(is_timed, Workers { threads, ..Workers::default() })
}

fn tuner(battle: Battle, subject: Subject, seed: u64, opponents: Vec<Warrior>) -> PyResult<Kind> {
    let (text, ranges, most_candidates, is_timed) = subject;
    let mut sources = Sources::default();
    let file = sources.add(Source::new("<template>", text));
    let variations =
        ranges.into_iter().map(|(name, low, high)| Variation { name, range: low..=high }).collect();
    let tuner = Tuner { sources, file, variations, battle, most_candidates, seed };
    let tuning = tuner.tuning();
    let template = tuning.template(is_timed).map_err(|bad| refusal(&tuner.sources, &[*bad]))?;

    let mut original = Sources::default();
    let file = original.add(
        template
            .as_ref()
            .map_or_else(|| tuner.sources[file].clone(), |template| tuning.original(template)),
    );
    let assembly = tercet_redcode::assemble(&original, file, &tuner.battle.options(2, 0));
    if assembly.warrior.is_none() {
        return Err(refusal(&original, &assembly.diagnostics));
    }
    Ok(match template {
        Some(template) => {
            Kind::Template(tuning.search(template, opponents).map_err(value_error)?, tuner)
        }
        None => Kind::Halving(tuner, opponents),
    })
}

fn refusal(sources: &Sources, diagnostics: &[Diagnostic]) -> PyErr {
    let texts: Vec<_> =
        diagnostics.iter().map(|diagnostic| render_plain(sources, diagnostic)).collect();
    value_error(texts.join("\n\n"))
}

fn conclude(kind: &Kind, state: Option<State>, workers: Workers) -> Result<Value, Error> {
    let tuned = match kind {
        Kind::Code(search) => {
            let state = &state_or_first(search, state);
            let report = Report { search, state, conclusion: &search.conclude(state, workers)? };
            let mut result = report.json();
            let pages = tercet_pages::search_report(&report.page_data(workers)?);
            result["files"] = json!([report.warrior_files(), pages].concat());
            return Ok(result);
        }
        Kind::Template(search, tuner) => {
            tuner.tuning().conclude(search, &state_or_first(search, state), workers)?
        }
        Kind::Halving(tuner, opponents) => tuner.tuning().halving(opponents)?.run(workers)?,
    };
    let mut result = tuned.json();
    result["text"] = tuned.text.into();
    Ok(result)
}

fn state_or_first<S: Space>(search: &Search<S>, state: Option<State>) -> State {
    state.unwrap_or_else(|| search.begin())
}

/// Runs long work that has Python errors of its own.
fn run<T: Send + 'static>(
    py: Python,
    control: Control,
    work: impl FnOnce(Workers) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    interruptibly(py, control, u64::MAX, |workers| Ok(work(workers)))?
}

/// Runs work with workers that also stop it after so many seconds.
fn within<T>(seconds: f64, workers: Workers, work: impl FnOnce(Workers) -> T) -> T {
    let started = Instant::now();
    let watch_clock = |rounds| match started.elapsed().as_secs_f64() < seconds {
        true => (workers.progress)(rounds),
        false => ControlFlow::Break(()),
    };
    work(Workers { progress: &watch_clock, ..workers })
}
