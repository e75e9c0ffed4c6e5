//! The battles that pages play again are those that were scored.

use tercet_arena::{Duel, Workers};
use tercet_hill::{Choices, EventKind, ScoredBattle, Secret};

use super::{Place, add_bombers};

fn play(scored: &ScoredBattle) -> tercet_arena::Tally {
    let battle = scored.battle();
    let warriors = Vec::from_iter(&scored.warriors);
    let mut dealer = battle.dealer(&warriors).unwrap();
    assert_eq!(scored.starts(3).unwrap(), [dealer.deal(), dealer.deal(), dealer.deal()]);
    battle.play(&warriors, Workers::default()).unwrap()
}

#[test]
fn a_duel_plays_again_to_its_stored_result() {
    for secret in [None, Some(Secret::new([1; 32]))] {
        let place = Place::new();
        let mut file =
            place.create("nano", Choices { secret, rounds: Some(50), ..Choices::default() });
        add_bombers(&mut file, &[4, 7, 12]);
        let snapshot = file.snapshot().unwrap();
        for [first, second] in [[0, 1], [0, 2], [1, 2], [1, 1]] {
            let scored = snapshot.scored_duel(second, first).unwrap();
            let stored = snapshot.hill.pairing(first, second).unwrap().duel().unwrap();
            assert_eq!(Duel { steps: 0, ..Duel::from(&play(&scored)) }, stored);
        }
        assert!(snapshot.scored_melee().is_none());
    }
    assert!(Place::with_stored("imported").open().snapshot().unwrap().scored_duel(0, 1).is_none());
}

#[test]
fn a_melee_includes_those_who_have_left_since() {
    let place = Place::with_stored("melee");
    place.open().remove(&["Imp".to_owned()]).unwrap();
    let snapshot = place.open().snapshot().unwrap();
    let scored = snapshot.scored_melee().unwrap();
    let names: Vec<_> = scored.warriors.iter().map(|warrior| &warrior.name).collect();
    assert_eq!(names, ["Imp", "Stone", "Scanner", "Paper"]);
    assert_eq!(play(&scored).wins(3), 5);
    assert_eq!(snapshot.hill.standings()[0].total.unwrap().wins, 5);
}

#[test]
fn a_melee_with_a_secret_seed_plays_again_to_its_standings() {
    let secret = Some(Secret::new([1; 32]));
    let choices = Choices { secret, melee: true, size: Some(3), ..Choices::default() };
    let place = Place::new();
    let mut file = place.create("nano", choices);
    add_bombers(&mut file, &[3, 7, 12]);
    let snapshot = file.snapshot().unwrap();
    let tally = play(&snapshot.scored_melee().unwrap());
    for row in snapshot.hill.standings() {
        assert_eq!(tally.wins(row.seat), row.total.unwrap().wins);
    }
}

#[test]
fn former_members_are_those_who_got_on_and_left() {
    let snapshot = Place::with_stored("limited").open().snapshot().unwrap();
    let former = snapshot.former_members.iter();
    let found: Vec<_> =
        former.map(|each| (&*each.member.name, each.member.age, each.left.kind)).collect();
    let expected = [
        ("Imp", 3, EventKind::PushedOff),
        ("Stone", 3, EventKind::PushedOff),
        ("Paper", 2, EventKind::Removed),
    ];
    assert_eq!(found, expected);
}
