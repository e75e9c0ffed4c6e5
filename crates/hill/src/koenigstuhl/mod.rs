//! Koenigstuhl's two files.
//!
//! `hill32.dat` is text: the number of warriors, and then four lines for each: its name, author, file
//! and category. `hill32.scores` is a square of little-endian 32-bit numbers. `[row][column]` is the
//! *column's* score against the row, times 10,000 and rounded down.

mod sources;

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use tercet_arena::{Duel, Tournament};
use tercet_source::{Source, clean_name, printable};

use crate::member::{P_SPACE, file_name};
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

    /// The size of the largest `hill32.dat`, which leaves room for the longest names.
    pub const MOST_LIST_BYTES: usize = 32 << 20;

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
        for (row, file) in sources::listed_files(&hill.members).into_iter().enumerate() {
            let Member { name, author, category, .. } = hill.members[row].clone();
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

    /// A test of whether a source with some path may belong to one of the warriors.
    pub fn source_filter(&self) -> impl Fn(&str) -> bool + use<> {
        let keys: HashSet<_> =
            self.warriors.iter().map(|listed| sources::file_key(&listed.file)).collect();
        move |path| keys.contains("") || keys.contains(&sources::file_key(path))
    }

    /// The extensions of the warriors' files, without their dots.
    pub fn extensions(&self) -> Vec<&str> {
        let names = self.warriors.iter().map(|listed| file_name(&listed.file));
        let extensions = names.map(|name| name.rsplit_once('.').map_or("", |(_, last)| last));
        BTreeSet::from_iter(extensions).into_iter().collect()
    }

    pub(crate) fn count(&self) -> usize {
        self.warriors.len()
    }

    /// The warriors, each with its source if that is among `sources`. They have no ids yet.
    pub(crate) fn members(&self, sources: &[Challenger]) -> Result<Vec<Member>, Error> {
        let mut members = Vec::new();
        for (listed, found) in self.warriors.iter().zip(sources::assign(&self.warriors, sources)?) {
            // Without its source, a member keeps the fingerprint for a later export.
            let file = match found {
                Some(_) => sources::split_fingerprint(&listed.file).1,
                None => &listed.file,
            };
            members.push(Member {
                id: 0,
                name: listed.name.clone(),
                author: listed.author.clone(),
                file: clean_name(file),
                age: 0,
                source: found.map(|found| Arc::clone(&found.source)),
                category: listed.category.clone(),
                code_id: 0,
                code: found.map(|found| Arc::clone(&found.code)),
            });
        }
        Ok(members)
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
        let mut line = || lines.next().ok_or_else(cut_short);
        let name = clean_name(line()?);
        let author = clean_name(line()?);
        let file = line()?.to_owned();
        let category = match line()? {
            category if category.eq_ignore_ascii_case(P_SPACE) => P_SPACE.to_owned(),
            category => clean_name(category),
        };
        warriors.push(Listed { name, author, file, category });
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
