//! The table of requests that every front end must answer alike; see `tests/requests/README.md`.

use serde_json::{Value, json};

use crate::support::Folder;

const TABLE: &str = include_str!("../requests/requests.json");

fn command_line(request: &Value) -> String {
    let call = request["call"].as_str().unwrap();
    let mut words = vec![call.to_owned()];
    for (index, name) in request["warriors"].as_array().unwrap().iter().enumerate() {
        if call == "score" && index == 1 {
            words.push("--against".to_owned());
        }
        words.push(format!("{}.red", name.as_str().unwrap()));
    }
    for (name, value) in request["options"].as_object().unwrap() {
        let option = format!("--{}", name.replace('_', "-"));
        words.push(match value {
            Value::Bool(_) => option,
            Value::String(word) => format!("{option} {word}"),
            number => format!("{option} {number}"),
        });
    }
    words.join(" ") + " --format json"
}

fn answer(folder: &Folder, request: &Value) -> Value {
    let ran = folder.tercet(&command_line(request));
    match ran.status {
        Some(2) => return json!("invalid"),
        Some(1) if ran.stderr.contains("does not assemble") => return json!("does not assemble"),
        _ => {}
    }
    let is_battle = request["call"] == "battle";
    let (list, third) = if is_battle { ("warriors", "score") } else { ("opponents", "ties") };
    let row = |each: &Value| json!([each["wins"], each["losses"], each[third]]);
    ran.json()[list].as_array().unwrap().iter().map(row).collect()
}

#[test]
fn the_command_line_gives_the_tables_answers() {
    let table: Value = serde_json::from_str(TABLE).unwrap();
    let folder = Folder::new();
    for (name, redcode) in table["warriors"].as_object().unwrap() {
        folder.write(&format!("{name}.red"), redcode.as_str().unwrap());
    }
    for request in table["requests"].as_array().unwrap() {
        assert_eq!(answer(&folder, request), request["answer"], "{}", request["about"]);
    }
}
