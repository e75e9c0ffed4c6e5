//! What all pages have in common.

use maud::{DOCTYPE, Markup, html};
use tercet_corewar::operations::source::clean_name;

use crate::assets::style_element;

/// Such a page may run its own script and use its own styles, and can load nothing.
const SELF_CONTAINED: &str =
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/// A whole page. `head` says where its styles are.
pub(crate) fn document(title: &str, head: Markup, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                (head)
                title { (title) }
                link rel="icon" href="data:,";
            }
            body { (body) }
        }
    };
    page.into_string() + "\n"
}

/// A page that is one file.
pub(crate) fn self_contained(title: &str, own_style: &str, body: Markup) -> String {
    let head = html! {
        meta http-equiv="Content-Security-Policy" content=(SELF_CONTAINED);
        meta name="generator" content="Tercet";
        (style_element(own_style))
    };
    document(title, head, body)
}

/// A name or an author as pages show it: cut, cleaned, and never empty.
pub(crate) fn shown(name: &str) -> String {
    if name.trim().is_empty() { "?".to_owned() } else { clean_name(name.trim()) }
}

/// A list of rules, separated by commas, of which a seed or a formula may be any text.
pub(crate) fn clean_summary(summary: &str) -> String {
    Vec::from_iter(summary.split(", ").map(clean_name)).join(", ")
}

/// A score as the command line prints it.
pub(crate) fn one_decimal(score: f64) -> String {
    format!("{score:.1}")
}

/// A warrior's source. Its lines and tabs stay, and other control characters do not.
#[cfg(any(feature = "hills", feature = "search"))]
pub(crate) fn listing(source: &str) -> Markup {
    use tercet_corewar::operations::source::printable;

    html! {
        pre {
            @for line in source.lines() {
                // A browser drops the line break that comes straight after `<pre>`.
                "\n"
                @for (index, part) in line.split('\t').enumerate() {
                    @if index > 0 { "\t" }
                    (printable(part))
                }
            }
        }
    }
}
