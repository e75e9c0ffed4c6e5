use serde_json::{Value, json};

use crate::support::Folder;

/// The data in a page, cut where a browser would end the element.
fn data(page: &str) -> Value {
    let (_, rest) = page.split_once(r#"type="application/json">"#).unwrap();
    serde_json::from_str(rest.split_once("</").unwrap().0).unwrap()
}

#[test]
fn full_rounds_make_small_pages() {
    let folder = Folder::with_warriors();
    for warriors in [2, 36] {
        folder.tercet(&format!("replay -F 4000 {}", "paper.red ".repeat(warriors))).ok();
        let page = folder.read("battle.html");
        assert!(page.len() < 2_000_000, "{}", page.len());
        let data = data(&page);
        assert_eq!(data["version"], 1);
        let turns = |warrior: &Value| warrior["turns"].as_u64();
        assert!(data["warriors"].as_array().unwrap().iter().filter_map(turns).max() > Some(79_900));
    }
}

#[test]
fn a_round_is_that_of_the_battle_with_its_pspace() {
    let folder = Folder::with_warriors();
    let options = "switcher.red scanner.red -F 777 -r 12";
    let survivals = |index: usize, round: u64| {
        let page = folder.tercet(&format!("replay {options} --round {round} -o -")).ok();
        let warriors = data(&page)["warriors"].take();
        let turns = warriors.as_array().unwrap().iter().filter_map(|each| each["turns"].as_u64());
        (u64::from(warriors[index]["survived"] == true), turns.sum::<u64>())
    };
    let (survived, steps): (Vec<_>, Vec<_>) = (1..=12).map(|round| survivals(0, round)).unzip();
    let battle = folder.tercet(&format!("battle {options} --format json")).json();
    assert_eq!(battle["instructions"], steps.iter().sum::<u64>());
    assert_eq!(battle["warriors"][0]["losses"], 12 - survived.iter().sum::<u64>());
}

#[test]
fn the_plot_has_the_processes_after_each_interval() {
    let folder = Folder::new();
    folder.write("grow.red", ";assert 1\nspl 0\n".to_owned() + &"spl 0\n".repeat(99));
    let data = data(&folder.tercet("replay grow.red -c 5000 -s 100 -o -").ok());
    let interval = data["sample_interval"].as_u64().unwrap() as usize;
    assert!(interval > 1);
    let counts: Vec<_> = (1..=5000).step_by(interval).chain([5001]).collect();
    assert_eq!(data["warriors"][0]["processes"], json!(counts));
}

#[test]
fn names_cannot_leave_the_data() {
    let name = "</script><!-- <script> {data} \"&";
    let folder = Folder::new();
    folder.write("odd.red", format!(";name {name}\njmp 0\n")).write("plain.red", "jmp 0\n");
    let page = folder.tercet("replay odd.red plain.red -c 10 -o -").ok();
    assert!(!page.contains("<!--"));
    let warriors = &data(&page)["warriors"];
    assert_eq!([&warriors[0]["name"], &warriors[1]["name"]], [name, "plain"]);
}

#[test]
fn refuses_what_it_cannot_show() {
    let folder = Folder::with_warriors();
    folder.tercet("replay imp.red -r 3 --round 4").fails(2, "from 1 to 3, not 4");
    folder.tercet("replay imp.red -s 2000000").fails(2, "at most 1048576 cells");
    folder.tercet("replay imp.red -c 2000000000").fails(2, "lower the cycle limit");
    folder.tercet("replay imp.red -o imp.red").fails(2, "is an input");
    folder.tercet("replay imp.red -o missing/a.html").fails(1, "cannot write");
    assert!(!folder.path("battle.html").exists());
}
