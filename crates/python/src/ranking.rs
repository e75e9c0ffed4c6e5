//! Rankings.

use pyo3::prelude::*;
use tercet_arena::{Ranking, Scores};

use crate::convert::value_error;

/// Raises unless there is such a ranking. Returns whether it reads the self-fights.
#[pyfunction]
pub(crate) fn counts_self_fights(ranking: &str) -> PyResult<bool> {
    Ok(ranking.parse::<Ranking>().map_err(value_error)?.counts_self_fights())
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
