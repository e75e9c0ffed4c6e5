//! The best score against the rounds played, as SVG.

use maud::{Markup, html};
use tercet_corewar::operations::search::Milestone;

const LEFT: f64 = 44.0;
const RIGHT: f64 = 550.0;
const TOP: f64 = 12.0;
const BOTTOM: f64 = 250.0;
/// The score between two lines of the grid, and the highest score, in hundredths.
const GRID: u64 = 2500;
const HIGHEST: u64 = 30_000;

pub(super) fn svg(history: &[Milestone], rounds: u64) -> Markup {
    let exams = Vec::from_iter(history.iter().map(|best| (best.rounds, best.exam)));
    let held_out =
        Vec::from_iter(history.iter().filter_map(|best| Some((best.rounds, best.held_out?))));
    let scores = || exams.iter().chain(&held_out).map(|&(_, score)| score.min(HIGHEST));
    let low = scores().min().unwrap_or(0) / GRID * GRID;
    let high = scores().max().unwrap_or(0) / GRID * GRID + GRID;
    let x = |played: u64| LEFT + (RIGHT - LEFT) * played as f64 / rounds.max(1) as f64;
    let y = |score: u64| BOTTOM - (BOTTOM - TOP) * (score - low) as f64 / (high - low) as f64;

    // Each score stands until the next one, and the last until the end.
    let staircase = |steps: &[(u64, u64)]| {
        let mut points = String::new();
        for (index, &(from, score)) in steps.iter().enumerate() {
            let to = steps.get(index + 1).map_or(rounds, |next| next.0);
            points += &format!("{:.1},{y:.1} {:.1},{y:.1} ", x(from), x(to), y = y(score));
        }
        points
    };
    html! {
        svg.progress viewBox="0 0 560 280" role="img"
            aria-label="The best score, against the rounds played" {
            @for score in (low..=high).step_by(GRID as usize) {
                @let level = y(score).round();
                line x1=(LEFT) x2=(RIGHT) y1=(level) y2=(level) {}
                text x="38" y=(level + 5.0) text-anchor="end" { (score / 100) }
            }
            text x=(LEFT) y="272" { "0" }
            text x=(RIGHT) y="272" text-anchor="end" { (rounds) " rounds" }
            polyline.exam points=(staircase(&exams)) {}
            polyline.held-out points=(staircase(&held_out)) {}
        }
    }
}
