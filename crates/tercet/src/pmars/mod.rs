//! `tercet pmars`: the flags, standard output and exit status of pMARS.

mod arguments;
mod contestants;
mod results;
mod words;

use std::ffi::OsString;

use tercet_arena::{Battle, Tally};

use crate::cli::Global;
use crate::failure::Failure;
use crate::terminal;
use arguments::{Arguments, USAGE};
use contestants::Contestant;
use results::{Points, Results};
use words::Words;

const BAD_COMMAND_LINE: u8 = 2;
const ASSEMBLY_ERROR: u8 = 3;

pub fn run(words: Vec<OsString>, global: Global) -> Result<u8, Failure> {
    let mut arguments = Arguments::new(global);
    let (battle, points) = match understand(&mut arguments, words) {
        Ok(understood) => understood,
        Err(reason) => {
            terminal::note(USAGE);
            terminal::error(&reason);
            let fact = |query| results::fact(query, arguments.global.dialect, None);
            return Ok(arguments.query.map_or(BAD_COMMAND_LINE, |query| status(fact(query))));
        }
    };

    let contestants = contestants::assemble_all(&arguments, &battle)?;
    let warriors: Vec<_> = contestants.iter().map(|contestant| &contestant.warrior).collect();
    let all_assembled = warriors.len() == arguments.inputs.len();
    let plays = all_assembled && battle.rounds > 0 && !arguments.has('A');
    let tally = match plays {
        true => terminal::with_progress(arguments.global, battle.rounds, |workers| {
            battle.play(&warriors, workers)
        })?,
        false => Tally::new(arguments.inputs.len()),
    };
    let results = Results { tally: &tally, points: &points, sorted: arguments.has('o') };
    if plays {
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
            Some((&battle.settings, &warriors)),
        )),
        None if all_assembled => 0,
        None => ASSEMBLY_ERROR,
    })
}

fn understand(arguments: &mut Arguments, words: Vec<OsString>) -> Result<(Battle, Points), String> {
    // pMARS heeds `-Q` only if it could read the whole command line.
    arguments.read(Words::Given(words.into_iter())).inspect_err(|_| arguments.query = None)?;
    let battle = arguments.battle()?;
    Ok((battle, Points::new(&arguments.formula, arguments.inputs.len(), arguments.global.dialect)?))
}

/// An answer to `-Q` as an exit status.
fn status(answer: Option<i64>) -> u8 {
    answer.unwrap_or(-1) as u8
}
