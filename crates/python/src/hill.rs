//! Hills. Each call opens the file anew, so an object serves any thread, and holds nothing open.

use std::path::{Path, PathBuf};

use pyo3::exceptions::{PyFileExistsError, PyFileNotFoundError, PyOSError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use serde_json::{Value, json};
use tercet_corewar::operations::hills::{
    self, AddRequest, Cause, Choices, HillError, Member, NewRequest, RemoveRequest, Secret,
    ShowRequest, TryRequest,
};
use tercet_corewar::operations::{Context, Overrides, overrides_for};

use crate::convert::{self, Given, json_error, numbers, value_error};
use crate::errors;
use crate::work::{Control, operation};

/// For a call that plays no battle.
const NO_CONTROL: Control = (None, None);

/// The path of a hill. Results cross as JSON.
#[pyclass(frozen)]
pub(crate) struct Hill(PathBuf);

#[pymethods]
impl Hill {
    #[new]
    fn new(path: PathBuf) -> Self {
        Self(path)
    }

    fn create(
        &self,
        py: Python,
        preset: Option<String>,
        settings: &str,
        choices: &str,
        secret: Option<[u8; 32]>,
    ) -> PyResult<()> {
        let choices: Choices = serde_json::from_str(choices).map_err(json_error)?;
        let request = NewRequest {
            hill: self.0.clone(),
            rules: Overrides { preset, ..overrides_for(&convert::settings(settings)?) },
            choices: Choices { secret: secret.map(Secret::new), ..choices },
        };
        self.run(py, NO_CONTROL, move |_, context| request.run(context).map(drop))
    }

    fn rules(&self, py: Python) -> PyResult<String> {
        Ok(json!(self.run(py, NO_CONTROL, hills::rules)?).to_string())
    }

    /// In the order of arrival: each member's name and source.
    fn sources(&self, py: Python) -> PyResult<Vec<(String, Option<String>)>> {
        let members = self.run(py, NO_CONTROL, hills::members)?;
        let pair = |member: Member| (member.name, member.source.as_deref().map(str::to_owned));
        Ok(members.into_iter().map(pair).collect())
    }

    fn standings(&self, py: Python, ranking: Option<&str>) -> PyResult<String> {
        let ranking = ranking.map(str::parse).transpose().map_err(value_error)?;
        let request = ShowRequest { hill: self.0.clone(), ranking };
        let mut rows = Vec::new();
        for row in self.run(py, NO_CONTROL, move |_, context| request.run(context))?.rows {
            let mut object = row.json();
            object["index"] = row.seat.into();
            object["source"] = json!(row.member.source.as_deref());
            rows.push(object);
        }
        Ok(Value::from(rows).to_string())
    }

    /// A square of little-endian doubles.
    fn scores<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let scores = self.run(py, NO_CONTROL, hills::scores)?;
        let cells = (0..scores.warriors()).flat_map(|row| scores.row(row));
        Ok(numbers(py, cells.map(|score| score.to_bits())))
    }

    fn history(&self, py: Python) -> PyResult<String> {
        Ok(json!(self.run(py, NO_CONTROL, hills::history)?.events).to_string())
    }

    fn remove(&self, py: Python, members: Vec<String>) -> PyResult<()> {
        let request = RemoveRequest { hill: self.0.clone(), members };
        self.run(py, NO_CONTROL, move |_, context| request.run(context).map(drop))
    }

    fn add(&self, py: Python, warriors: Vec<Given>, control: Control) -> PyResult<String> {
        let request = AddRequest { hill: self.0.clone(), challengers: convert::inputs(warriors)? };
        let added = self.run(py, control, move |_, context| request.run(context))?;
        Ok(added.report.json(&added.rules, &added.challengers).to_string())
    }

    fn trial(&self, py: Python, warrior: Given, control: Control) -> PyResult<String> {
        let request = TryRequest { hill: self.0.clone(), warrior: warrior.input()? };
        let tried = self.run(py, control, move |_, context| request.run(context))?;
        Ok(tried.trial.json(&tried.rules).to_string())
    }
}

impl Hill {
    /// Any call may have to wait for another program, so all run where Ctrl-C can end them.
    fn run<T: Send + 'static>(
        &self,
        py: Python,
        control: Control,
        work: impl FnOnce(&Path, Context) -> Result<T, HillError> + Send + 'static,
    ) -> PyResult<T> {
        let path = self.0.clone();
        operation(py, control, u64::MAX, move |context| Ok(work(&path, context)))?.map_err(raise)
    }
}

fn raise(error: HillError) -> PyErr {
    let (path, cause) = match error {
        HillError::Hill { path, cause, .. } => (path, cause),
        HillError::Other(error) => return errors::raise(error),
    };
    let message = format!("{}: {cause}", path.display());
    match cause {
        Cause::Missing => PyFileNotFoundError::new_err(message),
        Cause::Exists => PyFileExistsError::new_err(message),
        Cause::Storage(_) | Cause::Locked => PyOSError::new_err(message),
        _ => value_error(message),
    }
}
