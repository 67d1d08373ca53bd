//! Text in aligned columns.

use unicode_width::UnicodeWidthStr;

/// A longer cell, such as a large class spelled out, does not widen its column.
const MAX_WIDTH: usize = 48;

/// The rows, one to a line, with at least two spaces between cells.
pub fn align(rows: &[Vec<String>]) -> String {
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for (column, cell) in rows.iter().flat_map(|row| row.iter().enumerate()) {
        if cell.width() <= MAX_WIDTH {
            widths[column] = widths[column].max(cell.width());
        }
    }
    let mut text = String::new();
    for row in rows {
        let padded = row.iter().zip(&widths).map(|(cell, width)| {
            format!("{cell}{}", " ".repeat(width.saturating_sub(cell.width()) + 2))
        });
        text += padded.collect::<String>().trim_end_matches(' ');
        text.push('\n');
    }
    text
}
