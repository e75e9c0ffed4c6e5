//! The graph to a WebAssembly module.
//!
//! A function takes the address of the top of the stack and then its carried cells, deepest first.

mod arithmetic;
mod calls;
mod exits;
mod faults;
mod function;
mod memory;
mod routines;
mod stack;

use std::collections::HashMap;

use tercet_source::{Place, Span};
use tercet_wasm_backend::{Body, Builder, Site};
use wasm_encoder::ValType;

use crate::executable::{Executable, Import};
use crate::fault::Fault;
use crate::graph::{BlockId, Graph, Op};
use crate::layout::{FIRST_HEAP_BYTES, Layout, Limits, heap_bounds};
use crate::library::Routine;
use crate::middle::Facts;

/// The `top` local is this far below the address that it stands for, so that the cells on both
/// sides of it are at positive offsets, which cost nothing.
const BIAS: i32 = 2048;

/// What the code of every function refers to.
struct Context<'a> {
    graph: &'a Graph,
    facts: &'a Facts,
    layout: Layout,
    imports: Vec<Import>,
    /// The function that starts at each block that starts one.
    functions: HashMap<BlockId, u32>,
    /// The function of each library routine that runs inside the module, by its native name.
    routines: HashMap<&'static str, u32>,
    /// What each site stands for: a place, and the fault that a trap there means.
    sites: Vec<(Place, Option<Fault>)>,
}

impl Context<'_> {
    fn site(&mut self, place: Place, fault: Option<Fault>) -> Site {
        self.sites.push((place, fault));
        Site(self.sites.len() as u32 - 1)
    }

    fn import(&self, import: Import) -> u32 {
        self.imports
            .iter()
            .position(|known| known.name() == import.name())
            .expect("every import is declared") as u32
    }

    /// The address of the first of [`Graph::taken`].
    fn first_label(&self) -> i64 {
        self.graph.strings.len() as i64
    }
}

/// `statements` are those that [`Op::Trace`] refers to.
pub(crate) fn module(
    graph: Graph,
    facts: &Facts,
    limits: Limits,
    statements: Vec<Span>,
) -> Executable {
    let imports = imports(&graph, facts);
    let allocates = |import: &Import| matches!(import, Import::Native(native) if native.routine == Routine::Allocate);
    // As in the original, a wide load from the last string finds more code after it.
    let code_size = (graph.strings.len() + graph.taken.len() + 8) as u32;
    let layout = Layout::new(code_size, limits, imports.iter().any(allocates));
    let mut builder = Builder::new(imports.iter().map(Import::name));
    builder.data(0, &graph.strings);
    builder.data(layout.heap_size, &heap_bounds(FIRST_HEAP_BYTES.into()));

    let functions = declare_functions(&mut builder, &graph, facts);
    let mut routines = HashMap::new();
    for (index, import) in (0..).zip(&imports) {
        if let Import::Native(native) = import
            && let Some(function) = routines::define(&mut builder, layout, native, index)
        {
            routines.insert(native.name, function);
        }
    }
    let mut context =
        Context { graph: &graph, facts, layout, imports, functions, routines, sites: Vec::new() };
    for function in &facts.functions {
        let body = function::write(&mut context, function);
        builder.define(context.functions[&function.blocks[0]], body);
    }
    let start = builder.declare("start", &[], &[]);
    builder.define(start, start_body(&context));

    let Context { imports, sites, .. } = context;
    let module = builder.finish(layout.initial_pages(), start);
    Executable { module, layout, imports, sites, places: graph.places, statements }
}

fn imports(graph: &Graph, facts: &Facts) -> Vec<Import> {
    let mut imports = vec![Import::Exit, Import::Output, Import::Open, Import::Invoke];
    let blocks = facts.functions.iter().flat_map(|function| &function.blocks);
    for (op, _) in blocks.flat_map(|&id| &graph[id].ops) {
        let import = match op {
            Op::Native(native, _) => Import::Native(native),
            Op::Trace { .. } => Import::Trace,
            _ => continue,
        };
        if imports.iter().all(|known| known.name() != import.name()) {
            imports.push(import);
        }
    }
    imports
}

fn declare_functions(builder: &mut Builder, graph: &Graph, facts: &Facts) -> HashMap<BlockId, u32> {
    let types = |top: bool, cells: u32| {
        [vec![ValType::I32; top.into()], vec![ValType::I64; cells as usize]].concat()
    };
    let mut functions = HashMap::new();
    for entry in facts.functions.iter().map(|function| function.blocks[0]) {
        let name = graph[entry].name.as_deref().unwrap_or("shared code");
        let parameters = types(true, facts.carried[entry.index()]);
        let results = facts.results[entry.index()];
        functions
            .insert(entry, builder.declare(name, &parameters, &types(results.top, results.cells)));
    }
    functions
}

/// The function that calls `main`, with an empty stack.
fn start_body(context: &Context) -> Body {
    let main = context.graph.entry;
    let mut body = Body::new(0);
    body.op().i32_const(context.layout.stack as i32 - BIAS);
    for _ in 0..context.facts.carried[main.index()] {
        body.op().i64_const(0);
    }
    body.op().call(context.functions[&main]).unreachable();
    body
}
