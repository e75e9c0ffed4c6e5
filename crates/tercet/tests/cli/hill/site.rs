//! `site`, and names in every output. `tests/peers/hill_site.rs` opens the pages in a browser.

use std::collections::BTreeMap;

use super::{hill, with_field};
use crate::support::Folder;

fn site(folder: &Folder) -> BTreeMap<String, String> {
    let names = folder.path("site").read_dir().unwrap().map(|entry| entry.unwrap().file_name());
    let names = names.map(|name| name.into_string().unwrap());
    names.map(|name| (name.clone(), folder.read(&format!("site/{name}")))).collect()
}

#[test]
fn only_an_open_hill_publishes_code_and_a_new_site_replaces_the_old() {
    let folder = with_field(3);
    folder.write("site/CNAME", "kept");
    for (name, options) in [("open", "--open"), ("closed", "")] {
        hill(&folder, &format!("new {name} --preset nano {options}"));
        hill(&folder, &format!("add {name} field"));
    }
    hill(&folder, "site open");
    let open = site(&folder);
    assert!(open["warrior-2.html"].contains("djn.f") && open.contains_key("code-2.js"));
    assert!(open["warrior-2.html"].contains("replay.html?2-3") && open.contains_key("replay.html"));

    hill(&folder, "remove closed W2");
    hill(&folder, "site closed");
    let closed = site(&folder);
    let names = Vec::from_iter(closed.keys().map(String::as_str)).join(" ");
    let pages = "history.html index.html roster.js warrior-1.html warrior-2.html warrior-3.html";
    assert_eq!(names, format!("CNAME hill.css hill.js {pages}"));
    for (name, content) in closed.iter().filter(|(name, _)| name.ends_with(".html")) {
        assert!(!content.contains("djn") && !content.contains("replay"), "{name}");
    }
}

#[test]
fn those_who_left_keep_a_page() {
    let folder = Folder::with_warriors();
    folder.write("dies.red", ";name Dies\ndat 0").write("worse.red", ";name Worse\ndat 1");
    hill(&folder, "new h --size 2 -r 4 --open");
    hill(&folder, "add h dies.red imp.red paper.red worse.red");
    hill(&folder, "remove h Imp");
    hill(&folder, "site h");
    let site = site(&folder);
    let [pushed_off, removed] = [&site["warrior-1.html"], &site["warrior-2.html"]];
    assert!(pushed_off.contains("has left the hill.</b> It was pushed off at age"), "{pushed_off}");
    assert!(removed.contains("has left the hill.</b> It was removed at age"), "{removed}");
    assert!(pushed_off.contains("dat 0") && !removed.contains("<pre>"));
    assert!(site["history.html"].contains(r#"<a href="warrior-1.html">Dies</a>"#));
    // A challenger that did not get on was never a member.
    assert!(site["history.html"].contains("Worse") && !site.contains_key("warrior-4.html"));
}

#[test]
fn a_page_on_a_small_hill_has_the_worst_opponent_and_explains_its_numbers() {
    let folder = Folder::with_warriors();
    folder.write("dies.red", ";name Dies\ndat 0");
    hill(&folder, "new h -r 4");
    hill(&folder, "add h imp.red dies.red paper.red");
    hill(&folder, "site h");
    let page = folder.read("site/warrior-1.html");
    let table = |id: &str| page.split(&format!("id=\"{id}\"")).nth(1)?.split("</table>").next();
    assert!(table("worst").is_some_and(|rows| rows.contains("Paper") && !rows.contains("Dies")));
    assert!(table("best").is_some_and(|rows| rows.contains("Dies") && !rows.contains("Paper")));
    let (_, terms) = page.split_once(r#"class="terms""#).unwrap();
    for term in ["Score", "Mean", "Age"] {
        assert!(terms.contains(&format!("<dt>{term}</dt>")), "{term}");
    }
}

#[test]
fn a_long_name_is_cut_on_every_page() {
    let folder = Folder::new();
    let name = format!("a\u{200f}{}", "x".repeat(200_000));
    for (file, code) in [("a", "jmp 0"), ("b", "dat 0")] {
        folder.write(&format!("{file}.red"), format!(";name {name}\n;author {name}\n{code}"));
    }
    hill(&folder, "new h --preset nano");
    hill(&folder, "add h a.red b.red");
    hill(&folder, "site h");
    let mut pages = vec![folder.read("site/index.html"), folder.read("site/warrior-1.html")];
    for line in ["replay a.red b.red -c 9 -o -", "tournament a.red b.red -r 1 --format html"] {
        pages.push(folder.tercet(line).ok());
    }
    let cut = format!("a\u{fffd}{}…", "x".repeat(197));
    for page in pages {
        assert!(page.contains(&cut) && page.len() < 100_000 && !page.contains('\u{200f}'));
    }
}

#[test]
fn a_site_has_each_pairings_starts_and_no_seed_if_that_is_secret() {
    let folder = with_field(3);
    hill(&folder, "new h --preset nano -r 20 --open --secret-seed");
    hill(&folder, "add h field");
    hill(&folder, "site h");
    let site = site(&folder);
    let page = &site["replay.html"];
    assert!(page.contains(r#""starts":null"#) && !page.contains(r#""seed":"#));
    let (_, code) = site["code-3.js"].split_once("CODES.set(3, ").unwrap();
    let code: serde_json::Value = serde_json::from_str(code.trim_end_matches(");\n")).unwrap();
    let starts = &code["starts"];
    assert_eq!(starts["1"].as_array().unwrap().len(), 2 * 20);
    assert_ne!(starts["1"], starts["2"]);
}

#[test]
fn a_site_replaces_nobody_elses_page() {
    let folder = Folder::new();
    hill(&folder, "new h");
    folder.write("site/index.html", "mine").tercet("hill site h").fails(1, "`index.html` is not");
    assert_eq!(site(&folder), [("index.html".to_owned(), "mine".to_owned())].into());
    folder.tercet("hill show h -o h").fails(2, "is an input");
}

#[test]
fn names_stay_text() {
    let folder = Folder::new();
    let evil = "=1+\"</script><evil>\x1b[2J\u{202e}";
    for (file, code) in [("a", "jmp 0"), ("b", "dat 0"), ("c", "jmp 0\ndat 1"), ("d", "jmp 0, 1")] {
        folder.write(&format!("{file}.red"), format!(";name {evil}\n;author {evil}\n{code}"));
    }
    let mut texts =
        vec![hill(&folder, &format!("new h --preset nano --size 2 --open --name {evil}"))];
    for line in
        ["add h a.red b.red a.red c.red", "try h d.red", "show h", "show h --history", "site h"]
    {
        texts.push(hill(&folder, line));
    }
    for line in ["show h --format csv", "show h --history --format csv"] {
        let csv = hill(&folder, line);
        assert!(csv.contains("\"'=1+\"\"</script>") && !csv.contains("\"="), "{csv}");
        texts.push(csv);
    }
    for (name, content) in site(&folder) {
        assert!(!content.contains("<evil"), "{name}");
        texts.push(content);
    }
    texts.push(hill(&folder, "remove h id:1"));
    for text in texts {
        assert!(!text.contains(['\x1b', '\u{202e}']), "{text}");
    }
}
