//! The definitions that an editor shows, with their types and sizes.

mod uses;

use std::collections::HashSet;

use tercet_source::{
    Class, Definition, Diagnostics, FileId, Index, Reach, Sources, Span, Word, excerpt,
};

use super::super::ast::{Alias, Basic, Declaration, Declared, Export, TypeName, Variable};
use super::super::editor::{CONTEXTUAL, reserved_class, tokens};
use super::super::lex::Token;
use super::super::load::Scope;
use super::super::parse::RESERVED;
use super::Lowering;
use super::names::Entity;
use super::types::{Element, Type};

/// The most fields that are shown with their record.
const MOST_SHOWN: usize = 24;

struct Indexer<'a> {
    lowering: Lowering<'a>,
    index: Index,
    /// The names that the declarations account for.
    settled: HashSet<Span>,
}

pub(in crate::front) fn index<'a>(
    sources: &'a Sources,
    file: FileId,
    declarations: &'a [(Scope, Declaration)],
    muted: &'a mut Diagnostics,
) -> Index {
    let mut lowering = Lowering::new(sources, file, Default::default(), declarations, muted);
    lowering.enter_declarations();
    let mut indexer = Indexer { lowering, index: Index::default(), settled: HashSet::new() };
    let keywords = RESERVED.iter().chain(&CONTEXTUAL).map(|name| Word::plain(name, Class::Keyword));
    let types = Basic::NAMES.map(|(name, basic)| Word {
        signature: name.to_owned(),
        about: bytes(basic.width() as u32),
        ..Word::plain(name, Class::Type)
    });
    indexer.index.words.extend(keywords.chain(types));

    let lex = |file| tokens(sources[file].text(), file).collect::<Vec<_>>();
    let files: Vec<_> = sources.files().map(|file| (file, lex(file))).collect();
    for (file, tokens) in &files {
        let classes = tokens.iter().map(|&(token, span)| (span, class(token, sources.text(span))));
        indexer.index.add_tokens(*file, sources[*file].text(), classes);
    }
    for (number, (scope, declaration)) in declarations.iter().enumerate() {
        if *scope != Scope::Runtime {
            indexer.declaration(number, *scope, declaration);
        }
    }
    let bundled = indexer.lowering.program.bundled.clone();
    for (file, tokens) in files.iter().filter(|(file, _)| !bundled.contains(file)) {
        indexer.uses(*file, tokens);
    }
    indexer.index.tokens.sort();
    indexer.index
}

fn class(token: Token, text: &str) -> Option<Class> {
    match token {
        Token::Word => reserved_class(text),
        Token::Integer(_) => Some(Class::Number),
        Token::Character(_) | Token::Text => Some(Class::Text),
        Token::Symbol if !"()[]{},;.".contains(text) => Some(Class::Operator),
        _ => None,
    }
}

fn bytes(size: u32) -> String {
    format!("Size: {size} byte{}", if size == 1 { "" } else { "s" })
}

fn alias_signature(name: &str, alias: &Alias) -> String {
    let export = match &alias.export {
        Export::Same => String::new(),
        Export::Named(export) => format!(" for \"{}\"", excerpt(export)),
        Export::Ascii => " ascii".to_owned(),
        Export::Unicode => " unicode".to_owned(),
    };
    let count = alias.parameters.map(|count| format!(" paramcount = {count}")).unwrap_or_default();
    let convention = if alias.is_cdecl { " restorestack" } else { "" };
    format!("alias {name}{export} in \"{}\"{count}{convention}", excerpt(&alias.library))
}

impl<'a> Indexer<'a> {
    fn declaration(&mut self, number: usize, scope: Scope, declaration: &'a Declaration) {
        let Declaration { name, extent, kind } = declaration;
        let (text, entity) = (self.lowering.text(*name), self.lowering.resolve(number, *name).ok());
        self.lowering.scope = scope;
        let mut definition = self.plain(*name, Class::Variable, Reach::Everywhere);
        match kind {
            Declared::Broken => {}
            Declared::Global(variable) => {
                definition = self.variable(variable, Class::Variable, Reach::Everywhere);
            }
            Declared::Binary(_, _, content) => {
                definition.signature = format!("binary {text}");
                definition.about.insert(0, bytes(content.len() as u32));
            }
            Declared::Alias(alias) => {
                definition.class = Class::Function;
                definition.signature = alias_signature(text, alias);
            }
            Declared::Constant(_) => {
                definition.class = Class::Constant;
                definition.signature = format!("const {text}");
                if let Some(Entity::Constant(constant)) = entity {
                    let kind = self.lowering.describe(Type::basic(constant.kind));
                    definition.signature += &format!(" = {}", constant.signed());
                    definition.about.insert(0, format!("Type: {kind}"));
                }
            }
            Declared::Record(fields) => self.record(&mut definition, fields, entity),
            Declared::Frame(frame) => {
                let reach = Reach::Within(*extent);
                let mut add = |variable: &'a Variable, class: Class| {
                    let definition = self.variable(variable, class, reach);
                    let signature = definition.signature.clone();
                    if !scope.is_bundled() {
                        self.index.definitions.push(definition);
                    }
                    signature
                };
                let parameters: Vec<_> =
                    frame.parameters.iter().map(|each| add(each, Class::Parameter)).collect();
                for local in &frame.locals {
                    add(local, Class::Variable);
                }
                definition.class = Class::Function;
                definition.signature = format!("frame {text}({})", parameters.join(", "));
            }
        }
        let is_enumerated = matches!(kind, Declared::Constant(value) if value.span == *name);
        definition.extent = if is_enumerated { *name } else { *extent };
        self.index.definitions.push(definition);
    }

    fn record(&mut self, record: &mut Definition, fields: &'a [Variable], entity: Option<Entity>) {
        let id = if let Some(Entity::Record(id)) = entity { Some(id) } else { None };
        record.class = Class::Record;
        record.signature = format!("type {} {{\n", record.name);
        for (number, field) in fields.iter().enumerate() {
            let mut field = self.variable(field, Class::Field, Reach::FieldOf(record.span));
            if let (Some(id), Some(size)) = (id, field.about.first_mut()) {
                let offset = self.lowering.records[id.0].fields[number].offset;
                *size += &format!(", offset: {offset}");
            }
            match number {
                ..MOST_SHOWN => record.signature += &format!("  {};\n", field.signature),
                MOST_SHOWN => record.signature += "  ...\n",
                _ => {}
            }
            self.index.definitions.push(field);
        }
        record.signature.push('}');
        if let Some(id) = id {
            record.about.insert(0, bytes(self.lowering.element_size(Element::Record(id))));
        }
    }

    fn variable(&mut self, variable: &'a Variable, class: Class, reach: Reach) -> Definition {
        let mut definition = self.plain(variable.name, class, reach);
        let mut kind = match variable.element {
            TypeName::Basic(basic) => self.lowering.describe(Type::basic(basic)),
            TypeName::Record(used) => {
                self.settled.insert(used);
                let record = self.global(used);
                self.index.references.extend(record.map(|record| (used, record)));
                self.lowering.text(used).to_owned()
            }
        };
        if let Ok(declared) = self.lowering.declared_type(variable) {
            kind = self.lowering.describe(declared);
            definition.about.insert(0, bytes(self.lowering.size(declared)));
        }
        definition.signature = format!("{kind} {}", definition.name);
        definition
    }

    fn plain(&mut self, span: Span, class: Class, reach: Reach) -> Definition {
        self.settled.insert(span);
        let name = self.lowering.text(span).to_owned();
        let about = match class {
            Class::Parameter => Vec::new(),
            _ => self.index.comments(&self.lowering.sources[span.file], span),
        };
        Definition { signature: name.clone(), name, class, span, extent: span, reach, about }
    }

    /// Where the global of this name is defined.
    fn global(&self, name: Span) -> Option<Span> {
        let number = self.lowering.declaration_of(self.lowering.text(name))?;
        Some(self.lowering.declarations[number].1.name)
    }
}
