//! Presets, score formulas, and what is said about seeds.

use crate::support::Folder;

const NANO: &str = ";redcode-NANO verbose\n;assert CORESIZE == 80\njmp 0\n";

#[test]
fn auto_takes_the_first_warriors_hill_in_every_command() {
    let folder = Folder::new();
    folder.write("hill/a.red", NANO).write("hill/b.red", ";redcode-94x\n;assert 1\njmp 0\n");
    for command in
        ["battle hill/a.red hill/b.red", "score hill/a.red --against hill", "tournament hill"]
    {
        let result = folder.tercet(&format!("{command} --preset auto -c 9 --format json")).json();
        assert_eq!(result["settings"]["core_size"], 80, "{command}");
        assert_eq!(result["settings"]["cycles"], 9, "{command}");
    }
    let piped = folder.feed("battle - hill/b.red --preset auto --format json", NANO).json();
    assert_eq!(piped["settings"]["core_size"], 80);
    folder.tercet("replay hill/a.red --preset auto").ok();
    folder.tercet("build hill/a.red --preset auto").ok();
}

#[test]
fn auto_says_when_no_hill_is_named() {
    let ran = Folder::new().feed("battle - --preset auto -r 1", ";redcode\n;assert 1\njmp 0\n");
    assert!(ran.stderr.contains("the preset is 94"), "{ran:?}");
    assert!(ran.ok().contains("core size 8000"));
}

#[test]
fn a_formula_scores_as_in_pmars() {
    let folder = Folder::with_warriors();
    let rest = "-r 6 -c 9000 -F 4000 stone.red paper.red imp.red";
    for formula in ["S==1", "-S*W", "100/S"] {
        let result =
            folder.tercet(&format!("battle --formula {formula} --format json {rest}")).json();
        assert_eq!(result["formula"], formula);
        let koth = folder.tercet(&format!("pmars -b -k -= {formula} {rest}")).ok();
        for (warrior, line) in koth.lines().enumerate() {
            let score = result["warriors"][warrior]["score"].to_string();
            assert_eq!(line.split(' ').next(), Some(score.as_str()), "{formula}");
        }
    }
    folder.tercet("battle --formula 1/(S-1) imp.red imp.red").fails(2, "bad score formula");
}

#[test]
fn the_melee_hill_counts_lone_survivors() {
    let line = "battle imp.red imp.red --preset 94m -r 2 -c 10 --format json";
    let result = Folder::with_warriors().tercet(line).json();
    assert_eq!(result["warriors"][0]["ties"], 2);
    assert_eq!(result["warriors"][0]["score"], 0);
}

#[test]
fn a_frozen_series_is_warned_of_and_claims_nothing() {
    let folder = Folder::new();
    folder.write("a.red", NANO);
    let score = "score a.red --against a.red --preset nano --format json -r 20";
    let frozen = folder.tercet(&format!("{score} --seed 5"));
    assert!(frozen.stderr.contains("freezes the series"), "{frozen:?}");
    assert_eq!(frozen.json()["interval"], serde_json::json!([0.0, 300.0]));
    assert!(folder.tercet("battle a.red a.red --preset nano -F 5").stderr.contains("freezes"));
    assert_eq!(folder.tercet(&format!("{score} --seed 6")).stderr, "");
    assert_eq!(folder.tercet("battle a.red a.red --preset nano -F 5 -P").stderr, "");
}

#[test]
fn a_cheap_exhaustive_score_is_pointed_out() {
    let folder = Folder::new();
    folder.write("a.red", NANO);
    let score = "score a.red --against a.red --preset nano";
    assert!(folder.tercet(score).stderr.contains("exact scores, in 142 rounds instead of 100"));
    assert_eq!(folder.tercet(&format!("{score} --exhaustive")).stderr, "");
}
