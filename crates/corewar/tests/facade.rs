//! The facade, as another program uses it.

use tercet_corewar::{Battle, Error, Score, Settings, Warrior};

const DWARF: &str = ";name Dwarf\nadd #4, 3\nmov 2, @2\njmp -2\ndat #0, #0\n";
const IMP: &str = "mov 0, 1\n";
const CLEAR: &str = "spl 0\nmov 2, <-2\njmp -1\ndat 0, 0\n";

fn warrior(redcode: &str, settings: &Settings) -> Warrior {
    Warrior::assemble(redcode, settings).unwrap()
}

#[track_caller]
fn assert_invalid<T: std::fmt::Debug>(result: Result<T, Error>, words: &str) {
    match result {
        Err(Error::Invalid(reason)) => assert!(reason.contains(words), "{reason}"),
        other => panic!("{other:?}"),
    }
}

fn points(scores: &[Score]) -> Vec<u64> {
    scores.iter().map(|score| score.points).collect()
}

/// The figures are those of `pmars -b -r 100 -F 4000`.
#[test]
fn scores_are_those_of_pmars() {
    let settings = Settings::default();
    let [dwarf, imp, clear] = [DWARF, IMP, CLEAR].map(|redcode| warrior(redcode, &settings));
    let battle = Battle::new(&settings);
    assert_eq!(points(&battle.play(&[&dwarf, &imp]).unwrap()), [146, 77]);
    assert_eq!(points(&battle.play(&[&dwarf, &imp, &clear]).unwrap()), [144, 88, 516]);
}

#[test]
fn the_preset_94m_brings_its_formula() {
    let settings = Settings::builder().preset("94m").cycles(20_000).build().unwrap();
    let [dwarf, imp, clear] = [DWARF, IMP, CLEAR].map(|redcode| warrior(redcode, &settings));
    let scores = Battle::new(&settings).rounds(20).play(&[&dwarf, &imp, &clear]).unwrap();
    assert!(scores.iter().any(|score| score.ties > 0));
    assert!(scores.iter().all(|score| score.points == score.wins));
}

#[test]
fn a_batch_gives_what_single_battles_give() {
    let settings = Settings::preset("tiny").unwrap();
    let [dwarf, imp, clear] = [DWARF, IMP, CLEAR].map(|redcode| warrior(redcode, &settings));
    let candidates = [&dwarf, &imp, &clear];
    let opponents = [&clear, &dwarf];
    let battle = Battle::new(&settings).rounds(30).seed(123);

    let scores = battle.clone().threads(3).score(&candidates, &opponents).unwrap();
    assert_eq!(scores.len(), 3);
    for (candidate, row) in candidates.into_iter().zip(scores) {
        let single = opponents.map(|opponent| battle.play(&[candidate, opponent]).unwrap()[0]);
        assert_eq!(row, single);
    }
    assert_eq!(battle.score(&candidates, &[]).unwrap(), [[]; 3]);
}

#[test]
fn an_exhaustive_battle_is_the_sum_of_every_position() {
    let settings = Settings::preset("nano").unwrap();
    let [dwarf, clear] = [DWARF, CLEAR].map(|redcode| warrior(redcode, &settings));
    let both_orders = Battle::new(&settings).rounds(2);
    let mut sum = 0;
    for position in 5..=75 {
        sum += both_orders.play_at(&[(&dwarf, 0), (&clear, position)]).unwrap()[0].points;
    }
    assert_eq!(Battle::new(&settings).exhaustive().play(&[&dwarf, &clear]).unwrap()[0].points, sum);
}

#[test]
fn a_warrior_comes_back_from_its_instructions_and_its_text() {
    let settings = Settings::default();
    let dwarf = warrior(DWARF, &settings);
    assert_eq!(dwarf.name(), "Dwarf");
    let mut instructions = dwarf.instructions();
    assert_eq!(instructions[2].a, -2);

    instructions[2].a -= 8000;
    let built = Warrior::new(&instructions, 1, &settings).unwrap();
    let read_back = warrior(&built.to_string(), &settings);
    assert_eq!(read_back.instructions(), dwarf.instructions());
    assert_eq!(read_back.start(), 1);
}

#[test]
fn errors_and_warnings_point_at_the_redcode() {
    let settings = Settings::preset("94nop").unwrap();
    let error = Warrior::assemble("dat 0\njmp nowhere\n", &settings).unwrap_err();
    let text = error.to_string();
    assert!(text.contains("jmp nowhere") && !text.contains('\x1b'), "{text}");
    let Error::Assembly(diagnostics) = error else { panic!("{text}") };
    assert_eq!((diagnostics[0].line, diagnostics[0].column), (2, 5));

    assert_eq!(warrior("dat 0\nldp 0, 1\n", &settings).warnings()[0].line, 2);
}

#[test]
fn invalid_settings_and_warriors_cannot_be_made() {
    assert_invalid(Settings::preset("huge"), "no preset");
    assert_invalid(Settings::builder().core_size(0).build(), "core size");
    assert_invalid(Settings::builder().cycles(u32::MAX).build(), "cycle limit");
    assert_invalid(Settings::builder().distance(5).build(), "distance");
    assert_invalid(Settings::builder().read_limit(0).build(), "read limit");

    let nano = Settings::preset("nano").unwrap();
    let cell = warrior(IMP, &nano).instructions()[0];
    assert_invalid(Warrior::new(&[], 0, &nano), "not 0");
    assert_invalid(Warrior::new(&[cell; 6], 0, &nano), "not 6");
    assert_invalid(Warrior::new(&[cell], 1, &nano), "start");
    assert_invalid(Warrior::assemble(vec![b' '; 17 << 20], &nano), "16 MiB");
}

#[test]
fn an_impossible_battle_is_an_error() {
    let nano = Settings::preset("nano").unwrap();
    let imp = warrior(IMP, &nano);
    let battle = || Battle::new(&nano);
    assert_invalid(battle().play(&[]), "number of warriors");
    assert_invalid(battle().play_at(&[]), "number of warriors");
    assert_invalid(battle().play(&[&imp; 17]), "cannot hold");
    assert_invalid(battle().play_at(&[(&imp, 0); 37]), "number of warriors");
    assert_invalid(battle().rounds(0).play(&[&imp]), "rounds");
    assert_invalid(battle().seed(4).play(&[&imp, &imp]), "seed");
    assert_invalid(battle().seed(1 << 31).play(&[&imp, &imp]), "seed");
    assert_invalid(battle().exhaustive().play(&[&imp]), "two warriors");
    assert_invalid(battle().exhaustive().play_at(&[(&imp, 0), (&imp, 9)]), "exhaustive");

    let stranger = warrior(IMP, &Settings::default());
    assert_invalid(battle().score(&[&imp], &[&imp, &stranger]), "opponent 2 is for a core of 8000");
    let longer = Settings::builder().preset("nano").length(9).build().unwrap();
    let long = warrior(&IMP.repeat(9), &longer);
    assert_invalid(battle().score(&[&long], &[&imp]), "candidate 1 has 9 instructions");
}
