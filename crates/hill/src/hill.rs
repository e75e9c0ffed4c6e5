//! A hill at one moment, and its standings.

use tercet_arena::{Duel, Ranking, Scores};

use crate::member::CodeId;
use crate::results::{Melee, Results};
use crate::{Error, Member, Pairing, Rules};

/// A hill at one moment. A member's *seat* is its index in the order of arrival.
#[derive(Debug)]
pub struct Hill {
    pub(crate) rules: Rules,
    /// By seat. In a duel the earlier seat comes first, as the earlier file does in a tournament.
    pub(crate) members: Vec<Member>,
    /// Between challenges, it has every pairing of members, or the melee of `lineup`.
    pub(crate) results: Results,
    /// On a melee hill: who played in the last successful challenge, whose scores stand.
    pub(crate) lineup: Vec<CodeId>,
    /// The id of the next challenger.
    pub(crate) next_id: u64,
}

/// A line of the standings.
#[derive(Clone, Debug)]
pub struct Row {
    /// Counted from 1.
    pub rank: usize,
    /// The index in [`Hill::members`].
    pub seat: usize,
    /// The warrior.
    pub member: Member,
    /// As the ranking gives it, in points per 100 rounds.
    pub score: f64,
    /// The plain mean against all others.
    pub mean: f64,
    /// Its rounds against all others, added up. Imported scores do not tell them.
    pub total: Option<Duel>,
}

impl Row {
    /// The percentages of rounds won, lost and tied, if they are known.
    pub fn percentages(&self) -> Option<[f64; 3]> {
        let total = self.total.filter(|total| total.rounds() > 0)?;
        let counts = [total.wins, total.losses, total.ties];
        Some(counts.map(|count| 100.0 * count as f64 / total.rounds() as f64))
    }
}

impl Hill {
    /// Its rules.
    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    /// In the order of their arrival.
    pub fn members(&self) -> &[Member] {
        &self.members
    }

    /// How the member in one seat fared against that in another, or the same. A melee has no pairings.
    pub fn pairing(&self, seat: usize, opponent: usize) -> Option<Pairing> {
        let codes = [seat.min(opponent), seat.max(opponent)].map(|at| self.members[at].code_id);
        let pairing = *self.results.pairings.get(&codes)?;
        Some(if seat <= opponent { pairing } else { pairing.reversed() })
    }

    /// The score of every pairing, by seat.
    pub fn scores(&self) -> Result<Scores, Error> {
        if self.rules.melee { Err(Error::Melee) } else { Ok(self.duel_scores()) }
    }

    pub(crate) fn duel_scores(&self) -> Scores {
        let score = |seat, opponent| self.pairing(seat, opponent).map_or(0.0, Pairing::score);
        Scores::new(self.members.len(), score)
    }

    /// The members, best first, by the hill's own ranking.
    pub fn standings(&self) -> Vec<Row> {
        match self.results.melees.get(&self.lineup) {
            Some(melee) => melee_standings(&self.rules, &self.members, &self.lineup, melee),
            None => self.duel_standings(self.rules.ranking),
        }
    }

    /// The same hill under another ranking, to look at.
    pub fn ranked_by(mut self, ranking: Ranking) -> Result<Self, Error> {
        self.rules.check_ranking(ranking)?;
        self.rules.ranking = ranking;
        Ok(self)
    }

    fn duel_standings(&self, ranking: Ranking) -> Vec<Row> {
        let scores = self.duel_scores();
        let mut rows = Vec::new();
        for (rank, place) in (1..).zip(ranking.rank(&scores).places) {
            let seat = place.warrior;
            let others = (0..self.members.len()).filter(|&other| other != seat);
            rows.push(Row {
                rank,
                seat,
                member: self.members[seat].clone(),
                score: place.score,
                mean: scores.mean(seat),
                total: others.map(|other| self.pairing(seat, other)?.duel()).sum(),
            });
        }
        rows
    }

    /// Checks that there is a result for all that the standings read.
    pub(crate) fn check_complete(&self) -> Result<(), Error> {
        let has_results = |(seat, member): (usize, &Member)| match self.rules.melee {
            true => {
                self.lineup.contains(&member.code_id)
                    && self.results.melees.contains_key(&self.lineup)
            }
            false => (0..=seat).all(|earlier| self.pairing(earlier, seat).is_some()),
        };
        match self.members.iter().enumerate().all(has_results) {
            true => Ok(()),
            false => Err(Error::Damaged("a result is missing".to_owned())),
        }
    }
}

/// The standings of `members`, who are all in the `lineup` that played the melee.
pub(crate) fn melee_standings(
    rules: &Rules,
    members: &[Member],
    lineup: &[CodeId],
    melee: &Melee,
) -> Vec<Row> {
    let points = rules.points(lineup.len()).expect("the formula was checked for every number");
    let mut rows = Vec::new();
    for (code_id, survivals) in lineup.iter().zip(&melee.0) {
        let Some(seat) = members.iter().position(|member| member.code_id == *code_id) else {
            continue;
        };
        let wins = survivals[0];
        let ties = survivals[1..].iter().sum();
        let total = Duel { wins, losses: rules.rounds - wins - ties, ties, steps: 0 };
        let score = 100.0 * points.score(survivals) as f64 / rules.rounds as f64;
        let member = members[seat].clone();
        rows.push(Row { rank: 0, seat, member, score, mean: score, total: Some(total) });
    }
    rows.sort_by(|one, other| other.score.total_cmp(&one.score));
    for (rank, row) in (1..).zip(&mut rows) {
        row.rank = rank;
    }
    rows
}
