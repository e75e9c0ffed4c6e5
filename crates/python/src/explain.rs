//! Explaining a duel.

use pyo3::prelude::*;
use serde_json::json;
use tercet_corewar::operations::ExplainRequest;

use crate::convert::{Given, Request};
use crate::work::{Control, operation};

/// The explanation of a duel between two texts, in words and as JSON. A round is shown by `call`,
/// with the round and a bracket after it.
#[pyfunction]
pub(crate) fn explain(
    py: Python,
    request: Request,
    warrior: Given,
    opponent: Given,
    call: String,
    control: Control,
) -> PyResult<(String, String)> {
    let warriors = [warrior.input()?, opponent.input()?];
    let request = ExplainRequest { warriors, options: request.options()? };
    let explanation =
        operation(py, control, u64::MAX, move |context| request.run(context))?.explanation;
    let show = |round| format!("{call}{round})");
    Ok((explanation.text(&show), explanation.json(json!({}), &show).to_string()))
}
