//! An editor's questions, answered from an [`Index`]. A cursor is an empty span.

use std::collections::{HashMap, HashSet};

use crate::{Class, Definition, Index, Reach, Sources, Span, Word};

/// A piece of what is said about a word.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Paragraph {
    Code(String),
    Prose(String),
}

/// Something that can be written at the cursor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    /// What to write.
    pub text: String,
    /// What it is.
    pub class: Class,
    /// Its signature, on one line. It may be empty.
    pub detail: String,
    /// What it does. It may be empty.
    pub about: String,
}

/// A token or a name, for colouring.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Highlight {
    /// Where it is.
    pub span: Span,
    /// What it is.
    pub class: Class,
    /// Where it is defined, if it is a name.
    pub definition: Option<Span>,
}

impl Span {
    /// Whether a cursor is in this span or at either end of it.
    pub fn touches(self, cursor: Span) -> bool {
        self.file == cursor.file && (self.start..=self.end).contains(&cursor.start)
    }
}

impl Index {
    /// Every name as it is written, defined or used, and the span of its definition.
    pub fn names(&self) -> impl Iterator<Item = (Span, Span)> {
        let defined = self.definitions.iter().map(|each| (each.span, each.span));
        defined.chain(self.references.iter().copied())
    }

    /// The name at the cursor, or else just before it.
    pub fn name_at(&self, cursor: Span) -> Option<(Span, &Definition)> {
        let near = self.names().filter(|(span, _)| span.touches(cursor));
        let (span, target) =
            near.min_by_key(|(span, _)| (span.end == cursor.start, span.end - span.start))?;
        Some((span, self.definitions.iter().find(|each| each.span == target)?))
    }

    /// The token at the cursor, or else just before it, unless that is a name.
    pub fn token_at(&self, cursor: Span) -> Option<(Span, Class)> {
        self.tokens.iter().copied().rfind(|(span, _)| span.touches(cursor))
    }

    /// Every name and token, in order. One may reach into the next.
    pub fn highlights(&self) -> Vec<Highlight> {
        let classes: HashMap<_, _> =
            self.definitions.iter().map(|each| (each.span, each.class)).collect();
        let mut all = Vec::new();
        for (span, target) in self.names() {
            if let Some(&class) = classes.get(&target) {
                all.push(Highlight { span, class, definition: Some(target) });
            }
        }
        for &(span, class) in &self.tokens {
            all.push(Highlight { span, class, definition: None });
        }
        all.sort_by_key(|each| (each.span.file, each.span.start));
        all.dedup_by_key(|each| (each.span.file, each.span.start));
        all
    }

    /// What the word at the cursor is and what its line assembles to, and the text that this is about.
    pub fn hover(&self, sources: &Sources, cursor: Span) -> Option<(Span, Vec<Paragraph>)> {
        let mut subject = None;
        let mut paragraphs = Vec::new();
        if let Some((span, definition)) = self.name_at(cursor) {
            subject = Some(span);
            paragraphs.push(Paragraph::Code(definition.signature.clone()));
            paragraphs.extend(definition.about.iter().cloned().map(Paragraph::Prose));
        } else if let Some((span, word)) = self.described_word_at(sources, cursor) {
            subject = Some(span);
            paragraphs.push(Paragraph::Code(word.signature.clone()));
            paragraphs.push(Paragraph::Prose(word.about.clone()));
        }
        if let Some((line, code)) = self.listings.iter().find(|(line, _)| line.touches(cursor)) {
            subject.get_or_insert(*line);
            paragraphs.push(Paragraph::Code(code.clone()));
        }
        Some((subject?, paragraphs))
    }

    fn described_word_at(&self, sources: &Sources, cursor: Span) -> Option<(Span, &Word)> {
        let (span, class) = self.token_at(cursor)?;
        let text = sources.text(span);
        let is_spelt_so = |word: &Word| {
            word.name == text || self.words_ignore_case && word.name.eq_ignore_ascii_case(text)
        };
        let word = self.words.iter().find(|word| word.class == class && is_spelt_so(word))?;
        (!word.about.is_empty()).then_some((span, word))
    }

    /// The word that is being typed, and all that can take its place. The editor picks what matches.
    ///
    /// `is_in_name` says whether a character other than a dot can continue a name, and `is_built_in`
    /// whether a definition is a library's.
    pub fn completions(
        &self,
        sources: &Sources,
        cursor: Span,
        is_in_name: impl Fn(char) -> bool,
        is_built_in: impl Fn(Span) -> bool,
    ) -> (Span, Vec<Completion>) {
        if self.is_in_prose(cursor) {
            return (cursor, Vec::new());
        }
        let before = &sources[cursor.file].text()[..cursor.start as usize];
        let stem = before.trim_end_matches(&is_in_name);
        let typed = Span { start: stem.len() as u32, ..cursor };
        let after_dot = stem.ends_with('.') && !stem.ends_with("..");
        let record =
            self.dots.iter().find(|(dot, _)| (dot.file, dot.start) == (typed.file, typed.start));
        // A Frame name may itself have dots, and then only its rest is offered.
        let dotted = match after_dot && record.is_none() {
            true => &stem[stem.trim_end_matches(|c| c == '.' || is_in_name(c)).len()..],
            false => "",
        };

        let is_offered = |definition: &&Definition| match (definition.reach, record) {
            (reach, Some(&(_, record))) => reach == Reach::FieldOf(record),
            (Reach::Everywhere, _) => true,
            (Reach::Within(span), _) => span.touches(cursor),
            (Reach::FieldOf(_), _) => false,
        };
        let mut names: Vec<_> = self.definitions.iter().filter(is_offered).collect();
        names.retain(|definition| !definition.span.touches(cursor));
        // A nearer name hides a farther one.
        names.sort_by_key(|each| (each.reach == Reach::Everywhere, is_built_in(each.span)));
        let names = names.into_iter().filter_map(|each| {
            let name = each.name.strip_prefix(dotted)?;
            Some((name, each.class, &each.signature, each.about.join("\n\n")))
        });
        let words = self.words.iter().filter(|word| (word.class == Class::Modifier) == after_dot);
        let words =
            words.map(|word| (word.name.as_str(), word.class, &word.signature, word.about.clone()));

        let is_lower = self.words_ignore_case
            && before[stem.len() - dotted.len()..].starts_with(|c: char| c.is_ascii_lowercase());
        let mut seen = HashSet::new();
        let mut completions = Vec::new();
        for (name, class, signature, about) in names.chain(words) {
            if !seen.insert(name) {
                continue;
            }
            let is_word = matches!(class, Class::Keyword | Class::Instruction | Class::Modifier);
            let text = if is_lower && is_word { name.to_ascii_lowercase() } else { name.into() };
            let detail = signature.lines().next().unwrap_or_default().trim_end_matches(" {");
            completions.push(Completion { text, class, detail: detail.to_owned(), about });
        }
        (typed, completions)
    }

    /// Whether the cursor is in a comment or a string.
    fn is_in_prose(&self, cursor: Span) -> bool {
        self.tokens.iter().any(|&(span, class)| {
            span.touches(cursor)
                && span.start < cursor.start
                && (class == Class::Comment || class == Class::Text && cursor.start < span.end)
        })
    }
}
