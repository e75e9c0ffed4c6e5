//! What the CSV and JSON of tournaments and hills share.

use std::io::{self, Write};

use serde_json::Value;
use tercet_corewar::operations::source::printable;

/// A quoted field that no spreadsheet takes for a formula.
pub fn csv_text(text: &str) -> String {
    let text = printable(text);
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    format!("\"{}{}\"", if is_formula { "'" } else { "" }, text.replace('"', "\"\""))
}

/// Writes an object with `pairings` as its last field. They are written one by one, since a tree of
/// them all would be large.
pub fn json_with_pairings(
    out: &mut dyn Write,
    head: &Value,
    pairings: impl Iterator<Item = Value>,
) -> io::Result<()> {
    let head = format!("{head:#}");
    write!(out, "{},\n  \"pairings\": [", head.trim_end_matches('}').trim_end())?;
    for (index, pairing) in pairings.enumerate() {
        let comma = if index == 0 { "" } else { "," };
        write!(out, "{comma}\n    {pairing}")?;
    }
    writeln!(out, "\n  ]\n}}")
}
