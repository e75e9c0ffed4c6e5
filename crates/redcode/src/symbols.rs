//! What each name means at present, and where it was defined and used.

use std::collections::HashMap;
use std::rc::Rc;

use tercet_mars::Dialect;

use crate::expression::{Registers, evaluate_tokens};
use crate::limits::{MAX_NESTING, MAX_SYMBOL_STEPS};
use crate::predefined::Predefined;
use crate::read::Line;
use crate::report::{EmptyEqu, Reporter};
use crate::token::{Kind, Name, Names, Place, Token};
use crate::{Options, Symbol, SymbolKind};

/// A line, or the part of it that an EQU stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Text<'a> {
    pub(crate) line: &'a Line<'a>,
    pub(crate) tokens: &'a [Token],
}

/// An EQU's text, which several names may share.
#[derive(Debug)]
pub(crate) struct Equ<'a> {
    /// At least one line.
    pub(crate) lines: Rc<[Text<'a>]>,
    /// It is being expanded, so that a further use would never end.
    pub(crate) active: bool,
}

impl Equ<'_> {
    /// Its use at `used`, if it has no text.
    pub(crate) fn if_empty(&self, used: Place) -> Option<EmptyEqu> {
        match *self.lines {
            [Text { line, tokens: [] }] => Some(EmptyEqu { used, definition: line.place }),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// An offset from the first instruction.
    Label(i64),
    /// An index into [`Symbols::equs`].
    Equ(usize),
    /// The current pass.
    Counter(u32),
    /// A predefined name, or an EQU that the caller has overridden.
    Constant(i64),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Binding {
    pub(crate) meaning: Meaning,
    /// An index into the definitions. A predefined name has none.
    definition: Option<usize>,
}

#[derive(Debug)]
pub(crate) struct Definition {
    pub(crate) name: Name,
    pub(crate) kind: SymbolKind,
    pub(crate) place: Place,
    meaning: Meaning,
    pub(crate) text: Option<Place>,
    uses: Vec<Place>,
}

#[derive(Debug)]
pub(crate) struct Symbols<'a> {
    pub(crate) names: Names,
    pub(crate) equs: Vec<Equ<'a>>,
    bindings: Vec<Option<Binding>>,
    definitions: Vec<Definition>,
    /// A loop inside another defines its counter again and again, and it is one symbol.
    counters: HashMap<(Name, u32), usize>,
    /// For each two bytes of the source, one more than the definition last used there.
    last_used: Vec<u32>,
    predefined: Vec<Name>,
}

impl<'a> Symbols<'a> {
    pub(crate) fn new(names: Names, source_length: usize, options: &Options) -> Self {
        let (equs, bindings, definitions, counters, predefined) = Default::default();
        let last_used = vec![0; source_length / 2 + 1];
        let mut symbols =
            Self { names, equs, bindings, definitions, counters, last_used, predefined };
        for (predefined, word) in Predefined::ALL {
            let Some(value) = predefined.value(options) else { continue };
            let name = symbols.names.intern(word);
            symbols
                .bind(name, Some(Binding { meaning: Meaning::Constant(value), definition: None }));
            symbols.predefined.push(name);
        }
        symbols
    }

    fn binding(&self, name: Name) -> Option<Binding> {
        *self.bindings.get(name.index())?
    }

    /// Gives a name a meaning or takes it away, and returns the one that it had.
    pub(crate) fn bind(&mut self, name: Name, binding: Option<Binding>) -> Option<Binding> {
        if self.bindings.len() <= name.index() {
            self.bindings.resize(name.index() + 1, None);
        }
        std::mem::replace(&mut self.bindings[name.index()], binding)
    }

    /// Changes the meaning of a defined name.
    pub(crate) fn update(&mut self, name: Name, meaning: Meaning) {
        self.bind(name, self.binding(name).map(|binding| Binding { meaning, ..binding }));
    }

    /// Defines a name, and returns what it hides.
    pub(crate) fn define(
        &mut self,
        name: Name,
        place: Place,
        meaning: Meaning,
        text: Option<Place>,
    ) -> Option<Binding> {
        let next = self.definitions.len();
        let (kind, index) = match meaning {
            Meaning::Label(_) => (SymbolKind::Label, next),
            Meaning::Equ(_) | Meaning::Constant(_) => (SymbolKind::Equ, next),
            Meaning::Counter(_) => {
                (SymbolKind::Counter, *self.counters.entry((name, place.start)).or_insert(next))
            }
        };
        if index == next {
            self.definitions.push(Definition {
                name,
                kind,
                place,
                meaning,
                text,
                uses: Vec::new(),
            });
        }
        self.bind(name, Some(Binding { meaning, definition: Some(index) }))
    }

    /// What a name means, noting that it is used at `place`.
    pub(crate) fn resolve(&mut self, name: Name, place: Place) -> Option<Meaning> {
        let Binding { meaning, definition } = self.binding(name)?;
        let last_used = &mut self.last_used[place.start as usize / 2];
        if let Some(index) = definition
            && *last_used != index as u32 + 1
        {
            *last_used = index as u32 + 1;
            self.definitions[index].uses.push(place);
        }
        Some(meaning)
    }

    pub(crate) fn is_defined(&self, name: Name) -> bool {
        self.binding(name).is_some()
    }

    /// The value of a token that is a predefined name.
    pub(crate) fn predefined_value(&self, token: &Token) -> Option<i64> {
        let Kind::Word(name) = token.kind else { return None };
        match self.binding(name)? {
            Binding { meaning: Meaning::Constant(value), definition: None } => Some(value),
            _ => None,
        }
    }

    /// The definition in force for a name, unless it is predefined.
    pub(crate) fn definition(&self, name: Name) -> Option<&Definition> {
        Some(&self.definitions[self.binding(name)?.definition?])
    }

    /// Whether the name at `place` defines a label there, which nothing uses.
    pub(crate) fn is_unused_label(&self, name: Name, place: Place) -> bool {
        self.definition(name).is_some_and(|definition| {
            definition.kind == SymbolKind::Label
                && definition.place.start == place.start
                && definition.uses.is_empty()
        })
    }

    pub(crate) fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    /// The spellings of the names that have a meaning.
    pub(crate) fn known(&self) -> impl Iterator<Item = &str> {
        let own = self.definitions.iter().map(|definition| definition.name);
        let names = self.predefined.iter().copied().chain(own);
        names.filter(|&name| self.is_defined(name)).map(|name| self.names.spelling(name))
    }

    /// Notes the uses that assembling did not come to: in an unused EQU, or after an error.
    pub(crate) fn note_uses(&mut self, tokens: &[Token]) {
        for (index, token) in tokens.iter().enumerate() {
            let is_part = tokens[..index].last().is_some_and(|before| before.is('.'))
                || tokens.get(index + 1).is_some_and(|after| after.is('&'));
            if let Kind::Word(name) = token.kind
                && !is_part
                && self.last_used[token.place.start as usize / 2] == 0
                && self.definition(name).is_some_and(|own| own.place.start != token.place.start)
            {
                self.resolve(name, token.place);
            }
        }
    }

    /// The table for the caller.
    pub(crate) fn export(&self, reporter: &Reporter, dialect: Dialect) -> Vec<Symbol> {
        let mut steps_left = MAX_SYMBOL_STEPS;
        let export = |definition: &Definition| {
            let mut uses: Vec<_> = definition.uses.iter().map(|&at| reporter.span(at)).collect();
            uses.sort();
            uses.dedup();
            Symbol {
                name: self.names.spelling(definition.name).to_owned(),
                kind: definition.kind,
                span: reporter.span(definition.place),
                text: definition.text.map(|text| reporter.span(text)),
                value: self.value(definition.meaning, dialect, &mut steps_left),
                uses,
            }
        };
        self.definitions.iter().map(export).collect()
    }

    fn value(&self, meaning: Meaning, dialect: Dialect, steps_left: &mut usize) -> Option<i64> {
        match meaning {
            Meaning::Label(value) | Meaning::Constant(value) => Some(value),
            Meaning::Counter(passes) => Some(passes.into()),
            Meaning::Equ(equ) => {
                let mut tokens = Vec::new();
                self.constant_text(equ, 0, steps_left, &mut tokens)?;
                let value = evaluate_tokens(&tokens, &mut Registers::default(), dialect);
                value.ok().map(|value| value.number)
            }
        }
    }

    /// Writes out an EQU of one line, unless it involves a label or a register.
    fn constant_text(
        &self,
        equ: usize,
        depth: usize,
        steps_left: &mut usize,
        tokens: &mut Vec<Token>,
    ) -> Option<()> {
        let ([text], ..MAX_NESTING) = (&*self.equs[equ].lines, depth) else { return None };
        for &token in text.tokens {
            *steps_left = steps_left.checked_sub(1)?;
            let Kind::Word(name) = token.kind else {
                tokens.push(token);
                continue;
            };
            match self.binding(name)?.meaning {
                Meaning::Constant(value) => tokens.extend(token.replaced_by(value, 1)),
                Meaning::Equ(inner) => self.constant_text(inner, depth + 1, steps_left, tokens)?,
                Meaning::Label(_) | Meaning::Counter(_) => return None,
            }
        }
        Some(())
    }
}
