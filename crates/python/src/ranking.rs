//! Rankings.

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use tercet_corewar::operations::{self, Ranking, Scores};

use crate::convert::{numbers, value_error};

/// The square of scores of a round robin, as little-endian doubles. `points` has two 64-bit numbers
/// for each duel.
#[pyfunction]
pub(crate) fn round_robin_scores<'py>(
    py: Python<'py>,
    warriors: usize,
    points: &[u8],
    rounds: u64,
) -> Bound<'py, PyBytes> {
    let duels: &[[[u8; 8]; 2]] = points.as_chunks().0.as_chunks().0;
    let points: Vec<_> = duels.iter().map(|sides| sides.map(i64::from_le_bytes)).collect();
    let scores = operations::round_robin_scores(warriors, &points, rounds);
    numbers(py, (0..warriors).flat_map(|warrior| scores.row(warrior)).map(|score| score.to_bits()))
}

/// Ranks a square of little-endian doubles. Returns each row and its score, best first.
#[pyfunction]
pub(crate) fn rank(py: Python, square: &[u8], ranking: &str) -> PyResult<Vec<(usize, f64)>> {
    let ranking: Ranking = ranking.parse().map_err(value_error)?;
    let (cells, _) = square.as_chunks::<8>();
    let count = cells.len().isqrt();
    let scores = Scores::new(count, |row, column| f64::from_le_bytes(cells[row * count + column]));
    let ranked = py.detach(|| ranking.rank(&scores));
    Ok(ranked.places.iter().map(|place| (place.warrior, place.score)).collect())
}
