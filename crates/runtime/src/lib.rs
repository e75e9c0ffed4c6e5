//! Runs a module on Wasmtime, and says where it stopped. Knows no language.

pub mod allocator;
mod exit;
mod guest;
pub mod streams;

use std::num::NonZeroUsize;
use std::thread;

use tercet_wasm::{ENTRY, MEMORY, Module, Site};
use wasmtime::{Caller, Config, Engine, Extern, Func, Instance, Store, WasmBacktrace};

pub use exit::Exit;
pub use guest::Guest;
use guest::{Running, View};

/// The native stack that a program's calls may fill.
const CALL_STACK_BYTES: usize = 64 << 20;
/// Room beyond it, for the compiler and the host's own functions.
const HOST_STACK_BYTES: usize = 16 << 20;
/// How many of the innermost calls a fault reports.
const MOST_FRAMES: usize = 1000;

/// The functions that a module imports.
pub trait Host: Send + 'static {
    /// Why the host ends a program: its exit, or a fault.
    type Stop: Send;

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

/// The program could not be started, for want of memory, say.
#[derive(Debug)]
pub struct Error(String);

impl std::fmt::Display for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "cannot start the program: {}", self.0)
    }
}

impl std::error::Error for Error {}

struct State<H: Host> {
    /// Taken out during a call, since the guest borrows the store. The box makes that cheap.
    host: Option<Box<H>>,
    stop: Option<H::Stop>,
    view: Option<View>,
}

/// Compiles a module and runs its entry function, on a thread with room for deep recursion.
pub fn run<H: Host>(module: &Module, host: H) -> Result<Ending<H>, Error> {
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(CALL_STACK_BYTES + HOST_STACK_BYTES);
        let thread = builder
            .spawn_scoped(scope, || run_here(module, host))
            .map_err(|error| Error(error.to_string()))?;
        let result = thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        result.map_err(|error| Error(format!("{error:#}")))
    })
}

fn engine() -> wasmtime::Result<Engine> {
    let mut config = Config::new();
    config
        .max_wasm_stack(CALL_STACK_BYTES)
        .async_stack_size(CALL_STACK_BYTES + HOST_STACK_BYTES)
        .wasm_backtrace_max_frames(NonZeroUsize::new(MOST_FRAMES))
        .wasm_branch_hinting(true)
        .native_unwind_info(cfg!(windows))
        .memory_init_cow(false)
        .memory_may_move(false)
        // An access with a constant offset below the guard's size needs no bounds check.
        .memory_guard_size(2 << 30);
    Engine::new(&config)
}

fn run_here<H: Host>(module: &Module, host: H) -> wasmtime::Result<Ending<H>> {
    let engine = engine()?;
    let compiled = wasmtime::Module::new(&engine, module.bytes())?;
    let mut store =
        Store::new(&engine, State { host: Some(Box::new(host)), stop: None, view: None });
    let imports: Vec<Extern> = (0..compiled.imports().len())
        .map(|import| {
            let function =
                move |caller: Caller<State<H>>, argument: u32| call_host(caller, import, argument);
            Func::wrap(&mut store, function).into()
        })
        .collect();
    let instance = Instance::new(&mut store, &compiled, &imports)?;
    let memory = instance.get_memory(&mut store, MEMORY).expect("every module exports its memory");
    store.data_mut().view = Some(View::new(memory, &mut store));

    let error = instance.get_typed_func::<(), ()>(&mut store, ENTRY)?.call(&mut store, ()).err();

    let mut host = *store.data_mut().host.take().expect("the host is back between its calls");
    host.finish(&mut Running { view: View::new(memory, &mut store), store: (&mut store).into() });
    let Some(error) = error else {
        return Ok(Ending { cause: Cause::Returned, trace: Vec::new(), host });
    };
    let frames = error.downcast_ref::<WasmBacktrace>().map_or(&[][..], WasmBacktrace::frames);
    let trace = frames.iter().filter_map(|frame| module.site_at(frame.module_offset()?)).collect();
    let cause = match (store.data_mut().stop.take(), error.downcast_ref::<wasmtime::Trap>()) {
        (Some(stop), _) => Cause::Stopped(stop),
        (_, Some(wasmtime::Trap::UnreachableCodeReached)) => Cause::Trapped(Trap::Unreachable),
        (_, Some(wasmtime::Trap::MemoryOutOfBounds)) => Cause::Trapped(Trap::OutOfBounds),
        (_, Some(wasmtime::Trap::IntegerDivisionByZero)) => Cause::Trapped(Trap::DivisionByZero),
        (_, Some(wasmtime::Trap::StackOverflow)) => Cause::Trapped(Trap::CallStackFull),
        _ => return Err(error),
    };
    Ok(Ending { cause, trace, host })
}

fn call_host<H: Host>(
    mut caller: Caller<State<H>>,
    import: usize,
    argument: u32,
) -> wasmtime::Result<u32> {
    let state = caller.data_mut();
    let (Some(mut host), Some(view)) = (state.host.take(), state.view) else {
        wasmtime::bail!("the host was called before the program started");
    };
    let mut running = Running { store: (&mut caller).into(), view };
    let result = host.call(import, argument, &mut running);
    let view = running.view;
    (caller.data_mut().host, caller.data_mut().view) = (Some(host), Some(view));
    result.map_err(|stop| {
        caller.data_mut().stop = Some(stop);
        wasmtime::format_err!("the host stopped the program")
    })
}
