//! Cuts a line of a table into cells.
//!
//! A separator does not count after a backslash, in CSV quotes, or inside a class or a set of
//! states that starts a cell. A `#` that starts a cell starts a comment.

/// Far more than the 256 symbols of an alphabet need. Cutting stops after one more.
pub const MAX_CELLS: usize = 1000;

/// What stands between cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    /// Any run of white space. No cell is empty.
    Space,
    Mark(char),
}

impl Separator {
    fn matches(self, c: char) -> bool {
        match self {
            Separator::Space => c.is_whitespace(),
            Separator::Mark(mark) => c == mark,
        }
    }
}

pub fn split(line: &str, separator: Separator) -> Vec<String> {
    let is_padding = |c: char| c.is_whitespace() && separator != Separator::Mark(c);
    let (mut cells, mut rest) = (Vec::new(), line);
    loop {
        rest = rest.trim_start_matches(is_padding);
        if rest.starts_with('#') || (rest.is_empty() && separator == Separator::Space) {
            return cells;
        }
        let (mut cell, after) = unquote(rest, separator).unwrap_or_else(|| {
            let (guarded, after) = rest.split_at(guarded_len(rest, separator));
            (guarded.to_owned(), after)
        });
        let end = after.find(|c| separator.matches(c)).unwrap_or(after.len());
        let (tail, comment) =
            after[..end].split_once(" #").map_or((&after[..end], false), |t| (t.0, true));
        cell += tail.trim_end();
        cells.push(cell);
        let mut more = after[end..].chars();
        if more.next().is_none() || comment || cells.len() > MAX_CELLS {
            return cells;
        }
        rest = more.as_str();
    }
}

/// The contents of a cell in CSV quotes, and the text after it.
fn unquote(text: &str, separator: Separator) -> Option<(String, &str)> {
    let (mut cell, mut rest) = (String::new(), text.strip_prefix('"')?);
    loop {
        let (part, after) = rest.split_once('"')?;
        cell += part;
        match after.strip_prefix('"') {
            Some(more) => (cell, rest) = (cell + "\"", more),
            None => {
                let ends = after.chars().next().is_none_or(|c| c == ' ' || separator.matches(c));
                return ends.then_some((cell, after));
            }
        }
    }
}

/// The length of the escape, class or set that `text` starts with, or 0.
fn guarded_len(text: &str, separator: Separator) -> usize {
    let mut chars = text.char_indices();
    let mut depth = 0usize;
    while let Some((at, c)) = chars.next() {
        match c {
            '\\' => _ = chars.next(),
            '[' => depth += 1,
            // A bracket that stands alone is the label for itself.
            _ if at == 1 && depth == 1 && separator == Separator::Space && c.is_whitespace() => {
                break;
            }
            ']' if depth > 0 => depth -= 1,
            '{' if depth == 0 && !text[at + 1..].trim_start().starts_with(['}', ',', ';']) => {
                return text[at..].find('}').map_or(at, |close| at + close + 1);
            }
            _ if depth == 0 && (separator.matches(c) || c.is_whitespace()) => return at,
            _ => {}
        }
    }
    if depth == 0 { text.len() } else { 0 }
}
