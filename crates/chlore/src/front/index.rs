//! What an editor needs to know of a program.
//!
//! Definitions come from the statements. Uses come from the tokens, so that those in a broken
//! statement count too.

use std::collections::{HashMap, HashSet};

use tercet_source::{
    Class, Definition, Diagnostics, FileId, Index, Loader, Reach, Sources, Span, excerpt,
};

use super::Extent;
use super::import::{Item, read_units};
use super::keyword::Keyword;
use super::lex::{Lexer, Token};
use super::parse::{Operand, Statement, Term, TypeName};
use super::resolve::{Names, Value};
use super::words::{class, words};

/// The names and tokens of a unit and its imports, with or without errors.
pub fn index(sources: &mut Sources, file: FileId, loader: &dyn Loader) -> Index {
    let mut muted = Diagnostics::muted();
    let units =
        read_units(sources, &[file], Extent::Program, loader, &mut muted).unwrap_or_default();
    let sources = &*sources;
    let mut indexer = Indexer {
        sources,
        names: Names::collect(sources, &units, &mut muted),
        index: Index { words: words(), ..Index::default() },
        settled: HashSet::new(),
        symbols: HashMap::new(),
        structs: HashMap::new(),
        fields: HashMap::new(),
    };
    let files: Vec<_> =
        sources.files().map(|file| (file, tokens(sources[file].text(), file))).collect();
    for (file, tokens) in &files {
        let classes = tokens.iter().map(|(token, span)| (*span, token_class(token)));
        indexer.index.add_tokens(*file, sources[*file].text(), classes);
    }
    let items = units.iter().flat_map(|unit| &unit.items);
    // A field's struct may come later.
    for item in items.clone() {
        if let Statement::Struct(name, _) = item.statement {
            indexer.structs.entry(sources.text(name)).or_insert(name);
        }
    }
    items.for_each(|item| indexer.item(item));
    files.iter().for_each(|(_, tokens)| indexer.uses(tokens));
    indexer.index
}

/// Whether `text` is spelt as a name is, and is no reserved word.
pub fn is_name(text: &str) -> bool {
    let file = Sources::default().add(tercet_source::Source::new("", ""));
    matches!(tokens(text, file)[..], [(Token::Identifier, span)] if span.range() == (0..text.len()))
}

fn tokens(text: &str, file: FileId) -> Vec<(Token, Span)> {
    let mut muted = Diagnostics::muted();
    let mut lexer = Lexer::new(text, file, &mut muted);
    std::iter::repeat_with(|| lexer.next())
        .take_while(|(token, _)| !matches!(token, Token::End))
        .collect()
}

fn token_class(token: &Token) -> Option<Class> {
    match token {
        Token::Keyword(keyword) => Some(class(*keyword)),
        Token::Number(..) => Some(Class::Number),
        Token::Text(_) => Some(Class::Text),
        Token::Punctuator('+' | '-') => Some(Class::Operator),
        _ => None,
    }
}

/// A comment's `( before -- after )`, and the rest of it.
fn split_effect(comment: &str) -> Option<(&str, String)> {
    let dashes = comment.find('(').and_then(|at| Some(at + comment[at..].find("--")?))?;
    let (start, end) = (comment[..dashes].rfind('(')?, dashes + comment[dashes..].find(')')? + 1);
    let rest = format!("{} {}", comment[..start].trim(), comment[end..].trim());
    Some((&comment[start..end], rest.trim().to_owned()))
}

struct Indexer<'a> {
    sources: &'a Sources,
    names: Names<'a>,
    index: Index,
    /// The names that the statements account for.
    settled: HashSet<Span>,
    symbols: HashMap<&'a str, Span>,
    structs: HashMap<&'a str, Span>,
    /// For a struct and a field's name: the field, and its own struct if it is one.
    fields: HashMap<(Span, &'a str), (Span, Option<Span>)>,
}

impl Indexer<'_> {
    fn item(&mut self, item: &Item) {
        let (Statement::Label { name, .. } | Statement::Set(name, _) | Statement::Struct(name, _)) =
            item.statement
        else {
            return;
        };
        if !self.settled.insert(name) {
            return;
        }
        let text = self.sources.text(name);
        let mut definition = Definition {
            name: text.to_owned(),
            class: Class::Function,
            span: name,
            extent: if item.is_built_in() { name } else { item.span },
            reach: Reach::Everywhere,
            signature: text.to_owned(),
            about: self.index.comments(&self.sources[name.file], name),
        };
        match &item.statement {
            Statement::Set(_, operand) => self.constant(&mut definition, operand),
            Statement::Struct(_, fields) => self.layout(&mut definition, fields),
            _ => self.label(&mut definition),
        }
        if definition.class != Class::Record {
            self.symbols.entry(text).or_insert(name);
        }
        self.index.definitions.push(definition);
    }

    /// The effect is in a comment beside the label, above it, or alone on the line below.
    fn label(&self, label: &mut Definition) {
        let source = &self.sources[label.span.file];
        if !label.about.iter().any(|comment| split_effect(comment).is_some()) {
            let line = source.line_of(label.span.start) + 1;
            let below = self.index.comment(source, label.span.file, line);
            let is_of_next = source.text()[source.line_range(line + 1)].starts_with(':');
            let below =
                below.filter(|&(text, alone)| alone && !is_of_next && split_effect(text).is_some());
            label.about.extend(below.map(|(text, _)| text.to_owned()));
        }
        for comment in label.about.iter_mut().rev() {
            if let Some((effect, rest)) = split_effect(comment) {
                label.signature = format!("{} {effect}", label.name);
                *comment = rest;
                break;
            }
        }
        label.about.retain(|comment| !comment.is_empty());
    }

    fn constant(&mut self, constant: &mut Definition, operand: &Operand) {
        let term = match &operand.term {
            Term::Number(number, _) => number.to_string(),
            Term::Text(text) => format!("{:?}", String::from_utf8_lossy(text)),
            Term::Symbol(other) => {
                if let Some(Value::Number(number, _) | Value::Text(number)) =
                    self.names.known_value(0, operand)
                {
                    constant.about.insert(0, format!("Value: {number}"));
                }
                self.sources.text(*other).to_owned()
            }
        };
        let sign = if operand.negated { "-" } else { "" };
        constant.class = Class::Constant;
        constant.signature = format!("set {} {sign}{} ( -- v )", constant.name, excerpt(&term));
    }

    fn layout(&mut self, layout: &mut Definition, fields: &[(TypeName, Span)]) {
        (layout.class, layout.signature) = (Class::Record, format!("struct {}", layout.name));
        if let Ok(size) = self.names.structs[0].size_of(TypeName::Struct(layout.span)) {
            layout.about.insert(0, format!("Size: {size}"));
        }
        for &(kind, span) in fields {
            let text = self.sources.text(span);
            let inner = if let TypeName::Struct(used) = kind {
                self.settled.insert(used);
                let inner = self.structs.get(self.sources.text(used)).copied();
                self.index.references.extend(inner.map(|inner| (used, inner)));
                inner
            } else {
                None
            };
            self.settled.insert(span);
            self.fields.entry((layout.span, text)).or_insert((span, inner));
            let offset = self.names.structs[0].offset_of(layout.span, &[span]).ok();
            let facts = offset.zip(self.names.structs[0].size_of(kind).ok());
            let facts = facts.map(|(offset, size)| format!("Size: {size}, offset: {offset}"));
            self.index.definitions.push(Definition {
                name: text.to_owned(),
                class: Class::Field,
                span,
                extent: span,
                reach: Reach::FieldOf(layout.span),
                signature: format!("+{}.{text} ( -- offset )", layout.name),
                about: Vec::from_iter(facts),
            });
        }
    }

    fn uses(&mut self, tokens: &[(Token, Span)]) {
        // The struct whose field may follow.
        let mut owner = None;
        for (at, (token, span)) in tokens.iter().enumerate() {
            let (text, outer) = (self.sources.text(*span), owner.take());
            if let (Token::Punctuator('.'), Some(outer)) = (token, outer) {
                self.index.dots.push((Span { start: span.end, ..*span }, outer));
                owner = Some(outer);
            }
            if !matches!(token, Token::Identifier) || self.settled.contains(span) {
                continue;
            }
            let before = |back: usize| at.checked_sub(back).map(|at| &tokens[at].0);
            let target = match (before(3), before(2), before(1)) {
                (.., Some(Token::Punctuator('.'))) => {
                    let field = outer.and_then(|outer| self.fields.get(&(outer, text)));
                    owner = field.and_then(|&(_, inner)| inner);
                    field.map(|&(field, _)| field)
                }
                (_, Some(Token::Keyword(Keyword::Push(_))), Some(Token::Punctuator('+')))
                | (Some(Token::Keyword(Keyword::Set)), _, Some(Token::Punctuator('+'))) => {
                    self.symbols.get(text).copied()
                }
                (.., Some(Token::Punctuator('+')))
                | (.., Some(Token::Keyword(Keyword::SizeOf | Keyword::AlignOf))) => {
                    owner = self.structs.get(text).copied();
                    owner
                }
                _ => self.symbols.get(text).copied(),
            };
            self.index.references.extend(target.map(|target| (*span, target)));
        }
    }
}
