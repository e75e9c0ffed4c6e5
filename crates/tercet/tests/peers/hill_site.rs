//! The pages of `tercet hill site`, and a tournament's large heat map, in Chromium.

use serde_json::{Value, json};

use crate::browser::Browser;
use crate::support::Folder;

/// The data of the page that `tercet replay` writes.
fn replay_data(folder: &Folder, arguments: &str) -> Value {
    let page = folder.tercet(&format!("replay {arguments} -o -")).ok();
    let (_, rest) = page.split_once(r#"<script id="data" type="application/json">"#).unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

/// Seventy nano warriors that differ in one number.
fn with_many() -> Folder {
    let folder = Folder::new();
    for step in 0..70 {
        let text = format!(";name <i>{step}\nspl #0, <9\nmov 3, <{step}\ndjn.f -1, <-9");
        folder.write(&format!("field/{step:02}.red"), text);
    }
    folder
}

#[test]
#[ignore = "needs Chromium"]
fn a_replay_on_demand_is_that_of_tercet_replay() {
    let browser = Browser::start();
    let folder = Folder::with_warriors();
    let three = "switcher.red paper.red scanner.red";
    for (name, options, ids, files) in [
        ("duels", "", json!([2, 1]), "switcher.red paper.red"),
        ("melee", "--melee", json!([1, 2, 3]), three),
    ] {
        folder.tercet(&format!("hill new {name} --open -r 6 -F 555 {options}")).ok();
        folder.tercet(&format!("hill add {name} {three}")).ok();
        folder.tercet(&format!("hill site {name} -o {name}.site")).ok();
        browser.open(&folder.path(&format!("{name}.site/replay.html")), "?1-2-3");
        for round in 1..=6 {
            let built = browser.run("return replayData(...arguments)", json!([ids, round]));
            let expected = replay_data(&folder, &format!("{files} -r 6 -F 555 --round {round}"));
            assert_eq!(built, expected, "{name}, round {round}");
        }
        let script = "const rules = () => element('replay').contentDocument.getElementById('rules');
            return new Promise((done) => setInterval(() => rules()?.textContent && done(rules().textContent), 20));";
        assert!(browser.run(script, json!([])).as_str().unwrap().starts_with("Round 3"));
    }
}

#[test]
#[ignore = "needs Chromium"]
fn a_large_hill_shows_all_results_when_asked() {
    let browser = Browser::start();
    let folder = with_many();
    for line in ["new h --preset nano --unlimited -r 9 --open", "add h field", "site h"] {
        folder.tercet(&format!("hill {line}")).ok();
    }
    browser.open(&folder.path("site/warrior-30.html"), "");
    browser.click("#all button");
    let rows = |selector: &str| {
        let script = "return [...document.querySelectorAll(arguments[0])].map((row) =>
            [...row.cells].map((cell) => cell.innerHTML.trim()).join())";
        browser.run(script, json!([selector])).as_array().unwrap().clone()
    };
    let all = rows("#all tbody tr");
    let extremes = rows(".results tbody tr");
    assert_eq!([all.len(), extremes.len()], [69, 20]);
    assert!(extremes.iter().all(|row| all.contains(row)), "{extremes:#?}\n{all:#?}");

    browser.open(&folder.path("site/index.html"), "");
    browser.click("#filter");
    browser.press(">69");
    assert_eq!(rows("#standings tbody tr:not([hidden])").len(), 1);
}

#[test]
#[ignore = "needs Chromium"]
fn a_painted_heat_map_has_the_results_of_the_tournament() {
    let browser = Browser::start();
    let folder = with_many();
    let line = "tournament field --preset nano -r 70";
    folder.tercet(&format!("{line} -o map.html")).ok();
    let result = folder.tercet(&format!("{line} --format json")).json();
    let mut cells = Vec::new();
    let mut expected = Vec::new();
    for pairing in result["pairings"].as_array().unwrap() {
        let warrior = |side: &str| &result["warriors"][pairing[side].as_u64().unwrap() as usize];
        cells.push(["first", "second"].map(|side| warrior(side)["rank"].as_u64().unwrap() - 1));
        expected.push(json!([pairing["wins"], pairing["losses"]]));
    }
    browser.open(&folder.path("map.html"), "");
    let found = browser.run("return arguments[0].map((cell) => duel(...cell))", json!([cells]));
    assert_eq!(found, json!(expected));
    browser.assert_quiet(1);
}
