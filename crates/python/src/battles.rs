//! Playing battles.

use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes};
use tercet_arena::{Battle, Estimate, Points, Sample};
use tercet_mars::Measurement;

use crate::convert::{Packed, Request, numbers, value_error};
use crate::work::{Control, interruptibly};

/// Raises unless this many warriors can play. Returns the rounds, and a warning if there is one.
#[pyfunction]
pub(crate) fn plan(request: Request, warriors: usize) -> PyResult<(u64, Option<&'static str>)> {
    let battle = request.battle()?;
    battle.dealer_for_any(warriors).map_err(value_error)?;
    points(&request, &battle, warriors)?;
    Ok((battle.rounds, battle.is_frozen(warriors).then_some(Battle::FROZEN)))
}

fn points(request: &Request, battle: &Battle, warriors: usize) -> PyResult<Points> {
    Points::chosen(request.formula.as_deref(), warriors, battle.settings.dialect)
        .map_err(value_error)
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
    let (battle, warriors) = request.with(warriors)?;
    let points = points(&request, &battle, width)?;
    let indexes: Vec<_> =
        lineups.as_chunks().0.iter().map(|&index| u32::from_le_bytes(index) as usize).collect();
    if indexes.iter().any(|&index| index >= warriors.len()) {
        return Err(value_error("a lineup names a warrior that is not there"));
    }
    let count = indexes.len() / width.max(1);
    let most_steps = battle.most_steps(width).saturating_mul(count as u64);
    let (counts, steps, measured) = interruptibly(py, control, most_steps, move |workers| {
        let lineup = |job: usize| {
            indexes[job * width..][..width].iter().map(|&index| &warriors[index]).collect()
        };
        let mut counts = vec![[0; 4]; count * width];
        let mut steps = 0u64;
        let measured =
            battle.each_lineup(count, width, lineup, fields > 0, workers, |job, tally| {
                for side in 0..width {
                    let score = points.score(tally.survivals(side)).cast_unsigned();
                    counts[job * width + side] =
                        [tally.wins(side), tally.losses(side), tally.ties(side), score];
                }
                steps = steps.saturating_add(tally.steps());
                Ok(())
            })?;
        Ok((counts, steps, measured))
    })?;
    let rows = measurement_rows(py, &measured, fields)?;
    Ok((numbers(py, counts.into_iter().flatten()), steps, rows))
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

/// Plays the first warrior against each other. Returns the score, the margin and the interval: in
/// total, and then against each.
#[pyfunction]
pub(crate) fn benchmark(
    py: Python,
    request: Request,
    warriors: Vec<Packed>,
    control: Control,
) -> PyResult<Vec<(f64, f64, [f64; 2])>> {
    let (battle, warriors) = request.with(warriors)?;
    if warriors.len() < 2 {
        return Err(value_error("there is no opponent to play"));
    }
    let most_steps = battle.most_steps(2).saturating_mul(warriors.len() as u64);
    interruptibly(py, control, most_steps, move |workers| {
        let samples = battle.samples(&warriors[0], &Vec::from_iter(&warriors[1..]), workers)?;
        let figures = |samples: &[Sample]| {
            let estimate = Estimate::of(samples, &battle);
            (estimate.value, estimate.margin, estimate.interval())
        };
        Ok(std::iter::once(&samples[..]).chain(samples.chunks(1)).map(figures).collect())
    })
}

/// The page that shows one round, counted from 1.
#[pyfunction]
pub(crate) fn replay(
    py: Python,
    request: Request,
    warriors: Vec<Packed>,
    round: u64,
    control: Control,
) -> PyResult<String> {
    let (battle, warriors) = request.with(warriors)?;
    interruptibly(py, control, u64::MAX, move |workers| {
        tercet_arena::replay(&battle, &Vec::from_iter(&warriors), round, workers)
            .map(|data| tercet_pages::replay(&data))
    })
}

/// A replay's page as an element for a notebook.
#[pyfunction]
pub(crate) fn notebook_frame(page: &str) -> String {
    tercet_pages::notebook_frame(page)
}
