//! The options that say how warriors are assembled and battles are played.

use clap::Args;
use clap::builder::PossibleValuesParser;
use serde_json::{Value, json};
use tercet_corewar::operations::{
    AUTO_PRESET, AssembleRequest, Dialect, Overrides, Preset, Settings, WarriorInput,
};

use crate::cli::Global;

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Core War")]
pub struct Rules {
    /// Start from a hill's settings, which the other options override; `auto` is the hill of the
    /// first warrior's `;redcode-KEY` line [default: 94]
    #[arg(long, value_name = "HILL", ignore_case = true, value_parser = PossibleValuesParser::new(Settings::preset_names().chain([AUTO_PRESET])))]
    pub preset: Option<String>,
    /// Cells in the core [default: 8000]
    #[arg(short = 's', long, value_name = "N", alias = "size", alias = "coresize")]
    pub core_size: Option<u32>,
    /// Turns for each warrior before a tie [default: 80000]
    #[arg(short, long, value_name = "N", alias = "max-cycles")]
    pub cycles: Option<u32>,
    /// Processes for each warrior [default: 8000]
    #[arg(short, long, value_name = "N", alias = "max-processes")]
    pub processes: Option<u32>,
    /// Instructions in each warrior [default: 100]
    #[arg(short, long, value_name = "N", alias = "max-length")]
    pub length: Option<u32>,
    /// The least distance between warriors [default: the length]
    #[arg(short, long, value_name = "N", alias = "min-distance")]
    pub distance: Option<u32>,
    /// Cells of P-space [default: about a sixteenth of the core]
    #[arg(short = 'S', long, value_name = "N", alias = "pspace")]
    pub pspace_size: Option<u32>,
    /// The width of the window that reads and jumps reach [default: the core]
    #[arg(short = 'R', long, value_name = "N")]
    pub read_limit: Option<u32>,
    /// The width of the window that writes reach [default: the core]
    #[arg(short = 'W', long, value_name = "N")]
    pub write_limit: Option<u32>,
    /// Allow only ICWS'88 instructions
    #[arg(short = '8', long)]
    pub icws88: bool,
}

impl Rules {
    /// What the user has chosen.
    pub fn overrides(&self, global: Global) -> Overrides {
        Overrides {
            preset: self.preset.clone(),
            core_size: self.core_size,
            cycles: self.cycles,
            processes: self.processes,
            length: self.length,
            distance: self.distance,
            pspace_size: self.pspace_size,
            read_limit: self.read_limit,
            write_limit: self.write_limit,
            icws88: self.icws88.then_some(true),
            // The option has a default, which must not override a hill's own dialect.
            dialect: Some(global.dialect).filter(|&dialect| dialect != Dialect::default()),
            ..Overrides::default()
        }
    }
}

/// The fewest options that give these settings.
pub fn settings_options(settings: &Settings) -> Vec<String> {
    let usual = Preset::named("94").into_iter();
    let choices = usual.chain(Preset::ALL).filter_map(|preset| changes_from(preset, settings));
    choices.min_by_key(Vec::len).unwrap_or_default()
}

/// There are none if the preset has something that no option takes away.
fn changes_from(preset: &Preset, wanted: &Settings) -> Option<Vec<String>> {
    if preset.settings.icws88 && !wanted.icws88 {
        return None;
    }
    let mut options = Vec::new();
    if preset.key != "94" {
        options.push(format!("--preset {}", preset.key));
    }
    // Some settings follow others, so each is compared once the earlier ones are in place.
    let mut given = json!({});
    for (name, value) in json!(wanted).as_object()? {
        let overrides: Overrides = serde_json::from_value(given.clone()).ok()?;
        if json!(overrides.apply(preset.settings))[name] == *value || name == "allows_pspace" {
            continue;
        }
        given[name] = value.clone();
        let option = format!("--{}", name.replace('_', "-"));
        options.push(match value {
            Value::Bool(_) => option,
            Value::String(word) => format!("{option} {word}"),
            number => format!("{option} {number}"),
        });
    }
    Some(options)
}

/// The options of the commands that assemble a warrior without playing it.
#[derive(Args, Clone)]
#[command(next_help_heading = "Core War")]
pub struct Assembling {
    /// The value of ROUNDS [default: 1, and assertions may ask for any]
    #[arg(short, long, value_name = "N")]
    rounds: Option<u64>,
    /// The value of WARRIORS [default: 2, and assertions may ask for any]
    #[arg(long, value_name = "N")]
    warriors: Option<usize>,
    #[command(flatten)]
    rules: Rules,
}

impl Assembling {
    /// The request to assemble a warrior with these options.
    pub fn request(&self, warrior: WarriorInput, global: Global) -> AssembleRequest {
        let Self { rounds, warriors, .. } = *self;
        AssembleRequest { warrior, rules: self.rules.overrides(global), warriors, rounds }
    }
}
