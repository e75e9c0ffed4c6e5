//! pMARS's command line, whose rules are too odd for clap: flags toggle, and files nest.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use tercet_corewar::operations::pmars::{
    Battle, Dialect, MAX_COUNT, MAX_WARRIORS, Schedule, Seed, Settings, SettingsError,
};
use tercet_corewar::operations::source::excerpt;

use super::words::Words;
use crate::cli::Global;
use crate::rules::Rules;
use crate::schedule::random_seed;
use crate::{files, terminal};

pub const USAGE: &str = "\
Usage: tercet pmars [OPTIONS] FILE...      (- is a warrior from standard input, 3- is three)

  -r N  rounds [1]; 0 only assembles       -b  print no listings
  -s N  core size [8000]                   -k  print results as KotH does
  -c N  cycles before a tie [80000]        -o  sort results by score
  -p N  processes for each [8000]          -8  allow only ICWS'88
  -l N  length limit [100]                 -f  positions from a checksum
  -d N  least distance [the length]        -P  every position, in both orders
  -F N  position of the second warrior     -A  print load files and stop
  -S N  P-space size [core / 16]           -V  show how each file assembled
  -R N  read limit [core]                  -e  enter the debugger
  -W N  write limit [core]                 -Q N  exit with a score or other fact
  -= E  score formula [(W*W-1)/S]          -@ F  more arguments from a file, or -
  -T F  write CodeClash's trace to a file
  --dialect standard|0.9.2                 --threads N
";

/// The flags that take no value.
const SWITCHES: &str = "bkoeV8fPA";

/// The flags that take one.
const VALUED_FLAGS: &str = "rscpldSRWFQTv=@";

/// These set up the window of pMARS's X11 variant.
const WINDOW_FLAGS: [&str; 3] = ["-display", "-geometry", "-fn"];

/// How many `-@` files one run may read. It ends a file that names itself.
const MOST_ARGUMENT_FILES: u32 = 100;

/// pMARS refuses a higher `-l`. Tercet's own commands do not.
const HIGHEST_LENGTH_LIMIT: u64 = 1000;

/// The largest position that `-F` takes in 0.9.2.
const LARGEST_OLD_SEED: u32 = 1 << 30;

/// Where a warrior's text is.
pub enum Input {
    File(PathBuf),
    Stdin,
}

pub struct Arguments {
    pub global: Global,
    pub inputs: Vec<Input>,
    pub formula: String,
    pub query: Option<u32>,
    /// The file for `-T`.
    pub trace: Option<PathBuf>,
    /// Whether to act as pMARS's server build, which has no debugger.
    pub is_server: bool,
    /// The flags that take no value and are on.
    switches: Vec<char>,
    rules: Rules,
    rounds: Option<u32>,
    seed: Option<OsString>,
    files_read: u32,
}

impl Arguments {
    pub fn new(global: Global) -> Self {
        Self {
            global,
            inputs: Vec::new(),
            formula: "(W*W-1)/S".to_owned(),
            query: None,
            trace: None,
            is_server: false,
            switches: Vec::new(),
            rules: Rules::default(),
            rounds: None,
            seed: None,
            files_read: 0,
        }
    }

    pub fn has(&self, switch: char) -> bool {
        self.switches.contains(&switch)
    }

    /// Takes in words up to their end or a `$`.
    pub fn read(&mut self, mut words: Words) -> Result<(), String> {
        while let Some(word) = words.next() {
            match &*word.to_string_lossy() {
                flag if WINDOW_FLAGS.contains(&flag) => drop(value(&mut words, flag)?),
                long if long.starts_with("--") => self.long_option(long, &mut words)?,
                flags if flags.starts_with('-') && flags != "-" => {
                    if let Some(path) = self.flags(&flags[1..], &mut words)? {
                        self.read_file(&path)?;
                    }
                }
                count if count.ends_with('-') => self.add_stdin(&count[..count.len() - 1])?,
                _ => self.inputs.push(Input::File(word.into())),
            }
            if self.inputs.len() > MAX_WARRIORS {
                return Err(format!("there can be at most {MAX_WARRIORS} warriors"));
            }
        }
        Ok(())
    }

    fn long_option(&mut self, word: &str, words: &mut Words) -> Result<(), String> {
        let (name, joined) =
            word.split_once('=').map_or((word, None), |(name, value)| (name, Some(value)));
        let mut text = || match joined {
            Some(text) => Ok(text.to_owned()),
            None => value(words, name).map(|word| word.to_string_lossy().into_owned()),
        };
        match name {
            "--dialect" => {
                self.global.dialect = text()?.parse().map_err(|error| format!("{error}"))?
            }
            "--threads" => {
                self.global.threads =
                    Some(text()?.parse().map_err(|_| "--threads takes a number from 1")?)
            }
            _ => return Err(format!("unknown option `{}`", excerpt(word))),
        }
        Ok(())
    }

    /// Takes in one word of flags. Returns the file that a final `@` names.
    fn flags(&mut self, letters: &str, words: &mut Words) -> Result<Option<PathBuf>, String> {
        let mut letters = letters.chars();
        while let Some(letter) = letters.next() {
            if SWITCHES.contains(letter) {
                match self.has(letter) {
                    true => self.switches.retain(|&other| other != letter),
                    false => self.switches.push(letter),
                }
                continue;
            }
            let flag = format!("-{letter}");
            if !VALUED_FLAGS.contains(letter) {
                return Err(format!("unknown option `{}`", excerpt(&flag)));
            }
            if letters.next().is_some() {
                return Err(format!("the value of {flag} must be a word of its own"));
            }
            let word = value(words, &flag)?;
            let number = |least, most| number(&word, &flag, least, most).map(Some);
            // A limit that could never be reached is as good as the largest.
            let count = || number(1, u64::MAX);
            match letter {
                'r' => self.rounds = number(0, MAX_COUNT.into())?,
                'Q' => self.query = number(0, MAX_COUNT.into())?,
                'v' => drop(number(0, 2994)?),
                's' => self.rules.core_size = count()?,
                'c' => self.rules.cycles = count()?,
                'p' => self.rules.processes = number(1, MAX_COUNT.into())?,
                'l' => self.rules.length = number(1, HIGHEST_LENGTH_LIMIT)?,
                'd' => self.rules.distance = count()?,
                'S' => self.rules.pspace_size = count()?,
                'R' => self.rules.read_limit = count()?,
                'W' => self.rules.write_limit = count()?,
                'F' => self.seed = Some(word),
                'T' => self.trace = Some(word.into()),
                '=' => self.formula = word.to_string_lossy().into_owned(),
                _ => return Ok(Some(word.into())),
            }
        }
        Ok(None)
    }

    fn read_file(&mut self, path: &Path) -> Result<(), String> {
        self.files_read += 1;
        if self.files_read > MOST_ARGUMENT_FILES {
            return Err(format!(
                "more than {MOST_ARGUMENT_FILES} files of arguments; does one name itself?"
            ));
        }
        if files::is_standard_stream(path) {
            terminal::note("[Reading options from standard input until EOF or \"$\"]");
            self.read(Words::Stdin)
        } else {
            let source =
                files::read_source(path).map_err(|failure| failure.message().to_owned())?;
            self.read(Words::from_file(&source))
        }
    }

    fn add_stdin(&mut self, count: &str) -> Result<(), String> {
        let digits = count.split(|c: char| !c.is_ascii_digit()).next().unwrap_or_default();
        let count = match digits.parse::<usize>() {
            _ if count.is_empty() => 1,
            Ok(count) if count > 0 => count.min(MAX_WARRIORS + 1),
            _ => {
                return Err(format!(
                    "`{}-` is no count of warriors on standard input",
                    excerpt(count)
                ));
            }
        };
        self.inputs.extend((0..count).map(|_| Input::Stdin));
        Ok(())
    }

    /// The battle that all the arguments ask for, if it is a possible one.
    pub fn battle(&self) -> Result<Battle, String> {
        if self.inputs.is_empty() {
            return Err("no warrior file is named".to_owned());
        }
        let is_old = self.global.dialect == Dialect::Pmars092;
        if is_old && (self.has('A') || self.rules.read_limit.or(self.rules.write_limit).is_some()) {
            return Err("dialect 0.9.2 has no -A, -R or -W".to_owned());
        }
        let rules = Rules { icws88: self.has('8'), ..self.rules.clone() };
        let settings = rules.overrides(self.global).apply(Settings::default());
        settings.validate(self.inputs.len()).map_err(|error| error.to_string())?;
        let seed = match &self.seed {
            Some(word) if is_old => Some(number(word, "-F", 0, LARGEST_OLD_SEED.into())?)
                .filter(|&n| n > 0)
                .map(Seed::Position),
            Some(word) => {
                Some(Seed::parse(word.as_encoded_bytes()).map_err(|error| error.to_string())?)
            }
            None => None,
        };
        match seed {
            Some(_) if self.has('f') => return Err("-f and -F exclude each other".to_owned()),
            Some(Seed::Position(seed)) if seed < settings.distance => {
                let distance = settings.distance;
                return Err(
                    SettingsError::SeedBelowDistance { seed: seed.into(), distance }.to_string()
                );
            }
            _ if self.has('P') && self.inputs.len() != 2 => {
                return Err(SettingsError::PermutationNeedsTwo.to_string());
            }
            _ => {}
        }
        let seed = match seed {
            None if self.has('f') => Some(Seed::Checksum),
            None => random_seed().seed(&settings).map_err(|error| error.to_string())?,
            given => given,
        };
        // Unless it is to play every start, pMARS plays one round.
        let exhaustive = self.has('P');
        let rounds = self.rounds.map(u64::from).or((!exhaustive).then_some(1));
        Ok(Schedule { rounds, seed, exhaustive, ..Schedule::default() }.battle(settings))
    }
}

/// Whether a word is made of pMARS's flags.
pub fn is_flags(word: &str) -> bool {
    let is_flag = |letter| SWITCHES.contains(letter) || VALUED_FLAGS.contains(letter);
    let letters = word.strip_prefix('-').unwrap_or_default();
    WINDOW_FLAGS.contains(&word) || !letters.is_empty() && letters.chars().all(is_flag)
}

fn value(words: &mut Words, flag: &str) -> Result<OsString, String> {
    words.next().ok_or_else(|| format!("{flag} needs a value"))
}

/// Reads digits. A number that is allowed but above [`MAX_COUNT`] becomes that.
fn number(word: &OsString, flag: &str, least: u64, most: u64) -> Result<u32, String> {
    let digits = word.to_str().filter(|text| text.bytes().all(|byte| byte.is_ascii_digit()));
    let digits = digits.ok_or_else(|| {
        format!("{flag} takes digits, not `{}`", excerpt(&word.to_string_lossy()))
    })?;
    match digits.parse().unwrap_or(u64::MAX) {
        number if number < least => Err(format!("{flag} must be at least {least}")),
        number if number > most => Err(format!("{flag} must be at most {most}")),
        number => Ok(number.min(MAX_COUNT.into()) as u32),
    }
}
