//! Semantic tokens.

use gen_lsp_types::{
    Position, SemanticToken, SemanticTokenModifiers as Modifier, SemanticTokenTypes as Type,
    SemanticTokens, SemanticTokensLegend,
};
use tercet_source::{Class, Highlight};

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
    let mut all = view.found.highlights();
    all.retain(|each| each.span.file == query.file);

    let mut data = Vec::new();
    // Where the last token started, and how far the text has been measured.
    let (mut last, mut here, mut at) = (Position::default(), Position::default(), 0);
    for (number, &Highlight { span, class, definition }) in all.iter().enumerate() {
        let is_declaration = definition == Some(span);
        let is_built_in = definition.map_or(class == Class::Constant, |at| view.is_built_in(at));
        let kind = TYPES.iter().position(|(_, classes)| classes.contains(&class)).unwrap_or(0);
        let flags = [is_declaration, class == Class::Constant, is_built_in];
        let flags = flags.iter().rev().fold(0, |bits, &flag| bits * 2 + u32::from(flag));
        // Tokens may neither overlap nor cross lines.
        let end = all.get(number + 1).map_or(span.end, |next| next.span.start.min(span.end));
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
