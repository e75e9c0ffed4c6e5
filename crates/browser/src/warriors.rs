//! Warriors as JavaScript holds them: as text, or as instructions.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tercet_arena::Battle;
use tercet_debugger::Program;
use tercet_mars::{Instruction, MAX_WARRIORS, Mode, Modifier, Opcode, Warrior, signed};
use tercet_redcode::{Options, assemble};
use tercet_source::{Diagnostic, FileId, MAX_SOURCE_BYTES, Report, Source, Sources, render_plain};

use crate::failure::{Answer, Failure};
use crate::plan::Plan;

/// What messages call a text that has no file.
const NO_FILE: &str = "<warrior>";

/// A warrior's source.
#[derive(Deserialize)]
pub(crate) struct Text {
    pub file: Option<String>,
    pub text: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Entrant {
    Text(Text),
    Warrior(Plain),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Plain {
    instructions: Vec<Spelt>,
    start: i64,
    name: String,
    author: String,
    /// In digits, since a number of JavaScript cannot hold every PIN.
    pin: Option<String>,
    core_size: Option<u32>,
}

/// An instruction whose parts have names, and whose numbers have signs.
#[derive(Serialize, Deserialize)]
pub(crate) struct Spelt {
    opcode: String,
    modifier: String,
    a_mode: String,
    a: i64,
    b_mode: String,
    b: i64,
}

/// The bytes of the call are the source.
#[derive(Deserialize)]
pub(crate) struct Assemble {
    plan: Plan,
    warriors: Option<usize>,
    rounds: Option<u64>,
}

impl Assemble {
    pub fn run(&self, bytes: &[u8]) -> Answer {
        let (sources, file) = load(NO_FILE, bytes)?;
        let settings = self.plan.settings(sources[file].text())?;
        if self.warriors.is_some_and(|count| !(1..=MAX_WARRIORS).contains(&count)) {
            return Err(Failure::new(format!("warriors must be from 1 to {MAX_WARRIORS}")));
        }
        let Self { warriors, rounds, .. } = *self;
        let options = Options { warriors, rounds, ..Options::new(settings) };
        let assembly = assemble(&sources, file, &options);
        let warrior = assembly.warrior.map(|warrior| Plain::new(warrior, settings.core_size));
        Ok(json!({ "warrior": warrior, "diagnostics": reports(&sources, &assembly.diagnostics) }))
    }
}

fn load(name: &str, bytes: &[u8]) -> Answer<(Sources, FileId)> {
    if bytes.len() > MAX_SOURCE_BYTES {
        let limit = MAX_SOURCE_BYTES >> 20;
        return Err(Failure::new(format!("the text is over the limit of {limit} MiB")));
    }
    let mut sources = Sources::default();
    let file = sources.add(Source::new(name, bytes));
    Ok((sources, file))
}

pub(crate) fn reports(sources: &Sources, diagnostics: &[Diagnostic]) -> Vec<Value> {
    let mut reports = Vec::new();
    for diagnostic in diagnostics {
        let mut report = json!(Report::new(sources, diagnostic));
        report["rendered"] = render_plain(sources, diagnostic).into();
        reports.push(report);
    }
    reports
}

pub(crate) fn not_assembled(sources: &Sources, errors: &[Diagnostic], place: usize) -> Failure {
    Failure {
        diagnostics: Some(reports(sources, errors)),
        warrior: Some(place),
        ..Failure::new("the warrior does not assemble")
    }
}

impl Text {
    pub fn load(&self) -> Answer<(Sources, FileId)> {
        load(self.file.as_deref().unwrap_or(NO_FILE), self.text.as_bytes())
    }

    /// As the warrior at `place` in a battle of `warriors`.
    pub fn program(&self, battle: &Battle, warriors: usize, place: usize) -> Answer<Program> {
        let (sources, file) = self.load()?;
        Program::assemble(sources[file].clone(), &battle.options(warriors, place))
            .map_err(|errors| not_assembled(&sources, &errors, place))
    }
}

impl Entrant {
    /// The text of the first warrior, if it has one.
    pub fn leader(entrants: &[Self]) -> &str {
        match entrants.first() {
            Some(Self::Text(first)) => &first.text,
            _ => "",
        }
    }

    /// As the warrior at `place` in a battle of `warriors`.
    pub fn enter(&self, battle: &Battle, warriors: usize, place: usize) -> Answer<Warrior> {
        match self {
            Self::Text(text) => Ok(text.program(battle, warriors, place)?.entrant.warrior),
            Self::Warrior(plain) => plain.warrior(battle.settings.core_size),
        }
    }

    /// The warriors of one battle.
    pub fn enter_all(entrants: &[Self], battle: &Battle) -> Answer<Vec<Warrior>> {
        let mut warriors = Vec::new();
        for (place, entrant) in entrants.iter().enumerate() {
            warriors.push(entrant.enter(battle, entrants.len(), place)?);
        }
        Ok(warriors)
    }
}

impl Plain {
    fn new(warrior: Warrior, core_size: u32) -> Self {
        Self {
            instructions: warrior.code.iter().map(|each| Spelt::new(each, core_size)).collect(),
            start: signed(warrior.start, core_size),
            name: warrior.name,
            author: warrior.author,
            pin: warrior.pin.map(|pin| pin.to_string()),
            core_size: Some(core_size),
        }
    }

    fn warrior(&self, core_size: u32) -> Answer<Warrior> {
        if let Some(own) = self.core_size.filter(|&own| own != core_size) {
            return Err(Failure::new(format!(
                "{:?} was assembled for a core of {own} cells, and this one has {core_size}; give \
                 assemble() the battle's preset or settings",
                self.name
            )));
        }
        let code = self.instructions.iter().map(|each| each.instruction(core_size));
        let pin = self.pin.as_deref().map(str::parse).transpose();
        Ok(Warrior {
            name: self.name.clone(),
            author: self.author.clone(),
            code: code.collect::<Answer<_>>()?,
            start: self.start.rem_euclid(core_size.into()) as u32,
            pin: pin.map_err(|_| Failure::new("a PIN must be an integer of 64 bits"))?,
        })
    }
}

impl Spelt {
    pub fn new(instruction: &Instruction, core_size: u32) -> Self {
        Self {
            opcode: instruction.opcode.to_string(),
            modifier: instruction.modifier.to_string(),
            a_mode: instruction.a_mode.to_string(),
            a: signed(instruction.a, core_size),
            b_mode: instruction.b_mode.to_string(),
            b: signed(instruction.b, core_size),
        }
    }

    fn instruction(&self, core_size: u32) -> Answer<Instruction> {
        fn read<T>(what: &str, name: &str, from_name: fn(&str) -> Option<T>) -> Answer<T> {
            from_name(name).ok_or_else(|| Failure::new(format!("there is no {what} {name:?}")))
        }
        Ok(Instruction {
            opcode: read("opcode", &self.opcode, Opcode::from_name)?,
            modifier: read("modifier", &self.modifier, Modifier::from_name)?,
            a_mode: read("mode", &self.a_mode, Mode::from_name)?,
            b_mode: read("mode", &self.b_mode, Mode::from_name)?,
            a: self.a.rem_euclid(core_size.into()) as u32,
            b: self.b.rem_euclid(core_size.into()) as u32,
        })
    }
}
