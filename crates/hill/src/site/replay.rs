//! Replays on demand.
//!
//! A page for every pairing and round would be far too many. So `replay.html` holds one replay as a
//! template, the starts of the rounds, which are the same for all pairings, and a simulator. It loads
//! the chosen warriors' code, works out what `tercet replay` would, and puts that into the template.

use serde_json::{Value, json};
use tercet_arena::{REPLAY_MACHINE, Workers, replay};
use tercet_mars::{Instruction, Warrior};

use super::{File, Site, asset, script_data};
use crate::{Error, Member};

/// With P-space, the browser must play all the rounds before the one that it shows.
const MOST_ROUNDS: u64 = 100;

impl Site<'_> {
    pub(super) fn replay_page(&self) -> Result<File, Error> {
        let rules = &self.hill.rules;
        let battle = rules.battle();
        let nobody = Warrior::new(vec![Instruction::EMPTY]);
        let warriors = vec![&nobody; if rules.melee { self.rows.len() } else { 2 }];
        let mut dealer = battle.dealer(&warriors)?;
        let mut starts = Vec::new();
        for _ in 0..battle.rounds.min(MOST_ROUNDS) {
            let placement = dealer.deal();
            starts.push(json!({ "positions": placement.positions(), "first": placement.first() }));
        }
        let template = replay(&battle, &warriors, 1, Workers::default())?;
        let data = json!({ "melee": rules.melee, "starts": starts, "template": template });
        let body = format!(
            include_str!("replay.html"),
            data = script_data(&data),
            machine = REPLAY_MACHINE,
            script = include_str!("replay.js"),
        );
        Ok(("replay.html".to_owned(), self.page("Replays", &body)))
    }
}

/// A script, since a page that is opened from the disk may load those but no other data.
pub(super) fn code_file(member: &Member) -> Option<File> {
    let code = member.code.as_ref()?;
    let places = json!([loaded(&code.first), loaded(&code.later)]);
    let id = member.id;
    Some(asset(&format!("code-{id}.js"), &format!("CODES.set({id}, {places});\n")))
}

fn loaded(warrior: &Warrior) -> Value {
    let mut code = Vec::new();
    for &Instruction { opcode, modifier, a_mode, a, b_mode, b } in &warrior.code {
        code.push([opcode as u32, modifier as u32, a_mode as u32, a, b_mode as u32, b]);
    }
    // As text, since a number of JavaScript cannot hold every PIN.
    json!({ "start": warrior.start, "pin": warrior.pin.map(|pin| pin.to_string()), "code": code })
}
