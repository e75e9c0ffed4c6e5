use rand::prelude::*;

use crate::support::{Folder, Ran};
use crate::{peer, warriors};

#[test]
#[ignore = "needs pMARS"]
fn every_cell_of_a_tournament_is_the_result_of_pmars() {
    let (folder, mut random) = (Folder::with_warriors(), SmallRng::seed_from_u64(20));
    // It lives only in first place, where pMARS leaves register W set.
    folder.write("register.red", "jmp w-2\n");
    for number in 0..8 {
        folder.write(
            &format!("random{number}.red"),
            warriors::source(&mut random, 9, number % 2 == 0),
        );
    }
    let result =
        folder.tercet("tournament . -r 10 --seed 1234 --dialect 0.9.2 --format json").json();
    let pairings = result["pairings"].as_array().unwrap();
    assert!(pairings.len() >= 190);
    for pairing in pairings {
        let file = |side: &str| {
            result["warriors"][pairing[side].as_u64().unwrap() as usize]["file"].as_str().unwrap()
        };
        let line = format!("-bk -r 10 -F 1234 {} {}", file("first"), file("second"));
        let theirs = Ran::from(folder.command(peer("pmars-server"), &line).output().unwrap()).ok();
        assert_eq!(
            theirs,
            format!("{} {2}\n{} {2}\n", pairing["wins"], pairing["losses"], pairing["ties"]),
            "{line}"
        );
    }
}
