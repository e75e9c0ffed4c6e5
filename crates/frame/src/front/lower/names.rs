//! What each name stands for.

use tercet_source::{Diagnostic, Place, Span, excerpt, suggest};

use super::super::ast::{Alias, Basic, Declared, Export};
use super::super::load::{Scope, library_with};
use super::constants::Constant;
use super::types::{Element, RecordId, Type};
use super::{Checks, Job, Lowering, Reported};
use crate::ir::{Base, FunctionId, Import, ImportId, Variable};

/// How deep the resolving of one declaration for another may go, counting their expressions too.
const LONGEST_CHAIN: usize = 600;

#[derive(Clone, Copy)]
pub(super) enum Entity<'a> {
    Constant(Constant),
    Record(RecordId),
    Object(Object),
    /// With its number of parameters.
    Frame(FunctionId, usize),
    Alias(ImportId, &'a Alias),
}

/// A variable or a binary.
#[derive(Clone, Copy)]
pub(super) struct Object {
    pub home: Home,
    pub kind: Type,
}

#[derive(Clone, Copy)]
pub(super) enum Home {
    At(Base),
    /// This variable has its address.
    Through(Variable),
}

#[derive(Clone, Copy)]
pub(super) enum State<'a> {
    Untouched,
    Resolving,
    Resolved(Checks<Entity<'a>>),
}

impl<'a> Lowering<'a> {
    pub(super) fn enter_declarations(&mut self) {
        for (index, (scope, declaration)) in self.declarations.iter().enumerate() {
            let text = self.text(declaration.name);
            let first = *self.scopes[*scope as usize].entry(text).or_insert(index);
            let earlier = &self.declarations[first].1;
            if first != index && !declaration.kind.repeats(&earlier.kind) {
                self.redefined(declaration.name, earlier.name);
            }
        }
    }

    pub(super) fn redefined(&mut self, name: Span, first: Span) {
        let message = format!("`{}` is already defined", excerpt(self.text(name)));
        self.report(
            Diagnostic::error("redefined", name, message).with_related(first, "first defined here"),
        );
    }

    fn visible_scopes(&self) -> &'static [Scope] {
        match self.scope {
            Scope::Program => &[Scope::Program, Scope::OwnLibrary, Scope::Library],
            Scope::OwnLibrary => &[Scope::OwnLibrary, Scope::Library, Scope::Program],
            Scope::Library => &[Scope::Library],
            Scope::Runtime => &[Scope::Runtime],
        }
    }

    pub(super) fn declaration_of(&self, text: &str) -> Option<usize> {
        self.visible_scopes()
            .iter()
            .find_map(|&scope| self.scopes[scope as usize].get(text).copied())
    }

    /// A local or a global, if there is one of this name.
    pub(super) fn find(&mut self, name: Span) -> Option<Checks<Entity<'a>>> {
        match self.locals.get(self.text(name)) {
            Some(&(_, object)) => Some(object.map(Entity::Object)),
            None => self.declaration_of(self.text(name)).map(|index| self.resolve(index, name)),
        }
    }

    /// Whether a name is that of a variable whose type is a record. Nothing else is resolved for it.
    pub(super) fn is_record_variable(&mut self, name: Span) -> bool {
        let text = self.text(name);
        let is_global =
            |index: usize| matches!(self.declarations[index].1.kind, Declared::Global(_));
        (self.locals.contains_key(text) || self.declaration_of(text).is_some_and(is_global))
            && match self.find(name) {
                Some(Ok(Entity::Object(object))) => object.kind.record().is_some(),
                _ => true,
            }
    }

    /// A type, which a local does not hide, so that `point point;` can be written twice.
    pub(super) fn global(&mut self, name: Span, what: &str) -> Checks<Entity<'a>> {
        match self.declaration_of(self.text(name)) {
            Some(index) => self.resolve(index, name),
            None => Err(self.undefined(name, what)),
        }
    }

    pub(super) fn undefined(&mut self, name: Span, what: &str) -> Reported {
        if self.diagnostics.is_full() || self.diagnostics.is_muted() {
            return Reported;
        }
        let text = self.text(name);
        let error = Diagnostic::error(
            "undefined-name",
            name,
            format!("unknown {what} `{}`", excerpt(text)),
        );
        let globals =
            self.visible_scopes().iter().flat_map(|&scope| self.scopes[scope as usize].keys());
        let keywords = Basic::NAMES
            .iter()
            .map(|(name, _)| name)
            .chain(&["true", "false", "null", "sizeof", "return"]);
        let near = suggest(text, self.locals.keys().chain(globals).chain(keywords).copied());
        self.report(match library_with(text) {
            Some(library) if near.is_none_or(|near| !near.eq_ignore_ascii_case(text)) => {
                error.with_help(format!("add `library {library};`"))
            }
            _ => error.with_suggestion(near),
        })
    }

    /// The error for a name that is not `wanted`.
    pub(super) fn misused(&mut self, name: Span, entity: Entity, wanted: &str) -> Reported {
        let text = excerpt(self.text(name));
        let (what, help) = match entity {
            Entity::Constant(_) => ("a constant", None),
            Entity::Record(_) => ("a type", None),
            Entity::Object(_) => ("a variable", None),
            Entity::Frame(..) => ("a frame", Some(call_or_address(&text))),
            Entity::Alias(..) => ("an imported function", Some(call_or_address(&text))),
        };
        self.report(Diagnostic {
            help,
            ..Diagnostic::error("misused-name", name, format!("`{text}` is {what}, not {wanted}"))
        })
    }

    /// What a declaration stands for. `used` is the name that asks.
    pub(super) fn resolve(&mut self, index: usize, used: Span) -> Checks<Entity<'a>> {
        let (scope, declaration) = &self.declarations[index];
        let text = self.text(declaration.name);
        match self.states[index] {
            State::Resolved(entity) => return entity,
            State::Resolving if matches!(declaration.kind, Declared::Record(_)) => {
                let error = Diagnostic::error(
                    "recursive-record",
                    used,
                    format!("record `{}` is recursive: it contains itself", excerpt(text)),
                );
                return Err(self.report(error.with_help("make this field a `ptr`")));
            }
            State::Resolving => {
                return Err(self.error(
                    "circular",
                    used,
                    format!("`{}` is defined in terms of itself", excerpt(text)),
                ));
            }
            State::Untouched if self.resolving > LONGEST_CHAIN && *scope != Scope::Runtime => {
                return Err(self.error("too-deep", used, "too many declarations in a row each depend on a later one, which is past the limit"));
            }
            State::Untouched => {}
        }
        self.states[index] = State::Resolving;
        self.resolving += 1;
        let outer = (std::mem::replace(&mut self.scope, *scope), std::mem::take(&mut self.locals));
        let entity = self.define(index, declaration.name, &declaration.kind);
        (self.scope, self.locals) = outer;
        self.resolving -= 1;
        self.states[index] = State::Resolved(entity);
        entity
    }

    fn define(&mut self, index: usize, name: Span, declared: &'a Declared) -> Checks<Entity<'a>> {
        let text = self.text(name);
        Ok(match declared {
            Declared::Broken => return Err(Reported),
            Declared::Constant(value) => Entity::Constant(self.constant(value)?),
            Declared::Record(fields) => Entity::Record(self.record(name, fields)?),
            Declared::Alias(alias) => Entity::Alias(self.import(name, alias), alias),
            Declared::Frame(frame) => {
                let id = self.declare_function(text, frame.parameters.len());
                self.jobs.push_back(Job::Frame(id, frame, self.scope));
                Entity::Frame(id, frame.parameters.len())
            }
            Declared::Global(variable) => {
                let kind = self.declared_type(variable)?;
                let object = Object {
                    home: Home::At(Base::Data(self.add_data(
                        text,
                        name,
                        self.size(kind),
                        Vec::new(),
                    ))),
                    kind,
                };
                self.globals.insert((self.depth(kind), index), (object, variable));
                Entity::Object(object)
            }
            Declared::Binary(_, _, bytes) => {
                let size = bytes.len() as u32;
                let kind = Type { element: Element::Basic(Basic::Byte), length: Some(size) };
                Entity::Object(Object {
                    home: Home::At(Base::Data(self.add_data(text, name, size, bytes.clone()))),
                    kind,
                })
            }
        })
    }

    fn import(&mut self, span: Span, alias: &Alias) -> ImportId {
        let name = match &alias.export {
            Export::Same => self.text(span).to_owned(),
            Export::Named(name) => name.clone(),
            Export::Ascii => format!("{}A", self.text(span)),
            Export::Unicode => format!("{}W", self.text(span)),
        };
        // These call back as cdecl, and so would lose their stack to a frame, which is stdcall.
        let is_in_c_library =
            ["msvcrt", "msvcrt.dll"].iter().any(|name| alias.library.eq_ignore_ascii_case(name));
        let calls_back = is_in_c_library && matches!(name.as_str(), "qsort" | "bsearch");
        let substitute = calls_back.then(|| self.runtime(&name));
        let id = self.add_import(Import {
            library: alias.library.clone(),
            name,
            is_cdecl: alias.is_cdecl,
            parameters: alias.parameters,
            place: Place::START,
        });
        self.substitutes.extend(substitute.map(|frame| (id, frame)));
        id
    }
}

/// The two things that the name of a function is for.
pub(super) fn call_or_address(name: &str) -> String {
    format!("call it as `{name}(...)`, or take its address with `@{name}`")
}
