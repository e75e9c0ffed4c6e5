//! `tercet hill new`

use std::path::PathBuf;

use clap::Args;
use tercet_corewar::operations::Ranking;
use tercet_corewar::operations::hills::{Choices, NewRequest, Secret};
use tercet_corewar_cli::rules::Rules;
use tercet_corewar_cli::tournament::ranking_parser;
use tercet_source::printable;

use super::failure;
use crate::cli::Global;
use crate::failure::Failure;
use crate::terminal;

#[derive(Args)]
// Elsewhere `--size` is an old name of `--core-size`.
#[command(mut_arg("core_size", |core_size| core_size.alias(None)))]
pub struct Arguments {
    /// The file to make
    hill: PathBuf,
    /// How many members it holds [default: the preset's]
    #[arg(long, value_name = "N", alias = "hill-size")]
    size: Option<usize>,
    /// Hold every warrior that comes, as Koenigstuhl does
    #[arg(long, conflicts_with_all = ["size", "retirement_age", "melee"])]
    unlimited: bool,
    /// How to rank [default: mean, or recursive if unlimited]
    #[arg(long, value_name = "RANKING", value_parser = ranking_parser())]
    rank: Option<Ranking>,
    /// The age at which a member leaves [default: the preset's]
    #[arg(long, value_name = "AGE")]
    retirement_age: Option<u32>,
    /// Play all members in one core, as the presets 94m and 94xm do
    #[arg(long)]
    melee: bool,
    /// A melee's points for each of S survivors among W warriors [default: the preset's, or (W*W-1)/S]
    #[arg(long)]
    formula: Option<String>,
    /// Let `site` publish sources and replays
    #[arg(long)]
    open: bool,
    /// The heading of its pages
    #[arg(long)]
    name: Option<String>,
    /// Rounds of each battle [default: the preset's, or 1000 if unlimited; every start in a small core]
    #[arg(short, long, value_name = "N")]
    rounds: Option<u64>,
    /// Fix the positions, as pMARS's -F does [default: 4000]
    #[arg(short = 'F', long)]
    seed: Option<String>,
    /// Give each battle positions of its own, which no entrant can predict
    #[arg(long, conflicts_with = "seed")]
    secret_seed: bool,
    /// Play every position in both orders, as pMARS's -P does; --rounds stops early
    #[arg(short = 'P', long, visible_alias = "permute")]
    exhaustive: bool,
    #[command(flatten)]
    rules: Rules,
}

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    let choices = Choices {
        name: arguments.name.clone(),
        size: arguments.size,
        unlimited: arguments.unlimited,
        retirement_age: arguments.retirement_age,
        ranking: arguments.rank,
        melee: arguments.melee,
        formula: arguments.formula.clone(),
        open: arguments.open,
        rounds: arguments.rounds,
        seed: arguments.seed.clone(),
        secret: arguments.secret_seed.then(random_secret).transpose()?,
        exhaustive: arguments.exhaustive,
    };
    let rules = arguments.rules.overrides(global);
    let request = NewRequest { hill: arguments.hill.clone(), rules, choices };
    let rules = request.run(global.context()).map_err(failure)?;
    let made = format!("Made `{}`: {}", arguments.hill.display(), rules.summary());
    terminal::print(format!("{}\n", printable(&made)))?;
    Ok(0)
}

fn random_secret() -> Result<Secret, Failure> {
    let mut bytes = [0; 32];
    getrandom::fill(&mut bytes).map_err(|error| {
        Failure::new(format!("the system gives no random bytes for a secret seed: {error}"))
    })?;
    Ok(Secret::new(bytes))
}
