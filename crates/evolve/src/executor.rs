//! Runs a search's tasks on other processes or machines.
//!
//! Everything that travels is JSON text. The *recipe* is all that a [`Worker`] needs to make the same
//! search again, and it stays the same throughout. None of this is a stored format: both ends must
//! have the same version of Tercet.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::json;
use tercet_arena::{Battle, Workers};
use tercet_mars::{Seed, Settings, Warrior};
use tercet_source::{Source, Sources};

use crate::clock::{Clock, Deadline};
use crate::code::{decode, encode};
use crate::task::{Task, TaskResult};
use crate::{Code, Error, Genome, Search, Template, Tuning, Variation};

/// Has tasks done elsewhere, such as on a cluster. The search's result is the same as without it.
pub trait Executor {
    /// Has a [`Worker`] made from the recipe do each task, and returns the results in their order.
    ///
    /// It must return once `time_left` is up, with `None` for each task that is unfinished. An error
    /// ends the search, whose state is saved.
    fn run(
        &self,
        recipe: &str,
        tasks: Vec<String>,
        time_left: Option<Duration>,
    ) -> Result<Vec<Option<String>>, Error>;
}

/// Does the tasks that an [`Executor`] sends it.
pub struct Worker(AnySearch);

enum AnySearch {
    Code(Search<Code>),
    Template(Search<Template>),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Recipe {
    settings: Settings,
    seed: u64,
    /// The code of each, and its PIN.
    opponents: Vec<(Genome, Option<i64>)>,
    /// The bits of each opponent's weight, which a decimal might not carry exactly.
    weights: Vec<u64>,
    space: SpaceRecipe,
}

#[derive(Serialize, Deserialize)]
enum SpaceRecipe {
    Code {
        founders: Vec<Genome>,
    },
    Template {
        text: String,
        /// The name of each EQU, and its lowest and highest values.
        variations: Vec<(String, i64, i64)>,
        /// The value of Redcode's constant `ROUNDS`.
        rounds: u64,
    },
}

impl Recipe {
    pub fn of_evolution(search: &Search<Code>) -> Self {
        Self::new(search, SpaceRecipe::Code { founders: search.space.founders.clone() })
    }

    pub fn of_tuning(tuning: &Tuning, search: &Search<Template>) -> Self {
        let with_ends =
            |Variation { name, range }: &Variation| (name.clone(), *range.start(), *range.end());
        let space = SpaceRecipe::Template {
            text: tuning.sources[tuning.file].text().to_owned(),
            variations: tuning.variations.iter().map(with_ends).collect(),
            rounds: tuning.battle.rounds,
        };
        Self::new(search, space)
    }

    fn new<S>(search: &Search<S>, space: SpaceRecipe) -> Self {
        let opponents = search.opponents.iter().map(|each| (encode(each), each.pin)).collect();
        let weights = search.weights.iter().map(|weight| weight.to_bits()).collect();
        Self { settings: search.settings, seed: search.seed, opponents, weights, space }
    }

    fn into_search(self) -> Result<AnySearch, Error> {
        let Self { settings, seed, .. } = self;
        let decoded = |genome: &Genome| decode(genome).ok_or(Error::BadMessage);
        let mut opponents = Vec::new();
        for (genome, pin) in &self.opponents {
            opponents.push(Warrior { pin: *pin, ..decoded(genome)? });
        }
        let weights = Vec::from_iter(self.weights.into_iter().map(f64::from_bits));
        if weights.len() != opponents.len() {
            return Err(Error::BadMessage);
        }
        match self.space {
            SpaceRecipe::Code { founders } => {
                let founders = founders.iter().map(decoded).collect::<Result<Vec<_>, _>>()?;
                let space = Code::new(settings, &founders)?;
                Ok(AnySearch::Code(
                    Search::new(settings, space, opponents, seed)?.with_weights(weights),
                ))
            }
            SpaceRecipe::Template { text, variations, rounds } => {
                let mut sources = Sources::default();
                let file = sources.add(Source::new("", text));
                let variation = |(name, low, high)| Variation { name, range: low..=high };
                let tuning = Tuning {
                    sources: &sources,
                    file,
                    variations: &Vec::from_iter(variations.into_iter().map(variation)),
                    battle: &Battle::new(settings, rounds, Seed::Checksum),
                    // It only sets the budget, which is no concern of a worker's.
                    most_candidates: 0,
                    seed,
                };
                let template = tuning.template(true).ok().flatten().ok_or(Error::BadMessage)?;
                Ok(AnySearch::Template(tuning.search(template, opponents)?.with_weights(weights)))
            }
        }
    }
}

impl Worker {
    /// A worker for the search that a recipe describes.
    pub fn new(recipe: &str) -> Result<Self, Error> {
        parse::<Recipe>(recipe)?.into_search().map(Self)
    }

    /// Does a task on this thread. When the clock reaches `time`, it returns what it has.
    pub fn work(
        &self,
        task: &str,
        clock: &dyn Clock,
        time: Option<Duration>,
    ) -> Result<String, Error> {
        let task: Task = parse(task)?;
        let work = |workers: Workers| match &self.0 {
            AnySearch::Code(search) => search.work(&task, workers),
            AnySearch::Template(search) => search.work(&task, workers),
        };
        let result = Deadline::new(clock, time).limit(Workers::default(), work)?;
        Ok(json!(result.unwrap_or_else(TaskResult::not_started)).to_string())
    }
}

/// Sends tasks through an executor, and reads their results.
pub(crate) fn run_tasks(
    executor: &dyn Executor,
    recipe: &str,
    tasks: &[Task],
    deadline: Deadline,
) -> Result<Vec<TaskResult>, Error> {
    let texts = tasks.iter().map(|task| json!(task).to_string()).collect();
    let results = executor.run(recipe, texts, deadline.time_left())?;
    if results.len() != tasks.len() {
        return Err(Error::BadMessage);
    }
    let read = |result: &Option<String>| match result {
        Some(text) => parse(text),
        None if deadline.time_left().is_some() => Ok(TaskResult::not_started()),
        None => Err(Error::BadMessage),
    };
    results.iter().map(read).collect()
}

fn parse<T: serde::de::DeserializeOwned>(json: &str) -> Result<T, Error> {
    serde_json::from_str(json).map_err(|_| Error::BadMessage)
}
