//! Koenigstuhl's two files.
//!
//! `hill32.dat` is text: the number of warriors, and then four lines for each: its name, author, file
//! and category. `hill32.scores` is a square of little-endian 32-bit numbers. `[row][column]` is the
//! *column's* score against the row, times 10,000 and rounded down.

use tercet_arena::{Duel, Tournament};
use tercet_source::{Source, printable};

use crate::member::file_name;
use crate::results::PUBLISHED_SCALE;
use crate::{Challenger, Error, Hill, Member, Pairing};

/// The number for winning every round.
pub(crate) const BEST: u32 = 100 * Duel::WIN as u32 * PUBLISHED_SCALE;

/// The content of `hill32.dat` and `hill32.scores`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Published {
    warriors: Vec<Listed>,
    /// In the order of the file.
    numbers: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Listed {
    name: String,
    author: String,
    file: String,
    category: String,
}

impl Published {
    /// The size of the largest `hill32.scores`.
    pub const MOST_BYTES: usize = 4 * Tournament::MOST_WARRIORS * Tournament::MOST_WARRIORS;

    /// Reads the two files. The text may be in any usual encoding.
    pub fn read(dat: &[u8], scores: &[u8]) -> Result<Self, Error> {
        let warriors = read_list(Source::new("", dat).text()).map_err(Error::BadPublished)?;
        let count = warriors.len();
        let expected = 4 * count * count;
        if scores.len() != expected {
            return Err(Error::BadPublished(format!(
                "the scores of {count} warriors take {expected} bytes, and their file has {}",
                scores.len()
            )));
        }
        let numbers: Vec<_> =
            scores.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect();
        if let Some(at) = numbers.iter().position(|&number| number > BEST) {
            let row = 1 + at / count;
            let column = 1 + at % count;
            let message = format!("the score in row {row}, column {column} is not from 0 to 300");
            return Err(Error::BadPublished(message));
        }
        Ok(Self { warriors, numbers })
    }

    /// A hill's members, in the order of their arrival, and their scores.
    pub fn of(hill: &Hill) -> Result<Self, Error> {
        if hill.rules.melee {
            return Err(Error::Melee);
        }
        let count = hill.members.len();
        let mut warriors = Vec::new();
        let mut numbers = Vec::with_capacity(count * count);
        for (row, member) in hill.members.iter().enumerate() {
            let Member { name, author, file, category, .. } = member.clone();
            warriors.push(Listed { name, author, file, category });
            numbers.extend((0..count).map(|column| hill.pairing(column, row).map_or(0, number)));
        }
        Ok(Self { warriors, numbers })
    }

    /// The text of `hill32.dat`.
    pub fn dat(&self) -> String {
        let mut text = format!("{}\n", self.warriors.len());
        for Listed { name, author, file, category } in &self.warriors {
            for line in [name, author, file, category] {
                text += &printable(line);
                text.push('\n');
            }
        }
        text
    }

    /// The bytes of `hill32.scores`.
    pub fn scores(&self) -> Vec<u8> {
        self.numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
    }

    /// Whether a source with this path may belong to one of the warriors.
    pub fn lists(&self, path: &str) -> bool {
        let wanted = file_name(path);
        self.warriors.iter().any(|listed| file_name(&listed.file).eq_ignore_ascii_case(wanted))
    }

    pub(crate) fn count(&self) -> usize {
        self.warriors.len()
    }

    /// One of the warriors, with its source if one of `sources` has its file's name. Its code has
    /// no id yet.
    pub(crate) fn member(&self, index: usize, id: u64, sources: &[Challenger]) -> Member {
        let Listed { name, author, file, category } = self.warriors[index].clone();
        let wanted = file_name(&file);
        let exact = sources.iter().find(|source| file_name(&source.path) == wanted);
        let is_near = |source: &&Challenger| file_name(&source.path).eq_ignore_ascii_case(wanted);
        let found = exact.or_else(|| sources.iter().find(is_near));
        let (source, code) = match found.map(|found| found.as_member(id, 0)) {
            Some(member) => (member.source, member.code),
            None => (None, None),
        };
        Member { id, name, author, file, age: 0, source, category, code_id: 0, code }
    }

    /// The two warriors' numbers against each other.
    pub(crate) fn pair(&self, first: usize, second: usize) -> [u32; 2] {
        let count = self.count();
        [self.numbers[second * count + first], self.numbers[first * count + second]]
    }
}

fn read_list(text: &str) -> Result<Vec<Listed>, String> {
    let mut lines = text.lines();
    let count = lines.next().and_then(|line| line.trim().parse::<usize>().ok());
    let count = count.ok_or("line 1 of the list is not the number of warriors")?;
    if count > Tournament::MOST_WARRIORS {
        return Err(format!("the list has more than {} warriors", Tournament::MOST_WARRIORS));
    }
    let mut warriors = Vec::new();
    for number in 1..=count {
        let cut_short = || format!("the list ends in warrior {number} of {count}");
        let mut line = || lines.next().map(str::to_owned).ok_or_else(cut_short);
        warriors.push(Listed { name: line()?, author: line()?, file: line()?, category: line()? });
    }
    if lines.any(|line| !line.trim().is_empty()) {
        return Err(format!("the list goes on after its {count} warriors"));
    }
    Ok(warriors)
}

/// It is worked out in whole numbers, since a product of floats can fall just short of one.
fn number(pairing: Pairing) -> u32 {
    match pairing {
        Pairing::Published([own, _]) => own,
        Pairing::Played(duel) => {
            (duel.points() * 100 * u64::from(PUBLISHED_SCALE) / duel.rounds().max(1)) as u32
        }
    }
}
