//! The checked program, as both back ends get it.
//!
//! Every value is 32 bits wide; the front end has turned types into the choice of operation. A
//! [`Value`] is the result of an earlier instruction *of the same block*. What lives longer is in a
//! [`Variable`], which can be assigned again.
#![allow(missing_docs, reason = "most operations and fields are explained by their names")]

use tercet_source::{FileId, Place, Places, Span};

use crate::trace;

macro_rules! index {
    ($($(#[$doc:meta])* $name:ident)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

index! {
    /// An index into [`Block::instructions`].
    Value
    /// A parameter, or a local with no address. Those that are no parameters start at zero.
    Variable
    SlotId
    BlockId
    FunctionId
    DataId
    ImportId
}

/// Every function, datum and import in it is used.
pub struct Program {
    pub header: Header,
    /// The first is the main block. It has no parameters, and when it returns the status is 0.
    pub functions: Vec<Function>,
    pub data: Vec<Data>,
    pub imports: Vec<Import>,
    pub places: Places,
    /// The files of the runtime and the bundled libraries, which are not the user's own.
    pub bundled: Vec<FileId>,
    /// Whether an executable should name the line of a crash.
    pub is_checked: bool,
    /// The statements that [`Service::TRACE`] refers to by number.
    pub traced: Vec<trace::Statement>,
}

impl Program {
    /// The user's own code that a place stands for, unless it is in a library's frame.
    pub fn own_span(&self, place: Place) -> Option<Span> {
        let span = self.places.spans([place])[0];
        (place != Place::START && !self.bundled.contains(&span.file)).then_some(span)
    }

    /// The stack that the program gets: room for deep recursion on top of its own locals.
    pub fn stack_bytes(&self) -> u32 {
        let slots = self.functions.iter().flat_map(|function| &function.slots);
        let locals: u64 = slots.map(|slot| u64::from(slot.size)).sum();
        ((16 << 20) + locals.min(256 << 20) as u32).next_multiple_of(1 << 16)
    }
}

/// What the `application` and `resources` lines say.
#[derive(Clone, Default)]
pub struct Header {
    pub title: Option<String>,
    /// The subsystem version.
    pub version: Option<(u16, u16)>,
    pub is_gui: bool,
    /// The bytes of the `.res` file, which [`crate::res::read`] has accepted.
    pub resources: Option<Vec<u8>>,
}

/// A global, a string or an embedded file. All are writable, and aligned to 4 bytes.
#[derive(Clone)]
pub struct Data {
    pub name: String,
    pub size: u32,
    /// The first bytes. The others are zero.
    pub bytes: Vec<u8>,
}

#[derive(Clone)]
pub struct Import {
    pub library: String,
    /// The name of the export.
    pub name: String,
    /// The caller removes the arguments. Otherwise it is stdcall.
    pub is_cdecl: bool,
    /// Its `paramcount`.
    pub parameters: Option<u32>,
    /// Where the user's code uses it. Only [`crate::wasm::Runnable`] has worked that out.
    pub place: Place,
}

/// The imports that `run` supplies for the compiler's own use.
pub struct Service;

impl Service {
    /// Their library, which no alias can name.
    pub const LIBRARY: &str = "";
    /// Prints a traced statement, given its number and its value.
    pub const TRACE: &str = "trace";
    /// Ends the program, given an index and the length that it is not below.
    pub const BAD_INDEX: &str = "bad index";
    /// Calls its first argument, which is no frame that takes the others.
    pub const CALL_ADDRESS: &str = "call address";

    pub fn import(name: &str) -> Import {
        Import {
            library: Self::LIBRARY.to_owned(),
            name: name.to_owned(),
            is_cdecl: true,
            parameters: None,
            place: Place::START,
        }
    }
}

#[derive(Clone)]
pub struct Function {
    pub name: String,
    /// The first variables are the parameters.
    pub parameters: u32,
    pub variables: u32,
    pub slots: Vec<Slot>,
    /// The first is the entry, and nothing jumps to it. All can be reached.
    pub blocks: Vec<Block>,
    /// Its address is taken, so it must be stdcall. Other functions may be called in any way.
    pub is_callback: bool,
}

/// Memory on the stack, aligned to 4 bytes. The function's own code initialises it.
#[derive(Clone, Copy)]
pub struct Slot {
    pub size: u32,
}

#[derive(Clone)]
pub struct Block {
    pub instructions: Vec<Instruction>,
    pub exit: Exit,
    /// That of the exit.
    pub place: Place,
}

#[derive(Clone)]
pub struct Instruction {
    pub op: Op,
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Const(u32),
    /// An address, plus this many bytes.
    Address(Base, u32),
    Get(Variable),
    Set(Variable, Value),
    Binary(Binary, Value, Value),
    /// Gives 1 or 0.
    Compare(Condition, Value, Value),
    /// The second value unless the first is zero, and then the third.
    Select([Value; 3]),
    /// Zero-extends. Any alignment will do.
    Load(Width, Value),
    /// The address, and then the value, which is truncated.
    Store(Width, Value, Value),
    /// Zeroes this many bytes.
    Clear(Value, u32),
    /// To, from, and how many bytes. The two are the same or do not overlap.
    Copy(Value, Value, u32),
    /// To, a byte, and how many times it is stored. Only the passes for WebAssembly make it.
    Fill([Value; 3]),
    Call(FunctionId, Vec<Value>),
    CallImport(ImportId, Vec<Value>),
    /// Calls the first value with the others, as stdcall or cdecl.
    CallAddress(Vec<Value>),
    /// The address of an imported function.
    ImportAddress(ImportId),
    /// Ends the program with a message and status 1, unless the index is below this length.
    CheckIndex(Value, u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Base {
    Data(DataId),
    Slot(SlotId),
    Function(FunctionId),
}

/// All wrap. A shift count is taken modulo 32. The least `int` over -1 is itself, with remainder 0.
/// A zero divisor ends the program with a message and status 1, even if the result is not used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    DivSigned,
    DivUnsigned,
    RemSigned,
    RemUnsigned,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRightSigned,
    ShiftRightUnsigned,
}

/// `Less` and its kin are signed; `Below` and its kin are unsigned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    Equal,
    Unequal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Below,
    BelowOrEqual,
    Above,
    AboveOrEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Width {
    Byte = 1,
    Word = 2,
    Dword = 4,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Goto(BlockId),
    /// To the first block unless the value is zero.
    Branch(Value, [BlockId; 2]),
    Return(Value),
}

impl Binary {
    pub fn divides(self) -> bool {
        matches!(self, Self::DivSigned | Self::DivUnsigned | Self::RemSigned | Self::RemUnsigned)
    }

    /// The result, unless the divisor is zero.
    pub fn apply(self, x: u32, y: u32) -> Option<u32> {
        Some(match self {
            _ if self.divides() && y == 0 => return None,
            Self::Add => x.wrapping_add(y),
            Self::Sub => x.wrapping_sub(y),
            Self::Mul => x.wrapping_mul(y),
            Self::DivSigned => (x as i32).wrapping_div(y as i32) as u32,
            Self::DivUnsigned => x / y,
            Self::RemSigned => (x as i32).wrapping_rem(y as i32) as u32,
            Self::RemUnsigned => x % y,
            Self::And => x & y,
            Self::Or => x | y,
            Self::Xor => x ^ y,
            Self::ShiftLeft => x.wrapping_shl(y),
            Self::ShiftRightSigned => (x as i32).wrapping_shr(y) as u32,
            Self::ShiftRightUnsigned => x.wrapping_shr(y),
        })
    }
}

impl Condition {
    pub fn holds(self, x: u32, y: u32) -> bool {
        match self {
            Self::Equal => x == y,
            Self::Unequal => x != y,
            Self::Less => (x as i32) < y as i32,
            Self::LessOrEqual => x as i32 <= y as i32,
            Self::Greater => x as i32 > y as i32,
            Self::GreaterOrEqual => x as i32 >= y as i32,
            Self::Below => x < y,
            Self::BelowOrEqual => x <= y,
            Self::Above => x > y,
            Self::AboveOrEqual => x >= y,
        }
    }
}

impl Width {
    /// The bits that a store keeps.
    pub fn mask(self) -> u32 {
        u32::MAX >> (32 - 8 * self as u32)
    }
}

impl Op {
    /// The values that it uses, in order.
    pub fn operands(&self) -> impl Iterator<Item = Value> {
        let (fixed, list) = match self {
            Self::Const(_) | Self::Address(..) | Self::ImportAddress(_) | Self::Get(_) => {
                ([None, None], &[][..])
            }
            Self::Set(_, x) | Self::Load(_, x) | Self::Clear(x, _) | Self::CheckIndex(x, _) => {
                ([Some(*x), None], &[][..])
            }
            Self::Binary(_, x, y)
            | Self::Compare(_, x, y)
            | Self::Store(_, x, y)
            | Self::Copy(x, y, _) => ([Some(*x), Some(*y)], &[][..]),
            Self::Select(values) | Self::Fill(values) => ([None, None], &values[..]),
            Self::Call(_, arguments)
            | Self::CallImport(_, arguments)
            | Self::CallAddress(arguments) => ([None, None], &arguments[..]),
        };
        fixed.into_iter().flatten().chain(list.iter().copied())
    }

    pub fn map_operands(&mut self, mut map: impl FnMut(Value) -> Value) {
        match self {
            Self::Const(_) | Self::Address(..) | Self::ImportAddress(_) | Self::Get(_) => {}
            Self::Set(_, x) | Self::Load(_, x) | Self::Clear(x, _) | Self::CheckIndex(x, _) => {
                *x = map(*x)
            }
            Self::Binary(_, x, y)
            | Self::Compare(_, x, y)
            | Self::Store(_, x, y)
            | Self::Copy(x, y, _) => {
                (*x, *y) = (map(*x), map(*y));
            }
            Self::Select(values) | Self::Fill(values) => *values = values.map(map),
            Self::Call(_, arguments)
            | Self::CallImport(_, arguments)
            | Self::CallAddress(arguments) => arguments.iter_mut().for_each(|x| *x = map(*x)),
        }
    }

    pub fn has_result(&self) -> bool {
        !matches!(
            self,
            Self::Set(..)
                | Self::Store(..)
                | Self::Clear(..)
                | Self::Copy(..)
                | Self::Fill(_)
                | Self::CheckIndex(..)
        )
    }
}

impl Exit {
    pub fn targets(&self) -> &[BlockId] {
        match self {
            Self::Goto(target) => std::slice::from_ref(target),
            Self::Branch(_, targets) => targets,
            Self::Return(_) => &[],
        }
    }

    pub fn targets_mut(&mut self) -> &mut [BlockId] {
        match self {
            Self::Goto(target) => std::slice::from_mut(target),
            Self::Branch(_, targets) => targets,
            Self::Return(_) => &mut [],
        }
    }

    pub fn operand_mut(&mut self) -> Option<&mut Value> {
        match self {
            Self::Goto(_) => None,
            Self::Branch(value, _) | Self::Return(value) => Some(value),
        }
    }

    pub fn operand(mut self) -> Option<Value> {
        self.operand_mut().copied()
    }
}
