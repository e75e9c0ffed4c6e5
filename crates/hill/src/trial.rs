//! What a challenge would give, and how far chance may have moved that.
//!
//! A trial plays the very battles that a challenge would, so its rank and score are those that the
//! warrior would get. The intervals say what other seeds might give.

use std::f64::consts::SQRT_2;

use tercet_arena::{Battle, Duel, Estimate, Ranked, Sample, Scores, Workers};

use crate::challenge::playable;
use crate::hill::melee_standings;
use crate::member::CodeId;
use crate::results::Melee;
use crate::{Challenger, Error, Hill, Member, Row, Rules};

/// A normal variable lies within this many standard deviations 95% of the time.
const Z: f64 = 1.959_964;
/// No stored code has this id.
const ON_TRIAL: CodeId = CodeId::MAX;

/// A score in points per 100 rounds, with its 95% interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Figure {
    /// The score.
    pub score: f64,
    /// Half the width of the interval, before that is cut to the possible scores. It is 0 if exact.
    pub margin: f64,
    /// The interval.
    pub interval: [f64; 2],
}

impl From<Estimate> for Figure {
    fn from(estimate: Estimate) -> Self {
        Self { score: estimate.value, margin: estimate.margin, interval: estimate.interval() }
    }
}

/// How the warrior on trial fared against a member.
#[derive(Clone, Debug)]
pub struct Opponent {
    /// The member.
    pub member: Member,
    /// The member's rank, with the warrior on the hill.
    pub rank: usize,
    /// The warrior's rounds.
    pub duel: Duel,
    /// The warrior's score.
    pub figure: Figure,
}

/// How much a member plays like the warrior on trial.
#[derive(Clone, Debug)]
pub struct Alike {
    /// The member.
    pub member: Member,
    /// The member's rank, with the warrior on the hill.
    pub rank: usize,
    /// The mean difference between their scores against the other members.
    pub difference: f64,
}

/// What a warrior's challenge would give.
#[derive(Clone, Debug)]
pub struct Trial {
    /// The warrior's name.
    pub name: String,
    /// Counted from 1.
    pub rank: usize,
    /// The best and the worst rank that chance allows.
    pub rank_interval: [usize; 2],
    /// How many were ranked, itself included.
    pub warriors: usize,
    /// By the hill's ranking.
    pub score: Figure,
    /// Its plain mean.
    pub mean: Figure,
    /// Whether it would get on the hill.
    pub enters: bool,
    /// Who would leave for it.
    pub pushes_off: Option<Member>,
    /// The member that has its code, whose seat it took for the trial.
    pub same_as: Option<Member>,
    /// From the one that it scores most against. A melee has none.
    pub opponents: Vec<Opponent>,
    /// From the most alike. A melee has none.
    pub alike: Vec<Alike>,
    /// The standings of a melee.
    pub table: Vec<Row>,
}

/// The warriors of a trial. Their seats are those of the hill, and one more unless it has a twin.
struct Field {
    members: Vec<Member>,
    /// The seat of the warrior on trial.
    own: usize,
    twin: Option<Member>,
}

impl Field {
    /// A trial with the verdict filled in, given the seats from best to worst.
    fn trial(&self, rules: &Rules, order: &[usize], score: Figure) -> Trial {
        let rank = 1 + order.iter().take_while(|&&seat| seat != self.own).count();
        let leaver = rules.size.and_then(|size| order.get(size)).copied();
        let pushed_off = leaver.filter(|&seat| seat != self.own);
        Trial {
            name: self.members[self.own].name.clone(),
            rank,
            rank_interval: [rank; 2],
            warriors: order.len(),
            score,
            mean: score,
            enters: leaver != Some(self.own),
            pushes_off: pushed_off.map(|seat| self.members[seat].clone()),
            same_as: self.twin.clone(),
            opponents: Vec::new(),
            alike: Vec::new(),
            table: Vec::new(),
        }
    }
}

impl Hill {
    /// Plays a warrior's challenge, and changes nothing.
    pub fn trial(&self, challenger: &Challenger, workers: Workers) -> Result<Trial, Error> {
        let mut members = self.members.clone();
        let on_trial = challenger.as_member(self.next_id, ON_TRIAL);
        let own = members.iter().position(|member| challenger.is(member)).unwrap_or(members.len());
        let twin = members.get(own).cloned();
        match members.get_mut(own) {
            Some(seat) => *seat = on_trial,
            None => members.push(on_trial),
        }
        if members.len() < 2 {
            return Err(Error::NoMembers);
        }
        let field = Field { members, own, twin };
        match self.rules.melee {
            true => melee_trial(&self.rules, &field, workers),
            false => self.duel_trial(&field, workers),
        }
    }

    fn duel_trial(&self, field: &Field, workers: Workers) -> Result<Trial, Error> {
        let own = field.own;
        let count = field.members.len();
        let battle = self.rules.battle();
        let samples = play_seats(&self.rules, field, workers)?;
        let stored = self.duel_scores();
        // The scores, were the warrior better by `bonus` against everyone.
        let scores_with = |bonus: f64| {
            Scores::new(count, |seat, opponent| {
                if seat == own {
                    samples[opponent].duel().score() + bonus
                } else if opponent == own {
                    samples[seat].duel().reversed().score()
                } else {
                    stored.row(seat)[opponent]
                }
            })
        };
        let scores = scores_with(0.0);
        let ranked = self.rules.ranking.rank(&scores);
        let estimate = ranked_estimate(&ranked, own, &samples, &battle);
        let mut trial = field.trial(&self.rules, &ranked.order(), estimate.into());

        // The members' scores are as uncertain as its own, so a difference is √2 times as uncertain.
        if estimate.margin > 0.0 {
            for bonus in [SQRT_2 * estimate.margin, -SQRT_2 * estimate.margin] {
                let rank = self.rules.ranking.rank(&scores_with(bonus)).rank_of(own);
                let [best, worst] = trial.rank_interval;
                trial.rank_interval = [best.min(rank), worst.max(rank)];
            }
        }

        let mut against_others = samples.clone();
        against_others.remove(own);
        trial.mean = Estimate::of(&against_others, &battle).into();
        for (rank, seat) in (1..).zip(ranked.order()).filter(|&(_, seat)| seat != own) {
            let member = field.members[seat].clone();
            if let Some(difference) = difference(&scores, own, seat) {
                trial.alike.push(Alike { member: member.clone(), rank, difference });
            }
            let figure = Estimate::of(&samples[seat..=seat], &battle).into();
            trial.opponents.push(Opponent { member, rank, duel: samples[seat].duel(), figure });
        }
        trial.opponents.sort_by(|one, other| other.figure.score.total_cmp(&one.figure.score));
        trial.alike.sort_by(|one, other| one.difference.total_cmp(&other.difference));
        Ok(trial)
    }
}

/// The duels of the warrior on trial with every seat, its own too, as it sees them.
fn play_seats(rules: &Rules, field: &Field, workers: Workers) -> Result<Vec<Sample>, Error> {
    let own = field.own;
    let codes = playable(&field.members)?;
    let pair = |seat: usize| [codes[seat.min(own)], codes[seat.max(own)]];
    let mut samples = Vec::new();
    for (seat, sample) in rules.sample_duels(codes.len(), pair, workers)?.into_iter().enumerate() {
        samples.push(if seat < own { sample.reversed() } else { sample });
    }
    Ok(samples)
}

/// A ranking's score is a weighted sum of means. However those are correlated, its margin is at most
/// the same sum of theirs.
fn ranked_estimate(ranked: &Ranked, own: usize, samples: &[Sample], battle: &Battle) -> Estimate {
    let mut margin = 0.0;
    for group in ranked.groups(own) {
        let chosen: Vec<_> = group.opponents.iter().map(|&seat| samples[seat].clone()).collect();
        margin += group.weight * Estimate::of(&chosen, battle).margin;
    }
    Estimate { value: ranked.places[ranked.rank_of(own) - 1].score, margin }
}

/// The mean difference between two warriors' scores against all others, if there are any.
fn difference(scores: &Scores, one: usize, other: usize) -> Option<f64> {
    let mut sum = 0.0;
    for seat in (0..scores.warriors()).filter(|&seat| seat != one && seat != other) {
        sum += (scores.row(one)[seat] - scores.row(other)[seat]).abs();
    }
    let others = scores.warriors() - 2;
    (others > 0).then(|| sum / others as f64)
}

fn melee_trial(rules: &Rules, field: &Field, workers: Workers) -> Result<Trial, Error> {
    let melee = Melee::from(&rules.play(&playable(&field.members)?, workers)?);
    let lineup: Vec<_> = field.members.iter().map(|member| member.code_id).collect();
    let table = melee_standings(rules, &field.members, &lineup, &melee);
    let order: Vec<_> = table.iter().map(|row| row.seat).collect();
    let own = melee_figure(rules, &melee.0[field.own])?;
    let mut trial = field.trial(rules, &order, own);

    // What one warrior wins another loses, so only intervals that are apart tell the better.
    trial.rank_interval = [1, order.len()];
    for survivals in &melee.0 {
        let [low, high] = melee_figure(rules, survivals)?.interval;
        trial.rank_interval[0] += usize::from(low > own.interval[1]);
        trial.rank_interval[1] -= usize::from(high < own.interval[0]);
    }
    trial.table = table;
    Ok(trial)
}

/// The normal interval of the points of a melee's rounds. As in a duel's, about two more of the best
/// and of the worst rounds are allowed for, so that a clean sweep does not pass for a certainty.
fn melee_figure(rules: &Rules, survivals: &[u64]) -> Result<Figure, Error> {
    let points = rules.points(survivals.len())?;
    // Each kind of round, as its points and how often it came. The first is death.
    let mut kinds = vec![(0.0, (rules.rounds - survivals.iter().sum::<u64>()) as f64)];
    for (others, &count) in survivals.iter().enumerate() {
        let mut one_round = vec![0; survivals.len()];
        one_round[others] = 1;
        kinds.push((100.0 * points.score(&one_round) as f64, count as f64));
    }
    let worst = kinds.iter().map(|kind| kind.0).fold(0.0, f64::min);
    let best = kinds.iter().map(|kind| kind.0).fold(0.0, f64::max);
    let rounds = rules.rounds as f64;
    let score = 100.0 * points.score(survivals) as f64 / rounds;

    kinds.extend([(worst, Z * Z / 2.0), (best, Z * Z / 2.0)]);
    let squares: f64 = kinds.iter().map(|(value, count)| count * (value - score).powi(2)).sum();
    let margin = match rules.battle().is_frozen(survivals.len()) {
        true => best - worst,
        false => Z * (squares / (rounds + Z * Z) / rounds).sqrt(),
    };
    Ok(Figure {
        score,
        margin,
        interval: [(score - margin).max(worst), (score + margin).min(best)],
    })
}
