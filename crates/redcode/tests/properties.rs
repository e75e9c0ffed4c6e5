//! Properties of all inputs, tried on seeded random ones.

mod common;

use common::{DIALECTS, Run};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use tercet_mars::{Dialect, Instruction, Mode, Modifier, Opcode, Settings, Warrior};
use tercet_redcode::{Options, Registers, evaluate, listing, load_file};

const CORE_SIZE: u32 = 1_000_000;

fn instruction() -> impl Strategy<Value = Instruction> {
    let (mode, number) = (|| select(Mode::ALL), || prop_oneof![0..9_u32, 0..CORE_SIZE]);
    (select(Opcode::ALL), select(Modifier::ALL), mode(), mode(), number(), number()).prop_map(
        |(opcode, modifier, a_mode, b_mode, a, b)| Instruction {
            opcode,
            modifier,
            a_mode,
            b_mode,
            a,
            b,
        },
    )
}

/// An expression with no more parentheses than the grammar needs, its level and its value.
fn expression() -> impl Strategy<Value = (String, u8, i64)> {
    type Operator = (&'static str, u8, fn(i64, i64) -> Option<i64>);
    const OPERATORS: &[Operator] = &[
        ("*", 6, i64::checked_mul),
        ("/", 6, i64::checked_div),
        ("%", 6, i64::checked_rem),
        ("+", 5, i64::checked_add),
        ("-", 5, i64::checked_sub),
        ("<", 4, |a, b| Some((a < b).into())),
        ("<=", 4, |a, b| Some((a <= b).into())),
        (">", 4, |a, b| Some((a > b).into())),
        (">=", 4, |a, b| Some((a >= b).into())),
        ("==", 3, |a, b| Some((a == b).into())),
        ("!=", 3, |a, b| Some((a != b).into())),
        ("&&", 2, |a, b| Some((a != 0 && b != 0).into())),
        ("||", 1, |a, b| Some((a != 0 || b != 0).into())),
    ];
    let number = (-9..10_i64).prop_map(|value| (value.to_string(), 7, value));
    number.prop_recursive(4, 16, 2, |inner| {
        (inner.clone(), select(OPERATORS), inner).prop_map(|(left, (sign, level, apply), right)| {
            let Some(value) = apply(left.2, right.2) else { return left };
            let left = if left.1 < level { format!("({})", left.0) } else { left.0 };
            let right = if right.1 <= level { format!("({})", right.0) } else { right.0 };
            (format!("{left}{sign}{right}"), level, value)
        })
    })
}

const SAMPLES: &[&str] = &[
    include_str!("cases/equ.red"),
    include_str!("cases/loops.red"),
    include_str!("cases/mail.red"),
    include_str!("cases/marks.red"),
    include_str!("cases/typos.red"),
];

const SCRAPS: &[&str] = &[
    "",
    "\n",
    "\\\n",
    "\\\\\n\n",
    " ",
    ";",
    ",",
    ".",
    ":",
    "&",
    "(",
    "=",
    "0",
    "é",
    "\u{a0}",
    "\0",
    " for ",
    "\nrof\n",
    " equ ",
    "\nequ ",
    " end ",
    "\n;redcode\n",
    "\n;assert ",
    "CURLINE",
    "    T",
];

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1994),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn listings_and_load_files_read_back(
        cells in vec((instruction(), any::<bool>()), 1..12),
        start in any::<Index>(),
        pin in proptest::option::of(-99_999_999..99_999_999_i64),
        [name, author] in ["[A-Za-z][ -~]{0,12}", "[A-Za-z][ -~]{0,12}"],
        dialect in select(&DIALECTS[..]),
    ) {
        let (code, marks): (Vec<_>, Vec<_>) = cells.into_iter().unzip();
        let settings = Settings { dialect, ..Settings::default().with_core_size(CORE_SIZE) };
        let bare = Warrior { start: start.index(code.len()) as u32, ..Warrior::new(code) };
        let read = |text: String| Run::with(&text, &Options::new(settings)).assembly;

        let named = Warrior { name, author, ..bare.clone() };
        let assembly = read(listing(&named, &marks, &settings));
        prop_assert_eq!(assembly.diagnostics, []);
        prop_assert_eq!((assembly.warrior, assembly.marks), (Some(named), marks));

        let pinned = Warrior { pin, ..bare };
        prop_assert_eq!(read(load_file(&pinned, &settings)).warrior, Some(pinned));
    }

    #[test]
    fn icws88_listings_and_load_files_read_back(
        lines in vec("(mov #|add @|cmp <|slt #|djn |spl @)-?[0-9]{1,4}, [$@<][0-9]|dat <[0-9]", 1..8),
        start in any::<Index>(),
    ) {
        let options = Options::new(Settings::preset("88").unwrap());
        let source = format!("{}\nend {}", lines.join("\n"), start.index(lines.len()));
        let warrior = Run::with(&source, &options).assembly.warrior.unwrap();
        for text in [listing(&warrior, &[], &options.settings), load_file(&warrior, &options.settings)] {
            prop_assert_eq!(Run::with(&text, &options).assembly.warrior, Some(warrior.clone()));
        }
    }

    #[test]
    fn precedence_is_the_grammars_and_a_difference_is_reported((text, _, value) in expression()) {
        let in_dialect = |dialect| evaluate(&text, &mut Registers::default(), dialect);
        prop_assert_eq!(in_dialect(Dialect::Standard), Ok(value));
        let warned = Run::new(&format!("dat #{text}")).codes() == ["dialect-grouping"];
        prop_assert_eq!(warned, in_dialect(Dialect::Pmars092) != Ok(value));
    }

    #[test]
    fn mangled_text_gives_a_warrior_or_an_error_at_a_real_place(
        sample in select(SAMPLES),
        edits in vec((any::<Index>(), 0..6_usize, select(SCRAPS)), 1..12),
        dialect in select(&DIALECTS[..]),
    ) {
        let mut text = sample.to_owned();
        for (at, length, scrap) in edits {
            let start = text.floor_char_boundary(at.index(text.len()));
            text.replace_range(start..text.floor_char_boundary(start + length), scrap);
        }
        let Run { sources, file, assembly } = Run::in_dialect(&text, dialect);
        let has_error = assembly.diagnostics.iter().any(|diagnostic| diagnostic.is_error());
        prop_assert_eq!(assembly.warrior.is_none(), has_error);
        let messages = assembly.diagnostics.iter().flat_map(|diagnostic| {
            diagnostic.related.iter().map(|related| related.0).chain([diagnostic.span])
        });
        let symbols = assembly.symbols.iter().flat_map(|symbol| {
            symbol.uses.iter().copied().chain(symbol.text).chain([symbol.span])
        });
        for span in messages.chain(symbols).chain(assembly.origins.iter().map(|origin| origin.span)) {
            prop_assert!(sources[file].text().get(span.range()).is_some(), "{span:?}");
        }
    }
}
