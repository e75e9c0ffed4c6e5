//! The viewer of a round, and the page that holds one round.
//!
//! The page holds the warriors and a small simulator, `machine.js`, so its size does not depend on
//! what happens in the round.

use maud::{Markup, html};
use tercet_corewar::operations::ReplayData;

use crate::assets::{Modules, json_element, script_element};
use crate::document::self_contained;

pub(crate) const VIEWER_STYLE: &str = include_str!("../style/viewer.css");

/// What a script needs to call `new Player(data)`.
pub(crate) const VIEWER_MODULES: Modules = &[
    include_str!("../scripts/machine.js"),
    include_str!("../scripts/timeline.js"),
    include_str!("../scripts/core.js"),
    include_str!("../scripts/panels.js"),
    include_str!("../scripts/player.js"),
];

/// The page that shows one round. It is one file, and loads nothing.
pub fn replay(data: &ReplayData) -> String {
    let body = html! {
        main.viewer { (viewer()) }
        noscript { "This replay needs JavaScript." }
        (json_element("data", data.json()))
        (script_element(&[VIEWER_MODULES, &[include_str!("../scripts/replay-page.js")]]))
    };
    self_contained("Core War replay", VIEWER_STYLE, body)
}

/// A replay's page as an element for a notebook, whose own page the replay cannot reach.
pub fn notebook_frame(page: &str) -> String {
    let style = "width: 100%; height: 720px; border: 0";
    let frame = html! {
        iframe title="Core War replay" sandbox="allow-scripts" style=(style) srcdoc=(page) {}
    };
    frame.into_string()
}

/// The elements that `player.js` fills in.
pub(crate) fn viewer() -> Markup {
    let half_moon = "M8 1a7 7 0 1 0 0 14A7 7 0 0 0 8 1zm0 1.5a5.5 5.5 0 0 1 0 11z";
    let core_label = "The core, with each cell in the colour of the warrior that last used it";
    html! {
        header {
            div { h1 #title {} p #rules {} }
            p #result {}
            (icon_button("theme", "Light or dark", "Light or dark", half_moon))
        }
        div #panes {
            section #screen .card {
                div #stage { canvas #core role="img" aria-label=(core_label) {} }
                div #deck { (plot()) (controls()) }
            }
            aside {
                section #warriors .card aria-label="Warriors; choose one to see only its cells" {}
                (inspector())
                (keys())
            }
        }
    }
}

fn plot() -> Markup {
    html! {
        div #legend {
            span { "Processes over time" }
            span { i.written {} "written" }
            span { i.executed {} "executed" }
            span { i.executed.process {} "process" }
        }
        div #plot {
            svg #lines viewBox="0 0 1000 100" preserveAspectRatio="none" role="img"
                aria-label="Each warrior's processes over the round" {}
            div #veil { div #future {} }
        }
        input #scrubber type="range" min="0" value="0" aria-label="Position in the round";
    }
}

fn controls() -> Markup {
    let back = "M10 2.5 11.5 4l-4 4 4 4-1.5 1.5L4.5 8z";
    let forward = "M6 2.5 4.5 4l4 4-4 4L6 13.5 11.5 8z";
    html! {
        div #controls {
            (icon_button("start", "Go to the start", "Start (Home)", "M2 3h2v10H2zM14 3v10L5 8z"))
            (icon_button("back", "One instruction back", "One instruction back (,)", back))
            button #play .icon aria-label="Play" title="Play or pause (Space)" {
                svg viewBox="0 0 16 16" {
                    path.play d="M4 2v12l10-6z" {}
                    path.pause d="M3 2h3.5v12H3zM9.5 2H13v12H9.5z" {}
                }
            }
            (icon_button("forward", "One instruction forward", "One instruction forward (.)", forward))
            (icon_button("end", "Go to the end", "End (End)", "M12 3h2v10h-2zM2 3v10l9-5z"))
            select #speed aria-label="Speed" title="Speed (+ and -)" {}
            label { "Cycle " input #cycle type="number" min="0" value="0"; " " span #cycles {} }
        }
    }
}

/// `shape` is an SVG path in a square of 16.
fn icon_button(id: &str, label: &str, tooltip: &str, shape: &str) -> Markup {
    html! {
        button.icon id=(id) aria-label=(label) title=(tooltip) {
            svg viewBox="0 0 16 16" { path fill-rule="evenodd" d=(shape) {} }
        }
    }
}

fn inspector() -> Markup {
    html! {
        section #inspector .card {
            div {
                h2 #subject {}
                input #address type="number" min="0" placeholder="Address"
                    aria-label="The address of a cell to follow";
            }
            div #listing {}
            p #written {}
            p #executed {}
        }
    }
}

fn keys() -> Markup {
    html! {
        dl #keys {
            dt { kbd { "Space" } } dd { "play or pause" }
            dt { kbd { "←" } " " kbd { "→" } } dd { "one cycle; further with Shift" }
            dt { kbd { "," } " " kbd { "." } } dd { "one instruction" }
            dt { kbd { "−" } " " kbd { "+" } } dd { "speed" }
            dt { "Click" } dd { "follow a cell or a warrior" }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_page_cannot_leave_its_frame() {
        let frame = notebook_frame("<p title=\"&amp;\">");
        assert!(frame.ends_with(" srcdoc=\"&lt;p title=&quot;&amp;amp;&quot;&gt;\"></iframe>"));
    }
}
