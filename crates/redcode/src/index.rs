//! What an editor needs to know of a warrior.

use std::collections::{BTreeMap, HashMap, HashSet};

use tercet_mars::{Instruction, Modifier, Opcode};
use tercet_source::{
    Class, Definition, FileId, Index, Reach, Source, Sources, Span, Word, excerpt,
};

use crate::read::{Line, read};
use crate::stages::Part;
use crate::symbols::Symbols;
use crate::token::{Kind, Names, Operation, Token, lex};
use crate::{Assembly, Expansion, Options, Symbol, SymbolKind, assemble, instruction_text};

/// The most instructions that are shown for one line, and the most lines of an EQU.
const MOST_SHOWN: usize = 24;

const PSEUDO_OPCODES: [(&str, &str); 6] = [
    ("EQU", "Names a text, which is put in wherever the name is used."),
    ("FOR", "Repeats the lines up to ROF. The label before it counts the passes, from 1."),
    ("ROF", "Ends a FOR loop."),
    ("ORG", "Names the instruction that runs first."),
    ("END", "Ends the warrior, and may name the instruction that runs first."),
    ("PIN", "Warriors with the same number share their P-space."),
];

/// The names, tokens and assembled lines of a warrior, with or without errors.
pub fn index(sources: &Sources, file: FileId, options: &Options) -> Index {
    let source = &sources[file];
    let assembly = assemble(sources, file, options);
    let part = Part::whole(source.text(), file).within(assembly.range.clone());
    let mut names = Names::default();
    let program = read(&part, options, &mut names);
    let mut symbols = Symbols::new(names, 0, options);
    let mut index =
        Index { words: words(&mut symbols), words_ignore_case: true, ..Index::default() };
    let span = |token: &Token| Span { file, start: token.place.start, end: token.place.end };
    let tokens = program.lines.iter().flat_map(|line| {
        (0..line.tokens.len()).map(|at| (span(&line.tokens[at]), class(line, at, &symbols)))
    });
    index.add_tokens(file, source.text(), tokens);

    let (mut open, mut loops) = (Vec::new(), BTreeMap::new());
    for token in program.lines.iter().flat_map(|line| &line.tokens) {
        match token.kind {
            Kind::For => open.push(token.place.start),
            Kind::Rof => loops.extend(open.pop().map(|start| (start, token.place.end))),
            _ => {}
        }
    }
    loops.extend(open.into_iter().map(|start| (start, source.text().len() as u32)));
    let first_line = program.lines.iter().find(|line| line.directive.is_none());
    // A loop such as `row&i equ 1` defines many names at one place, which is read only once.
    let mut described = HashMap::new();
    for symbol in &assembly.symbols {
        let description = described.entry(symbol.span).or_insert_with(|| {
            // The comments above the first line are about the whole warrior.
            let is_first = first_line.is_some_and(|line| symbol.span.start <= line.place.end);
            let skipped = usize::from(is_first && has_comment_above(&index, source, symbol.span));
            let comments = index.comments(source, symbol.span).into_iter().skip(skipped).collect();
            let text = symbol.text.map_or("", |text| sources.text(text));
            let lines: Vec<_> = text.lines().take(MOST_SHOWN).map(excerpt).collect();
            Description { comments, equ_text: lines.join("\n") }
        });
        let mut definition = define(symbol, &description.equ_text, &loops);
        // The place leads to its first name, so the others need no comments.
        definition.about.append(&mut description.comments);
        index.definitions.push(definition);
        index.references.extend(symbol.uses.iter().map(|&used| (used, symbol.span)));
    }
    index.listings = listings(source, file, &assembly, options);
    index
}

/// What is shown of the source around a definition.
struct Description {
    comments: Vec<String>,
    equ_text: String,
}

fn has_comment_above(index: &Index, source: &Source, name: Span) -> bool {
    let line = source.line_of(name.start);
    line > 1 && index.comment(source, name.file, line - 1).is_some_and(|(_, alone)| alone)
}

/// Whether `text` is spelt as a label is, and is no reserved word.
pub fn is_name(text: &str) -> bool {
    let first = lex(text, &mut Names::default()).next();
    first.is_some_and(|Token { kind, place, .. }| {
        matches!(kind, Kind::Word(_)) && (place.end - place.start) as usize == text.len()
    })
}

fn class(line: &Line, at: usize, symbols: &Symbols) -> Option<Class> {
    let token = &line.tokens[at];
    Some(match token.kind {
        Kind::Word(_) if at > 0 && line.tokens[at - 1].is('.') => Class::Modifier,
        Kind::Word(_) => symbols.predefined_value(token).map(|_| Class::Constant)?,
        Kind::CurLine => Class::Constant,
        Kind::Operation(Operation::Instruction(_)) => Class::Instruction,
        Kind::Operation(_) | Kind::Equ | Kind::For | Kind::Rof => Class::Keyword,
        Kind::Number { .. } => Class::Number,
        Kind::Sign('.' | ',' | ':' | '(' | ')') => return None,
        _ => Class::Operator,
    })
}

/// `loops` has the end of the loop that starts at each offset.
fn define(symbol: &Symbol, equ_text: &str, loops: &BTreeMap<u32, u32>) -> Definition {
    let Symbol { name, span, value, .. } = symbol;
    let mut extent = symbol.text.map_or(*span, |text| span.to(text));
    let (class, signature, about) = match symbol.kind {
        SymbolKind::Label => {
            (Class::Label, name.clone(), value.map(|at| format!("A label at offset {at}")))
        }
        SymbolKind::Equ => {
            let signature = format!("{name} EQU {equ_text}");
            (Class::Constant, signature, value.map(|value| format!("Value: {value}")))
        }
        SymbolKind::Counter => {
            extent.end = loops.range(span.end..).next().map_or(span.end, |(_, &end)| end);
            let about = value.map(|passes| format!("A counter from 1 to {passes}"));
            (Class::Variable, format!("{name} FOR"), about)
        }
    };
    let reach = if class == Class::Variable { Reach::Within(extent) } else { Reach::Everywhere };
    let about = Vec::from_iter(about);
    Definition { name: name.clone(), class, span: *span, extent, reach, signature, about }
}

/// An instruction is listed at its own line, and at each EQU use and FOR that led to it.
fn listings(
    source: &Source,
    file: FileId,
    assembly: &Assembly,
    options: &Options,
) -> Vec<(Span, String)> {
    let errors = assembly.diagnostics.iter().filter(|each| each.is_error());
    let faulty: HashSet<_> = errors.map(|error| source.line_of(error.span.start)).collect();
    let mut by_line = BTreeMap::<usize, Vec<String>>::new();
    for (offset, (origin, instruction)) in assembly.origins.iter().zip(&assembly.code).enumerate() {
        let steps = origin.expansions.iter().map(|step| match *step {
            Expansion::Equ { span } | Expansion::For { span, .. } => span,
        });
        let lines: HashSet<_> =
            steps.chain([origin.span]).map(|span| source.line_of(span.start)).collect();
        // An instruction that did not assemble is left as an empty cell.
        let opcode = source.text()[origin.span.range()].get(..3).and_then(Opcode::from_name);
        if *instruction == Instruction::EMPTY
            && (opcode != Some(Opcode::Dat) || !lines.is_disjoint(&faulty))
        {
            continue;
        }
        let text = instruction_text(instruction, &options.settings);
        let text = text.split_whitespace().collect::<Vec<_>>();
        let text = format!("{:<6} {}", text[0], text[1..].concat().replace(',', ", "));
        for line in lines {
            by_line.entry(line).or_default().push(format!("{offset:>3}  {text}"));
        }
    }
    let listing = |(line, mut rows): (usize, Vec<String>)| {
        if rows.len() > MOST_SHOWN {
            let more = rows.split_off(MOST_SHOWN).len();
            rows.push(format!("; and {more} more"));
        }
        (Span::new(file, source.line_range(line)), rows.join("\n"))
    };
    by_line.into_iter().map(listing).collect()
}

fn words(symbols: &mut Symbols) -> Vec<Word> {
    let word = |name: &str, class, about: &str| Word {
        signature: name.to_owned(),
        about: about.to_owned(),
        ..Word::plain(name, class)
    };
    let opcodes = Opcode::ALL.iter().map(|&op| word(op.name(), Class::Instruction, describe(op)));
    let modifiers = Modifier::ALL.iter().map(|&it| word(it.name(), Class::Modifier, fields(it)));
    let others = PSEUDO_OPCODES.map(|(name, about)| word(name, Class::Keyword, about));
    let mut words: Vec<_> = opcodes.chain(modifiers).chain(others).collect();
    words.push(word("CURLINE", Class::Constant, "The number of instructions before this one."));
    let predefined: Vec<_> = symbols.known().map(str::to_owned).collect();
    for name in predefined {
        let token = lex(&name, &mut symbols.names).next();
        let value = token.and_then(|token| symbols.predefined_value(&token));
        words.extend(value.map(|value| word(&name, Class::Constant, &format!("Value: {value}"))));
    }
    words
}

fn describe(opcode: Opcode) -> &'static str {
    match opcode {
        Opcode::Dat => "Ends the process that runs it.",
        Opcode::Mov => "Copies A to B.",
        Opcode::Add => "Adds A to B.",
        Opcode::Sub => "Subtracts A from B.",
        Opcode::Mul => "Multiplies B by A.",
        Opcode::Div => "Divides B by A. A zero divisor ends the process.",
        Opcode::Mod => "Leaves in B its remainder by A. A zero divisor ends the process.",
        Opcode::Jmp => "Jumps to A.",
        Opcode::Jmz => "Jumps to A if B is zero.",
        Opcode::Jmn => "Jumps to A if B is not zero.",
        Opcode::Djn => "Takes 1 from B, and jumps to A if B is then not zero.",
        Opcode::Spl => "Starts another process at A.",
        Opcode::Cmp | Opcode::Seq => "Skips the next instruction if A equals B.",
        Opcode::Sne => "Skips the next instruction if A differs from B.",
        Opcode::Slt => "Skips the next instruction if A is less than B.",
        Opcode::Nop => "Does nothing but evaluate its operands.",
        Opcode::Ldp => "Copies cell A of P-space to B.",
        Opcode::Stp => "Copies A to cell B of P-space.",
    }
}

fn fields(modifier: Modifier) -> &'static str {
    match modifier {
        Modifier::A => "From the A field to the A field.",
        Modifier::B => "From the B field to the B field.",
        Modifier::AB => "From the A field to the B field.",
        Modifier::BA => "From the B field to the A field.",
        Modifier::F => "Both fields.",
        Modifier::X => "Both fields, crossed.",
        Modifier::I => "The whole instruction.",
    }
}
