//! The Redcode assembler.
