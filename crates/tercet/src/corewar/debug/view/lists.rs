//! The warriors, their queues and P-spaces, and the help.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use tercet_corewar::operations::signed;
use unicode_width::UnicodeWidthStr;

use super::super::keys::HELP;
use super::super::session::{Session, letter};
use super::{badge, pane, rows, style};

/// A line for each warrior that there is room for, and one for the P-space of the one in view.
pub fn warriors(frame: &mut Frame, area: Rect, session: &Session) {
    let (all, room) = (session.debugger.programs().len(), rows(area).saturating_sub(1).max(1));
    let first = (session.warrior() / room * room).min(all.saturating_sub(room));
    let shown = first..all.min(first + room);
    let mut title = "Warriors and their process queues".to_owned();
    if room < all {
        let living = (0..all).filter(|&warrior| session.now().death(warrior).is_none()).count();
        title += &format!(", {} to {} of {all}, {living} alive", first + 1, shown.end);
    }
    let name_width = session.debugger.programs().iter().map(|program| program.name().width()).max();
    let line = |warrior| warrior_line(session, warrior, name_width.unwrap_or(0), area.width.into());
    pane(frame, area, &title, shown.map(line).chain([pspace_line(session, area.width.into())]));
}

fn warrior_line(
    session: &Session,
    warrior: usize,
    name_width: usize,
    width: usize,
) -> Line<'static> {
    let (now, name) = (session.now(), session.debugger.programs()[warrior].name());
    let is_next = !now.is_over() && now.machine().turn() == warrior;
    let padding = " ".repeat(name_width - name.width());
    let mut line = Line::from(vec![
        if is_next { ">" } else { " " }.bold(),
        badge(session, warrior),
        Span::styled(format!(" {name}{padding} "), style(session, warrior)),
    ]);
    if let Some(act) = now.death(warrior) {
        let (cycle, opcode, address) = (act.cycle, act.opcode, session.address(act.address));
        line.push_span(format!("died in cycle {cycle}, on {opcode} at {address}"));
        return line;
    }
    let queue = now.machine().queue(warrior);
    line.push_span(format!("{:>5}:", queue.len()).bold());
    fill(line, queue.iter().map(|&address| session.address(address)), width)
}

fn pspace_line(session: &Session, width: usize) -> Line<'static> {
    let (warrior, settings) = (session.warrior(), &session.debugger.battle().settings);
    let pspace = session.now().machine().pspace();
    let cells = (0..settings.pspace_size)
        .map(|index| (index, signed(pspace.get(warrior, index), settings.core_size)))
        .filter(|&(index, value)| index == 0 || value != 0)
        .map(|(index, value)| format!("[{index}]={value}"));
    fill(format!(" P-space of {}:", letter(warrior)).into(), cells, width)
}

/// Adds as many whole words as fit.
fn fill(
    mut line: Line<'static>,
    words: impl Iterator<Item = String>,
    width: usize,
) -> Line<'static> {
    let mut used = line.width();
    for word in words {
        used += word.len() + 1;
        if used + 2 > width {
            line.push_span(" …");
            break;
        }
        line.push_span(format!(" {word}"));
    }
    line
}

pub fn processes(frame: &mut Frame, area: Rect, session: &mut Session) {
    let warrior = session.warrior();
    let queue = session.now().machine().queue(warrior);
    let title = format!("Processes of {}: {}, the next first", session.name(warrior), queue.len());
    let cell = |index: usize| session.address(queue[index]).into();
    session.scroll = grid(frame, area, session, &title, queue.len(), cell);
}

pub fn pspace(frame: &mut Frame, area: Rect, session: &mut Session) {
    let (warrior, settings) = (session.warrior(), session.debugger.battle().settings);
    let pspace = session.now().machine().pspace();
    let mut title = format!("P-space of {}", session.name(warrior));
    let shares = |&other: &usize| other != warrior && pspace.bank(other) == pspace.bank(warrior);
    let sharers: String =
        (0..session.debugger.programs().len()).filter(shares).map(letter).collect();
    if !sharers.is_empty() {
        title += &format!(", shared with {sharers}");
    }
    let cell = |index: usize| match signed(pspace.get(warrior, index as u32), settings.core_size) {
        0 => "0".dim(),
        value => value.to_string().bold(),
    };
    session.scroll = grid(frame, area, session, &title, settings.pspace_size as usize, cell);
}

/// Draws numbered rows of numbers. Returns the first row that is shown.
fn grid(
    frame: &mut Frame,
    area: Rect,
    session: &Session,
    title: &str,
    count: usize,
    cell: impl Fn(usize) -> Span<'static>,
) -> usize {
    let (width, margin) = (session.address(0).len() + 2, count.to_string().len());
    let fitting = usize::from(area.width).saturating_sub(margin + 2) / width;
    let columns = if fitting >= 5 { fitting / 5 * 5 } else { fitting.max(1) };
    let total = count.div_ceil(columns);
    let first = session.scroll.min(total.saturating_sub(rows(area)));
    let line = |row: usize| {
        let mut line = Line::from(format!("{:>margin$}: ", row * columns).dim());
        for cell in (row * columns..count.min((row + 1) * columns)).map(&cell) {
            line.push_span(Span::styled(format!("{:>width$}", cell.content), cell.style));
        }
        line
    };
    pane(frame, area, title, (first..total).map(line));
    first
}

pub fn help(frame: &mut Frame, area: Rect, session: &mut Session) {
    session.scroll = session.scroll.min(HELP.len().saturating_sub(rows(area)));
    let line = |&(keys, what): &(&str, &'static str)| {
        Line::from(vec![format!(" {keys:<17}").bold(), what.into()])
    };
    pane(frame, area, "Help", HELP[session.scroll..].iter().map(line));
}
