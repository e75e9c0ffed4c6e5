//! The literal formats of `putfmt`, whose letters are not those of C's `printf`.

use tercet_source::{Diagnostic, Span, excerpt};

use super::{Cell, Linter, width_of};
use crate::graph::Type;
use crate::library::{Conversion, Piece, pieces, string_at};

impl Linter<'_, '_> {
    /// Follows a call of `putfmt`.
    pub(super) fn formatted(&mut self) {
        let Some(&Cell::Text(address, span)) = self.cells.last() else {
            self.consume(Type::L);
            return self.end_run();
        };
        self.cells.pop();
        let format = string_at(&self.names.strings, address).unwrap_or_default().to_vec();
        for piece in pieces(&format) {
            match piece {
                Piece::Text(_) => {}
                Piece::Unknown(rest) => self.diagnostics.push(unknown_conversion(rest, span)),
                Piece::Conversion(conversion) => {
                    let is_string = matches!(self.cells.last(), Some(Cell::Text(..) | Cell::Block));
                    if is_string && conversion == Conversion::Decimal(Type::S) {
                        let message = "`%s` prints a 16-bit number, but it is given a string";
                        let warning = Diagnostic::warning("format", span, message);
                        self.diagnostics.push(warning.with_help("`%t` prints a string"));
                    }
                    self.consume(width_of(conversion));
                }
            }
        }
    }
}

/// `rest` is the format after a `%` that starts no conversion.
fn unknown_conversion(rest: &[u8], span: Span) -> Diagnostic {
    let rest = String::from_utf8_lossy(rest);
    let flags = rest.chars().take_while(|c| "0123456789-+#.*".contains(*c)).count();
    let letter = rest[flags..].chars().next().filter(char::is_ascii_alphabetic);
    let help = match letter {
        None => "write `%%` for a percent sign",
        Some(_) if flags > 0 => {
            "there are no widths or flags: `%l` prints a number, and `%t` a string"
        }
        Some('d') => "`%l` prints a number",
        Some('u') => "`%uc`, `%us` and `%ui` print an unsigned number",
        Some('x' | 'X') => "`%xc`, `%xs` and `%xi` print hexadecimal, and `%p` a whole cell of it",
        Some('o') => "`%oc`, `%os` and `%oi` print octal",
        Some('e' | 'f' | 'g') => "Chlore has no floating point; `%l` prints a number",
        Some(_) => "`%l` prints a number, `%h` a character and `%t` a string",
    };
    let shown: String = rest.chars().take(flags + 1).collect();
    let message =
        format!("`putfmt` does not know `%{}`, and stops printing there", excerpt(&shown));
    Diagnostic::warning("format", span, message).with_help(help)
}
