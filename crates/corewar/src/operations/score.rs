//! Scores against a benchmark, with their uncertainty.

use serde_json::{Value, json};
use tercet_arena::sampling::{Quantity, Sampler};
use tercet_arena::{Battle, Duel, Entrant, Estimate, Sample};

use super::benchmark::{Benchmark, check_margin};
use super::{BattleOptions, Context, Error, Notice, WarriorInput};

/// Score warriors against a benchmark: 3 points a win and 1 a tie, for 100 rounds.
#[derive(Clone, Debug, Default)]
pub struct ScoreRequest {
    /// Each is scored by itself, and comes first in its duels.
    pub warriors: Vec<WarriorInput>,
    /// The benchmark, which is a [`Field`](super::Field).
    pub opponents: Vec<WarriorInput>,
    /// The settings, the rounds of each duel and the positions.
    pub options: BattleOptions,
    /// Play until the 95% margin is at most this, at starts of Tercet's own choosing. The rounds
    /// are then only the length of each series with a warrior that reads P-space.
    pub margin: Option<f64>,
    /// How many times the opponents of a [group](super::Groups) count, where that is not once.
    pub weights: Vec<(String, f64)>,
}

/// A warrior's score.
#[derive(Clone, Debug)]
pub struct Scored {
    /// What the duels were played under.
    pub battle: Battle,
    /// The margin that was asked for, if the rounds were chosen to reach one.
    pub wanted_margin: Option<f64>,
    /// The warrior.
    pub warrior: Entrant,
    /// Against the whole benchmark.
    pub total: Figures,
    /// Against each group, if there are several.
    pub groups: Vec<GroupScore>,
    /// Against each opponent that played, in the order of the request.
    pub opponents: Vec<OpponentScore>,
    /// The files of the opponents that were left out.
    pub left_out: Vec<String>,
}

/// How the warrior fared against one group.
#[derive(Clone, Debug)]
pub struct GroupScore {
    /// The group's name.
    pub name: String,
    /// How many times each of its opponents counts in the total.
    pub weight: f64,
    /// How many opponents it has.
    pub opponents: usize,
    /// The result, as the scored warrior sees it.
    pub figures: Figures,
}

/// How the warrior fared against one opponent.
#[derive(Clone, Debug)]
pub struct OpponentScore {
    /// The opponent's place in the request, counted from 0.
    pub index: usize,
    /// The opponent.
    pub entrant: Entrant,
    /// Its group, if there are several.
    pub group: Option<String>,
    /// The result, as the scored warrior sees it.
    pub figures: Figures,
    /// What [`Figures::of`] needs to add this duel to others. There is none with a margin.
    pub sample: Option<Sample>,
}

/// The result of some duels of one warrior.
#[derive(Clone, Copy, Debug)]
pub struct Figures {
    /// The wins, losses and ties of all of them.
    pub duel: Duel,
    /// The score, and its 95% margin.
    pub estimate: Estimate,
}

impl Figures {
    /// Adds up duels that were each played under `battle`. There must be at least one.
    pub fn of(samples: &[Sample], battle: &Battle) -> Self {
        let duel = samples.iter().map(Sample::duel).sum();
        Self { duel, estimate: Estimate::of(samples, battle) }
    }

    /// Adds the counts, the score and the interval to a JSON object.
    pub(super) fn added_to(&self, mut object: Value) -> Value {
        object["wins"] = self.duel.wins.into();
        object["losses"] = self.duel.losses.into();
        object["ties"] = self.duel.ties.into();
        object["score"] = self.estimate.value.into();
        object["interval"] = json!(self.estimate.interval());
        object
    }
}

impl ScoreRequest {
    /// Returns the score of each warrior.
    pub fn run(&self, context: Context) -> Result<Vec<Scored>, Error> {
        let Self { warriors, opponents, options, weights, .. } = self;
        if let Some(margin) = self.margin {
            check_margin(margin, options)?;
        }
        let benchmark = Benchmark::new(warriors, opponents, options, weights, context)?;
        let warriors = benchmark.warriors.iter();
        if let Some(margin) = self.margin {
            return warriors.map(|each| benchmark.score_to_margin(each, margin, context)).collect();
        }
        benchmark.plan.advise(context);
        let scores = warriors.map(|each| benchmark.score_by_rounds(each, context));
        let scores: Vec<Scored> = scores.collect::<Result<_, _>>()?;
        if let Some(notice) = scores.first().and_then(|first| benchmark.advice_on_margin(first)) {
            context.notify(notice);
        }
        Ok(scores)
    }
}

impl Benchmark {
    /// Every opponent plays the same rounds at the same positions, as with pMARS and one seed.
    fn score_by_rounds(&self, warrior: &Entrant, context: Context) -> Result<Scored, Error> {
        let battle = &self.plan.battle;
        let rounds = battle.rounds.saturating_mul(self.field.members.len() as u64);
        let samples = context.playing(rounds, |workers| {
            battle.samples(&warrior.warrior, &self.field.in_second_place(), workers)
        })?;
        let weights = self.groups.weights();
        let figures = |members: &[usize]| {
            let weighted: Vec<_> =
                members.iter().map(|&each| (&samples[each], weights[each])).collect();
            let duel = members.iter().map(|&each| samples[each].duel()).sum();
            Figures { duel, estimate: Estimate::weighted(&weighted, battle) }
        };
        let mut scored = self.scored(warrior, figures);
        for (opponent, sample) in scored.opponents.iter_mut().zip(samples) {
            opponent.sample = Some(sample);
        }
        Ok(scored)
    }

    fn score_to_margin(
        &self,
        warrior: &Entrant,
        margin: f64,
        context: Context,
    ) -> Result<Scored, Error> {
        let (mut sampler, mut player) = self.sampler(std::slice::from_ref(warrior), context);
        sampler.play_to_margin(margin, &mut player)?;
        let scored = self.scored(warrior, figures_of_version(&sampler, 0));
        Ok(Scored { wanted_margin: Some(margin), ..scored })
    }

    /// `figures` adds up the duels with some members of the field.
    fn scored(&self, warrior: &Entrant, figures: impl Fn(&[usize]) -> Figures) -> Scored {
        let mut groups = Vec::new();
        for group in self.groups.with_subtotals() {
            groups.push(GroupScore {
                name: group.name.clone(),
                weight: group.weight,
                opponents: group.members.len(),
                figures: figures(&group.members),
            });
        }
        let mut opponents = Vec::new();
        for (place, member) in self.field.members.iter().enumerate() {
            opponents.push(OpponentScore {
                index: self.field.indexes[place],
                entrant: member.entrant.clone(),
                group: self.groups.name_of(place),
                figures: figures(&[place]),
                sample: None,
            });
        }
        Scored {
            battle: self.plan.battle.clone(),
            wanted_margin: None,
            warrior: warrior.clone(),
            total: figures(&Vec::from_iter(0..opponents.len())),
            groups,
            opponents,
            left_out: self.field.left_out.clone(),
        }
    }

    /// A notice, if asking for this score's margin would have reached it in half of the rounds.
    fn advice_on_margin(&self, scored: &Scored) -> Option<Notice> {
        let battle = &self.plan.battle;
        let opponents = self.field.in_second_place();
        let first_step =
            Sampler::new(battle, &[&scored.warrior.warrior], &opponents, &self.groups.weights());
        let rounds_played = scored.total.duel.rounds();
        let duels: Vec<_> = scored.opponents.iter().map(|opponent| opponent.figures.duel).collect();
        let in_half = Sampler::expected_margin(&duels, &self.groups.weights(), battle.rounds / 2);
        let margin = scored.total.estimate.margin;
        let would_save = in_half <= margin && 2 * first_step.fewest_rounds() <= rounds_played;
        (would_save && !battle.is_frozen(2)).then_some(Notice::MarginIsCheaper { margin })
    }
}

/// What adds up a version's duels with some opponents.
pub(super) fn figures_of_version(
    sampler: &Sampler,
    version: usize,
) -> impl Fn(&[usize]) -> Figures {
    let estimate = sampler.estimator(Quantity::Score(version));
    move |members| {
        let duel = members.iter().map(|&opponent| sampler.duel(version, opponent)).sum();
        Figures { duel, estimate: estimate(members) }
    }
}

impl Scored {
    /// Puts the groups and the opponents in order of the score against them, lowest first.
    pub fn sort_worst_first(&mut self) {
        let by_score =
            |one: &Figures, other: &Figures| one.estimate.value.total_cmp(&other.estimate.value);
        self.groups.sort_by(|one, other| by_score(&one.figures, &other.figures));
        self.opponents.sort_by(|one, other| by_score(&one.figures, &other.figures));
    }

    /// The result for programs. docs/workbench.md has its fields.
    pub fn json(&self) -> Value {
        let mut result = self.total.added_to(self.battle.json());
        if self.wanted_margin.is_some() {
            // The opponents have different numbers of rounds.
            result["rounds"] = Value::Null;
            result["margin"] = self.total.estimate.margin.into();
            result["rounds_played"] = self.total.duel.rounds().into();
        }
        result["warrior"] = self.warrior.json();
        if !self.groups.is_empty() {
            result["groups"] = self.groups.iter().map(GroupScore::json).collect();
        }
        result["opponents"] = self.opponents.iter().map(OpponentScore::json).collect();
        result["left_out"] = json!(self.left_out);
        result
    }
}

impl GroupScore {
    fn json(&self) -> Value {
        let Self { name, weight, opponents, figures } = self;
        figures.added_to(json!({ "name": name, "weight": weight, "opponents": opponents }))
    }
}

impl OpponentScore {
    fn json(&self) -> Value {
        let mut object = self.entrant.json();
        if let Some(group) = &self.group {
            object["group"] = group.as_str().into();
        }
        self.figures.added_to(object)
    }
}
