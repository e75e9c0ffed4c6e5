//! Scores and comparisons against a benchmark. Results cross as the command line's JSON, beside
//! the margins, which an interval that was cut to 0 and 300 no longer shows.

use pyo3::prelude::*;
use tercet_corewar::operations::{CompareRequest, ScoreRequest};

use crate::convert::{Given, Request, inputs};
use crate::work::{Control, operation};

/// Those of the total, of each group and of each opponent.
type Margins = (f64, Vec<f64>, Vec<f64>);

/// Returns the result, its margins, and the index of each opponent that played.
#[pyfunction]
pub(crate) fn benchmark(
    py: Python,
    request: Request,
    warrior: Given,
    opponents: Vec<Given>,
    margin: Option<f64>,
    weights: Vec<(String, f64)>,
    control: Control,
) -> PyResult<(String, Margins, Vec<usize>)> {
    let steps_of_duel =
        if margin.is_some() { u64::MAX } else { request.plan(2)?.battle.most_steps(2) };
    let most_steps = steps_of_duel
        .saturating_mul(opponents.len() as u64)
        .saturating_add(Given::work_to_assemble(opponents.iter().chain([&warrior])));
    let warriors = vec![warrior.input()?];
    let opponents = inputs(opponents)?;
    let request =
        ScoreRequest { warriors, opponents, options: request.options()?, margin, weights };
    let scored = operation(py, control, most_steps, move |context| request.run(context))?.remove(0);

    let of_groups = scored.groups.iter().map(|group| group.figures.estimate.margin).collect();
    let of_opponents = scored.opponents.iter().map(|each| each.figures.estimate.margin).collect();
    let indexes = scored.opponents.iter().map(|opponent| opponent.index).collect();
    Ok((
        scored.json().to_string(),
        (scored.total.estimate.margin, of_groups, of_opponents),
        indexes,
    ))
}

/// Returns the result, and the margin of each version's score.
#[pyfunction]
pub(crate) fn compare(
    py: Python,
    request: Request,
    versions: Vec<Given>,
    opponents: Vec<Given>,
    margin: Option<f64>,
    weights: Vec<(String, f64)>,
    control: Control,
) -> PyResult<(String, Vec<f64>)> {
    let versions = inputs(versions)?;
    let opponents = inputs(opponents)?;
    let request =
        CompareRequest { versions, opponents, options: request.options()?, margin, weights };
    let compared = operation(py, control, u64::MAX, move |context| request.run(context))?;
    let margins = compared.versions.iter().map(|each| each.figures.estimate.margin).collect();
    Ok((compared.json().to_string(), margins))
}
