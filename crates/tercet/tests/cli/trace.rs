use serde_json::{Value, json};
use tercet_arena::Battle;
use tercet_mars::{Engine, Instruction, Seed, Settings};
use tercet_redcode::{Options, assemble};
use tercet_source::{Source, Sources};

use crate::support::Folder;

fn lines(trace: &str) -> Vec<Value> {
    trace.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn cell(&Instruction { opcode, modifier, a_mode, a, b_mode, b }: &Instruction) -> Value {
    json!([opcode.name(), modifier.name(), a_mode.name(), a, b_mode.name(), b])
}

#[test]
fn lists_every_kind_of_event() {
    let folder = Folder::new();
    folder.write("a.red", ";assert 1\nspl 2\nmov.ab #7, 9\ndat 0, 0\n");
    let ran = folder.tercet("battle a.red -r 1 -F 100 --trace -");
    assert!(ran.stderr.contains("Losses"), "{ran:?}");
    let trace = ran.ok();
    let header = &lines(&trace)[0];
    assert_eq!([&header["version"], &header["seed"]], [1, 100]);
    assert_eq!(header["settings"]["core_size"], 8000);
    let expected = r##"{"event":"round","round":1,"first":0,"positions":[0]}
{"event":"execute","cycle":1,"warrior":0,"address":0,"instruction":["SPL","B","$",2,"$",0]}
{"event":"spawn","cycle":1,"warrior":0,"address":2}
{"event":"execute","cycle":2,"warrior":0,"address":1,"instruction":["MOV","AB","#",7,"$",9]}
{"event":"write","cycle":2,"warrior":0,"address":10,"instruction":["DAT","F","$",0,"$",7]}
{"event":"execute","cycle":3,"warrior":0,"address":2,"instruction":["DAT","F","$",0,"$",0]}
{"event":"process_death","cycle":3,"warrior":0,"address":2}
{"event":"execute","cycle":4,"warrior":0,"address":2,"instruction":["DAT","F","$",0,"$",0]}
{"event":"process_death","cycle":4,"warrior":0,"address":2}
{"event":"warrior_death","cycle":4,"warrior":0}
{"event":"end","round":1,"cycles":4,"instructions":4,"survivors":[]}
"##;
    assert_eq!(trace.split_once('\n').unwrap().1, expected);
}

#[test]
fn the_writes_give_the_final_core_of_each_round() {
    let folder = Folder::with_warriors();
    let files = ["switcher.red", "paper.red", "scanner.red"];
    let line = format!("battle {} -r 4 -c 1500 -F 777 --format json", files.join(" "));
    assert_eq!(folder.tercet(&format!("{line} --trace t.jsonl")).ok(), folder.tercet(&line).ok());

    let settings = Settings { cycles: 1500, ..Settings::default() };
    let warriors = files.map(|file| {
        let mut sources = Sources::default();
        let id = sources.add(Source::from_file(file.as_ref(), folder.read(file).into_bytes()));
        assemble(&sources, id, &Options::new(settings)).warrior.unwrap()
    });
    let battle = Battle::new(settings, 4, Seed::Position(777));
    let mut placer = battle.dealer(&warriors.each_ref()).unwrap();
    let mut engine = Engine::new(&settings, &warriors.each_ref()).unwrap();

    let lines = lines(&folder.read("t.jsonl"));
    let (mut core, mut rounds, mut reads) = (Vec::new(), 0, 0);
    for line in &lines[1..] {
        let address = || line["address"].as_u64().unwrap() as usize;
        match line["event"].as_str().unwrap() {
            "round" => {
                core = vec![cell(&Instruction::EMPTY); 8000];
                for index in 0..files.len() {
                    let code = lines[0]["warriors"][index]["code"].as_array().unwrap();
                    let position = line["positions"][index].as_u64().unwrap() as usize;
                    core[position..][..code.len()].clone_from_slice(code);
                }
            }
            "execute" => assert_eq!(core[address()], line["instruction"]),
            "write" => core[address()] = line["instruction"].clone(),
            "read" => reads += 1,
            "end" => {
                assert_eq!(line["instructions"], engine.play(&placer.deal()).steps);
                assert!(engine.core().iter().map(cell).eq(core.drain(..)), "{line}");
                rounds += 1;
            }
            _ => {}
        }
    }
    assert!(rounds == 4 && reads > 0);
}

#[test]
fn a_refused_battle_leaves_files_alone() {
    let folder = Folder::with_warriors();
    folder.write("t.jsonl", "earlier");
    folder.tercet("battle imp.red paper.red --trace ./imp.red").fails(2, "is an input");
    folder.tercet("battle imp.red paper.red -F 1 --trace t.jsonl").fails(2, "the seed");
    assert_eq!(folder.read("t.jsonl"), "earlier");
}
