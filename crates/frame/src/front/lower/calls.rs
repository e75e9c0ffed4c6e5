//! Calls: of a frame, of an import, and of the address in a variable.

use tercet_source::{Diagnostic, Span, excerpt};

use super::super::ast::{Basic, Export, Expression, Form};
use super::names::Entity;
use super::{Checks, Lowering};
use crate::ir::{ImportId, Op, Value, Width};

/// The most arguments of one call.
pub(super) const MOST_ARGUMENTS: usize = 500;

impl Lowering<'_> {
    pub(super) fn call(
        &mut self,
        name: Span,
        arguments: &[Expression],
        span: Span,
    ) -> Checks<Value> {
        let callee = match self.find(name) {
            Some(found) => found,
            None if self.text(name).contains('.') => self.lookup(name).map(|(entity, _)| entity),
            None => Err(self.undefined(name, "frame")),
        };
        if let Ok(Entity::Object(_)) = callee {
            let variable = Expression { span: name, kind: Form::Path(name, Box::default()) };
            return self.call_through(&variable, arguments, span);
        }
        let unit = match callee {
            Ok(Entity::Alias(_, alias)) if alias.export == Export::Unicode => Width::Word,
            _ => Width::Byte,
        };
        self.warn_of_printed_escapes(name, arguments);
        let values = self.arguments(arguments, unit, name)?;
        let (op, wanted) = match callee? {
            Entity::Frame(id, parameters) => (Op::Call(id, values), Some(parameters)),
            Entity::Alias(id, alias) => {
                (self.import_call(id, values), alias.parameters.map(|count| count as usize))
            }
            other => return Err(self.misused(name, other, "something that can be called")),
        };
        if let Some(wanted) = wanted.filter(|&wanted| wanted != arguments.len()) {
            let text = excerpt(self.text(name));
            let plural = if wanted == 1 { "" } else { "s" };
            let message =
                format!("`{text}` takes {wanted} argument{plural}, not {}", arguments.len());
            return Err(self.error("argument-count", span, message));
        }
        self.at(span);
        Ok(self.code.push(op))
    }

    fn import_call(&self, import: ImportId, mut values: Vec<Value>) -> Op {
        if let Some(&frame) = self.substitutes.get(&import) {
            let parameters = self.program.functions[frame.index()].parameters as usize;
            if values.len() >= parameters {
                values.truncate(parameters);
                return Op::Call(frame, values);
            }
        }
        Op::CallImport(import, values)
    }

    /// Calls the address that `callee` holds. That is read before the arguments are.
    pub(super) fn call_through(
        &mut self,
        callee: &Expression,
        arguments: &[Expression],
        span: Span,
    ) -> Checks<Value> {
        let address = self.location(callee).and_then(|location| {
            if location.kind.scalar().is_some_and(Basic::is_unsigned) {
                self.at(callee.span);
                return Ok(self.load(location).value);
            }
            let text = excerpt(self.text(callee.span));
            let kind = self.describe(location.kind);
            let message = format!("`{text}` is of type `{kind}`, which cannot be called");
            let error = Diagnostic::error("misused-name", callee.span, message);
            Err(self.report(error.with_help("keep a function's address in a `ptr` or a `dword`")))
        });
        let mut values = self.arguments(arguments, Width::Byte, callee.span)?;
        values.insert(0, address?);
        self.at(span);
        Ok(self.code.push(Op::CallAddress(values)))
    }

    /// String literals get units of this width.
    fn arguments(
        &mut self,
        arguments: &[Expression],
        unit: Width,
        callee: Span,
    ) -> Checks<Vec<Value>> {
        let mut values = Vec::with_capacity(arguments.len());
        for argument in arguments {
            let typed = match &argument.kind {
                Form::Text(text) => self.literal(text, argument.span, unit),
                _ => self.expression(argument),
            };
            values.push(typed.value);
        }
        if values.len() > MOST_ARGUMENTS {
            let message = format!("this call is over the limit of {MOST_ARGUMENTS} arguments");
            return Err(self.error("too-large", callee, message));
        }
        Ok(values)
    }
}
