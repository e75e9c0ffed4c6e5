//! What the compiler may read for a sandboxed program.
//!
//! A program can embed a file, or have its lines quoted in an error. So the files that it names while
//! it is compiled are confined too. It is not yet running, and so cannot change a link meanwhile.

use std::path::{Path, PathBuf};

use tercet_source::Loader;

use super::Permissions;

/// A [`Loader`] that keeps to some folders, but for other source files.
pub struct Confined<'a> {
    loader: &'a dyn Loader,
    /// By their real names. `None` without a sandbox.
    folders: Option<Vec<PathBuf>>,
    extensions: &'a [&'a str],
}

impl Permissions {
    /// In a sandbox, confines `loader` to the granted folders, the folders of the program's own
    /// `files`, and files with the language's `extensions`.
    pub fn confine<'a>(
        &self,
        loader: &'a dyn Loader,
        files: &[PathBuf],
        extensions: &'a [&'a str],
    ) -> Confined<'a> {
        let folders = self.sandbox.as_ref().map(|sandbox| {
            let own =
                files.iter().filter_map(|file| Some(loader.identify(file)?.parent()?.to_owned()));
            sandbox.folders.real_names().chain(own).collect()
        });
        Confined { loader, folders, extensions }
    }
}

impl Confined<'_> {
    fn allows(&self, path: &Path) -> bool {
        let Some(folders) = &self.folders else { return true };
        let Some(real) = self.loader.identify(path) else { return false };
        let extension = real.extension().unwrap_or_default();
        self.extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
            || folders.iter().any(|folder| real.starts_with(folder))
    }
}

impl Loader for Confined<'_> {
    fn identify(&self, path: &Path) -> Option<PathBuf> {
        self.loader.identify(path)
    }

    fn read(&self, path: &Path, limit: usize) -> Result<Vec<u8>, String> {
        if !self.allows(path) {
            return Err("the sandbox denies it; `--allow-dir DIR` grants access".to_owned());
        }
        self.loader.read(path, limit)
    }
}
