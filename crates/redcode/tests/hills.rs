//! Warriors that are meant for other settings.

mod common;

use common::Run;
use tercet_mars::Settings;
use tercet_redcode::{Options, hill};

fn on(preset: &str) -> Options {
    Options::new(Settings::preset(preset).unwrap())
}

fn as_flags(settings: &[tercet_source::Setting]) -> String {
    let flag =
        |each: &tercet_source::Setting| format!("--{} {}", each.name.replace('_', "-"), each.value);
    format!("`{}`", Vec::from_iter(settings.iter().map(flag)).join(" "))
}

/// What the first error's help offers on the command line.
fn remedy(text: &str, options: &Options) -> Option<String> {
    let mut error = Run::with(text, options).assembly.diagnostics.remove(0);
    error.reword(as_flags);
    let offer = error.help?.strip_prefix("the warrior fits ")?.to_owned();
    Some(offer.split(';').next()?.to_owned())
}

#[test]
fn open_rounds_and_warriors_fail_no_assertion() {
    for (text, passes) in [
        (";assert ROUNDS > 1", true),
        (";assert WARRIORS == 1", true),
        (";assert !(WARRIORS-10) * (ROUNDS == 2*125)", true),
        (";assert (CORESIZE == 8000) && (WARRIORS > 2)", true),
        (";assert CORESIZE == 80 || ROUNDS >= 100", true),
        ("rivals equ WARRIORS-1\ndat 0\n;assert rivals == 3", true),
        ("for ROUNDS < 100\n;assert 0\nrof", true),
        (";assert CORESIZE == 80 && WARRIORS > 2", false),
        (";assert (ROUNDS > 1 && 0) || (MAXLENGTH < 5)", false),
        (";assert CORESIZE/WARRIORS < 1000", true),
        (";assert MAXCYCLES*ROUNDS >= 20000000", true),
        (";assert (CORESIZE == 80) * (WARRIORS == 2)", false),
        (";assert !(CORESIZE == 8000 || ROUNDS == 1)", false),
        ("for ROUNDS\nrof\n;assert 0", false),
    ] {
        assert_eq!(
            Run::new(&format!("{text}\njmp 0")).assembly.warrior.is_some(),
            passes,
            "{text}"
        );
    }
    assert_eq!(Run::new("dat WARRIORS, ROUNDS").fields(), [(2, 1)]);
}

#[test]
fn given_rounds_and_warriors_are_checked() {
    let options = Options { rounds: Some(1), ..on("94") };
    assert_eq!(remedy(";assert ROUNDS >= 200\njmp 0", &options).unwrap(), "`--rounds 200`");
    assert!(Run::with(";assert WARRIORS == 1\njmp 0", &options).codes().is_empty());
    let options = Options { warriors: Some(2), ..on("94") };
    assert_eq!(remedy(";assert WARRIORS == 1\njmp 0", &options).unwrap(), "`--warriors 1`");
}

#[test]
fn the_help_names_what_would_do() {
    let long = "for 150\ndat 0, 0\nrof";
    for (text, expected) in [
        (";redcode-nano\n;assert CORESIZE == 80", "`--preset nano`"),
        (";redcode-tinylp\n;assert CORESIZE == 800", "`--preset tinylp`"),
        (&format!(";redcode-LP\n{long}"), "`--preset lp`"),
        (&format!(";redcode-94\n{long}"), "`--length 151`"),
        (";redcode-94\n;assert CORESIZE == 800", "`--preset tiny` or `--core-size 800`"),
        (";assert CORESIZE == 80", "`--preset nano` or `--core-size 80 --length 1`"),
        (";assert CORESIZE == 2*2000", "`--core-size 4000`"),
        (";assert CORESIZE % 97 == 0", "`--core-size 7954`"),
        (";assert MAXPROCESSES == 16 && 4000 == CORESIZE", "`--core-size 4000 --processes 16`"),
        (&format!(";assert MAXCYCLES > 600000\n{long}"), "`--cycles 600001 --length 151`"),
        (";assert VERSION == 92", "`--dialect 0.9.2`"),
        ("```\n;redcode-nano\n;assert CORESIZE == 80\ndat 0\n```", "`--preset nano`"),
    ] {
        assert_eq!(
            remedy(&format!("{text}\njmp 0"), &on("94")).as_deref(),
            Some(expected),
            "{text}"
        );
    }
    let usual = ";assert CORESIZE == 8000\njmp 0";
    assert_eq!(remedy(usual, &on("nano")).unwrap(), "`--preset 94` or `--core-size 8000`");
}

#[test]
fn the_help_is_in_plain_words_until_a_front_end_spells_it() {
    let help = Run::new(";assert CORESIZE == 800\njmp 0").assembly.diagnostics.remove(0).help;
    assert_eq!(help.unwrap(), "the warrior fits the preset tiny or the core size 800");
}

#[test]
fn nothing_is_offered_that_would_not_do() {
    for text in [
        ";redcode-nano\n;assert 0",
        ";assert CORESIZE == 800\n;assert CORESIZE == 80",
        ";assert VERSION > 200",
        "for 9000\ndat 0\nrof",
    ] {
        assert_eq!(remedy(&format!("{text}\njmp 0"), &on("94")), None, "{text}");
    }
}

#[test]
fn a_hill_without_pspace_warns_of_its_instructions() {
    let text = "ldp #0, 1\nstp #0, 1\njmp 0";
    let run = Run::with(text, &on("94nop"));
    assert_eq!((run.codes(), run.fields().len()), (vec!["no-pspace"; 2], 3));
    assert!(Run::with(text, &on("94")).codes().is_empty());
}

#[test]
fn the_redcode_line_names_the_hill() {
    assert_eq!(hill("From: me\n\n;redcode-B quiet\n").map(|hill| hill.key), Some("94b"));
    assert_eq!(hill(";redcode-x2\n"), None);
}
