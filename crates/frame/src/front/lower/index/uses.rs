//! Resolves the words of a file. It follows the tokens, so that broken statements count too.

use std::collections::HashMap;

use tercet_source::{Class, FileId, Reach, Span};

use super::Indexer;
use crate::front::ast::{Declaration, Declared, Variable};
use crate::front::editor::{CONTEXTUAL, reserved_class};
use crate::front::lex::Token;
use crate::front::load::Scope;
use crate::front::lower::names::{Entity, Home, Object};
use crate::front::lower::types::Type;
use crate::ir;

type Tokens<'t> = &'t [(Token, Span)];

impl<'a> Indexer<'a> {
    pub(super) fn uses(&mut self, file: FileId, mut tokens: Tokens) {
        let first = self.lowering.declarations.iter().find(|(_, each)| each.name.file == file);
        self.lowering.scope = first.map_or(Scope::Program, |&(scope, _)| scope);
        let all = self.lowering.declarations.iter().map(|(_, declaration)| declaration);
        let mut own: Vec<&'a Declaration> = all.filter(|each| each.name.file == file).collect();
        own.sort_by_key(|declaration| declaration.name);
        // A `binary` may be declared among statements, and is then part of them.
        own.retain(|declaration| !matches!(declaration.kind, Declared::Binary(..)));
        for Declaration { extent, kind, .. } in own {
            let (before, rest) = split(tokens, extent.start);
            let (inside, after) = split(rest, extent.end);
            self.walk(before, &[], true);
            match kind {
                Declared::Frame(frame) => {
                    let locals: Vec<_> = frame.parameters.iter().chain(&frame.locals).collect();
                    self.body(inside, &locals, *extent);
                }
                _ => self.walk(inside, &[], matches!(kind, Declared::Alias(_))),
            }
            tokens = after;
        }
        let begin = tokens.iter().position(|&(_, span)| self.lowering.text(span) == "begin");
        let (before, main) = tokens.split_at(begin.unwrap_or(tokens.len()));
        self.walk(before, &[], true);
        if let Some(&(_, first)) = main.first() {
            let end = self.lowering.sources[file].text().len() as u32;
            self.body(main, &[], Span { end, ..first });
        }
    }

    /// A frame or the main block, which has labels of its own.
    fn body(&mut self, tokens: Tokens, locals: &[&'a Variable], extent: Span) {
        let (mut labels, mut jumps) = (HashMap::new(), Vec::new());
        for pair in tokens.windows(2) {
            let (Token::Word, name) = pair[1] else { continue };
            let text = self.lowering.text(name);
            match self.lowering.text(pair[0].1) {
                "goto" if reserved_class(text).is_none() => jumps.push(name),
                "label" if reserved_class(text).is_none() && !self.settled.contains(&name) => {
                    let mut label = self.plain(name, Class::Label, Reach::Within(extent));
                    label.signature = format!("label {text}");
                    self.index.definitions.push(label);
                    labels.entry(text).or_insert(name);
                }
                _ => {}
            }
        }
        for jump in jumps {
            self.settled.insert(jump);
            let label = labels.get(self.lowering.text(jump));
            self.index.references.extend(label.map(|&label| (jump, label)));
        }
        self.walk(tokens, locals, false);
        self.lowering.locals.clear();
    }

    /// In an outline, a word that can be a keyword is one.
    fn walk(&mut self, tokens: Tokens, mut locals: &[&'a Variable], is_outline: bool) {
        // The type of what ends at the previous token, and of what each open `[` follows.
        let (mut current, mut indexed) = (None::<Type>, Vec::new());
        let mut previous = "";
        for &(token, span) in tokens {
            let (text, before) = (self.lowering.text(span), current.take());
            if let [local, later @ ..] = locals
                && local.name == span
            {
                self.enter(local);
                locals = later;
            }
            match (token, text) {
                (Token::Symbol, "[") => indexed.push(before),
                (Token::Symbol, "]") => {
                    current = indexed.pop().flatten().map(|kind| Type { length: None, ..kind });
                }
                (Token::Symbol, ".") => {
                    self.dot(before, Span { start: span.end, ..span });
                    current = before;
                }
                (Token::Word, _) if self.settled.contains(&span) => {}
                (Token::Word, _) if previous == "." => current = self.fields(before, span),
                (Token::Word, _) if reserved_class(text).is_some() => {}
                (Token::Word, _) if is_outline && previous == "library" => {}
                (Token::Word, _)
                    if CONTEXTUAL.contains(&text) && (is_outline || self.name(span).is_none()) =>
                {
                    self.index.tokens.push((span, Class::Keyword));
                }
                (Token::Word, _) => current = self.path(span),
                _ => {}
            }
            previous = text;
        }
    }

    fn enter(&mut self, local: &'a Variable) {
        // Only its type matters, since no code is written.
        let home = Home::Through(ir::Variable(0));
        let object = self.lowering.declared_type(local).map(|kind| Object { home, kind });
        self.lowering
            .locals
            .entry(self.lowering.sources.text(local.name))
            .or_insert((local.name, object));
    }

    /// Where the local or global of this name is defined.
    fn name(&self, name: Span) -> Option<Span> {
        let local = self.lowering.locals.get(self.lowering.text(name));
        local.map(|&(span, _)| span).or_else(|| self.global(name))
    }

    /// Resolves a name and the fields after it, and returns the type of the whole.
    fn path(&mut self, whole: Span) -> Option<Type> {
        let found = self.lowering.lookup(whole).ok();
        let end = match found {
            Some((_, Some(fields))) => fields.start - 1,
            None if self.name(whole).is_none() => {
                whole.start + self.lowering.text(whole).find('.')? as u32
            }
            _ => whole.end,
        };
        let name = Span { end, ..whole };
        self.index.references.push((name, self.name(name)?));
        let (Entity::Object(object), fields) = found? else { return None };
        fields.map_or(Some(object.kind), |fields| self.fields(Some(object.kind), fields))
    }

    fn fields(&mut self, mut kind: Option<Type>, mut path: Span) -> Option<Type> {
        loop {
            self.dot(kind, Span { end: path.start, ..path });
            let (length, field) = self.lowering.field(kind?, self.lowering.text(path))?;
            let end = path.start + length as u32;
            self.index.references.push((Span { end, ..path }, field.declaration.name));
            (kind, path.start) = (Some(field.kind), end + 1);
            if end == path.end {
                return kind;
            }
        }
    }

    fn dot(&mut self, kind: Option<Type>, after: Span) {
        let Some(id) = kind.and_then(Type::record) else { return };
        let record = &self.lowering.records[id.0];
        let number = self.lowering.scopes[record.scope as usize][record.name];
        self.index.dots.push((after, self.lowering.declarations[number].1.name));
    }
}

/// The tokens that start before an offset, and the rest.
fn split(tokens: Tokens<'_>, offset: u32) -> (Tokens<'_>, Tokens<'_>) {
    tokens.split_at(tokens.partition_point(|(_, span)| span.start < offset))
}
