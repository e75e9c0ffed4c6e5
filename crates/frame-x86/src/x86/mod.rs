//! The optimising back end for 32-bit x86 (i686).
//!
//! `partition` cuts each function into regions of bounded size. Each region goes through `construct`
//! (into `ssa`), `optimise`, `select` (into `machine`) and `allocate`. Then the function's `frame` is
//! known, and `emit` hands its code to the `assembler`. `link` makes the object of it.

mod allocate;
mod assembler;
mod construct;
mod dominators;
mod emit;
mod frame;
mod link;
mod listing;
mod loops;
mod machine;
mod optimise;
mod partition;
mod select;
mod ssa;
mod support;
mod threads;

use regalloc2::Output;
use tercet_source::Sources;

use self::allocate::{Allocator, Overhead};
use self::assembler::{Assembler, Text};
use self::emit::Emitter;
use self::frame::Frame;
use self::machine::{Body, Convention};
use self::partition::Partition;
use self::ssa::Graph;
use self::support::{Additions, Support};
use crate::object::Object;
use tercet_frame::ir::{FunctionId, Program};

pub(crate) fn compile(program: &Program, sources: &Sources) -> Object {
    link::link(program, generate(program, sources))
}

/// The code that [`compile`] gives, in Intel syntax.
pub(crate) fn assembly(program: &Program, sources: &Sources) -> String {
    listing::listing(program, &generate(program, sources))
}

struct Compiled {
    text: Text,
    additions: Additions,
}

/// A new thread allocates from a heap of its own. The earlier stages leave theirs so full of scattered
/// holes that a large program would spend more time in `malloc` than in being compiled.
fn generate(program: &Program, sources: &Sources) -> Compiled {
    let work = || generate_here(program, sources);
    std::thread::scope(|scope| match std::thread::Builder::new().spawn_scoped(scope, work) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => work(),
    })
}

fn generate_here(program: &Program, sources: &Sources) -> Compiled {
    let conventions = Convention::all(program);
    let (mut assembler, mut allocator) = (Assembler::new(), Allocator::new());
    let mut support = Support::new(program, sources);
    assembler.labels(program.functions.len());
    // The main block goes last, so that it can run on into the exit.
    for (index, function) in program.functions.iter().enumerate().rev() {
        let id = FunctionId(index as u32);
        let partition = Partition::new(function);
        let regions: Vec<_> = construct::construct(program, &partition)
            .map(|graph| region(graph, &conventions, id, &mut allocator))
            .collect();
        let frame = Frame::new(&partition, conventions[index], &regions);
        Emitter::new(&mut assembler, &mut support, &conventions, id, frame)
            .function(&regions, partition.function.blocks.len());
    }
    let additions = support.finish(&mut assembler);
    Compiled { text: assembler.finish(), additions }
}

/// Takes a region as far as the allocation of its registers.
fn region(
    mut graph: Graph,
    conventions: &[Convention],
    function: FunctionId,
    allocator: &mut Allocator,
) -> (Body, Output) {
    let loops = optimise::optimise(&mut graph);
    let mut attempt = |graph: &Graph| {
        let body = select::select(graph, &loops, conventions, function);
        let output = allocator.allocate(&body);
        (Overhead::new(&body, &output, &loops), (body, output))
    };
    let (overhead, first) = attempt(&graph);
    if overhead.spilling_loops.is_empty() {
        return first;
    }
    optimise::isolate(&mut graph, &loops, &overhead.spilling_loops);
    let (isolated, second) = attempt(&graph);
    if isolated.cost < overhead.cost { second } else { first }
}
