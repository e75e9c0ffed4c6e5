//! What each reserved word does, for editors.

use tercet_source::{Class, Word};

use super::keyword::{Instruction, Keyword, keyword, keywords};
use crate::graph::{Arithmetic, Comparison, Op, Type};

pub(super) fn class(keyword: Keyword) -> Class {
    match keyword {
        Keyword::Instruction(_) | Keyword::Push(_) => Class::Instruction,
        Keyword::Type(_) => Class::Type,
        _ => Class::Keyword,
    }
}

pub(super) fn words() -> Vec<Word> {
    let word = |name: &str| {
        let keyword = keyword(name)?;
        let (effect, about) = describe(keyword);
        let signature = format!("{name} {effect}").trim_end().to_owned();
        Some(Word { signature, about, ..Word::plain(name, class(keyword)) })
    };
    keywords().filter_map(word).collect()
}

/// The stack effect, with the top on the right, and the meaning.
fn describe(keyword: Keyword) -> (&'static str, String) {
    let (effect, about) = match keyword {
        Keyword::Instruction(Instruction::Op(op)) => return operation(op),
        Keyword::Instruction(Instruction::Pair(_, second)) => match second {
            Op::Compare(Comparison::Equal) => ("( x -- f )", "1 if x is 0, or else 0"),
            Op::Compare(_) => ("( x -- f )", "0 if x is 0, or else 1"),
            Op::Arithmetic(_, kind) => {
                return ("( x -- r )", format!("Flips every bit of x, as {}", width(kind)));
            }
            _ => ("( k -- )", "Deletes cell k, counted from the bottom"),
        },
        Keyword::Instruction(Instruction::PushPc) => ("( -- address )", "Pushes its own address"),
        Keyword::Instruction(Instruction::Jump) => ("( address -- )", "Jumps"),
        Keyword::Instruction(Instruction::Return) => ("( -- )", "Returns from the latest call"),
        Keyword::Instruction(Instruction::Halt) => ("( -- )", "Stops with status 0"),
        Keyword::Instruction(Instruction::HaltWithStatus) => ("( n -- )", "Stops with status n"),
        Keyword::Instruction(Instruction::ForcePanic) => ("( -- )", "Stops with a fault"),
        Keyword::Push(kind) => {
            return ("( -- v )", format!("Pushes its operand, as {}", width(kind)));
        }
        Keyword::Type(kind) => return ("", format!("A type of {}", width(kind))),
        Keyword::If => ("( f -- )", "Runs its condition, pops f, and runs its arm if f is not 0"),
        Keyword::Else => ("", "The arm that runs if the condition gives 0"),
        Keyword::Set => ("", "Defines a constant"),
        Keyword::Import => ("", "Puts in the statements of another file"),
        Keyword::Struct => ("", "Defines a layout, without padding"),
        Keyword::SizeOf => ("( -- n )", "Pushes the size of a type or a struct"),
        Keyword::AlignOf => ("( -- n )", "Pushes the alignment of a type or a struct"),
        Keyword::Hidden => ("", "Keeps a label to its own unit"),
        Keyword::Exposed => ("", "Lets every unit use a label"),
    };
    (effect, about.to_owned())
}

fn operation(op: Op) -> (&'static str, String) {
    let (effect, about) = match op {
        Op::Arithmetic(operation, kind) => {
            let result = match operation {
                Arithmetic::Add => "x + y",
                Arithmetic::Sub => "x - y",
                Arithmetic::Mul => "x times y",
                Arithmetic::Div => "x / y, rounded toward zero",
                Arithmetic::Rem => "The remainder of x / y",
                Arithmetic::And => "The bitwise and of x and y",
                Arithmetic::Or => "The bitwise or of x and y",
                Arithmetic::Xor => "The bitwise exclusive or of x and y",
                Arithmetic::ShiftLeft => "x shifted left by y",
                Arithmetic::ShiftRight => "x shifted right by y, bringing in zeros",
            };
            return ("( y x -- r )", format!("{result}, as {}", width(kind)));
        }
        Op::Compare(comparison) => {
            let sign = match comparison {
                Comparison::Equal => "=",
                Comparison::Unequal => "!=",
                Comparison::Greater => ">",
                Comparison::Less | Comparison::Below => "<",
                Comparison::AtLeast => ">=",
                Comparison::AtMost => "<=",
            };
            return ("( y x -- f )", format!("1 if x {sign} y, or else 0"));
        }
        Op::Get(register) => return ("( -- v )", format!("Reads register {register}")),
        Op::Set(register) => return ("( v -- )", format!("Writes register {register}")),
        Op::Load(kind) => return ("( pointer -- v )", format!("Loads {}", width(kind))),
        Op::Store(kind) => return ("( v pointer -- )", format!("Stores {}", width(kind))),
        Op::Offset(false) => ("( n pointer -- pointer )", "Moves a pointer n bytes on"),
        Op::Offset(true) => ("( n pointer -- pointer )", "Moves a pointer n bytes back"),
        Op::Pick(0) => ("( a -- a a )", "Copies the top cell"),
        Op::Pick(_) => ("( a b -- a b a )", "Copies the cell below the top"),
        Op::Roll(_) => ("( a b -- b a )", "Exchanges the top two cells"),
        Op::Pop => ("( a -- )", "Drops the top cell"),
        Op::Grow => ("( -- v )", "Undoes a pop just before it, or else pushes 0"),
        Op::Depth => ("( -- n )", "Pushes how many cells there were"),
        Op::PickAt => ("( k -- v )", "Reads cell k, counted from the bottom"),
        Op::PokeAt => ("( v k -- )", "Writes cell k, counted from the bottom"),
        Op::RollAt => ("( k -- v )", "Moves cell k, counted from the bottom, to the top"),
        Op::CodeSize => ("( -- n )", "Pushes the size of the code"),
        Op::Push(_) => ("( -- 0 )", "Pushes 0"),
        Op::Panic => ("( f -- )", "Stops with a fault if f is not 0"),
        Op::Open => ("( path -- )", "Loads a native library"),
        Op::Invoke => ("( ... path name -- ... )", "Calls a function of a library"),
        Op::CallAt => ("( address -- )", "Jumps, and remembers where to return"),
        // No word stands for the rest.
        _ => ("", ""),
    };
    (effect, about.to_owned())
}

fn width(kind: Type) -> String {
    format!("{} {} bits", 8 * kind.bytes, if kind.signed { "signed" } else { "unsigned" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_instruction_has_an_effect_and_a_meaning() {
        for word in words() {
            assert!(!word.about.is_empty(), "{}", word.name);
            assert!(word.class != Class::Instruction || word.signature.contains("--"), "{word:?}");
        }
    }
}
