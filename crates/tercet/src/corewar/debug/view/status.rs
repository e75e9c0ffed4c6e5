//! The lines that are on every page.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::Line;
use tercet_corewar::operations::stepping::{Direction, Goal, Motion, Point};
use tercet_source::printable;

use super::super::motion::SPEEDS;
use super::super::session::{Page, Question, Session};
use tercet_corewar_cli::schedule::seed_text;

pub fn header(session: &Session) -> Line<'static> {
    let (battle, now) = (session.debugger.battle(), session.now());
    let state = match session.debugger.motion() {
        Some(Motion { goal: Goal::Stop, direction: Direction::Forwards }) => "RUNNING",
        Some(Motion { goal: Goal::Stop, direction: Direction::Backwards }) => "REWINDING",
        Some(_) => "SEEKING",
        None if now.is_over() => "OVER",
        None => "PAUSED",
    };
    let speed = SPEEDS.get(session.speed).map_or("full speed".into(), |speed| format!("{speed}/s"));
    Line::from(vec![
        format!(" {state} ").bold().reversed(),
        format!(" cycle {}/{}", now.cycle(), battle.settings.cycles).bold(),
        format!(
            "  step {}  round {}/{}",
            now.steps(),
            session.debugger.timeline().round(),
            battle.rounds
        )
        .into(),
        format!("  {}  {speed}", seed_text(&battle.seed)).dim(),
    ])
}

/// The question that is being answered, or the last command's reply, or the round's result.
pub fn message(frame: &mut Frame, area: Rect, session: &Session) {
    let Some((question, answer)) = &session.prompt else {
        let parts =
            [Some(session.message.clone()).filter(|text| !text.is_empty()), result(session)];
        let parts: Vec<_> = parts.into_iter().flatten().collect();
        return frame.render_widget(Line::from(parts.join(". ").bold()), area);
    };
    let question = match question {
        Question::Cycle => "Go to cycle (N, +N or -N): ",
        Question::Address => "Go to address or label: ",
        Question::Points(Point::Break) => "Breakpoint at (address, label or FIRST..LAST): ",
        Question::Points(Point::Watch) => "Watchpoint at (address, label or FIRST..LAST): ",
    };
    let line = Line::from(vec![question.bold(), printable(answer).into()]);
    let width = line.width() as u16;
    if !area.is_empty() {
        frame.set_cursor_position((area.x + width.min(area.width - 1), area.y));
    }
    // The end of a long answer stays in view.
    frame.render_widget(if width < area.width { line } else { line.right_aligned() }, area);
}

fn result(session: &Session) -> Option<String> {
    let (outcome, all) = (session.now().machine().outcome()?, session.debugger.programs().len());
    let survivor = (0..all).find(|&warrior| outcome.survived(warrior));
    let result = match (survivor, outcome.survivors()) {
        (None, _) => format!("{} died", session.name(session.warrior())),
        (Some(only), _) if all == 1 => format!("{} survived", session.name(only)),
        (Some(winner), 1) => format!("{} wins", session.name(winner)),
        (_, survivors) => format!("A tie between {survivors} warriors"),
    };
    let has_next = session.debugger.timeline().round() < session.debugger.battle().rounds;
    Some(result + if has_next { "; ] starts the next round" } else { "" })
}

/// The keys that matter most, as many as fit. Help and the way out come first.
pub fn keys(session: &Session, width: u16) -> Line<'static> {
    let keys: &[_] = match session.page {
        _ if session.prompt.is_some() => &[("Enter", "accept"), ("Esc", "cancel")],
        _ if session.debugger.motion().is_some() => {
            &[("?", "help"), ("q", "quit"), ("Space", "pause"), ("+ -", "speed"), ("Tab", "page")]
        }
        Page::Help => &[("?", "close"), ("q", "quit"), ("Up Down", "scroll")],
        Page::Processes | Page::PSpace => &[
            ("?", "help"),
            ("q", "quit"),
            ("Tab", "page"),
            ("f", "warrior"),
            ("Up Down", "scroll"),
            ("s", "step"),
            ("S", "back"),
            ("r", "run"),
        ],
        Page::Overview | Page::Core | Page::Source => &[
            ("?", "help"),
            ("q", "quit"),
            ("s", "step"),
            ("S", "back"),
            ("r", "run"),
            ("b", "break"),
            ("w", "watch"),
            ("g", "cycle"),
            ("Tab", "page"),
            ("R", "rewind"),
            ("a", "address"),
            ("l", "last write"),
            ("n", "this warrior"),
            ("]", "next round"),
        ],
    };
    let mut line = Line::default();
    for &(key, what) in keys {
        if line.width() > 0 && line.width() + key.len() + 1 + what.len() > width.into() {
            break;
        }
        line.extend([key.bold().reversed(), format!(" {what}  ").into()]);
    }
    line
}
