//! The first stage: text to lines of tokens, and the comments that say something.

use std::borrow::Cow;

use tercet_mars::Dialect;
use tercet_source::is_blank;

use crate::info::{Comment, InfoComments};
use crate::limits::MAX_STEPS;
use crate::stages::Part;
use crate::token::{Names, Place, Token, lex, word_length};
use crate::{Options, Reading, markdown, reload};

/// A comment that takes effect where it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Directive {
    Assert,
    Debug,
    Trace,
    Break,
}

/// A line that holds code or a directive, with its continuations.
#[derive(Debug)]
pub(crate) struct Line<'a> {
    /// Its number as pMARS counts, for which continued lines are one.
    pub(crate) number: usize,
    /// The offset of its first byte.
    pub(crate) start: usize,
    /// Its text without the comment.
    pub(crate) text: Cow<'a, str>,
    /// That text without the blanks around it.
    pub(crate) place: Place,
    pub(crate) directive: Option<Directive>,
    /// The code, or what follows the directive's word.
    pub(crate) tokens: Vec<Token>,
    /// It is a listing's line that ends in `T`.
    pub(crate) traced: bool,
    /// It is the `-- ` that starts the signature of a mail.
    pub(crate) signs_off: bool,
    /// It opens or closes a Markdown fence.
    pub(crate) is_fence: bool,
}

/// A source, read.
#[derive(Debug, Default)]
pub(crate) struct Program<'a> {
    pub(crate) info: InfoComments,
    pub(crate) lines: Vec<Line<'a>>,
    /// The first `;redcode`, and the lines above it, which it drops.
    pub(crate) preamble: Option<(Place, Vec<Line<'a>>)>,
    /// The second `;redcode`, which ends the input, and the lines below it.
    pub(crate) sequel: Option<(Place, Vec<Line<'a>>)>,
    /// Where the listing of a further warrior starts, in saved output.
    pub(crate) second_listing: Option<Place>,
    /// Lines of code that the backslash of a comment took in, each after that backslash.
    pub(crate) swallowed: Vec<(Place, Place)>,
    /// It is laid out as a load file, whose `ORG` is allowed in ICWS'88.
    pub(crate) is_load_file: bool,
    /// Where reading stopped because there were too many tokens.
    pub(crate) overflow: Option<Place>,
}

/// Physical lines joined at their final backslashes.
struct Joined<'a> {
    text: Cow<'a, str>,
    start: usize,
    /// For each continuation, its offset in `text` and its offset in the source.
    continuations: Vec<(usize, usize)>,
    /// The offset in the source of the line that follows.
    next: usize,
}

impl<'a> Joined<'a> {
    /// line :: text ("\\" "\n" text)* "\n"
    fn at(source: &'a str, start: usize, dialect: Dialect) -> Self {
        let physical = |start: usize| source[start..].split('\n').next().unwrap_or_default();
        let mut piece = physical(start);
        let next = start + piece.len() + 1;
        let mut line = Self { text: piece.into(), start, continuations: Vec::new(), next };
        while line.text.ends_with('\\') && (dialect == Dialect::Pmars092 || !piece.contains(';')) {
            let text = line.text.to_mut();
            text.pop();
            if line.next >= source.len() {
                break;
            }
            // An empty continuation lets a second backslash go, from under the earlier offsets.
            while line.continuations.pop_if(|(at, _)| *at > text.len()).is_some() {}
            piece = physical(line.next);
            line.continuations.push((text.len(), line.next));
            text.push_str(piece);
            line.next += piece.len() + 1;
        }
        line
    }

    /// The lines from the offset `first` on.
    fn all(source: &'a str, first: usize, dialect: Dialect) -> impl Iterator<Item = Self> {
        let at = move |start| (start < source.len()).then(|| Self::at(source, start, dialect));
        std::iter::successors(at(first), move |line| at(line.next))
    }

    /// Where the bytes from `start` to `end` of the joined text are in the source.
    fn place(&self, start: usize, end: usize) -> Place {
        let locate = |offset: usize| {
            let before = self.continuations.partition_point(|&(at, _)| at <= offset);
            let (at, source) = self.continuations[..before].last().unwrap_or(&(0, 0));
            (offset - at + if before == 0 { self.start } else { *source }) as u32
        };
        let first = locate(start);
        let end = if end > start { locate(end - 1) + 1 } else { first };
        Place { start: first, end, ..Place::default() }
    }

    /// The place of the text up to `end`, without the blanks around it.
    fn trimmed(&self, end: usize) -> Place {
        let text = self.text[..end].trim_end_matches(is_blank);
        self.place(text.len() - text.trim_start_matches(is_blank).len(), text.len())
    }

    /// comment :: ";" word text
    ///
    /// The word and the text, if the comment has the line to itself.
    fn comment(&self) -> Option<(&str, &str)> {
        let body = self.text.trim_start_matches(is_blank).strip_prefix(';')?;
        let body = body.trim_start_matches(is_blank);
        Some(body.split_at(word_length(body)))
    }

    /// Whether a blank follows the first semicolon.
    fn has_spaced_comment(&self) -> bool {
        self.text.split_once(';').is_some_and(|(_, body)| body.starts_with(is_blank))
    }

    fn is_redcode(&self) -> bool {
        redcode_suffix(&self.text).is_some()
    }

    /// The first continuation that holds code and yet is part of a comment.
    fn swallowed(&self) -> Option<(Place, Place)> {
        self.continuations.first()?;
        let comment = self.text.find(';')?;
        let ends = self.continuations.iter().skip(1).map(|&(at, _)| at).chain([self.text.len()]);
        self.continuations.iter().zip(ends).find_map(|(&(at, source), end)| {
            let piece = self.text[at..end].trim_start_matches(is_blank);
            let is_code = match piece.strip_prefix(';') {
                Some(body) => body[..word_length(body)].eq_ignore_ascii_case("assert"),
                None => !piece.is_empty(),
            };
            let (start, trail) = (source as u32 - 2, Default::default());
            let backslash = Place { start, end: start + 1, trail };
            (at > comment && is_code).then(|| (backslash, self.place(end - piece.len(), end)))
        })
    }

    /// Lexes from `from` up to the comment, but no more than `most` tokens.
    fn into_line(self, number: usize, from: usize, most: usize, names: &mut Names) -> Line<'a> {
        let comment = self.text[from..].find(';').filter(|_| !reload::is_heading(&self.text));
        let end = comment.map_or(self.text.len(), |at| from + at);
        let located = |token: Token| {
            let Place { start, end, .. } = token.place;
            Token { place: self.place(from + start as usize, from + end as usize), ..token }
        };
        let tokens = lex(&self.text[from..end], names).map(located).take(most).collect();
        let place = self.trimmed(end);
        let text: Cow<str> = match self.text {
            Cow::Borrowed(text) => text[..end].into(),
            Cow::Owned(text) => text[..end].to_owned().into(),
        };
        let start = self.start;
        let is_fence = markdown::marker(&text).is_some();
        Line {
            number,
            start,
            text,
            place,
            directive: None,
            tokens,
            traced: false,
            signs_off: false,
            is_fence,
        }
    }
}

/// Reads a source. Nothing is wrong yet at this stage: a line may turn out to be skipped.
pub(crate) fn read<'a>(part: &Part<'a>, options: &Options, names: &mut Names) -> Program<'a> {
    let source = &part.source[..part.range.end];
    let mut program = Program::default();
    let mut tokens_left = MAX_STEPS;
    let lines = Joined::all(source, part.range.start, options.settings.dialect);
    for (number, joined) in (1..).zip(lines) {
        if joined.is_redcode() {
            let place = joined.trimmed(joined.text.len());
            match (&program.preamble, &program.sequel) {
                (None, _) => {
                    program.preamble = Some((place, std::mem::take(&mut program.lines)));
                    program.swallowed.clear();
                }
                (_, None) => {
                    program.sequel = Some((place, Vec::new()));
                    continue;
                }
                _ => break,
            }
        }
        if program.sequel.is_none() {
            program.swallowed.extend(joined.swallowed());
        }
        let mut directive = None;
        let mut from = 0;
        if let Some((word, rest)) = joined.comment() {
            if program.sequel.is_none() {
                let comment = Comment {
                    place: joined.trimmed(joined.text.len()),
                    is_spaced: joined.has_spaced_comment(),
                    is_below_code: program.lines.last().is_some_and(|it| it.directive.is_none()),
                };
                program.info.read(word, rest, comment);
            }
            directive = directive_named(word, options.reading);
            from = joined.text.len() - rest.len();
            if directive.is_none() {
                continue;
            }
        }
        let is_mail = program.preamble.as_ref().is_some_and(|(_, above)| !above.is_empty());
        let signs_off = is_mail && joined.text == "-- ";
        let line =
            Line { directive, signs_off, ..joined.into_line(number, from, tokens_left, names) };
        tokens_left = tokens_left.saturating_sub(line.tokens.len() + usize::from(from > 0));
        if tokens_left == 0 {
            program.overflow = program.sequel.is_none().then_some(line.place);
            break;
        }
        if directive.is_some() || !line.tokens.is_empty() {
            program.sequel.as_mut().map_or(&mut program.lines, |(_, lines)| lines).push(line);
        }
    }
    reload::recognise(source, &mut program);
    program
}

/// directive :: ";" ("assert" | "debug" | "trace" | "break") text
fn directive_named(word: &str, reading: Reading) -> Option<Directive> {
    use Directive::{Assert, Break, Debug, Trace};
    let all = [("assert", Assert), ("debug", Debug), ("trace", Trace), ("break", Break)];
    let (_, found) = all.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(word))?;
    (found == Assert || reading != Reading::PmarsServer).then_some(found)
}

/// What follows the word on a `;redcode` line. Unlike the other comments' words, this one must
/// follow the semicolon directly.
pub(crate) fn redcode_suffix(line: &str) -> Option<&str> {
    let body = line.trim_start_matches(is_blank).strip_prefix(';')?;
    let (word, suffix) = body.split_at(word_length(body));
    word.eq_ignore_ascii_case("redcode").then_some(suffix)
}

/// The KEY of a warrior's `;redcode-KEY` line, as it is written. `text` is decoded already.
pub fn hill_key(text: &str) -> Option<&str> {
    let suffix = text.lines().find_map(redcode_suffix)?.strip_prefix('-')?;
    let key = suffix.split(|c| is_blank(c) || c == ';' || c == ',').next()?;
    (!key.is_empty()).then_some(key)
}

/// Splits a stream that holds several warriors. There is always at least one piece.
///
/// Each `;redcode` line but the first ends a warrior. It belongs to neither piece, so that the
/// next warrior's lines are numbered as pMARS numbers them.
pub fn split_warriors(text: &str) -> Vec<&str> {
    let (mut pieces, mut start) = (Vec::new(), 0);
    for separator in Joined::all(text, 0, Dialect::Standard).filter(Joined::is_redcode).skip(1) {
        pieces.push(&text[start..separator.start]);
        start = separator.next.min(text.len());
    }
    pieces.push(&text[start..]);
    pieces
}

#[cfg(test)]
mod tests {
    use tercet_mars::Settings;
    use tercet_source::{Source, Sources};

    use super::*;

    #[test]
    fn only_the_first_redcode_line_names_the_hill() {
        for (text, key) in [
            (";redcode-nano\njmp 0", Some("nano")),
            ("Subject: ;redcode-88\n\n  ;REDCODE-94Nop verbose\n", Some("94Nop")),
            ("Here:\n```\n;redcode-lp;test\n```", Some("lp")),
            ("; redcode-tiny\n;redcodes-x\n;redcode-b", Some("b")),
            (";redcode\njmp 0\n;redcode-nano", None),
            (";redcode- nano", None),
            ("jmp 0", None),
        ] {
            assert_eq!(hill_key(text), key, "{text}");
        }
    }

    #[test]
    fn only_a_further_redcode_line_separates_warriors() {
        let stream = "Hi\n;redcode\njmp 0\nend\n; redcode\n ;REDCODE-94\ndat 0\n;redcode";
        assert_eq!(
            split_warriors(stream),
            ["Hi\n;redcode\njmp 0\nend\n; redcode\n", "dat 0\n", ""]
        );
        assert_eq!(split_warriors(""), [""]);
    }

    #[test]
    fn tokens_of_a_continued_line_keep_their_places() {
        let source = "\n mo\\\nv 1, \\\n  22 ; c";
        let file = Sources::default().add(Source::new("", source));
        let options = Options::new(Settings::default());
        let program = read(&Part::whole(source, file), &options, &mut Names::default());
        let spelt = |token: &Token| &source[token.place.start as usize..token.place.end as usize];
        let tokens: Vec<_> = program.lines[0].tokens.iter().map(spelt).collect();
        assert_eq!(tokens, ["mo\\\nv", "1", ",", "22"]);
    }
}
