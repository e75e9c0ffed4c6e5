//! A tournament's result as one self-contained page.
//!
//! A small tournament is a table. A large one would be too many elements for a browser, so its page
//! holds the results as text, about two bytes a cell, and `heat_map.js` paints them.

use std::io::{self, Write};

use tercet_arena::Duel;
use tercet_source::{escaped_html, excerpt};

use super::report::{Report, Row};

/// The most warriors whose matrix is a table.
const LARGEST_TABLE: usize = 50;
/// The digits of the numbers in a large page.
const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

const STYLE: &str = "
body { font: 14px system-ui, sans-serif; margin: 24px; color: #1b1b1b; background: #fff }
h1 { font-size: 20px; margin: 0 }
table { border-collapse: separate; border-spacing: 1px; font-variant-numeric: tabular-nums }
th { font-weight: 400; background: #fff; padding: 2px 8px; text-align: right; white-space: nowrap }
th.name { position: sticky; left: 0; text-align: left }
th small { color: #595959 }
thead th { position: sticky; top: 0; font-weight: 600 }
thead th.n { padding: 2px 0; text-align: center }
td { min-width: 34px; height: 26px; padding: 0; text-align: center; font-size: 12px }
td:hover { outline: 2px solid #000 }
tr:hover th.name { font-weight: 600 }
.scale span { display: inline-block; width: 22px; height: 14px; vertical-align: middle }
@media (max-width: 560px) { body { margin: 12px } th small { display: none } th.name { max-width: 9em; overflow: hidden; text-overflow: ellipsis } }
";

/// From all losses to all wins: ColorBrewer's orange and purple, which colour-blind readers can tell apart.
const COLOURS: [&str; 9] =
    ["b35806", "e08214", "fdb863", "fee0b6", "f7f7f7", "d8daeb", "b2abd2", "8073ac", "542788"];

fn shade(duel: Duel) -> usize {
    let lead = (duel.wins as f64 - duel.losses as f64) / duel.rounds().max(1) as f64;
    ((lead + 1.0) * 4.0).round() as usize
}

fn escaped(text: &str) -> String {
    escaped_html(&excerpt(text))
}

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
        <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
        <title>Core War tournament</title>\n<style>{STYLE}"
    )?;
    for (shade, colour) in COLOURS.iter().enumerate() {
        writeln!(
            out,
            ".s{shade} {{ background: #{colour}; color: {} }}",
            if matches!(shade, 1..=7) { "#000" } else { "#fff" }
        )?;
    }
    let summary: Vec<_> = report.summary().split(", ").map(escaped).collect();
    writeln!(out, "</style>\n<h1>Core War tournament</h1>\n<p>{}.", summary.join(", "))?;
    writeln!(
        out,
        "A cell is its row's score against its column: 3 a win and 1 a tie, per 100 rounds.</p>"
    )?;
    let scale: String =
        (0..COLOURS.len()).map(|shade| format!("<span class=s{shade}></span>")).collect();
    writeln!(out, "<p class=scale>The row loses {scale} The row wins</p>")?;
    if report.rows.len() <= LARGEST_TABLE {
        write_table(report, out)?;
    } else {
        write_painting(report, out)?;
    }
    writeln!(out, "</html>")
}

fn write_table(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "<table>\n<thead>{}", headings(report))?;
    for row in &report.rows {
        write!(out, "<th class=n title=\"{}\">{}", escaped(row.entrant.title()), row.rank)?;
    }
    writeln!(out, "\n<tbody>")?;
    for row in &report.rows {
        write_row_start(report, row, out)?;
        for cell in report.cells(row) {
            match cell {
                Some(duel @ Duel { wins, losses, ties, .. }) => {
                    write!(
                        out,
                        "<td class=s{} title=\"won {wins}, lost {losses}, tied {ties}\">{:.0}",
                        shade(duel),
                        duel.score()
                    )?;
                }
                None => write!(out, "<td>")?,
            }
        }
        writeln!(out)?;
    }
    writeln!(out, "</table>")
}

/// The data has each row's wins and losses against each better row, as numbers of `width` digits.
fn write_painting(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(include_bytes!("heat_map.html"))?;
    writeln!(out, "<table id=ranking>\n<thead>{}\n<tbody>", headings(report))?;
    for row in &report.rows {
        write_row_start(report, row, out)?;
        writeln!(out)?;
    }
    let rounds = report.battle.rounds;
    let width = rounds.ilog(64) + 1;
    write!(
        out,
        "</table>\n<script id=data type=text/plain data-rounds={rounds} data-width={width}>"
    )?;
    for row in &report.rows {
        for duel in report.cells(row).take(row.rank - 1).flatten() {
            for count in [duel.wins, duel.losses] {
                for place in (0..width).rev() {
                    out.write_all(&[DIGITS[(count >> (6 * place)) as usize % 64]])?;
                }
            }
        }
    }
    writeln!(out, "</script>\n<script>\n{}</script>", include_str!("heat_map.js"))
}

fn headings(report: &Report) -> String {
    let mean = if report.ranking.is_some() { "<th>Mean" } else { "" };
    format!("<tr><th>Rank<th class=name>Warrior<th>Score{mean}")
}

fn write_row_start(report: &Report, row: &Row, out: &mut dyn Write) -> io::Result<()> {
    let name = escaped(row.entrant.title());
    let author = escaped(&row.entrant.warrior.author);
    write!(out, "<tr><th>{}<th class=name>{name} <small>{author}</small>", row.rank)?;
    for score in report.scores(row) {
        write!(out, "<th>{score:.1}")?;
    }
    Ok(())
}
