//! The fast engines against the plain stepper.

mod corners;
mod forms;
mod imps;
mod random;
mod rounds;
