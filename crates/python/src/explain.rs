//! Explaining a duel, or the duels with a field.

use pyo3::prelude::*;
use serde_json::json;
use tercet_corewar::operations::{ExplainFieldRequest, ExplainRequest};

use crate::convert::{Given, Request, inputs};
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

/// The same against many opponents, and the text of each duel. In `call`, the first `{}` stands for
/// an opponent's index.
#[pyfunction]
pub(crate) fn explain_field(
    py: Python,
    request: Request,
    warrior: Given,
    opponents: Vec<Given>,
    call: String,
    control: Control,
) -> PyResult<(String, String, Vec<String>)> {
    let request = ExplainFieldRequest {
        warrior: warrior.input()?,
        opponents: inputs(opponents)?,
        options: request.options()?,
    };
    let explained = operation(py, control, u64::MAX, move |context| request.run(context))?;
    let show = |opponent: usize, round| {
        let call = call.replacen("{}", &explained.indexes[opponent].to_string(), 1);
        format!("{call}{round})")
    };
    let about = |opponent: usize| json!({ "index": explained.indexes[opponent], "name": explained.opponents[opponent].title() });
    let explanation = &explained.explanation;
    let mut texts = Vec::new();
    for (opponent, duel) in explanation.duels.iter().enumerate() {
        texts.push(duel.text(&|round| show(opponent, round)));
    }
    Ok((explanation.text(&show), explanation.json(json!({}), &about, &show).to_string(), texts))
}
