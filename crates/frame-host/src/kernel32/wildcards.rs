//! Windows' patterns for file names, which keep the habits of DOS.
//!
//! | In a pattern | Matches |
//! | --- | --- |
//! | `*` before a dot | any characters but the name's last dot, so `*.` is every name without one |
//! | any other `*` | any characters |
//! | `?` | one character; or none, at a dot or at the end |
//! | a dot before a wildcard or the end | a dot; or nothing, at the end |

/// Whether a name fits a pattern, in any case.
pub(super) fn fits(pattern: &str, name: &str) -> bool {
    let pattern: Vec<char> = pattern.trim_end_matches(' ').to_uppercase().chars().collect();
    let name: Vec<char> = name.to_uppercase().chars().collect();
    let end = name.len();
    // `.` and `..` count as names without an extension.
    let has_stem = name.iter().any(|&letter| letter != '.');
    let last_dot = name.iter().rposition(|&letter| letter == '.').filter(|_| has_stem);

    // Whether the pattern so far matches the first so many characters.
    let mut reached = vec![false; end + 1];
    reached[0] = true;
    for (index, &symbol) in pattern.iter().enumerate() {
        let following = pattern.get(index + 1);
        let mut next = vec![false; end + 1];
        for at in (0..=end).filter(|&at| reached[at]) {
            match (symbol, name.get(at)) {
                ('*', _) => {
                    let stop = last_dot.filter(|&dot| following == Some(&'.') && dot >= at);
                    next[at..=stop.unwrap_or(end)].fill(true);
                }
                ('?', None | Some('.')) => next[at] = true,
                ('.', None) if matches!(following, None | Some('*' | '?')) => next[at] = true,
                (_, Some(&letter)) if symbol == '?' || symbol == letter => next[at + 1] = true,
                _ => {}
            }
        }
        reached = next;
    }
    reached[end]
}

#[test]
fn patterns_match_as_on_windows() {
    let names = ["plain", "ab.c", "abc.c", "a.b.c", ".."];
    for (pattern, expected) in [
        ("*", "plain ab.c abc.c a.b.c .."),
        ("*.*", "plain ab.c abc.c a.b.c .."),
        ("*.", "plain .."),
        ("*.C", "ab.c abc.c a.b.c"),
        ("a??.c", "ab.c abc.c"),
        ("????????.???", "plain ab.c abc.c"),
        ("ab.c.", "ab.c"),
        ("ab.c ", "ab.c"),
        ("plain.*", "plain"),
        ("a*c", "ab.c abc.c a.b.c"),
        ("ab", ""),
    ] {
        let found: Vec<_> = names.into_iter().filter(|name| fits(pattern, name)).collect();
        assert_eq!(found.join(" "), expected, "{pattern}");
    }
}
