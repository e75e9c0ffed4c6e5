//! Small helpers for reading the user's text and quoting it in messages.

use std::borrow::Cow;

/// Whether `c` separates tokens within a line. Editors and web pages put in the invisible ones.
pub fn is_blank(c: char) -> bool {
    c != '\n' && (c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'))
}

/// The most characters of a warrior's or an author's name that results and pages show.
pub const LONGEST_NAME: usize = 200;

/// Whether a terminal or a page would obey `c`: it is a control character, it changes the direction
/// of writing, or it starts a new line.
fn is_obeyed(c: char) -> bool {
    let is_direction_mark = matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}');
    let is_direction_override = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let is_line_separator = matches!(c, '\u{2028}' | '\u{2029}');
    c.is_control() || is_direction_mark || is_direction_override || is_line_separator
}

/// `text` with nothing in it that a terminal would obey.
pub fn printable(text: &str) -> Cow<'_, str> {
    if text.contains(is_obeyed) {
        text.replace('\t', " ").replace(is_obeyed, "\u{fffd}").into()
    } else {
        text.into()
    }
}

/// A name as files of results hold it: printable, and at most [`LONGEST_NAME`] characters long. A
/// name that was cut ends with `…`.
pub fn clean_name(name: &str) -> String {
    let mut starts = name.char_indices().map(|(start, _)| start);
    match (starts.nth(LONGEST_NAME - 1), starts.next()) {
        (Some(last), Some(_)) => format!("{}…", printable(&name[..last])),
        _ => printable(name).into_owned(),
    }
}

/// The printable start of `text`, short enough for a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("{}...", printable(&text[..cut])),
        None => printable(text).into_owned(),
    }
}

/// Names a character that a lexer did not expect, and the likely cause if it is a look-alike.
pub fn describe_char(c: char) -> String {
    let look_alike = |kind: &str, plain: char| {
        format!("`{c}` (a {kind}, as word processors type for `{plain}`)")
    };
    match c {
        '“' | '”' | '„' => look_alike("curly quote", '"'),
        '‘' | '’' | '‚' => look_alike("curly quote", '\''),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => look_alike("typographic dash", '-'),
        '×' => look_alike("multiplication sign", '*'),
        '…' => look_alike("one-character ellipsis", '.'),
        '\0' => "a zero byte (is this a binary file?)".to_owned(),
        '`' => "a backtick".to_owned(),
        '\x1b' => "an escape character (is this coloured terminal output?)".to_owned(),
        '\x1a' => "Ctrl-Z".to_owned(),
        _ if c.is_ascii_graphic() => format!("`{c}`"),
        _ if c.is_alphanumeric() => format!("`{c}` (U+{:04X})", c as u32),
        _ => format!("U+{:04X}", c as u32),
    }
}

/// The candidate that `name` is most likely a slip for, if any is close.
pub fn suggest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // Edit distance is quadratic, and nobody types a longer name.
    if name.len() > 64 {
        return None;
    }
    let (folded, tolerance) =
        (name.to_lowercase(), name.len().div_ceil(4).min(name.len().saturating_sub(1)));
    candidates
        .into_iter()
        .filter(|candidate| *candidate != name && candidate.len().abs_diff(name.len()) <= tolerance)
        .map(|candidate| (strsim::osa_distance(&folded, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= tolerance)
        .min()
        .map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_cut_and_cleaned() {
        assert_eq!(clean_name("a\u{200f}b\u{2028}c\x1b"), "a\u{fffd}b\u{fffd}c\u{fffd}");
        let longest = "é".repeat(LONGEST_NAME);
        assert_eq!(clean_name(&longest), longest);
        assert_eq!(clean_name(&(longest + "x")), "é".repeat(LONGEST_NAME - 1) + "…");
    }

    #[test]
    fn suggests_only_near_names() {
        let names = ["step", "bomb", "CORESIZE", "y"];
        assert_eq!(suggest("setp", names), Some("step"));
        assert_eq!(suggest("coresize", names), Some("CORESIZE"));
        assert_eq!(suggest("target", names), None);
        assert_eq!(suggest("x", names), None);
    }
}
