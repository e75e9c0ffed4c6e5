//! `tournament --rank`, and the heat map of many warriors.

use serde_json::{Value, json};
use tercet_arena::{Ranking, Scores};

use crate::hill::with_field;

#[test]
fn every_format_has_the_ranking_of_the_pairings() {
    let folder = with_field(9);
    let mut orders = Vec::new();
    for ranking in Ranking::ALL {
        let run = |format: &str| {
            let options = format!("--preset nano -r 10 --rank {ranking} --format {format}");
            folder.tercet(&format!("tournament field {options}")).ok()
        };
        let result: Value = serde_json::from_str(&run("json")).unwrap();
        let mut table = [[0.0; 9]; 9];
        for pairing in result["pairings"].as_array().unwrap() {
            let [first, second, wins, losses, ties] = ["first", "second", "wins", "losses", "ties"]
                .map(|key| pairing[key].as_u64().unwrap() as usize);
            table[first][second] = 10.0 * (3 * wins + ties) as f64;
            table[second][first] = 10.0 * (3 * losses + ties) as f64;
        }
        for (index, row) in table.iter_mut().enumerate().filter(|_| ranking.counts_self_fights()) {
            let file = format!("field/{index:02}.red");
            let line = format!("score {file} --against {file} --preset nano -r 10 --format json");
            row[index] = folder.tercet(&line).json()["score"].as_f64().unwrap();
            assert_eq!(result["warriors"][index]["self_fight"], row[index]);
        }
        let order = ranking.rank(&Scores::new(9, |row, column| table[row][column])).order();
        assert_eq!(result["ranking"], json!(order));
        assert_eq!(result["ranked_by"], ranking.name());
        for format in ["text", "csv", "html"] {
            let output = run(format);
            let places = order.iter().map(|warrior| output.find(&format!("A{warrior}")).unwrap());
            assert!(places.is_sorted(), "{ranking} as {format}");
        }
        orders.push(order);
    }
    orders.dedup();
    assert!(orders.len() > 2, "the field does not tell the rankings apart");
}

#[test]
fn a_journal_keeps_the_self_fights_too() {
    let folder = with_field(4);
    for (ranking, note) in [("mean", "played 6"), ("push-off", "played 4"), ("push-off", "took 10")]
    {
        let ran =
            folder.tercet(&format!("tournament field --preset nano --journal j --rank {ranking}"));
        assert!(ran.stderr.contains(note), "{ran:#?}");
    }
}

#[test]
fn a_large_heat_map_takes_few_bytes_a_cell() {
    let folder = with_field(150);
    let page = folder.tercet("tournament field --preset nano -r 1 --format html").ok();
    assert!(page.len() < 2 * 150 * 150, "{}", page.len());
}
