//! `tercet build`

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use tercet_corewar_cli::rules::Assembling;

use crate::cli::Global;
use crate::failure::Failure;
use crate::files::{self, Disk};
use crate::language::{Choice, Language};
use crate::run::{self, Input, Runner};
use crate::terminal;

#[derive(Args)]
pub struct Arguments {
    /// The source file, or all those of a Chlore program; `-` is standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Where to write; `-` is standard output [default: that for text, else beside the source]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// What to write [default: `load` for Redcode, `wasm` for Chlore, and for Frame a Windows `exe`]
    #[arg(long, value_enum)]
    emit: Option<Emit>,
    /// Which system an executable is for [default: `host`; for Frame `windows`, unless `--emit exe`
    /// comes with an output that is not named as a Windows program is]
    #[arg(long, value_enum, value_name = "SYSTEM")]
    target: Option<Target>,
    #[command(flatten)]
    language: Choice,
    #[command(flatten)]
    options: run::Options,
    #[command(flatten)]
    redcode: Assembling,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Emit {
    /// A Redcode load file
    Load,
    /// A Chlore or Frame program as one executable that needs no Tercet; see --target
    Exe,
    /// A Frame program's optimised IR
    Ir,
    /// A Frame program's x86 code
    Asm,
    /// A WebAssembly module, for study
    Wasm,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Target {
    /// This system: a Chlore or console Frame program, which does what `tercet run` does
    Host,
    /// 32-bit Windows: a Frame program as x86 code
    Windows,
}

/// What a command line asks for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Product {
    LoadFile,
    ChloreModule,
    FrameModule,
    FrameIr,
    FrameAssembly,
    WindowsExecutable,
    HostExecutable(Runner),
}

impl Product {
    /// The extension of a binary file.
    fn extension(self) -> Option<&'static str> {
        match self {
            Self::LoadFile | Self::FrameIr | Self::FrameAssembly => None,
            Self::ChloreModule | Self::FrameModule => Some("wasm"),
            Self::WindowsExecutable => Some("exe"),
            Self::HostExecutable(_) => Some(std::env::consts::EXE_EXTENSION),
        }
    }
}

impl Arguments {
    fn output_is_named(&self, extensions: &[&str]) -> bool {
        let own = self.output.as_deref().and_then(Path::extension).unwrap_or_default();
        extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension))
    }

    /// Windows starts a file only under certain names, so any other asks for this system.
    fn frame_target(&self) -> Target {
        let is_own_file =
            |path: &Path| !files::is_standard_stream(path) && (path.is_file() || !path.exists());
        let is_for_host = self.emit == Some(Emit::Exe)
            && self.output.as_deref().is_some_and(is_own_file)
            && !self.output_is_named(&["exe", "com", "scr"]);
        self.target.unwrap_or(if is_for_host { Target::Host } else { Target::Windows })
    }

    fn product(&self, language: Language) -> Result<Product, Failure> {
        let refuse = |message: &str| Err(Failure::usage(message));
        let emit = self.emit.or(self.target.map(|_| Emit::Exe));
        if self.target.is_some() && (emit != Some(Emit::Exe) || language == Language::Redcode) {
            return refuse("--target is only for a Chlore or Frame program's `--emit exe`");
        }
        match (language, emit) {
            (Language::Redcode, None | Some(Emit::Load)) => Ok(Product::LoadFile),
            (Language::Redcode, _) => refuse("for this language, --emit can be: load"),

            (_, None | Some(Emit::Exe)) if self.output_is_named(&["dll"]) => refuse(
                "Tercet builds programs, not DLLs; give the output another name, and share code \
                 as source files",
            ),
            (Language::Chlore, None) if self.output_is_named(&["exe"]) => refuse(
                "this would be a WebAssembly module under the name of a program; give \
                 `--emit exe` for an executable for this system, or `--emit wasm` for the module",
            ),
            (Language::Chlore, _) if self.target == Some(Target::Windows) => {
                refuse("a Chlore executable is for the system that builds it; leave out `--target`")
            }
            (Language::Chlore, None | Some(Emit::Wasm)) => Ok(Product::ChloreModule),
            (Language::Chlore, Some(Emit::Exe)) => Ok(Product::HostExecutable(Runner::Chlore)),
            (Language::Chlore, _) => refuse("for this language, --emit can be: wasm, exe"),

            (Language::Frame, None | Some(Emit::Exe)) => Ok(match self.frame_target() {
                Target::Host => Product::HostExecutable(Runner::Frame),
                Target::Windows => Product::WindowsExecutable,
            }),
            (Language::Frame, Some(Emit::Ir)) => Ok(Product::FrameIr),
            (Language::Frame, Some(Emit::Asm)) => Ok(Product::FrameAssembly),
            (Language::Frame, Some(Emit::Wasm)) => Ok(Product::FrameModule),
            (Language::Frame, _) => refuse("for this language, --emit can be: exe, ir, asm, wasm"),
        }
    }

    /// What to tell a user who may have expected an executable for the other system.
    fn surprise(&self, product: Product) -> Option<&'static str> {
        match product {
            _ if cfg!(windows) || self.target.is_some() => None,
            Product::WindowsExecutable if self.emit.is_some() && self.output.is_none() => {
                Some("the executable is for Windows; `--target host` makes one for this system")
            }
            Product::HostExecutable(_) if self.output_is_named(&["exe"]) => {
                Some("the executable is for this system; for Windows, build it on Windows")
            }
            _ => None,
        }
    }
}

pub fn run(arguments: &Arguments, global: Global) -> Result<u8, Failure> {
    let language = arguments.language.of_all(&arguments.files)?.unwrap_or(Language::Redcode);
    let product = arguments.product(language)?;
    if language != Language::Chlore && arguments.files.len() > 1 {
        return Err(Failure::usage("in this language, a program is one file"));
    }
    let first = &arguments.files[0];
    let output = match (&arguments.output, product.extension()) {
        (Some(output), _) => output.clone(),
        (None, Some(extension)) if !files::is_standard_stream(first) => {
            first.with_extension(extension)
        }
        (None, _) => "-".into(),
    };
    files::protect_inputs(&output, &arguments.files)?;
    files::write(&output, &make(product, arguments, global)?)?;
    #[cfg(unix)]
    if matches!(product, Product::HostExecutable(_)) && !files::is_standard_stream(&output) {
        allow_execution(&output).map_err(|error| {
            let reason = files::reason(&error);
            Failure::new(format!("cannot make `{}` executable: {reason}", output.display()))
        })?;
    }
    if let Some(surprise) = arguments.surprise(product) {
        terminal::note(&format!("note: {surprise}"));
    }
    Ok(0)
}

fn make(product: Product, arguments: &Arguments, global: Global) -> Result<Vec<u8>, Failure> {
    let Arguments { files, options, .. } = arguments;
    let frame = || {
        let mut input = Input::read(files, &Disk)?;
        let program = crate::frame::compile(&mut input, &options.frame, false)?;
        Ok::<_, Failure>((program, input.sources))
    };
    Ok(match product {
        Product::LoadFile => {
            crate::corewar::build::load_file(&files[0], &arguments.redcode, global)?
        }
        Product::ChloreModule => {
            let mut input = Input::read(files, &Disk)?;
            crate::chlore::compile(&mut input, &options.chlore, false)?.wasm().to_vec()
        }
        Product::FrameModule => frame()?.0.runnable().module.bytes().to_vec(),
        Product::FrameIr => frame()?.0.ir().into_bytes(),
        Product::FrameAssembly => {
            let (program, sources) = frame()?;
            tercet_frame_x86::assembly(program, &sources).into_bytes()
        }
        Product::WindowsExecutable => {
            let (program, sources) = frame()?;
            tercet_frame_x86::executable(program, &sources)
        }
        Product::HostExecutable(runner) => run::package(runner, files, options)?,
    })
}

/// Whoever may read the file may run it. A device is left as it is.
#[cfg(unix)]
fn allow_execution(path: &Path) -> std::io::Result<()> {
    use std::os::unix::fs::PermissionsExt;
    let found = path.metadata()?;
    if !found.is_file() {
        return Ok(());
    }
    let mode = found.permissions().mode();
    std::fs::set_permissions(path, PermissionsExt::from_mode(mode | (mode & 0o444) >> 2))
}
