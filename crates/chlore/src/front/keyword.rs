//! The reserved words.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::graph::{Arithmetic, Comparison, Op, Type};

#[derive(Clone, Copy)]
pub(super) enum Keyword {
    Instruction(Instruction),
    Push(Type),
    Type(Type),
    If,
    Else,
    Set,
    Import,
    Struct,
    SizeOf,
    AlignOf,
    Hidden,
    Exposed,
}

/// A word that is a whole statement.
#[derive(Clone, Copy)]
pub(super) enum Instruction {
    Op(Op),
    /// Two operations do the work of this one.
    Pair(Op, Op),
    PushPc,
    Jump,
    Return,
    Halt,
    HaltWithStatus,
    ForcePanic,
}

/// `p` is last, since there is no arithmetic on it but `addp` and `subp`.
const TYPES: [(&str, Type); 8] = [
    ("c", Type::C),
    ("s", Type::S),
    ("i", Type::I),
    ("l", Type::L),
    ("uc", Type::UC),
    ("us", Type::US),
    ("ui", Type::UI),
    ("p", Type::L),
];

static KEYWORDS: LazyLock<HashMap<String, Keyword>> = LazyLock::new(|| {
    use Arithmetic::*;
    use Comparison::*;
    let op = |op| Keyword::Instruction(Instruction::Op(op));
    let pair = |first, second| Keyword::Instruction(Instruction::Pair(first, second));
    let plain = [
        ("if", Keyword::If),
        ("else", Keyword::Else),
        ("set", Keyword::Set),
        ("import", Keyword::Import),
        ("struct", Keyword::Struct),
        ("sizeof", Keyword::SizeOf),
        ("alignof", Keyword::AlignOf),
        ("hidden", Keyword::Hidden),
        ("exposed", Keyword::Exposed),
        ("addp", op(Op::Offset(false))),
        ("subp", op(Op::Offset(true))),
        ("eq", op(Op::Compare(Equal))),
        ("ne", op(Op::Compare(Unequal))),
        ("gt", op(Op::Compare(Greater))),
        ("ls", op(Op::Compare(Less))),
        ("ge", op(Op::Compare(AtLeast))),
        ("le", op(Op::Compare(AtMost))),
        ("zr", pair(Op::Push(0), Op::Compare(Equal))),
        ("nz", pair(Op::Push(0), Op::Compare(Unequal))),
        ("dup", op(Op::Pick(0))),
        ("over", op(Op::Pick(1))),
        ("swap", op(Op::Roll(1))),
        ("pop", op(Op::Pop)),
        ("decsp", op(Op::Pop)),
        ("incsp", op(Op::Grow)),
        ("pushsp", op(Op::Depth)),
        ("copy", op(Op::PickAt)),
        ("put", op(Op::PokeAt)),
        ("pcopy", op(Op::RollAt)),
        ("popa", pair(Op::RollAt, Op::Pop)),
        ("pushcs", op(Op::CodeSize)),
        ("pushlt", op(Op::Push(0))),
        ("panic", op(Op::Panic)),
        ("open", op(Op::Open)),
        ("invoke", op(Op::Invoke)),
        ("call", op(Op::CallAt)),
        ("pushpc", Keyword::Instruction(Instruction::PushPc)),
        ("rcall", Keyword::Instruction(Instruction::Jump)),
        ("ret", Keyword::Instruction(Instruction::Return)),
        ("hlt", Keyword::Instruction(Instruction::Halt)),
        ("exit", Keyword::Instruction(Instruction::Halt)),
        ("hltr", Keyword::Instruction(Instruction::HaltWithStatus)),
        ("force_panic", Keyword::Instruction(Instruction::ForcePanic)),
    ];
    let mut words: HashMap<_, _> =
        plain.into_iter().map(|(word, keyword)| (word.to_owned(), keyword)).collect();
    for (name, kind) in TYPES {
        words.insert(name.to_owned(), Keyword::Type(kind));
        words.insert(format!("push{name}"), Keyword::Push(kind));
        for prefix in ["", "v", "a", "va"] {
            words.insert(format!("{prefix}load{name}"), op(Op::Load(kind)));
            words.insert(format!("{prefix}store{name}"), op(Op::Store(kind)));
        }
    }
    let stems = ["add", "sub", "mul", "div", "rem", "and", "or", "xor", "lsh", "rsh"];
    for &(name, kind) in &TYPES[..7] {
        for (stem, operation) in
            stems.into_iter().zip([Add, Sub, Mul, Div, Rem, And, Or, Xor, ShiftLeft, ShiftRight])
        {
            words.insert(format!("{stem}{name}"), op(Op::Arithmetic(operation, kind)));
        }
        words.insert(format!("not{name}"), pair(Op::Push(-1), Op::Arithmetic(Xor, kind)));
    }
    for (prefix, register) in
        ["", "v"].into_iter().flat_map(|prefix| (0..8).map(move |register| (prefix, register)))
    {
        words.insert(format!("{prefix}get{register}"), op(Op::Get(register)));
        words.insert(format!("{prefix}write{register}"), op(Op::Set(register)));
    }
    words
});

pub(super) fn keyword(word: &str) -> Option<Keyword> {
    KEYWORDS.get(word).copied()
}

pub(super) fn keywords() -> impl Iterator<Item = &'static str> {
    KEYWORDS.keys().map(String::as_str)
}

/// For a jump of the dialect of before August 2023: how it is written today.
pub(super) fn modern_form(word: &str) -> Option<String> {
    let test = match word {
        "jmp" => return Some("pushp LABEL rcall".to_owned()),
        "jz" => "zr",
        "jnz" | "jeq" | "jne" | "jgt" | "jls" | "jge" | "jle" => &word[1..],
        _ => return None,
    };
    Some(format!("if({test}){{ pushp LABEL rcall }}"))
}
