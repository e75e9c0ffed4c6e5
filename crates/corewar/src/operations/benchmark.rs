//! What `score` and `compare` share: the warriors and their opponents, ready to play.

use tercet_arena::Entrant;
use tercet_arena::sampling::{self, Job, Player, Sampler, Trials};
use tercet_mars::Warrior;

use super::{BattleOptions, Context, Error, Field, Groups, Plan, Role, WarriorInput};

/// Some warriors, and the opponents that each of them is to play.
pub(super) struct Benchmark {
    pub plan: Plan,
    pub warriors: Vec<Entrant>,
    pub field: Field,
    pub groups: Groups,
}

impl Benchmark {
    pub fn new(
        warriors: &[WarriorInput],
        opponents: &[WarriorInput],
        options: &BattleOptions,
        weights: &[(String, f64)],
        context: Context,
    ) -> Result<Self, Error> {
        let plan = options.plan(2, warriors.iter().chain(opponents), context)?;
        let warriors = plan.enter_as(Role::Warrior, warriors, context)?;
        let mut field = Field::opponents(opponents, &plan.battle, context)?;
        let groups = Groups::new(&mut field, weights)?;
        Ok(Self { plan, warriors, field, groups })
    }

    /// A sampler for these versions with nothing played, and what plays its trials.
    pub fn sampler<'a>(
        &'a self,
        versions: &'a [Entrant],
        context: Context<'a>,
    ) -> (Sampler, impl Player + 'a) {
        let versions: Vec<_> = versions.iter().map(|version| &version.warrior).collect();
        let opponents = self.field.in_second_place();
        let sampler =
            Sampler::new(&self.plan.battle, &versions, &opponents, &self.groups.weights());
        (sampler, Engines { plan: &self.plan, versions, opponents, context })
    }
}

/// Checks the options of an operation that chooses its own rounds.
pub(super) fn check_margin(margin: f64, options: &BattleOptions) -> Result<(), Error> {
    if !(margin.is_finite() && margin > 0.0) {
        return Err(Error::invalid("the margin must be a number above 0"));
    }
    let chooses_starts =
        options.exhaustive || !options.positions.is_empty() || !options.first_movers.is_empty();
    if chooses_starts {
        return Err(Error::invalid(
            "with a margin, the starts are chosen for you, and all are played where that is \
             cheaper; so it excludes exhaustive play, positions and first movers",
        ));
    }
    Ok(())
}

struct Engines<'a> {
    plan: &'a Plan,
    versions: Vec<&'a Warrior>,
    opponents: Vec<&'a Warrior>,
    context: Context<'a>,
}

impl Player for Engines<'_> {
    fn play(&mut self, jobs: &[Job], rounds: u64) -> Result<Vec<Trials>, tercet_arena::Error> {
        self.context.playing(rounds, |workers| {
            sampling::play_jobs(&self.plan.battle, &self.versions, &self.opponents, jobs, workers)
        })
    }
}
