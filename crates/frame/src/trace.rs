//! What `run --trace` prints of each statement. The compiler describes it, and the host fills it in.
//!
//! ```text
//! sum.frame:8: total := total + n  => total = 15
//! sum.frame:9: if (total > 9)  => true
//! sum.frame:10: corner := origin  => corner = {x = 0, y = 0}
//! ```

use crate::ir::Width;

/// One statement of the user's own code.
#[derive(Clone)]
pub struct Statement {
    /// Its line of the trace, up to the value.
    pub text: String,
    /// How to show the value, if it has one.
    pub value: Option<Shape>,
}

/// The type of a value. A [`Shape::Scalar`] is given as itself, and any other by its address.
#[derive(Clone)]
pub enum Shape {
    /// A number, and its width in memory.
    Scalar(Notation, Width),
    /// A text in UTF-8 or UTF-16, of at most `room` units.
    Text {
        /// The width of a unit.
        unit: Width,
        /// The length of its array.
        room: u32,
    },
    /// An array or a record.
    Parts {
        /// Its first elements or fields.
        parts: Vec<Part>,
        /// Whether it has more.
        is_cut: bool,
    },
}

/// An element or a field.
#[derive(Clone)]
pub struct Part {
    /// A field's name.
    pub name: Option<String>,
    /// In bytes.
    pub offset: u32,
    /// Its type.
    pub shape: Shape,
}

/// How a number is written.
#[derive(Clone, Copy)]
pub enum Notation {
    /// `-1`
    Signed,
    /// `4294967295`
    Unsigned,
    /// `$FFFFFFFF`
    Pointer,
    /// `'a'`
    Character,
    /// `true`
    Condition,
}
