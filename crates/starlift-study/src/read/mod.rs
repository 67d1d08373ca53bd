//! Automata that people typed, as a table or as JSON.
//!
//! Both readers make a [`Draft`], in which states still have names and labels are still text, and
//! everything remembers its line. One function checks a draft and makes the automaton.

mod cells;
mod json;
mod table;

use std::collections::{BTreeMap, HashMap};

use starlift_syntax::internal::{self as syntax, CharSet, Class, Config, HirKind, visible};

use crate::machine::alphabet::{Alphabet, Unit};
use crate::machine::{Label, Machine, State};
use crate::{Error, signs};

/// An automaton that was read, and what in its file may not mean what its author thinks.
#[derive(Debug)]
pub struct Reading {
    pub nfa: Machine,
    pub warnings: Vec<String>,
}

#[derive(Debug, Default)]
struct Draft {
    start: usize,
    states: Vec<DraftState>,
    /// Each with its line. Edges refer to them by index.
    labels: Vec<(String, usize)>,
    /// How this kind of file marks an accepting state.
    to_accept: &'static str,
}

#[derive(Debug)]
struct DraftState {
    line: usize,
    name: String,
    accepting: bool,
    /// A label's index, and the name of the target.
    edges: Vec<(usize, String)>,
}

fn at_line(line: usize, message: impl std::fmt::Display) -> Error {
    Error::new(format_args!("line {line}: {message}"))
}

/// `text` in quotes, cut short if it is long.
fn quoted(text: &str) -> String {
    let cut = text.floor_char_boundary(40);
    format!("'{}{}'", visible(&text[..cut]), if cut < text.len() { "..." } else { "" })
}

pub fn read(text: &str) -> Result<Reading, Error> {
    let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n");
    // Comments, Markdown fences and a spreadsheet's separator line become blank, to keep the count.
    let is_aside = |line: &str| {
        let line = line.trim_start();
        ["#", "\"#", "//", "```", "sep="].iter().any(|start| line.starts_with(start))
    };
    let lines: Vec<_> = text.lines().map(|line| if is_aside(line) { "" } else { line }).collect();
    let text = lines.join("\n");
    match text.trim_start().strip_prefix('{') {
        Some(rest) if rest.trim_start().starts_with(['"', '}']) => json::read(&text)?.finish(),
        _ => table::read(&text),
    }
}

impl Draft {
    fn finish(mut self) -> Result<Reading, Error> {
        self.states[..=self.start].rotate_right(1);
        let mut ids = HashMap::new();
        for (id, state) in self.states.iter().enumerate() {
            if let Some(other) = ids.insert(state.name.as_str(), id) {
                let lines = [state.line, self.states[other].line];
                let (first, last) = (lines[0].min(lines[1]), lines[0].max(lines[1]));
                let name = quoted(&state.name);
                return Err(at_line(
                    last,
                    format!("state {name} is already defined on line {first}"),
                ));
            }
        }
        let (alphabet, labels) = self.alphabet()?;
        let mut states = Vec::new();
        for (id, draft) in self.states.iter().enumerate() {
            let name =
                if draft.name == id.to_string() { String::new() } else { draft.name.clone() };
            let mut state = State { name, accepting: draft.accepting, ..State::default() };
            // Edges are merged by target, so that a state with many takes linear time.
            let mut parallel: BTreeMap<usize, State> = BTreeMap::new();
            for (label, target) in &draft.edges {
                let to = ids.get(target.as_str()).ok_or_else(|| {
                    at_line(draft.line, format!("there is no state {}", quoted(target)))
                })?;
                parallel.entry(*to).or_default().link(labels[*label].clone(), *to, String::new());
            }
            state.edges.extend(parallel.into_values().flat_map(|same_target| same_target.edges));
            states.push(state);
        }
        Ok(Reading { nfa: Machine::new(alphabet, states), warnings: self.doubts() })
    }

    fn doubts(&self) -> Vec<String> {
        let suspects = self.labels.iter().filter(|(label, _)| signs::may_mean_epsilon(label));
        let doubts = suspects.map(|(label, line)| {
            format!(
                "line {line}: '{label}' is read as the character {label}, not as the empty string; \
                 write ε or eps for the empty string, or [{label}] for the character"
            )
        });
        let none_accepts = !self.states.iter().any(|state| state.accepting);
        let advice =
            format!("no state is accepting, so every text is rejected; {}", self.to_accept);
        doubts.chain(none_accepts.then_some(advice)).collect()
    }

    /// The alphabet, and each label in terms of it.
    fn alphabet(&self) -> Result<(Alphabet, Vec<Label>), Error> {
        let classes =
            self.labels.iter().map(|(text, line)| class(text).map_err(|e| at_line(*line, e)));
        let classes: Vec<Option<Class>> = classes.collect::<Result<_, _>>()?;
        let sets: Option<Vec<_>> = classes.iter().flatten().map(Class::to_chars).collect();
        let alphabet = sets.map_or(Ok(Alphabet::bytes()), Alphabet::separating)?;
        let labels = classes.iter().zip(&self.labels).map(|(class, (text, line))| {
            let Some(class) = class else { return Ok(Label::Epsilon) };
            let symbols = match alphabet.unit {
                Unit::Char => class.to_chars().map(|set| alphabet.symbols_in(&set)),
                Unit::Byte => class.to_bytes().map(|set| {
                    set.ranges().iter().flat_map(|&(first, last)| first..=last).collect()
                }),
            };
            let mixed = format!("{} is not ASCII, and other labels are raw bytes", quoted(text));
            symbols.map(Label::Symbols).ok_or_else(|| at_line(*line, mixed))
        });
        let labels = labels.collect::<Result<_, _>>()?;
        Ok((alphabet, labels))
    }
}

/// What a label reads: nothing, one character, or any member of a class.
fn class(label: &str) -> Result<Option<Class>, String> {
    let one = |c| Some(Class::Unicode(CharSet::from_ranges([(c, c)])));
    if signs::is_epsilon(label) || matches!(label, "eps" | "epsilon") {
        return Ok(None);
    } else if let Ok(c) = label.parse() {
        return Ok(one(c));
    }
    let parsed = syntax::parse(label, &Config { utf8: false, ..Config::default() })
        .map_err(|error| format!("bad label {}: {}", quoted(label), error.message()))?;
    let class = match parsed.hir.into_kind() {
        HirKind::Class(class) => Some(class),
        HirKind::Literal(bytes) => match *bytes {
            [byte] => Some(Class::Bytes(syntax::ByteRanges::from_ranges([(byte, byte)]))),
            _ => String::from_utf8_lossy(&bytes).parse().ok().and_then(one),
        },
        _ => None,
    };
    let advice = r"write one character, a class such as [a-z] or \d, or ε";
    class.map(Some).ok_or_else(|| format!("bad label {}: {advice}", quoted(label)))
}
