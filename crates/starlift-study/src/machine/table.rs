//! The transition table: a row for each state, and a column for each set of symbols that all states
//! treat alike. It is written so that `read` takes it back.

use std::collections::HashMap;

use starlift_runtime::ByteSet;
use starlift_syntax::internal::visible;

use super::alphabet::{Spelling, Unit};
use super::{Label, Machine, State};
use crate::Error;
use crate::columns::align;

pub fn write(machine: &Machine) -> Result<String, Error> {
    let edges = || machine.states.iter().flat_map(|state| &state.edges);
    if edges().any(|edge| matches!(edge.label, Label::Assertion(_) | Label::Probe(_))) {
        return Err(Error::new(
            "this automaton tests assertions, which a table cannot show; try the text format, or \
             the textbook DFA",
        ));
    }
    let columns = columns(&[machine]);
    // A heading with no symbol would be read as a title.
    let has_epsilon = edges().any(|edge| edge.label == Label::Epsilon)
        || (columns.is_empty() && machine.states.len() > 1);
    let numbered = !machine.states.iter().all(|state| is_plain(&state.name));
    let name = |id: usize| if numbered { id.to_string() } else { machine.name(id) };

    let mut header = vec![String::new(), "state".to_owned()];
    header.extend(columns.iter().map(|&symbols| heading(machine, symbols)));
    header.extend(has_epsilon.then(|| "ε".to_owned()));
    let mut rows = vec![header];
    for (id, state) in machine.states.iter().enumerate() {
        let marks = [if id == 0 { "->" } else { "" }, if state.accepting { "*" } else { "" }];
        let mut row = vec![marks.concat(), name(id)];
        let firsts = columns.iter().filter_map(|symbols| symbols.iter().next());
        row.extend(firsts.map(|symbol| cell(state.targets(symbol).map(name))));
        let free = state.edges.iter().filter(|edge| edge.label == Label::Epsilon);
        row.extend(has_epsilon.then(|| cell(free.map(|edge| name(edge.to)))));
        row.extend(comment(machine, state, numbered.then(|| visible(&machine.name(id)))));
        rows.push(row);
    }
    Ok(align(&rows))
}

/// The sets of symbols that all states of `machines` treat alike. They share an alphabet. A word
/// always has a column to itself, even without edges, or the rest might be read back as characters.
pub fn columns(machines: &[&Machine]) -> Vec<ByteSet> {
    let (mut columns, mut known, alphabet) = (Vec::new(), HashMap::new(), &machines[0].alphabet);
    for symbol in alphabet.symbols() {
        let states = machines.iter().flat_map(|machine| &machine.states).enumerate();
        let moves: Vec<_> =
            states.flat_map(|(id, state)| state.targets(symbol).map(move |to| (id, to))).collect();
        if !moves.is_empty() || usize::from(symbol) < alphabet.words.len() {
            let word = (alphabet.unit == Unit::Word).then_some(symbol);
            let column = *known.entry((moves, word)).or_insert_with(|| {
                columns.push(ByteSet::EMPTY);
                columns.len() - 1
            });
            columns[column] |= ByteSet::of(symbol);
        }
    }
    columns
}

fn heading(machine: &Machine, symbols: ByteSet) -> String {
    let label = machine.alphabet.label(symbols, Spelling::Exact);
    let needs_quotes = |c: char| c.is_whitespace() || r##"#;|"\[{"##.contains(c);
    // Bare, these would be read as a comment, a separator, a quotation mark, or the start of a longer cell.
    match label.as_str() {
        _ if machine.alphabet.unit == Unit::Word && label.contains(needs_quotes) => {
            format!("\"{}\"", label.replace('"', "\"\""))
        }
        "#" | "," | ";" | "\"" => format!(r"\{label}"),
        _ => label,
    }
}

/// Whether a name reads back as itself, alone and in a set. If one does not, all states get numbers.
fn is_plain(name: &str) -> bool {
    let fits = |(at, c): (usize, char)| c.is_alphanumeric() || (at > 0 && "_-.'′".contains(c));
    name != "Ø" && name.char_indices().all(fits)
}

fn cell(targets: impl Iterator<Item = String>) -> String {
    match &targets.collect::<Vec<_>>()[..] {
        [] => "-".into(),
        [one] => one.clone(),
        several => format!("{{{}}}", several.join(",")),
    }
}

fn comment(machine: &Machine, state: &State, name: Option<String>) -> Option<String> {
    let members = (!state.members.is_empty()).then(|| machine.members(state));
    let acting = state.edges.iter().filter(|edge| !edge.action.is_empty());
    let actions = acting.map(|edge| format!("to {}: {}", machine.name(edge.to), edge.action));
    let note = (!state.note.is_empty()).then(|| state.note.clone());
    let parts: Vec<_> = name.into_iter().chain(members).chain(note).chain(actions).collect();
    (!parts.is_empty()).then(|| format!("# {}", parts.join(" | ")))
}
