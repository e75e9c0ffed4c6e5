//! Reading and running Frame programs.

use clap::Args;
use serde::{Deserialize, Serialize};
use tercet_frame::{Program, analyze_with};

use crate::failure::Failure;
use crate::run::Input;

#[derive(Args, Clone, Default, Serialize, Deserialize)]
#[command(next_help_heading = "Frame")]
#[group(skip)]
pub struct Options {
    /// Stop at an index that is out of its array's range; an executable also names the line of a crash
    #[arg(long)]
    checked: bool,
}

/// Checks a program, and prints its errors and warnings.
pub fn compile(input: &mut Input, options: &Options, trace: bool) -> Result<Program, Failure> {
    let options = tercet_frame::Options { checked: options.checked, trace };
    let analysis = analyze_with(&mut input.sources, input.files[0], input.loader, options);
    input.accept(&analysis.diagnostics, analysis.program)
}

#[cfg(feature = "frame")]
pub fn run(
    input: &mut Input,
    options: &Options,
    launch: crate::run::Launch,
) -> Result<tercet_runtime::Exit, Failure> {
    let runnable = compile(input, options, launch.trace)?.runnable();
    let text = |word: &std::ffi::OsString| word.to_string_lossy().into_owned();
    let launch = tercet_frame_host::Launch {
        name: text(&launch.name),
        arguments: launch.arguments.iter().map(text).collect(),
        permissions: launch.permissions,
        timeout: launch.timeout,
    };
    tercet_frame_host::run(&runnable, launch).map_err(Failure::new)
}

/// Fails unless a program can be an executable that does what `run` does.
#[cfg(feature = "frame")]
pub fn check_for_this_system(input: &mut Input, options: &Options) -> Result<(), Failure> {
    const ADVICE: &str = "for a Windows executable, give `-o NAME.exe` or `--target windows`";
    let program = compile(input, options, false)?;
    if program.is_gui() {
        return Err(Failure::new(format!("a `GUI` program needs Windows; {ADVICE}")));
    }
    if let Some(error) = tercet_frame_host::unsupported(&program.runnable()) {
        crate::terminal::diagnostics(&input.sources, &[error]);
        return Err(Failure::new(format!("this program needs Windows; {ADVICE}")));
    }
    Ok(())
}
