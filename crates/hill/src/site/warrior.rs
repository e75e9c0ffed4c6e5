//! A member's page.
//!
//! Every pairing as a row of HTML would make a site of 1,200 warriors 200 MB. So on a large hill a
//! page has rows only for the best and worst results, and the rest as a list of numbers, from which
//! `hill.js` makes rows when a reader asks.

use serde_json::{Value, json};
use tercet_source::escaped_html;

use super::{File, Site, link, script_data, shown};
use crate::{Pairing, Row};

/// With more opponents, rows are made only for so many of the best and of the worst results.
const MOST_ROWS: usize = 60;
const EXTREMES: usize = 10;

impl Site<'_> {
    pub(super) fn warrior_page(&self, row: &Row) -> File {
        let member = &row.member;
        let mut facts = vec![
            ("Rank", format!("{} of {}", row.rank, self.rows.len())),
            ("Score", format!("{:.1}", row.score)),
            ("Mean", format!("{:.1}", row.mean)),
            ("Age", member.age.to_string()),
        ];
        if let Some([won, lost, tied]) = row.percentages() {
            facts.push(("Won, lost, tied", format!("{won:.0}% {lost:.0}% {tied:.0}%")));
        }
        let name = escaped_html(&shown(&member.name));
        let author = escaped_html(&shown(&member.author));
        let mut body = format!("<h1>{name}</h1>\n<p>by {author}</p>\n<dl>");
        for (label, value) in facts {
            body += &format!("<div><dt>{label}<dd>{value}</div>");
        }
        body += "</dl>\n";
        body += &self.results(row);
        if let Some(source) = member.source.as_ref().filter(|_| self.hill.rules.open) {
            body += &format!("<h2>Source</h2>\n<pre>\n{}</pre>\n", escaped_html(source));
        }
        let own_events = self.history.iter().filter(|event| event.id == member.id);
        body += &format!("<h2>History</h2>\n{}", self.event_table(own_events));
        (format!("warrior-{}.html", member.id), self.page(&member.name, &body))
    }

    fn results(&self, row: &Row) -> String {
        let mut results = Vec::new();
        for opponent in self.rows.iter().filter(|opponent| opponent.seat != row.seat) {
            results.extend(self.hill.pairing(row.seat, opponent.seat).map(|each| (opponent, each)));
        }
        if results.is_empty() {
            return String::new();
        }
        if results.len() <= MOST_ROWS {
            return self.result_table("Results", row, &results);
        }
        let numbers: Value = results.iter().map(|&(_, pairing)| compact(pairing)).collect();
        let data =
            json!({ "id": row.member.id, "rounds": self.hill.rules.rounds, "results": numbers });
        results.sort_by(|one, other| other.1.score().total_cmp(&one.1.score()));
        let best = self.result_table("Best results", row, &results[..EXTREMES]);
        results.reverse();
        let worst = self.result_table("Worst results", row, &results[..EXTREMES]);
        format!(
            "{best}{worst}<section id=all><p><button hidden>Show all {} results</button></section>\n\
            <script id=results type=application/json>{}</script>\n\
            <script src=roster.js></script><script src=hill.js></script>\n",
            results.len(),
            script_data(&data),
        )
    }

    fn result_table(&self, heading: &str, row: &Row, results: &[(&Row, Pairing)]) -> String {
        let mut html = format!(
            "<h2>{heading}</h2>\n<table class=results>\n<thead><tr><th>#<th class=name>Opponent\
            <th class=wide>Won<th class=wide>Lost<th class=wide>Tied<th>Score<th>\n<tbody>\n"
        );
        for (Row { rank, member, .. }, pairing) in results {
            html += &format!("<tr><td>{rank}<td class=name>{}", link(member.id, &member.name));
            let counts = pairing.duel().map(|duel| [duel.wins, duel.losses, duel.ties]);
            for kind in 0..3 {
                let count = counts.map(|counts| counts[kind].to_string());
                html += &format!("<td class=wide>{}", count.unwrap_or_default());
            }
            html += &format!("<td>{:.1}<td>", pairing.score());
            if self.hill.rules.open && row.member.code.is_some() && member.code.is_some() {
                html +=
                    &format!("<a href=\"replay.html?{}-{}\">Replay</a>", row.member.id, member.id);
            }
            html.push('\n');
        }
        html + "</table>\n"
    }
}

/// The wins and losses, or just an imported score.
fn compact(pairing: Pairing) -> Value {
    match pairing.duel() {
        Some(duel) => json!([duel.wins, duel.losses]),
        None => json!((10.0 * pairing.score()).round() / 10.0),
    }
}
