//! The JSON form of an automaton. Keys that do not bear on the language are ignored.

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::{Draft, DraftState, at_line, quoted};
use crate::Error;

#[derive(Deserialize)]
struct Document<'a> {
    version: Option<u64>,
    #[serde(default)]
    word_symbols: Vec<String>,
    #[serde(borrow)]
    start: &'a RawValue,
    /// Left as text at first, to learn where each state stands in the file.
    #[serde(borrow)]
    states: Vec<&'a RawValue>,
}

#[derive(Deserialize)]
struct State {
    id: Value,
    #[serde(default)]
    accepting: bool,
    #[serde(default)]
    edges: Vec<Edge>,
}

#[derive(Deserialize)]
struct Edge {
    label: String,
    to: Value,
    #[serde(default)]
    assertion: bool,
}

pub(super) fn read(text: &str) -> Result<Draft, Error> {
    let document: Document = parse(text, 1)?;
    let breaks: Vec<_> = text.match_indices('\n').map(|(offset, _)| offset).collect();
    let line_at = |offset| 1 + breaks.partition_point(|&at| at < offset);
    let line_of = |raw: &RawValue| line_at(raw.get().as_ptr().addr() - text.as_ptr().addr());
    if let Some(version) = document.version.filter(|&version| version != 1) {
        let line = line_at(text.find("\"version\"").unwrap_or(0));
        return Err(at_line(line, format!("version {version} is not supported; only 1 is")));
    }
    let mut draft = Draft { to_accept: r#"give one "accepting": true"#, ..Draft::default() };
    for word in &document.word_symbols {
        draft.label(word, line_at(text.find("\"word_symbols\"").unwrap_or(0)));
    }
    for raw in document.states {
        let line = line_of(raw);
        let state: State = parse(raw.get(), line)?;
        let mut edges = Vec::new();
        for Edge { label, to, assertion } in state.edges {
            if assertion {
                let advice = "which cannot be read back; use the textbook DFA, which has none";
                return Err(at_line(line, format!("{} is an assertion, {advice}", quoted(&label))));
            }
            let index = draft.label(if label.is_empty() { "ε" } else { &label }, line);
            edges.push((index, name(to, line)?));
        }
        let name = name(state.id, line)?;
        draft.states.push(DraftState { line, name, accepting: state.accepting, edges });
    }
    let line = line_of(document.start);
    let start = name(parse(document.start.get(), line)?, line)?;
    let found = draft.states.iter().position(|state| state.name == start);
    draft.start =
        found.ok_or_else(|| at_line(line, format!("there is no state {}", quoted(&start))))?;
    Ok(draft)
}

/// Parses `text`, which starts on `first_line` of the file.
fn parse<'a, T: Deserialize<'a>>(text: &'a str, first_line: usize) -> Result<T, Error> {
    serde_json::from_str(text).map_err(|error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        at_line(first_line + error.line().saturating_sub(1), format!("bad JSON: {cause}"))
    })
}

fn name(id: Value, line: usize) -> Result<String, Error> {
    match id {
        Value::Number(number) => Ok(number.to_string()),
        Value::String(name) if !name.is_empty() => Ok(name),
        _ => Err(at_line(line, "a state's id must be a number or a name")),
    }
}
