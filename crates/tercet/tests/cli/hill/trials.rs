//! `try`

use serde_json::json;

use super::{column, hill, json, with_field};

#[test]
fn a_trial_foretells_the_challenge_and_changes_nothing() {
    for options in ["--size 6", "--unlimited", "--size 6 --rank push-off", "--size 6 --melee"] {
        let folder = with_field(9);
        hill(&folder, &format!("new h --preset nano -r 30 {options}"));
        hill(&folder, "add h field/00.red field/01.red field/02.red field/03.red field/04.red");
        for number in 5..9 {
            let before = std::fs::read(folder.path("h")).unwrap();
            let trial = json(&folder, &format!("try h field/{number:02}.red"));
            assert!(before == std::fs::read(folder.path("h")).unwrap());
            let report = json(&folder, &format!("add h field/{number:02}.red"));
            let challenge = &report["challenges"][0];
            assert_eq!(trial["rank"], challenge["rank"], "{options}");
            assert_eq!(trial["score"], challenge["score"], "{options}");
            assert_eq!(trial["enters"], challenge["outcome"] == "entered", "{options}");
            if trial["enters"] == true {
                assert_eq!(trial["pushes_off"]["id"], challenge["pushed_off"]["id"]);
            }
        }
    }
}

#[test]
fn a_trial_names_the_extremes_and_the_most_alike() {
    let folder = with_field(8);
    folder.write("dies.red", "dat 0");
    // Other code, but the same play: the fifth cell is as empty as the core.
    folder.write("copy.red", folder.read("field/03.red").replace("W3", "Copy") + "dat $0, $0\n");
    hill(&folder, "new h --preset nano");
    hill(&folder, "add h field dies.red");
    let trial = json(&folder, "try h copy.red");
    assert_eq!(trial["opponents"][0]["name"], "dies");
    assert_eq!(
        json!([trial["alike"][0]["name"], trial["alike"][0]["difference"]]),
        json!(["W3", 0.0])
    );
    assert_eq!(trial["margin"], 0.0);
    let text = hill(&folder, "try h copy.red");
    let worst = trial["opponents"][8]["name"].as_str().unwrap();
    assert!(text.split("Worst against").nth(1).unwrap().lines().nth(1).unwrap().starts_with(worst));

    let member = json(&folder, "try h field/03.red");
    assert_eq!(member["same_as"]["name"], "W3");
    assert_eq!(member["rank"], column(&json(&folder, "show h")["warriors"], "rank")[3]);
}

#[test]
fn the_intervals_hold_the_exact_score_and_rank() {
    let folder = with_field(9);
    std::fs::rename(folder.path("field/04.red"), folder.path("mine.red")).unwrap();
    let trial = |name: &str, options: &str| {
        hill(&folder, &format!("new {name} --preset nano {options}"));
        hill(&folder, &format!("add {name} field"));
        json(&folder, &format!("try {name} mine.red"))
    };
    let exact = trial("exact", "");
    let mut held = [0, 0];
    let mut margins = 0.0;
    for seed in 0..40 {
        let rough = trial(&format!("h{seed}"), &format!("-r 30 -F {}", 1000 + 7919 * seed));
        for (count, keys) in held.iter_mut().zip([["score", "interval"], ["rank", "rank_interval"]])
        {
            let [low, high] = [0, 1].map(|end| rough[keys[1]][end].as_f64().unwrap());
            *count += usize::from((low..=high).contains(&exact[keys[0]].as_f64().unwrap()));
        }
        margins += rough["margin"].as_f64().unwrap();
    }
    assert!(held.iter().all(|&count| count >= 35), "{held:?}");
    assert!(margins / 40.0 < 40.0, "{margins}");
}

#[test]
fn an_empty_hill_has_nobody_to_try() {
    let folder = with_field(1);
    hill(&folder, "new h --preset nano");
    folder.tercet("hill try h field/00.red").fails(1, "no members");
}
