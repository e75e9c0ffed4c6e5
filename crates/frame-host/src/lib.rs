//! Runs Frame programs, with the console side of Win32.
