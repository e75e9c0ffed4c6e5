//! Transcripts of the line debugger, beside those of pMARS.

use std::time::Duration;

use rand::prelude::*;

use crate::support::{Folder, Ran, TERCET};
use crate::{peer, warriors};

const MACROS: &str = "\
A line without the sign is a comment.
two steps= step~step
near= @l pc~l -2,+2
sum= @ca t=i=0~!!~@ca t=t+(i=i+1)~if i<n~!~ca t
open= echo in~!!~echo again
nested= m twosteps~m near
long= echo one~\\
echo two
stop= echo last~reset~echo never
near= @l pc~l -1,+1
";

/// One script for each group of commands. A `|` ends a line.
const SCRIPTS: &[&str] = &[
    "",
    "step|s||STEPPING|skip 10|sk 0|skip|sk 1,2|sk -4|thread|th|@s|&s|s 3|r|quit",
    "sk 40|r|execute 2|r|x 1,2|ex|xec pc+1|r|th 4|go 1|r|p|c 2",
    "go|r|p|l|ca cycle,round|go|r|progress|s|r|go|go|go|go",
    "l 0,5|l|l .,+2|l ,+1|l -3,|l $,1|$-1|l a,b|l pc1|l pc2|l 1+|l ,|  |l lines",
    "l 0,22|l 0,23|l 0,24||l 0,100|a|l 0,100| |q|@l 0,100|l 0,60~ ~q~ec end|l 0,70",
    "search mov|se|se dat*#|se m?v|se j m p|l 3|se nothing|se ,|se 0*1",
    "trace 1,2|l 0,3|go|go|untrace 1|t 50|l 50|u 0,$|t x y|u )|go|go",
    "t 0,9|moveable off|sk 99|se T|mo on|sk 99|se T|se T|mo|mo x|go|go|go",
    "edit 50,52|mov 1,2| |jmp CURLINE|e 50|mov 1|e 50|here|e 50|;trace|e 51|dat 3|l 50,52|c",
    "e pc|dat 0|s|s|e .~jmp 0~l .|ca q=5|e 60|dat q,q=7|ca q|e 1|dat 1/0|e 1|5|go",
    "fill 30,40|spl #1,<CORESIZE-1|l 29,41|f 5,7~dat z=z+1~l 5,7|f $,1|nop 1|l $,2|f 3| |c",
    "sk 50|pqueue|l 0,$|a|ca $,pc|s|e 1|dat 9|t 0,1|pq 2|l 0,2|pq 9|se mov|pq off|l .",
    "wqueue|l 0,$|ca pc,pc1|s|s|e 0|jmp 0|t 0,$|l 0,$|wq off|go",
    "pspace|l 0,3|e 1,2|5|-1|f 4,6|2*3|l 0,7|ca a,$|ps 2|e 0|1/0|e 0|)|f 1|9|s|ps off|r|go|go|r",
    "calc 1+2*3|ca 1,2|ca x=4|ca x*x,-1|ca|ca 1/0|ca 1 2|ca 3,|ca 4000000000*4000000000|ca 1;",
    "echo Some Text  |ec|rem x=3|ca x|if 0|ec no|ec yes|if 1~ec a~if 0~ec b~ec c|if )|cls|@clear",
    "ec a~~ec b~|ec a~reset~ec b| ec unsaved||ec a\\|b|bogus|  @what 1|display|switch|close",
    "s~!3|!!~ec a~!!~ec b~!2~!3~ec c|ec a~!2~ec b~!2|if 0~!!~ec a~!!~ec b~!2~!2~ec c|ec a~!)|!3",
    "@ca i=0~!!~ca i=i+1~if i<4~!~ec done|ca n=2~!!~ec x~!n+1|@sk 99~ca cycle~!",
    "macro|m twosteps|m NEAR|ca n=10~m sum|m open~!2|m nested~!2|m long|m stop~ec no|m none",
    "m near,none.mac|m x,user|x= echo typed|.|m x|m ,pmars.mac|@m near|if 0~m near~ec next",
    "write|w log|s|@s|&s|r|p||l 0,30|q|write|s|w log|w log|w no/such|w log|c",
];

/// Returns whether pMARS finished. If it hangs or crashes there is nothing to compare.
fn compare(folder: &Folder, line: &str, script: &str) -> bool {
    let run = |mut command: assert_cmd::Command| {
        folder.write("log", "");
        let ran = Ran::from(command.write_stdin(script).output().unwrap());
        (ran.status, ran.stdout + "\nThe log:\n" + &folder.read("log"))
    };
    let mut pmars = folder.command(peer("pmars-tty"), line);
    pmars.timeout(Duration::from_secs(2));
    let (Some(status), theirs) = run(pmars) else { return false };
    let (our_status, ours) = run(folder.command(TERCET, &format!("pmars --dialect 0.9.2 {line}")));
    let (ours, theirs): (Vec<_>, Vec<_>) =
        (ours.split('\n').collect(), theirs.split('\n').collect());
    let differs = |&at: &usize| match (ours.get(at), theirs.get(at)) {
        (Some(ours), Some(theirs)) => !agree(ours, theirs),
        _ => true,
    };
    if let Some(at) = (0..ours.len().max(theirs.len())).find(differs) {
        let near = |lines: &[&str]| lines[at.saturating_sub(6)..lines.len().min(at + 2)].join("\n");
        panic!("pmars {line}\n{script}\nOurs:\n{}\nTheirs:\n{}", near(&ours), near(&theirs));
    }
    assert_eq!(our_status, Some(status), "pmars {line}\n{script}");
    true
}

/// Whether two lines agree, but for what pMARS reads from a part of its queues that is not in use.
fn agree(ours: &str, theirs: &str) -> bool {
    let dead = |line: &str| {
        let start = line.strip_suffix("] has 0 active processes")?.rsplit_once('[')?.0;
        Some(start.to_owned())
    };
    // It leaves out the end of a queue that wraps around in its memory.
    let wrapped = theirs.trim_start_matches(".. ");
    ours == theirs
        || dead(ours).is_some_and(|start| Some(start) == dead(theirs))
        || (wrapped.starts_with('[') && wrapped.contains("]-> ") && ours.ends_with(wrapped))
}

#[test]
#[ignore = "needs pMARS"]
fn written_scripts_give_the_same_transcripts() {
    let folder = Folder::with_warriors();
    folder.write("pmars.mac", MACROS);
    for line in [
        "-e -c 900 paper.red",
        "-e -b -c 3000 -r 3 -F 4000 paper.red stone.red",
        "-e -b -o -s 20000 -c 900 -r 2 -f switcher.red paper.red",
        "-e -b -k -c 900 -r 2 -F 900 paper.red imp-ring.red stone.red switcher.red",
    ] {
        for script in SCRIPTS {
            assert!(
                compare(&folder, line, &(script.replace('|', "\n") + "\n")),
                "{line}: {script}"
            );
        }
    }
}

#[test]
#[ignore = "needs pMARS"]
fn comments_enter_the_debugger_alike() {
    let folder = Folder::with_warriors();
    for comment in [
        ";break",
        ";trace",
        ";debug",
        ";debug static\n;break",
        ";debug\n;break",
        ";debug off\n;break",
        ";trace\nnop 0\n;trace off",
    ] {
        folder.write("marked.red", format!(";assert 1\nnop 0\n{comment}\nmov 0, 1\n"));
        for flags in ["", "-Q 1", "-e"] {
            let line = format!("{flags} -c 50 -r 2 -F 400 marked.red stone.red");
            assert!(compare(&folder, &line, "l 0,4\ngo\ngo\nr\ngo\nl 0,4\nquit\n"));
            assert!(compare(&folder, &line, ""));
        }
    }
    let stream = ";redcode\n;assert 1\njmp 0\n;redcode\nstep\nregisters\nquit\n";
    assert!(compare(&folder, "-e -F 400 - stone.red", stream));
}

#[test]
#[ignore = "needs pMARS"]
fn random_scripts_give_the_same_transcripts() {
    let (folder, mut random) = (Folder::new(), SmallRng::seed_from_u64(1993));
    folder.write("pmars.mac", MACROS);
    let mut compared = 0;
    for _ in 0..1000 {
        let count = *[1, 2, 2, 2, 3, 5].choose(&mut random).unwrap();
        let mut line = format!(
            "-e -b -l 8 -S 12 -s {} -c {} -p {} -r {} -F {}",
            [80, 800, 8000, 12_000].choose(&mut random).unwrap(),
            random.random_range(if count > 2 { 300..900 } else { 1..400 }),
            [3, 14, 8000].choose(&mut random).unwrap(),
            random.random_range(1..6),
            random.random_range(8..5000),
        );
        for warrior in 0..count {
            let mark = ["", "", "", ";break\n", ";debug static\n;trace\n"].choose(&mut random);
            let source = warriors::source(&mut random, 8, true);
            let source = source.replacen("step equ", &format!("{}step equ", mark.unwrap()), 1);
            folder.write(&format!("{warrior}.red"), source);
            line += &format!(" {warrior}.red");
        }
        let lines = (0..random.random_range(1..40)).map(|_| chain(&mut random, count) + "\n");
        compared += u32::from(compare(&folder, &line, &lines.collect::<String>()));
    }
    assert!(compared > 950, "pMARS finished only {compared} scripts");
}

fn chain(random: &mut SmallRng, warriors: usize) -> String {
    let [one, two, three] = [(); 3].map(|()| command(random, warriors));
    let passes = random.random_range(1..4);
    match random.random_range(0..12) {
        0 => format!("{one}~{two}~{three}"),
        1 => format!("{one}~rem~!{passes}"),
        2 => format!("{one}~!!~rem~{two}~rem~!{passes}~{three}"),
        3 => format!("if {}%2~!!~{one}~!1~{two}", address(random)),
        4 => format!("{one}~{two}\n"),
        _ => one,
    }
}

fn command(random: &mut SmallRng, warriors: usize) -> String {
    let (at, number) = (address(random), random.random_range(0..30));
    let redcode = ["dat 1", "mov 0,1", "spl 0,<3", "mov.i #2,}1", "jmp -1", "stp 1,#2"];
    let redcode = redcode.choose(random).unwrap();
    let command = match random.random_range(0..26) {
        0..3 => "step".to_owned(),
        3..5 => format!("skip {number}"),
        5..7 => "go".to_owned(),
        7..10 => "registers".to_owned(),
        10 => "progress".to_owned(),
        11 => "thread".to_owned(),
        12..15 => format!("l {at}~l .,+{}", number % 9),
        15 => format!("calc {at},cycle+round"),
        16 => format!("l {at}~{} .,+{}", ["t", "t", "u"].choose(random).unwrap(), number % 5),
        17 => format!("moveable {}", ["on", "off"].choose(random).unwrap()),
        18 => format!("edit {at}~{redcode}"),
        19 => format!("l {at}~fill .,+2~{redcode}"),
        20 => format!("pq {}~l 0,{}~pq off", number % 4, number % 9),
        21 => format!("ps {}~e {number}~{number}*7~l 0,$~ps off", number % 4),
        // pMARS finds a dead warrior's address in memory that is not in use.
        22 if warriors < 3 => "wq~l 0,$~wq off".to_owned(),
        // It never ends a vain search from address 0.
        23 => format!("l 1~se {}", ["mov", "#*<", "s?l", "T", "-1,"].choose(random).unwrap()),
        24 => format!("step {at}"),
        _ => "m near".to_owned(),
    };
    if random.random_ratio(1, 8) { format!("@{command}") } else { command }
}

fn address(random: &mut SmallRng) -> String {
    let origin = ["pc", "pc", ".", "$", "a", "pc+b", "0"].choose(random).unwrap();
    format!("{origin}{:+}", random.random_range(-3..4))
}
