//! Core War hills.
