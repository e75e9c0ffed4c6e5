//! What the playground's editor shows. Its offsets count UTF-16 units, as JavaScript does.

use serde::{Deserialize, Serialize};
use tercet_corewar::operations::editing::{self, EditingRequest};
use tercet_corewar::operations::source::{self, Remedy, Setting, Span, in_plain_words};

use crate::Exchange;
use crate::messages::{Answer, Diagnostic};
use crate::plan::{Dialect, Plan};
use crate::warriors::Text;

type Range = [u32; 2];

/// A text, and its place in a battle.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Document {
    plan: Plan,
    source: Text,
    warriors: usize,
    place: usize,
}

/// A text's messages and colours.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Analysis {
    messages: Vec<Message>,
    /// Each word, and its kind.
    highlights: Vec<(Range, String)>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Message {
    diagnostic: Diagnostic,
    range: Range,
}

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Cursor {
    document: Document,
    offset: u32,
}

/// What stands at one place in a text, where that is defined, and what could be written instead.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Inspection {
    hover: Option<Hover>,
    definition: Option<Range>,
    /// The word that a completion replaces.
    typed: Range,
    completions: Vec<Completion>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Hover {
    range: Range,
    paragraphs: Vec<Paragraph>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Paragraph {
    text: String,
    is_code: bool,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Completion {
    text: String,
    about: String,
}

/// Asks of each text whether it suits a battle of so many warriors.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct FitTexts {
    plan: Plan,
    texts: Vec<Text>,
    warriors: usize,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Fit {
    /// The first error, if the text does not assemble.
    error: Option<String>,
    suggestion: Option<Suggestion>,
}

/// Changes to the settings, under which a text is known to assemble.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
struct Suggestion {
    #[serde(skip_serializing_if = "Option::is_none")]
    preset: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    dialect: Option<Dialect>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rounds: Option<u64>,
}

pub(crate) fn analyse(call: Document, _: &mut Exchange) -> Answer<Analysis> {
    let opened = Opened::new(call)?;
    let mut found = opened.document.messages();
    for diagnostic in &mut found.diagnostics {
        if let Some(remedy) = &diagnostic.remedy {
            diagnostic.help = Some(help_on_the_page(remedy));
        }
    }
    let ranges = found.diagnostics.iter().map(|diagnostic| opened.range(diagnostic.span));
    let messages = Diagnostic::all(&found).into_iter().zip(ranges);
    let mut highlights = Vec::new();
    for word in opened.document.index().highlights() {
        highlights.push((opened.range(word.span), format!("{:?}", word.class).to_lowercase()));
    }
    let messages = messages.map(|(diagnostic, range)| Message { diagnostic, range }).collect();
    Ok(Analysis { messages, highlights })
}

/// The page has controls for the hill, the dialect and the rounds. A remedy names other settings
/// only if it has no other way, and then says that the page lacks them.
fn help_on_the_page(remedy: &Remedy) -> String {
    let has_controls = |settings: &[Setting]| editing::Suggestion::of(settings).is_some();
    let spell = |settings: &[Setting]| in_plain_words(settings).replace("the preset", "the hill");
    let mut alternatives = remedy.alternatives.clone();
    alternatives.retain(|settings| has_controls(settings));
    if !alternatives.is_empty() {
        return Remedy { alternatives, after: "", ..*remedy }.sentence(spell);
    }
    let is_count = remedy.alternatives.iter().flatten().all(|setting| setting.name == "warriors");
    let after = if is_count {
        "; Add and Remove change their number"
    } else {
        ", which only a choice of hill can set here"
    };
    Remedy { after, ..remedy.clone() }.sentence(spell)
}

pub(crate) fn inspect(call: Cursor, _: &mut Exchange) -> Answer<Inspection> {
    let opened = Opened::new(call.document)?;
    let sources = &opened.document.sources;
    let index = opened.document.index();
    let cursor = opened.cursor(call.offset);

    let hover = index.hover(sources, cursor).map(|(span, paragraphs)| Hover {
        range: opened.range(span),
        paragraphs: paragraphs.into_iter().map(Paragraph::from).collect(),
    });
    let definition = index.name_at(cursor).map(|(_, definition)| opened.range(definition.span));
    let is_in_name = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let (typed, offers) = index.completions(sources, cursor, is_in_name, |_| false);
    let mut completions = Vec::new();
    for offer in offers {
        completions
            .push(Completion { text: offer.text.to_string(), about: offer.about.to_string() });
    }
    Ok(Inspection { hover, definition, typed: opened.range(typed), completions })
}

impl From<source::Paragraph> for Paragraph {
    fn from(paragraph: source::Paragraph) -> Self {
        match paragraph {
            source::Paragraph::Code(text) => Self { text, is_code: true },
            source::Paragraph::Prose(text) => Self { text, is_code: false },
        }
    }
}

pub(crate) fn fit(call: FitTexts, _: &mut Exchange) -> Answer<Vec<Fit>> {
    let options = call.plan.options()?;
    let mut fits = Vec::new();
    for text in &call.texts {
        let options = options.clone();
        let request =
            EditingRequest { warrior: text.input(), options, warriors: call.warriors, place: 0 };
        let editing::Fit { error, suggestion } = request.fit()?;
        let suggestion = suggestion.map(|editing::Suggestion { preset, dialect, rounds }| {
            Suggestion { preset, dialect: dialect.map(Dialect), rounds }
        });
        fits.push(Fit { error, suggestion });
    }
    Ok(fits)
}

/// A document that was read.
struct Opened {
    document: editing::Document,
    /// For each byte of the text and for its end, the UTF-16 units before it.
    units: Vec<u32>,
}

impl Opened {
    fn new(Document { plan, source, warriors, place }: Document) -> Answer<Self> {
        let options = plan.options()?;
        let document =
            EditingRequest { warrior: source.input(), options, warriors, place }.open()?;
        // Reading drops a byte-order mark, which the editor still has.
        let mut passed = u32::from(source.text.starts_with('\u{feff}'));
        let mut units = Vec::new();
        for character in document.sources[document.file].text().chars() {
            units.extend(std::iter::repeat_n(passed, character.len_utf8()));
            passed += character.len_utf16() as u32;
        }
        units.push(passed);
        Ok(Self { document, units })
    }

    fn range(&self, span: Span) -> Range {
        [span.start, span.end].map(|byte| self.units[(byte as usize).min(self.units.len() - 1)])
    }

    fn cursor(&self, offset: u32) -> Span {
        let byte = self.units.partition_point(|&units| units < offset).min(self.units.len() - 1);
        Span::new(self.document.file, byte..byte)
    }
}
