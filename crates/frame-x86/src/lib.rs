//! Compiles Frame programs to x86 code and PE files.
