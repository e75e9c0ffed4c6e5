//! Help that names settings, kept as data, because every front end spells settings differently.
//!
//! One remedy reads like this in three places:
//!
//! ```text
//! plain words     the warrior fits the preset nano or the core size 80
//! command line    the warrior fits `--preset nano` or `--core-size 80`
//! Python          the warrior fits `preset="nano"` or `core_size=80`
//! ```

use std::fmt;

/// Changes of the settings that would answer a diagnostic, and the sentence around them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remedy {
    /// The start of the sentence, such as "the warrior fits".
    pub before: &'static str,
    /// Each alternative is enough by itself, if all of its settings are given together.
    pub alternatives: Vec<Vec<Setting>>,
    /// The rest of the sentence, with its own punctuation. It may be empty.
    pub after: &'static str,
}

/// One setting, and the value that it should have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setting {
    /// Its name as a keyword, such as `core_size`.
    pub name: &'static str,
    /// Its value.
    pub value: SettingValue,
}

/// The value of a [`Setting`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SettingValue {
    /// Such as a core size.
    Number(i64),
    /// Such as the name of a preset.
    Word(String),
}

/// How a front end writes the settings of one alternative.
pub type Spelling = fn(&[Setting]) -> String;

impl Remedy {
    /// The whole sentence.
    pub fn sentence(&self, spell: Spelling) -> String {
        let alternatives: Vec<_> = self.alternatives.iter().map(|each| spell(each)).collect();
        format!("{} {}{}", self.before, alternatives.join(" or "), self.after)
    }
}

/// The [`Spelling`] for a reader who has neither flags nor keywords to type.
pub fn in_plain_words(settings: &[Setting]) -> String {
    let phrase = |Setting { name, value }: &Setting| match *name {
        "warriors" | "rounds" => format!("a battle of {value} {name}"),
        "pspace_size" => format!("the P-space size {value}"),
        "cycles" => format!("the cycle limit {value}"),
        "processes" => format!("the process limit {value}"),
        "length" => format!("the length limit {value}"),
        _ => format!("the {} {value}", name.replace('_', " ")),
    };
    let phrases: Vec<_> = settings.iter().map(phrase).collect();
    phrases.join(" with ")
}

impl fmt::Display for SettingValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Word(word) => word.fmt(f),
        }
    }
}
