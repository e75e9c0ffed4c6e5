//! `-T FILE`, a flag of CodeClash's pMARS.

use std::path::Path;

use tercet_corewar::operations::pmars::{Battle, Series, Tally, trace};

use super::Contestant;
use super::arguments::{Arguments, Input};
use crate::failure::Failure;
use crate::files;

/// Plays the battle and writes its trace, if one is asked for.
///
/// As in CodeClash's pMARS, a file that cannot be written does not cost the battle its result. Then
/// there is a message and no tally, and the battle is yet to be played.
pub fn play(
    arguments: &Arguments,
    battle: &Battle,
    contestants: &[Contestant],
) -> Result<Option<Tally>, Failure> {
    let Some(path) = &arguments.trace else { return Ok(None) };
    match write(path, arguments, battle, contestants) {
        Ok(tally) => Ok(Some(tally)),
        Err(failure) if files::is_standard_stream(path) => Err(failure),
        Err(failure) => {
            failure.report();
            Ok(None)
        }
    }
}

fn write(
    path: &Path,
    arguments: &Arguments,
    battle: &Battle,
    contestants: &[Contestant],
) -> Result<Tally, Failure> {
    let inputs = arguments.inputs.iter().filter_map(|input| match input {
        Input::File(path) => Some(path),
        Input::Stdin => None,
    });
    files::protect_inputs(path, &Vec::from_iter(inputs))?;

    let warriors: Vec<_> = contestants.iter().map(|contestant| &contestant.warrior).collect();
    let name = |contestant: &Contestant| match files::is_standard_stream(path) {
        true => contestant.encode(&contestant.warrior.name),
        false => contestant.name_as_saved(),
    };
    let names: Vec<_> = contestants.iter().map(name).collect();
    let series = Series::new(battle, &warriors)?;
    let mut tally = Tally::new(warriors.len());
    arguments.global.context().playing(battle.rounds, |workers| {
        files::write_with(path, |out| {
            tally = trace::codeclash(series, &names, out, workers)?;
            Ok(())
        })
    })?;
    Ok(tally)
}
