//! A tournament's result as one self-contained page.
//!
//! A small tournament is a table. A large one would be too many elements for a browser, so its page
//! holds the results as text, about two bytes a cell, and `heat-map.js` paints them.

use maud::{Markup, html};
use tercet_arena::Duel;
use tercet_source::clean_name;

use crate::assets::script_element;
use crate::document::{one_decimal, self_contained, shown};

/// The most warriors whose matrix is a table.
const LARGEST_TABLE: usize = 50;
/// The digits of the numbers in a large page.
const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
/// The style sheet has the classes `s0`, for all losses, to `s8`, for all wins.
const SHADES: usize = 9;

/// What the page of a tournament shows.
pub struct HeatMap<'a> {
    /// What was played, as a line of text without a full stop.
    pub summary: String,
    /// The rounds of each pairing.
    pub rounds: u64,
    /// The warriors, best first.
    pub rows: Vec<HeatMapRow<'a>>,
    /// How the warrior of one row fared against that of another. There is no duel with itself.
    pub duel: &'a dyn Fn(usize, usize) -> Option<Duel>,
}

/// A warrior of a [`HeatMap`].
pub struct HeatMapRow<'a> {
    /// Its name.
    pub name: &'a str,
    /// Its author.
    pub author: &'a str,
    /// Its score by the ranking.
    pub score: f64,
    /// Its mean, if the page is to show that beside the score.
    pub mean: Option<f64>,
}

impl HeatMap<'_> {
    /// The page.
    pub fn page(&self) -> String {
        let title = "Core War tournament";
        // The summary may quote a seed of any length.
        let summary: Vec<_> = self.summary.split(", ").map(clean_name).collect();
        let body = html! {
            main.heat-map {
                h1 { (title) }
                p {
                    (summary.join(", ")) ". A cell is its row's score against the warrior that has "
                    "its column's rank: 3 a win and 1 a tie, per 100 rounds."
                }
                p.scale {
                    "Row loses "
                    @for shade in 0..SHADES { span class={ "s" (shade) } {} }
                    " Row wins"
                }
                @if self.rows.len() <= LARGEST_TABLE { (self.table()) } @else { (self.picture()) }
            }
        };
        self_contained(title, body)
    }

    fn has_means(&self) -> bool {
        self.rows.iter().any(|row| row.mean.is_some())
    }

    fn table(&self) -> Markup {
        html! {
            div #window tabindex="0" { table #matrix {
                thead { tr {
                    th.label { "Warrior" }
                    th { "Score" }
                    @if self.has_means() { th { "Mean" } }
                    @for (rank, row) in (1..).zip(&self.rows) {
                        th.column title=(shown(row.name)) { (rank) }
                    }
                } }
                tbody { @for (index, row) in self.rows.iter().enumerate() { tr {
                    th.label title=(shown(row.name)) { div {
                        span.rank { (index + 1) } " " bdi { (shown(row.name)) }
                        " " small.wide { (clean_name(row.author)) }
                    } }
                    th { (one_decimal(row.score)) }
                    @if let Some(mean) = row.mean { th { (one_decimal(mean)) } }
                    @for column in 0..self.rows.len() { (cell((self.duel)(index, column))) }
                } } }
            } }
        }
    }

    fn picture(&self) -> Markup {
        let width = self.rounds.max(1).ilog(64) + 1;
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
            script #data type="text/plain" data-rounds=(self.rounds) data-width=(width) {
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
                    @if self.has_means() { th { "Mean" } }
                } }
                tbody { @for (rank, row) in (1..).zip(&self.rows) { tr {
                    td { (rank) }
                    td.name { bdi { (shown(row.name)) } " " small { (clean_name(row.author)) } }
                    td { (one_decimal(row.score)) }
                    @if let Some(mean) = row.mean { td { (one_decimal(mean)) } }
                } } }
            }
        }
    }

    /// Each row's wins and losses against each better row, as numbers of `width` digits.
    fn packed_duels(&self, width: u32) -> String {
        let mut digits = String::new();
        for row in 0..self.rows.len() {
            for duel in (0..row).filter_map(|column| (self.duel)(row, column)) {
                for count in [duel.wins, duel.losses] {
                    for place in (0..width).rev() {
                        digits.push(DIGITS[(count >> (6 * place)) as usize % 64].into());
                    }
                }
            }
        }
        digits
    }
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
