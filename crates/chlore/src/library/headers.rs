//! The built-in headers, as Chlore source.

/// What stands for the standard library in `open` and `invoke`. It is not a path.
pub(crate) const STDLIB_ID: &str = "<standard library>";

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
