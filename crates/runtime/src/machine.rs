//! One run of a module, on the thread that it has to itself.

use std::cell::RefCell;
use std::sync::Arc;

use tercet_wasm_backend::{ENTRY, MEMORY, Module, Site};
use wasmtime::{Caller, Extern, Func, Instance, Store, WasmBacktrace};

use crate::guest::{Running, View};
use crate::timeout::{Clock, Limit};
use crate::{Cause, Ending, Host, Outcome, Trap, engine};

struct State<H: Host> {
    /// Taken out during a call, since the guest borrows the store. The box makes that cheap.
    host: Option<Box<H>>,
    stop: Option<H::Stop>,
    view: Option<View>,
    /// Only with a timeout.
    clock: Option<Arc<Clock>>,
}

/// Unwinds the program once a call of the host has returned too late.
#[derive(Debug, thiserror::Error)]
#[error("the time ran out")]
struct Expired;

pub(crate) fn run<H: Host>(
    module: &Module,
    host: H,
    limit: Option<Limit>,
) -> wasmtime::Result<Outcome<H>> {
    let engine = engine::new(limit.is_some())?;
    let compiled = wasmtime::Module::new(&engine, module.bytes())?;
    let state = State { host: Some(Box::new(host)), stop: None, view: None, clock: None };
    let mut store = Store::new(&engine, state);
    store.set_epoch_deadline(1);
    let imports: Vec<_> = (0..compiled.imports().len())
        .map(|index| import(&mut store, index, limit.is_some().then_some(module)))
        .collect();
    let instance = Instance::new(&mut store, &compiled, &imports)?;
    let memory = instance.get_memory(&mut store, MEMORY).expect("every module exports its memory");
    let entry = instance.get_typed_func::<(), ()>(&mut store, ENTRY)?;
    store.data_mut().view = Some(View::new(memory, &mut store));

    let clock = limit.as_ref().map(|limit| limit.start(&engine));
    store.data_mut().clock = clock.clone();
    let error = entry.call(&mut store, ()).err();
    let trace = error.as_ref().map(|error| trace_of(error, module)).unwrap_or_default();
    if let Some(clock) = &clock {
        clock.stopped_at(trace.clone());
    }

    let mut host = *store.data_mut().host.take().expect("the host is back between its calls");
    let view = View::new(memory, &mut store);
    host.finish(&mut Running { view, store: &RefCell::new((&mut store).into()) });

    let Some(error) = error else {
        return Ok(Outcome::Ended(Ending { cause: Cause::Returned, trace, host }));
    };
    if let Some(clock) = clock.filter(|_| is_interrupt(&error) || error.is::<Expired>()) {
        return Ok(Outcome::TimedOut(clock.timed_out()));
    }
    let cause = match store.data_mut().stop.take() {
        Some(stop) => Cause::Stopped(stop),
        None => Cause::Trapped(trap_of(&error).ok_or(error)?),
    };
    Ok(Outcome::Ended(Ending { cause, trace, host }))
}

fn trap_of(error: &wasmtime::Error) -> Option<Trap> {
    use wasmtime::Trap::*;
    match error.downcast_ref()? {
        UnreachableCodeReached => Some(Trap::Unreachable),
        MemoryOutOfBounds => Some(Trap::OutOfBounds),
        IntegerDivisionByZero => Some(Trap::DivisionByZero),
        StackOverflow => Some(Trap::CallStackFull),
        TableOutOfBounds | IndirectCallToNull | BadSignature => Some(Trap::BadCall),
        _ => None,
    }
}

fn is_interrupt(error: &wasmtime::Error) -> bool {
    error.downcast_ref() == Some(&wasmtime::Trap::Interrupt)
}

fn trace_of(error: &wasmtime::Error, module: &Module) -> Vec<Site> {
    match error.downcast_ref::<WasmBacktrace>() {
        Some(backtrace) => sites(backtrace, module, is_interrupt(error)),
        None => Vec::new(),
    }
}

/// An interrupt comes at the head of a loop or a function, in front of the code that it stops.
fn sites(backtrace: &WasmBacktrace, module: &Module, is_interrupt: bool) -> Vec<Site> {
    let mut sites = Vec::new();
    for (depth, frame) in backtrace.frames().iter().enumerate() {
        let Some(offset) = frame.module_offset() else { continue };
        let next = if is_interrupt && depth == 0 { module.site_after(offset) } else { None };
        sites.extend(next.or_else(|| module.site_at(offset)));
    }
    sites
}

/// The function for an import. `timed` is the module, if the run has a timeout.
fn import<H: Host>(store: &mut Store<State<H>>, index: usize, timed: Option<&Module>) -> Extern {
    let function = match timed.cloned() {
        None => Func::wrap(store, move |caller: Caller<State<H>>, argument: u32| {
            with_host(caller, |host, guest| Ok(host.call(index, argument, guest)))
        }),
        Some(module) => Func::wrap(store, move |caller: Caller<State<H>>, argument: u32| {
            let clock = caller.data().clock.clone().expect("the clock starts with the program");
            with_host(caller, |host, guest| {
                let store = guest.store;
                let trace = || sites(&WasmBacktrace::capture(&*store.borrow()), &module, false);
                let result = clock.during(&trace, || host.call(index, argument, guest));
                if clock.has_expired() { Err(Expired.into()) } else { Ok(result) }
            })
        }),
    };
    function.into()
}

/// Lends the host and the program's memory to `call`.
#[inline]
fn with_host<H: Host>(
    mut caller: Caller<State<H>>,
    call: impl FnOnce(&mut H, &mut Running<State<H>>) -> wasmtime::Result<Result<u32, H::Stop>>,
) -> wasmtime::Result<u32> {
    let state = caller.data_mut();
    let (Some(mut host), Some(view)) = (state.host.take(), state.view) else {
        wasmtime::bail!("the host was called before the program started");
    };
    let store = RefCell::new((&mut caller).into());
    let mut running = Running { store: &store, view };
    let result = call(&mut host, &mut running);
    let view = running.view;

    let state = caller.data_mut();
    state.host = Some(host);
    state.view = Some(view);
    result?.map_err(|stop| {
        state.stop = Some(stop);
        wasmtime::format_err!("the host stopped the program")
    })
}
