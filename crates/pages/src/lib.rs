//! The web pages that Tercet writes. Results go in and text comes out: nothing here opens a file.
//!
//! All HTML comes from [`maud`] templates, which escape whatever is put into them. Only `assets`
//! writes text as it is: our own style sheet and scripts, and JSON that cannot end its element.
//!
//! The scripts in `scripts` are JavaScript with JSDoc types, so that building needs no Node.
//! `npm run lint` in `web` checks them.

mod assets;
mod document;
mod heat_map;
#[cfg(feature = "search")]
mod report;
#[cfg(feature = "hills")]
pub mod site;
mod viewer;

pub use heat_map::heat_map;
#[cfg(feature = "search")]
pub use report::search_report;
pub use viewer::{notebook_frame, replay};

/// A file's name, and its text.
pub type File = (String, String);
