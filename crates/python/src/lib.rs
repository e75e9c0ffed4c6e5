//! `tercet._native`: the engines, for the Python package in `python/tercet`.
//!
//! The classes that users see are written in Python. What crosses over is plain data, and arrays
//! cross as bytes, so this module needs no NumPy and one wheel serves every Python.

mod convert;
mod stepper;
mod work;

use pyo3::prelude::*;

#[pymodule(name = "_native")]
mod native {
    use pyo3::prelude::*;
    use pyo3::types::PyBytes;
    use tercet_arena::Duel;
    use tercet_mars::{Measurement, Mode, Modifier, Opcode, Overrides, Placer, Settings};
    use tercet_redcode::Options;
    use tercet_source::{Report, Source, Sources, render};

    use crate::convert::{self, Packed, PyBattle, PyOverrides, PySettings, numbers, value_error};
    #[pymodule_export]
    use crate::stepper::Stepper;
    use crate::work::{Control, interruptibly};

    #[pymodule_init]
    fn init(module: &Bound<PyModule>) -> PyResult<()> {
        module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
        module.add("OPCODES", Vec::from_iter(Opcode::ALL.iter().map(|each| each.name())))?;
        module.add("MODIFIERS", Vec::from_iter(Modifier::ALL.iter().map(|each| each.name())))?;
        module.add("MODES", Vec::from_iter(Mode::ALL.iter().map(|each| each.name())))?;
        module.add("PRESETS", Vec::from_iter(Settings::preset_names()))
    }

    /// A preset with some of its values replaced.
    #[pyfunction]
    fn resolve(preset: &str, overrides: PyOverrides) -> PyResult<PySettings> {
        let preset = Settings::preset(preset)
            .ok_or_else(|| value_error(format!("there is no preset {preset:?}")))?;
        Ok(Overrides::from(overrides).apply(preset).into())
    }

    /// Raises unless this many warriors can play. Returns how many starts two warriors have.
    #[pyfunction]
    fn validate(settings: PySettings, warriors: usize) -> PyResult<u64> {
        let settings = Settings::try_from(settings)?;
        settings.validate(warriors).map_err(value_error)?;
        Ok(Placer::permutations(&settings))
    }

    /// The warrior if there is one, and each diagnostic as JSON and as text.
    type Assembled = (Option<Packed>, Vec<(String, String)>);

    #[pyfunction]
    fn assemble(
        py: Python,
        text: &[u8],
        settings: PySettings,
        place: (usize, u64, bool),
    ) -> PyResult<Assembled> {
        let ((warriors, rounds, first), settings) = (place, Settings::try_from(settings)?);
        settings.validate(1).map_err(value_error)?;
        if text.len() > tercet_source::MAX_SOURCE_BYTES {
            return Err(value_error(format!(
                "the text is over the limit of {} MiB",
                tercet_source::MAX_SOURCE_BYTES >> 20
            )));
        }
        Ok(py.detach(|| {
            let mut sources = Sources::default();
            let file = sources.add(Source::new("<warrior>", text));
            let assembly = tercet_redcode::assemble(
                &sources,
                file,
                &Options {
                    warriors: Some(warriors),
                    rounds: Some(rounds),
                    first,
                    ..Options::new(settings)
                },
            );
            let both = |diagnostic| {
                let text = anstream::adapter::strip_str(&render(&sources, diagnostic)).to_string();
                (serde_json::json!(Report::new(&sources, diagnostic)).to_string(), text)
            };
            (
                assembly.warrior.as_ref().map(|warrior| convert::pack(warrior, settings.core_size)),
                assembly.diagnostics.iter().map(both).collect(),
            )
        }))
    }

    fn measurements<'py>(py: Python<'py>, measurements: &[Measurement]) -> Bound<'py, PyBytes> {
        let row = |each: &Measurement| {
            [
                each.death_cycle.map_or(u64::MAX, u64::from),
                each.spawned.into(),
                each.executed.into(),
                each.written.into(),
            ]
        };
        numbers(py, measurements.iter().flat_map(row))
    }

    /// Each warrior's wins, losses and score, the instructions executed, and any measurements.
    #[pyfunction]
    fn battle<'py>(
        py: Python<'py>,
        battle: PyBattle,
        warriors: Vec<Packed>,
        measure: bool,
        control: Control,
    ) -> PyResult<(Vec<[u64; 3]>, u64, Bound<'py, PyBytes>)> {
        let (battle, warriors) = battle.with(warriors)?;
        let (count, steps) = (warriors.len(), battle.most_steps(warriors.len()));
        let (tally, measured) = interruptibly(py, control, steps, move |workers| {
            let warriors: Vec<_> = warriors.iter().collect();
            if measure {
                battle.measure(&warriors, workers)
            } else {
                Ok((battle.play(&warriors, workers)?, Vec::new()))
            }
        })?;
        let counts = (0..count)
            .map(|index| [tally.wins(index), tally.losses(index), tally.score(index)])
            .collect();
        Ok((counts, tally.steps(), measurements(py, &measured)))
    }

    /// Plays pairs of `warriors`, given as 32-bit indexes. Returns wins, losses and ties for each,
    /// and any measurements.
    #[pyfunction]
    fn duels<'py>(
        py: Python<'py>,
        battle: PyBattle,
        warriors: Vec<Packed>,
        pairs: &[u8],
        measure: bool,
        control: Control,
    ) -> PyResult<(Bound<'py, PyBytes>, Bound<'py, PyBytes>)> {
        let (battle, warriors) = battle.with(warriors)?;
        let indexes: Vec<_> =
            pairs.as_chunks().0.iter().map(|&index| u32::from_le_bytes(index) as usize).collect();
        if indexes.iter().any(|&index| index >= warriors.len()) {
            return Err(value_error("a pair names a warrior that is not there"));
        }
        let count = indexes.len() / 2;
        let steps = battle.most_steps(2).saturating_mul(count as u64);
        let (duels, measured) = interruptibly(py, control, steps, move |workers| {
            let pair = |job: usize| [0, 1].map(|side| &warriors[indexes[2 * job + side]]);
            if measure {
                battle.measure_duels(count, pair, workers)
            } else {
                Ok((battle.duels(count, pair, workers)?, Vec::new()))
            }
        })?;
        Ok((
            numbers(py, duels.iter().flat_map(|duel: &Duel| [duel.wins, duel.losses, duel.ties])),
            measurements(py, &measured),
        ))
    }

    /// The page that shows one round, counted from 1.
    #[pyfunction]
    fn replay(
        py: Python,
        battle: PyBattle,
        warriors: Vec<Packed>,
        round: u64,
        control: Control,
    ) -> PyResult<String> {
        let (battle, warriors) = battle.with(warriors)?;
        interruptibly(py, control, u64::MAX, move |workers| {
            tercet_arena::replay(&battle, &Vec::from_iter(&warriors), round, workers)
        })
    }
}
