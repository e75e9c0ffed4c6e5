//! A tournament's result as one self-contained page.
//!
//! A small tournament is a table. A large one would be too many elements for a browser, so its page
//! holds the results as text, in a byte or two a cell, and `heat-map.js` paints them.

use maud::{Markup, html};
use tercet_corewar::operations::source::clean_name;
use tercet_corewar::operations::{Duel, TournamentResult, TournamentRow};

use crate::assets::script_element;
use crate::document::{clean_summary, one_decimal, self_contained, shown};

/// The most warriors whose matrix is a table.
const LARGEST_TABLE: usize = 50;
/// The digits of the numbers in a large page.
const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
/// The style sheet has the classes `s0`, for all losses, to `s8`, for all wins.
const SHADES: usize = 9;

/// The page of a tournament. `summary` says what was played, in one line without a full stop. With
/// `shows_means`, each warrior's mean stands beside its score.
pub fn heat_map(result: &TournamentResult, summary: &str, shows_means: bool) -> String {
    let title = "Core War tournament";
    let map = HeatMap { result, shows_means };
    let body = html! {
        main.heat-map {
            h1 { (title) }
            p {
                (clean_summary(summary)) ". A cell is its row's score against the warrior that has "
                "its column's rank: 3 a win and 1 a tie, per 100 rounds."
            }
            p.scale {
                "Row loses "
                @for shade in 0..SHADES { span class={ "s" (shade) } {} }
                " Row wins"
            }
            @if result.rows.len() <= LARGEST_TABLE { (map.table()) } @else { (map.picture()) }
        }
    };
    self_contained(title, include_str!("../style/heat-map.css"), body)
}

struct HeatMap<'a> {
    result: &'a TournamentResult,
    shows_means: bool,
}

impl HeatMap<'_> {
    fn name(&self, row: &TournamentRow) -> String {
        shown(self.result.entrants[row.index].title())
    }

    fn author(&self, row: &TournamentRow) -> String {
        clean_name(&self.result.entrants[row.index].warrior.author)
    }

    /// A warrior has no duel with itself.
    fn duel(&self, row: &TournamentRow, column: &TournamentRow) -> Option<Duel> {
        self.result.standings.duel(row.index, column.index)
    }

    fn table(&self) -> Markup {
        html! {
            div #window tabindex="0" { table #matrix {
                thead { tr {
                    th.label { "Warrior" }
                    th { "Score" }
                    @if self.shows_means { th { "Mean" } }
                    @for row in &self.result.rows {
                        th.column title=(self.name(row)) { (row.rank) }
                    }
                } }
                tbody { @for row in &self.result.rows { tr {
                    th.label title=(self.name(row)) { div {
                        span.rank { (row.rank) } " " bdi { (self.name(row)) }
                        " " small.wide { (self.author(row)) }
                    } }
                    th { (one_decimal(row.score)) }
                    @if self.shows_means { th { (one_decimal(row.total.score())) } }
                    @for column in &self.result.rows { (cell(self.duel(row, column))) }
                } } }
            } }
        }
    }

    fn picture(&self) -> Markup {
        let rounds = self.result.battle.rounds;
        let width = duel_number(rounds, 0, rounds).max(1).ilog(64) + 1;
        html! {
            noscript { p { "The heat map of so many warriors needs JavaScript." } }
            section #map hidden {
                p {
                    button #out .button aria-label="Zoom out" { "−" }
                    button #in .button aria-label="Zoom in" { "+" }
                }
                p #reading {
                    "The best warriors are at the top left. "
                    "Point at a cell to read it, or choose a warrior below."
                }
                div #window { div #sheet {
                    div #corner {} div #ranks {} div #names {}
                    canvas #cells role="img" aria-label="Each warrior's result against each" {}
                } }
            }
            (self.ranking())
            script #data type="text/plain" data-rounds=(rounds) data-width=(width) {
                (self.packed_duels(width))
            }
            (script_element(&[&[include_str!("../scripts/heat-map.js")]]))
        }
    }

    fn ranking(&self) -> Markup {
        html! {
            table #ranking {
                thead { tr {
                    th { "Rank" } th.name { "Warrior" } th { "Score" }
                    @if self.shows_means { th { "Mean" } }
                } }
                tbody { @for row in &self.result.rows { tr {
                    td { (row.rank) }
                    td.name { bdi { (self.name(row)) } " " small { (self.author(row)) } }
                    td { (one_decimal(row.score)) }
                    @if self.shows_means { td { (one_decimal(row.total.score())) } }
                } } }
            }
        }
    }

    /// Each row's duel with each better row, as a number of `width` digits.
    fn packed_duels(&self, width: u32) -> String {
        let mut digits = String::new();
        let rows = &self.result.rows;
        for (place, row) in rows.iter().enumerate() {
            for duel in rows[..place].iter().filter_map(|column| self.duel(row, column)) {
                let number = duel_number(duel.wins, duel.losses, self.result.battle.rounds);
                for digit in (0..width).rev() {
                    digits.push(DIGITS[(number >> (6 * digit)) as usize % 64].into());
                }
            }
        }
        digits
    }
}

/// The wins and losses as one number. With 99 rounds, 61 wins and 7 losses are 6107.
fn duel_number(wins: u64, losses: u64, rounds: u64) -> u128 {
    u128::from(wins) * (u128::from(rounds) + 1) + u128::from(losses)
}

fn cell(duel: Option<Duel>) -> Markup {
    let Some(duel @ Duel { wins, losses, ties, .. }) = duel else {
        return html! { td {} };
    };
    let lead = (wins as f64 - losses as f64) / duel.rounds().max(1) as f64;
    let shade = ((lead + 1.0) * 4.0).round() as usize;
    html! {
        td class={ "s" (shade) } title={ "won " (wins) ", lost " (losses) ", tied " (ties) } {
            (format!("{:.0}", duel.score()))
        }
    }
}
