//! Playing battles.

use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes};
use tercet_corewar::operations::{
    Batch, Battle, Lineups, Measurement, Ranking, ReplayRequest, Role, WarriorResult,
};

use crate::convert::{Given, Packed, Request, fitted, inputs, numbers, pack, value_error};
use crate::work::{Control, operation};

/// Raises unless this many warriors can play. Returns the rounds, and a warning if there is one.
#[pyfunction]
pub(crate) fn plan(request: Request, warriors: usize) -> PyResult<(u64, Option<&'static str>)> {
    let battle = request.plan(warriors)?.battle;
    Ok((battle.rounds, battle.is_frozen(warriors).then_some(Battle::FROZEN)))
}

/// Assembles and checks warriors for battles of `width`. They come `first` in their battles, or
/// else later; with `None`, they are the warriors of one battle.
#[pyfunction]
pub(crate) fn enter(
    py: Python,
    request: Request,
    given: Vec<Given>,
    width: usize,
    first: Option<bool>,
) -> PyResult<Vec<Packed>> {
    let plan = request.plan(width)?;
    let core_size = plan.battle.settings.core_size;
    let steps = Given::work_to_assemble(&given);
    let inputs = inputs(given)?;
    let entrants = operation(py, (None, None), steps, move |context| match first {
        Some(true) => plan.enter_as(Role::Candidate, &inputs, context),
        Some(false) => plan.enter_as(Role::Opponent, &inputs, context),
        None => plan.enter(&inputs, context),
    })?;
    Ok(entrants.iter().map(|entrant| pack(&entrant.warrior, core_size)).collect())
}

/// The lineups of duels of each candidate with each opponent, as [`battles`] takes them.
#[pyfunction]
pub(crate) fn each_against_each(py: Python, candidates: u32, opponents: u32) -> Bound<PyBytes> {
    lineup_bytes(py, &Lineups::each_against_each(candidates, opponents))
}

/// The lineups of melees of each candidate with a group.
#[pyfunction]
pub(crate) fn each_with_group(py: Python, candidates: u32, group: u32) -> Bound<PyBytes> {
    lineup_bytes(py, &Lineups::each_with_group(candidates, group))
}

/// The lineups of the duels that a ranking reads.
#[pyfunction]
pub(crate) fn round_robin<'py>(
    py: Python<'py>,
    warriors: u32,
    ranking: &str,
) -> PyResult<Bound<'py, PyBytes>> {
    let ranking: Ranking = ranking.parse().map_err(value_error)?;
    Ok(lineup_bytes(py, &Lineups::round_robin(warriors, ranking)))
}

fn lineup_bytes<'py>(py: Python<'py>, Lineups(indexes): &Lineups) -> Bound<'py, PyBytes> {
    PyBytes::new(py, &Vec::from_iter(indexes.iter().flat_map(|index| index.to_le_bytes())))
}

/// Plays lineups of `width` warriors, given as 32-bit indexes into `warriors`.
///
/// Returns the wins, losses, ties and points of each lineup's warriors; the instructions executed;
/// and the first `fields` numbers of each measurement.
#[pyfunction]
pub(crate) fn battles<'py>(
    py: Python<'py>,
    request: Request,
    warriors: Vec<Packed>,
    lineups: &[u8],
    width: usize,
    fields: usize,
    control: Control,
) -> PyResult<(Bound<'py, PyBytes>, u64, Bound<'py, PyByteArray>)> {
    let plan = request.plan(width)?;
    let warriors = fitted(warriors, &plan.battle.settings)?;
    let indexes = lineups.as_chunks().0.iter().map(|&index| u32::from_le_bytes(index)).collect();
    let batch = Batch { plan, warriors, lineups: Lineups(indexes), measure: fields > 0 };
    let most_steps = batch.plan.battle.most_steps(width).saturating_mul(batch.battles() as u64);
    let played = operation(py, control, most_steps, move |context| batch.run(context))?;

    let counts = |&WarriorResult { wins, losses, ties, points }: &WarriorResult| {
        [wins, losses, ties, points.cast_unsigned()]
    };
    let counts = numbers(py, played.results.iter().flat_map(counts));
    Ok((counts, played.instructions, measurement_rows(py, &played.measurements, fields)?))
}

/// As [`numbers`] would give them, but in memory that NumPy can keep. A `nano` round is so short
/// that each copy of its measurements shows.
fn measurement_rows<'py>(
    py: Python<'py>,
    measured: &[Measurement],
    fields: usize,
) -> PyResult<Bound<'py, PyByteArray>> {
    PyByteArray::new_with(py, measured.len() * fields * size_of::<u64>(), |bytes| {
        let rows = bytes.as_chunks_mut().0.chunks_exact_mut(fields.max(1));
        for (row, each) in rows.zip(measured) {
            for (slot, number) in row.iter_mut().zip(measurement_row(each)) {
                *slot = number.to_le_bytes();
            }
        }
        Ok(())
    })
}

fn measurement_row(each: &Measurement) -> [u64; 5] {
    [
        each.death_cycle.map_or(u64::MAX, u64::from),
        each.spawned.into(),
        each.executed.into(),
        each.written.into(),
        each.queued.into(),
    ]
}

/// The page that shows one round, counted from 1.
#[pyfunction]
pub(crate) fn replay(
    py: Python,
    request: Request,
    warriors: Vec<Given>,
    round: u64,
    control: Control,
) -> PyResult<String> {
    let request = ReplayRequest { warriors: inputs(warriors)?, options: request.options()?, round };
    let replay = operation(py, control, u64::MAX, move |context| request.run(context))?;
    Ok(tercet_pages::replay(&replay.data))
}

/// A replay's page as an element for a notebook.
#[pyfunction]
pub(crate) fn notebook_frame(page: &str) -> String {
    tercet_pages::notebook_frame(page)
}
