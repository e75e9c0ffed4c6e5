//! What has happened on a hill.

use maud::{Markup, html};
use tercet_corewar::operations::hills::Event;
use tercet_corewar::operations::source::clean_name;

use super::{Site, warrior_link};
use crate::File;
use crate::document::shown;

const EVENTS_ON_A_PAGE: usize = 500;

impl Site<'_> {
    pub(super) fn history_pages(&self) -> impl Iterator<Item = File> {
        let pages = self.snapshot.history.len().div_ceil(EVENTS_ON_A_PAGE).max(1);
        (0..pages).map(move |page| self.history_page(page, pages))
    }

    /// Pages are counted from 0.
    fn history_page(&self, page: usize, pages: usize) -> File {
        let events = self.snapshot.history.rchunks(EVENTS_ON_A_PAGE).nth(page).unwrap_or_default();
        let content = html! {
            main.prose {
                h1 { "History" }
                p { "The newest event comes first." }
                (self.event_table(events.iter()))
                p.pager {
                    @if page > 0 { a href=(history_file(page - 1)) { "Newer" } }
                    @if page + 1 < pages { a href=(history_file(page + 1)) { "Older" } }
                }
            }
        };
        (history_file(page), self.page("History", content))
    }

    /// Newest first. A challenger that did not get on has no page to link to.
    pub(super) fn event_table<'e>(
        &self,
        events: impl DoubleEndedIterator<Item = &'e Event>,
    ) -> Markup {
        html! {
            table.events {
                thead { tr { th { "Time (UTC)" } th.name { "Event" } } }
                tbody { @for event in events.rev() { tr {
                    td { (clean_name(&event.time)) }
                    td.name {
                        @if self.has_page.contains(&event.id) {
                            (warrior_link(event.id, &event.name))
                        } @else {
                            b { bdi { (shown(&event.name)) } }
                        }
                        " by " bdi { (shown(&event.author)) } " " (event.description())
                    }
                } } }
            }
        }
    }
}

fn history_file(page: usize) -> String {
    if page == 0 { "history.html".to_owned() } else { format!("history-{}.html", page + 1) }
}
