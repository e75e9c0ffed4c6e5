//! What an editor needs to know of a program. A front end fills it only when asked.

use crate::{FileId, Source, Span, is_blank};

/// What a token is, or what a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Class {
    Keyword,
    Instruction,
    Modifier,
    Type,
    Number,
    Text,
    Comment,
    Operator,
    Label,
    Constant,
    Function,
    Variable,
    Parameter,
    Record,
    Field,
}

/// Where a name can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// In any file of the program.
    Everywhere,
    /// In this text only.
    Within(Span),
    /// After a dot, as a field of the record whose name is defined here.
    FieldOf(Span),
}

/// A name that a program or a library defines.
#[derive(Clone, Debug)]
pub struct Definition {
    /// The name.
    pub name: String,
    /// What it stands for.
    pub class: Class,
    /// The name where it is defined, by which other entries refer to it.
    pub span: Span,
    /// The whole definition, which contains `span`.
    pub extent: Span,
    /// Where it can be used.
    pub reach: Reach,
    /// The definition in short, as code.
    pub signature: String,
    /// Its size or value, and its comments: a paragraph each.
    pub about: Vec<String>,
}

/// A word that the language itself defines.
#[derive(Clone, Debug)]
pub struct Word {
    /// Its spelling.
    pub name: String,
    /// What it is.
    pub class: Class,
    /// Its use in short, as code. It may be empty.
    pub signature: String,
    /// What it does. It may be empty.
    pub about: String,
}

impl Word {
    /// A word with nothing to say about it.
    pub fn plain(name: &str, class: Class) -> Self {
        Self { name: name.to_owned(), class, signature: String::new(), about: String::new() }
    }
}

/// The names and tokens of one program, however broken its text.
#[derive(Clone, Debug, Default)]
pub struct Index {
    /// Everything that is defined.
    pub definitions: Vec<Definition>,
    /// Each use of a name, and the span of its definition.
    pub references: Vec<(Span, Span)>,
    /// The offset just after each dot that fields can follow, and the span of their record's name.
    pub dots: Vec<(Span, Span)>,
    /// The tokens that are not names, in order. A comment is cut into its lines.
    pub tokens: Vec<(Span, Class)>,
    /// Lines, in order, and the code that each becomes.
    pub listings: Vec<(Span, String)>,
    /// The language's own words.
    pub words: Vec<Word>,
    /// Whether those may be in any case. A completion then follows the case of what is typed.
    pub words_ignore_case: bool,
}

impl Index {
    /// Adds all the tokens of the next file. Whatever lies between them is a comment.
    pub fn add_tokens(
        &mut self,
        file: FileId,
        text: &str,
        tokens: impl IntoIterator<Item = (Span, Option<Class>)>,
    ) {
        let end = (Span::new(file, text.len()..text.len()), None);
        let mut at = 0;
        for (span, class) in tokens.into_iter().chain([end]) {
            for line in text.get(at..span.start as usize).unwrap_or_default().split('\n') {
                let start = at + line.len() - line.trim_start_matches(is_blank).len();
                let end = at + line.trim_end_matches(is_blank).len();
                if start < end {
                    self.tokens.push((Span::new(file, start..end), Class::Comment));
                }
                at += line.len() + 1;
            }
            self.tokens.extend(class.map(|class| (span, class)));
            at = span.end as usize;
        }
    }

    /// The first comment on a line, without its marks, and whether it has the line to itself.
    pub fn comment<'a>(
        &self,
        source: &'a Source,
        file: FileId,
        line: usize,
    ) -> Option<(&'a str, bool)> {
        const MOST_TOKENS: usize = 200;
        let range = Span::new(file, source.line_range(line));
        let first =
            self.tokens.partition_point(|(span, _)| (span.file, span.start) < (file, range.start));
        let (span, _) = self.tokens[first..]
            .iter()
            .take(MOST_TOKENS)
            .take_while(|(span, _)| span.file == file && span.start < range.end)
            .find(|(_, class)| *class == Class::Comment)?;
        let text = &source.text()[span.range()];
        let is_alone = source.text()[range.range()].trim_matches(is_blank).len() == text.len();
        Some((without_marks(text), is_alone))
    }

    /// The comments just above a name and the one on its line, a paragraph each.
    pub fn comments(&self, source: &Source, name: Span) -> Vec<String> {
        const MOST_LINES: usize = 20;
        let line = source.line_of(name.start);
        let alone = |line| self.comment(source, name.file, line).filter(|&(_, alone)| alone);
        let mut above: Vec<_> =
            (1..line).rev().take(MOST_LINES).map_while(alone).map(|(text, _)| text).collect();
        above.reverse();
        let beside = self.comment(source, name.file, line).map_or("", |(text, _)| text);
        let paragraphs = [above.join(" ").trim().to_owned(), beside.to_owned()];
        paragraphs.into_iter().filter(|text| !text.is_empty()).collect()
    }
}

/// A line of a comment without the marks that make it one. Those of its text stay, as in `; *ptr`.
fn without_marks(line: &str) -> &str {
    let is_ruler = line.chars().all(|c| matches!(c, ';' | '/' | '*' | ' ' | '\t'));
    let text = if is_ruler {
        ""
    } else if line.starts_with(';') {
        line.trim_start_matches(';')
    } else if line.starts_with("//") {
        line.trim_start_matches('/')
    } else {
        // Any line of a block: `/* first`, ` * middle`, `last */`, or the same between single slashes.
        let opened = line.strip_prefix('/').map(|rest| rest.trim_start_matches('*'));
        let rest = opened.or(line.strip_prefix("* ")).unwrap_or(line);
        rest.strip_suffix('/').map_or(rest, |rest| rest.trim_end_matches('*'))
    };
    text.trim_matches(is_blank)
}
