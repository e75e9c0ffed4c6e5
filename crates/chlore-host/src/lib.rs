//! Runs Chlore programs, with their standard library.
