//! The `tercet` command, as users run it.

mod battle;
mod benchmarks;
mod cdb;
mod check;
#[cfg(feature = "chlore")]
mod chlore;
#[cfg(feature = "chlore")]
mod chlore_library;
mod codeclash;
mod debug;
mod evolve;
mod explain;
mod folders;
#[cfg(feature = "frame")]
mod frame;
#[cfg(feature = "frame")]
mod frame_host;
#[cfg(feature = "frame")]
mod frame_huge;
#[cfg(feature = "frame")]
#[path = "../frame/mod.rs"]
mod frame_programs;
#[cfg(not(feature = "frame"))]
mod frame_without_host;
mod hill;
mod hills;
mod limits;
mod manual;
mod output;
mod pmars;
mod rankings;
mod real_files;
mod recorded;
#[path = "../redcode/mod.rs"]
mod redcode_records;
mod released;
mod replay;
mod requests;
mod saved_forms;
#[path = "../support/mod.rs"]
mod support;
mod trace;
mod windows;
mod workbench;
