//! Cells and their arithmetic.

pub const HEAP: i64 = 1 << 62;

/// The content of a cell. Addresses in the code are kept by name, as their numbers are unspecified.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value<'a> {
    Number(i64),
    Label(&'a str),
    /// What `pushpc` pushes.
    Instruction(usize),
    /// A routine of the library.
    Routine(&'a str),
    /// A string constant, and an offset from its start.
    Text(&'a str, i64),
    /// Something computed from an address in the code.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Width {
    pub bytes: usize,
    signed: bool,
}

impl Width {
    pub fn named(name: &str) -> Option<Self> {
        let bytes = match name {
            "c" | "uc" => 1,
            "s" | "us" => 2,
            "i" | "ui" => 4,
            "l" | "p" => 8,
            _ => return None,
        };
        Some(Self { bytes, signed: !name.starts_with('u') })
    }

    pub fn narrow(self, number: i64) -> i64 {
        let spare = 64 - 8 * self.bytes;
        if self.signed { number << spare >> spare } else { self.unsigned(number) as i64 }
    }

    fn unsigned(self, number: i64) -> u64 {
        number as u64 & (u64::MAX >> (64 - 8 * self.bytes))
    }

    /// `x` is the top of the stack. A divisor must not be zero.
    pub fn apply(self, operation: &str, x: i64, y: i64) -> i64 {
        let (x, y) = (self.narrow(x), self.narrow(y));
        let count = y & if self.bytes == 8 { 63 } else { 31 };
        self.narrow(match operation {
            "add" => x.wrapping_add(y),
            "sub" => x.wrapping_sub(y),
            "mul" => x.wrapping_mul(y),
            "div" => x.wrapping_div(y),
            "rem" => x.wrapping_rem(y),
            "and" => x & y,
            "or" => x | y,
            "xor" => x ^ y,
            "lsh" => x << count,
            "rsh" => (self.unsigned(x) >> count) as i64,
            _ => unreachable!("{operation}"),
        })
    }
}

impl Value<'_> {
    pub fn map(self, function: impl FnOnce(i64) -> i64) -> Self {
        self.combine(Self::Number(0), |x, _| function(x))
    }

    pub fn combine(self, other: Self, function: impl FnOnce(i64, i64) -> i64) -> Self {
        match (self, other) {
            (Self::Number(x), Self::Number(y)) => Self::Number(function(x, y)),
            _ => Self::Unknown,
        }
    }

    /// `addp`.
    pub fn advance(self, distance: Self) -> Self {
        if let (Self::Text(text, offset), Self::Number(distance)) = (self, distance) {
            return Self::Text(text, offset.wrapping_add(distance));
        }
        self.combine(distance, |pointer, distance| match pointer & HEAP {
            0 => pointer.wrapping_add(distance),
            _ => (pointer & (HEAP - 1)).wrapping_add(distance) | HEAP,
        })
    }
}
