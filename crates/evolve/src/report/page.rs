//! The report as one page, which loads nothing and runs no script.

use tercet_source::{escaped_html, excerpt};

use super::{Report, plot};

const STYLE: &str = "
:root { color-scheme: light dark; --exam: #d55e00; --held: #0072b2; --faint: #8884 }
@media (prefers-color-scheme: dark) { :root { --exam: #e69f00; --held: #56b4e9 } }
body { font: 16px/1.5 system-ui, sans-serif; max-width: 46rem; margin: 0 auto; padding: 1rem }
pre { background: #8881; padding: .75rem; overflow-x: auto; font-size: 14px }
svg { width: 100%; height: auto; font-size: 15px }
svg text { fill: currentColor }
.grid { stroke: var(--faint) }
.exam { stroke: var(--exam); color: var(--exam) }
.held { stroke: var(--held); color: var(--held); stroke-dasharray: 6 3 }
polyline { fill: none; stroke-width: 2.5 }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .4rem; border-bottom: 1px solid var(--faint); text-align: right }
th:first-child, td:first-child { text-align: left; overflow-wrap: anywhere }
";

/// `replays` are opponents, each with the file that shows a round against it.
pub(super) fn page(report: &Report, replays: &[(usize, String)]) -> String {
    let mut parts = vec![format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>Evolved warriors</title>\n<style>{STYLE}</style>\n<h1>Evolved warriors</h1>"
    )];
    parts.push(format!("<p>{}</p>", report.sentences().join(" ")));

    parts.push("<h2>The best score over time</h2>".into());
    parts.push(plot::svg(report.state.history(), report.state.rounds()));
    parts.push(
        "<p><b class=exam>Solid:</b> on the rounds that it was chosen by, which flatter it. \
         <b class=held>Dashed:</b> on held-out rounds.</p>"
            .into(),
    );

    parts.push("<h2>Watch it fight</h2>\n<ul>".into());
    let samples = &report.conclusion.finalists[0].samples;
    let name = |opponent: usize| escaped_html(&excerpt(&report.search.opponents[opponent].name));
    for (opponent, file) in replays {
        let score = samples[*opponent].duel().score();
        parts.push(format!(
            "<li><a href=\"{file}\">Against {}</a>, where it scores {score:.0}",
            name(*opponent)
        ));
    }
    parts.push("</ul>\n<h2>Warriors</h2>".into());
    for ((file, text), finalist) in report.warrior_files().iter().zip(&report.conclusion.finalists)
    {
        let score = finalist.score.value;
        parts.push(format!(
            "<h3><a href=\"{file}\">{file}</a>: {score:.1}</h3>\n<pre>{}</pre>",
            escaped_html(text)
        ));
    }

    parts.push("<h2>best.red against each opponent</h2>".into());
    parts.push("<table>\n<tr><th>Opponent<th>Wins<th>Losses<th>Ties<th>Score".into());
    for opponent in report.hardest_first() {
        let duel = samples[opponent].duel();
        let note = if report.search.is_held_out(opponent) { " <i>(held out)</i>" } else { "" };
        let counts =
            format!("<td>{}<td>{}<td>{}<td>{:.1}", duel.wins, duel.losses, duel.ties, duel.score());
        parts.push(format!("<tr><td>{}{note}{counts}", name(opponent)));
    }
    parts.push("</table>\n</html>\n".into());
    parts.join("\n")
}
