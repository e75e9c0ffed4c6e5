//! Which of several versions of a warrior is better against a benchmark.

use std::cmp::{Ordering, Reverse};

use serde_json::{Value, json};
use tercet_arena::sampling::{Comparison, Quantity, Sampler, Verdict};
use tercet_arena::{Battle, Entrant, Estimate};

use super::benchmark::{Benchmark, check_margin};
use super::score::figures_of_version;
use super::{BattleOptions, Context, Error, Figures, WarriorInput};

/// Versions that differ by no more than this are level, unless the request has its own margin.
const DEFAULT_MARGIN: f64 = 1.0;
/// Each two versions are compared after every step, so the work grows with their square.
const MOST_VERSIONS: usize = 100;

/// Play versions of a warrior on the same starts, until it is clear of each two which is better, or
/// that they are level.
#[derive(Clone, Debug, Default)]
pub struct CompareRequest {
    /// Two or more.
    pub versions: Vec<WarriorInput>,
    /// The benchmark, which is a [`Field`](super::Field).
    pub opponents: Vec<WarriorInput>,
    /// The settings and the seed. The rounds are the length of each series with a warrior that reads P-space.
    pub options: BattleOptions,
    /// Versions that differ by no more than this are level. The default is 1.
    pub margin: Option<f64>,
    /// How many times the opponents of a [group](super::Groups) count, where that is not once.
    pub weights: Vec<(String, f64)>,
}

/// How the versions compare.
#[derive(Clone, Debug)]
pub struct Compared {
    /// What the duels were played under.
    pub battle: Battle,
    /// Versions that differ by no more than this were taken to be level.
    pub margin: f64,
    /// In the order of the request.
    pub versions: Vec<VersionScore>,
    /// The indexes of the versions, best first.
    pub ranking: Vec<usize>,
    /// Of each two versions.
    pub comparisons: Vec<Comparison>,
    /// That of the best two. The `groups` and `opponents` break it down.
    pub leading: Comparison,
    /// The difference against each group, if there are several.
    pub groups: Vec<GroupChange>,
    /// The difference against each opponent that played, the surest changes first.
    pub opponents: Vec<OpponentChange>,
    /// The rounds of all versions together.
    pub rounds_played: u64,
    /// The files of the opponents that were left out.
    pub left_out: Vec<String>,
}

/// One version's result.
#[derive(Clone, Debug)]
pub struct VersionScore {
    /// The version.
    pub entrant: Entrant,
    /// 1 more than the number of versions that proved better. Level versions may share a rank.
    pub rank: usize,
    /// Over the rounds that it played.
    pub figures: Figures,
}

/// The two leading versions against some opponents.
#[derive(Clone, Copy, Debug)]
pub struct Change {
    /// The earlier version's score.
    pub first_score: f64,
    /// The later version's score.
    pub second_score: f64,
    /// The later one's score minus the earlier one's, on the starts that both played.
    pub difference: Estimate,
}

/// The two leading versions against a group.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct GroupChange {
    pub name: String,
    pub weight: f64,
    /// How many opponents it has.
    pub opponents: usize,
    pub change: Change,
}

/// The two leading versions against one opponent.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct OpponentChange {
    /// The opponent's place in the request, counted from 0.
    pub index: usize,
    pub entrant: Entrant,
    /// Its group, if there are several.
    pub group: Option<String>,
    pub change: Change,
}

impl CompareRequest {
    /// Plays until each two versions are decided.
    pub fn run(&self, context: Context) -> Result<Compared, Error> {
        let Self { versions, opponents, options, weights, .. } = self;
        if !(2..=MOST_VERSIONS).contains(&versions.len()) {
            let count = versions.len();
            return Err(Error::Invalid(format!(
                "a comparison takes from 2 to {MOST_VERSIONS} versions, not {count}"
            )));
        }
        let margin = self.margin.unwrap_or(DEFAULT_MARGIN);
        check_margin(margin, options)?;
        let benchmark = Benchmark::new(versions, opponents, options, weights, context)?;
        let (mut sampler, mut player) = benchmark.sampler(&benchmark.warriors, context);
        let comparisons = sampler.race(margin, &mut player)?;

        let versions = benchmark.version_scores(&sampler, &comparisons);
        let ranking = ranking(&versions, &comparisons);
        let is_of_best_two = |each: &&Comparison| {
            ranking[..2].contains(&each.first) && ranking[..2].contains(&each.second)
        };
        let leading = *comparisons.iter().find(is_of_best_two).expect("each two were compared");
        let (groups, opponents) = benchmark.changes(&sampler, &leading);
        Ok(Compared {
            battle: benchmark.plan.battle.clone(),
            margin,
            versions,
            ranking,
            comparisons,
            leading,
            groups,
            opponents,
            rounds_played: sampler.rounds_played(),
            left_out: benchmark.field.left_out.clone(),
        })
    }
}

impl Benchmark {
    fn version_scores(&self, sampler: &Sampler, comparisons: &[Comparison]) -> Vec<VersionScore> {
        let everyone = Vec::from_iter(0..self.field.members.len());
        let mut versions = Vec::new();
        for (version, entrant) in self.warriors.iter().enumerate() {
            let is_lost = |comparison: &&Comparison| match comparison.verdict {
                Verdict::First => comparison.second == version,
                Verdict::Second => comparison.first == version,
                Verdict::Level => false,
            };
            let rank = 1 + comparisons.iter().filter(is_lost).count();
            let figures = figures_of_version(sampler, version)(&everyone);
            versions.push(VersionScore { entrant: entrant.clone(), rank, figures });
        }
        versions
    }

    fn changes(
        &self,
        sampler: &Sampler,
        of: &Comparison,
    ) -> (Vec<GroupChange>, Vec<OpponentChange>) {
        let first_score = sampler.estimator(Quantity::Score(of.first));
        let second_score = sampler.estimator(Quantity::Score(of.second));
        let difference =
            sampler.estimator(Quantity::Difference { earlier: of.first, later: of.second });
        let change = |members: &[usize]| Change {
            first_score: first_score(members).value,
            second_score: second_score(members).value,
            difference: difference(members),
        };

        let mut groups = Vec::new();
        for group in self.groups.with_subtotals() {
            groups.push(GroupChange {
                name: group.name.clone(),
                weight: group.weight,
                opponents: group.members.len(),
                change: change(&group.members),
            });
        }
        let mut opponents = Vec::new();
        for (place, member) in self.field.members.iter().enumerate() {
            opponents.push(OpponentChange {
                index: self.field.indexes[place],
                entrant: member.entrant.clone(),
                group: self.groups.name_of(place),
                change: change(&[place]),
            });
        }
        opponents.sort_by(|one, other| surer_first(&one.change, &other.change));
        (groups, opponents)
    }
}

/// By size alone, the opponents with the fewest rounds would come first, on chance. So changes are
/// ordered by the end of their interval that is nearer to 0, and those that were not seen come last.
fn surer_first(one: &Change, other: &Change) -> Ordering {
    let least_size = |Change { difference, .. }: &Change| match difference.value {
        0.0 => f64::NEG_INFINITY,
        value => value.abs() - difference.margin,
    };
    least_size(other).total_cmp(&least_size(one))
}

/// Within a rank, a version that was ahead of more others comes first.
fn ranking(versions: &[VersionScore], comparisons: &[Comparison]) -> Vec<usize> {
    let mut leads = vec![0usize; versions.len()];
    for comparison in comparisons {
        let is_second_ahead = comparison.difference.value > 0.0;
        leads[if is_second_ahead { comparison.second } else { comparison.first }] += 1;
    }
    let mut order = Vec::from_iter(0..versions.len());
    order.sort_by_key(|&version| (versions[version].rank, Reverse(leads[version])));
    order
}

impl Compared {
    /// The result for programs. docs/workbench.md has its fields.
    pub fn json(&self) -> Value {
        let mut result = with_comparison(self.battle.json(), &self.leading);
        // The opponents have different numbers of rounds.
        result["rounds"] = Value::Null;
        result["margin"] = self.margin.into();
        result["rounds_played"] = self.rounds_played.into();

        let mut versions = Vec::new();
        for VersionScore { entrant, rank, figures } in &self.versions {
            let mut object = figures.added_to(entrant.json());
            object["rank"] = (*rank).into();
            versions.push(object);
        }
        result["warriors"] = versions.into();
        result["ranking"] = json!(self.ranking);
        result["comparisons"] =
            self.comparisons.iter().map(|each| with_comparison(json!({}), each)).collect();

        let mut groups = Vec::new();
        for GroupChange { name, weight, opponents, change } in &self.groups {
            groups.push(
                change.added_to(json!({ "name": name, "weight": weight, "opponents": opponents })),
            );
        }
        result["groups"] = groups.into();
        let mut opponents = Vec::new();
        for OpponentChange { entrant, group, change, .. } in &self.opponents {
            let mut object = entrant.json();
            object["group"] = json!(group);
            opponents.push(change.added_to(object));
        }
        result["opponents"] = opponents.into();
        result["left_out"] = json!(self.left_out);
        result
    }
}

fn with_comparison(mut object: Value, comparison: &Comparison) -> Value {
    object["first"] = comparison.first.into();
    object["second"] = comparison.second.into();
    object["difference"] = comparison.difference.value.into();
    object["interval"] = json!(comparison.difference.interval_of_difference());
    object["verdict"] = comparison.verdict.name().into();
    object
}

impl Change {
    fn added_to(&self, mut object: Value) -> Value {
        object["first_score"] = self.first_score.into();
        object["second_score"] = self.second_score.into();
        object["difference"] = self.difference.value.into();
        object["interval"] = json!(self.difference.interval_of_difference());
        object
    }
}
