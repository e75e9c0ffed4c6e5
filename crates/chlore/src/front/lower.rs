//! Statements to blocks.

use tercet_source::{Diagnostics, Place, Places, Sources, Span};

use super::Extent;
use super::import::{Item, Unit};
use super::keyword::Instruction;
use super::parse::Statement;
use super::resolve::{Error, Names, Value};
use super::suggest::unknown_instruction;
use crate::fault::Fault;
use crate::graph::{Arithmetic, Block, BlockId, Exit, Graph, Op, Type};

/// A header by itself is only checked, and has no graph.
pub(super) fn lower(
    sources: &Sources,
    units: &[Unit],
    names: Names,
    extent: Extent,
    diagnostics: &mut Diagnostics,
) -> Option<Graph> {
    let start = Span::new(units[0].file, 0..0);
    let places = Places::new(start);
    let graph = Graph {
        blocks: Vec::new(),
        entry: BlockId(0),
        places,
        strings: Vec::new(),
        taken: Vec::new(),
    };
    let labels = vec![BlockId(0); names.labels.len()];
    let mut lowering = Lowering {
        sources,
        names,
        graph,
        current: BlockId(0),
        place: Place::START,
        labels,
        named: 0,
        ifs: Vec::new(),
    };
    lowering.fresh();
    for (unit, Unit { items, .. }) in units.iter().enumerate() {
        for item in items {
            if diagnostics.is_full() {
                return None;
            }
            lowering.item(unit, item).unwrap_or_else(|error| diagnostics.push(*error));
        }
    }
    if extent == Extent::Header {
        return None;
    }
    let Lowering { mut graph, names, labels, current, place, .. } = lowering;
    graph[current].exit_place = place;
    let main = names.main(start).map_err(|error| diagnostics.push(*error)).ok()?;
    for (op, _) in graph.blocks.iter_mut().flat_map(|block| &mut block.ops) {
        if let Op::Address(target) = op {
            *target = labels[target.index()];
        }
    }
    Some(Graph { entry: labels[main as usize], strings: names.strings, ..graph })
}

struct Lowering<'a> {
    sources: &'a Sources,
    names: Names<'a>,
    /// Until the end, an [`Op::Address`] holds an index into `labels`.
    graph: Graph,
    current: BlockId,
    /// That of the last statement that runs.
    place: Place,
    /// The block of each label. Those of `pushpc` come after all the named ones.
    labels: Vec<BlockId>,
    /// How many named labels have been passed.
    named: usize,
    /// For each open `if`, where its current part goes on.
    ifs: Vec<BlockId>,
}

impl Lowering<'_> {
    fn item(&mut self, unit: usize, item: &Item) -> Result<(), Error> {
        let is_marker = matches!(
            item.statement,
            Statement::Set(..) | Statement::Struct(..) | Statement::Else | Statement::EndIf
        );
        if !is_marker {
            self.place = self.graph.places.add(item.span, item.is_built_in());
        }
        if matches!(item.statement, Statement::Push(..)) {
            self.graph[self.current].is_built_in = item.is_built_in();
        }
        match &item.statement {
            Statement::Instruction(instruction) => self.instruction(*instruction),
            Statement::Push(kind, operand) => {
                let value = self.names.value(unit, operand, item)?;
                self.push(*kind, value);
            }
            Statement::SizeOf(kind) => self.op(Op::Push(self.names.structs[unit].size_of(*kind)?)),
            Statement::AlignOf(kind) => {
                self.op(Op::Push(self.names.structs[unit].align_of(*kind)?))
            }
            Statement::Offset(name, tags) => {
                self.op(Op::Push(self.names.structs[unit].offset_of(*name, tags)?))
            }
            Statement::Label { name, .. } => {
                let block = self.boundary();
                self.graph[block].name = Some(self.sources.text(*name).into());
                self.labels[self.named] = block;
                self.named += 1;
            }
            Statement::Then => {
                let arms = [self.fresh(), self.fresh()];
                self.ifs.push(arms[1]);
                self.end(Exit::Branch(arms), arms[0]);
            }
            Statement::Else => {
                let (otherwise, after) = (self.close_part(), self.fresh());
                self.ifs.push(after);
                self.end(Exit::Goto(after), otherwise);
            }
            Statement::EndIf => {
                let after = self.close_part();
                self.end(Exit::Goto(after), after);
            }
            Statement::Unknown => {
                let word = self.sources.text(item.span);
                return Err(
                    unknown_instruction(word, item.span, self.names.is_symbol(unit, word)).into()
                );
            }
            Statement::Set(..) | Statement::Struct(..) | Statement::Import(_) => {}
        }
        Ok(())
    }

    fn instruction(&mut self, instruction: Instruction) {
        let exit = match instruction {
            Instruction::Op(op) => return self.op(op),
            Instruction::Pair(first, second) => {
                // The operand that the first one pushes is no part of an underflow's report.
                self.op(Op::Need(1));
                self.op(first);
                return self.op(second);
            }
            Instruction::PushPc => {
                let block = self.boundary();
                self.labels.push(block);
                return self.op(Op::Address(BlockId(self.labels.len() as u32 - 1)));
            }
            Instruction::Jump => Exit::JumpAt,
            Instruction::Return => Exit::Return,
            Instruction::Halt => {
                self.op(Op::Push(0));
                Exit::Halt
            }
            Instruction::HaltWithStatus => Exit::Halt,
            Instruction::ForcePanic => Exit::Fault(Fault::Panic),
        };
        let next = self.fresh();
        self.end(exit, next);
    }

    fn push(&mut self, kind: Type, value: Value) {
        match value {
            Value::Number(number, _) | Value::Text(number) => {
                self.op(Op::Push(kind.narrow(number)))
            }
            Value::Label { number, negated } => {
                self.op(Op::Address(BlockId(number)));
                // Every address fits 31 bits.
                if negated || kind.bytes < 4 {
                    self.op(Op::Push(0));
                    self.op(Op::Arithmetic(
                        if negated { Arithmetic::Sub } else { Arithmetic::Add },
                        kind,
                    ));
                }
            }
        }
    }

    fn op(&mut self, op: Op) {
        self.graph[self.current].ops.push((op, self.place));
    }

    fn fresh(&mut self) -> BlockId {
        self.graph.add(Block::new(Vec::new(), Exit::Fault(Fault::RanOffTheEnd), self.place))
    }

    fn end(&mut self, exit: Exit, next: BlockId) {
        let block = &mut self.graph[self.current];
        (block.exit, block.exit_place, self.current) = (exit, self.place, next);
    }

    /// The block that starts here. Labels with nothing between them have one address.
    fn boundary(&mut self) -> BlockId {
        if !self.graph[self.current].ops.is_empty() {
            let next = self.fresh();
            self.end(Exit::Goto(next), next);
        }
        self.current
    }

    fn close_part(&mut self) -> BlockId {
        self.ifs.pop().expect("the parser gives every `if` its three markers")
    }
}
