//! A hill as static pages, which need no server and ask nothing of any other site.
//!
//! | File | Content |
//! | --- | --- |
//! | `index.html` | the standings |
//! | `history.html`, `history-2.html`, … | the events, newest first |
//! | `warrior-ID.html` | a member's results, and on an open hill its source |
//! | `roster.js` | every member's name, for the scripts |
//! | `replay.html`, `code-ID.js` | on an open hill: any two members' rounds, played by the browser |

mod pages;
mod replay;
mod warrior;

use serde_json::{Value, json};
use tercet_source::{escaped_html, excerpt};

use crate::{Error, Event, Hill, Row};

/// Every file has this near its start, so that a new site replaces no file but an earlier site's.
const MARK: &str = "Made by tercet hill site";

/// A file of a site: its name and its content.
pub type File = (String, String);

/// Whether a site may have a file of this name.
pub fn may_have(name: &str) -> bool {
    let fixed = ["index.html", "history.html", "replay.html", "hill.css", "hill.js", "roster.js"];
    let numbered = ["history-.html", "warrior-.html", "code-.js"];
    let without_number = name.replace(|c: char| c.is_ascii_digit(), "");
    fixed.contains(&name) || numbered.contains(&without_number.as_str())
}

/// Whether a file that starts with these bytes was made for a site.
pub fn is_own(head: &[u8]) -> bool {
    String::from_utf8_lossy(head).contains(MARK)
}

/// The files of a hill's site, with `index.html` last. Members' pages are made as they are asked for.
pub fn files<'a>(
    hill: &'a Hill,
    history: &'a [Event],
) -> Result<impl Iterator<Item = File> + 'a, Error> {
    let site = Site { hill, history, rows: hill.standings() };
    let mut shared = vec![
        asset("hill.css", include_str!("hill.css")),
        asset("hill.js", include_str!("hill.js")),
        asset("roster.js", &site.roster()),
    ];
    shared.extend((0..site.history_pages()).map(|page| site.history_page(page)));
    if site.has_replays() {
        shared.extend(hill.members.iter().filter_map(replay::code_file));
        shared.push(site.replay_page()?);
    }
    let index = site.standings_page();
    let members = (0..site.rows.len()).map(move |at| site.warrior_page(&site.rows[at]));
    Ok(shared.into_iter().chain(members).chain([index]))
}

/// A script or a style sheet.
fn asset(name: &str, content: &str) -> File {
    (name.to_owned(), format!("/* {MARK} */\n{content}"))
}

struct Site<'a> {
    hill: &'a Hill,
    history: &'a [Event],
    rows: Vec<Row>,
}

impl Site<'_> {
    /// A replay shows the code, so only an open hill has them.
    fn has_replays(&self) -> bool {
        let playable = self.rows.iter().filter(|row| row.member.code.is_some()).count();
        self.hill.rules.open && playable >= 2
    }

    /// Best first: each member's id, name and author, and whether a replay can show it.
    fn roster(&self) -> String {
        let mut members = Vec::new();
        let has_replays = self.has_replays();
        for Row { member, .. } in &self.rows {
            let plays = has_replays && member.code.is_some();
            members.push(json!([member.id, shown(&member.name), shown(&member.author), plays]));
        }
        format!("const ROSTER = {};\n", script_data(&members.into()))
    }

    /// A whole page. `title` is text, and `body` is HTML.
    fn page(&self, title: &str, body: &str) -> String {
        let replays = if self.has_replays() { r#"<a href="replay.html">Replays</a>"# } else { "" };
        format!(
            include_str!("page.html"),
            mark = MARK,
            title = escaped_html(&shown(title)),
            hill = escaped_html(&shown(&self.hill.rules.name)),
            replays = replays,
            body = body,
        )
    }
}

/// A name or an author as pages show it: short, printable and never empty.
fn shown(name: &str) -> String {
    if name.trim().is_empty() { "?".to_owned() } else { excerpt(name.trim()) }
}

/// Only a `<` can end a script element or start a comment in it, and JSON has it only in strings.
fn script_data(data: &Value) -> String {
    data.to_string().replace('<', "\\u003c")
}

fn link(id: u64, name: &str) -> String {
    format!(r#"<a href="warrior-{id}.html">{}</a>"#, escaped_html(&shown(name)))
}
