//! Challenges: who plays whom, who leaves, and who grows older.
//!
//! On a hill with room for two, whose members retire at 2:
//!
//! ```text
//! challenger   standings    what happens                          ages after
//! A            A                                                  A 0
//! B            A B                                                A 1, B 0
//! C            A B C        C is last, and nobody ages            A 1, B 0
//! D            A D B        B is pushed off, and A retires        D 0
//! ```

use std::collections::HashMap;

use tercet_arena::{Battle, Tournament, Workers};

use crate::history::Happening;
use crate::member::{Code, CodeId};
use crate::results::{Finished, Melee};
use crate::{Challenger, Error, EventKind, Hill, Member, Pairing, Row};

/// What came of some challenges.
#[derive(Clone, Debug, Default)]
pub struct Report {
    /// One for each challenger, in order.
    pub outcomes: Vec<Outcome>,
    /// The battles that were played.
    pub played: u64,
    /// The battles whose results were there from before.
    pub reused: u64,
    /// The instructions executed.
    pub steps: u64,
}

/// What became of one challenger.
#[derive(Clone, Debug)]
pub enum Outcome {
    /// This member has the same code, so nothing was played.
    AlreadyThere(Box<Member>),
    /// It played.
    Played(Box<Challenge>),
}

/// A challenge that was played.
#[derive(Clone, Debug)]
pub struct Challenge {
    /// How the challenger ranked.
    pub challenger: Row,
    /// Who came last on a hill that was full. It may be the challenger.
    pub pushed_off: Option<Row>,
    /// Those who reached the retirement age.
    pub retired: Vec<Row>,
    /// On a hill of fixed size, the standings before anyone left, with the new ages.
    pub table: Vec<Row>,
}

impl Challenge {
    /// Whether the challenger is on the hill.
    pub fn succeeded(&self) -> bool {
        self.pushed_off.as_ref().is_none_or(|last| last.member.id != self.challenger.member.id)
    }

    pub(crate) fn happenings<'a>(&'a self) -> Vec<Happening<'a>> {
        let happening = |kind, row: &'a Row, by| Happening {
            kind,
            member: &row.member,
            rank: Some(row.rank),
            score: Some(row.score),
            by,
        };
        if !self.succeeded() {
            return vec![happening(EventKind::Failed, &self.challenger, None)];
        }
        let by = Some(&self.challenger.member);
        let mut all = vec![happening(EventKind::Entered, &self.challenger, None)];
        all.extend(self.pushed_off.iter().map(|row| happening(EventKind::PushedOff, row, by)));
        all.extend(self.retired.iter().map(|row| happening(EventKind::Retired, row, by)));
        all
    }
}

/// How battles are played, and who hears of each as soon as it ends, from any thread.
#[derive(Clone, Copy)]
pub(crate) struct Referee<'a> {
    pub workers: Workers<'a>,
    pub keep: &'a (dyn Fn(Finished) + Sync),
}

impl Referee<'_> {
    /// Counts battles that need no playing, so that a progress bar still reaches its end.
    fn pass_over(&self, battles: u64, battle: &Battle, report: &mut Report) -> Result<(), Error> {
        report.reused += battles;
        match (self.workers.progress)(battles.saturating_mul(battle.rounds)).is_break() {
            true => Err(tercet_arena::Error::Stopped.into()),
            false => Ok(()),
        }
    }
}

impl Hill {
    /// Plays the challenges in order. After an error the hill is of no further use.
    pub(crate) fn challenge(
        &mut self,
        challengers: &[(&Challenger, CodeId)],
        referee: Referee,
    ) -> Result<Report, Error> {
        let mut report = Report::default();
        if self.rules.size.is_none() {
            self.admit_all(challengers, referee, &mut report)?;
            return Ok(report);
        }
        for &(challenger, code_id) in challengers {
            let outcome = match self.members.iter().find(|member| challenger.is(member)) {
                Some(twin) => Outcome::AlreadyThere(Box::new(twin.clone())),
                None => {
                    self.seat(challenger, code_id);
                    Outcome::Played(Box::new(self.contest(referee, &mut report)?))
                }
            };
            report.outcomes.push(outcome);
        }
        Ok(report)
    }

    fn seat(&mut self, challenger: &Challenger, code_id: CodeId) {
        self.members.push(challenger.as_member(self.next_id, code_id));
        self.next_id += 1;
    }

    /// Nobody leaves an unlimited hill, so all play at once, and are ranked once.
    fn admit_all(
        &mut self,
        challengers: &[(&Challenger, CodeId)],
        referee: Referee,
        report: &mut Report,
    ) -> Result<(), Error> {
        let earlier = self.members.len();
        let mut seats_by_code = HashMap::new();
        for (seat, member) in self.members.iter().enumerate() {
            seats_by_code.entry(member.code.clone()).or_insert(seat);
        }
        // For each challenger: the seat that has its code, and whether it brought that code.
        let mut seats = Vec::new();
        for &(challenger, code_id) in challengers {
            let free = self.members.len();
            let seat = *seats_by_code.entry(Some(challenger.code.clone())).or_insert(free);
            if seat == free {
                self.seat(challenger, code_id);
            }
            seats.push((seat, seat == free));
        }
        if self.members.len() > Tournament::MOST_WARRIORS {
            return Err(Error::TooManyMembers { most: Tournament::MOST_WARRIORS });
        }

        let mut rows = Vec::new();
        if self.members.len() > earlier {
            self.play_duels(earlier, referee, report)?;
            rows = self.standings();
            rows.sort_by_key(|row| row.seat);
        }
        for (seat, is_new) in seats {
            report.outcomes.push(if is_new {
                self.age(seat);
                Outcome::Played(Box::new(Challenge {
                    challenger: rows[seat].clone(),
                    pushed_off: None,
                    retired: Vec::new(),
                    table: Vec::new(),
                }))
            } else {
                Outcome::AlreadyThere(Box::new(self.members[seat].clone()))
            });
        }
        Ok(())
    }

    /// The challenge of the last seat, on a hill of fixed size.
    fn contest(&mut self, referee: Referee, report: &mut Report) -> Result<Challenge, Error> {
        let newcomer = self.members.len() - 1;
        let earlier_lineup = self.lineup.clone();
        if self.rules.melee {
            self.play_melee(referee, report)?;
        } else {
            self.play_duels(newcomer, referee, report)?;
        }

        let mut table = self.standings();
        let is_overfull = self.rules.size.is_some_and(|size| table.len() > size);
        let (survivors, last) = table.split_at_mut(self.members.len() - usize::from(is_overfull));
        let pushed_off = last.first().cloned();
        let mut retired = Vec::new();
        if survivors.iter().any(|row| row.seat == newcomer) {
            self.age(newcomer);
            for row in survivors {
                row.member.age = self.members[row.seat].age;
                if self.rules.retirement_age.is_some_and(|limit| row.member.age >= limit) {
                    retired.push(row.clone());
                }
            }
        } else {
            self.lineup = earlier_lineup;
        }
        for leaver in pushed_off.iter().chain(&retired) {
            self.members.retain(|member| member.id != leaver.member.id);
        }
        let challenger = table.iter().find(|row| row.seat == newcomer).expect("it has a row");
        Ok(Challenge { challenger: challenger.clone(), pushed_off, retired, table })
    }

    /// Those who were there before a successful challenger grow older.
    fn age(&mut self, newcomer: usize) {
        for member in &mut self.members[..newcomer] {
            member.age = member.age.saturating_add(1);
        }
    }

    /// Plays what the seats from `first_new` on lack, their self-fights included.
    fn play_duels(
        &mut self,
        first_new: usize,
        referee: Referee,
        report: &mut Report,
    ) -> Result<(), Error> {
        let battle = self.rules.battle();
        let codes = playable(&self.members)?;
        let mut missing = Vec::new();
        let mut known = 0;
        for second in first_new..self.members.len() {
            for first in 0..=second {
                match self.pairing(first, second) {
                    Some(_) => known += 1,
                    None => missing.push([first, second]),
                }
            }
        }
        referee.pass_over(known, &battle, report)?;

        let pairings = &mut self.results.pairings;
        pairings.reserve(missing.len());
        let pair = |job: usize| missing[job].map(|seat| codes[seat]);
        self.rules.each_duel(missing.len(), pair, referee.workers, |job, duel| {
            let ids = missing[job].map(|seat| self.members[seat].code_id);
            pairings.insert(ids, Pairing::Played(duel));
            (referee.keep)(Finished::Duel(ids, duel));
            report.played += 1;
            report.steps = report.steps.saturating_add(duel.steps);
            Ok(())
        })?;
        Ok(())
    }

    fn play_melee(&mut self, referee: Referee, report: &mut Report) -> Result<(), Error> {
        let battle = self.rules.battle();
        self.lineup = self.members.iter().map(|member| member.code_id).collect();
        if self.results.melees.contains_key(&self.lineup) {
            return referee.pass_over(1, &battle, report);
        }
        let tally = self.rules.play(&playable(&self.members)?, referee.workers)?;
        let melee = Melee::from(&tally);
        (referee.keep)(Finished::Melee(self.lineup.clone(), melee.clone()));
        self.results.melees.insert(self.lineup.clone(), melee);
        report.played += 1;
        report.steps = report.steps.saturating_add(tally.steps());
        Ok(())
    }
}

pub(crate) fn playable(members: &[Member]) -> Result<Vec<&Code>, Error> {
    members.iter().map(Member::playable).collect()
}
