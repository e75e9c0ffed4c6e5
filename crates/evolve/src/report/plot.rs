//! The best score against the rounds played, as SVG.

use crate::Milestone;

const LEFT: f64 = 44.0;
const RIGHT: f64 = 550.0;
const TOP: f64 = 12.0;
const BOTTOM: f64 = 250.0;
/// The score between two lines of the grid, in hundredths.
const GRID: u64 = 2500;

pub(super) fn svg(history: &[Milestone], rounds: u64) -> String {
    let scores = || {
        history.iter().flat_map(|milestone| [Some(milestone.exam), milestone.held_out]).flatten()
    };
    let low = scores().min().unwrap_or(0).min(30_000) / GRID * GRID;
    let high = scores().max().unwrap_or(0).min(30_000) / GRID * GRID + GRID;
    let x = |played: u64| LEFT + (RIGHT - LEFT) * played as f64 / rounds.max(1) as f64;
    let y = |score: u64| BOTTOM - (BOTTOM - TOP) * (score - low) as f64 / (high - low) as f64;

    let mut parts = vec![r#"<svg viewBox="0 0 560 280" role="img" aria-label="The best score, against the rounds played">"#.to_owned()];
    for score in (low..=high).step_by(GRID as usize) {
        let y = y(score);
        parts.push(format!(
            r#"<line class="grid" x1="{LEFT}" x2="{RIGHT}" y1="{y:.0}" y2="{y:.0}"/>"#
        ));
        parts.push(format!(
            r#"<text x="38" y="{:.0}" text-anchor="end">{}</text>"#,
            y + 5.0,
            score / 100
        ));
    }
    parts.push(format!(r#"<text x="{LEFT}" y="272">0</text>"#));
    parts.push(format!(r#"<text x="{RIGHT}" y="272" text-anchor="end">{rounds} rounds</text>"#));

    let exams = history.iter().map(|milestone| (milestone.rounds, milestone.exam));
    let held_out =
        history.iter().filter_map(|milestone| Some((milestone.rounds, milestone.held_out?)));
    for (class, steps) in [("exam", Vec::from_iter(exams)), ("held", Vec::from_iter(held_out))] {
        // Each score stands until the next one, and the last until the end.
        let mut points = String::new();
        for (index, &(from, score)) in steps.iter().enumerate() {
            let to = steps.get(index + 1).map_or(rounds, |next| next.0);
            points += &format!("{:.1},{y:.1} {:.1},{y:.1} ", x(from), x(to), y = y(score));
        }
        parts.push(format!(r#"<polyline class="{class}" points="{points}"/>"#));
    }
    parts.join("\n") + "\n</svg>"
}
