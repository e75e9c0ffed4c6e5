//! When `tercet` acts as pMARS without being given the command `pmars`, and as which build.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use tercet_corewar::operations::EXTENSIONS;
use tercet_corewar::operations::files::has_extension;
use tercet_corewar::operations::source::excerpt;

use super::arguments::is_flags;
use crate::program::CommandLine;

/// The options that may stand before any command.
const GLOBAL_OPTIONS: [&str; 2] = ["--dialect", "--threads"];

/// Puts in the command `pmars` if the program's name or its arguments call for it.
pub fn with_command<Cli: CommandLine>(mut arguments: Vec<OsString>) -> Vec<OsString> {
    if let [program, words @ ..] = &arguments[..]
        && (pmars_name(program).is_some() || only_pmars_takes::<Cli>(words))
    {
        arguments.insert(1, "pmars".into());
    }
    arguments
}

/// Whether the program's name or `TERCET_PMARS` asks for pMARS's server build.
pub fn is_server() -> Result<bool, String> {
    let build = std::env::var_os("TERCET_PMARS").unwrap_or_default();
    if build.eq_ignore_ascii_case("server") {
        return Ok(true);
    }
    if !build.is_empty() {
        let build = excerpt(&build.to_string_lossy());
        return Err(format!("TERCET_PMARS is `{build}`, and can only be `server` or empty"));
    }
    let program = std::env::args_os().next().unwrap_or_default();
    Ok(pmars_name(&program).is_some_and(|name| name.contains("server")))
}

/// The program's name in lower case, if it starts with `pmars`.
fn pmars_name(program: &OsStr) -> Option<String> {
    let name = Path::new(program).file_name()?.to_string_lossy().to_lowercase();
    name.starts_with("pmars").then_some(name)
}

/// A script that resolves its link to `pmars` starts `tercet -b a.red b.red`.
fn only_pmars_takes<Cli: CommandLine>(words: &[OsString]) -> bool {
    let [first, rest @ ..] = without_global_options(words) else { return false };
    let text = first.to_string_lossy();
    if Cli::is_command(&text) {
        return false;
    }
    // In `tercet -s 800 battle a.red`, an option is merely misplaced.
    let is_command =
        |word: &OsString| word.to_str().is_some_and(Cli::is_command) && !Path::new(word).exists();
    if rest.iter().any(is_command) {
        return false;
    }
    // A flag by itself, such as `-V`, is no battle.
    if is_flags(&text) { !rest.is_empty() } else { is_warrior::<Cli>(Path::new(first)) }
}

fn without_global_options(mut words: &[OsString]) -> &[OsString] {
    while let Some(word) = words.first().and_then(|word| word.to_str()) {
        let name = word.split('=').next().unwrap_or_default();
        if !GLOBAL_OPTIONS.contains(&name) {
            break;
        }
        let length = if name == word { 2 } else { 1 };
        words = words.get(length..).unwrap_or_default();
    }
    words
}

/// A warrior's file, or `-` or `3-` for standard input. A mistyped command is neither.
fn is_warrior<Cli: CommandLine>(path: &Path) -> bool {
    let count = path.to_str().and_then(|word| word.strip_suffix('-'));
    if count.is_some_and(|count| count.bytes().all(|byte| byte.is_ascii_digit())) {
        return true;
    }
    has_extension(path, EXTENSIONS) || path.is_file() && !Cli::is_other_language(path)
}
