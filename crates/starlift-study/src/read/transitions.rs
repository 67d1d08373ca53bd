//! Tables with a row for each transition: a state, an input and the new state.
//!
//! The same table may run across the page, with a column for each transition. Three columns could
//! also be a row for each state with two symbols, so this form needs evidence: headings that name
//! the fields, a mark on the very first cell, or inputs that are not the names of states.

use std::collections::{HashMap, HashSet};

use super::cells::{MAX_CELLS, Separator, split};
use super::labels::is_word;
use super::table::{Marked, cut, lines, targets};
use super::{Draft, DraftState, at_line, quoted};
use crate::Error;

/// What people call the three fields, in lower case and without spaces or punctuation.
const HEADINGS: [&str; 3] = [
    "state currentstate current presentstate oldstate from fromstate source sourcestate src",
    "input symbol inputsymbol event trigger action on read reads label letter char character",
    "newstate nextstate next new to tostate target targetstate destination dest dst",
];

/// How many lines a title above the headings may take.
const MAX_TITLE: usize = 3;

/// One slip can cut off many states, and the first few show where it is.
const MAX_STRAYS: usize = 3;

/// The cells of a transition, and its line.
type Record = (usize, Vec<String>);

/// A table whose shape is known.
struct Table {
    records: Vec<Record>,
    /// Which cell holds each of the three fields.
    columns: [usize; 3],
    /// The other cells that have a heading, such as notes.
    ignored: Vec<(usize, String)>,
}

/// `None` if `text` is not a table of this form.
pub(super) fn read(text: &str) -> Option<Result<Draft, Error>> {
    let lines = lines(text);
    let separators =
        ['\t', ',', ';', '|'].map(Separator::Mark).into_iter().chain([Separator::Space]);
    let tops = (0..lines.len().min(MAX_TITLE + 1))
        .flat_map(|top| separators.clone().map(move |s| (top, s)));
    let table = tops.into_iter().find_map(|(top, separator)| {
        // A title is a single cell.
        let is_title = |line: &(usize, &str)| {
            separator == Separator::Space || trimmed(split(line.1, separator)).len() < 2
        };
        lines[..top].iter().all(is_title).then(|| shape(&lines[top..], separator, top > 0))?
    })?;
    Some(draft(table))
}

fn trimmed(mut cells: Vec<String>) -> Vec<String> {
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

fn field(heading: &str) -> Option<usize> {
    let bare: String = heading.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect();
    HEADINGS.iter().position(|names| names.split(' ').any(|name| name == bare))
}

/// The table whose first record is headings that name the three fields.
fn named(records: &[Record]) -> Option<Table> {
    let [(_, headings), rest @ ..] = records else { return None };
    let place = |wanted| headings.iter().position(|heading| field(heading) == Some(wanted));
    let columns = [place(0)?, place(1)?, place(2)?];
    let others = headings.iter().cloned().enumerate();
    let ignored: Vec<_> =
        others.filter(|(at, text)| !text.is_empty() && !columns.contains(at)).collect();
    // With a row for each state, `on` and `next` may be two symbols among others.
    let column = |at: usize| rest.iter().filter_map(move |record| record.1.get(at));
    let states: HashSet<_> = column(columns[0]).map(|cell| Marked::new(cell).name).collect();
    let has_input =
        column(columns[1]).flat_map(|cell| targets(cell)).any(|name| !states.contains(name));
    (ignored.is_empty() || has_input).then(|| Table { records: rest.to_vec(), columns, ignored })
}

/// The table that `lines` hold, down the page or across it.
fn shape(lines: &[(usize, &str)], separator: Separator, has_title: bool) -> Option<Table> {
    let record = |&(number, line): &(usize, &str)| {
        let mut cells = trimmed(cut(line, separator));
        if separator == Separator::Space {
            rejoin(&mut cells);
        }
        (number, cells)
    };
    if record(&lines[0]).1.len() < 2 {
        return None;
    }
    let down: Vec<Record> = lines.iter().map(record).collect();
    let width = down.iter().map(|record| record.1.len()).max()?;
    let across = (down.len() == 3 && width <= MAX_CELLS).then(|| {
        let column =
            |at| down.iter().map(|record| record.1.get(at).cloned().unwrap_or_default()).collect();
        (0..width).map(|at| (down[0].0, trimmed(column(at)))).collect::<Vec<Record>>()
    });
    if let Some(table) = named(&down).or_else(|| named(across.as_ref()?)) {
        return Some(table);
    }
    let unnamed = |records: Vec<Record>| {
        let [(_, top), rest @ ..] = &records[..] else { return None };
        let name = |cell: &String| Marked::new(cell).name.to_owned();
        let states: HashSet<_> =
            records.iter().filter_map(|record| record.1.first()).map(name).collect();
        // With a row for each state, the second cells would hold only states, sets of them and dashes.
        let seconds = || rest.iter().filter_map(|record| record.1.get(1));
        let has_inputs = !seconds().any(|cell| states.contains(cell))
            && seconds().flat_map(|cell| targets(cell)).any(|name| !states.contains(name));
        let is_marked = Marked::new(top.first()?).name != top[0];
        let is_heading = top.iter().all(|cell| is_word(cell))
            && has_inputs
            && rest.iter().any(|record| record.1.first().is_some_and(|cell| name(cell) != *cell))
            && !rest.iter().flat_map(|record| &record.1).any(|cell| top.contains(&name(cell)));
        let fits = top.len() == 3 && rest.iter().all(|record| record.1.len() <= 3);
        (fits && (is_marked || is_heading)).then(|| records[usize::from(!is_marked)..].to_vec())
    };
    // Three transitions make a square, which goes the way in which its inputs are not states.
    let mut ways: Vec<_> = [Some(down), across].into_iter().flatten().filter_map(unnamed).collect();
    let mixed = |records: &[Record]| {
        let names = |at: usize| {
            records.iter().filter_map(move |r| r.1.get(at)).map(|cell| Marked::new(cell).name)
        };
        names(1).any(|input| names(0).chain(names(2)).any(|state| state == input))
    };
    ways.sort_by_key(|records| records.len() == 3 && mixed(records));
    let records = ways.into_iter().next().filter(|_| !has_title)?;
    Some(Table { records, columns: [0, 1, 2], ignored: Vec::new() })
}

/// Spaces also cut `new state` and `-> p` in two. A `*` after the first cell is a symbol.
fn rejoin(cells: &mut Vec<String>) {
    let mut is_first = true;
    cells.dedup_by(|next, cell| {
        let is_mark = Marked::new(cell).name.is_empty() && (is_first || cell.contains(['-', '→']));
        let joins = is_mark || (field(next).is_some() && field(&format!("{cell}{next}")).is_some());
        if joins {
            cell.push_str(next);
        }
        is_first &= joins;
        joins
    });
}

fn draft(Table { records, columns, ignored }: Table) -> Result<Draft, Error> {
    let [state, input, target] = columns;
    let to_accept = "mark one with * before its name, in a row of its own if it has no transition";
    let mut states =
        States { draft: Draft { to_accept, ..Draft::default() }, ids: HashMap::new(), start: None };
    let mut has_row = HashSet::new();
    for (line, cells) in &records {
        let is_ignored = |at| ignored.iter().any(|column| column.0 == at);
        let cell = |at: usize| cells.get(at).filter(|_| !is_ignored(at)).map_or("", String::as_str);
        if (0..cells.len()).all(|at| cell(at).is_empty()) {
            continue;
        }
        // Marks may have cells of their own before the state's.
        let marks = 0..if state < input.min(target) { state } else { 0 };
        let others = (marks.end..cells.len()).filter(|at| !columns.contains(at));
        if let Some(extra) = others.map(cell).find(|cell| !cell.is_empty()) {
            let advice = "a transition is a state, an input and a new state";
            return Err(at_line(
                *line,
                format!("{} is one cell too many; {advice}", quoted(extra)),
            ));
        }
        let from = states.enter(&marks.chain([state]).map(cell).collect::<String>(), *line)?;
        has_row.insert(from);
        if cell(target).is_empty() && !matches!(cell(input), "" | "-") {
            let advice = "write - if there is none";
            return Err(at_line(
                *line,
                format!("the input {} has no new state; {advice}", quoted(cell(input))),
            ));
        }
        let is_list = cell(target).starts_with('{')
            || cell(target).contains(',')
            || targets(cell(target)).is_empty();
        let names = if is_list { targets(cell(target)) } else { vec![cell(target)] };
        for name in names {
            let to = states.enter(name, *line)?;
            let label =
                states.draft.label(if cell(input).is_empty() { "ε" } else { cell(input) }, *line);
            let name = states.draft.states[to].name.clone();
            states.draft.states[from].edges.push((label, name));
        }
    }
    if states.draft.states.is_empty() {
        return Err(Error::new("the table has no transitions below its heading"));
    }
    let ignored = ignored
        .iter()
        .map(|(_, heading)| format!("the cells headed {} are ignored", quoted(heading)));
    let warnings = ignored.chain(states.strays(&has_row)).collect();
    Ok(Draft { start: states.start.unwrap_or(0), warnings, ..states.draft })
}

/// The states so far. One is defined by being mentioned, and a mark on any mention counts.
struct States {
    draft: Draft,
    ids: HashMap<String, usize>,
    start: Option<usize>,
}

impl States {
    /// A misspelt name makes a state of its own, which either has no row or cannot be reached.
    fn strays(&self, has_row: &HashSet<usize>) -> Vec<String> {
        let states = &self.draft.states;
        let (mut reached, mut pending) = (HashSet::new(), vec![self.start.unwrap_or(0)]);
        while let Some(id) = pending.pop() {
            if reached.insert(id) {
                pending.extend(states[id].edges.iter().map(|(_, name)| self.ids[name]));
            }
        }
        let doubt = |(id, state): (usize, &DraftState)| {
            let doubt = match (has_row.contains(&id) || state.accepting, reached.contains(&id)) {
                (false, _) => "has no row, so it is read as a dead end that does not accept",
                (true, false) => "cannot be reached from the start",
                (true, true) => return None,
            };
            Some(format!("line {}: state {} {doubt}", state.line, quoted(&state.name)))
        };
        states.iter().enumerate().filter_map(doubt).take(MAX_STRAYS).collect()
    }

    fn enter(&mut self, cell: &str, line: usize) -> Result<usize, Error> {
        let Marked { start, accepting, name } = Marked::new(cell);
        if name.is_empty() {
            return Err(at_line(line, "the state has no name"));
        }
        let states = &mut self.draft.states;
        let id = *self.ids.entry(name.into()).or_insert_with(|| {
            states.push(DraftState { line, name: name.into(), accepting, edges: Vec::new() });
            states.len() - 1
        });
        states[id].accepting |= accepting;
        match self.start.filter(|&first| start && first != id) {
            Some(first) => {
                let first = quoted(&states[first].name);
                Err(at_line(line, format!("a second start state; the first is {first}")))
            }
            None => {
                self.start = self.start.or(start.then_some(id));
                Ok(id)
            }
        }
    }
}
