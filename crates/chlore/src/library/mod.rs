//! What the compiler knows of the standard library: its headers, the stack effect of each native
//! routine, and the format strings of `putfmt`. A host carries the routines out.

mod format;
mod headers;
mod natives;

pub(crate) use format::string_at;
pub use format::{Conversion, Piece, format_arity, pieces};
pub use headers::STDLIB_ID;
pub(crate) use headers::{definition, header, header_names};
pub use natives::{Ending, NATIVES, Native, Routine, Stream, native};
