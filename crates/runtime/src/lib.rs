//! Runs a module on Wasmtime, within the user's limits, and says where it stopped.
//!
//! ```
//! use tercet_runtime::{Cause, Guest, Host, Outcome, execute};
//! use tercet_wasm_backend::{Body, Builder};
//!
//! /// Its one import ends the program with a status.
//! struct Exits;
//!
//! impl Host for Exits {
//!     type Stop = u32;
//!
//!     fn call(&mut self, _import: usize, status: u32, _: &mut dyn Guest) -> Result<u32, u32> {
//!         Err(status)
//!     }
//!
//!     fn finish(&mut self, _: &mut dyn Guest) {}
//! }
//!
//! let mut builder = Builder::new(["exit"]);
//! let main = builder.declare("main", &[], &[]);
//! let mut body = Body::new(0);
//! body.op().i32_const(7).call(0).drop();
//! builder.define(main, body);
//!
//! let outcome = execute(&builder.finish(1, main), Exits, None)?;
//! assert!(matches!(outcome, Outcome::Ended(ending) if matches!(ending.cause, Cause::Stopped(7))));
//! # Ok::<(), tercet_runtime::Error>(())
//! ```
//!
//! It knows no language, and nothing of the command line.

pub mod allocator;
pub mod bundle;
mod engine;
mod exit;
mod guest;
mod machine;
mod permissions;
mod standard;
pub mod streams;
mod timeout;

use std::time::Duration;

use tercet_wasm_backend::{Module, Site};

pub use exit::{Exit, TimedOut};
pub use guest::Guest;
pub use permissions::{BadEndpoint, BadFolder, Confined, Endpoint, Permissions, files};
pub use timeout::{before_waiting, sleep};

/// The functions that a module imports.
pub trait Host: Send + 'static {
    /// Why the host ends a program: its exit, or a fault.
    type Stop: Send + 'static;

    /// Runs the module's import of this index.
    fn call(
        &mut self,
        import: usize,
        argument: u32,
        guest: &mut dyn Guest,
    ) -> Result<u32, Self::Stop>;

    /// The program is over, for whatever reason. This is the last look at its memory.
    fn finish(&mut self, guest: &mut dyn Guest);
}

/// A fault that the machine itself noticed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trap {
    /// An `unreachable` instruction. The innermost site says what it stands for.
    Unreachable,
    /// An access outside the memory.
    OutOfBounds,
    /// A zero divisor.
    DivisionByZero,
    /// Calls nested too deeply.
    CallStackFull,
    /// An indirect call of something that is no such function.
    BadCall,
}

/// Why a program ended.
#[derive(Debug)]
pub enum Cause<S> {
    /// Its entry function returned.
    Returned,
    /// The host said so.
    Stopped(S),
    /// It faulted.
    Trapped(Trap),
}

/// How a program ended.
pub struct Ending<H: Host> {
    /// Why.
    pub cause: Cause<H::Stop>,
    /// The site of each unfinished call, the innermost first.
    pub trace: Vec<Site>,
    /// The host, given back.
    pub host: H,
}

/// What came of running a program.
pub enum Outcome<H: Host> {
    /// It ended by itself.
    Ended(Ending<H>),
    /// Its time ran out. The host is not given back, since it may still be waiting.
    TimedOut(TimedOut),
}

/// The program could not be started, for want of memory, say.
#[derive(Debug, thiserror::Error)]
#[error("cannot start the program: {0}")]
pub struct Error(String);

/// Compiles a module and runs its entry function, on a thread with room for deep recursion.
///
/// The `timeout` counts from the program's first instruction. Without one, the code has no checks.
pub fn execute<H: Host>(
    module: &Module,
    host: H,
    timeout: Option<Duration>,
) -> Result<Outcome<H>, Error> {
    let module = module.clone();
    let (limit, watchdog) = timeout.map(timeout::channel).unzip();
    let thread = std::thread::Builder::new()
        .stack_size(engine::THREAD_STACK_BYTES)
        .spawn(move || machine::run(&module, host, limit))
        .map_err(|error| Error(error.to_string()))?;
    if let Some(abandoned) = watchdog.and_then(timeout::Watchdog::guard) {
        return Ok(Outcome::TimedOut(abandoned));
    }
    let result = thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    result.map_err(|error| Error(format!("{error:#}")))
}
