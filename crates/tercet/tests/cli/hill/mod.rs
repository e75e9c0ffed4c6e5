//! `tercet hill`

mod challenges;
mod exchange;
mod safety;
mod site;
mod trials;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use serde_json::Value;

use crate::support::Folder;

/// A folder whose `field/00.red`, `field/01.red` and so on are nano warriors of varied strength.
pub fn with_field(count: usize) -> Folder {
    let folder = Folder::new();
    let mut random = rand::rngs::SmallRng::seed_from_u64(1);
    for number in 0..count {
        let mut text = format!(";redcode-nano\n;name W{number}\n;author A{number}\n;assert 1\n");
        for opcode in ["spl #", "mov.i {", "mov.i }", "djn.f $"] {
            let a = if opcode.starts_with("djn") { -2 } else { random.random_range(-40..40) };
            let mode = ["<", ">", "{", "@"].choose(&mut random).unwrap();
            text += &format!("{opcode}{a}, {mode}{}\n", random.random_range(-40..40));
        }
        folder.write(&format!("field/{number:02}.red"), text);
    }
    folder
}

/// Runs `tercet hill`, which must succeed.
#[track_caller]
fn hill(folder: &Folder, line: &str) -> String {
    folder.tercet(&format!("hill {line}")).ok()
}

#[track_caller]
fn json(folder: &Folder, line: &str) -> Value {
    serde_json::from_str(&hill(folder, &format!("{line} --format json"))).unwrap()
}

/// One field of each object in a list.
fn column(list: &Value, key: &str) -> Value {
    list.as_array().unwrap().iter().map(|object| object[key].clone()).collect()
}

/// Asserts that a hill has the results and ranks of a tournament.
#[track_caller]
fn assert_equals_tournament(shown: &Value, tournament: &Value) {
    assert_eq!(shown["pairings"], tournament["pairings"]);
    assert_eq!(shown["ranking"], tournament["ranking"]);
    for key in ["name", "rank", "wins", "losses", "ties"] {
        assert_eq!(column(&shown["warriors"], key), column(&tournament["warriors"], key));
    }
    for index in 0..shown["warriors"].as_array().unwrap().len() {
        let score = |result: &Value| result["warriors"][index]["score"].as_f64().unwrap();
        assert!((score(shown) - score(tournament)).abs() < 1e-9);
    }
}
