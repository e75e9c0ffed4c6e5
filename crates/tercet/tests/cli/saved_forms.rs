//! Files as people really save them give the clean file's result, in every language.

use crate::support::{Folder, Ran, TERCET};

/// Each has a `~` wherever a non-breaking space may stand.
const SAMPLES: &[(&str, &str, &str)] = &[
    ("red", "battle -r 1 --seed 200", ";name Zoë\nstep~equ~4 ; café\n~add~#step,~2\n jmp~-1\n"),
    #[cfg(feature = "chlore")]
    (
        "chlore",
        "run",
        "import~\"stdlib.chloreh\" import \"io.chloreh\"\n:main ; café\n pushp~\"Zoë\"~pushp putstr call\nhlt\n",
    ),
    #[cfg(feature = "frame")]
    (
        "frame",
        "run",
        "application~CUI; // café\nalias puts in \"msvcrt.dll\" restorestack;\nbegin~puts(~\"Zoë\");\nend.\n",
    ),
];

fn forms(sample: &str) -> Vec<Vec<u8>> {
    let (clean, spaced) = (sample.replace('~', " "), sample.replace('~', "\u{a0}"));
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let latin1 = |text: &str| text.chars().map(|c| c as u8).collect();
    vec![
        format!("\u{feff}{clean}").into(),
        utf16(&format!("\u{feff}{}", clean.replace('\n', "\r\n")), u16::to_le_bytes),
        utf16(&format!("\u{feff}{clean}"), u16::to_be_bytes),
        latin1(&clean),
        latin1(&spaced),
        spaced.into(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.trim_end().into(),
        format!("{clean}\x1a").into(),
        format!("{clean}\0").into(),
        format!("{}{}", clean.trim_end(), "\0".repeat(400)).into(),
        format!("{}\x1a", clean.trim_end()).into(),
    ]
}

#[test]
fn every_form_gives_the_clean_result() {
    let folder = Folder::new();
    for (extension, command, sample) in SAMPLES {
        let name = format!("mes données/Été 1.{}", extension.to_uppercase());
        for form in forms(sample) {
            let ran = Ran::from(
                folder.write(&name, &form).command(TERCET, command).arg(&name).output().unwrap(),
            );
            assert_eq!(ran.stderr, "", "{form:?}");
            assert!(ran.ok().contains("Zoë"), "{form:?}");
        }
    }
}

#[test]
fn the_language_option_covers_standard_input_and_other_extensions() {
    let folder = Folder::new();
    for (extension, _, sample) in SAMPLES {
        let (language, text) = (extension.replace("red", "redcode"), sample.replace('~', " "));
        folder.feed(&format!("check --language {language} -"), text.clone()).ok();
        folder.write("a.txt", text).tercet(&format!("check --language {language} a.txt")).ok();
    }
}

#[test]
fn curly_quotes_and_dashes_are_named() {
    let folder = Folder::new();
    for (extension, _, sample) in SAMPLES {
        let typeset = sample.replace('~', " ").replace("\"Zoë\"", "“Zoë”").replace("-1", "–1");
        let name = format!("a.{extension}");
        folder
            .write(&name, typeset)
            .tercet(&format!("check {name}"))
            .fails(1, "as word processors type");
    }
}

#[test]
fn a_signature_ends_a_warrior_in_a_mail() {
    let (folder, signature) = (Folder::new(), "-- \nZoë, for 3 years\n");
    let warrior = ";redcode\n;assert 1\nspl 0\nfor 0\n-- \nrof\nmov 0, 1\n";
    let clean = folder.feed("build -", warrior).ok();
    assert_eq!(folder.feed("build -", format!("Subject: imp\n\n{warrior}{signature}")).ok(), clean);
    folder.feed("build -", format!("{warrior}{signature}")).fails(1, "found `-`");
}
