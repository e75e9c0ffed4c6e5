//! Comments in the manner of other languages: `// ...`, `/* ... */`, `# ...` and `-- ...`.
//!
//! They are not taken out of the text, since an unused EQU may hold anything. All the errors that
//! fall inside one become a single error.

use std::ops::Range;

use crate::read::Line;
use crate::token::{Kind, Place, Token};

pub(crate) struct ForeignComment {
    /// The signs that open it.
    pub(crate) opening: Place,
    extent: Range<u32>,
    pub(crate) is_reported: bool,
}

/// In source order.
pub(crate) struct ForeignComments(Vec<ForeignComment>);

impl ForeignComments {
    pub(crate) fn find(source: &str, lines: &[Line]) -> Self {
        let mut comments: Vec<ForeignComment> = Vec::new();
        let mut may_close = true;
        for line in lines.iter().filter(|line| line.directive.is_none()) {
            let Some(opening) = opening(&line.tokens) else { continue };
            if comments.last().is_some_and(|last| last.extent.contains(&opening.start)) {
                continue;
            }
            let mut end = line.place.end;
            if may_close && &source[opening.range()] == "/*" {
                match source[opening.end as usize..].find("*/") {
                    Some(length) => end = opening.end + (length + "*/".len()) as u32,
                    None => may_close = false,
                }
            }
            let extent = opening.start..end;
            comments.push(ForeignComment { opening, extent, is_reported: false });
        }
        Self(comments)
    }

    /// The comment that holds the byte at `offset`.
    pub(crate) fn around(&mut self, offset: u32) -> Option<&mut ForeignComment> {
        let index = self.0.partition_point(|comment| comment.extent.end <= offset);
        self.0.get_mut(index).filter(|comment| comment.extent.contains(&offset))
    }
}

/// `#` and `--` can be Redcode too, so they count only before words.
fn opening(tokens: &[Token]) -> Option<Place> {
    let is_word = |index: usize| tokens.get(index).is_some_and(|token| token.kind.is_wordlike());
    let mut has_comma = false;
    for (index, token) in tokens.iter().enumerate() {
        has_comma |= token.is(',');
        if token.is('/')
            && !token.spaced
            && let Some(next) = tokens.get(index + 1)
            && (next.is('/') || next.is('*'))
        {
            return Some(token.place.to(next.place));
        }
        if token.is('-')
            && !token.spaced
            && let Some(next) = tokens.get(index + 1).filter(|next| next.is('-'))
            && is_word(index + 2)
            && is_word(index + 3)
        {
            return Some(token.place.to(next.place));
        }
        if token.is('#')
            && let Some(before) = tokens[..index].last()
            && before.spaced
            && (matches!(before.kind, Kind::Number { .. } | Kind::Word(_)) || before.is(')'))
            && is_word(index + 1)
            && (has_comma || is_word(index + 2))
        {
            return Some(token.place);
        }
    }
    None
}
