//! A program as one executable: a copy of `tercet`, with the program's sources behind it.

use std::fs::File;
use std::path::PathBuf;

use tercet_runtime::bundle::{Bundle, Recorder};
use tercet_source::Sources;

use super::{Input, Launch, Options, Runner};
use crate::failure::Failure;
use crate::files::{self, Disk};

type Program = Bundle<(Runner, Options)>;

pub fn package(runner: Runner, paths: &[PathBuf], options: &Options) -> Result<Vec<u8>, Failure> {
    let recorder = Recorder::new(&Disk);
    let mut input = Input::read(paths, &recorder)?;
    match runner {
        #[cfg(feature = "chlore")]
        Runner::Chlore => _ = crate::chlore::compile(&mut input, &options.chlore, false)?,
        #[cfg(feature = "frame")]
        Runner::Frame => crate::frame::check_for_this_system(&mut input, &options.frame)?,
        #[cfg(not(all(feature = "chlore", feature = "frame")))]
        _ => return Err(runner.missing()),
    }
    let Input { sources, files, .. } = input;
    let roots = files.iter().map(|&file| &sources[file]);
    let program = Program::new((runner, options.clone()), roots, recorder.finish());

    let mut executable = std::env::current_exe().and_then(std::fs::read).map_err(|error| {
        Failure::new(format!("cannot read Tercet's own executable: {}", files::reason(&error)))
    })?;
    program.append_to(&mut executable);
    Ok(executable)
}

pub fn run() -> Option<Result<u8, Failure>> {
    let executable = std::env::current_exe().and_then(File::open).ok()?;
    Some(Program::find(executable)?.map_err(Failure::new).and_then(|program| start(&program)))
}

/// Every word of the command line is the program's own.
fn start(program: &Program) -> Result<u8, Failure> {
    let mut sources = Sources::default();
    let files = program.roots().map(|root| sources.add(root)).collect();
    let mut input = Input { sources, files, loader: &program.files, shows_warnings: false };
    let mut words = std::env::args_os();
    let name = words.next().unwrap_or_default();
    let launch = Launch { name, arguments: words.collect(), ..Launch::default() };
    let (runner, options) = &program.settings;
    launch.start(*runner, &mut input, options)
}
