//! Explanations of warriors whose fate is known by construction.

use tercet_arena::{Battle, ChosenStarts, Workers};
use tercet_debugger::{Cause, Explanation, Kind, Program, explain};
use tercet_mars::{Seed, Settings};
use tercet_source::Source;

const IDLER: &str = "nop 0\njmp -1";

/// The second warrior always stands at 4000, and the first moves first.
fn explained(first: &str, second: &str) -> Explanation {
    let chosen = ChosenStarts { positions: [vec![0, 4000]].into(), firsts: [0].into() };
    let settings = Settings { cycles: 100, ..Settings::default() };
    let battle = Battle { chosen, ..Battle::new(settings, 4, Seed::Checksum) };
    let program = |text: &str, index| {
        Program::assemble(Source::new("w.red", text), &battle.options(2, index)).unwrap()
    };
    explain(&battle, [&program(first, 0), &program(second, 1)], Workers::default()).unwrap()
}

/// A cause's kind, the warrior and line that it is by, the line that it hit, and its cycle.
type Summary = (Kind, Option<(usize, usize)>, Option<usize>, f64);

fn summary(cause: &Cause) -> Summary {
    let by = cause.by.as_ref().map(|by| (by.warrior, by.line));
    (cause.kind, by, cause.target.as_ref().map(|target| target.line), cause.cycle)
}

#[track_caller]
fn only(explanation: &Explanation, warrior: usize, wanted: impl Fn(Kind) -> bool) -> &Cause {
    let is_wanted = |cause: &&Cause| cause.warrior == warrior && wanted(cause.kind);
    let causes: Vec<_> = explanation.causes.iter().filter(is_wanted).collect();
    assert_eq!(causes.len(), 1, "{explanation:#?}");
    assert_eq!(causes[0].share, 1.0);
    causes[0]
}

#[track_caller]
fn death(first: &str, second: &str) -> Summary {
    summary(only(&explained(first, second), 0, Kind::is_death))
}

#[test]
fn a_bomb_is_traced_to_the_line_that_threw_it() {
    let sniper = "; a comment\nnop 0\nmov bomb, 4000\njmp 0\nbomb dat 1, 1";
    let explanation = explained(IDLER, sniper);
    assert_eq!(
        summary(only(&explanation, 0, Kind::is_death)),
        (Kind::Bombed, Some((1, 3)), Some(2), 4.0)
    );
    let first_hit = only(&explanation, 0, |kind| kind == Kind::FirstHit);
    assert_eq!(summary(first_hit), (Kind::FirstHit, Some((1, 3)), Some(2), 2.0));
    assert_eq!(first_hit.by.as_ref().unwrap().text, "mov bomb, 4000");

    let reversed = explained(sniper, IDLER);
    assert_eq!(only(&reversed, 1, Kind::is_death).by.as_ref().unwrap().warrior, 0);
}

#[test]
fn a_bomb_that_the_victim_copies_is_still_the_throwers() {
    let mover = "nop 0\nmov loop, 50\njmp 49\nloop jmp 0";
    assert_eq!(death(mover, "mov 2, 4003\njmp 0"), (Kind::Bombed, Some((1, 1)), Some(4), 4.0));
}

#[test]
fn a_spoilt_jump_is_the_spoilers_doing() {
    assert_eq!(death("jmp 0", "add.a #9, 4000\njmp 0"), (Kind::Misled, Some((1, 1)), Some(1), 3.0));
}

#[test]
fn deaths_of_a_warriors_own_making_are_told_apart() {
    assert_eq!(death("nop 0\ndat 0", IDLER), (Kind::OwnInstruction, Some((0, 2)), None, 2.0));
    assert_eq!(death("div #0, 5", IDLER), (Kind::OwnInstruction, Some((0, 1)), None, 1.0));
    assert_eq!(death("nop 0\njmp 30", IDLER), (Kind::RanOff, Some((0, 2)), None, 3.0));
    assert_eq!(death("mov 9, 1\njmp 0", IDLER), (Kind::SelfBombed, Some((0, 1)), Some(2), 2.0));
}

#[test]
fn a_death_that_would_have_come_anyway_is_not_the_opponents() {
    let harmless = "mov 2, 4003\njmp 0\ndat 1, 1";
    assert_eq!(death("nop 0\nnop 0\nnop 0", harmless), (Kind::RanOff, Some((0, 3)), None, 4.0));
    let second = explained(harmless, "nop 0\nnop 0\nnop 0");
    assert_eq!(summary(only(&second, 1, Kind::is_death)), (Kind::RanOff, Some((1, 3)), None, 4.0));
}

#[test]
fn a_hit_on_a_line_that_is_never_used_does_not_count() {
    let explanation = explained("jmp 0\ndat 0", "mov 2, 4001\njmp 0");
    assert_eq!(explanation.causes.iter().map(|cause| cause.kind).collect::<Vec<_>>(), [Kind::Tie]);
}

#[test]
fn the_turns_of_a_stun_are_counted() {
    // From cycle 2 on there is one process, which runs the SPL. Then it alternates with a jump back.
    let explanation = explained("jmp 0\njmp -1", "mov 2, 4000\njmp 0\nspl 1");
    let stun = only(&explanation, 0, |kind| kind == Kind::Stunned);
    assert_eq!(summary(stun), (Kind::Stunned, Some((1, 1)), None, 2.0));
    // The SPLs run in batches of 1, 2, 4, 8 and 16, each followed by twice as many jumps: 93 turns.
    assert_eq!(stun.turns, Some(31.0 + 6.0));
}

#[test]
fn the_turns_in_a_pit_are_counted() {
    let explanation = explained("jmp 0", "mov 2, 4000\njmp 0\nfang jmp 4003\npit jmp 0");
    let capture = only(&explanation, 0, |kind| kind == Kind::Captured);
    assert_eq!(summary(capture), (Kind::Captured, Some((1, 3)), None, 2.0));
    assert_eq!(capture.turns, Some(99.0));
}

#[test]
fn each_round_is_judged_with_its_own_pspace() {
    // It lives only in a round that follows one that it died in.
    let explanation = explained("ldp #0, 1\njmz 0, #0", IDLER);
    let shares: Vec<_> = explanation
        .causes
        .iter()
        .map(|cause| (cause.kind, cause.share, cause.example_round))
        .collect();
    assert_eq!(shares, [(Kind::RanOff, 0.5, 1), (Kind::Tie, 0.5, 2)]);
}

/// One process writes through a pointer and ends. A spoilt pointer makes it hit the other process.
#[test]
fn a_spoilt_boot_pointer_is_the_spoilers_doing() {
    let booter = "spl boot\nwait nop 0\nnop 0\njmp wait\nboot mov bomb, @ptr\ndat 0\nptr dat 0, 50\nbomb dat 1, 1";
    let spoiler = "mov.ab #-5, 4006\njmp 0";
    assert_eq!(explained(booter, IDLER).duel.ties, 4);
    assert_eq!(death(booter, spoiler), (Kind::Misled, Some((1, 1)), Some(7), 7.0));
}

#[test]
fn a_scanner_that_bombs_itself_whatever_it_finds_is_to_blame() {
    let scanner = "nop 0\nnop 0\njmz.f 0, 3999\nmov 9, 1\njmp 0";
    let (kind, by, ..) = death(scanner, "add #1, 1\njmp 0, 7");
    assert_eq!((kind, by), (Kind::SelfBombed, Some((0, 4))));
}
