//! Prints results as a Markdown table, padded so that it also reads well in a terminal. Rows are
//! printed as they come, because a whole run is long.

/// A table whose heading has been printed.
#[derive(Debug)]
pub struct Table {
    columns: Vec<Column>,
}

/// A column's title, alignment and least width.
#[derive(Debug)]
pub struct Column {
    title: String,
    width: usize,
    numeric: bool,
}

impl Column {
    pub fn text(title: &str, width: usize) -> Column {
        Column { title: title.to_owned(), width: width.max(title.len()).max(1), numeric: false }
    }

    pub fn number(title: &str) -> Column {
        Column { numeric: true, ..Column::text(title, 8) }
    }
}

impl Table {
    /// Prints the heading.
    pub fn start(columns: Vec<Column>) -> Table {
        let table = Table { columns };
        table.row(table.columns.iter().map(|column| column.title.clone()));
        table.row(
            table.columns.iter().map(|column| {
                "-".repeat(column.width - 1) + if column.numeric { ":" } else { "-" }
            }),
        );
        table
    }

    /// Prints a row. Missing cells at its end are blank.
    pub fn row(&self, cells: impl IntoIterator<Item = String>) {
        let mut cells = cells.into_iter();
        for &Column { width, numeric, .. } in &self.columns {
            let cell = cells.next().unwrap_or_default().replace('|', "\\|");
            if numeric { print!("| {cell:>width$} ") } else { print!("| {cell:width$} ") }
        }
        println!("|");
    }
}

/// A figure with at least three significant digits.
pub fn figure(value: f64) -> String {
    // A value that rounds up to a power of ten needs one decimal fewer.
    let decimals = (2.0 - (value * 1.0005).log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{value:.decimals$}")
}

/// A ratio, such as `1.52x`.
pub fn ratio(value: f64) -> String {
    figure(value) + "x"
}
