//! What the x86 back end hands to the PE writer: code and data that have no addresses yet.

use tercet_frame::ir::Import;

pub(crate) struct Object {
    /// The code, which must start on a 64-byte boundary.
    pub text: Vec<u8>,
    /// The offset in `text` at which the process starts.
    pub entry: u32,
    /// The stack of the first thread, and the least of any other.
    pub stack_bytes: u32,
    /// The first bytes of the data, which must start on a 16-byte boundary. The others are zero.
    pub data: Vec<u8>,
    pub data_size: u32,
    /// The program's imports, and those that the generated code needs itself. One may recur.
    pub imports: Vec<Import>,
    /// In ascending order.
    pub relocations: Vec<Relocation>,
}

/// Four bytes of `text`, to which the absolute address of `target` is added.
#[derive(Clone, Copy)]
pub(crate) struct Relocation {
    pub offset: u32,
    pub target: Target,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Text,
    Data,
    /// The slot in the import address table for this one of [`Object::imports`].
    Import(u32),
}
