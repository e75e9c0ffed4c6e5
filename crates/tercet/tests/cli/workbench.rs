//! `score`, `tournament` and `optimize`.

use serde_json::Value;

use crate::support::{Folder, TERCET};

const FOUR: &str = "clear.red paper.red scanner.red switcher.red";

fn counts(result: &Value) -> [u64; 3] {
    ["wins", "losses", "ties"].map(|key| result[key].as_u64().unwrap())
}

fn battle(folder: &Folder, first: &Value, second: &Value, options: &str) -> [u64; 3] {
    let [first, second] = [first, second].map(|warrior| warrior["file"].as_str().unwrap());
    counts(
        &folder.tercet(&format!("battle {first} {second} {options} --format json")).json()["warriors"]
            [0],
    )
}

#[test]
fn a_score_is_made_of_battles() {
    let folder = Folder::with_warriors();
    let result = folder
        .tercet(&format!("score stone.red --against {FOUR} -r 20 --seed 999 --format json"))
        .json();
    for opponent in result["opponents"].as_array().unwrap() {
        assert_eq!(
            counts(opponent),
            battle(&folder, &result["warrior"], opponent, "-r 20 --seed 999")
        );
    }
    let ([wins, _, ties], score) = (counts(&result), result["score"].as_f64().unwrap());
    assert!((score - (3 * wins + ties) as f64 * 100.0 / 80.0).abs() < 1e-9);
    assert!(
        result["interval"][0].as_f64().unwrap() < score
            && score < result["interval"][1].as_f64().unwrap()
    );
}

#[test]
fn a_score_prints_a_table() {
    insta::assert_snapshot!(
        Folder::with_warriors().tercet(&format!("score stone.red --against {FOUR} -r 20")).ok()
    );
}

#[test]
fn an_exhaustive_score_is_exact_and_the_intervals_mostly_hold_it() {
    let folder = Folder::with_warriors();
    let line = "score pebble.red --against pebble.red clear.red -s 400 -l 10 -c 2000 --format json";
    let exact = folder.tercet(&format!("{line} --exhaustive")).json();
    assert_eq!((&exact["rounds"], &exact["interval"][0]), (&762.into(), &exact["interval"][1]));
    let holds = |seed: &u32| {
        let interval = &folder
            .tercet(&format!("{line} -r 50 --seed {}", 1000 + 7919 * seed))
            .json()["interval"];
        (interval[0].as_f64()..=interval[1].as_f64()).contains(&exact["score"].as_f64())
    };
    assert!((0..40).filter(holds).count() >= 35);
}

#[test]
fn each_pairing_of_a_tournament_is_a_battle() {
    let folder = Folder::with_warriors();
    let result = folder.tercet(&format!("tournament {FOUR} -r 10 --seed 555 --format json")).json();
    let pairings = result["pairings"].as_array().unwrap();
    assert_eq!(pairings.len(), 6);
    for pairing in pairings {
        let [first, second] = ["first", "second"]
            .map(|side| &result["warriors"][pairing[side].as_u64().unwrap() as usize]);
        assert_eq!(counts(pairing), battle(&folder, first, second, "-r 10 --seed 555"));
    }
}

#[test]
fn a_tournament_prints_tables_and_csv() {
    let folder = Folder::with_warriors();
    let [text, csv] = ["text", "csv"]
        .map(|format| folder.tercet(&format!("tournament {FOUR} -r 10 --format {format}")).ok());
    insta::assert_snapshot!(text + "\n" + &csv);
}

#[test]
fn a_broken_warrior_is_reported_and_left_out() {
    let folder = Folder::new();
    folder
        .write("hill/a.red", "jmp 0")
        .write("hill/B.RED", "dat 0")
        .write("hill/c.red", "mov 0")
        .write("hill/notes.txt", "x y z");
    let ran = folder.tercet("tournament hill -r 1 --format json");
    assert!(ran.status == Some(1) && ran.stderr.contains("left out"), "{ran:#?}");
    assert_eq!(ran.json()["warriors"].as_array().unwrap().len(), 2);
}

#[test]
fn a_name_stays_text_in_every_format() {
    let folder = Folder::new();
    folder.write("a.red", ";name =1+\"<script>\x1b[2J\njmp 0").write("b.red", ";author @x\njmp 0");
    let [text, csv, html] = ["text", "csv", "html"]
        .map(|format| folder.tercet(&format!("tournament . -r 1 --format {format}")).ok());
    assert!(!text.contains('\x1b') && !csv.contains('\x1b'));
    assert!(csv.contains("\"'=1+\"\"<script>") && csv.contains("\"'@x\""), "{csv}");
    assert!(html.contains("=1+&quot;&lt;script&gt;") && !html.contains("<script"), "{html}");
}

#[test]
fn a_journal_spares_what_was_played() {
    let folder = Folder::with_warriors();
    let play = |warriors: &str, options: &str, note: &str| {
        let ran = folder.tercet(&format!("tournament {warriors} --journal j -r 5 {options}"));
        assert!(ran.stderr.contains(note), "{ran:#?}");
        assert_eq!(ran.ok(), folder.tercet(&format!("tournament {warriors} -r 5 {options}")).ok());
    };
    play(FOUR, "", "played 6 pairings, and took 0");
    play(&format!("imp.red {FOUR}"), "", "played 4 pairings, and took 6");
    folder.write("renamed.red", folder.read("paper.red").replace(";name Paper", ";name Another"));
    play("clear.red renamed.red", "", "played 0 pairings, and took 1");
    play("clear.red paper.red", "--cycles 100", "played 1 pairing, and took 0");

    let journal = folder.read("j");
    let (whole, torn) = journal.split_at(journal.match_indices('\n').nth(3).unwrap().0 + 1);
    folder.write("j", format!("{whole}{}", &torn[..40]));
    play(FOUR, "", "played 3 pairings, and took 3");
    play(FOUR, "", "played 0 pairings, and took 6");
}

#[test]
fn a_killed_tournament_resumes_with_the_same_result() {
    let folder = Folder::with_warriors();
    let line = "tournament . -r 40 --journal j";
    let mut process = std::process::Command::new(TERCET)
        .args(line.split(' '))
        .current_dir(folder.path(""))
        .stdout(std::process::Stdio::null())
        .spawn()
        .unwrap();
    while std::fs::read_to_string(folder.path("j")).unwrap_or_default().lines().count() < 4
        && process.try_wait().unwrap().is_none()
    {
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    process.kill().and_then(|()| process.wait()).unwrap();
    let resumed = folder.tercet(line);
    assert!(!resumed.stderr.contains("took 0 "), "{resumed:#?}");
    assert_eq!(resumed.ok(), folder.tercet("tournament . -r 40").ok());
}

#[test]
fn another_file_is_not_taken_for_a_journal() {
    let folder = Folder::with_warriors();
    folder.write("notes", "mine").write("later", "tercet journal 2\n");
    folder
        .tercet("tournament imp.red clear.red --journal notes")
        .fails(1, "not a tournament journal");
    folder.tercet("tournament imp.red clear.red --journal later").fails(1, "later version");
    assert_eq!(folder.read("notes"), "mine");
}

const BAD_STONE: &str =
    "STEP equ 400 ; the same two cells for ever\nadd #STEP, 3\nmov 2, @2\njmp -2\ndat 0, 0\n";

#[test]
fn the_optimiser_mends_a_bad_step_cheaply() {
    let folder = Folder::with_warriors();
    let rules = "--against clear.red pebble.red -s 800 -l 20 -c 8000 --format json";
    let result = folder
        .write("bad.red", BAD_STONE)
        .tercet(&format!("optimize bad.red --vary STEP=1..799 {rules}"))
        .json();
    assert!(result["gain"]["score"].as_f64() > result["gain"]["margin"].as_f64(), "{result:#}");
    assert!(5 * result["rounds_played"].as_u64().unwrap() <= 799 * 2 * 100, "{result:#}");
    assert_eq!(
        folder.read("bad.opt.red"),
        BAD_STONE.replace("400", &result["values"]["STEP"].to_string())
    );
    assert_eq!(folder.read("bad.red"), BAD_STONE);
    let score = |file: &str| {
        folder.tercet(&format!("score {file} --exhaustive {rules}")).json()["score"]
            .as_f64()
            .unwrap()
    };
    assert!(score("bad.opt.red") > score("bad.red") + 30.0);
}

#[test]
fn the_optimiser_samples_two_constants_on_any_number_of_threads() {
    let folder = Folder::with_warriors();
    folder.write(
        "bad.red",
        format!("START equ 0\n{}", BAD_STONE.replace("dat 0, 0", "dat 0, START")),
    );
    let line = "optimize bad.red --vary STEP=1..799 --vary START=-400..400 --candidates 300 --against pebble.red -s 800 -l 20 -c 8000";
    let [one, three] =
        [1, 3].map(|threads| folder.tercet(&format!("{line} --threads {threads}")).ok());
    assert!(
        one == three && one.contains("START: 0 -> ") && one.contains("Wrote bad.opt.red"),
        "{one}"
    );
}

#[test]
fn the_optimiser_refuses_what_it_cannot_vary() {
    let folder = Folder::with_warriors();
    for (options, message) in [
        ("--vary step=1..9", "did you mean `STEP`?"),
        ("--vary STEP=9..1", "lower end"),
        ("--vary STEP=1..9 --vary STEP=1..5", "given twice"),
        ("--vary STEP=1..9 -o stone.red", "is an input"),
    ] {
        folder.tercet(&format!("optimize stone.red --against imp.red {options}")).fails(2, message);
    }
}
