//! The C library's routines for files by name, which are kernel32's with C's way of failing.

use super::{allocate_text, in_c};
use crate::error::{ACCESS_DENIED, INSUFFICIENT_BUFFER, Result, require};
use crate::kernel32::paths::{self, READ_ONLY};
use crate::{Call, MINUS_ONE, Routine, routine, text};

pub(super) const ROUTINES: &[Routine] = &[
    routine("remove", |call| status(call, paths::delete::<1>)),
    routine("_wremove", |call| status(call, paths::delete::<2>)),
    routine("_unlink", |call| status(call, paths::delete::<1>)),
    routine("_wunlink", |call| status(call, paths::delete::<2>)),
    routine("rename", |call| status(call, |call| paths::rename::<1>(call, 0))),
    routine("_wrename", |call| status(call, |call| paths::rename::<2>(call, 0))),
    routine("_mkdir", |call| status(call, paths::create_directory::<1>)),
    routine("_wmkdir", |call| status(call, paths::create_directory::<2>)),
    routine("_rmdir", |call| status(call, paths::remove_directory::<1>)),
    routine("_wrmdir", |call| status(call, paths::remove_directory::<2>)),
    routine("_chdir", |call| status(call, paths::set_directory::<1>)),
    routine("_wchdir", |call| status(call, paths::set_directory::<2>)),
    routine("_access", |call| status(call, access::<1>)),
    routine("_waccess", |call| status(call, access::<2>)),
    routine("_getcwd", |call| in_c(call, 0, directory::<1>)),
    routine("_wgetcwd", |call| in_c(call, 0, directory::<2>)),
];

const W_OK: u32 = 2;

/// 0, or −1 and `errno`.
fn status(call: &mut Call, work: fn(&mut Call) -> Result) -> Result {
    in_c(call, MINUS_ONE, |call| work(call).map(|_| 0))
}

fn access<const N: usize>(call: &mut Call) -> Result {
    let [_, wanted] = call.arguments()?;
    let is_read_only = paths::get_attributes::<N>(call)? & READ_ONLY != 0;
    require(wanted & W_OK == 0 || !is_read_only, ACCESS_DENIED).map(|()| 0)
}

/// Without a buffer, it allocates one.
fn directory<const N: usize>(call: &mut Call) -> Result {
    let [buffer, room] = call.arguments()?;
    let bytes = text::encode::<N>(&paths::current_directory(call.process)?);
    if buffer == 0 {
        return allocate_text::<N>(call, &bytes, room.saturating_mul(N as u32));
    }
    require(bytes.len() / N < room as usize, INSUFFICIENT_BUFFER)?;
    call.memory.write_string::<N>(buffer, &bytes).map(|()| buffer)
}
