//! `file:` URIs and paths.

use std::fmt::Write;
use std::path::{Path, PathBuf};

/// The path, if the URI is that of a local file. Characters may be escaped or not.
pub(crate) fn to_path(uri: &str) -> Option<PathBuf> {
    let (_, rest) =
        uri.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))?;
    let path = rest.strip_prefix("//localhost").or(rest.strip_prefix("//")).unwrap_or(rest);
    let (mut rest, mut bytes) = (path.starts_with('/').then_some(path)?.as_bytes(), Vec::new());
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    while let [first, after @ ..] = rest {
        let (byte, after) = match rest {
            [b'%', high, low, after @ ..]
                if let Some((high, low)) = digit(high).zip(digit(low)) =>
            {
                ((high * 16 + low) as u8, after)
            }
            _ => (*first, after),
        };
        bytes.push(byte);
        rest = after;
    }
    #[cfg(unix)]
    let path = <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes);
    // A drive letter comes after a slash.
    #[cfg(not(unix))]
    let path = String::from_utf8_lossy(&bytes[1..]).into_owned();
    Some(path.into())
}

pub(crate) fn from_path(path: &Path) -> String {
    let mut uri = String::from("file://");
    #[cfg(unix)]
    let bytes = path.as_os_str().as_encoded_bytes();
    #[cfg(not(unix))]
    let text =
        format!("/{}", path.to_string_lossy().trim_start_matches(r"\\?\").replace('\\', "/"));
    #[cfg(not(unix))]
    let bytes = text.as_bytes();
    for &byte in bytes {
        match byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            true => uri.push(byte.into()),
            false => _ = write!(uri, "%{byte:02X}"),
        }
    }
    uri
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn spaces_and_accents_may_be_escaped_or_not() {
        let path = Path::new("/my café/100%.red");
        assert_eq!(from_path(path), "file:///my%20caf%C3%A9/100%25.red");
        for uri in [&from_path(path), "file:///my café/100%.red", "file:/my%20caf%c3%a9/100%.red"]
        {
            assert_eq!(to_path(uri).as_deref(), Some(path));
        }
        assert_eq!(to_path("untitled:Untitled-1"), None);
    }
}
