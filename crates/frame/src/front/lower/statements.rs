//! Frames and statements.

use tercet_source::{Diagnostic, Span, excerpt, suggest};

use super::super::ast::{self, Action, Expression, Statement};
use super::calls::MOST_ARGUMENTS;
use super::names::{Home, Object};
use super::{Checks, Label, Lowering};
use crate::ir::{Base, Binary, BlockId, Condition, Exit, Op, Value, Variable};

/// The most bytes that one frame's locals may have.
const MOST_LOCAL_BYTES: u64 = 128 << 20;

impl<'a> Lowering<'a> {
    /// Every parameter and local gets a slot. Those whose address is not needed lose it later.
    pub(super) fn frame(&mut self, frame: &'a ast::Frame) {
        if let Some(extra) = frame.parameters.get(MOST_ARGUMENTS) {
            self.error(
                "too-large",
                extra.name,
                format!("this frame is over the limit of {MOST_ARGUMENTS} parameters"),
            );
        }
        for (variable, parameter) in (0..).map(Variable).zip(&frame.parameters) {
            let object = self.declared_type(parameter).map(|kind| match kind.scalar() {
                Some(basic) => {
                    let home = Home::At(Base::Slot(self.code.slot(self.size(kind))));
                    let (address, value) =
                        (self.address(home, 0), self.code.push(Op::Get(variable)));
                    self.code.push(Op::Store(basic.width(), address, value));
                    Object { home, kind }
                }
                None => Object { home: Home::Through(variable), kind },
            });
            self.add_local(parameter.name, object);
        }
        let mut bytes = 0;
        for local in &frame.locals {
            let object = self.declared_type(local).map(|kind| Object {
                home: Home::At(Base::Slot(self.code.slot(self.size(kind)))),
                kind,
            });
            if let Ok(object) = object {
                let before = bytes;
                bytes += u64::from(self.size(object.kind));
                if (before..bytes).contains(&MOST_LOCAL_BYTES) {
                    let message = format!(
                        "the locals are too large for the stack: the limit is {} MiB",
                        MOST_LOCAL_BYTES >> 20
                    );
                    self.report(
                        Diagnostic::error("too-large", local.name, message)
                            .with_help("make it a global"),
                    );
                }
                self.initialize_local(object, local);
            }
            self.add_local(local.name, object);
        }
        self.body.is_frame = true;
        self.main_block(&frame.body);
    }

    fn add_local(&mut self, name: Span, object: Checks<Object>) {
        let (first, _) = *self.locals.entry(self.sources.text(name)).or_insert((name, object));
        if first != name {
            self.redefined(name, first);
        }
    }

    /// The outermost statements of a frame or the program.
    pub(super) fn main_block(&mut self, statements: &'a [Statement]) {
        // A `goto` can enter a `loop` whose count was never set, and this code may be inlined.
        let [clear, start, end] = [(); 3].map(|()| self.code.reserve());
        self.code.end(Exit::Goto(clear));
        self.code.start(start);
        self.statements(statements);
        self.code.end(Exit::Goto(end));
        self.code.start(clear);
        for counter in std::mem::take(&mut self.body.counters)
            .into_iter()
            .filter(|_| !self.body.labels.is_empty())
        {
            let zero = self.code.number(0);
            self.code.push(Op::Set(counter, zero));
        }
        self.code.end(Exit::Goto(start));
        self.code.start(end);

        let labels = std::mem::take(&mut self.body.labels);
        let mut missing: Vec<_> = labels
            .values()
            .filter(|label| label.definition.is_none())
            .flat_map(|label| &label.uses)
            .collect();
        missing.sort();
        for &span in missing.into_iter().take(tercet_source::Diagnostics::LIMIT) {
            let near = suggest(
                self.text(span),
                labels
                    .iter()
                    .filter(|(_, label)| label.definition.is_some())
                    .map(|(name, _)| *name),
            );
            let error = Diagnostic::error(
                "undefined-label",
                span,
                format!("there is no label `{}`", excerpt(self.text(span))),
            );
            self.report(
                error
                    .with_help("a `goto` stays within its own frame, or the main block")
                    .with_suggestion(near),
            );
        }
    }

    fn statements(&mut self, statements: &'a [Statement]) {
        for statement in statements {
            if !self.diagnostics.is_full() {
                self.at(statement.span);
                let _ = self.statement(statement);
            }
        }
    }

    fn statement(&mut self, statement: &'a Statement) -> Checks<()> {
        match &statement.kind {
            Action::Call(call) => {
                self.trace(statement.span);
                self.expression(call);
            }
            Action::Assign(target, source) => match self.location(target) {
                Ok(location) => {
                    self.assign(location, target.span, source)?;
                    self.trace_assignment(statement.span, target.span, location);
                }
                Err(_) => _ = self.expression(source),
            },
            Action::Step(target, step) => {
                let location = self.location(target)?;
                let basic = self.scalar_target(location, target.span)?;
                self.at(target.span);
                let old = self.load(location).value;
                let new = self.code.with_number(Binary::Add, old, *step as u32);
                self.code.push(Op::Store(basic.width(), location.address, new));
                self.trace_assignment(statement.span, target.span, location);
            }
            Action::Append(target, parts) => {
                let buffer = self.append(target, parts)?;
                self.trace_append(statement.span, target.span, buffer);
            }
            Action::Return(result) => {
                if !self.body.is_frame {
                    let error = Diagnostic::error(
                        "misplaced-return",
                        statement.span,
                        "`return` is only allowed in a frame",
                    );
                    self.report(error.with_help("to end the program early, call `ExitProcess`"));
                }
                let result = self.operand("return", result);
                self.leave(Exit::Return(result));
            }
            Action::Goto(name) => {
                self.trace(statement.span);
                let label = self.label(*name);
                label.uses.push(*name);
                let block = label.block;
                self.leave(Exit::Goto(block));
            }
            Action::Label(name) => match self.label(*name) {
                &mut Label { definition: Some(first), .. } => self.redefined(*name, first),
                label => {
                    label.definition = Some(*name);
                    let block = label.block;
                    self.code.fall_into(block);
                    self.trace(statement.span);
                }
            },
            Action::If(arms, otherwise) => {
                let after = self.code.reserve();
                for (index, (condition, arm)) in arms.iter().enumerate() {
                    let keyword = if index == 0 { "if" } else { "elseif" };
                    let [then, next] = [(); 2].map(|()| self.code.reserve());
                    self.branch(keyword, condition, [then, next], then);
                    self.statements(arm);
                    self.code.end(Exit::Goto(after));
                    self.code.start(next);
                }
                self.statements(otherwise);
                self.code.fall_into(after);
            }
            // The test is written twice, so that a turn of the loop takes one jump.
            Action::While(condition, body) => {
                let [top, after] = [(); 2].map(|()| self.code.reserve());
                let keyword = self.text(statement.span);
                self.branch(keyword, condition, [top, after], top);
                self.statements(body);
                self.branch(keyword, condition, [top, after], after);
            }
            Action::Loop(count, body) => {
                let (counter, [top, after]) =
                    (self.code.variables(1), [(); 2].map(|()| self.code.reserve()));
                self.body.counters.push(counter);
                let count = self.operand("loop", count);
                let zero = self.code.number(0);
                let runs = self.code.push(Op::Compare(Condition::Greater, count, zero));
                // Never below 0, so that it cannot wrap when a `goto` enters the loop.
                let count = self.code.push(Op::Binary(Binary::Mul, count, runs));
                self.code.push(Op::Set(counter, count));
                self.code.end(Exit::Branch(runs, [top, after]));
                self.code.start(top);
                self.statements(body);
                self.at(statement.span);
                let (left, zero) = (self.code.push(Op::Get(counter)), self.code.number(0));
                let left = self.code.with_number(Binary::Sub, left, 1);
                self.code.push(Op::Set(counter, left));
                let goes_on = self.code.push(Op::Compare(Condition::Greater, left, zero));
                self.code.end(Exit::Branch(goes_on, [top, after]));
                self.code.start(after);
            }
        }
        Ok(())
    }

    /// The value in the parentheses after a keyword.
    fn operand(&mut self, keyword: &str, expression: &Expression) -> Value {
        self.at(expression.span);
        let typed = self.expression(expression);
        self.trace_value(keyword, expression.span, typed);
        typed.value
    }

    fn branch(
        &mut self,
        keyword: &str,
        condition: &Expression,
        targets: [BlockId; 2],
        next: BlockId,
    ) {
        let condition = self.operand(keyword, condition);
        self.code.end(Exit::Branch(condition, targets));
        self.code.start(next);
    }

    /// What follows can only be reached through a label.
    fn leave(&mut self, exit: Exit) {
        self.code.end(exit);
        let next = self.code.reserve();
        self.code.start(next);
    }

    fn label(&mut self, name: Span) -> &mut Label {
        let new = || Label { block: self.code.reserve(), definition: None, uses: Vec::new() };
        self.body.labels.entry(self.sources.text(name)).or_insert_with(new)
    }
}
