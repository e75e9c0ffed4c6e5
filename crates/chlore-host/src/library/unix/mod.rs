//! Everything in the library that needs Unix.

pub(super) mod descriptors;
pub(super) mod files;
pub(super) mod foreign;
pub(super) mod sockets;
pub(super) mod streams;
pub(super) mod watch;
