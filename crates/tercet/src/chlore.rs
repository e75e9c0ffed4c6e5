//! Running and building Chlore programs.

use clap::Args;
use serde::{Deserialize, Serialize};
use tercet_chlore::{Executable, Limits, analyze};

use crate::failure::Failure;
use crate::run::Input;

#[derive(Args, Clone, Default, Serialize, Deserialize)]
#[command(next_help_heading = "Chlore")]
pub struct RunOptions {
    /// The most bytes that the heap may grow to, up to 2G; K, M and G are powers of 1024 [default: 1G]
    #[arg(long, value_name = "BYTES", value_parser = |text: &str| size(text, Limits::MOST.heap_bytes))]
    heap: Option<u32>,
    /// The most cells on the data stack, up to 128M [default: 4M]
    #[arg(long, value_name = "CELLS", value_parser = |text: &str| size(text, Limits::MOST.stack_cells))]
    stack: Option<u32>,
    /// Let `open` load shared libraries, whose code can do anything
    #[arg(long)]
    allow_native: bool,
}

fn size(text: &str, most: u32) -> Result<u32, String> {
    let (digits, suffix) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let suffix = suffix.to_ascii_uppercase();
    let power = ["", "K", "M", "G"]
        .iter()
        .position(|&unit| unit == suffix.trim_end_matches("IB").trim_end_matches('B'));
    match (digits.parse::<u64>(), power) {
        (Ok(number), Some(power)) => u32::try_from(u128::from(number) << (10 * power))
            .ok()
            .filter(|&size| size <= most)
            .ok_or_else(|| format!("the most is {most}")),
        _ => Err("expected a number, perhaps followed by K, M or G".to_owned()),
    }
}

/// Compiles a program, and prints its errors and warnings.
pub fn compile(
    input: &mut Input,
    options: &RunOptions,
    trace: bool,
) -> Result<Executable, Failure> {
    let usual = Limits::default();
    let limits = Limits {
        stack_cells: options.stack.unwrap_or(usual.stack_cells),
        heap_bytes: options.heap.unwrap_or(usual.heap_bytes),
    };
    let analysis = analyze(&mut input.sources, &input.files, input.loader);
    let program = input.accept(&analysis.diagnostics, analysis.program)?;
    Ok(if trace { program.compile_traced(limits) } else { program.compile(limits) })
}

#[cfg(feature = "chlore")]
pub fn run(
    input: &mut Input,
    options: &RunOptions,
    launch: crate::run::Launch,
) -> Result<tercet_runtime::Exit, Failure> {
    let executable = compile(input, options, launch.trace)?;
    let options = tercet_chlore_host::Options {
        arguments: launch.arguments.iter().map(|word| word.as_encoded_bytes().to_vec()).collect(),
        permissions: launch.permissions,
        allow_native: options.allow_native,
        timeout: launch.timeout,
    };
    tercet_chlore_host::run(&executable, &input.sources, options).map_err(Failure::new)
}
