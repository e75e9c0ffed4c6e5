//! Drawing a session. Every pane makes do with any area, even an empty one.

mod cells;
mod lists;
mod map;
mod source;
mod status;

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::{Color, Style, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Borders, Paragraph};

use super::session::{Page, Session, letter};

/// The nearest of the 256 colours to those of Okabe and Ito, which colour-blind readers can tell
/// apart. A warrior's letter always goes with its colour.
const PALETTE: [u8; 7] = [214, 74, 36, 175, 166, 32, 185];

pub fn draw(frame: &mut Frame, session: &mut Session) {
    let [rest, keys] = split_off(frame.area(), 1);
    let [rest, message] = split_off(rest, 1);
    let [header, body] = Layout::vertical([Length(1), Fill(1)]).areas(rest);
    frame.render_widget(status::header(session), header);
    frame.render_widget(status::keys(session, keys.width), keys);
    status::message(frame, message, session);
    match session.page {
        Page::Overview => overview(frame, body, session),
        Page::Core => {
            let [map, history] = split_off(body, 1);
            session.map_row = map::draw(frame, map, session);
            frame.render_widget(cells::history(session), history);
        }
        Page::Source => source::draw(frame, body, session),
        Page::Processes => lists::processes(frame, body, session),
        Page::PSpace => lists::pspace(frame, body, session),
        Page::Help => lists::help(frame, body, session),
    }
}

/// As the screen shrinks, the map goes first, and the cells last.
fn overview(frame: &mut Frame, area: Rect, session: &Session) {
    let warrior_rows = (session.debugger.programs().len() as u16).min((area.height / 6).max(1));
    let [rest, warriors] = split_off(area, if area.height < 14 { 0 } else { warrior_rows + 2 });
    let [rest, source] =
        split_off(rest, if area.height < 8 { 0 } else { (area.height / 4).max(2) });
    let [top, history] = split_off(rest, u16::from(rest.height > 2));
    let width = cells::width(session) + if area.width >= 110 { 12 } else { 0 };
    let cells = if top.width < width + 12 {
        top
    } else {
        let [map, cells] = Layout::horizontal([Fill(1), Length(width)]).spacing(1).areas(top);
        map::draw(frame, map, session);
        cells
    };
    cells::draw(frame, cells, session);
    frame.render_widget(cells::history(session), history);
    source::draw(frame, source, session);
    lists::warriors(frame, warriors, session);
}

/// The area without its last rows, and those rows.
fn split_off(area: Rect, rows: u16) -> [Rect; 2] {
    let height = area.height.saturating_sub(rows);
    [Rect { height, ..area }, Rect { y: area.y + height, height: area.height - height, ..area }]
}

/// Draws a title and the lines under it.
fn pane<'a>(frame: &mut Frame, area: Rect, title: &str, lines: impl IntoIterator<Item = Line<'a>>) {
    let title = Line::from(vec!["─ ".into(), title.bold().not_dim(), " ".into()]);
    let block = Block::new().borders(Borders::TOP).border_style(Style::new().dim()).title(title);
    let lines: Vec<_> = lines.into_iter().take(rows(area)).collect();
    frame.render_widget(Paragraph::new(lines).block(block), area);
}

/// How many lines a pane has room for.
fn rows(area: Rect) -> usize {
    area.height.saturating_sub(1).into()
}

fn style(session: &Session, warrior: usize) -> Style {
    match session.colour {
        true => Style::new().fg(Color::Indexed(PALETTE[warrior % PALETTE.len()])),
        false => Style::new(),
    }
}

fn badge(session: &Session, warrior: usize) -> Span<'static> {
    Span::styled(letter(warrior).to_string(), style(session, warrior).reversed())
}
