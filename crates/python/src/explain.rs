//! Explaining a duel.

use pyo3::prelude::*;
use serde_json::json;
use tercet_debugger::Program;
use tercet_source::Source;

use crate::convert::{Request, value_error};
use crate::work::{Control, interruptibly};

/// The explanation of a duel between two texts, in words and as JSON. A round is shown by `call`,
/// with the round and a bracket after it.
#[pyfunction]
pub(crate) fn explain(
    py: Python,
    request: Request,
    texts: [Vec<u8>; 2],
    call: String,
    control: Control,
) -> PyResult<(String, String)> {
    let battle = request.battle()?;
    let program = |index: usize, name: &str| {
        Program::assemble(Source::new(name, &texts[index]), &battle.options(2, index))
            .map_err(|_| value_error(format!("the {name} does not assemble")))
    };
    let programs = [program(0, "warrior")?, program(1, "opponent")?];
    let explanation = interruptibly(py, control, u64::MAX, move |workers| {
        tercet_debugger::explain(&battle, programs.each_ref(), workers)
    })?;
    let show = |round| format!("{call}{round})");
    Ok((explanation.text(&show), explanation.json(json!({}), &show).to_string()))
}
