//! The program's table of handles.

use std::fs::File;
use std::path::{Path, PathBuf};

use tercet_runtime::Permissions;
use tercet_runtime::streams::Stream;

use super::listing::Listing;
use crate::error::{
    Error, INVALID_HANDLE, Result, SHARING_VIOLATION, TOO_MANY_OPEN_FILES, require,
};
use crate::{Call, MINUS_ONE, Process, Routine, TRUE, routine};

pub(super) const ROUTINES: &[Routine] = &[
    routine("GetStdHandle", get_standard).failing_with(MINUS_ONE),
    routine("SetStdHandle", set_standard),
    routine("CloseHandle", close),
];

/// Kinds of access, numbered as the `FILE_SHARE_` flags are.
pub(crate) const READ: u32 = 1;
pub(crate) const WRITE: u32 = 2;
pub(super) const DELETE: u32 = 4;

/// Handles are multiples of this, from the first.
const STEP: u32 = 4;
const MOST_HANDLES: usize = 1 << 16;

pub(crate) struct OpenFile {
    pub file: File,
    /// Canonical, so that it tells which handles are of one file.
    pub path: PathBuf,
    pub access: u32,
    pub shared: u32,
    /// Whether every write goes to the end.
    pub appends: bool,
    pub delete_on_close: bool,
}

pub(crate) enum Object {
    Input,
    Output(Stream),
    /// The device `NUL`.
    Null,
    File(OpenFile),
    Listing(Listing),
}

pub(crate) struct Handles {
    objects: Vec<Option<Object>>,
    /// What `GetStdHandle` gives for input, output and errors.
    standard: [u32; 3],
}

fn index(handle: u32) -> usize {
    if handle.is_multiple_of(STEP) { (handle / STEP).wrapping_sub(1) as usize } else { usize::MAX }
}

impl Handles {
    pub fn new() -> Self {
        let objects = [Object::Input, Object::Output(Stream::Out), Object::Output(Stream::Err)];
        Self { objects: objects.map(Some).into(), standard: [STEP, 2 * STEP, 3 * STEP] }
    }

    pub fn add(&mut self, object: Object) -> Result {
        let free = self.objects.iter().position(Option::is_none).unwrap_or(self.objects.len());
        require(free < MOST_HANDLES, TOO_MANY_OPEN_FILES)?;
        self.objects.resize_with(self.objects.len().max(free + 1), || None);
        self.objects[free] = Some(object);
        Ok((free as u32 + 1) * STEP)
    }

    pub fn get(&mut self, handle: u32) -> Result<&mut Object> {
        let object = self.objects.get_mut(index(handle)).and_then(Option::as_mut);
        object.ok_or(Error::Code(INVALID_HANDLE))
    }

    pub fn close(&mut self, handle: u32, permissions: &Permissions) -> Result {
        self.get(handle)?;
        if let Some(Object::File(closed)) = self.objects[index(handle)].take()
            && closed.delete_on_close
        {
            drop(closed.file);
            match self.files(&closed.path).next() {
                Some(other) => other.delete_on_close = true,
                None => _ = permissions.remove_file(&closed.path),
            }
        }
        Ok(TRUE)
    }

    /// The open files with this canonical path.
    pub fn files(&mut self, path: &Path) -> impl Iterator<Item = &mut OpenFile> {
        self.objects.iter_mut().filter_map(move |object| match object {
            Some(Object::File(open)) if open.path == path => Some(open),
            _ => None,
        })
    }

    pub fn close_all(&mut self, permissions: &Permissions) {
        for number in 1..=self.objects.len() as u32 {
            // Those that are closed already fail.
            _ = self.close(number * STEP, permissions);
        }
    }
}

/// Fails if a new use of a file and the handles that it has do not allow each other.
pub(super) fn check_sharing(
    process: &mut Process,
    path: &Path,
    access: u32,
    shared: u32,
) -> Result<()> {
    let Ok(path) = process.permissions.canonicalize(path) else { return Ok(()) };
    let allows = |open: &mut OpenFile| {
        access == 0 || open.access == 0 || (access & !open.shared) | (open.access & !shared) == 0
    };
    require(process.kernel.handles.files(&path).all(allows), SHARING_VIOLATION)
}

/// `STD_INPUT_HANDLE` is −10, and the other two are below it.
fn standard<'a>(call: &'a mut Call, which: u32) -> Result<&'a mut u32> {
    let index = (-10i32 as u32).wrapping_sub(which) as usize;
    call.process.kernel.handles.standard.get_mut(index).ok_or(Error::Code(INVALID_HANDLE))
}

fn get_standard(call: &mut Call) -> Result {
    let [which] = call.arguments()?;
    standard(call, which).copied()
}

fn set_standard(call: &mut Call) -> Result {
    let [which, handle] = call.arguments()?;
    *standard(call, which)? = handle;
    Ok(TRUE)
}

fn close(call: &mut Call) -> Result {
    let [handle] = call.arguments()?;
    call.process.kernel.handles.close(handle, &call.process.permissions)
}
