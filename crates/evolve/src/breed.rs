//! One island's turn: it breeds children from a population, and races each against the worst member.
//!
//! Nearly all children are much worse than their parents, so a race ends as soon as the child is
//! further behind than chance explains. With 1.8 points a round to beat:
//!
//! ```text
//! rounds   points   behind   allowed
//!      4        4      3.2       4.0
//!      8        7      7.4       5.6     dropped, after 8 rounds of perhaps 4,000
//! ```

use std::collections::HashSet;

use rand::Rng;
use tercet_arena::Error;
use tercet_mars::Warrior;

use crate::panel::{Judge, Panel, mixed};
use crate::state::Member;
use crate::{Genome, Random, Space};

/// The members of a lineage.
pub(crate) const POPULATION: usize = 12;
/// How far behind a child may be, in points, over the root of its rounds. A round's points have a
/// standard deviation of about 1.3.
const PATIENCE: f64 = 2.0;
/// The blocks whose results tell behaviours apart.
const PROBE_BLOCKS: usize = 6;
/// A child is probed once it has lasted this many blocks.
const PROBE_AFTER: usize = 6;
/// How often a child that behaves like a member runs its race all the same. Such children cost a
/// whole panel each, but they let unused code drift.
const TWIN_CHANCE: f64 = 0.1;

/// Adds a member if it earns a place. The best come first, and no two behave alike.
pub(crate) fn admit(members: &mut Vec<Member>, newcomer: Member) {
    if let Some(twin) = members.iter().position(|member| member.behaviour == newcomer.behaviour) {
        if members[twin].points > newcomer.points {
            return;
        }
        members.remove(twin);
    }
    let place = members.partition_point(|member| member.points > newcomer.points);
    members.insert(place, newcomer);
    members.truncate(POPULATION);
}

/// Plays a whole panel.
pub(crate) fn rate(
    judge: &mut Judge,
    panel: &Panel,
    genome: Genome,
    warrior: &Warrior,
) -> Result<Member, Error> {
    let points = judge.play(warrior, &panel.blocks)?.points();
    Ok(Member { genome, points, behaviour: behaviour(judge, panel, warrior)? })
}

fn behaviour(judge: &mut Judge, panel: &Panel, warrior: &Warrior) -> Result<u64, Error> {
    let duel = judge.play(warrior, &panel.blocks[..PROBE_BLOCKS.min(panel.blocks.len())])?;
    Ok(mixed(&[duel.wins, duel.ties, duel.steps]))
}

pub(crate) struct Island<'a, S> {
    pub space: &'a S,
    pub panel: &'a Panel,
    pub lineage: u64,
    pub members: Vec<Member>,
    /// The best of other lineages.
    pub donors: &'a [Genome],
    /// Whether it draws random genomes rather than breeding.
    pub is_exploring: bool,
    pub random: Random,
}

impl<S: Space> Island<'_, S> {
    /// Breeds until the judge has played `quota` rounds.
    pub fn breed(&mut self, judge: &mut Judge, quota: u64) -> Result<(), Error> {
        let mut seen: HashSet<_> =
            self.members.iter().map(|member| member.genome.clone()).collect();
        while judge.rounds < quota {
            let genome = self.candidate();
            let is_new = seen.insert(genome.clone());
            let warrior = if is_new { self.space.warrior(&genome) } else { None };
            match warrior {
                Some(warrior) => self.race(judge, genome, &warrior)?,
                // Otherwise a small space would never use its quota up.
                None => judge.charge(1)?,
            }
        }
        Ok(())
    }

    fn candidate(&mut self) -> Genome {
        if self.is_exploring || self.members.is_empty() {
            return self.space.random(self.lineage, &mut self.random);
        }
        let count = self.members.len();
        // The better of two.
        let parent = self.random.random_range(0..count).min(self.random.random_range(0..count));
        let donor = match self.donors.len() {
            donors @ 1.. if self.random.random_bool(0.5) => {
                &self.donors[self.random.random_range(0..donors)]
            }
            _ => &self.members[self.random.random_range(0..count)].genome,
        };
        self.space.child(&self.members[parent].genome, donor, &mut self.random)
    }

    fn race(&mut self, judge: &mut Judge, genome: Genome, warrior: &Warrior) -> Result<(), Error> {
        let blocks = &self.panel.blocks;
        let all_rounds = self.panel.rounds as f64;
        let to_beat = self.members.get(POPULATION - 1).map_or(0, |worst| worst.points);
        // Each race starts elsewhere, so that no few rounds decide them all.
        let first = self.random.random_range(0..blocks.len());
        let mut points = 0;
        let mut rounds = 0.0;
        let mut probed = 0;
        for played in 1..=blocks.len() {
            let block = (first + played) % blocks.len();
            let duel = judge.play(warrior, &blocks[block..=block])?;
            points += duel.points();
            rounds += duel.rounds() as f64;
            let behind = to_beat as f64 * rounds / all_rounds - points as f64;
            if behind > PATIENCE * (rounds * (1.0 - rounds / all_rounds)).sqrt() {
                return Ok(());
            }
            if played == PROBE_AFTER.min(blocks.len()) {
                probed = behaviour(judge, self.panel, warrior)?;
                let is_twin = self.members.iter().any(|member| member.behaviour == probed);
                if is_twin && !self.random.random_bool(TWIN_CHANCE) {
                    return Ok(());
                }
            }
        }
        admit(&mut self.members, Member { genome, points, behaviour: probed });
        Ok(())
    }
}
