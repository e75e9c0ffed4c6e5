//! `tercet._native`: the engines, for the Python package in `python/tercet`.
//!
//! The classes that users see are written in Python. What crosses over is plain data, and arrays
//! cross as bytes, so this module needs no NumPy and one wheel serves every Python.

mod battles;
mod benchmarks;
mod convert;
mod errors;
mod explain;
mod hill;
mod ranking;
mod search;
mod sources;
mod stepper;
mod work;

use pyo3::prelude::*;

#[pymodule(name = "_native")]
mod native {
    use pyo3::prelude::*;
    use tercet_corewar::operations::{
        MAX_LENGTH, Mode, Modifier, Opcode, Ranking, Settings, search,
    };

    #[pymodule_export]
    use crate::battles::{
        battles, each_against_each, each_with_group, enter, notebook_frame, plan, replay,
        round_robin,
    };
    #[pymodule_export]
    use crate::benchmarks::{benchmark, compare};
    #[pymodule_export]
    use crate::explain::{explain, explain_field};
    #[pymodule_export]
    use crate::hill::Hill;
    #[pymodule_export]
    use crate::ranking::{rank, round_robin_scores};
    #[pymodule_export]
    use crate::search::{SearchWorker, evolve, optimize};
    #[pymodule_export]
    use crate::sources::{assemble, read_warrior, read_warriors, resolve, validate};
    #[pymodule_export]
    use crate::stepper::Stepper;

    #[pymodule_init]
    fn init(module: &Bound<PyModule>) -> PyResult<()> {
        module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
        module.add("MAX_LENGTH", MAX_LENGTH)?;
        module.add("DEFAULT_CANDIDATES", search::DEFAULT_CANDIDATES)?;
        module.add("DEFAULT_SEARCH_SEED", search::DEFAULT_SEED)?;
        module.add("DEFAULT_TUNING_ROUNDS", search::DEFAULT_TUNING_ROUNDS)?;
        module.add("OPCODES", Vec::from_iter(Opcode::ALL.iter().map(|each| each.name())))?;
        module.add("MODIFIERS", Vec::from_iter(Modifier::ALL.iter().map(|each| each.name())))?;
        module.add("MODES", Vec::from_iter(Mode::ALL.iter().map(|each| each.name())))?;
        module.add("RANKINGS", Vec::from(Ranking::ALL.map(Ranking::name)))?;
        module.add("PRESETS", Vec::from_iter(Settings::preset_names()))
    }
}
