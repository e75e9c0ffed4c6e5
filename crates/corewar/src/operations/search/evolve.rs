//! Breeds warriors to beat a set of opponents.

use std::time::Duration;

use tercet_evolve::{Code, Search};

use super::{
    DEFAULT_SEED, DEFAULT_TIME, EVOLVING_ROUNDS, Evolved, ISLANDS, RenderReport, SearchContext,
    SearchError, check_bounds, check_time,
};
use crate::operations::{
    BattleOptions, Error, Field, Groups, Overrides, Reason, Role, WarriorInput,
};

/// Evolve warriors, from random code or from some that are given.
#[derive(Clone, Debug, Default)]
pub struct EvolveRequest {
    /// The warriors to beat, which are a [`Field`].
    pub opponents: Vec<WarriorInput>,
    /// The warriors to start from. With none, the search starts from random code.
    pub start: Vec<WarriorInput>,
    /// How many times the opponents of a [group](Groups) count, where that is not once.
    pub weights: Vec<(String, f64)>,
    /// A preset, and changes to it.
    pub rules: Overrides,
    /// How long this run may take. Without `rounds`, the default is [`DEFAULT_TIME`].
    pub time: Option<Duration>,
    /// Stop once the search has played this many, in all its runs.
    pub rounds: Option<u64>,
    /// The default is [`DEFAULT_SEED`].
    pub seed: Option<u64>,
    /// The default is [`DEFAULT_ISLANDS`](super::DEFAULT_ISLANDS), or more on many cores.
    pub islands: Option<u64>,
}

/// What an [`EvolveRequest`] has found.
#[derive(Clone, Debug)]
pub struct EvolveResult {
    /// The warriors and their scores.
    pub evolved: Evolved,
    /// The files of the opponents that were left out.
    pub left_out: Vec<String>,
}

impl EvolveRequest {
    /// Runs the search. If there is a store, `render` makes the pages of its report.
    pub fn run(
        &self,
        search_context: SearchContext,
        render: RenderReport,
    ) -> Result<EvolveResult, SearchError> {
        check_time(self.time)?;
        check_bounds("rounds", self.rounds, EVOLVING_ROUNDS)?;
        check_bounds("islands", self.islands, ISLANDS)?;

        let context = search_context.context;
        let options = BattleOptions { rules: self.rules.clone(), ..BattleOptions::default() };
        let plan = options.plan(2, self.start.iter().chain(&self.opponents), context)?;
        let entrants = plan.enter_as(Role::Warrior, &self.start, context)?;
        let founders = Vec::from_iter(entrants.into_iter().map(|entrant| entrant.warrior));
        if let Some(index) = founders.iter().position(|founder| founder.code.is_empty()) {
            let empty = self.start[index].rejection(Role::Warrior, index, Reason::NoInstructions);
            return Err(Error::Rejected(vec![empty]).into());
        }
        let mut field = Field::opponents(&self.opponents, &plan.battle, context)?;
        let weights = Groups::new(&mut field, &self.weights)?.weights();
        let opponents = field.members.into_iter().map(|member| member.second).collect();

        let settings = plan.battle.settings;
        let seed = self.seed.unwrap_or(DEFAULT_SEED);
        let search = Search::new(settings, Code::new(settings, &founders)?, opponents, seed)?
            .with_weights(weights);
        let default_time = self.rounds.is_none().then_some(DEFAULT_TIME);
        let budget = search_context.budget(self.time.or(default_time), self.rounds, self.islands);
        let evolved = search_context.drive(|driver| driver.evolve(&search, budget, render))?;
        Ok(EvolveResult { evolved, left_out: field.left_out })
    }
}
