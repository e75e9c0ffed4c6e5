//! Evolving and tuning: Python's arguments as requests, and the results as plain data.

mod caller;

use std::time::Duration;

use pyo3::prelude::*;
use tercet_corewar::operations::search::{
    EvolveRequest, OptimizeRequest, SearchContext, Stopwatch, Variation, Worker, time_limit,
};
use tercet_corewar::operations::{Overrides, overrides_for};

use crate::convert::{Given, Packed, inputs, pack, settings, value_error};
use crate::errors::raise;
use caller::Runner;

/// The attributes of `tercet._search.Search`: what both searches are given.
#[derive(FromPyObject)]
pub(crate) struct Search {
    settings: String,
    opponents: Vec<Given>,
    seconds: Option<f64>,
    seed: u64,
    weights: Vec<(String, f64)>,
}

impl Search {
    fn rules(&self) -> PyResult<Overrides> {
        Ok(overrides_for(&settings(&self.settings)?))
    }

    fn time(&self) -> PyResult<Option<Duration>> {
        self.seconds.map(time_limit).transpose().map_err(raise)
    }
}

/// Returns the command's JSON, the warriors, and any warning about the scores.
#[pyfunction]
pub(crate) fn evolve(
    py: Python,
    search: Search,
    start: Vec<Given>,
    rounds: Option<u64>,
    islands: Option<u64>,
    runner: Runner,
) -> PyResult<(String, Vec<Packed>, Option<String>)> {
    let request = EvolveRequest {
        rules: search.rules()?,
        time: search.time()?,
        opponents: inputs(search.opponents)?,
        weights: search.weights,
        start: inputs(start)?,
        rounds,
        seed: Some(search.seed),
        islands,
    };
    let result = runner.run(py, move |context| request.run(context, &tercet_pages::search_report));
    let evolved = result?.evolved;

    let core_size = evolved.battle.settings.core_size;
    let warriors = evolved.warriors.iter().map(|each| pack(&each.warrior, core_size)).collect();
    let warning = evolved.shortened.filter(|each| each.is_sample()).map(|each| each.sentence());
    Ok((evolved.json().to_string(), warriors, warning))
}

/// Returns the command's JSON, the tuned source, and any warning about the scores.
#[pyfunction]
pub(crate) fn optimize(
    py: Python,
    search: Search,
    source: Given,
    variations: Vec<(String, i64, i64)>,
    rounds: u64,
    candidates: u64,
    runner: Runner,
) -> PyResult<(String, String, Option<String>)> {
    let variation = |(name, low, high)| Variation { name, range: low..=high };
    let request = OptimizeRequest {
        rules: search.rules()?,
        time: search.time()?,
        warrior: source.input()?,
        opponents: inputs(search.opponents)?,
        weights: search.weights,
        variations: variations.into_iter().map(variation).collect(),
        rounds: Some(rounds),
        candidates: Some(candidates),
        seed: Some(search.seed),
    };
    let result = runner.run(py, move |context| {
        let checked = request.check(context.context)?;
        // With no state to keep and no output to write, the folder is not even made.
        let store = context.store.filter(|_| checked.runs_in_epochs());
        checked.run(SearchContext { store, ..context })
    });
    let tuned = result?.tuned;
    let warning = tuned.shortened.filter(|each| each.is_sample()).map(|each| each.sentence());
    Ok((tuned.json().to_string(), tuned.text, warning))
}

/// Does a search's tasks, on a worker of an executor.
#[pyclass(module = "tercet._native", frozen)]
pub(crate) struct SearchWorker(Worker);

#[pymethods]
impl SearchWorker {
    #[new]
    fn new(py: Python, recipe: &str) -> PyResult<Self> {
        py.detach(|| Worker::new(recipe)).map(Self).map_err(value_error)
    }

    /// Does one task, for at most so many seconds, which may be infinite.
    fn work(&self, py: Python, task: &str, seconds: f64) -> PyResult<String> {
        let time = Duration::try_from_secs_f64(seconds.max(0.0)).ok();
        py.detach(|| self.0.work(task, &Stopwatch::start(), time)).map_err(value_error)
    }
}
