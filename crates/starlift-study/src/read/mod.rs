//! Automata that people typed or saved: tables of two shapes, JSON, and JFLAP's files.
//!
//! Each reader makes a [`Draft`], in which states still have names and labels are still text, and
//! everything remembers its line. One function checks a draft and makes the automaton.

mod cells;
mod jflap;
mod json;
mod labels;
mod table;
mod transitions;

use std::collections::{BTreeMap, HashMap};

use starlift_syntax::internal::visible;

use self::labels::Vocabulary;
use crate::machine::alphabet::Unit;
use crate::machine::{Machine, State};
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
    /// The index of each label that was added by its text.
    indices: HashMap<String, usize>,
    warnings: Vec<String>,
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
    if jflap::is_xml(&text) {
        return jflap::read(&text);
    }
    // Comments, Markdown fences and a spreadsheet's separator line become blank, to keep the count.
    let is_aside = |line: &str| {
        let line = line.trim_start();
        ["#", "\"#", "//", "```", "sep="].iter().any(|start| line.starts_with(start))
    };
    let lines: Vec<_> = text.lines().map(|line| if is_aside(line) { "" } else { line }).collect();
    let text = lines.join("\n");
    match text.trim_start().strip_prefix('{') {
        Some(rest) if rest.trim_start().starts_with(['"', '}']) => {
            let by = |vocabulary| json::read(&text)?.finish(vocabulary);
            by(Vocabulary::Characters).or_else(|_| by(Vocabulary::Words))
        }
        // A table that makes sense with a row for each state, over characters, is always that.
        _ => {
            table::read(&text, Vocabulary::Characters).or_else(|_| match transitions::read(&text) {
                Some(draft) => draft?.finish(Vocabulary::Words),
                None => table::read(&text, Vocabulary::Words),
            })
        }
    }
}

impl Draft {
    /// The index of a label, which is added if it is new.
    fn label(&mut self, text: &str, line: usize) -> usize {
        *self.indices.entry(text.into()).or_insert_with(|| {
            self.labels.push((text.into(), line));
            self.labels.len() - 1
        })
    }

    fn finish(mut self, vocabulary: Vocabulary) -> Result<Reading, Error> {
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
        let (alphabet, labels) = labels::resolve(&self.labels, vocabulary)?;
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
        Ok(Reading { warnings: self.doubts(alphabet.unit), nfa: Machine::new(alphabet, states) })
    }

    fn doubts(&self, unit: Unit) -> Vec<String> {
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
        // Beside single characters, a word such as `digit` may have been meant for a class.
        let has_letters = self.labels.iter().any(|(label, _)| label.len() == 1);
        let word = labels::first_word(&self.labels).filter(|_| unit == Unit::Word && has_letters);
        let word = word.map(|(word, line)| {
            format!(
                "line {line}: {} is read as a word, so a text is words with spaces between them; for \
                 any of several characters write a class, such as [0-9]",
                quoted(word)
            )
        });
        let own = self.warnings.iter().cloned();
        own.chain(doubts).chain(word).chain(none_accepts.then_some(advice)).collect()
    }
}
