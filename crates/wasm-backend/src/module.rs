//! Puts functions and data together as a module.

use std::collections::HashMap;
use std::sync::Arc;

use wasm_encoder::{
    BranchHint, BranchHints, CodeSection, ConstExpr, DataSection, EntityType, ExportKind,
    ExportSection, Function, FunctionSection, ImportSection, MemorySection, MemoryType, NameMap,
    NameSection, TypeSection, ValType,
};

use crate::Body;

/// The bytes in a page of memory.
pub const PAGE: u32 = 1 << 16;
/// The name of the exported memory.
pub const MEMORY: &str = "memory";
/// The name of the exported function that runs the program. It takes and returns nothing.
pub const ENTRY: &str = "main";

/// A compiler's own number for a place in the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site(pub u32);

/// A finished module. Its clones share its memory.
#[derive(Clone)]
pub struct Module {
    bytes: Arc<Vec<u8>>,
    /// By offset in `bytes`. Each function begins with no site.
    sites: Arc<Vec<(usize, Option<Site>)>>,
}

impl Module {
    /// The binary form.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The site that the instruction at this offset stands for.
    pub fn site_at(&self, offset: usize) -> Option<Site> {
        self.sites[..self.sites.partition_point(|&(start, _)| start <= offset)].last()?.1
    }

    /// The first site past this offset, in the same function.
    pub fn site_after(&self, offset: usize) -> Option<Site> {
        self.sites.get(self.sites.partition_point(|&(start, _)| start <= offset))?.1
    }
}

/// A module under construction.
#[derive(Default)]
pub struct Builder {
    types: TypeSection,
    known_types: HashMap<(Vec<ValType>, Vec<ValType>), u32>,
    imports: ImportSection,
    functions: FunctionSection,
    bodies: Vec<Body>,
    names: NameMap,
    data: DataSection,
}

impl Builder {
    /// Starts a module that imports these functions from `host`. They are functions 0, 1 and so on,
    /// and each takes and returns one `i32`.
    pub fn new<'a>(imports: impl IntoIterator<Item = &'a str>) -> Self {
        let mut builder = Self::default();
        for name in imports {
            let kind = builder.signature(&[ValType::I32], &[ValType::I32]);
            builder.imports.import("host", name, EntityType::Function(kind));
        }
        builder
    }

    fn signature(&mut self, parameters: &[ValType], results: &[ValType]) -> u32 {
        *self.known_types.entry((parameters.to_vec(), results.to_vec())).or_insert_with(|| {
            self.types.ty().function(parameters.iter().copied(), results.iter().copied());
            self.types.len() - 1
        })
    }

    /// Adds a function that is defined later, and returns its index.
    pub fn declare(&mut self, name: &str, parameters: &[ValType], results: &[ValType]) -> u32 {
        let (index, kind) =
            (self.imports.len() + self.functions.len(), self.signature(parameters, results));
        self.functions.function(kind);
        self.bodies.push(Body::default());
        self.names.append(index, name);
        index
    }

    /// Gives a declared function its code.
    pub fn define(&mut self, function: u32, body: Body) {
        self.bodies[(function - self.imports.len()) as usize] = body;
    }

    /// Puts bytes in the memory.
    pub fn data(&mut self, address: u32, bytes: &[u8]) {
        self.data.active(0, &ConstExpr::i32_const(address as i32), bytes.iter().copied());
    }

    /// Finishes a module that starts with `pages` of memory and at function `entry`.
    pub fn finish(self, pages: u32, entry: u32) -> Module {
        let (mut code, mut hints, mut sites) = (CodeSection::new(), BranchHints::new(), Vec::new());
        for (index, body) in (self.imports.len()..).zip(&self.bodies) {
            let mut function = Function::new_with_locals_types(body.locals.iter().copied());
            let locals = function.byte_len() as u32;
            function.raw(body.code.iter().copied()).instructions().end();
            let start = code.function(&function).byte_len() - function.byte_len();
            sites.push((start, None));
            sites.extend(
                body.sites
                    .iter()
                    .map(|&(offset, site)| (start + (locals + offset) as usize, Some(site))),
            );
            let shifted = |hint: &BranchHint| BranchHint {
                branch_func_offset: locals + hint.branch_func_offset,
                ..*hint
            };
            if !body.hints.is_empty() {
                hints.function_hints(index, body.hints.iter().map(shifted));
            }
        }
        let (mut memory, mut exports, mut names) =
            (MemorySection::new(), ExportSection::new(), NameSection::new());
        memory.memory(MemoryType {
            minimum: pages.into(),
            maximum: None,
            memory64: false,
            shared: false,
            page_size_log2: None,
        });
        exports.export(MEMORY, ExportKind::Memory, 0).export(ENTRY, ExportKind::Func, entry);
        names.functions(&self.names);

        let mut module = wasm_encoder::Module::new();
        module
            .section(&self.types)
            .section(&self.imports)
            .section(&self.functions)
            .section(&memory);
        module.section(&exports).section(&hints).section(&code);
        let code_start = module.len() - code.byte_len();
        sites.iter_mut().for_each(|(offset, _)| *offset += code_start);
        module.section(&self.data).section(&names);
        Module { bytes: module.finish().into(), sites: sites.into() }
    }
}
