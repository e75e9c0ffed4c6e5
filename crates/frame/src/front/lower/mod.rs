//! Checks the tree and turns it into IR.
//!
//! Declarations may come in any order, so each is resolved when it is first needed. All of the
//! program's own are checked; of a library, only what is used.

mod assignments;
mod calls;
mod constants;
mod expressions;
mod index;
mod initial;
mod names;
mod places;
mod slips;
mod statements;
mod tracing;
mod types;

use std::collections::{BTreeMap, HashMap, VecDeque};

use tercet_source::{Diagnostic, Diagnostics, FileId, Places, Sources, Span};

use super::ast::{self, Declaration};
use super::load::{Loaded, Scope};
use crate::Options;
use crate::builder::Builder;
use crate::ir::{
    BlockId, Data, DataId, Exit, Function, FunctionId, Header, Import, ImportId, Op, Program,
    Service, Variable, Width,
};
pub(super) use index::index;
use names::{Entity, Object, State};
use types::{Record, RecordId};

/// An error that has been reported.
#[derive(Clone, Copy)]
struct Reported;

type Checks<T> = Result<T, Reported>;

/// A function whose code is still to be written.
enum Job<'a> {
    Frame(FunctionId, &'a ast::Frame, Scope),
    Defaults(FunctionId, RecordId),
}

struct Lowering<'a> {
    sources: &'a Sources,
    diagnostics: &'a mut Diagnostics,
    declarations: &'a [(Scope, Declaration)],
    /// For each [`Scope`], the index of each name's declaration.
    scopes: [HashMap<&'a str, usize>; 4],
    states: Vec<State<'a>>,
    /// How many declarations are being resolved, one for the sake of another.
    resolving: usize,
    records: Vec<Record<'a>>,
    program: Program,
    static_bytes: u64,
    /// The datum of each string literal, narrow or wide. A loop's condition is lowered twice.
    strings: HashMap<(Span, Width), DataId>,
    /// The imports that the runtime has frames in place of.
    substitutes: HashMap<ImportId, FunctionId>,
    jobs: VecDeque<Job<'a>>,
    /// The globals whose initial values are still to be worked out, by the depth of their type and
    /// then by declaration. In that order each comes after all that it can start as a copy of.
    globals: BTreeMap<(u32, usize), (Object, &'a ast::Variable)>,
    /// The import that prints statements, if they are traced.
    tracer: Option<ImportId>,
    /// Where names are looked up: in `locals`, and then in `scope`.
    scope: Scope,
    locals: HashMap<&'a str, (Span, Checks<Object>)>,
    /// The function that is being written.
    code: Builder,
    body: Body<'a>,
}

/// What is known of the frame or main block that is being written.
#[derive(Default)]
struct Body<'a> {
    is_frame: bool,
    labels: HashMap<&'a str, Label>,
    /// The counter of each `loop`.
    counters: Vec<Variable>,
}

struct Label {
    block: BlockId,
    definition: Option<Span>,
    uses: Vec<Span>,
}

pub(super) fn lower(
    sources: &Sources,
    loaded: Loaded,
    options: Options,
    diagnostics: &mut Diagnostics,
) -> Program {
    let Loaded { file, header, declarations, main } = loaded;
    let mut lowering = Lowering::new(sources, file, header, &declarations, diagnostics);
    lowering.program.is_checked = options.checked;
    if options.trace {
        lowering.tracer = Some(lowering.add_import(Service::import(Service::TRACE)));
    }
    lowering.program(&main);
    lowering.program
}

impl<'a> Lowering<'a> {
    fn new(
        sources: &'a Sources,
        file: FileId,
        header: Header,
        declarations: &'a [(Scope, Declaration)],
        diagnostics: &'a mut Diagnostics,
    ) -> Self {
        let places = Places::new(Span::new(file, 0..0));
        let in_bundled = declarations.iter().filter(|(scope, _)| scope.is_bundled());
        let mut bundled: Vec<_> =
            in_bundled.map(|(_, declaration)| declaration.name.file).collect();
        bundled.dedup();
        Self {
            sources,
            diagnostics,
            declarations,
            scopes: Default::default(),
            states: vec![State::Untouched; declarations.len()],
            resolving: 0,
            records: Vec::new(),
            program: Program {
                header,
                functions: Vec::new(),
                data: Vec::new(),
                imports: Vec::new(),
                places,
                bundled,
                is_checked: false,
                traced: Vec::new(),
            },
            static_bytes: 0,
            strings: HashMap::new(),
            substitutes: HashMap::new(),
            jobs: VecDeque::new(),
            globals: BTreeMap::new(),
            tracer: None,
            scope: Scope::Program,
            locals: HashMap::new(),
            code: Builder::new(String::new(), 0),
            body: Body::default(),
        }
    }

    fn program(&mut self, main: &'a [ast::Statement]) {
        let [entry, initialize] =
            ["main block", "initial values"].map(|name| self.declare_function(name, 0));
        self.enter_declarations();
        for (index, (scope, declaration)) in self.declarations.iter().enumerate() {
            if !scope.is_bundled() {
                let _ = self.resolve(index, declaration.name);
            }
        }
        self.write(entry, Scope::Program, |lowering| {
            lowering.code.push(Op::Call(initialize, Vec::new()));
            lowering.main_block(main);
        });
        // Each kind of work can find more of the other.
        let mut startup = Builder::new(self.program.functions[initialize.index()].name.clone(), 0);
        while !(self.jobs.is_empty() && self.globals.is_empty() || self.diagnostics.is_full()) {
            match self.jobs.pop_front() {
                Some(Job::Frame(id, frame, scope)) => {
                    self.write(id, scope, |lowering| lowering.frame(frame))
                }
                Some(Job::Defaults(id, record)) => {
                    self.write(id, self.records[record.0].scope, |lowering| {
                        lowering.defaults(record)
                    })
                }
                None => {
                    std::mem::swap(&mut self.code, &mut startup);
                    while let Some(((_, index), (object, variable))) = self.globals.pop_first() {
                        self.scope = self.declarations[index].0;
                        self.initialize_global(object, variable, index);
                    }
                    std::mem::swap(&mut self.code, &mut startup);
                }
            }
        }
        self.program.functions[initialize.index()] = finish(startup);
    }

    fn declare_function(&mut self, name: &str, parameters: usize) -> FunctionId {
        self.program.functions.push(finish(Builder::new(name.to_owned(), parameters as u32)));
        FunctionId(self.program.functions.len() as u32 - 1)
    }

    fn write(&mut self, id: FunctionId, scope: Scope, fill: impl FnOnce(&mut Self)) {
        let Function { name, parameters, .. } = &self.program.functions[id.index()];
        (self.code, self.scope) = (Builder::new(name.clone(), *parameters), scope);
        fill(self);
        self.program.functions[id.index()] =
            finish(std::mem::replace(&mut self.code, Builder::new(String::new(), 0)));
        (self.locals, self.body) = Default::default();
    }

    /// Static data may fill this much of a 32-bit process's 2 GiB.
    const MOST_STATIC_BYTES: u64 = 1536 << 20;

    fn add_data(&mut self, name: &str, span: Span, size: u32, bytes: Vec<u8>) -> DataId {
        let before = self.static_bytes;
        self.static_bytes += u64::from(size).next_multiple_of(16);
        if (before..self.static_bytes).contains(&Self::MOST_STATIC_BYTES) {
            let message = format!(
                "the data is too large for the address space: the limit is {} MiB in all",
                Self::MOST_STATIC_BYTES >> 20
            );
            self.error("too-large", span, message);
        }
        self.program.data.push(Data { name: name.to_owned(), size, bytes });
        DataId(self.program.data.len() as u32 - 1)
    }

    fn add_import(&mut self, import: Import) -> ImportId {
        self.program.imports.push(import);
        ImportId(self.program.imports.len() as u32 - 1)
    }

    /// The instructions from here on come from this span.
    fn at(&mut self, span: Span) {
        self.code.place = self.program.places.add(span, self.scope.is_bundled());
    }

    fn text(&self, span: Span) -> &'a str {
        self.sources.text(span)
    }

    fn error(&mut self, code: &'static str, span: Span, message: impl Into<String>) -> Reported {
        self.report(Diagnostic::error(code, span, message))
    }

    fn report(&mut self, diagnostic: Diagnostic) -> Reported {
        self.diagnostics.push(diagnostic);
        Reported
    }

    /// A frame of `runtime.frame`.
    fn runtime(&mut self, name: &str) -> FunctionId {
        let index = self.scopes[Scope::Runtime as usize][name];
        match self.resolve(index, self.declarations[index].1.name) {
            Ok(Entity::Frame(id, _)) => id,
            _ => unreachable!("`{name}` is a frame of the runtime"),
        }
    }
}

/// A function that runs off its end returns 0.
fn finish(mut code: Builder) -> Function {
    let zero = code.number(0);
    code.end(Exit::Return(zero));
    code.finish()
}
