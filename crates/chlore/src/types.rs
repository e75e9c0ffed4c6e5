//! The basic types.

/// One of the basic types, named as in Chlore. `p` is `l`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Type {
    pub(crate) bytes: u8,
    pub(crate) signed: bool,
}

impl Type {
    pub(crate) const C: Self = Self { bytes: 1, signed: true };
    pub(crate) const S: Self = Self { bytes: 2, signed: true };
    pub(crate) const I: Self = Self { bytes: 4, signed: true };
    pub(crate) const L: Self = Self { bytes: 8, signed: true };
    pub(crate) const UC: Self = Self { bytes: 1, signed: false };
    pub(crate) const US: Self = Self { bytes: 2, signed: false };
    pub(crate) const UI: Self = Self { bytes: 4, signed: false };

    /// Keeps this type's low bits, and extends them.
    #[inline]
    pub fn narrow(self, value: i64) -> i64 {
        let unused = 64 - 8 * u32::from(self.bytes);
        if self.signed {
            value << unused >> unused
        } else {
            ((value << unused) as u64 >> unused) as i64
        }
    }

    /// Its name in Chlore.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::C => "c",
            Self::S => "s",
            Self::I => "i",
            Self::UC => "uc",
            Self::US => "us",
            Self::UI => "ui",
            _ => "l",
        }
    }

    /// Whether it has negative values.
    pub fn is_signed(self) -> bool {
        self.signed
    }
}
