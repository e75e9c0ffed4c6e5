//! Semantic tokens.

use std::collections::HashMap;

use gen_lsp_types::{
    Position, SemanticToken, SemanticTokenModifiers as Modifier, SemanticTokenTypes as Type,
    SemanticTokens, SemanticTokensLegend,
};
use tercet_source::Class;

use super::Query;
use crate::position::units;

/// Each of the protocol's token types, and the classes that it stands for.
static TYPES: [(Type, &[Class]); 12] = [
    (Type::Keyword, &[Class::Keyword, Class::Instruction]),
    (Type::Modifier, &[Class::Modifier]),
    (Type::Type, &[Class::Type]),
    (Type::Number, &[Class::Number]),
    (Type::String, &[Class::Text]),
    (Type::Comment, &[Class::Comment]),
    (Type::Operator, &[Class::Operator]),
    (Type::Function, &[Class::Function, Class::Label]),
    (Type::Variable, &[Class::Variable, Class::Constant]),
    (Type::Parameter, &[Class::Parameter]),
    (Type::Struct, &[Class::Record]),
    (Type::Property, &[Class::Field]),
];
const MODIFIERS: [Modifier; 3] =
    [Modifier::Declaration, Modifier::Readonly, Modifier::DefaultLibrary];

pub(super) fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.iter().map(|(kind, _)| kind.clone().into()).collect(),
        token_modifiers: MODIFIERS.map(String::from).into(),
    }
}

pub(super) fn tokens(query: &Query) -> SemanticTokens {
    let (view, text) = (query.view, query.view.sources[query.file].text());
    let classes: HashMap<_, _> =
        view.found.definitions.iter().map(|each| (each.span, each.class)).collect();
    let names = view.names().filter_map(|(span, target)| {
        Some((span, *classes.get(&target)?, span == target, view.is_built_in(target)))
    });
    let others = view
        .found
        .tokens
        .iter()
        .map(|&(span, class)| (span, class, false, class == Class::Constant));
    let mut all: Vec<_> = names.chain(others).filter(|token| token.0.file == query.file).collect();
    all.sort_by_key(|token| token.0.start);
    all.dedup_by_key(|token| token.0.start);

    let mut data = Vec::new();
    // Where the last token started, and how far the text has been measured.
    let (mut last, mut here, mut at) = (Position::default(), Position::default(), 0);
    for (number, &(span, class, is_declaration, is_built_in)) in all.iter().enumerate() {
        let kind = TYPES.iter().position(|(_, classes)| classes.contains(&class)).unwrap_or(0);
        let flags = [is_declaration, class == Class::Constant, is_built_in];
        let flags = flags.iter().rev().fold(0, |bits, &flag| bits * 2 + u32::from(flag));
        // Tokens may neither overlap nor cross lines.
        let end = all.get(number + 1).map_or(span.end, |next| next.0.start.min(span.end));
        let mut start = span.start as usize;
        for piece in text[start..end as usize].split('\n') {
            let mut passed = text[at..start].split('\n');
            here.character += units(passed.next().unwrap_or_default());
            for line in passed {
                here = Position { line: here.line + 1, character: units(line) };
            }
            (at, start) = (start, start + piece.len() + 1);
            if !piece.is_empty() {
                let column =
                    here.character - if here.line == last.line { last.character } else { 0 };
                data.push(SemanticToken {
                    delta_line: here.line - last.line,
                    delta_start: column,
                    length: units(piece),
                    token_type: kind as u32,
                    token_modifiers_bitset: flags,
                });
                last = here;
            }
        }
    }
    SemanticTokens { result_id: None, data }
}
