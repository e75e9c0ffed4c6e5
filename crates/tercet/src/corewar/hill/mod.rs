//! `tercet hill`

mod add;
mod exchange;
mod new;
mod show;
mod site;
mod trial;

use std::path::{Path, PathBuf};

use clap::Subcommand;
use tercet_corewar::operations::Error;
use tercet_corewar::operations::hills::{HillError, Member, RemoveRequest};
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
        Command::Remove { hill, members } => remove(hill, members, global),
        Command::Show(arguments) => show::run(arguments, global),
        Command::Import(arguments) => exchange::import(arguments, global),
        Command::Export(arguments) => exchange::export(arguments, global),
        Command::Site(arguments) => site::run(arguments, global),
    }
}

fn remove(hill: &Path, members: &[String], global: Global) -> Result<u8, Failure> {
    let request = RemoveRequest { hill: hill.to_owned(), members: members.to_vec() };
    for member in request.run(global.context()).map_err(failure)? {
        terminal::print(format!("Removed {}\n", credit(&member)))?;
    }
    Ok(0)
}

fn failure(error: HillError) -> Failure {
    Error::from(error).into()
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
