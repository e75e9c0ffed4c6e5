//! What the playground's editor shows. Its offsets count UTF-16 units, as JavaScript does.

use serde::Deserialize;
use serde_json::{Value, json};
use tercet_redcode::{Options, assemble, index};
use tercet_source::{Class, FileId, Paragraph, Sources, Span};

use crate::failure::Answer;
use crate::plan::Plan;
use crate::warriors::{Text, reports};

/// A text, and its place in a battle.
#[derive(Deserialize)]
pub(crate) struct Document {
    plan: Plan,
    source: Text,
    warriors: usize,
    place: usize,
}

#[derive(Deserialize)]
pub(crate) struct Cursor {
    document: Document,
    offset: u32,
}

/// A document that was read.
struct Opened {
    sources: Sources,
    file: FileId,
    options: Options,
    /// For each byte of the text and for its end, the UTF-16 units before it.
    units: Vec<u32>,
}

impl Opened {
    fn new(document: &Document) -> Answer<Self> {
        let (sources, file) = document.source.load()?;
        let text = sources[file].text();
        // Messages are wanted even while the warriors are too many for the core.
        let options = document.plan.battle(1, text)?.options(document.warriors, document.place);
        // Reading drops a byte-order mark, which the editor still has.
        let mut passed = u32::from(document.source.text.starts_with('\u{feff}'));
        let mut units = Vec::new();
        for character in text.chars() {
            units.extend(std::iter::repeat_n(passed, character.len_utf8()));
            passed += character.len_utf16() as u32;
        }
        units.push(passed);
        Ok(Self { sources, file, options, units })
    }

    fn range(&self, span: Span) -> [u32; 2] {
        [span.start, span.end].map(|byte| self.units[(byte as usize).min(self.units.len() - 1)])
    }

    fn cursor(&self, offset: u32) -> Span {
        let byte = self.units.partition_point(|&units| units < offset).min(self.units.len() - 1);
        Span::new(self.file, byte..byte)
    }
}

fn class_name(class: Class) -> String {
    format!("{class:?}").to_lowercase()
}

impl Document {
    /// Its messages and colours, and the hill that it names.
    pub fn analyse(&self) -> Answer {
        let opened = Opened::new(self)?;
        let Opened { sources, file, options, .. } = &opened;
        let diagnostics = assemble(sources, *file, options).diagnostics;
        let mut messages = reports(sources, &diagnostics);
        for (message, diagnostic) in messages.iter_mut().zip(&diagnostics) {
            message["range"] = json!(opened.range(diagnostic.span));
        }
        let mut highlights = Vec::new();
        for each in index(sources, *file, options).highlights() {
            highlights.push(json!([opened.range(each.span), class_name(each.class)]));
        }
        let hill = tercet_redcode::hill(sources[*file].text()).map(|hill| hill.key);
        Ok(json!({ "diagnostics": messages, "highlights": highlights, "hill": hill }))
    }
}

impl Cursor {
    /// What stands there, where that is defined, and what could be written instead.
    pub fn inspect(&self) -> Answer {
        let opened = Opened::new(&self.document)?;
        let index = index(&opened.sources, opened.file, &opened.options);
        let cursor = opened.cursor(self.offset);

        let hover = index.hover(&opened.sources, cursor).map(|(span, paragraphs)| {
            let paragraphs: Value = paragraphs.iter().map(paragraph).collect();
            json!({ "range": opened.range(span), "paragraphs": paragraphs })
        });
        let definition = index.name_at(cursor).map(|(_, definition)| opened.range(definition.span));
        let is_in_name = |c: char| c.is_ascii_alphanumeric() || c == '_';
        let (typed, offers) = index.completions(&opened.sources, cursor, is_in_name, |_| false);
        let mut completions = Vec::new();
        for each in offers {
            let class = class_name(each.class);
            completions.push(json!({ "text": each.text, "class": class, "about": each.about }));
        }
        Ok(json!({
            "hover": hover,
            "definition": definition,
            "typed": opened.range(typed),
            "completions": completions,
        }))
    }
}

fn paragraph(paragraph: &Paragraph) -> Value {
    let (Paragraph::Code(text) | Paragraph::Prose(text)) = paragraph;
    json!({ "text": text, "is_code": matches!(paragraph, Paragraph::Code(_)) })
}
