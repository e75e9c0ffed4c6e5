//! The whole core, several cells to a character.

use std::ops::Range;

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::Span;

use super::super::session::{Session, letter};
use super::{pane, rows, style};
use crate::terminal::counted;

/// Returns how many cells a row holds.
pub fn draw(frame: &mut Frame, area: Rect, session: &Session) -> u32 {
    let (size, width) = (session.debugger.battle().settings.core_size, u32::from(area.width));
    if area.width == 0 || rows(area) == 0 {
        return 1;
    }
    let scale = size.div_ceil(width * rows(area) as u32);
    let block = |index: u32| block(session, index * scale..size.min((index + 1) * scale));
    let mut blocks: Vec<_> = (0..size.div_ceil(scale)).map(block).collect();
    // The warrior in view is drawn last, over the others.
    for warrior in (0..session.debugger.programs().len()).chain([session.warrior()]) {
        let mut shown = vec![false; blocks.len()];
        for address in session.now().machine().queue(warrior) {
            let index = (address / scale) as usize;
            if !std::mem::replace(&mut shown[index], true) {
                blocks[index] = super::badge(session, warrior);
            }
        }
    }
    let focus = &mut blocks[(session.focus() / scale) as usize];
    *focus = match session.cursor {
        Some(_) => "+".bold().reversed(),
        None => focus.clone().bold().underlined(),
    };
    let title = format!("Core, {} to a character", counted(scale.into(), "cell"));
    pane(frame, area, &title, blocks.chunks(width as usize).map(|row| row.to_vec().into()));
    scale * width
}

/// Shows the latest thing that happened to any of the cells.
fn block(session: &Session, cells: Range<u32>) -> Span<'static> {
    let mut latest = None;
    for cell in cells {
        let history = session.now().history(cell);
        let written = history.written.map(|act| (act.step + 1, false, act.warrior));
        let executed = history.executed.map(|act| (act.step + 1, true, act.warrior));
        let loaded = history.ancestor.map(|ancestor| (0, true, ancestor.warrior));
        latest = latest.max(written).max(executed).max(loaded);
    }
    let Some((_, is_code, warrior)) = latest else { return "·".dim() };
    let (letter, style) = (letter(warrior.into()), style(session, warrior.into()));
    match is_code {
        true => Span::styled(letter.to_string(), style.bold()),
        false => Span::styled(letter.to_ascii_lowercase().to_string(), style),
    }
}
