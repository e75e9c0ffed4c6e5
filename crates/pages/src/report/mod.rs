//! The report of a search: a page that runs no script, and the replays that it links to.

mod plot;

use maud::{Markup, html};
use tercet_corewar::operations::search::{ReportOpponent, ReportPage, ReportReplay};

use crate::document::{listing, one_decimal, self_contained, shown};
use crate::{File, replay};

/// The replays, and lastly `report.html`.
pub fn search_report(report: &ReportPage) -> Vec<File> {
    let mut files = Vec::new();
    for each in &report.replays {
        files.push((replay_file(each), replay(&each.data)));
    }
    files.push(("report.html".to_owned(), page(report)));
    files
}

fn replay_file(replay: &ReportReplay) -> String {
    format!("replay-{}.html", replay.label)
}

/// A search that is still going on has less to show, and a section with nothing in it is left out.
fn page(report: &ReportPage) -> String {
    let title = "Evolved warriors";
    let body = html! {
        main.prose {
            h1 { (title) }
            p { (report.sentences.join(" ")) }
            @if !report.history.is_empty() {
                h2 { "The best score over time" }
                (plot::svg(&report.history, report.rounds))
                p {
                    b.exam { "Solid:" } " on the rounds that it was chosen by, which flatter it. "
                    b.held-out { "Dashed:" } " on held-out rounds."
                }
            }
            @if !report.replays.is_empty() {
                h2 { "Watch it fight" }
                ul { @for replay in &report.replays {
                    @let opponent = &report.opponents[replay.opponent];
                    li {
                        a href=(replay_file(replay)) { "Against " bdi { (shown(&opponent.name)) } }
                        ", where it scores " (one_decimal(opponent.duel.score()))
                    }
                } }
            }
            h2 { "Warriors" }
            @for warrior in &report.warriors {
                h3 {
                    a href=(warrior.file) { (warrior.file) }
                    @if let Some(score) = warrior.score { ": " (one_decimal(score)) }
                }
                (listing(&warrior.source))
            }
            @if !report.opponents.is_empty() {
                h2 { "best.red against each opponent" }
                (opponent_table(&report.opponents))
            }
        }
    };
    self_contained(title, include_str!("../../style/report.css"), body)
}

fn opponent_table(opponents: &[ReportOpponent]) -> Markup {
    html! {
        table {
            thead { tr {
                th.name { "Opponent" } th { "Won" } th { "Lost" } th { "Tied" } th { "Score" }
            } }
            tbody { @for ReportOpponent { name, duel, is_held_out } in opponents { tr {
                td.name { bdi { (shown(name)) } @if *is_held_out { " " small { "held out" } } }
                td { (duel.wins) } td { (duel.losses) } td { (duel.ties) }
                td { (one_decimal(duel.score())) }
            } } }
        }
    }
}
