//! Archives of warriors.
