//! The options that say how warriors are assembled and battles are played.

use std::hash::{BuildHasher, RandomState};

use clap::Args;
use clap::builder::PossibleValuesParser;
use serde_json::{Value, json};
use tercet_arena::Battle;
use tercet_mars::{Overrides, Placer, Seed, Settings, SettingsError};

use crate::cli::Global;

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Core War")]
pub struct Rules {
    /// Start from a hill's settings; the other options override them [default: 94]
    #[arg(long, value_name = "HILL", value_parser = PossibleValuesParser::new(Settings::preset_names()))]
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
    /// The settings, checked for a battle of this many warriors.
    pub fn settings(&self, global: Global, warriors: usize) -> Result<Settings, SettingsError> {
        let overrides = Overrides {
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
            dialect: Some(global.dialect),
            ..Overrides::default()
        };
        let settings = overrides.resolve()?;
        settings.validate(warriors).map(|()| settings)
    }
}

/// The options that choose a battle's rounds.
#[derive(Args, Clone)]
pub struct Series {
    /// Rounds to play [default: 100]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..1 << 40))]
    pub rounds: Option<u64>,
    /// Fix the positions, as pMARS's -F does: a number is the second warrior's first position
    #[arg(short = 'F', long, value_parser = |text: &str| Seed::parse(text.as_bytes()))]
    pub seed: Option<Seed>,
    /// Take the positions from a checksum of the warriors, as pMARS's -f does
    #[arg(short, long, conflicts_with = "seed")]
    pub fixed_series: bool,
    /// Play every position in both orders, as pMARS's -P does; --rounds stops early
    #[arg(short = 'P', long, visible_alias = "permute")]
    pub exhaustive: bool,
}

impl Series {
    /// A battle of 100 rounds whose seed, unless one is given, is the same on every run.
    pub fn repeatable_battle(&self, settings: Settings) -> Battle {
        let usual = (!self.fixed_series).then_some(Seed::Position(4000.max(settings.distance + 1)));
        Self { seed: self.seed.clone().or(usual), ..self.clone() }.battle(settings, 100)
    }

    /// The battle, with `usual_rounds` rounds unless the options say otherwise.
    pub fn battle(&self, settings: Settings, usual_rounds: u64) -> Battle {
        let rounds = if self.exhaustive { Placer::permutations(&settings) } else { usual_rounds };
        let seed = match &self.seed {
            Some(seed) => seed.clone(),
            None if self.fixed_series => Seed::Checksum,
            None => random_seed(&settings),
        };
        Battle { settings, rounds: self.rounds.unwrap_or(rounds), seed, permute: self.exhaustive }
    }
}

/// A seed that pMARS would accept too. It is never the distance, whose series stands still.
fn random_seed(settings: &Settings) -> Seed {
    Seed::Position(settings.distance + 1 + (RandomState::new().hash_one(0) % 100_000_000) as u32)
}

/// The option that repeats a battle's positions.
pub fn seed_text(seed: &Seed) -> String {
    match seed {
        Seed::Position(position) => format!("seed {position}"),
        Seed::Checksum => "fixed series".to_owned(),
        Seed::Text(text) => {
            format!("seed {}", tercet_source::excerpt(&String::from_utf8_lossy(text)))
        }
    }
}

/// The start of every JSON result: what was played.
pub fn battle_json(battle: &Battle) -> Value {
    let settings = &battle.settings;
    json!({
        "version": 1,
        "dialect": settings.dialect.to_string(),
        "settings": {
            "core_size": settings.core_size,
            "cycles": settings.cycles,
            "processes": settings.processes,
            "length": settings.length,
            "distance": settings.distance,
            "pspace_size": settings.pspace_size,
            "read_limit": settings.read_limit,
            "write_limit": settings.write_limit,
            "icws88": settings.icws88,
        },
        "rounds": battle.rounds,
        "seed": match &battle.seed {
            Seed::Position(position) => json!(position),
            Seed::Checksum => Value::Null,
            Seed::Text(text) => json!(String::from_utf8_lossy(text)),
        },
        "exhaustive": battle.permute,
    })
}
