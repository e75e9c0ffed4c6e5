//! The page of a member, and of a former member.
//!
//! Every pairing as a row of HTML would make a site of 1,200 warriors 200 MB. So on a large hill a
//! page has rows only for the best and worst results, and the rest as a list of numbers, from which
//! `tables.js` makes rows when a reader asks.

use maud::{Markup, html};
use serde_json::{Value, json};
use tercet_corewar::operations::hills::{EventKind, FormerMember, Member, Pairing, Row};
use tercet_corewar::operations::source::clean_name;

use super::{Site, warrior_file, warrior_link};
use crate::File;
use crate::assets::json_element;
use crate::document::{listing, one_decimal, shown};

/// With more opponents than this, the table of all results is made by the browser.
const MOST_ROWS: usize = 60;
/// The most rows in the tables of the worst and of the best results.
const MOST_EXTREMES: usize = 10;

/// An opponent, and how the page's member fared against it.
type Meeting<'a> = (&'a Row, Pairing);

impl Site<'_> {
    pub(super) fn member_page(&self, row: &Row) -> File {
        let member = &row.member;
        let mut facts = vec![
            ("Rank", format!("{} of {}", row.rank, self.rows.len())),
            ("Score", one_decimal(row.score)),
            ("Mean", one_decimal(row.mean)),
            ("Age", member.age.to_string()),
        ];
        if let Some([won, lost, tied]) = row.percentages() {
            facts.push(("Won, lost, tied", format!("{won:.0}% {lost:.0}% {tied:.0}%")));
        }
        let details = html! {
            dl.facts { @for (label, value) in facts { div.card { dt { (label) } dd { (value) } } } }
            dl.terms { (self.score_term()) (self.mean_term()) (self.age_term()) }
            (self.melee_link(member))
            (self.results(row))
            (self.source(member))
        };
        self.warrior_page(member, details)
    }

    pub(super) fn former_member_page(&self, FormerMember { member, left }: &FormerMember) -> File {
        let details = html! {
            div.card {
                b { "This warrior has left the hill." }
                " It " (left.description()) ", on " (clean_name(&left.time)) " UTC."
            }
            (self.melee_link(member))
            // The keeper may have removed it because its author wanted it withdrawn.
            @if left.kind != EventKind::Removed { (self.source(member)) }
        };
        self.warrior_page(member, details)
    }

    fn warrior_page(&self, member: &Member, details: Markup) -> File {
        let events = self.events.get(&member.id).into_iter().flatten().copied();
        let content = html! {
            main.prose {
                h1 { (shown(&member.name)) }
                p { "by " bdi { (shown(&member.author)) } }
                (details)
                h2 { "History" }
                (self.event_table(events))
            }
            script src="hill.js" {}
        };
        (warrior_file(member.id), self.page(&member.name, content))
    }

    fn source(&self, member: &Member) -> Markup {
        let source = member.source.as_ref().filter(|_| self.rules.open);
        html! { @if let Some(source) = source { h2 { "Source" } (listing(source)) } }
    }

    fn melee_link(&self, member: &Member) -> Markup {
        html! {
            @if self.rules.melee && self.has_replays_of(member.id) {
                h2 { "Replays" }
                p { a href="replay.html" { "Watch it in the melee that the standings come from" } }
            }
        }
    }

    fn results(&self, row: &Row) -> Markup {
        let mut meetings = Vec::new();
        for opponent in self.rows.iter().filter(|opponent| opponent.seat != row.seat) {
            let pairing = self.snapshot.hill.pairing(row.seat, opponent.seat);
            meetings.extend(pairing.map(|pairing| (opponent, pairing)));
        }
        if meetings.is_empty() {
            return html! {};
        }
        let mut worst_first = meetings.clone();
        worst_first.sort_by(|one, other| one.1.score().total_cmp(&other.1.score()));
        let extremes = meetings.len().div_ceil(4).min(MOST_EXTREMES);
        let (worst, others) = worst_first.split_at(extremes);
        let best = Vec::from_iter(others.iter().rev().take(extremes).copied());
        html! {
            h2 { "Worst results" }
            table #worst { (self.result_rows(row, worst)) }
            @if !best.is_empty() {
                h2 { "Best results" }
                table #best { (self.result_rows(row, &best)) }
            }
            h2 { "All results" }
            @if meetings.len() <= MOST_ROWS {
                table #all .sortable { (self.result_rows(row, &meetings)) }
            } @else {
                noscript { p { "So long a table needs JavaScript." } }
                button #show-all .button hidden { "Show all " (meetings.len()) " results" }
                table #all .sortable hidden { (self.result_rows(row, &[])) }
                (json_element("results", &self.compact_results(row, &meetings)))
                script src="roster.js" {}
            }
        }
    }

    fn result_rows(&self, row: &Row, meetings: &[Meeting]) -> Markup {
        let id = row.member.id;
        html! {
            thead { tr {
                th { "#" } th.name { "Opponent" }
                th.wide { "Won" } th.wide { "Lost" } th.wide { "Tied" } th { "Score" } th {}
            } }
            tbody { @for (Row { rank, member: opponent, .. }, pairing) in meetings { tr {
                td { (rank) }
                td.name { (warrior_link(opponent.id, &opponent.name)) }
                @let counts = pairing.duel().map(|duel| [duel.wins, duel.losses, duel.ties]);
                @for kind in 0..3 { td.wide { @if let Some(counts) = counts { (counts[kind]) } } }
                td { (one_decimal(pairing.score())) }
                td {
                    @if self.has_replays_of(id) && self.has_replays_of(opponent.id) {
                        a href={ "replay.html?" (id) "-" (opponent.id) } { "Replay" }
                    }
                }
            } } }
        }
    }

    /// The wins and losses against each opponent, or just an imported score.
    fn compact_results(&self, row: &Row, meetings: &[Meeting]) -> Value {
        let compact = |&(_, pairing): &Meeting| match pairing.duel() {
            Some(duel) => json!([duel.wins, duel.losses]),
            None => json!(one_decimal(pairing.score()).parse::<f64>().ok()),
        };
        let results: Value = meetings.iter().map(compact).collect();
        json!({ "id": row.member.id, "rounds": self.rules.rounds, "results": results })
    }
}
