//! `tercet debug`
//!
//! A `session` is the state, `keys` changes it, `view` draws it, and `screen` owns the terminal.

mod keys;
mod motion;
mod screen;
mod session;
#[cfg(test)]
mod tests;
mod view;

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use ratatui::crossterm::event::{self, Event, KeyEventKind};
use tercet_corewar::operations::stepping::SteppingRequest;
use tercet_corewar_cli::rules::Rules;
use tercet_corewar_cli::schedule::{Rounds, seed_text};
use tercet_corewar_cli::warriors;

use crate::cli::Global;
use crate::failure::Failure;
use crate::files::reason;
use crate::language::Language;
use crate::terminal;
use keys::Request;
use screen::Screen;
use session::Session;

#[derive(Args)]
pub struct Arguments {
    /// From 1 to 36 Redcode files, which share one core
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Start at this round, with the P-space that the earlier ones leave
    #[arg(long, value_name = "N", default_value_t = 1)]
    round: u64,
    #[command(flatten)]
    schedule: Rounds,
    #[command(flatten)]
    rules: Rules,
}

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    let Arguments { files, round, schedule, rules } = arguments;
    let is_program = |file: &PathBuf| Language::of(file).is_some_and(|of| of != Language::Redcode);
    if files.iter().any(is_program) {
        return Err(Failure::usage(
            "`debug` is for warriors; to follow a Chlore or Frame program, use `tercet run --trace`",
        ));
    }
    let warriors = warriors::read_each(files, global);
    let request =
        SteppingRequest { warriors, options: schedule.random(rules, global), round: *round };
    let battle = request.check_for_debugger(global.context())?;
    let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    // Keys come from the controlling terminal if a warrior has come from standard input.
    let has_keys = io::stdin().is_terminal() || files.iter().any(|file| file.as_os_str() == "-");
    if is_dumb || !has_keys || !io::stdout().is_terminal() {
        return Err(Failure::new(
            "`tercet debug` needs a terminal; for a script, use `tercet pmars -e`",
        ));
    }
    let mut session = Session::new(battle.open(global.context())?);
    session.colour = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let status = interact(&mut session)
        .map_err(|error| Failure::new(format!("cannot use the terminal: {}", reason(&error))))?;
    let round = session.debugger.timeline().round();
    let cycle = session.now().cycle();
    terminal::note(&format!(
        "round {round}, cycle {cycle}, {}",
        seed_text(&session.debugger.timeline().battle().seed)
    ));
    Ok(status)
}

/// Draws, reads keys and plays on, until the user leaves. Returns the exit status.
fn interact(session: &mut Session) -> io::Result<u8> {
    let mut screen = Screen::open()?;
    let mut ticked = Instant::now();
    loop {
        screen.draw(|frame| view::draw(frame, session))?;
        let pace = session.pace();
        // An idle screen is drawn again now and then, in case word of a resize was lost.
        let mut wait =
            pace.map_or(Duration::from_secs(1), |pace| pace.saturating_sub(ticked.elapsed()));
        while event::poll(wait)? {
            wait = Duration::ZERO;
            let Event::Key(key) = event::read()? else { continue };
            if key.kind == KeyEventKind::Release {
                continue;
            }
            match session.press(key) {
                Some(Request::Quit(status)) => return Ok(status),
                Some(Request::Suspend) => screen.suspend()?,
                Some(Request::Redraw) => screen.clear()?,
                None => {}
            }
        }
        if pace.is_none_or(|pace| ticked.elapsed() >= pace) {
            ticked = Instant::now();
            if pace.is_some() {
                session.tick();
            }
        }
    }
}
