//! Transition tables, as people type them or as a spreadsheet saves them.
//!
//! The first line names the symbols, and each later one is a state: its marks, its name, and a cell
//! for each symbol. The first state's line shows which separator is in use.

use super::cells::{MAX_CELLS, Separator, split};
use super::labels::{Vocabulary, class, is_word};
use super::{Draft, DraftState, Reading, at_line, quoted};
use crate::Error;

const START_MARKS: [&str; 4] = ["->", "=>", "→", ">"];

pub(super) fn read(text: &str, vocabulary: Vocabulary) -> Result<Reading, Error> {
    let lines = lines(text);
    let [(header_line, header), rows @ ..] = &lines[..] else {
        return Err(Error::new("there is no automaton: expected a transition table, or JSON"));
    };
    if rows.is_empty() {
        return Err(at_line(*header_line, "the table has no states below its heading"));
    }
    let found = |&mark: &char| split(rows[0].1, Separator::Mark(mark)).len() > 1;
    let in_header = |&mark: &char| split(header, Separator::Mark(mark)).len() > 1;
    let mark = ['\t', ',', ';', '|'].into_iter().filter(found).find(in_header);
    let by = |separator| {
        let rows = rows.iter().map(|&(number, line)| Row::new(number, cut(line, separator)));
        draft(*header_line, cut(header, separator), rows.collect::<Result<_, _>>()?, vocabulary)
    };
    let Some(mark) = mark else { return by(Separator::Space)?.finish(vocabulary) };
    // The mark may be part of a cell after all, and tabs may merely line cells up.
    let by_space = || by(Separator::Space).ok().filter(|draft| !draft.labels.is_empty());
    by(Separator::Mark(mark))
        .and_then(|draft| draft.finish(vocabulary))
        .or_else(|error| by_space().and_then(|draft| draft.finish(vocabulary).ok()).ok_or(error))
}

/// The lines that have cells, each with its number.
pub fn lines(text: &str) -> Vec<(usize, &str)> {
    (1..).zip(text.lines()).filter(|(_, line)| has_content(line)).collect()
}

/// The cells of a line, which in Markdown has a bar at each end.
pub fn cut(line: &str, separator: Separator) -> Vec<String> {
    match separator {
        Separator::Mark('|') => split(line.trim().trim_matches('|'), separator),
        _ => split(line, separator),
    }
}

/// Whether a line is more than empty cells or a rule. A heading may be as bare as `+ -`.
fn has_content(line: &str) -> bool {
    let only = |marks: &str| line.chars().all(|c| c.is_whitespace() || marks.contains(c));
    !(only(",;|\"") || only("|-+=:") && (line.contains("--") || line.contains("==")))
}

/// A state's name, and the marks around it.
pub struct Marked<'a> {
    pub start: bool,
    pub accepting: bool,
    pub name: &'a str,
}

impl Marked<'_> {
    pub fn new(mut name: &str) -> Marked<'_> {
        let (mut start, mut accepting) = (false, false);
        loop {
            if let Some(rest) = START_MARKS.iter().find_map(|mark| name.strip_prefix(mark)) {
                (name, start) = (rest.trim_start(), true);
            } else if let Some(rest) = name.strip_prefix('*').or(name.strip_suffix('*')) {
                (name, accepting) = (rest.trim(), true);
            } else {
                return Marked { start, accepting, name };
            }
        }
    }
}

struct Row {
    line: usize,
    start: bool,
    accepting: bool,
    name: String,
    cells: Vec<String>,
}

impl Row {
    fn new(line: usize, cells: Vec<String>) -> Result<Row, Error> {
        let (mut start, mut accepting) = (false, false);
        let mut cells = cells.into_iter();
        // Marks may touch the name, or have cells of their own.
        while let Some(cell) = cells.next() {
            let marked = Marked::new(&cell);
            let name = marked.name;
            (start, accepting) = (start || marked.start, accepting || marked.accepting);
            if !name.is_empty() {
                return Ok(Row {
                    line,
                    start,
                    accepting,
                    name: name.into(),
                    cells: cells.collect(),
                });
            }
        }
        Err(at_line(line, "the state has no name"))
    }
}

fn draft(
    header_line: usize,
    mut header: Vec<String>,
    mut rows: Vec<Row>,
    vocabulary: Vocabulary,
) -> Result<Draft, Error> {
    if header.len() > MAX_CELLS {
        return Err(at_line(header_line, format!("a table can have at most {MAX_CELLS} columns")));
    }
    // A spreadsheet pads every line to the length of the longest.
    while header.pop_if(|cell| cell.is_empty()).is_some() {}
    // Above the names there may be a caption, which is known by not being a symbol or by the width.
    let blanks = header.iter().take_while(|cell| cell.is_empty()).count();
    header.drain(..blanks);
    let is_symbol = header.first().is_none_or(|cell| cell != "δ" && class(cell).is_ok());
    // If all of the heading is words, only the width can tell.
    let starts_with_word = vocabulary == Vocabulary::Words
        && header.iter().all(|cell| is_word(cell) || class(cell).is_ok_and(|read| read.is_none()))
        && header.first().is_some_and(|cell| !cell.to_lowercase().starts_with("state"))
        && rows.iter().all(|row| row.cells.len() == header.len());
    let is_wider = blanks == 0 && rows.iter().all(|row| row.cells.len() + 1 == header.len());
    let caption = (!(is_symbol || starts_with_word) || is_wider).then(|| header.remove(0));
    let warning = caption.filter(|caption| Marked::new(caption).start).map(|_| {
        format!(
            "line {header_line} is read as the heading; if it is a transition, put the heading \
             state,input,new state above it"
        )
    });
    if header.is_empty() && (rows.len() > 1 || !rows[0].cells.is_empty()) {
        return Err(at_line(
            header_line,
            "the heading has no symbols; if it is a title, start it with #",
        ));
    }
    if header.iter().any(String::is_empty) {
        return Err(at_line(header_line, "a column has no symbol"));
    }

    let mut starts = rows.iter().enumerate().filter(|(_, row)| row.start);
    let start = starts.next().map_or(0, |(index, _)| index);
    if let Some((_, second)) = starts.next() {
        let first = quoted(&rows[start].name);
        return Err(at_line(second.line, format!("a second start state; the first is {first}")));
    }
    for row in &mut rows {
        while row.cells.len() > header.len() && row.cells.pop_if(|c| c.is_empty()).is_some() {}
        if row.cells.len() != header.len() {
            let (name, wanted, found) = (quoted(&row.name), header.len(), row.cells.len());
            let counts = format!(
                "needs a cell for each symbol on line {header_line}: expected {wanted}, found {found}"
            );
            return Err(at_line(row.line, format!("state {name} {counts}; write - for no edge")));
        }
    }
    // A DFA's states are often named by sets, such as {p,q}: a name wins over a list.
    let names: std::collections::HashSet<_> = rows.iter().map(|row| row.name.as_str()).collect();
    let mut seen = std::collections::HashSet::new();
    let again =
        rows.iter().find(|row| !seen.insert(&row.name)).filter(|_| vocabulary == Vocabulary::Words);
    if let Some(Row { line, name, .. }) = again {
        let first = rows.iter().find(|row| row.name == *name).map_or(*line, |row| row.line);
        let advice = "for a row for each transition, write the heading state,input,new state";
        return Err(at_line(
            *line,
            format!("state {} is already defined on line {first}; {advice}", quoted(name)),
        ));
    }
    let states = rows.iter().map(|row| {
        let edges = row.cells.iter().enumerate().flat_map(|(column, cell)| {
            let targets =
                if names.contains(cell.as_str()) { vec![&cell[..]] } else { targets(cell) };
            targets.into_iter().map(move |target| (column, target.to_owned()))
        });
        let Row { line, accepting, .. } = *row;
        DraftState { line, name: row.name.clone(), accepting, edges: edges.collect() }
    });
    let labels = header.into_iter().map(|label| (label, header_line)).collect();
    let (to_accept, warnings) = ("mark one with * before its name", Vec::from_iter(warning));
    Ok(Draft { start, states: states.collect(), labels, warnings, to_accept, ..Draft::default() })
}

/// The names in a cell, which may be a set.
pub fn targets(cell: &str) -> Vec<&str> {
    let list = cell.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(cell);
    let names = list.split(|c: char| c == ',' || c.is_whitespace());
    names.filter(|name| !matches!(*name, "" | "-" | "–" | "—" | "∅" | "Ø")).collect()
}
