//! Random warriors, as source text.

use rand::prelude::*;
use tercet_mars::{Mode, Modifier, Opcode};

/// Mostly code that lives a while, written with labels, EQUs, loops and expressions.
pub fn source(random: &mut SmallRng, most_lines: usize, pspace: bool) -> String {
    let lines = random.random_range(1..=most_lines);
    let mut text = format!(";redcode\n;name w{}\n;assert 1\n", random.random::<u16>());
    text += &format!("step equ {}\n", expression(random, 2));
    if pspace && random.random_bool(0.5) {
        text += &format!("pin {}\n", random.random_range(0..2));
    }
    let mut line = 0;
    while line < lines {
        let repeats = random.random_range(1..=(lines - line).min(3));
        text += &match repeats {
            1 => format!("at{line} {}\n", instruction(random, lines, pspace, "1")),
            _ => format!("i for {repeats}\n{}\nrof\n", instruction(random, lines, pspace, "i")),
        };
        line += repeats;
    }
    text + &format!("last end {}\n", random.random_range(0..lines))
}

fn instruction(random: &mut SmallRng, lines: usize, pspace: bool, counter: &str) -> String {
    let opcodes = &Opcode::ALL[..Opcode::ALL.len() - if pspace { 0 } else { 2 }];
    let likely: &[_] =
        if pspace { &[Opcode::Spl, Opcode::Ldp, Opcode::Stp] } else { &[Opcode::Spl, Opcode::Mov] };
    let choices = if random.random_bool(0.4) { likely } else { opcodes };
    let opcode = choices.choose(random).unwrap();
    let modifier = if random.random() {
        format!(".{}", Modifier::ALL.choose(random).unwrap())
    } else {
        String::new()
    };
    let [a, b] = [(); 2].map(|()| {
        let number = match random.random_range(0..8) {
            0 => format!("step*{counter}"),
            1 => format!("last-{}", random.random_range(1..=lines)),
            2 => expression(random, 2),
            _ => random.random_range(-3..4).to_string(),
        };
        format!("{}{number}", Mode::ALL.choose(random).unwrap())
    });
    format!("{opcode}{modifier} {a}, {b}")
}

fn expression(random: &mut SmallRng, depth: u32) -> String {
    match random.random_range(0..if depth == 0 { 1 } else { 4 }) {
        0 => random.random_range(1..60).to_string(),
        1 => format!("({})", expression(random, depth - 1)),
        _ => {
            let (left, right) = (expression(random, depth - 1), expression(random, depth - 1));
            format!("{left}{}{right}", ['+', '-', '*'].choose(random).unwrap())
        }
    }
}

/// An instruction with no blank in it.
pub const JOINED: &str = "dat#7";

/// Ordinary lines of many lengths, and among them [`JOINED`].
pub fn with_joined_operand(random: &mut SmallRng) -> String {
    let mut lines = vec![JOINED.to_owned()];
    for number in 0..random.random_range(0..5) {
        lines.push(match random.random_range(0..6) {
            0 => format!("; remark {}", random.random::<u16>()),
            1 => format!("{}{number}: jmp 1", "x".repeat(random.random_range(1..9))),
            2 => format!("mov.ab 1, {};why", random.random::<u8>()),
            _ => format!("spl {}", random.random_range(0..20_000)),
        });
    }
    lines.shuffle(random);
    let mut text = ";assert 1\n".to_owned();
    for line in lines {
        text += &format!("{}{line}\n", " ".repeat(random.random_range(0..4)));
    }
    text
}

/// Arithmetic without parentheses. Any comparisons in it have `&&` or `||` between them.
pub fn unbracketed(random: &mut SmallRng, has_comparisons: bool) -> String {
    let mut text = random.random_range(1..6).to_string();
    let mut is_compared = false;
    for _ in 0..random.random_range(2..9) {
        let operators: &[&str] = if !has_comparisons || random.random_bool(0.6) {
            &["+", "-", "*", "/", "%"]
        } else {
            is_compared = !is_compared;
            if is_compared { &["<", "<=", ">", ">=", "!="] } else { &["&&", "||"] }
        };
        text += operators.choose(random).unwrap();
        text += &random.random_range(1..6).to_string();
    }
    text
}
