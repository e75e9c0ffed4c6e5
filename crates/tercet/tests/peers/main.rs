//! Comparisons with other programs. `.ci/run` runs them all.

mod browser;
mod cdb;
#[cfg(feature = "chlore")]
mod chlore_native;
mod debug;
#[cfg(feature = "frame")]
mod frame;
#[cfg(feature = "frame")]
mod frame_host;
#[cfg(feature = "frame")]
mod frame_pe;
#[cfg(feature = "frame")]
#[path = "../frame/mod.rs"]
mod frame_programs;
mod hill_site;
mod pmars;
#[path = "../redcode/mod.rs"]
mod redcode_records;
mod replay;
#[path = "../support/mod.rs"]
mod support;
mod tournament;
mod warriors;
#[cfg(feature = "frame")]
mod wine;

use std::path::PathBuf;

/// A program that `.ci/peers` builds.
fn peer(name: &str) -> PathBuf {
    let path = support::repository("target/peers").join(name);
    assert!(path.exists(), "{name} is missing: run .ci/peers");
    path
}
