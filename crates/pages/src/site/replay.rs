//! Replays on demand.
//!
//! A page for every pairing and round would be far too many. So `replay.html` holds the viewer and
//! the starts of the rounds. It loads the chosen warriors' code from `code-ID.js`, and works out the
//! data that `tercet replay` would write. `scripts/types.d.ts` describes what both files hold.
//!
//! With a secret seed each pairing has its own starts, which are in the file of its later member.
//! Only starts that were played are published, and never a seed.

use std::collections::{BTreeMap, HashSet};

use maud::{Markup, html};
use serde_json::{Map, Value, json};
use tercet_corewar::operations::hills::{Cause as Error, Member, Row, ScoredBattle, Snapshot};
use tercet_corewar::operations::source::clean_name;
use tercet_corewar::operations::{Instruction, Placement, ReplayData, Warrior};

use super::{Site, asset};
use crate::File;
use crate::assets::{Modules, json_element, script_element};
use crate::document::shown;
use crate::viewer::{VIEWER_MODULES, viewer};

/// With P-space, the browser must play all the rounds before the one that it shows.
const MOST_ROUNDS: u64 = 1000;
/// Where each pairing has its own starts, a site holds about so many in all, at 7 bytes each.
const MOST_OWN_STARTS: u64 = 2_000_000;

const PAGE_MODULES: Modules = &[
    include_str!("../../scripts/hill-rounds.js"),
    include_str!("../../scripts/hill-replay-page.js"),
];

/// What the replays of a site can show.
pub(super) struct Replays<'a> {
    /// What is the same in the data of every round.
    blank: Value,
    /// By id, the warriors whose code is published.
    players: BTreeMap<u64, Member>,
    /// On a melee hill, the battle that the standings come from.
    melee: Option<ScoredBattle<'a>>,
    /// Whether each pairing has its own starts.
    has_own_starts: bool,
    /// How many of a battle's first rounds can be shown.
    rounds: u64,
}

impl<'a> Replays<'a> {
    /// A replay shows the code, so only an open hill has them.
    pub(super) fn of(snapshot: &'a Snapshot) -> Option<Self> {
        let rules = snapshot.hill.rules();
        if !rules.open {
            return None;
        }
        let melee = if rules.melee { Some(snapshot.scored_melee()?) } else { None };
        let members = melee.as_ref().map_or(snapshot.hill.members(), |melee| &melee.members);
        let with_code = members.iter().filter(|member| member.warrior_in_place(0).is_ok());
        let players = BTreeMap::from_iter(with_code.map(|member| (member.id, member.clone())));
        // Links to the replays of those who have left still need a page that says so.
        if players.len() < 2 && snapshot.former_members.is_empty() {
            return None;
        }

        let mut blank = ReplayData::blank(&rules.battle()).ok()?;
        if rules.secret_seed {
            blank.as_object_mut()?.remove("seed");
        }
        let has_own_starts = rules.secret_seed && !rules.melee;
        let mut rounds = rules.rounds.min(MOST_ROUNDS);
        if has_own_starts {
            let pairings = players.len() * (players.len() + 1) / 2;
            rounds = rounds.min((MOST_OWN_STARTS / pairings.max(1) as u64).max(1));
        }
        Some(Self { blank, players, melee, has_own_starts, rounds })
    }

    pub(super) fn can_show(&self, id: u64) -> bool {
        self.players.contains_key(&id)
    }
}

impl Site<'_> {
    pub(super) fn replay_files(
        &self,
        replays: &Replays,
    ) -> impl Iterator<Item = Result<File, Error>> {
        let codes = replays.players.values().map(|member| self.code_file(replays, member));
        codes.chain([self.replay_page(replays)])
    }

    fn replay_page(&self, replays: &Replays) -> Result<File, Error> {
        let lineup = replays.melee.as_ref().map(|melee| melee.members.iter().map(|each| each.id));
        let data = json!({
            "blank": replays.blank,
            "plays_on": self.rules.settings.play_on,
            "warriors": self.known_warriors(replays),
            "lineup": lineup.map(Vec::from_iter),
            "shown_rounds": replays.rounds,
            "starts": self.shared_starts(replays)?,
        });
        let content = html! {
            main.viewer {
                (self.chooser(replays))
                noscript { "Replays need JavaScript." }
                p #status role="status" {}
                div #viewer hidden { (viewer()) }
            }
            (json_element("hill", &data))
            (script_element(&[VIEWER_MODULES, PAGE_MODULES]))
        };
        Ok(("replay.html".to_owned(), self.page("Replays", content)))
    }

    fn chooser(&self, replays: &Replays) -> Markup {
        html! {
            form #chooser {
                @if replays.melee.is_none() {
                    select #one aria-label="One warrior" {}
                    select #other aria-label="The other warrior" {}
                }
                label {
                    "Round "
                    input #round type="number" min="1" max=(replays.rounds) value="1" required;
                    span.wide {
                        " of "
                        @if replays.rounds < self.rules.rounds { "the first " }
                        (replays.rounds)
                    }
                }
                button.button { "Show" }
            }
        }
    }

    /// Everyone whom a link may name: the members, best first, and then those who have left.
    fn known_warriors(&self, replays: &Replays) -> Vec<Value> {
        let imported = self.imported_members();
        let describe = |member: &Member, has_left: bool| {
            json!({
                "id": member.id,
                "name": shown(&member.name),
                "author": clean_name(&member.author),
                "has_left": has_left,
                "has_code": replays.can_show(member.id),
                "is_imported": imported.contains(&member.id),
            })
        };
        let members = self.rows.iter().map(|row| describe(&row.member, false));
        let former_members = self.snapshot.former_members.iter();
        members.chain(former_members.map(|former| describe(&former.member, true))).collect()
    }

    /// The ids of the members whose results against each other were not played here.
    fn imported_members(&self) -> HashSet<u64> {
        let is_imported = |row: &&Row| {
            let own_fight = self.snapshot.hill.pairing(row.seat, row.seat);
            own_fight.is_some_and(|pairing| pairing.duel().is_none())
        };
        self.rows.iter().filter(is_imported).map(|row| row.member.id).collect()
    }

    /// The starts of every battle that the site shows, unless each pairing has its own.
    fn shared_starts(&self, replays: &Replays) -> Result<Option<Value>, Error> {
        if replays.has_own_starts {
            return Ok(None);
        }
        let starts = match &replays.melee {
            Some(melee) => melee.starts(replays.rounds)?,
            None => {
                let mut dealer = self.rules.battle().dealer_for_any(2)?;
                (0..replays.rounds).map(|_| dealer.deal()).collect()
            }
        };
        Ok(Some(flat_starts(&starts)))
    }

    /// A script, since a page that is opened from the disk may load those but no other data.
    fn code_file(&self, replays: &Replays, member: &Member) -> Result<File, Error> {
        let places = [code(&member.warrior_in_place(0)?), code(&member.warrior_in_place(1)?)];
        let mut starts = Map::new();
        let members = self.snapshot.hill.members();
        let seat = members.iter().position(|other| other.id == member.id);
        if let Some(seat) = seat.filter(|_| replays.has_own_starts) {
            for (earlier, opponent) in members[..=seat].iter().enumerate() {
                if let Some(duel) = self.snapshot.scored_duel(earlier, seat) {
                    let own_starts = flat_starts(&duel.starts(replays.rounds)?);
                    starts.insert(opponent.id.to_string(), own_starts);
                }
            }
        }
        let id = member.id;
        let content = json!({ "places": places, "starts": starts });
        Ok(asset(&format!("code-{id}.js"), &format!("CODES.set({id}, {content});\n")))
    }
}

/// For each round, the first mover and then the position of each warrior but the first.
fn flat_starts(starts: &[Placement]) -> Value {
    let mut numbers = Vec::new();
    for start in starts {
        numbers.push(start.first() as u32);
        numbers.extend(&start.positions()[1..]);
    }
    numbers.into()
}

fn code(warrior: &Warrior) -> Value {
    let mut code = Vec::new();
    for &Instruction { opcode, modifier, a_mode, a, b_mode, b } in &warrior.code {
        code.push([opcode as u32, modifier as u32, a_mode as u32, a, b_mode as u32, b]);
    }
    // As text, since a number of JavaScript cannot hold every PIN.
    json!({ "start": warrior.start, "pin": warrior.pin.map(|pin| pin.to_string()), "code": code })
}
