//! `tercet pmars`: the flags, standard output and exit status of pMARS.

mod arguments;
mod cdb;
mod contestants;
mod invocation;
mod results;
mod trace;
mod words;

use std::ffi::OsString;

use tercet_corewar::operations::pmars::{Battle, Points, Tally};

use crate::cli::Global;
use crate::failure::Failure;
use crate::terminal;
use arguments::{Arguments, USAGE};
use cdb::Ending;
use contestants::Contestant;
pub use invocation::with_command;
use results::Results;
use words::Words;

const BAD_COMMAND_LINE: u8 = 2;
const ASSEMBLY_ERROR: u8 = 3;
const QUIT: u8 = 4;

pub fn run(words: Vec<OsString>, global: Global) -> Result<u8, Failure> {
    let mut arguments = Arguments::new(global);
    let (battle, points) = match understand(&mut arguments, words) {
        Ok(understood) => understood,
        Err(reason) => {
            terminal::note(USAGE);
            terminal::error(&reason);
            let fact =
                |query| results::fact(query, arguments.global.dialect, arguments.is_server, None);
            return Ok(arguments.query.map_or(BAD_COMMAND_LINE, |query| status(fact(query))));
        }
    };

    let (contestants, unread) = contestants::assemble_all(&arguments, &battle)?;
    let warriors: Vec<_> = contestants.iter().map(|contestant| &contestant.warrior).collect();
    let all_assembled = warriors.len() == arguments.inputs.len();
    let plays = all_assembled && battle.rounds > 0 && !arguments.has('A');
    let unplayed = Tally::new(arguments.inputs.len());
    let scoring =
        Results { tally: &unplayed, points: &points, sorted: arguments.has('o'), fallen: &[] };
    let traced = if plays { trace::play(&arguments, &battle, &contestants)? } else { None };
    let (ending, edit_failed) = if !plays {
        (Ending::Played(unplayed.clone()), false)
    } else if !arguments.is_server && (arguments.has('e') || cdb::is_wanted(&contestants)) {
        cdb::run(&battle, &contestants, scoring, arguments.has('e'), unread)?
    } else {
        (Ending::Unwatched, false)
    };
    let quit = matches!(ending, Ending::Quit(_));
    let tally = match ending {
        Ending::Played(tally) | Ending::Quit(tally) => tally,
        Ending::Unwatched if let Some(tally) = traced => tally,
        Ending::Unwatched => arguments
            .global
            .context()
            .playing(battle.rounds, |workers| battle.play(&warriors, workers))?,
    };
    let results = Results { tally: &tally, ..scoring };
    if plays && !quit {
        terminal::print(if arguments.has('k') {
            results.koth().into_bytes()
        } else {
            results.text(&contestants)
        })?;
    }
    Ok(match arguments.query {
        Some(query @ ..1000) => status(results.answer(query as usize)),
        Some(query) => status(results::fact(
            query,
            battle.settings.dialect,
            arguments.is_server,
            Some((&battle.settings, &warriors)),
        )),
        None if quit => QUIT,
        None if all_assembled && !edit_failed => 0,
        None => ASSEMBLY_ERROR,
    })
}

fn understand(arguments: &mut Arguments, words: Vec<OsString>) -> Result<(Battle, Points), String> {
    arguments.is_server = invocation::is_server()?;
    // pMARS heeds `-Q` only if it could read the whole command line.
    arguments.read(Words::Given(words.into_iter())).inspect_err(|_| arguments.query = None)?;
    let battle = arguments.battle()?;
    let points = Points::new(&arguments.formula, arguments.inputs.len(), arguments.global.dialect);
    Ok((battle, points.map_err(|error| error.to_string())?))
}

/// An answer to `-Q` as an exit status.
fn status(answer: Option<i64>) -> u8 {
    answer.unwrap_or(-1) as u8
}
