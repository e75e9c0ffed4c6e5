//! What a mistaken word was meant to be. Meaning comes before spelling: `lt` is one letter from
//! `gt`, but means `ls`.

use tercet_source::{Diagnostic, Span, excerpt, suggest};

use super::comments::HOW_TO_COMMENT;
use super::keyword::{keyword, keywords, modern_form};
use crate::library::definition;

/// Chlore's way, and what other languages call it. A `T` stands for a type.
const INSTRUCTIONS: &[(&str, &[&str])] = &[
    ("ls", &["lt", "less", "lss", "ls", "<"]),
    ("le", &["lte", "leq", "le", "<="]),
    ("gt", &["greater", "gtr", "gr", "gt", ">"]),
    ("ge", &["gte", "geq", "ge", ">="]),
    ("eq", &["equ", "equal", "equals", "eq", "=", "=="]),
    ("ne", &["neq", "noteq", "ne", "!=", "<>"]),
    ("zr", &["eqz", "zero", "iszero", "zr"]),
    ("nz", &["nez", "nonzero", "nz"]),
    ("addT", &["add", "plus", "+"]),
    ("subT", &["sub", "minus", "-"]),
    ("mulT", &["mul", "mult", "times", "imul", "*"]),
    ("divT", &["div", "idiv"]),
    ("remT", &["rem", "mod", "%"]),
    ("andT", &["and", "&", "&&"]),
    ("orT", &["or", "|", "||"]),
    ("xorT", &["xor", "eor", "^"]),
    ("notT", &["not", "invert", "~"]),
    ("lshT", &["lsh", "shl", "lsl", "lshift", "<<"]),
    ("rshT", &["rsh", "shr", "lsr", "rshift", ">>"]),
    ("pushT", &["push", "const", "lit"]),
    ("loadT", &["load", "fetch", "peek"]),
    ("storeT", &["store", "poke"]),
    ("pushc 1 addT", &["inc"]),
    ("pushc -1 addT", &["dec"]),
    ("pushc 0 subT", &["neg", "negate"]),
    ("pop", &["drop", "pop"]),
    ("dup", &["dup", "duplicate"]),
    ("swap", &["swap", "xchg", "exch"]),
    ("swap pop", &["nip"]),
    ("copy", &["pick"]),
    ("pcopy", &["roll"]),
    ("pushsp", &["depth"]),
    ("hlt", &["halt", "stop", "quit", "end"]),
    ("ret", &["return", "rts"]),
    ("rcall", &["goto", "jump"]),
    ("else if", &["elif", "elsif", "elseif"]),
    ("import", &["include"]),
    ("set", &["define"]),
];

/// The library's routines, and what C calls them.
const ROUTINES: &[(&str, &[&str])] = &[
    ("putfmt", &["printf"]),
    ("putstr", &["print", "println"]),
    ("aseg", &["malloc", "alloc", "calloc"]),
    ("rseg", &["realloc"]),
    ("flush", &["free"]),
    ("chrstr", &["strchr"]),
    ("getl", &["scanf"]),
    ("getstr", &["fgets", "getline"]),
    ("openf", &["fopen"]),
    ("closef", &["fclose", "close"]),
    ("readf", &["fread", "read"]),
    ("writef", &["fwrite"]),
];

/// The instruction that does what `word` does elsewhere. The word may end in a type: `modi`.
pub(super) fn by_meaning(word: &str) -> Option<String> {
    for kind in ["", "l", "i", "s", "c", "ui", "us", "uc", "p", "ul"] {
        let Some(stem) = word.strip_suffix(kind) else { continue };
        let Some((ours, _)) = INSTRUCTIONS.iter().find(|(_, theirs)| theirs.contains(&stem)) else {
            continue;
        };
        let typed = ours.replace('T', kind);
        let exists = typed.rsplit(' ').next().and_then(keyword).is_some();
        return Some(if exists { typed } else { ours.replace('T', "l") });
    }
    None
}

/// The library's name for what `word` is in C.
pub(super) fn routine_by_meaning(word: &str) -> Option<&'static str> {
    let (ours, _) = ROUTINES.iter().find(|(_, theirs)| theirs.contains(&word))?;
    Some(ours)
}

/// The keyword that `word` is a slip for. In a short word, another letter is another meaning.
fn by_spelling(word: &str) -> Option<&'static str> {
    let letters = |word: &str| {
        let mut letters = word.as_bytes().to_vec();
        letters.sort_unstable();
        letters
    };
    let is_fair = |&keyword: &&str| {
        word.len() > 3
            || keyword.len() > word.len()
            || keyword.len() > 2 && letters(keyword) == letters(word)
    };
    suggest(word, keywords().filter(is_fair))
}

fn help_for_word(word: &str) -> Option<String> {
    let folded = word.to_ascii_lowercase();
    if keyword(&folded).is_some() {
        return Some(format!("did you mean `{folded}`?"));
    }
    let routine = routine_by_meaning(&folded).unwrap_or(word);
    if let Some(known) = definition(routine).filter(|known| known.native.is_some()) {
        return Some(format!("call `{routine}` of `{}` with `pushp {routine} call`", known.header));
    }
    let stem = folded.trim_end_matches(|c: char| c.is_ascii_digit());
    if matches!(stem, "get" | "write" | "vget" | "vwrite") {
        return Some(format!("there are eight registers: write `{stem}0` to `{stem}7`"));
    }
    if matches!(stem, "while" | "for" | "do") {
        return Some(
            "a loop is a label and a jump: `:again ... if (C) { pushp again rcall }`".into(),
        );
    }
    let meant = by_meaning(&folded).or_else(|| by_spelling(&folded).map(str::to_owned))?;
    Some(format!("did you mean `{meant}`?"))
}

/// The error for a word that stands where an instruction should.
pub(super) fn unknown_instruction(word: &str, span: Span, is_symbol: bool) -> Diagnostic {
    if let Some(modern) = modern_form(word) {
        let message =
            format!("`{word}` is a jump of the older dialect of Chlore, which is not supported");
        return Diagnostic::error("older-dialect", span, message)
            .with_note("until August 2023 there was no `if` or `rcall`, and `call` left its return address on the data stack")
            .with_help(format!("write `{modern}`"));
    }
    let shown = excerpt(word);
    let message = format!("`{shown}` is not an instruction");
    let help = if is_symbol {
        Some(format!("push it with `pushp {shown}`, or call it with `pushp {shown} call`"))
    } else {
        help_for_word(word)
    };
    Diagnostic { help, ..Diagnostic::error("unknown-instruction", span, message) }
}

/// Help for a sign that Chlore does not have, such as `<=` or `#`.
pub(super) fn help_for_sign(sign: &str) -> Option<String> {
    match sign {
        "#" | "\\" | "--" => Some(HOW_TO_COMMENT.to_owned()),
        _ => by_meaning(sign).map(|meant| format!("did you mean `{meant}`?")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_suggestion_is_chlore() {
        for (_, theirs) in INSTRUCTIONS {
            for word in *theirs {
                let meant = by_meaning(word).unwrap();
                let is_valid = |word: &str| keyword(word).is_some() || word.parse::<i8>().is_ok();
                assert!(meant.split(' ').all(is_valid), "{word}: {meant}");
            }
        }
        assert!(ROUTINES.iter().all(|(ours, _)| definition(ours).is_some()));
    }
}
