//! Scores, result lines and `-Q` statuses, as pMARS gives them.

use std::cmp::Reverse;

use tercet_corewar::operations::pmars::{Dialect, PSpace, Points, Settings, Tally, Warrior};

use super::Contestant;

/// A tally, read in pMARS's way.
#[derive(Clone, Copy)]
pub struct Results<'a> {
    pub tally: &'a Tally,
    pub points: &'a Points,
    pub sorted: bool,
    /// The warriors that have died in a round that is not over.
    pub fallen: &'a [usize],
}

impl Results<'_> {
    fn warriors(&self) -> usize {
        self.tally.warriors()
    }

    /// The rounds survived, by survivors, and then the deaths. A lone warrior never loses.
    fn counts(&self, warrior: usize) -> Vec<u64> {
        let deaths = self.tally.losses(warrior) + u64::from(self.fallen.contains(&warrior));
        match self.tally.survivals(warrior) {
            [_] => vec![self.tally.rounds(), 0],
            survivals => [survivals, &[deaths]].concat(),
        }
    }

    fn score(&self, warrior: usize) -> i64 {
        self.points.score(&self.counts(warrior))
    }

    fn order(&self) -> Vec<usize> {
        let mut order: Vec<_> = (0..self.warriors()).collect();
        if self.sorted {
            order.sort_by_key(|&warrior| Reverse(self.score(warrior)));
        }
        order
    }

    fn counts_text(&self, warrior: usize) -> String {
        self.counts(warrior).iter().map(|count| format!(" {count}")).collect()
    }

    /// The lines that `-k` asks for.
    pub fn koth(&self) -> String {
        let line = |warrior| match self.warriors() {
            2 => format!("{} {}\n", self.tally.wins(warrior), self.tally.ties(warrior)),
            _ => format!("{}{}\n", self.score(warrior), self.counts_text(warrior)),
        };
        (0..self.warriors()).map(line).collect()
    }

    /// The usual lines.
    pub fn text(&self, contestants: &[Contestant]) -> Vec<u8> {
        let (order, mut text) = (self.order(), Vec::new());
        for &index in &order {
            let Warrior { name, author, .. } = &contestants[index].warrior;
            text.extend(
                contestants[index]
                    .encode(&format!("{name} by {author} scores {}\n", self.score(index))),
            );
            if order.len() > 2 {
                text.extend(format!("  Results:{}\n", self.counts_text(index)).bytes());
            }
        }
        if let [top, _] = order[..] {
            let tally = self.tally;
            text.extend(
                format!("Results: {} {} {}\n", tally.wins(top), tally.losses(top), tally.ties(top))
                    .bytes(),
            );
        }
        text
    }

    /// The answer to `-Q 1` to `-Q 999`: a score, or who came where.
    pub fn answer(&self, query: usize) -> Option<i64> {
        let order = self.order();
        let ranked = |first: usize| order.get(query.checked_sub(first)?).copied();
        ranked(1)
            .map(|warrior| self.score(warrior))
            .or(ranked(101).map(|warrior| warrior as i64 + 1))
    }
}

/// The answer to `-Q 1000` and above. The variant is that of Debian's build, or of the server's.
pub fn fact(
    query: u32,
    dialect: Dialect,
    is_server: bool,
    battle: Option<(&Settings, &[&Warrior])>,
) -> Option<i64> {
    let variant = if is_server { 0 } else { 2 };
    let version = tercet_corewar::operations::pmars::version(dialect);
    match query {
        1000 => Some(version),
        1001 => Some(variant),
        1002 => Some(version * 10 + variant),
        1003 => Some(4),
        2000 => battle.map(|(settings, warriors)| {
            let pspace = PSpace::new(settings, warriors);
            let banks = (0..warriors.len()).map(|warrior| pspace.bank(warrior) + 1).max();
            (warriors.len() - banks.unwrap_or(0) + 1) as i64
        }),
        _ => None,
    }
}
