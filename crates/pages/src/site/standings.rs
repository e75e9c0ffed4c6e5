//! The standings, and what their numbers mean.

use maud::{Markup, html};
use tercet_corewar::operations::Ranking;
use tercet_corewar::operations::hills::Row;

use super::{Site, warrior_link};
use crate::File;
use crate::document::{clean_summary, one_decimal, shown};

impl Site<'_> {
    pub(super) fn standings_page(&self) -> File {
        let count = self.rows.len();
        let warriors = if count == 1 { "warrior" } else { "warriors" };
        let search = "Find a name or an author";
        let content = html! {
            main.prose {
                h1 { "Standings" }
                p { (count) " " (warriors) ", " (clean_summary(&self.rules.summary())) "." }
                input #filter type="search" placeholder=(search) aria-label=(search) hidden;
                table #standings .sortable {
                    thead { tr {
                        th { "#" } th.name { "Warrior" }
                        th.wide { "Won" } th.wide { "Lost" } th.wide { "Tied" }
                        th { "Score" } th { "Age" }
                    } }
                    tbody { @for row in &self.rows { (standings_row(row)) } }
                }
                dl.terms { (self.score_term()) (self.age_term()) }
            }
            script src="hill.js" {}
        };
        ("index.html".to_owned(), self.page(&self.rules.name, content))
    }

    pub(super) fn score_term(&self) -> Markup {
        html! {
            dt { "Score" }
            dd {
                @if self.rules.melee {
                    "Points per 100 rounds of the melee. Those who survive a round get points for "
                    "it, by the hill's formula."
                } @else {
                    "Points per 100 rounds, with 3 for a win and 1 for a tie. "
                    @match self.rules.ranking {
                        Ranking::Mean => "It is the mean against all other members.",
                        Ranking::Recursive => {
                            "On a hill of more than 100, results against the best count for more."
                        }
                        _ => {
                            "This ranking removes the worst warrior again and again. A score is "
                            "the mean against those that were left when the warrior went, so it "
                            "need not fall with the rank."
                        }
                    }
                }
            }
        }
    }

    pub(super) fn mean_term(&self) -> Markup {
        html! {
            dt { "Mean" }
            dd {
                @if self.rules.melee {
                    "The mean points per 100 rounds. In a melee that is the score."
                } @else {
                    "The plain mean of its scores against all other members."
                }
            }
        }
    }

    pub(super) fn age_term(&self) -> Markup {
        html! {
            dt { "Age" }
            dd {
                "The successful challenges that the warrior has survived."
                @if let Some(age) = self.rules.retirement_age { " It retires at " (age) "." }
            }
        }
    }
}

fn standings_row(row: &Row) -> Markup {
    let member = &row.member;
    html! {
        tr {
            td { (row.rank) }
            td.name { (warrior_link(member.id, &member.name)) " " small { (shown(&member.author)) } }
            @for kind in 0..3 {
                td.wide {
                    @if let Some(shares) = row.percentages() { (format!("{:.0}%", shares[kind])) }
                }
            }
            td { (one_decimal(row.score)) }
            td { (member.age) }
        }
    }
}
