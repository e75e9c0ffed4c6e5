//! The layouts of one unit's structs. A field's struct may be defined anywhere in the unit.

use std::collections::HashMap;

use tercet_source::{Diagnostic, Diagnostics, Sources, Span, excerpt, suggest};

use super::import::{Origin, Unit};
use super::parse::{Statement, TypeName};
use super::resolve::{Error, redefined};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Waiting,
    /// It is waiting for the size of a field.
    Started,
    Done,
}

struct Struct<'a> {
    span: Span,
    declared: &'a [(TypeName, Span)],
    progress: Progress,
    /// How many of the declared fields have their offsets.
    placed: usize,
    size: i64,
    /// Each field's offset and type.
    fields: HashMap<&'a str, (i64, TypeName)>,
}

pub(super) struct Structs<'a> {
    sources: &'a Sources,
    list: Vec<Struct<'a>>,
    by_name: HashMap<&'a str, usize>,
}

impl<'a> Structs<'a> {
    pub(super) fn collect(
        sources: &'a Sources,
        unit: &'a Unit,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let mut structs = Self { sources, list: Vec::new(), by_name: HashMap::new() };
        for item in &unit.items {
            let Statement::Struct(name, declared) = &item.statement else { continue };
            let text = sources.text(*name);
            let span = item.own(*name);
            if let Some(&first) = structs.by_name.get(text) {
                if item.origin != Origin::Implied {
                    diagnostics.push(redefined(text, span, structs.list[first].span));
                }
                continue;
            }
            structs.by_name.insert(text, structs.list.len());
            structs.list.push(Struct {
                span,
                declared,
                progress: Progress::Waiting,
                placed: 0,
                size: 0,
                fields: HashMap::new(),
            });
        }
        for index in 0..structs.list.len() {
            structs.lay_out(index, diagnostics);
        }
        structs
    }

    /// Lays out a struct, and first those within it. They may nest too deeply for a recursion.
    fn lay_out(&mut self, outermost: usize, diagnostics: &mut Diagnostics) {
        let mut open = vec![outermost];
        while let Some(&index) = open.last() {
            let layout = &mut self.list[index];
            let Some(&(kind, field)) = layout.declared.get(layout.placed) else {
                layout.progress = Progress::Done;
                open.pop();
                continue;
            };
            layout.progress = Progress::Started;
            if let Some(inner) = self.index_of(kind)
                && self.list[inner].progress == Progress::Waiting
            {
                open.push(inner);
                continue;
            }
            self.list[index].placed += 1;
            if !diagnostics.is_full()
                && let Err(error) = self.place(index, kind, field)
            {
                diagnostics.push(*error);
            }
        }
    }

    /// Appends a field to a struct.
    fn place(&mut self, index: usize, kind: TypeName, field: Span) -> Result<(), Error> {
        let text = self.sources.text(field);
        let offset = self.list[index].size;
        if self.list[index].fields.insert(text, (offset, kind)).is_some() {
            let message = format!("this struct already has a field `{}`", excerpt(text));
            return Err(Diagnostic::error("redefined", field, message).into());
        }
        if let TypeName::Struct(name) = kind
            && self.find(name)?.progress == Progress::Started
        {
            let message = format!("`{}` would contain itself", excerpt(self.sources.text(name)));
            let error = Diagnostic::error("recursive-struct", name, message);
            return Err(error.with_help("make the field a pointer, of type `p`").into());
        }
        let too_large =
            || Diagnostic::error("too-large", field, "this struct's size does not fit a cell");
        self.list[index].size = offset.checked_add(self.size_of(kind)?).ok_or_else(too_large)?;
        Ok(())
    }

    fn index_of(&self, kind: TypeName) -> Option<usize> {
        let TypeName::Struct(name) = kind else { return None };
        self.by_name.get(self.sources.text(name)).copied()
    }

    fn find(&self, name: Span) -> Result<&Struct<'a>, Error> {
        let text = self.sources.text(name);
        let Some(&index) = self.by_name.get(text) else {
            let message = format!("there is no struct `{}`", excerpt(text));
            let error = Diagnostic::error("undefined-struct", name, message);
            return Err(error.with_suggestion(suggest(text, self.by_name.keys().copied())).into());
        };
        Ok(&self.list[index])
    }

    pub(super) fn size_of(&self, kind: TypeName) -> Result<i64, Error> {
        match kind {
            TypeName::Basic(basic) => Ok(basic.bytes.into()),
            TypeName::Struct(name) => Ok(self.find(name)?.size),
        }
    }

    /// Structs are packed, so theirs is 1.
    pub(super) fn align_of(&self, kind: TypeName) -> Result<i64, Error> {
        let size = self.size_of(kind)?;
        Ok(if matches!(kind, TypeName::Struct(_)) { 1 } else { size })
    }

    /// The value of `+name.tag.tag`.
    pub(super) fn offset_of(&self, name: Span, tags: &[Span]) -> Result<i64, Error> {
        let mut layout = Some(self.find(name)?);
        let mut owner = name;
        let mut offset = 0i64;
        for &tag in tags {
            let text = self.sources.text(tag);
            let Some(&(start, kind)) = layout.and_then(|layout| layout.fields.get(text)) else {
                let owner = excerpt(self.sources.text(owner));
                let message = format!("`{owner}` has no field `{}`", excerpt(text));
                let error = Diagnostic::error("undefined-field", tag, message);
                let fields = layout.into_iter().flat_map(|layout| layout.fields.keys().copied());
                return Err(error.with_suggestion(suggest(text, fields)).into());
            };
            layout = self.index_of(kind).map(|inner| &self.list[inner]);
            owner = tag;
            offset = offset.wrapping_add(start);
        }
        Ok(offset)
    }
}
