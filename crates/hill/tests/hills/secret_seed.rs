//! Hills whose positions come from a secret.

use std::collections::HashSet;

use tercet_arena::Workers;
use tercet_hill::{Choices, HillFile, Outcome, Secret};
use tercet_mars::Placement;

use super::{Place, add_bombers, bomber, challenger, everything};

fn with_secret(byte: u8, rounds: Option<u64>) -> Choices {
    Choices { secret: Some(Secret::new([byte; 32])), rounds, ..Choices::default() }
}

fn starts(file: &HillFile, first: usize, second: usize) -> Vec<Placement> {
    file.snapshot().unwrap().scored_duel(first, second).unwrap().starts(u64::MAX).unwrap()
}

fn positions(file: &HillFile, first: usize, second: usize) -> Vec<u32> {
    starts(file, first, second).iter().map(|start| start.position(1)).collect()
}

/// Stored results rest on these. The numbers were worked out apart, with Python's `hashlib`.
#[test]
fn the_positions_of_a_secret_never_change() {
    let place = Place::new();
    let mut file = place.create("94", with_secret(1, Some(5)));
    file.add(&[challenger(&file, "imp.red", "mov 0, 1")], Workers::default()).unwrap();
    assert_eq!(positions(&place.open(), 0, 0), [2476, 7747, 912, 5483, 2241]);
}

#[test]
fn every_pairing_and_every_secret_has_its_own_positions() {
    let mut all = HashSet::new();
    for secret in [1, 2] {
        let place = Place::new();
        let mut file = place.create("nano", with_secret(secret, Some(20)));
        add_bombers(&mut file, &[4, 8, 12]);
        all.extend(
            [[0, 1], [0, 2], [1, 2], [2, 2]].map(|[one, other]| positions(&file, one, other)),
        );
    }
    assert_eq!(all.len(), 8);
}

/// The cheat waits in vain unless the sitter is at the address that it bombs.
#[test]
fn a_warrior_fitted_to_known_positions_meets_other_ones() {
    let win_after_fitting = |choices: Choices| {
        let place = Place::new();
        let mut file = place.create("94", choices);
        let add = |file: &mut HillFile, text: &str| {
            file.add(&[challenger(file, "", text)], Workers::default()).unwrap();
        };
        add(&mut file, "jmp 0");
        add(&mut file, "mov 2, 0\njmp 0");
        let seen = positions(&file, 0, 1)[0];
        file.remove(&["id:2".to_owned()]).unwrap();
        add(&mut file, &format!("mov 2, -{seen}\njmp 0"));
        file.read().unwrap().pairing(1, 0).unwrap().duel().unwrap().wins
    };
    assert_eq!(win_after_fitting(Choices { rounds: Some(1), ..Choices::default() }), 1);
    assert_eq!(win_after_fitting(with_secret(1, Some(1))), 0);
}

#[test]
fn positions_keep_their_distance_and_cover_the_core() {
    let place = Place::new();
    let mut file = place.create("nano", with_secret(1, Some(1500)));
    add_bombers(&mut file, &[4]);
    assert_eq!(HashSet::<u32>::from_iter(positions(&file, 0, 0)), HashSet::from_iter(5..=75));

    let place = Place::new();
    let choices = Choices { melee: true, size: Some(14), ..with_secret(1, Some(40)) };
    let mut file = place.create("nano", choices);
    add_bombers(&mut file, &Vec::from_iter(1..=14));
    let starts = file.snapshot().unwrap().scored_melee().unwrap().starts(40).unwrap();
    for (round, start) in starts.iter().enumerate() {
        let mut positions = [start.positions(), &[80]].concat();
        assert!(!positions.is_sorted() && start.first() == round % 14);
        positions.sort_unstable();
        assert!(positions.windows(2).all(|pair| pair[1] - pair[0] >= 5), "{positions:?}");
    }
}

#[test]
fn a_hill_that_plays_every_start_plays_them_in_a_secret_order() {
    let places = [Place::new(), Place::new()];
    let mut public = places[0].create("nano", Choices::default());
    let mut secret = places[1].create("nano", with_secret(1, None));
    add_bombers(&mut public, &[4, 7, 12]);
    add_bombers(&mut secret, &[4, 7, 12]);
    assert_eq!(secret.read().unwrap().scores(), public.read().unwrap().scores());
    assert_ne!(starts(&secret, 0, 1), starts(&secret, 0, 2));
}

#[test]
fn a_trial_gives_what_the_challenge_does() {
    for melee in [false, true] {
        let place = Place::new();
        let mut file = place.create("nano", Choices { melee, ..with_secret(1, Some(40)) });
        add_bombers(&mut file, &[4, 7, 12]);
        let trial = file.read().unwrap().trial(&bomber(&file, 9), Workers::default()).unwrap();
        let report = add_bombers(&mut file, &[9]);
        let Outcome::Played(challenge) = &report.outcomes[0] else { panic!("it is new") };
        assert_eq!(trial.rank, challenge.challenger.rank);
        assert!((trial.score.score - challenge.challenger.score).abs() < 1e-9);
    }
}

#[test]
fn nothing_that_a_hill_tells_holds_its_secret() {
    let told = [1, 2].map(|secret| {
        let place = Place::new();
        let file = place.create("94", with_secret(secret, None));
        let rules = file.rules();
        assert!(rules.json()["seed"].is_null() && rules.summary().contains("secret seed"));
        [everything(&file), rules.json().to_string(), serde_json::to_string(rules).unwrap()]
    });
    assert_eq!(told[0], told[1]);
}
