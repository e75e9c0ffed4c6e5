//! A hill with its past, and the battles behind its scores: all that its pages show.

use tercet_arena::Battle;
use tercet_mars::{Placement, Warrior};

use crate::challenge::playable;
use crate::{Error, Event, Hill, Member, Rules};

/// A hill and its past, all read at one moment.
#[derive(Debug)]
pub struct Snapshot {
    /// The hill as it is.
    pub hill: Hill,
    /// Oldest first.
    pub history: Vec<Event>,
    /// In the order of their arrival. A challenger that failed was never a member.
    pub former_members: Vec<FormerMember>,
}

/// A warrior that has left the hill.
#[derive(Clone, Debug)]
pub struct FormerMember {
    /// The warrior, with the age at which it left.
    pub member: Member,
    /// How it left: it was pushed off, retired or was removed.
    pub left: Event,
}

/// A battle whose result is in the standings, to be played again.
#[derive(Clone, Debug)]
pub struct ScoredBattle<'a> {
    /// Who played it, in order.
    pub members: Vec<Member>,
    /// Their code, as it assembled for those places.
    pub warriors: Vec<Warrior>,
    rules: &'a Rules,
}

impl Snapshot {
    /// The duel of the members in two seats. A melee has none, and an imported score was not played
    /// here.
    pub fn scored_duel(&self, seat: usize, opponent: usize) -> Option<ScoredBattle<'_>> {
        self.hill.pairing(seat, opponent)?.duel()?;
        let seats = [seat.min(opponent), seat.max(opponent)];
        self.scored_battle(seats.map(|seat| self.hill.members[seat].clone()).into())
    }

    /// The melee whose scores stand: that of the last successful challenge. It includes the warriors
    /// that have left since, such as the one that it pushed off.
    pub fn scored_melee(&self) -> Option<ScoredBattle<'_>> {
        let mut members = Vec::new();
        for &code_id in &self.hill.lineup {
            // The same code may have been on the hill before, so its latest stay is the one.
            let former = self.former_members.iter().rev().map(|former| &former.member);
            let mut everyone = self.hill.members.iter().chain(former);
            members.push(everyone.find(|member| member.code_id == code_id)?.clone());
        }
        if members.is_empty() { None } else { self.scored_battle(members) }
    }

    fn scored_battle(&self, members: Vec<Member>) -> Option<ScoredBattle<'_>> {
        let mut warriors = Vec::new();
        for (place, member) in members.iter().enumerate() {
            warriors.push(member.warrior_in_place(place).ok()?);
        }
        Some(ScoredBattle { members, warriors, rules: &self.hill.rules })
    }
}

impl ScoredBattle<'_> {
    /// The battle. With a secret seed it holds its own starts, and its `seed` has no part in it.
    pub fn battle(&self) -> Battle {
        self.first_rounds(self.rules.rounds)
    }

    /// The positions and the first mover of each round, up to `most_rounds`. They tell nothing of
    /// any other battle's if the seed is secret.
    pub fn starts(&self, most_rounds: u64) -> Result<Vec<Placement>, Error> {
        let battle = self.first_rounds(most_rounds.min(self.rules.rounds));
        let mut dealer = battle.dealer_for_any(self.members.len())?;
        Ok((0..battle.rounds).map(|_| dealer.deal()).collect())
    }

    fn first_rounds(&self, rounds: u64) -> Battle {
        let codes = playable(&self.members).expect("they have played");
        self.rules.battle_of(&codes, rounds)
    }
}
