//! The pages of `tercet hill site`, and a tournament's heat map, in Chromium.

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

/// Runs `tercet hill` with each of some lines.
fn hill(folder: &Folder, lines: &[&str]) {
    for line in lines {
        folder.tercet(&format!("hill {line}")).ok();
    }
}

/// The data that an open `replay.html` works out for a round.
fn site_data(browser: &Browser, ids: &Value, round: u64) -> Value {
    browser.run("return replayData(hill, ...arguments)", json!([ids, round]))
}

/// The wins of each warrior, in the order of play, in the first rounds of an open `replay.html`.
fn wins_in_replays(browser: &Browser, ids: &Value, rounds: u64) -> Vec<u64> {
    let mut wins = vec![0; ids.as_array().unwrap().len()];
    for round in 1..=rounds {
        let data = site_data(browser, ids, round);
        let warriors = data["warriors"].as_array().unwrap().iter().enumerate();
        if let [(winner, _)] = Vec::from_iter(warriors.filter(|(_, it)| it["survived"] == true))[..]
        {
            wins[winner] += 1;
        }
    }
    wins
}

/// The text of each cell of some rows.
fn cells(browser: &Browser, rows: &str) -> Vec<Vec<String>> {
    let script = "return [...document.querySelectorAll(arguments[0])].map((row) =>
        [...row.cells].map((cell) => cell.textContent))";
    serde_json::from_value(browser.run(script, json!([rows]))).unwrap()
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
            let expected = replay_data(&folder, &format!("{files} -r 6 -F 555 --round {round}"));
            assert_eq!(site_data(&browser, &ids, round), expected, "{name}, round {round}");
        }
        let rules = browser.once("byId('rules').textContent", "byId('rules').textContent");
        assert!(rules.as_str().unwrap().starts_with("Round 3"));
    }
}

#[test]
#[ignore = "needs Chromium"]
fn the_replays_of_a_melee_are_the_rounds_that_were_scored() {
    let browser = Browser::start();
    let folder = Folder::with_warriors();
    for (name, options) in [("plain", ""), ("secret", "--secret-seed")] {
        let new = format!("new {name} --preset 94m --size 3 -r 10 --open {options}");
        let add = format!("add {name} imp.red stone.red scanner.red paper.red");
        hill(&folder, &[&new, &add, &format!("site {name} -o {name}.site")]);
        browser.open(&folder.path(&format!("{name}.site/replay.html")), "");
        let lineup = browser.run("return hill.lineup", json!([]));
        let wins = wins_in_replays(&browser, &lineup, 10);
        let shown = folder.tercet(&format!("hill show {name} --format json")).json();
        for member in shown["warriors"].as_array().unwrap() {
            let place = lineup.as_array().unwrap().iter().position(|id| *id == member["id"]);
            assert_eq!(member["wins"], wins[place.unwrap()], "{name}: {member}");
        }
        if name == "plain" {
            assert_eq!((lineup, wins[3]), (json!([1, 2, 3, 4]), 5));
        }
    }
}

#[test]
#[ignore = "needs Chromium"]
fn the_replays_of_a_hill_with_a_secret_seed_are_the_rounds_that_were_scored() {
    let browser = Browser::start();
    let folder = Folder::with_warriors();
    let add = "add h switcher.red stone.red scanner.red";
    hill(&folder, &["new h -r 12 --open --secret-seed", add, "site h"]);
    browser.open(&folder.path("site/replay.html"), "");
    let rules = browser.once("byId('rules').textContent", "byId('rules').textContent");
    assert!(rules.as_str().unwrap().ends_with("secret seed"), "{rules}");
    let shown = folder.tercet("hill show h --format json").json();
    let pairings = shown["pairings"].as_array().unwrap();
    assert_eq!(pairings.len(), 3);
    for pairing in pairings {
        let ids = json!(["first", "second"].map(|side| pairing[side].as_u64().unwrap() + 1));
        let wins = wins_in_replays(&browser, &ids, 12);
        assert_eq!(json!(wins), json!([pairing["wins"], pairing["losses"]]), "{ids}");
    }
}

#[test]
#[ignore = "needs Chromium"]
fn a_link_plays_its_own_battle_or_says_why_not() {
    let browser = Browser::start();
    let folder = Folder::with_warriors();
    for (name, options) in [("duels", ""), ("melee", "--melee")] {
        hill(
            &folder,
            &[
                &format!("new {name} --open -r 3 {options}"),
                &format!("add {name} imp.red stone.red scanner.red"),
                &format!("remove {name} Imp"),
                &format!("add {name} paper.red"),
                &format!("site {name} -o {name}.site"),
            ],
        );
    }
    hill(&folder, &["new empty --open -r 3", "add empty imp.red stone.red"]);
    hill(&folder, &["remove empty Imp", "remove empty Stone", "site empty -o empty.site"]);
    for (name, query, title, status) in [
        ("empty", "?1-2", "", "Stone has left the hill"),
        ("duels", "?4-2", "Stone vs Paper", ""),
        ("duels", "?2-4-3&from=forum", "Stone vs Paper", ""),
        ("duels", "?2-1", "", "Imp has left the hill"),
        ("duels", "?2-9", "", "never on this hill"),
        ("duels", "?2-3-4", "", "none of round 4"),
        ("melee", "?3-2-2", "Stone vs Scanner vs Paper", ""),
        ("melee", "?melee-4-2", "Stone vs Scanner vs Paper", ""),
        ("melee", "?1-2-2", "", "Imp has left the hill"),
        ("melee", "?melee-3-2", "", "an earlier melee"),
    ] {
        browser.open(&folder.path(&format!("{name}.site/replay.html")), query);
        let texts = "['title', 'status'].map((id) => byId(id).textContent)";
        let found = browser.once("byId('status').textContent !== 'Playing…'", texts);
        assert_eq!(found[0], title, "{name} {query}");
        assert!(found[1].as_str().unwrap().contains(status), "{name} {query}: {found}");
    }
}

#[test]
#[ignore = "needs Chromium"]
fn a_replay_on_a_site_works_on_a_phone() {
    let browser = Browser::start();
    let folder = Folder::with_warriors();
    hill(&folder, &["new h --open -r 3", "add h imp.red paper.red", "site h"]);
    browser.resize(360, 560);
    browser.open(&folder.path("site/replay.html"), "?1-2#cycle=30");
    let fits = "[byId('play').getBoundingClientRect().bottom <= innerHeight,
        document.documentElement.scrollWidth <= innerWidth]";
    assert_eq!(browser.once("byId('cycle').value === '30'", fits), json!([true, true]));
    browser.press(" ");
    assert_eq!(browser.once("byId('cycle').value > 30", "byId('play').ariaLabel"), "Pause");
}

#[test]
#[ignore = "needs Chromium"]
fn tables_sort_by_any_column() {
    let browser = Browser::start();
    let folder = Folder::with_warriors();
    hill(&folder, &["new h -r 9", "add h imp.red stone.red scanner.red paper.red", "site h"]);
    browser.open(&folder.path("site/warrior-4.html"), "");
    let sorted_by = |column: usize| {
        browser.click(&format!("#all th:nth-child({}) button", column + 1));
        Vec::from_iter(cells(&browser, "#all tbody tr").into_iter().map(|row| row[column].clone()))
    };
    assert_eq!(sorted_by(1), ["Imp", "Scanner", "Stone"]);
    assert_eq!(sorted_by(1), ["Stone", "Scanner", "Imp"]);
    let scores = Vec::from_iter(sorted_by(5).iter().map(|score| score.parse::<f64>().unwrap()));
    assert!(scores.is_sorted_by(|one, next| one >= next) && scores[0] > scores[2], "{scores:?}");
    assert_eq!(cells(&browser, "#worst tbody tr")[0][5], format!("{:.1}", scores[2]));
}

#[test]
#[ignore = "needs Chromium"]
fn scripts_round_scores_as_the_command_line_does() {
    let browser = Browser::start();
    let folder = Folder::with_warriors();
    folder.tercet("replay imp.red -c 10").ok();
    browser.open(&folder.path("battle.html"), "");
    for rounds in [7, 8, 16, 40, 80, 200, 2000] {
        let scores = Vec::from_iter(
            (0..=3 * rounds).map(|points| 100.0 * f64::from(points) / f64::from(rounds)),
        );
        let script =
            "return arguments[0].map((score) => `${rounded(score, 0)} ${rounded(score, 1)}`)";
        let expected: Value = scores.iter().map(|score| format!("{score:.0} {score:.1}")).collect();
        assert_eq!(browser.run(script, json!([scores])), expected);
    }
}

#[test]
#[ignore = "needs Chromium"]
fn a_heat_map_keeps_its_labels_and_follows_the_theme() {
    let browser = Browser::start();
    let folder = with_many();
    let files = Vec::from_iter((0..40).map(|step| format!("field/{step:02}.red"))).join(" ");
    folder.tercet(&format!("tournament {files} --preset nano -r 8 -o map.html")).ok();
    browser.resize(360, 560);
    browser.open(&folder.path("map.html"), "");
    let script = "const view = document.getElementById('window');
        view.scrollTo(9999, 9999);
        view.scrollIntoView();
        const isSeen = (selector) => {
            const label = [...document.querySelectorAll(selector)].at(-1);
            const { x, y, width, height } = label.getBoundingClientRect();
            return label.contains(document.elementFromPoint(x + width / 2, y + height / 2));
        };
        return [view.scrollLeft > 0, view.scrollTop > 0, isSeen('tbody .label'), isSeen('.column')]";
    assert_eq!(browser.run(script, json!([])), json!([true, true, true, true]));

    let script = "return ['body', 'td.s4'].map((selector) =>
        getComputedStyle(document.querySelector(selector)).backgroundColor.match(/\\d+/)[0] < 128)";
    assert_eq!(browser.run(script, json!([])), json!([false, false]));
    browser.prefer_dark();
    assert_eq!(browser.run(script, json!([])), json!([true, true]));
}

#[test]
#[ignore = "needs Chromium"]
fn a_large_hill_shows_all_results_when_asked() {
    let browser = Browser::start();
    let folder = with_many();
    for line in ["new h --preset nano --unlimited -r 16 --open", "add h field", "site h"] {
        folder.tercet(&format!("hill {line}")).ok();
    }
    browser.open(&folder.path("site/warrior-30.html"), "");
    browser.click("#show-all");
    let rows = |selector: &str| {
        let script = "return [...document.querySelectorAll(arguments[0])].map((row) =>
            [...row.cells].map((cell) => cell.innerHTML.trim()).join())";
        browser.run(script, json!([selector])).as_array().unwrap().clone()
    };
    let all = rows("#all tbody tr");
    let extremes = rows("#worst tbody tr, #best tbody tr");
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

    // On a phone the whole map has some ranks at its edges, and zooming in brings all the names.
    browser.resize(360, 560);
    let labels =
        "zoom(arguments[0]); return [...byId('names').children].map((it) => it.textContent)";
    assert_eq!(browser.run(labels, json!([0])), json!(["1", "11", "21", "31", "41", "51", "61"]));
    assert_eq!(browser.run(labels, json!([16])), browser.run("return names", json!([])));
    browser.assert_quiet(1);
}
