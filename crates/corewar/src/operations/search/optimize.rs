//! Tunes the EQUs of a warrior, or the markers of a template.

use std::time::Duration;

use tercet_evolve::{Template, Tuning};
use tercet_source::{FileId, Sources, excerpt};

use super::{
    CANDIDATES, DEFAULT_CANDIDATES, DEFAULT_SEED, DEFAULT_TUNING_ROUNDS, SearchContext,
    SearchError, TUNING_ROUNDS, Tuned, Variation, check_bounds, check_time,
};
use crate::operations::{
    Battle, BattleOptions, Context, Error, Field, Groups, Messages, Overrides, Reason, Role,
    WarriorInput,
};

/// Find the best values for the open places of a source.
#[derive(Clone, Debug)]
pub struct OptimizeRequest {
    /// A warrior, or a template with markers.
    pub warrior: WarriorInput,
    /// The warriors to beat, which are a [`Field`].
    pub opponents: Vec<WarriorInput>,
    /// How many times the opponents of a [group](Groups) count, where that is not once.
    pub weights: Vec<(String, f64)>,
    /// A preset, and changes to it.
    pub rules: Overrides,
    /// The EQUs to vary, besides any markers. Their values must fit in 32 bits.
    pub variations: Vec<Variation>,
    /// How long this run may take. Without it, the rounds and the candidates set the budget.
    pub time: Option<Duration>,
    /// The default is [`DEFAULT_TUNING_ROUNDS`].
    pub rounds: Option<u64>,
    /// The default is [`DEFAULT_CANDIDATES`].
    pub candidates: Option<u64>,
    /// The default is [`DEFAULT_SEED`].
    pub seed: Option<u64>,
}

/// An [`OptimizeRequest`] whose warriors have assembled.
pub struct CheckedOptimize<'a> {
    request: &'a OptimizeRequest,
    sources: Sources,
    file: FileId,
    battle: Battle,
    field: Field,
    weights: Vec<f64>,
    /// There is none if the values of EQUs are only to be raced against each other.
    template: Option<Template>,
}

/// What an [`OptimizeRequest`] has found.
#[derive(Clone, Debug)]
pub struct OptimizeResult {
    /// The best values, and how they compare with the original's.
    pub tuned: Tuned,
    /// The [tuned text](Tuned::text), in the encoding of the original.
    pub bytes: Vec<u8>,
    /// The files of the opponents that were left out.
    pub left_out: Vec<String>,
}

impl OptimizeRequest {
    /// Checks the request, and assembles its warriors.
    pub fn check(&self, context: Context) -> Result<CheckedOptimize<'_>, Error> {
        check_time(self.time)?;
        check_bounds("rounds", self.rounds, TUNING_ROUNDS)?;
        check_bounds("candidates", self.candidates, CANDIDATES)?;
        self.variations.iter().try_for_each(check_variation)?;

        let options = BattleOptions {
            rules: self.rules.clone(),
            rounds: Some(self.rounds.unwrap_or(DEFAULT_TUNING_ROUNDS)),
            ..BattleOptions::default()
        };
        let everyone = [&self.warrior].into_iter().chain(&self.opponents);
        let battle = options.plan(2, everyone, context)?.battle;

        let reject =
            |reason| Error::Rejected(vec![self.warrior.rejection(Role::Warrior, 0, reason)]);
        let (sources, file) = self.warrior.sources(&battle.settings).map_err(reject)?;
        let tuning = self.tuning(&sources, file, &battle);
        let template = tuning.template(self.time.is_some()).map_err(|bad_marker| {
            let messages = Messages { sources: sources.clone(), diagnostics: vec![*bad_marker] };
            reject(Reason::NotAssembled(messages))
        })?;
        let original = match &template {
            Some(template) => tuning.original(template),
            None => sources[file].clone(),
        };
        let original = WarriorInput::from_source(original);
        original.entrant(&battle.options(2, 0), context).map_err(reject)?;

        let mut field = Field::opponents(&self.opponents, &battle, context)?;
        let weights = Groups::new(&mut field, &self.weights)?.weights();
        Ok(CheckedOptimize { request: self, sources, file, battle, field, weights, template })
    }

    fn tuning<'a>(&'a self, sources: &'a Sources, file: FileId, battle: &'a Battle) -> Tuning<'a> {
        Tuning {
            sources,
            file,
            variations: &self.variations,
            battle,
            most_candidates: self.candidates.unwrap_or(DEFAULT_CANDIDATES),
            seed: self.seed.unwrap_or(DEFAULT_SEED),
        }
    }
}

fn check_variation(Variation { name, range }: &Variation) -> Result<(), Error> {
    let refuse = |why: &str| Err(Error::Invalid(format!("cannot vary `{}`: {why}", excerpt(name))));
    if range.is_empty() {
        return refuse("the lower end comes first");
    }
    if i32::try_from(*range.start()).is_err() || i32::try_from(*range.end()).is_err() {
        return refuse(&format!("its values must be from {} to {}", i32::MIN, i32::MAX));
    }
    Ok(())
}

impl CheckedOptimize<'_> {
    /// Whether the search runs in epochs, and so has a state to keep, tasks for an executor and events
    /// for an observer. That takes markers or a time limit.
    pub fn runs_in_epochs(&self) -> bool {
        self.template.is_some()
    }

    /// Runs the search. Any store stays locked afterwards, while the caller writes the result.
    pub fn run(self, search_context: SearchContext) -> Result<OptimizeResult, SearchError> {
        let tuning = self.request.tuning(&self.sources, self.file, &self.battle);
        let opponents = Vec::from_iter(self.field.members.into_iter().map(|member| member.second));
        let tuned = match self.template {
            Some(template) => {
                let search = tuning.search(template, opponents)?.with_weights(self.weights);
                let time = self.request.time;
                let rounds = time.is_none().then(|| tuning.default_rounds(&search));
                let budget = search_context.budget(time, rounds, None);
                search_context.drive(|driver| driver.tune(&tuning, &search, budget))?
            }
            None => {
                let halving = tuning.halving(&opponents)?.with_weights(self.weights);
                search_context.context.playing(halving.expected_rounds(), |workers| {
                    search_context.driver(workers).race(&halving)
                })?
            }
        };
        let bytes = self.sources[self.file].encode(&tuned.text).into_owned();
        Ok(OptimizeResult { tuned, bytes, left_out: self.field.left_out })
    }
}
