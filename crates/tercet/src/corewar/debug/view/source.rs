//! The user's own text for the cell in view.

use std::path::Path;

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};
use tercet_corewar::operations::stepping::Expansion;
use tercet_source::{Source, excerpt, printable};

use super::super::session::Session;
use super::{pane, rows, style};

/// No screen has room for more characters of a line.
const WIDEST: usize = 1000;

pub fn draw(frame: &mut Frame, area: Rect, session: &Session) {
    let (cell, now) = (session.focus(), session.now());
    let Some(ancestor) = now.history(cell).ancestor else {
        return pane(frame, area, "Source", ["None: this cell began as empty core.".dim().into()]);
    };
    let (warrior, index) = (usize::from(ancestor.warrior), usize::from(ancestor.index));
    let program = &session.debugger.programs()[warrior];
    let (source, origin) = (program.source(), &program.origins[index]);
    let here = source.line_of(origin.span.start);

    let file = Path::new(source.name()).file_name().unwrap_or_default().to_string_lossy();
    let mut title = format!("{}:{here}", excerpt(&file));
    let mut uses = Vec::new();
    for expansion in &origin.expansions {
        title += &match *expansion {
            Expansion::Equ { span } => {
                let line = source.line_of(span.start);
                uses.push(line);
                format!(", in {} at line {line}", excerpt(&source.text()[span.range()]))
            }
            Expansion::For { span, pass } => {
                format!(", pass {pass} of FOR at line {}", source.line_of(span.start))
            }
        };
    }
    let home = session.debugger.timeline().position(warrior) + u32::from(ancestor.index);
    if cell != home {
        title += &format!(", copied from {}", session.address(home));
    }
    if now.machine().core()[cell as usize] != program.entrant.warrior.code[index] {
        title += ", changed";
    }

    // The lines that use an EQU are shown however far away they are, the outermost for certain.
    let last = source.line_of(source.text().trim_end().len() as u32);
    let mut numbers = vec![here];
    let nearby = (1..=rows(area)).flat_map(|gap| [here + gap, here.saturating_sub(gap)]);
    for number in uses.iter().rev().copied().chain(nearby) {
        if numbers.len() < rows(area) && (1..=last).contains(&number) && !numbers.contains(&number)
        {
            numbers.push(number);
        }
    }
    numbers.sort_unstable();
    let digits = last.to_string().len().max(3);
    let line = |number: usize| {
        let (sign, look) = match number {
            _ if number == here => (">", style(session, warrior).bold()),
            _ if uses.contains(&number) => ("^", style(session, warrior)),
            _ => (" ", Style::new()),
        };
        let text = Span::styled(text(source, number), look);
        Line::from(vec![sign.bold(), format!("{number:>digits$} ").dim(), text])
    };
    pane(frame, area, &title, numbers.into_iter().map(line));
}

/// A line with its tabs expanded.
fn text(source: &Source, line: usize) -> String {
    let (mut text, mut column) = (String::new(), 0);
    for c in source.text()[source.line_range(line)].trim_end().chars().take(WIDEST) {
        let (c, count) = if c == '\t' { (' ', 8 - column % 8) } else { (c, 1) };
        text.extend(std::iter::repeat_n(c, count));
        column += count;
    }
    printable(&text).into_owned()
}
