//! The graph to a WebAssembly module.
//!
//! A function takes the address of the top of the stack and then its carried cells, deepest first.

mod arithmetic;
mod calls;
mod function;
mod memory;
mod stack;

use std::collections::HashMap;

use tercet_source::Place;
use tercet_wasm::{Body, Builder, Site};
use wasm_encoder::ValType;

use crate::executable::{Executable, Import};
use crate::fault::Fault;
use crate::graph::{BlockId, Graph, Op};
use crate::layout::{Layout, Limits};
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

pub(crate) fn module(graph: Graph, facts: &Facts, limits: Limits) -> Executable {
    // As in the original, a wide load from the last string finds more code after it.
    let layout = Layout::new((graph.strings.len() + graph.taken.len() + 8) as u32, limits);
    let mut imports = vec![Import::Exit, Import::Output, Import::Open, Import::Invoke];
    for (op, _) in
        facts.functions.iter().flat_map(|function| &function.blocks).flat_map(|&id| &graph[id].ops)
    {
        if let Op::Native(native, _) = op
            && imports.iter().all(|known| known.name() != native.name)
        {
            imports.push(Import::Native(native));
        }
    }
    let mut builder = Builder::new(imports.iter().map(Import::name));
    builder.data(0, &graph.strings);
    let mut functions = HashMap::new();
    for entry in facts.functions.iter().map(|function| function.blocks[0]) {
        let results = facts.results[entry.index()];
        let types = |top: bool, cells: u32| {
            [vec![ValType::I32; top.into()], vec![ValType::I64; cells as usize]].concat()
        };
        let name = graph[entry].name.as_deref().unwrap_or("shared code");
        let index = builder.declare(
            name,
            &types(true, facts.carried[entry.index()]),
            &types(results.top, results.cells),
        );
        functions.insert(entry, index);
    }

    let mut context =
        Context { graph: &graph, facts, layout, imports, functions, sites: Vec::new() };
    for function in &facts.functions {
        builder.define(
            context.functions[&function.blocks[0]],
            function::write(&mut context, function),
        );
    }
    let (start, mut body) = (builder.declare("start", &[], &[]), Body::new(0));
    body.op().i32_const(layout.stack as i32 - BIAS);
    (0..facts.carried[graph.entry.index()]).for_each(|_| _ = body.op().i64_const(0));
    body.op().call(context.functions[&graph.entry]).unreachable();
    builder.define(start, body);

    let Context { imports, sites, .. } = context;
    Executable {
        module: builder.finish(layout.initial_pages(), start),
        layout,
        imports,
        sites,
        places: graph.places,
    }
}
