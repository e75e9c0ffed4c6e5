//! `tercet hill`

mod add;
mod collections;
mod exchange;
mod new;
mod show;
mod site;
mod trial;

use std::path::{Path, PathBuf};

use clap::Subcommand;
use tercet_corewar::operations::{Field, Role, WarriorInput};
use tercet_hill::{Challenger, Error, HillFile, Member, Rules};
use tercet_source::excerpt;

use crate::cli::Global;
use crate::failure::Failure;
use crate::terminal;

#[derive(Subcommand)]
pub enum Command {
    /// Make an empty hill
    New(Box<new::Arguments>),
    /// Let warriors challenge a hill
    Add(add::Arguments),
    /// Tell what a warrior's challenge would give, and change nothing
    Try(trial::Arguments),
    /// Take members off a hill
    Remove {
        /// The hill's file
        hill: PathBuf,
        /// Each member's name, its file's name, or `id:N`
        #[arg(required = true)]
        members: Vec<String>,
    },
    /// Print the standings, or the history
    Show(show::Arguments),
    /// Fill an empty hill from Koenigstuhl's hill32.dat and hill32.scores
    Import(exchange::Import),
    /// Write hill32.dat and hill32.scores
    Export(exchange::Export),
    /// Write static pages to publish
    Site(site::Arguments),
}

pub fn run(command: &Command, global: Global) -> Result<u8, Failure> {
    // Caught, this signal turns a limit on the size of files into an ordinary error.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Default::default());
    match command {
        Command::New(arguments) => new::run(arguments, global),
        Command::Add(arguments) => add::run(arguments, global),
        Command::Try(arguments) => trial::run(arguments, global),
        Command::Remove { hill, members } => remove(hill, members),
        Command::Show(arguments) => show::run(arguments),
        Command::Import(arguments) => exchange::import(arguments, global),
        Command::Export(arguments) => exchange::export(arguments),
        Command::Site(arguments) => site::run(arguments),
    }
}

fn remove(path: &Path, names: &[String]) -> Result<u8, Failure> {
    for member in open(path)?.remove(names).map_err(failure("remove from", path))? {
        terminal::print(format!("Removed {}\n", credit(&member)))?;
    }
    Ok(0)
}

fn open(path: &Path) -> Result<HillFile, Failure> {
    HillFile::open(path).map_err(failure("open", path))
}

/// Words an error as "cannot VERB `PATH`: REASON".
fn failure(verb: &str, path: &Path) -> impl Fn(Error) -> Failure {
    move |error| match error.is_bad_request() {
        true => Failure::usage(error),
        false => Failure::new(format!("cannot {verb} `{}`: {error}", path.display())),
    }
}

fn assemble(
    inputs: &[WarriorInput],
    rules: &Rules,
    global: Global,
) -> Result<Field<Challenger>, Failure> {
    let assemble = |sources: &_, file| rules.assemble(sources, file);
    Ok(Field::assemble_with(inputs, Role::Warrior, &rules.settings, global.context(), assemble)?)
}

/// `NAME by AUTHOR`, safe to print.
fn credit(member: &Member) -> String {
    format!("{} by {}", excerpt(member.name.trim()), excerpt(member.author.trim()))
}

fn create_folder(path: &Path) -> Result<(), Failure> {
    std::fs::create_dir_all(path).map_err(|error| {
        let reason = crate::files::reason(&error);
        Failure::new(format!("cannot make the folder `{}`: {reason}", path.display()))
    })
}
