//! Adds up what happened in many rounds, by lines of source.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::blame::{Death, Fate};
use super::field::Setback;
use super::{Cause, Kind, Line};
use crate::{Ancestor, Program};

/// The lines `by` and `target` of a [`Cause`].
type Lines = (Option<Line>, Option<Line>);

/// The rounds of one cause.
#[derive(Default)]
struct Account {
    rounds: u64,
    cycles: f64,
    turns: f64,
    variants: BTreeMap<Lines, Variant>,
}

/// Those of a cause's rounds that have the same two lines.
struct Variant {
    rounds: u64,
    first_round: u64,
    first_cycle: u32,
}

pub(super) struct Ledger<'a> {
    programs: [&'a Program; 2],
    /// By warrior, kind, and the line that tells causes of that kind apart.
    accounts: BTreeMap<(usize, Kind, Option<Line>), Account>,
}

impl<'a> Ledger<'a> {
    pub fn new(programs: [&'a Program; 2]) -> Self {
        Self { programs, accounts: BTreeMap::new() }
    }

    pub fn enter_tie(&mut self, round: u64, cycle: u32) {
        self.enter(round, Entry::new(0, Kind::Tie, cycle));
    }

    pub fn enter_fate(&mut self, round: u64, warrior: usize, fate: &Fate) {
        for entry in entries(warrior, fate) {
            self.enter(round, entry);
        }
    }

    fn enter(&mut self, round: u64, entry: Entry) {
        let by = entry.by.map(|instruction| self.line(instruction));
        let target = entry.target.map(|instruction| self.line(instruction));
        let key = match entry.kind {
            Kind::FirstHit => target.clone(),
            Kind::Stunned | Kind::Captured => None,
            _ => by.clone(),
        };
        let account = self.accounts.entry((entry.warrior, entry.kind, key)).or_default();
        account.rounds += 1;
        account.cycles += f64::from(entry.cycle);
        account.turns += f64::from(entry.turns);
        let unseen = Variant { rounds: 0, first_round: round, first_cycle: entry.cycle };
        account.variants.entry((by, target)).or_insert(unseen).rounds += 1;
    }

    fn line(&self, ancestor: Ancestor) -> Line {
        self.programs[usize::from(ancestor.warrior)].line(ancestor)
    }

    /// The rounds that the first warrior did not win, by kind and by its own line that was involved.
    pub fn setbacks(&self) -> Vec<Setback> {
        let mut setbacks = BTreeMap::new();
        for (&(warrior, kind, _), account) in &self.accounts {
            if warrior != 0 || !(kind.is_death() || kind == Kind::Tie) {
                continue;
            }
            for ((by, target), variant) in &account.variants {
                let line = if matches!(kind, Kind::Bombed | Kind::Misled) { target } else { by };
                let setback = setbacks.entry((kind, line)).or_insert_with(|| Setback {
                    kind,
                    line: line.clone(),
                    rounds: 0,
                    example_round: variant.first_round,
                    example_cycle: variant.first_cycle,
                });
                setback.rounds += variant.rounds;
            }
        }
        setbacks.into_values().collect()
    }

    /// By warrior, and then the commonest first.
    pub fn causes(self, all_rounds: u64) -> Vec<Cause> {
        let mut causes = Vec::new();
        for ((warrior, kind, _), account) in self.accounts {
            let commonest = account.variants.into_iter().max_by_key(|(_, variant)| variant.rounds);
            let Some(((by, target), variant)) = commonest else { continue };
            let rounds = account.rounds as f64;
            let has_turns = matches!(kind, Kind::Stunned | Kind::Captured);
            causes.push(Cause {
                warrior,
                kind,
                by,
                target,
                rounds: account.rounds,
                share: rounds / all_rounds as f64,
                cycle: account.cycles / rounds,
                turns: has_turns.then_some(account.turns / rounds),
                example_round: variant.first_round,
                example_cycle: variant.first_cycle,
            });
        }
        causes.sort_by_key(|cause| (cause.warrior, Reverse(cause.rounds)));
        causes
    }
}

/// One thing that happened in one round.
#[derive(Clone, Copy)]
struct Entry {
    warrior: usize,
    kind: Kind,
    cycle: u32,
    by: Option<Ancestor>,
    target: Option<Ancestor>,
    turns: u32,
}

impl Entry {
    fn new(warrior: usize, kind: Kind, cycle: u32) -> Self {
        Self { warrior, kind, cycle, by: None, target: None, turns: 0 }
    }
}

fn entries(warrior: usize, fate: &Fate) -> Vec<Entry> {
    let mut entries = Vec::new();
    if let Some((death, cycle)) = fate.death {
        let (kind, by, target) = match death {
            Death::Bombed(hit) => (Kind::Bombed, Some(hit.by), hit.target),
            Death::Misled(hit) => (Kind::Misled, Some(hit.by), hit.target),
            Death::SelfBombed(hit) => (Kind::SelfBombed, Some(hit.by), hit.target),
            Death::OwnInstruction(instruction) => (Kind::OwnInstruction, Some(instruction), None),
            Death::RanOff(instruction) => (Kind::RanOff, instruction, None),
        };
        entries.push(Entry { by, target, ..Entry::new(warrior, kind, cycle) });
    }
    if let Some(hit) = fate.first_hit {
        let entry = Entry::new(warrior, Kind::FirstHit, hit.cycle);
        entries.push(Entry { by: Some(hit.by), target: hit.target, ..entry });
    }
    for (kind, detour) in [(Kind::Stunned, fate.stunned), (Kind::Captured, fate.captured)] {
        if let Some(detour) = detour {
            let entry = Entry::new(warrior, kind, detour.cycle);
            entries.push(Entry { by: Some(detour.by), turns: detour.turns, ..entry });
        }
    }
    entries
}
