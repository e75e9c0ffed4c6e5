//! Hills. Each call opens the file anew, so an object serves any thread, and holds nothing open.

use std::path::PathBuf;

use pyo3::exceptions::{PyFileExistsError, PyFileNotFoundError, PyOSError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use serde_json::{Value, json};
use tercet_arena::{Ranking, Workers};
use tercet_hill::{Challenger, Error, HillFile, Member, Rules};
use tercet_mars::Preset;
use tercet_source::{Source, Sources, render_plain};

use crate::convert::{self, json_error, numbers, value_error};
use crate::work::{Control, interruptibly};

/// A warrior's file name, and its Redcode.
type Text = (String, Vec<u8>);

/// The path of a hill. Results cross as JSON.
#[pyclass(frozen)]
pub(crate) struct Hill(PathBuf);

#[pymethods]
impl Hill {
    #[new]
    fn new(path: PathBuf) -> Self {
        Self(path)
    }

    fn create(&self, py: Python, preset: &str, settings: &str, choices: &str) -> PyResult<()> {
        let preset = Preset::chosen(preset).map_err(value_error)?;
        let choices = serde_json::from_str(choices).map_err(json_error)?;
        let rules =
            Rules::new(preset, convert::settings(settings)?, choices).map_err(value_error)?;
        py.detach(|| HillFile::create(&self.0, rules).map(drop)).map_err(|error| self.raise(error))
    }

    fn rules(&self, py: Python) -> PyResult<String> {
        self.with(py, |file| Ok(json!(file.rules()).to_string()))
    }

    /// In the order of arrival: each member's name and source.
    fn sources(&self, py: Python) -> PyResult<Vec<(String, Option<String>)>> {
        let members = self.with(py, |file| file.members())?;
        let pair = |member: Member| (member.name, member.source.as_deref().map(str::to_owned));
        Ok(members.into_iter().map(pair).collect())
    }

    fn standings(&self, py: Python, ranking: Option<&str>) -> PyResult<String> {
        let ranking = ranking.map(str::parse::<Ranking>).transpose().map_err(value_error)?;
        self.with(py, |file| {
            let hill = file.read()?.ranked_by(ranking.unwrap_or(file.rules().ranking))?;
            let mut rows = Vec::new();
            for row in hill.standings() {
                let mut object = row.json();
                object["index"] = row.seat.into();
                object["source"] = json!(row.member.source.as_deref());
                rows.push(object);
            }
            Ok(Value::from(rows).to_string())
        })
    }

    /// A square of little-endian doubles.
    fn scores<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let scores = self.with(py, |file| file.read()?.scores())?;
        let cells = (0..scores.warriors()).flat_map(|row| scores.row(row));
        Ok(numbers(py, cells.map(|score| score.to_bits())))
    }

    fn history(&self, py: Python) -> PyResult<String> {
        self.with(py, |file| Ok(json!(file.history()?).to_string()))
    }

    fn remove(&self, py: Python, names: Vec<String>) -> PyResult<()> {
        self.with(py, |file| file.remove(&names).map(drop))
    }

    fn add(&self, py: Python, texts: Vec<Text>, control: Control) -> PyResult<String> {
        self.play(py, &texts, control, |file, challengers, workers| {
            Ok(file.add(challengers, workers)?.json(file.rules(), challengers))
        })
    }

    fn trial(&self, py: Python, text: Text, control: Control) -> PyResult<String> {
        self.play(py, &[text], control, |file, challengers, workers| {
            Ok(file.read()?.trial(&challengers[0], workers)?.json(file.rules()))
        })
    }
}

impl Hill {
    /// Opens the file and uses it, without the GIL, since it may have to wait for another process.
    fn with<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&mut HillFile) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        py.detach(|| work(&mut HillFile::open(&self.0)?)).map_err(|error| self.raise(error))
    }

    fn play(
        &self,
        py: Python,
        texts: &[Text],
        control: Control,
        work: fn(&mut HillFile, &[Challenger], Workers) -> Result<Value, Error>,
    ) -> PyResult<String> {
        let mut file = py.detach(|| HillFile::open(&self.0)).map_err(|error| self.raise(error))?;
        let mut challengers = Vec::new();
        for text in texts {
            challengers.push(assemble(file.rules(), text)?);
        }
        let play = move |workers: Workers| Ok(work(&mut file, &challengers, workers));
        let result = interruptibly(py, control, u64::MAX, play)?;
        Ok(result.map_err(|error| self.raise(error))?.to_string())
    }

    fn raise(&self, error: Error) -> PyErr {
        let message = format!("{}: {error}", self.0.display());
        match error {
            Error::Missing => PyFileNotFoundError::new_err(message),
            Error::Exists => PyFileExistsError::new_err(message),
            Error::Storage(_) => PyOSError::new_err(message),
            _ => value_error(message),
        }
    }
}

/// Python has assembled the text already, so only a rule of the hill can refuse it.
fn assemble(rules: &Rules, (name, bytes): &Text) -> PyResult<Challenger> {
    let mut sources = Sources::default();
    let file = sources.add(Source::new(name, bytes));
    rules.assemble(&sources, file).map_err(|errors| {
        let rendered = Vec::from_iter(errors.iter().map(|error| render_plain(&sources, error)));
        value_error(rendered.join("\n\n"))
    })
}
