//! The page of `tercet replay`, in Chromium.

use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use serde_json::{Value, json};
use tercet_arena::{Battle, Workers, replay};
use tercet_mars::{
    Dialect, Event, Instruction, Mode, Modifier, Opcode, PSpace, Seed, Settings, Stepper, Warrior,
};
use tercet_redcode::{Options, assemble};
use tercet_source::{Source, Sources};

use crate::browser::Browser;
use crate::support::{Folder, files_in, repository};

/// Seeks to each of some moments in a page's data, and lists the queues and the written cells.
const STATES: &str = r#"
    const timeline = new Timeline(arguments[0]);
    const { machine } = timeline;
    const cell = (at) => `${at} ${machine.writer[at]} ${machine.spell(at).join(" ")}`;
    return [timeline.steps, arguments[1].map((steps) => {
        timeline.seek(steps);
        const cells = [...machine.writer.keys()].filter((at) => machine.writer[at] >= 0);
        return [cells.map(cell).join("\n"), machine.queues.map((queue) => queue.list().join())];
    })];"#;

/// What `STATES` should give for one moment.
fn state(stepper: &Stepper, writers: &[Option<usize>], warriors: usize) -> Value {
    let signed = |number| tercet_mars::signed(number, writers.len() as u32);
    let cell = |(at, writer): (usize, &Option<usize>)| {
        let Instruction { opcode, modifier, a_mode, a, b_mode, b } = stepper.core()[at];
        let (a, b) = (signed(a), signed(b));
        writer.map(|writer| format!("{at} {writer} {opcode}.{modifier} {a_mode}{a} {b_mode}{b}"))
    };
    let cells: Vec<_> = writers.iter().enumerate().filter_map(cell).collect();
    let queue = |at| Vec::from_iter(stepper.queue(at).iter().map(u32::to_string)).join(",");
    json!([cells.join("\n"), (0..warriors).map(queue).collect::<Value>()])
}

/// Compares the last round of a battle at several moments, going backwards and then forwards.
fn compare(browser: &Browser, battle: &Battle, warriors: &[Warrior]) {
    let (settings, warriors) = (&battle.settings, &Vec::from_iter(warriors));
    let mut placer = battle.dealer(warriors).unwrap();
    let mut pspace = PSpace::new(settings, warriors);
    for _ in 1..battle.rounds {
        let mut stepper = Stepper::new(settings, warriors, &placer.deal(), pspace).unwrap();
        stepper.finish(&mut |_, _| {});
        pspace = stepper.pspace().clone();
    }
    let placement = placer.deal();
    let mut stepper = Stepper::new(settings, warriors, &placement, pspace).unwrap();
    let mut writers = vec![None; settings.core_size as usize];
    for (index, warrior) in warriors.iter().enumerate() {
        writers[placement.position(index) as usize..][..warrior.code.len()].fill(Some(index));
    }
    let end = stepper.clone().finish(&mut |_, _| {}).steps;
    let moments = [0, end / 50, end / 3, end - 1, end];
    let states = moments.map(|steps| {
        while stepper.steps() < steps {
            stepper.step(&mut |warrior, event| {
                if let Event::Write(address, ..) = event {
                    writers[address as usize] = Some(warrior);
                }
            });
        }
        state(&stepper, &writers, warriors.len())
    });

    let order = [4, 2, 0, 1, 3];
    let data = replay(battle, warriors, battle.rounds, Workers::default()).unwrap();
    let found = browser.run(STATES, json!([data.json(), order.map(|at| moments[at])]));
    assert_eq!(found[0], end);
    for (index, at) in order.into_iter().enumerate() {
        assert!(found[1][index] == states[at], "step {}: {battle:?} {warriors:?}", moments[at]);
    }
}

fn random_battle(random: &mut SmallRng) -> (Battle, Vec<Warrior>) {
    let size = *[80, 80, 97, 120, 800, 100_000].choose(random).unwrap();
    let mut settings = Settings {
        cycles: random.random_range(1..1500),
        processes: random.random_range(1..70),
        length: 16,
        distance: 16,
        pspace_size: random.random_range(1..6),
        ..Settings::default().with_core_size(size)
    };
    let limits = Vec::from_iter((1..=size).filter(|&limit| size.is_multiple_of(limit)));
    let mut limit = || *limits.choose(random).unwrap();
    let (read_limit, write_limit) = (limit(), limit());
    match random.random_range(0..3) {
        0 => settings.dialect = Dialect::Pmars092,
        1 => settings = Settings { read_limit, write_limit, ..settings },
        _ => {}
    }
    let instruction = |random: &mut SmallRng| {
        let mut number = || match random.random_ratio(1, 5) {
            true => random.random_range(0..size),
            false => (size - 5 + random.random_range(0..11)) % size,
        };
        let (a, b) = (number(), number());
        let opcode = *Opcode::ALL.choose(random).unwrap();
        Instruction {
            opcode: if random.random_ratio(1, 6) { Opcode::Spl } else { opcode },
            modifier: *Modifier::ALL.choose(random).unwrap(),
            a_mode: *Mode::ALL.choose(random).unwrap(),
            b_mode: *Mode::ALL.choose(random).unwrap(),
            a,
            b,
        }
    };
    let count = random.random_range(1..=4);
    let warrior = |_| Warrior {
        start: random.random_range(0..4),
        pin: random.random_bool(0.5).then_some(7),
        ..Warrior::new((0..16).map(|_| instruction(random)).collect())
    };
    let warriors = (0..count).map(warrior).collect();
    let seed = Seed::Position(random.random_range(17..9999));
    (Battle::new(settings, random.random_range(1..4), seed), warriors)
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn the_page_plays_as_the_stepper_does() {
    let folder = Folder::with_warriors();
    folder.tercet("replay imp.red").ok();
    let browser = Browser::start();
    browser.open(&folder.path("battle.html"), "#cycle=0");

    let mut random = SmallRng::seed_from_u64(5);
    for _ in 0..400 {
        let (battle, warriors) = random_battle(&mut random);
        compare(&browser, &battle, &warriors);
    }

    let settings = Settings::default();
    let read = |path: &std::path::PathBuf| {
        let mut sources = Sources::default();
        let id = sources.add(Source::from_file(path, std::fs::read(path).unwrap()));
        assemble(&sources, id, &Options::new(settings)).warrior.unwrap()
    };
    let examples =
        Vec::from_iter(files_in(&repository("examples/redcode"), "red").iter().map(read));
    let crowd = Vec::from_iter(examples.iter().cycle().take(36).cloned());
    let battle = Battle::new(settings, 2, Seed::Position(4000));
    for warriors in examples.windows(2).chain([&crowd[..]]) {
        compare(&browser, &battle, warriors);
    }
    browser.assert_quiet(1);
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn the_controls_work() {
    const NAME: &str = "</script><!--<b>Bomber";
    let [home, end, left, right] = ["\u{e011}", "\u{e010}", "\u{e012}", "\u{e014}"];
    let folder = Folder::new();
    folder.write("a.red", format!(";name {NAME}\nadd #4, 3\nmov 2, @2\njmp -2\ndat #0, #0\n"));
    folder.write("b.red", ";name Sitter\njmp 0\n");
    folder.tercet("replay a.red b.red -F 4001").ok();
    let browser = Browser::start();
    browser.open(&folder.path("battle.html"), "#cycle=30");

    let settled = |expression: &str| browser.once("!player.frameIsDue", expression);
    let text = |selector: &str| settled(&format!("document.querySelector('{selector}').innerText"));
    let cycle = || settled("byId('cycle').valueAsNumber");
    let current = || text(".line.current").as_str().unwrap().replace('\n', " ");
    let within = |id: &str, x: &str, y: &str| {
        settled(&format!(
            "(box => [box.x + box.width * {x}, box.y + box.height * {y}].map(Math.floor))
                (byId('{id}').getBoundingClientRect())"
        ))
    };
    assert_eq!(text("h1"), format!("{NAME} vs Sitter"));
    assert_eq!(text("#result"), "A tie after 80,000 cycles");
    assert_eq!(cycle(), 30);

    // The 100th bomb falls on cell 403 in cycle 299.
    let [column, row] = ["403 % player.core.columns", "Math.floor(403 / player.core.columns)"];
    let [x, y] = [(column, "columns"), (row, "rows")]
        .map(|(at, count)| format!("({at} + 0.5) / player.core.{count}"));
    let pixel = || {
        settled(
            "(copy => (copy.drawImage(byId('core'), ...player.core.corner(403), 1, 1, 0, 0, 1, 1),
                [...copy.getImageData(0, 0, 1, 1).data]))(new OffscreenCanvas(1, 1).getContext('2d'))",
        )
    };
    browser.point(&within("core", &x, &y), false);
    browser.run("location.hash = '#cycle=298'", json!([]));
    browser.once("player.machine.cycle === 298", "0");
    assert_eq!((current(), text("#written")), ("403 DAT.F $0, $0".into(), "Never written".into()));
    let empty = pixel();
    browser.press(right);
    assert_eq!(current(), "403 DAT.F #0, #400");
    assert_eq!(text("#written"), format!("Written by {NAME} in cycle 299"));
    assert_ne!(pixel(), empty);
    browser.press(left);
    assert_eq!((current(), pixel()), ("403 DAT.F $0, $0".into(), empty));

    browser.press(end);
    assert_eq!(cycle(), 80_000);
    browser.press(home);
    browser.click("#forward");
    assert_eq!(
        (text("#subject"), current()),
        ("Next for Sitter".into(), "4001 JMP.B $0, $0".into())
    );
    browser.press("...,");
    browser.click("#back");
    assert_eq!(current(), "1 MOV.I $2, @2");

    for (id, share) in [("scrubber", 0.75), ("plot", 0.25)] {
        browser.point(&within(id, &share.to_string(), "0.5"), true);
        assert!((cycle().as_f64().unwrap() / 80_000.0 - share).abs() < 0.02, "{id}: {}", cycle());
    }

    browser.click("#start");
    browser.press("--+");
    assert_eq!(settled("byId('speed').value"), "1000");
    browser.click("#play");
    browser.once("byId('cycle').value > 100", "0");
    browser.press(" ");
    assert_eq!(settled("byId('play').ariaLabel"), "Play");
    assert!(cycle().as_u64() < Some(80_000));
    browser.click("#back");
    browser.press("++++ ");
    assert_eq!(cycle(), 80_000);

    let background = || settled("getComputedStyle(document.body).backgroundColor");
    let before = background();
    browser.click("#theme");
    assert_ne!(background(), before);
    browser.assert_quiet(1);
}
