//! Steps in words, breakpoints on lines, and how a round will end.

use tercet_arena::{Battle, Workers};
use tercet_debugger::{Debugger, Direction, Goal, Halt, Program, Stop};
use tercet_mars::{Mode, Modifier, Opcode, Seed, Settings};
use tercet_source::Source;

fn debugger(texts: &[&str]) -> Debugger {
    let settings = Settings { processes: 2, ..Settings::default() };
    let battle = Battle::new(settings, 1, Seed::Position(4000));
    let program = |text: &&str| {
        Program::assemble(Source::new("W.red", text), &battle.options(texts.len(), 0)).unwrap()
    };
    Debugger::new(&battle, texts.iter().map(program).collect(), 1, Workers::default()).unwrap()
}

fn told(text: &str, steps: u64) -> String {
    let mut debugger = debugger(&[text]);
    assert_eq!(debugger.narration(), None);
    debugger.start(Direction::Forwards, Goal::StepNumber(steps));
    debugger.advance(steps);
    debugger.narration().unwrap()
}

#[test]
fn each_operation_is_told() {
    for (text, sentence) in [
        ("mov 0, 1", "copies cell 0 to cell 1"),
        ("mov 2, <1\ndat 0, 40", "lowers the pointer in cell 1, and copies cell 2 to cell 40"),
        ("mov #-5, 1", "copies -5 to the B number of cell 1 (now -5)"),
        ("add #4, 1\ndat 0, 3", "adds 4 to the B number of cell 1 (now 7)"),
        (
            "sub.f 1, @1\ndat 1, 2",
            "subtracts the numbers of cell 1 from the numbers of cell 3 (now -1 and -2)",
        ),
        (
            "mod.a #4, 1\ndat 7, 0",
            "divides the A number of cell 1 by 4 and keeps the remainder (now 3)",
        ),
        ("div #0, 1", "divides by zero in cell 0, and dies, as that was its last process"),
        ("jmp -1, }3", "raises the pointer in cell 3, and jumps from cell 0 to cell 7999"),
        ("jmz 5, *1\ndat 2, 2", "finds zero in the B number of cell 3, then jumps to cell 5"),
        ("jmn 5, 9", "tests the B number of cell 9 for zero, then goes on to cell 1"),
        ("djn 5, #3", "takes 1 from the B number of cell 0 (now 2), then jumps to cell 5"),
        (
            "djn 5, <1\ndat 0, 3",
            "lowers the pointer in cell 1, and takes 1 from the B number of cell 3 (now -1), \
             then jumps to cell 5",
        ),
        ("seq @1, 9\ndat 0, 4", "finds cells 5 and 9 equal, so it skips to cell 2"),
        ("sne 5, 9", "finds cells 5 and 9 equal, so it goes on to cell 1"),
        ("slt #1, #2", "finds 1 less than the B number of cell 0, so it skips to cell 2"),
        ("spl 7", "starts a new process at cell 7"),
    ] {
        assert_eq!(told(text, 1), format!("W {sentence}."));
    }
    assert_eq!(told("spl 0", 2), "W runs the DAT in cell 1, and loses a process.");
    assert_eq!(told("spl 1\nspl 1", 2), "W tries to split, but has all the processes that it may.");
}

#[test]
fn every_pair_of_modes_is_told_with_its_pointers() {
    for opcode in Opcode::ALL {
        for (a_mode, modifier) in Mode::ALL.iter().zip(Modifier::ALL.iter().cycle()) {
            for b_mode in Mode::ALL {
                let sentence = told(&format!("{opcode}.{modifier} {a_mode}3, {b_mode}5"), 1);
                for (mode, cell) in [(a_mode, 3), (b_mode, 5)] {
                    let is_told = sentence.contains(&format!("the pointer in cell {cell}"));
                    assert_eq!(is_told, "<>{}".contains(mode.name()), "{sentence}");
                }
            }
        }
    }
}

#[test]
fn a_breakpoint_on_a_line_follows_its_copies_both_ways() {
    let mut debugger = debugger(&["jmp 0", "; walks\nnop 0\nmov 0, 1"]);
    debugger.break_at_lines(1, &[3]);
    for (direction, cell) in
        [(Direction::Forwards, 4001), (Direction::Forwards, 4002), (Direction::Backwards, 4001)]
    {
        debugger.start(direction, Goal::Stop);
        assert_eq!(debugger.advance(100), Some(Halt::Stopped(Stop::Breakpoint(cell))));
    }
    debugger.break_at_lines(1, &[]);
    debugger.start(Direction::Forwards, Goal::Stop);
    assert_eq!(debugger.advance(100), None);
}

#[test]
fn the_ending_is_known_from_the_start() {
    let debugger = debugger(&["jmp 0", "nop 0\nnop 0"]);
    let ending = debugger.timeline().ending();
    assert_eq!((ending.steps, ending.survived(0), ending.survived(1)), (6, true, false));
    assert_eq!(debugger.now().steps(), 0);
}

#[test]
fn a_run_stops_once_at_a_rounds_first_instruction() {
    let mut debugger = debugger(&["nop 0\njmp 0", "jmp 0"]);
    debugger.break_at_lines(0, &[1]);
    for _ in 0..2 {
        debugger.start(Direction::Forwards, Goal::Stop);
        assert_eq!(debugger.advance(100), Some(Halt::Stopped(Stop::Breakpoint(0))));
        assert_eq!(debugger.now().steps(), 0);
        debugger.start(Direction::Forwards, Goal::Stop);
        assert_eq!(debugger.advance(100), None);
        debugger.start(Direction::Forwards, Goal::StepNumber(0));
    }
}

#[test]
fn a_death_that_is_passed_over_hides_no_breakpoint() {
    let mut debugger = debugger(&["dat 0", "nop 0\njmp 0", "jmp 0"]);
    debugger.stops.ignores_deaths = true;
    debugger.break_at_lines(1, &[1]);
    debugger.start(Direction::Forwards, Goal::Stop);
    let first_cell = debugger.timeline().position(1);
    assert_eq!(debugger.advance(100), Some(Halt::Stopped(Stop::Breakpoint(first_cell))));
}

#[test]
fn a_cell_remembers_who_put_its_instruction_there() {
    let mut debugger = debugger(&["mov 2, 100\njmp 0", "nop <-3900\njmp 0"]);
    debugger.start(Direction::Forwards, Goal::StepNumber(2));
    debugger.advance(2);
    let history = debugger.now().history(100);
    assert_eq!(history.placed.map(|act| (act.warrior, act.step)), Some((0, 0)));
    assert_eq!(history.written.map(|act| (act.warrior, act.step)), Some((1, 1)));
}

#[test]
fn equal_names_are_told_apart() {
    let debugger = debugger(&[";name Imp\njmp 0", ";name Gate\njmp 0", ";name Imp\njmp 0"]);
    assert_eq!(debugger.names(), ["Imp (1)", "Gate", "Imp (3)"]);
}
