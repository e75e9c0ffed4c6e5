//! Sessions driven by keys, and the screens that they show.

use insta::assert_snapshot;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::style::Color;
use tercet_corewar::operations::stepping::{Debugger, Program};
use tercet_corewar::operations::{Battle, Workers};
use tercet_corewar::operations::{Seed, Settings};
use tercet_source::Source;

use super::keys::Request;
use super::session::Session;
use super::view;

const DWARF: &str = ";name Dwarf\ntop add #4, bomb\n mov bomb, @bomb\n jmp top\nbomb dat #0, #0\n";
const IDLER: &str = ";name Idler\n jmp 0\n";
const COUNTER: &str = ";name Counter\n ldp #7, n\n add #1, n\n stp.b n, #7\nn spl 0, 0\n";

fn session_with(settings: Settings, texts: &[&str]) -> Session {
    let battle = Battle::new(settings, 3, Seed::Position(4000));
    let program = |(index, text)| {
        let source = Source::new(format!("w{index}.red"), text);
        Program::assemble(source, &battle.options(texts.len(), index)).unwrap()
    };
    let programs: Vec<_> = texts.iter().enumerate().map(program).collect();
    Session::new(Debugger::new(&battle, programs, 1, Workers::default()).unwrap())
}

fn session(texts: &[&str]) -> Session {
    session_with(Settings { cycles: 5000, ..Settings::default() }, texts)
}

fn key(c: char) -> KeyEvent {
    match c {
        '\n' => KeyCode::Enter.into(),
        '\x1b' => KeyCode::Esc.into(),
        c => KeyCode::Char(c).into(),
    }
}

/// Types keys, and lets each finish its work. Returns the number of steps at the end.
fn press(session: &mut Session, keys: &str) -> u64 {
    for c in keys.chars() {
        session.press(key(c));
        while session.debugger.motion().is_some() {
            session.tick();
        }
    }
    session.now().steps()
}

fn sized(session: &mut Session, width: u16, height: u16) -> TestBackend {
    let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
    terminal.draw(|frame| view::draw(frame, session)).unwrap();
    terminal.backend().clone()
}

fn after(session: &mut Session, keys: &str) -> String {
    press(session, keys);
    sized(session, 80, 24).to_string()
}

#[track_caller]
fn shows(session: &mut Session, keys: &str, text: &str) {
    let screen = after(session, keys);
    assert!(screen.contains(text), "no {text:?} in\n{screen}");
}

#[test]
fn pages() {
    let mut session = session(&[DWARF, COUNTER]);
    assert_snapshot!("overview", after(&mut session, "g200\nbabomb\nw"));
    assert_snapshot!("small", sized(&mut session, 40, 12));
    assert_snapshot!("processes", after(&mut session, "ff4"));
    assert_snapshot!("pspace", after(&mut session, "5"));
    assert_snapshot!("help", after(&mut session, "?"));
}

#[test]
fn steps_go_by_instruction_cycle_or_warrior() {
    let mut session = session(&[IDLER, IDLER, IDLER]);
    let steps = ["s", "n", "c", "c", "S", "N", "C", "C", "C", "g7\n", "g-2\n", "g+1\n", "g0\n"]
        .map(|keys| press(&mut session, keys));
    assert_eq!(steps, [1, 4, 6, 9, 8, 5, 3, 0, 0, 21, 15, 18, 0]);
    shows(&mut session, "g999999\n", "A tie between 3 warriors");
    shows(&mut session, "gsoon\n", "`soon` is not a cycle");
    shows(&mut session, "anowhere\n", "`nowhere` is not an address");
}

#[test]
fn runs_stop_at_the_same_places_both_ways() {
    let mut session = session(&[DWARF]);
    let steps = ["Btop+2\nr", "r", "r", "R", "xW40..47\nr", "r", "R", "R"]
        .map(|keys| press(&mut session, keys));
    assert_eq!(steps, [2, 5, 8, 5, 29, 32, 29, 0]);
    shows(&mut session, "r", "0043 written by Dwarf (A) in cycle 29, by MOV at 0001");
    assert_eq!(press(&mut session, "xg900\na43\nl"), 28);
    assert_eq!(session.focus(), 1);
}

#[test]
fn a_key_interrupts_a_run() {
    let mut session = session(&[IDLER]);
    session.press(key('r'));
    assert!(session.pace().is_some());
    session.press(key(' '));
    assert!(session.pace().is_none() && session.now().steps() > 0 && !session.now().is_over());
    let interrupt = KeyEvent::new(KeyCode::Char('c'), KeyModifiers::CONTROL);
    assert_eq!(session.press(interrupt), Some(Request::Quit(130)));
}

#[test]
fn a_run_stops_at_a_death() {
    let mut session = session(&[IDLER, ";name Brief\nnop 0\ndat 0", IDLER]);
    shows(&mut session, "r", "Brief (B) died");
    assert_eq!(session.focus(), session.debugger.timeline().position(1) + 1);
    assert_eq!(press(&mut session, "g4000\nffN"), 4);
}

#[test]
fn marks_move_unless_static() {
    let stops = |mode: &str| {
        let mut session = session(&[&format!("{mode}\n nop 0\n;break\n mov.i 0, 1\n")]);
        [press(&mut session, "r"), press(&mut session, "r")]
    };
    assert_eq!(stops(""), [1, 2]);
    assert_eq!(stops(";debug"), [1, 2]);
    assert_eq!(stops(";debug static"), [1, 5000]);
    assert_eq!(stops(";debug off"), [5000, 5000]);

    let mut session = session(&["nop 0\n;trace\nnop 0\nnop 0\n;trace off\nnop 0\njmp -4\n"]);
    assert_eq!(["r", "r", "r", "mr"].map(|keys| press(&mut session, keys)), [1, 2, 6, 5000]);
}

#[test]
fn source_is_found_through_equ_for_and_copies() {
    let text = "pair equ nop 1\n equ nop 2\n\n\n\n\n\n for 2\n pair ; twice\n rof\n mov 0, 1\n";
    let mut session = session(&[text]);
    shows(&mut session, "sss", "w0.red:2, in pair at line 9, pass 2 of FOR at line 8");
    shows(&mut session, "", "^  9  pair ; twice");
    shows(&mut session, "g50\n", "w0.red:11, copied from 0004");
}

#[test]
fn pspace_is_carried_to_later_rounds() {
    let mut session = session(&[COUNTER]);
    shows(&mut session, "]]sss", "[0]=1 [7]=3");
    shows(&mut session, "]", "This is the last round");
    shows(&mut session, "[[sss", "[0]=-1 [7]=1");
}

#[test]
fn names_and_source_stay_text() {
    let mut session = session(&[";name \x1b[31mRed\u{202e}\njmp 0 ; \x1b]0;title\x07\n"]);
    let screen = after(&mut session, "");
    assert!(screen.contains("\u{fffd}[31mRed\u{fffd}") && screen.contains("\u{fffd}]0;title"));
    assert!(!screen.contains(['\x1b', '\x07', '\u{202e}']));
}

#[test]
fn only_the_colours_go_without_colour() {
    let mut session = session(&[DWARF, COUNTER]);
    let coloured = |session: &mut Session| {
        sized(session, 80, 24).buffer().content.iter().any(|cell| cell.fg != Color::Reset)
    };
    let screen = after(&mut session, "g300\n");
    assert!(coloured(&mut session));
    session.colour = false;
    assert!(!coloured(&mut session));
    assert_eq!(after(&mut session, ""), screen);
}

#[test]
fn any_keys_at_any_size_leave_the_key_line() {
    let mut random = SmallRng::seed_from_u64(5);
    let keys: Vec<_> = "sSnNcCrR +-gal[]jkfFbBwWxm12345?.9字\n\n\x1b".chars().collect();
    let crowd: Vec<_> = [DWARF, COUNTER, "dat 0"].into_iter().cycle().take(36).collect();
    let nano = Settings::preset("nano").unwrap();
    for mut session in [session(&crowd), session_with(nano, &[""]), session(&[DWARF, IDLER])] {
        for _ in 0..700 {
            session.press(key(*keys.choose(&mut random).unwrap()));
            session.tick();
            let most = *[4, 30, 130].choose(&mut random).unwrap();
            let (width, height) =
                (random.random_range(0..most), random.random_range(0..most.min(50)));
            let screen = sized(&mut session, width, height);
            if width > 0 && height > 0 {
                assert!(
                    ["?", "E"].contains(&screen.buffer()[(0, height - 1)].symbol()),
                    "{screen}"
                );
            }
        }
    }
}
