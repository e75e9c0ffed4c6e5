//! A tournament's results as lines of text, which are only ever appended to.
//!
//! ```text
//! tercet journal 1
//! KEY WINS LOSSES TIES STEPS CHECK
//! ```
//!
//! `KEY` is a hash of the battle's settings and both warriors' code, and `CHECK` one of the line.
//! A line that a crash tore, or that was damaged since, fails its check, and that duel is played again.

use std::collections::HashMap;

use sha2::{Digest, Sha256};
use tercet_mars::{Seed, Settings, Warrior};

use crate::{Battle, Duel};

const TITLE: &str = "tercet journal ";
const VERSION: &str = "1";

/// Stands for a battle, a warrior's code, or a duel. It is part of the stored format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key(u128);

impl std::fmt::Display for Key {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:032x}", self.0)
    }
}

impl Key {
    /// Of any bytes.
    pub fn of(bytes: impl AsRef<[u8]>) -> Self {
        Self(
            Sha256::digest(bytes).iter().take(16).fold(0, |key, &byte| key << 8 | u128::from(byte)),
        )
    }

    /// As a seed for random choices.
    pub(crate) fn low_bits(self) -> u64 {
        self.0 as u64
    }

    /// Of everything in a battle that can change a result.
    pub fn of_battle(battle: &Battle) -> Self {
        let Battle { settings, rounds, seed, exhaustive, chosen } = battle;
        // The ignored ones decide only what assembles.
        let Settings {
            core_size,
            cycles,
            processes,
            pspace_size,
            read_limit,
            write_limit,
            dialect,
            distance,
            length: _,
            icws88: _,
            allows_pspace: _,
            play_on,
        } = settings;
        let mut rules = format!(
            "{core_size} {cycles} {processes} {distance} {pspace_size} {read_limit} {write_limit} {dialect}"
        );
        if *play_on {
            rules.push_str(" play-on");
        }
        if !chosen.is_empty() {
            rules.push_str(&format!(" chosen {:?} {:?}", chosen.positions, chosen.firsts));
        }
        let seed = match seed {
            Seed::Position(position) => format!("position {position}").into_bytes(),
            Seed::Checksum => b"checksum".to_vec(),
            Seed::Text(text) => [b"text ", &text[..]].concat(),
        };
        Self::of([format!("{rules} {rounds} {exhaustive} ").into_bytes(), seed].concat())
    }

    /// Of what is loaded into the core. Names and comments play no part.
    pub fn of_warrior(warrior: &Warrior) -> Self {
        let pin = warrior.pin.map(|pin| pin.to_string()).unwrap_or_default();
        let line = |cell: &tercet_mars::Instruction| {
            format!(
                "{}.{} {}{} {}{}\n",
                cell.opcode, cell.modifier, cell.a_mode, cell.a, cell.b_mode, cell.b
            )
        };
        Self::of(format!(
            "{} {pin}\n{}",
            warrior.start,
            warrior.code.iter().map(line).collect::<String>()
        ))
    }

    /// Of a duel: this battle, between these warriors in this order.
    pub fn between(self, first: Self, second: Self) -> Self {
        Self::of([self, first, second].map(|key| key.0.to_be_bytes()).as_flattened())
    }
}

/// Why a file cannot be used as a journal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum JournalError {
    /// It is some other file.
    #[error("it is not a tournament journal")]
    NotAJournal,
    /// It has a version that this release does not know.
    #[error("it was written by a later version of Tercet")]
    UnknownVersion,
}

/// The results that a journal holds.
#[derive(Debug, Default)]
pub struct Journal {
    duels: HashMap<Key, Duel>,
    mending: String,
}

impl Journal {
    /// Reads a journal's bytes. No bytes are a new journal.
    pub fn read(bytes: &[u8]) -> Result<Self, JournalError> {
        let header = format!("{TITLE}{VERSION}\n");
        if header.as_bytes().starts_with(bytes) {
            return Ok(Self { duels: HashMap::new(), mending: header[bytes.len()..].to_owned() });
        }
        let mut lines = bytes.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_end);
        match lines.next().and_then(|first| first.strip_prefix(TITLE.as_bytes())) {
            Some(version) if version == VERSION.as_bytes() => {}
            Some(_) => return Err(JournalError::UnknownVersion),
            None => return Err(JournalError::NotAJournal),
        }
        let mending = if bytes.ends_with(b"\n") { "" } else { "\n" };
        Ok(Self { duels: lines.filter_map(entry).collect(), mending: mending.to_owned() })
    }

    /// What must be appended before the first new line: a header, or the end of a torn line.
    pub fn mending(&self) -> &str {
        &self.mending
    }

    /// The result of a duel, if it is here.
    pub fn get(&self, key: Key) -> Option<Duel> {
        self.duels.get(&key).copied()
    }

    /// The line that records a duel.
    pub fn line(key: Key, duel: Duel) -> String {
        let text = format!("{key} {} {} {} {}", duel.wins, duel.losses, duel.ties, duel.steps);
        format!("{text} {}\n", check(&text))
    }
}

fn check(text: &str) -> String {
    format!("{:08x}", Key::of(text).0 as u32)
}

fn entry(line: &[u8]) -> Option<(Key, Duel)> {
    let (text, _) = str::from_utf8(line)
        .ok()?
        .rsplit_once(' ')
        .filter(|(text, found)| check(text) == *found)?;
    let mut words = text.split(' ');
    let key = Key(u128::from_str_radix(words.next()?, 16).ok()?);
    let mut number = |most: u64| words.next()?.parse().ok().filter(|&number| number <= most);
    Some((
        key,
        Duel {
            wins: number(1 << 40)?,
            losses: number(1 << 40)?,
            ties: number(1 << 40)?,
            steps: number(1 << 56)?,
        },
    ))
}
