//! The built-in headers, as Chlore source.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::natives::{Native, native};

/// What stands for the standard library in `open` and `invoke`. It is not a path.
pub const STDLIB_ID: &str = "<standard library>";

macro_rules! headers {
    ($($name:literal)*) => {
        [$((concat!($name, ".chloreh"), include_str!(concat!("headers/", $name, ".chloreh")))),*]
    };
}

static HEADERS: [(&str, &str); 14] = headers! {
    "alloc2" "errors" "exit" "io" "locale" "math" "socket" "stddef" "stdlib" "string" "sys" "types" "watch" "wchar"
};

/// The text of the header that is imported by this name, such as `io.chloreh`.
pub(crate) fn header(name: &str) -> Option<&'static str> {
    HEADERS.iter().find(|header| header.0 == name).map(|header| header.1)
}

pub(crate) fn header_names() -> impl Iterator<Item = &'static str> {
    HEADERS.iter().map(|header| header.0)
}

/// A label or a constant of a header.
#[derive(Clone, Copy)]
pub(crate) struct Definition {
    pub header: &'static str,
    /// What a label invokes.
    pub native: Option<&'static Native>,
}

/// Each definition is a line of its own, and a routine's only string is its native name.
static DEFINITIONS: LazyLock<HashMap<&str, Definition>> = LazyLock::new(|| {
    let mut definitions = HashMap::new();
    for (header, text) in HEADERS {
        for line in text.lines() {
            let mut words = line.split(' ');
            let native = match words.next() {
                Some(":hidden") => line.split('"').nth(1).and_then(|name| native(name.as_bytes())),
                Some("set") => None,
                _ => continue,
            };
            definitions.extend(words.next().map(|name| (name, Definition { header, native })));
        }
    }
    definitions
});

/// What the standard headers define by this name.
pub(crate) fn definition(name: &str) -> Option<Definition> {
    DEFINITIONS.get(name).copied()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::library::{NATIVES, native};

    #[test]
    fn every_routine_of_a_header_has_a_native_with_the_effect_in_its_comment() {
        assert_eq!(header_names().count(), 14);
        let mut unused: BTreeSet<_> = NATIVES.iter().map(|native| native.name).collect();
        assert_eq!(unused.len(), NATIVES.len());
        for line in header_names()
            .flat_map(|name| header(name).unwrap().lines())
            .filter(|line| line.starts_with(':'))
        {
            let (code, comment) = line.split_once(" ; ( ").expect(line);
            let words: Vec<_> = code.split(' ').collect();
            let [":hidden", _, "pushp", "STDLIB_ID", "pushp", name, "invoke", "ret"] = words[..]
            else {
                panic!("{line}")
            };
            let native = native(name.trim_matches('"').as_bytes()).expect(line);
            let (before, after) = comment
                .split_once(')')
                .and_then(|(effect, _)| effect.split_once("--"))
                .expect(line);
            let cells = |side: &str| side.split_whitespace().count() as u8;
            assert_eq!(
                native.effect,
                (!before.contains("...")).then(|| (cells(before), cells(after))),
                "{line}"
            );
            unused.remove(native.name);
        }
        assert_eq!(Vec::from_iter(unused), ["cpy_str", "lseek_file", "wcpy_str"]);
        assert!(
            header("stdlib.chloreh").unwrap().contains(&format!("set STDLIB_ID \"{STDLIB_ID}\""))
        );
    }
}
