//! An evolved warrior as a file of Redcode.

use tercet_mars::{Preset, Settings, Warrior, signed};

use super::BEST_FILE;
use crate::SearchState;

/// The file of the warrior with this rank, counted from 0.
pub(super) fn file_name(rank: usize) -> String {
    if rank == 0 { BEST_FILE.to_owned() } else { format!("other-{rank}.red") }
}

/// The warrior with its name, such as `Evolved 4000` for the best of seed 4000, or `Evolved 4000/1`.
pub(super) fn named(warrior: Warrior, rank: usize, seed: u64) -> Warrior {
    let name = if rank == 0 { format!("Evolved {seed}") } else { format!("Evolved {seed}/{rank}") };
    Warrior { name, author: "Tercet".to_owned(), ..warrior }
}

pub(super) fn source(warrior: &Warrior, settings: &Settings, state: &SearchState) -> String {
    let is_its_hill =
        |preset: &&Preset| Settings { dialect: settings.dialect, ..preset.settings } == *settings;
    let hill = Preset::ALL.iter().find(is_its_hill).map(|preset| format!("-{}", preset.key));
    let mut lines = vec![
        format!(";redcode{}", hill.unwrap_or_default()),
        format!(";name {}", warrior.name),
        format!(";author {}", warrior.author),
        format!(";strategy Evolved with seed {}, in {} rounds.", state.seed, state.rounds()),
        format!(";assert CORESIZE == {}\n", settings.core_size),
    ];
    for (index, cell) in warrior.code.iter().enumerate() {
        let label = if index == warrior.start as usize { "start" } else { "" };
        let mut operation = cell.opcode.to_string();
        if !settings.icws88 {
            operation += &format!(".{}", cell.modifier);
        }
        let a = format!("{}{},", cell.a_mode, signed(cell.a, settings.core_size));
        let b = format!("{}{}", cell.b_mode, signed(cell.b, settings.core_size));
        lines.push(format!("{label:8}{:8}{a:9}{b}", operation.to_lowercase()));
    }
    lines.push(format!("{:8}{:8}start\n", "", "end"));
    lines.join("\n")
}
