//! A round robin, which plays only what its journal lacks.

use crate::{Battle, Contender, Duel, Error, Journal, Key, Ranking, Standings, Workers};

/// A round robin that is yet to be finished.
pub struct Tournament<'a> {
    battle: &'a Battle,
    members: &'a [Contender],
    battle_key: Key,
    /// Of each member, in first and in second place.
    member_keys: Vec<[Key; 2]>,
    /// In the order of [`Standings::pair`], and then any self-fights.
    duels: Vec<Duel>,
    /// Which of the duels have no result yet.
    missing: Vec<usize>,
}

impl<'a> Tournament<'a> {
    /// The results of more would not fit in memory, nor their matrix in a file.
    pub const MOST_WARRIORS: usize = 10_000;

    /// With nothing played.
    pub fn new(battle: &'a Battle, members: &'a [Contender]) -> Result<Self, Error> {
        if !(2..=Self::MOST_WARRIORS).contains(&members.len()) {
            return Err(Error::TournamentSize { count: members.len(), most: Self::MOST_WARRIORS });
        }
        let keys =
            |member: &Contender| [&member.entrant.warrior, &member.second].map(Key::of_warrior);
        let count = Standings::count(members.len());
        Ok(Self {
            battle,
            members,
            battle_key: Key::of_battle(battle),
            member_keys: members.iter().map(keys).collect(),
            duels: vec![Duel::default(); count],
            missing: (0..count).collect(),
        })
    }

    /// The same with all the duels that a ranking reads, which may include self-fights.
    pub fn for_ranking(mut self, ranking: Ranking) -> Self {
        if ranking.counts_self_fights() {
            let count = Standings::count(self.members.len()) + self.members.len();
            self.missing.extend(self.duels.len()..count);
            self.duels.resize(count, Duel::default());
        }
        self
    }

    /// Takes every result that the journal has for it.
    pub fn resume(&mut self, journal: &Journal) {
        for index in std::mem::take(&mut self.missing) {
            match journal.get(self.key(index)) {
                Some(duel) => self.duels[index] = duel,
                None => self.missing.push(index),
            }
        }
    }

    /// How many duels are left to play.
    pub fn missing(&self) -> usize {
        self.missing.len()
    }

    /// Plays them. `keep` is given the journal's line for each as soon as it is known, and its error
    /// stops the tournament.
    pub fn play<E: From<Error> + Send>(
        mut self,
        workers: Workers,
        mut keep: Option<impl FnMut(&str) -> Result<(), E> + Send>,
    ) -> Result<Standings, E> {
        let mut duels = std::mem::take(&mut self.duels);
        let pair = |job: usize| {
            let [first, second] = self.pair(self.missing[job]);
            [&self.members[first].entrant.warrior, &self.members[second].second]
        };
        let mut failure = None;
        let played = self.battle.each_duel(self.missing.len(), pair, workers, |job, duel| {
            let index = self.missing[job];
            duels[index] = duel;
            if let Some(keep) = &mut keep
                && let Err(error) = keep(&Journal::line(self.key(index), duel))
            {
                failure = Some(error);
                return Err(Error::Stopped);
            }
            Ok(())
        });
        if let Some(failure) = failure {
            return Err(failure);
        }
        played?;
        Ok(Standings::new(self.members.len(), duels))
    }

    fn pair(&self, index: usize) -> [usize; 2] {
        match index.checked_sub(Standings::count(self.members.len())) {
            Some(warrior) => [warrior; 2],
            None => Standings::pair(index),
        }
    }

    fn key(&self, index: usize) -> Key {
        let [first, second] = self.pair(index);
        self.battle_key.between(self.member_keys[first][0], self.member_keys[second][1])
    }
}
