//! The standings and the history.

use std::collections::HashSet;

use tercet_arena::Ranking;
use tercet_source::{escaped_html, excerpt};

use super::{File, Site, link, shown};
use crate::Event;

const EVENTS_ON_A_PAGE: usize = 500;

impl Site<'_> {
    pub(super) fn standings_page(&self) -> File {
        let rules = &self.hill.rules;
        let count = self.rows.len();
        let warriors = if count == 1 { "warrior" } else { "warriors" };
        let summary = escaped_html(&rules.summary());
        let mut body = format!("<h1>Standings</h1>\n<p>{count} {warriors}, {summary}.</p>\n");
        if !matches!(rules.ranking, Ranking::Mean | Ranking::Recursive) {
            body +=
                "<p>A score is against those that were left when the warrior was pushed off.</p>\n";
        }
        body += "<input id=filter type=search placeholder=\"Find a name or an author\" \
            aria-label=\"Find a name or an author\" hidden>\n";
        body += "<table id=standings>\n<thead><tr><th>#<th class=name>Warrior\
            <th class=wide>Won<th class=wide>Lost<th class=wide>Tied<th>Score<th>Age\n<tbody>\n";
        for row in &self.rows {
            let member = &row.member;
            let name = link(member.id, &member.name);
            let author = escaped_html(&shown(&member.author));
            body += &format!("<tr><td>{}<td class=name>{name} <small>{author}</small>", row.rank);
            for kind in 0..3 {
                let share = row.percentages().map(|shares| format!("{:.0}%", shares[kind]));
                body += &format!("<td class=wide>{}", share.unwrap_or_default());
            }
            body += &format!("<td>{:.1}<td>{}\n", row.score, member.age);
        }
        body += "</table>\n<script src=hill.js></script>\n";
        ("index.html".to_owned(), self.page(&rules.name, &body))
    }

    pub(super) fn history_pages(&self) -> usize {
        self.history.len().div_ceil(EVENTS_ON_A_PAGE).max(1)
    }

    /// Pages are counted from 0.
    pub(super) fn history_page(&self, page: usize) -> File {
        let events = self.history.rchunks(EVENTS_ON_A_PAGE).nth(page).unwrap_or_default();
        let mut pager = String::new();
        if page > 0 {
            pager += &format!("<a href={}>Newer</a>", history_name(page - 1));
        }
        if page + 1 < self.history_pages() {
            pager += &format!("<a href={}>Older</a>", history_name(page + 1));
        }
        let table = self.event_table(events.iter());
        let body = format!("<h1>History</h1>\n{table}<p class=pager>{pager}</p>\n");
        (history_name(page), self.page("History", &body))
    }

    /// Newest first. Only members have a page to link to.
    pub(super) fn event_table<'e>(
        &self,
        events: impl DoubleEndedIterator<Item = &'e Event>,
    ) -> String {
        let members: HashSet<_> = self.rows.iter().map(|row| row.member.id).collect();
        let mut html =
            "<table class=events>\n<thead><tr><th>Time (UTC)<th>Event\n<tbody>\n".to_owned();
        for event in events.rev() {
            let name = match members.contains(&event.id) {
                true => link(event.id, &event.name),
                false => format!("<b>{}</b>", escaped_html(&shown(&event.name))),
            };
            let time = escaped_html(&excerpt(&event.time));
            let author = escaped_html(&shown(&event.author));
            let what = escaped_html(&event.description());
            html += &format!("<tr><td>{time}<td>{name} by <bdi>{author}</bdi> {what}\n");
        }
        html + "</table>\n"
    }
}

fn history_name(page: usize) -> String {
    if page == 0 { "history.html".to_owned() } else { format!("history-{}.html", page + 1) }
}
