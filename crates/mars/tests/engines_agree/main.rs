//! The fast engines against the plain stepper.

mod corners;
mod forms;
mod random;
mod rounds;
