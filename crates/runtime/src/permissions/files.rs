//! Files, by the host's own paths. Each operation is that of [`std::fs`], within the permissions.
//!
//! In a sandbox a path is cut in two. Its start is compared with the names of the granted folders,
//! as text, so nothing outside them is ever looked at. The rest is left to `cap-std`, which follows
//! it from the open folder and refuses any `..` or link that leads out. With `/home/a/data` granted,
//! and `/home/a` as the working directory:
//!
//! | Path | Folder | Rest |
//! | --- | --- | --- |
//! | `data/x/../y` | `/home/a/data` | `x/../y` |
//! | `../a/data` | `/home/a/data` | `.` |
//! | `data/../secret` | none | |

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};

use cap_std::ambient_authority;
use cap_std::fs::Dir;
#[cfg(any(unix, windows))]
pub use cap_std::fs::OpenOptionsExt;
pub use cap_std::fs::{Metadata, OpenOptions};

use super::{BadFolder, Permissions};

const FLAG: &str = "--allow-dir DIR";

struct Folder {
    handle: Dir,
    /// The path as the user gave it, made absolute.
    given: PathBuf,
    canonical: PathBuf,
}

/// The folders that a sandbox grants.
pub(super) struct Folders {
    granted: Vec<Folder>,
    working_directory: PathBuf,
}

/// Takes one more step of a path, by its text.
fn step(path: &mut PathBuf, component: Component) {
    match component {
        Component::CurDir => {}
        Component::ParentDir => _ = path.pop(),
        _ => path.push(component),
    }
}

/// Whether the text of a relative path leads above its start.
fn climbs_out(path: &Path) -> bool {
    let mut depth = 0;
    for component in path.components() {
        match component {
            Component::ParentDir if depth == 0 => return true,
            Component::ParentDir => depth -= 1,
            Component::CurDir => {}
            _ => depth += 1,
        }
    }
    false
}

impl Folders {
    pub(super) fn open(paths: &[PathBuf]) -> Result<Self, BadFolder> {
        let working_directory = std::env::current_dir().unwrap_or_default();
        let mut granted = Vec::new();
        for path in paths {
            let refuse = |source| BadFolder { folder: path.clone(), source };
            let handle = Dir::open_ambient_dir(path, ambient_authority()).map_err(refuse)?;
            let canonical = path.canonicalize().map_err(refuse)?;
            let mut given = PathBuf::new();
            for component in working_directory.join(path).components() {
                step(&mut given, component);
            }
            granted.push(Folder { handle, given, canonical });
        }
        Ok(Self { granted, working_directory })
    }

    pub(super) fn real_names(&self) -> impl Iterator<Item = PathBuf> {
        self.granted.iter().map(|folder| folder.canonical.clone())
    }

    /// The outermost granted folder that a path leads into and stays in, and the rest of the path.
    fn find(&self, path: &Path) -> Option<(&Folder, PathBuf)> {
        let whole = self.working_directory.join(path);
        let mut components = whole.components();
        let mut start = PathBuf::new();
        while let Some(component) = components.next() {
            step(&mut start, component);
            let is_start = |folder: &&Folder| folder.given == start || folder.canonical == start;
            if let Some(folder) = self.granted.iter().find(is_start)
                && !climbs_out(components.as_path())
            {
                return Some((folder, Path::new(".").join(components.as_path())));
            }
        }
        None
    }
}

impl Permissions {
    /// Whether a path's text leads into what is granted. It denies nothing, and so notes nothing.
    pub fn reaches(&self, path: &Path) -> bool {
        self.sandbox.as_ref().is_none_or(|sandbox| sandbox.folders.find(path).is_some())
    }

    /// Acts on a path: `freely` without a sandbox, and otherwise `inside` a granted folder.
    fn act<T>(
        &self,
        path: &Path,
        freely: impl FnOnce() -> io::Result<T>,
        inside: impl FnOnce(&Folder, &Path) -> io::Result<T>,
    ) -> io::Result<T> {
        let Some(sandbox) = &self.sandbox else { return freely() };
        if path.as_os_str().is_empty() {
            return Err(ErrorKind::NotFound.into());
        }
        let deny = || {
            let shown = path.strip_prefix(&sandbox.folders.working_directory).unwrap_or(path);
            let shown = if shown == "" { Path::new(".") } else { shown };
            self.deny_access(&shown.to_string_lossy(), FLAG)
        };
        let (folder, rest) = sandbox.folders.find(path).ok_or_else(deny)?;
        inside(folder, &rest).map_err(|error| {
            // The system's own refusals have a number, and those of `cap-std` have none.
            let escapes =
                error.kind() == ErrorKind::PermissionDenied && error.raw_os_error().is_none();
            if escapes { deny() } else { error }
        })
    }

    /// Opens a file.
    pub fn open(&self, path: &Path, options: &OpenOptions) -> io::Result<File> {
        // A named pipe waits for its other end.
        crate::before_waiting();
        let file = self.act(
            path,
            || cap_std::fs::File::open_ambient_with(path, options, ambient_authority()),
            |folder, rest| folder.handle.open_with(rest, options),
        );
        Ok(file?.into_std())
    }

    /// What a path leads to.
    pub fn metadata(&self, path: &Path) -> io::Result<Metadata> {
        self.act(
            path,
            || fs::metadata(path).map(Metadata::from_just_metadata),
            |folder, rest| folder.handle.metadata(rest),
        )
    }

    /// What is at a path, which may be a link.
    pub fn symlink_metadata(&self, path: &Path) -> io::Result<Metadata> {
        self.act(
            path,
            || fs::symlink_metadata(path).map(Metadata::from_just_metadata),
            |folder, rest| folder.handle.symlink_metadata(rest),
        )
    }

    /// The absolute path, with no links.
    pub fn canonicalize(&self, path: &Path) -> io::Result<PathBuf> {
        self.act(
            path,
            || fs::canonicalize(path),
            |folder, rest| Ok(folder.canonical.join(folder.handle.canonicalize(rest)?)),
        )
    }

    /// The names in a folder.
    pub fn read_dir(&self, path: &Path) -> io::Result<Vec<OsString>> {
        self.act(
            path,
            || fs::read_dir(path)?.map(|entry| Ok(entry?.file_name())).collect(),
            |folder, rest| {
                folder.handle.read_dir(rest)?.map(|entry| Ok(entry?.file_name())).collect()
            },
        )
    }

    /// Makes a folder.
    pub fn create_dir(&self, path: &Path) -> io::Result<()> {
        self.act(path, || fs::create_dir(path), |folder, rest| folder.handle.create_dir(rest))
    }

    /// Removes an empty folder.
    pub fn remove_dir(&self, path: &Path) -> io::Result<()> {
        self.act(path, || fs::remove_dir(path), |folder, rest| folder.handle.remove_dir(rest))
    }

    /// Removes a file or a link.
    pub fn remove_file(&self, path: &Path) -> io::Result<()> {
        self.act(path, || fs::remove_file(path), |folder, rest| folder.handle.remove_file(rest))
    }

    /// Moves a file or a folder. In a sandbox, both places must be granted.
    pub fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        let freely = || fs::rename(from, to);
        self.act(from, freely, |source, old| {
            self.act(to, freely, |target, new| source.handle.rename(old, &target.handle, new))
        })
    }

    /// Forbids writing to a file, or allows it to the owner.
    pub fn set_read_only(&self, path: &Path, is_read_only: bool) -> io::Result<()> {
        // Clearing the flag in the portable way would let everybody write.
        macro_rules! changed {
            ($permissions:expr) => {{
                let mut permissions = $permissions;
                match is_read_only {
                    #[cfg(unix)]
                    false => permissions.set_mode(permissions.mode() | 0o200),
                    _ => permissions.set_readonly(is_read_only),
                }
                permissions
            }};
        }
        #[cfg(unix)]
        use {cap_std::fs::PermissionsExt as _, std::os::unix::fs::PermissionsExt as _};
        self.act(
            path,
            || fs::set_permissions(path, changed!(fs::metadata(path)?.permissions())),
            |Folder { handle, .. }, rest| {
                handle.set_permissions(rest, changed!(handle.metadata(rest)?.permissions()))
            },
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A scratch folder with `secret`, `a/file` and `b`, of which `a` and `b` are granted.
    fn sandbox() -> (tempfile::TempDir, Permissions) {
        let root = tempfile::tempdir().unwrap();
        let granted = ["a", "b"].map(|name| root.path().join(name));
        for folder in &granted {
            fs::create_dir(folder).unwrap();
        }
        fs::write(root.path().join("secret"), "").unwrap();
        fs::write(root.path().join("a/file"), "").unwrap();
        let permissions = Permissions::sandbox(&granted, &[]).unwrap();
        (root, permissions)
    }

    fn is_denied<T>(result: io::Result<T>) -> bool {
        result.is_err_and(|error| error.kind() == ErrorKind::PermissionDenied)
    }

    #[test]
    fn only_what_is_in_a_granted_folder_is_reached() {
        let (root, permissions) = sandbox();
        for name in ["a", "a/file", "a/./file", "b/../a/file"] {
            assert!(permissions.metadata(&root.path().join(name)).is_ok(), "{name}");
        }
        for name in ["", "secret", "missing", "a/..", "a/../secret", "ab", "a/x/../../secret"] {
            assert!(is_denied(permissions.metadata(&root.path().join(name))), "{name}");
        }
    }

    #[test]
    fn a_file_moves_only_between_granted_folders() {
        let (root, permissions) = sandbox();
        let rename = |from, to| permissions.rename(&root.path().join(from), &root.path().join(to));
        assert!(is_denied(rename("a/file", "out")));
        assert!(is_denied(rename("secret", "a/in")));
        rename("a/file", "b/file").unwrap();
        assert_eq!(permissions.read_dir(&root.path().join("b")).unwrap(), ["file"]);
    }

    #[cfg(unix)]
    #[test]
    fn a_link_is_followed_only_within_its_folder() {
        let (root, permissions) = sandbox();
        let mut writing = OpenOptions::new();
        writing.write(true).create(true);
        let outside = root.path().join("secret");
        for (target, is_inside) in [
            ("file", true),
            ("../secret", false),
            ("../new", false),
            (outside.to_str().unwrap(), false),
        ] {
            let link = root.path().join("a/link");
            std::os::unix::fs::symlink(target, &link).unwrap();
            assert_eq!(permissions.open(&link, &writing).is_ok(), is_inside, "{target}");
            permissions.remove_file(&link).unwrap();
        }
        assert!(outside.exists() && !root.path().join("new").exists());
    }
}
