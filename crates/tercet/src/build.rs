//! `tercet build`

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use tercet_redcode::{Options, load_file};

use crate::cli::Global;
use crate::corewar::entrants::Entrant;
use crate::corewar::rules::Rules;
use crate::failure::Failure;
use crate::files;
use crate::language::{Choice, Language};

#[derive(Args)]
pub struct Arguments {
    /// The source file, or all those of a Chlore program; `-` is standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Where to write; `-` is standard output [default: that for text, else beside the source]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// What to write [default: the first that suits the language]
    #[arg(long, value_enum)]
    emit: Option<Emit>,
    #[command(flatten)]
    language: Choice,
    #[command(flatten)]
    rules: Rules,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Emit {
    /// A Redcode load file
    Load,
    /// A Frame program as a 32-bit Windows executable
    Exe,
    /// A Frame program's optimised IR
    Ir,
    /// A Frame program's x86 code
    Asm,
    /// A WebAssembly module, for study
    Wasm,
}

impl Emit {
    /// The extension of a binary file.
    fn extension(self) -> Option<&'static str> {
        match self {
            Self::Load | Self::Ir | Self::Asm => None,
            Self::Exe => Some("exe"),
            Self::Wasm => Some("wasm"),
        }
    }
}

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    let language = arguments.language.of_all(&arguments.files)?.unwrap_or(Language::Redcode);
    let possible: &[Emit] = match language {
        Language::Redcode => &[Emit::Load],
        #[cfg(feature = "chlore")]
        Language::Chlore => &[Emit::Wasm],
        #[cfg(feature = "frame")]
        Language::Frame => &[Emit::Exe, Emit::Ir, Emit::Asm, Emit::Wasm],
    };
    let emit = arguments.emit.unwrap_or(possible[0]);
    if !possible.contains(&emit) {
        let names: Vec<_> = possible
            .iter()
            .filter_map(Emit::to_possible_value)
            .map(|value| value.get_name().to_owned())
            .collect();
        return Err(Failure::usage(format!(
            "for this language, --emit can be: {}",
            names.join(", ")
        )));
    }
    let first = &arguments.files[0];
    let beside = emit
        .extension()
        .filter(|_| !files::is_standard_stream(first))
        .map(|extension| first.with_extension(extension));
    let output = arguments.output.clone().or(beside).unwrap_or("-".into());
    files::protect_inputs(&output, &arguments.files)?;
    let bytes = match language {
        Language::Redcode => {
            let settings = arguments.rules.settings(global, 1)?;
            load_file(
                &Entrant::read(only(&arguments.files)?, &Options::new(settings))?.warrior,
                &settings,
            )
            .into_bytes()
        }
        #[cfg(feature = "chlore")]
        Language::Chlore => {
            crate::chlore::compile(&arguments.files, Default::default(), &mut Default::default())?
                .wasm()
                .to_vec()
        }
        #[cfg(feature = "frame")]
        Language::Frame => {
            let (program, sources) = crate::frame::read(only(&arguments.files)?)?;
            match emit {
                Emit::Ir => program.ir().into_bytes(),
                Emit::Asm => program.assembly(&sources).into_bytes(),
                Emit::Wasm => program.runnable().wasm().to_vec(),
                _ => program.executable(&sources),
            }
        }
    };
    files::write(&output, &bytes).map(|()| 0)
}

/// The one file of a Redcode or Frame program.
pub fn only(files: &[PathBuf]) -> Result<&Path, Failure> {
    match files {
        [file] => Ok(file),
        _ => Err(Failure::usage("in this language, a program is one file")),
    }
}
