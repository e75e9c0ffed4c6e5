//! Hills in real files. The commands are tested in `crates/tercet/tests/cli/hill`.

#[cfg(unix)]
mod crashes;
mod damage;
mod imports;
mod locks;
mod migrations;
mod replays;
mod secret_seed;

use std::path::{Path, PathBuf};

use tempfile::TempDir;
use tercet_arena::Workers;
use tercet_hill::{Challenger, Choices, HillFile, Report, Rules};
use tercet_mars::Preset;
use tercet_source::{Source, Sources};

/// A hill's path in a temporary folder.
struct Place {
    folder: TempDir,
    path: PathBuf,
}

impl Place {
    fn new() -> Self {
        let folder = TempDir::new().unwrap();
        let path = folder.path().join("test.hill");
        Self { folder, path }
    }

    /// With a copy of a hill that schema 1 stored.
    fn with_stored(name: &str) -> Self {
        let place = Self::new();
        std::fs::write(&place.path, stored(&format!("{name}.hill"))).unwrap();
        place
    }

    fn create(&self, preset: &str, choices: Choices) -> HillFile<'static> {
        let preset = Preset::chosen(preset).unwrap();
        HillFile::create(&self.path, Rules::new(preset, preset.settings, choices).unwrap()).unwrap()
    }

    fn open(&self) -> HillFile<'static> {
        HillFile::open(&self.path).unwrap()
    }

    /// As another program opens it.
    fn sqlite(&self) -> rusqlite::Connection {
        rusqlite::Connection::open(&self.path).unwrap()
    }

    fn bytes(&self) -> Vec<u8> {
        std::fs::read(&self.path).unwrap()
    }

    fn file_count(&self) -> usize {
        self.folder.path().read_dir().unwrap().count()
    }
}

fn stored(name: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/1").join(name)).unwrap()
}

fn challenger(file: &HillFile, path: &str, text: &str) -> Challenger {
    let mut sources = Sources::default();
    let id = sources.add(Source::new(path, text));
    file.rules().assemble(&sources, id).unwrap()
}

/// A bomber whose results depend on the positions, on any hill.
fn bomber(file: &HillFile, step: usize) -> Challenger {
    let text = format!(";name B{step}\nadd #{step}, 3\nmov 2, @2\njmp -2\ndat 0, 0");
    challenger(file, &format!("{step}.red"), &text)
}

fn add_bombers(file: &mut HillFile, steps: &[usize]) -> Report {
    let challengers: Vec<_> = steps.iter().map(|&step| bomber(file, step)).collect();
    file.add(&challengers, Workers::default()).unwrap()
}

/// All that a user can see of a hill, as text to compare.
fn everything(file: &HillFile) -> String {
    let snapshot = file.snapshot().unwrap();
    format!("{:?}", (file.rules(), snapshot.hill.standings(), snapshot.history))
}
