//! A hill as static pages, which need no server and ask nothing of any other site.
//!
//! | File | Content |
//! | --- | --- |
//! | `index.html` | the standings |
//! | `history.html`, `history-2.html`, … | the events, newest first |
//! | `warrior-ID.html` | a member or a former member, on an open hill with its source |
//! | `hill.css`, `hill.js`, `roster.js` | the style sheet, the tables' script, and the members' names for it |
//! | `replay.html`, `code-ID.js` | on an open hill: the rounds that were scored, played by the browser |

mod history;
mod replay;
mod standings;
mod warrior;

use std::collections::{HashMap, HashSet};

use maud::{Markup, html};
use serde_json::json;
use tercet_corewar::operations::hills::{Cause as Error, Event, Row, Rules, Snapshot};

use crate::File;
use crate::assets::{COMMON_STYLE, bundle, json_for_script};
use crate::document::{document, shown};
use crate::viewer::VIEWER_STYLE;
use replay::Replays;

const SITE_STYLE: &str = include_str!("../../style/site.css");

/// Every file has this near its start, so that a new site replaces no file but an earlier site's.
const MARK: &str = "Made by tercet hill site";

/// Whether a site may have a file of this name.
pub fn may_have(name: &str) -> bool {
    let fixed = ["index.html", "history.html", "replay.html", "hill.css", "hill.js", "roster.js"];
    let numbered = ["history-.html", "warrior-.html", "code-.js"];
    let without_number = name.replace(|c: char| c.is_ascii_digit(), "");
    fixed.contains(&name) || numbered.contains(&without_number.as_str())
}

/// Whether a file that starts with these bytes was made for a site. 512 of them are enough.
pub fn is_own(head: &[u8]) -> bool {
    String::from_utf8_lossy(head).contains(MARK)
}

/// The site of a hill at one moment.
pub struct Site<'a> {
    snapshot: &'a Snapshot,
    rules: &'a Rules,
    /// The standings.
    rows: Vec<Row>,
    /// The ids of the members and the former members.
    has_page: HashSet<u64>,
    /// By the id of the warrior that they happened to, oldest first.
    events: HashMap<u64, Vec<&'a Event>>,
    replays: Option<Replays<'a>>,
}

impl<'a> Site<'a> {
    /// Works out what all its pages share.
    pub fn new(snapshot: &'a Snapshot) -> Self {
        let former_members = snapshot.former_members.iter().map(|former| &former.member);
        let everyone = snapshot.hill.members().iter().chain(former_members);
        let mut events = HashMap::<_, Vec<_>>::new();
        for event in &snapshot.history {
            events.entry(event.id).or_default().push(event);
        }
        Self {
            snapshot,
            rules: snapshot.hill.rules(),
            rows: snapshot.hill.standings(),
            has_page: everyone.map(|member| member.id).collect(),
            events,
            replays: Replays::of(snapshot),
        }
    }

    /// Whether it has replays. For those the hill must be open, two warriors with their sources must
    /// have been on it, and the core must not be too large for a browser.
    pub fn has_replays(&self) -> bool {
        self.replays.is_some()
    }

    /// Its files, with `index.html` last. Those of the members are made as they are asked for.
    pub fn files(&self) -> impl Iterator<Item = Result<File, Error>> {
        let assets = [
            asset("hill.css", &[COMMON_STYLE, VIEWER_STYLE, SITE_STYLE].concat()),
            asset("hill.js", &bundle(&[&[include_str!("../../scripts/tables.js")]])),
            asset("roster.js", &self.roster()),
        ];
        let members = self.rows.iter().map(|row| self.member_page(row));
        let former_members =
            self.snapshot.former_members.iter().map(|former| self.former_member_page(former));
        let pages = assets.into_iter().chain(self.history_pages()).chain(members);
        let replays = self.replays.iter().flat_map(|replays| self.replay_files(replays));
        pages.chain(former_members).map(Ok).chain(replays).chain([Ok(self.standings_page())])
    }

    /// Best first: each member's id and name, and whether a replay can show it.
    fn roster(&self) -> String {
        let mut members = Vec::new();
        for Row { member, .. } in &self.rows {
            members.push(json!([member.id, shown(&member.name), self.has_replays_of(member.id)]));
        }
        format!("const ROSTER = {};\n", json_for_script(&members.into()))
    }

    fn has_replays_of(&self, id: u64) -> bool {
        self.replays.as_ref().is_some_and(|replays| replays.can_show(id))
    }

    /// A whole page, with the bar that leads to the others.
    fn page(&self, title: &str, content: Markup) -> String {
        let head = html! {
            meta name="generator" content=(MARK);
            link rel="stylesheet" href="hill.css";
        };
        let body = html! {
            nav { div {
                b { (shown(&self.rules.name)) }
                a href="index.html" { "Standings" }
                a href="history.html" { "History" }
                @if self.has_replays() { a href="replay.html" { "Replays" } }
            } }
            (content)
        };
        document(&shown(title), head, body)
    }
}

/// A script or a style sheet.
fn asset(name: &str, content: &str) -> File {
    (name.to_owned(), format!("/* {MARK} */\n{content}"))
}

fn warrior_file(id: u64) -> String {
    format!("warrior-{id}.html")
}

fn warrior_link(id: u64, name: &str) -> Markup {
    html! { a href=(warrior_file(id)) { (shown(name)) } }
}
