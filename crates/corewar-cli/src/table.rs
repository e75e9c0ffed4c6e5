//! Columns of text for the terminal.

use std::ops::Range;

use tercet_corewar::operations::source::excerpt;
use unicode_width::UnicodeWidthStr;

/// A table whose columns of text are set to the left, and whose others are set to the right.
pub struct Table {
    text_columns: Range<usize>,
    rows: Vec<Vec<String>>,
}

impl Table {
    /// One whose first columns are text.
    pub fn new(text_columns: usize, headings: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self::with_text_in(0..text_columns, headings)
    }

    pub fn with_text_in(
        text_columns: Range<usize>,
        headings: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Self {
        let mut table = Self { text_columns, rows: Vec::new() };
        table.row(headings);
        table
    }

    /// Adds a row. Its cells may hold the user's text, so they are made short and printable.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) {
        self.rows.push(cells.into_iter().map(|cell| excerpt(cell.as_ref().trim())).collect());
    }
}

impl std::fmt::Display for Table {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let width = |column| {
            self.rows
                .iter()
                .filter_map(|row| row.get(column))
                .map(|cell: &String| cell.width())
                .max()
        };
        let widths: Vec<usize> = (0..).map_while(width).collect();
        for row in &self.rows {
            let cells = row.iter().enumerate().map(|(column, cell)| {
                let padding = " ".repeat(widths[column] - cell.width());
                if self.text_columns.contains(&column) {
                    format!("{cell}{padding}")
                } else {
                    padding + cell
                }
            });
            writeln!(f, "{}", cells.collect::<Vec<_>>().join("  ").trim_end())?;
        }
        Ok(())
    }
}
