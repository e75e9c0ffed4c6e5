//! The cells around the one in view, and its past.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};
use tercet_corewar::operations::stepping::Mark;
use tercet_corewar::operations::stepping::Point;
use tercet_corewar::operations::{Instruction, signed};
use tercet_source::printable;

use super::super::session::Session;
use super::{badge, pane, rows, style};

/// The columns that a line needs without its label.
pub fn width(session: &Session) -> u16 {
    (session.address(0).len() * 3 + 23) as u16
}

pub fn draw(frame: &mut Frame, area: Rect, session: &Session) {
    let count = rows(area).min(session.debugger.battle().settings.core_size as usize);
    let first = i64::from(session.focus()) - count.saturating_sub(1) as i64 / 2;
    let mut processes = vec![None; count];
    for warrior in (0..session.debugger.programs().len()).chain([session.warrior()]) {
        for &address in session.now().machine().queue(warrior) {
            let row = session.debugger.wrap(i64::from(address) - first) as usize;
            if let Some(process) = processes.get_mut(row) {
                *process = Some(warrior);
            }
        }
    }
    let title = match session.cursor {
        Some(_) => "Cells at the cursor".to_owned(),
        None => format!("Cells of {}", session.name(session.warrior())),
    };
    let has_labels = area.width > width(session) + 4;
    let line = |(cell, process)| line(session, session.debugger.wrap(cell), process, has_labels);
    pane(frame, area, &title, (first..).zip(processes).map(line));
}

fn line(session: &Session, cell: u32, process: Option<usize>, has_label: bool) -> Line<'static> {
    let (now, stops) = (session.now(), &session.debugger.stops);
    let point = match stops.mark(now, cell) {
        _ if stops.has(Point::Break, cell) => '*',
        Some(Mark::Break) => '!',
        Some(Mark::Trace) => 't',
        None => ' ',
    };
    let watch = if stops.has(Point::Watch, cell) { 'w' } else { ' ' };
    let next = if now.next_address() == Some(cell) { '>' } else { ' ' };
    let history = now.history(cell);
    let owner = history.written.map(|act| act.warrior).or(history.ancestor.map(|at| at.warrior));
    let mut look = owner.map_or(Style::new().dim(), |warrior| style(session, warrior.into()));
    if cell == session.focus() {
        look = look.not_dim().reversed();
    }
    let text = instruction(session, now.machine().core()[cell as usize]);
    let label = history.ancestor.filter(|_| has_label).and_then(|ancestor| {
        let labels = &session.debugger.programs()[usize::from(ancestor.warrior)].labels;
        labels.iter().find(|label| label.1 == i64::from(ancestor.index))
    });
    Line::from(vec![
        format!("{point}{watch}").bold(),
        process.map_or(" ".into(), |warrior| badge(session, warrior)),
        next.to_string().bold(),
        Span::styled(format!("{} {text}", session.address(cell)), look),
        label.map_or(String::new(), |label| format!("  {}", printable(&label.0))).into(),
    ])
}

/// An instruction, in columns that are as wide as this core's numbers need.
fn instruction(session: &Session, instruction: Instruction) -> String {
    let Instruction { opcode, modifier, a_mode, b_mode, a, b } = instruction;
    let (size, width) =
        (session.debugger.battle().settings.core_size, session.address(0).len() + 1);
    let (a, b) = (signed(a, size), signed(b, size));
    format!("{opcode}.{modifier:<2} {a_mode} {a:>width$}, {b_mode} {b:>width$}")
}

/// Who last wrote and executed the cell in view.
pub fn history(session: &Session) -> Line<'static> {
    let history = session.now().history(session.focus());
    let mut spans = vec![format!("{} ", session.address(session.focus())).bold()];
    let name =
        |warrior: u8| Span::styled(session.name(warrior.into()), style(session, warrior.into()));
    match (history.written, history.ancestor) {
        (Some(act), _) => {
            let (cycle, opcode, from) = (act.cycle, act.opcode, session.address(act.address));
            let rest = format!(" in cycle {cycle}, by {opcode} at {from}");
            spans.extend(["written by ".into(), name(act.warrior), rest.into()]);
        }
        (None, Some(ancestor)) => spans.extend(["as loaded for ".into(), name(ancestor.warrior)]),
        (None, None) => spans.push("never written".into()),
    }
    if let Some(act) = history.executed {
        let when = format!(" ran it in {}", act.cycle);
        spans.extend(["; ".into(), badge(session, act.warrior.into()), when.into()]);
    }
    spans.into()
}
