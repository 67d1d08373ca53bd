//! An automaton as something to show: numbered states and labelled edges, with no meaning attached.

use std::fmt;

use serde::Serialize;
use starlift_syntax::internal::visible;

use super::{json_document, label, too_large};
use crate::Error;

/// Beyond these a picture is unreadable, and its layout takes more than a second or two.
const MAX_STATES: usize = 200;
const MAX_EDGES: usize = 400;

/// A directed graph. A state's number is its index.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    /// The start state.
    pub start: usize,
    /// The states.
    pub states: Vec<State>,
    /// The symbols, if they are words. The edges alone may not show that.
    pub words: Vec<String>,
}

/// A node of a [`Graph`].
#[derive(Clone, Debug, Default, Serialize)]
pub struct State {
    /// Drawn with a double circle.
    pub accepting: bool,
    /// Shown in place of the state's number, unless empty.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub name: String,
    /// The states of the stage before that this one stands for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub members: Vec<usize>,
    /// A second line of text, unless empty.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub note: String,
    /// The edges that leave it.
    pub edges: Vec<Edge>,
}

/// An arrow of a [`Graph`].
#[derive(Clone, Debug, Serialize)]
pub struct Edge {
    /// Its text, which may be empty.
    pub label: String,
    /// The state that it points to.
    pub to: usize,
    /// A secondary link, which has little say in the layout.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub dashed: bool,
    /// The label is a condition on the text, and nothing is read.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub assertion: bool,
    /// What taking the edge does, unless empty.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub action: String,
}

impl Edge {
    /// A solid edge.
    pub fn new(label: impl Into<String>, to: usize) -> Edge {
        Edge { label: label.into(), to, dashed: false, assertion: false, action: String::new() }
    }

    /// A dashed edge.
    pub fn dashed(label: impl Into<String>, to: usize) -> Edge {
        Edge { dashed: true, ..Edge::new(label, to) }
    }

    /// What a picture shows on the edge.
    pub(super) fn caption(&self) -> String {
        match self.action.is_empty() {
            true => label::short(&self.label),
            false => format!("{} / {}", label::short(&self.label), label::short(&self.action)),
        }
    }
}

/// `{0,2,5}`.
pub(crate) fn set_text(members: &[usize]) -> String {
    format!("{{{}}}", members.iter().map(usize::to_string).collect::<Vec<_>>().join(","))
}

impl State {
    pub(crate) fn remark(&self) -> String {
        match (self.members.is_empty(), self.note.is_empty()) {
            (true, _) => self.note.clone(),
            (false, true) => set_text(&self.members),
            (false, false) => format!("{} {}", set_text(&self.members), self.note),
        }
    }
}

impl Graph {
    pub(crate) fn check_counts(states: usize, edges: usize) -> Result<(), Error> {
        if states <= MAX_STATES && edges <= MAX_EDGES {
            return Ok(());
        }
        Err(too_large(
            format_args!("the graph has {states} states and {edges} edges"),
            format_args!("{MAX_STATES} states and {MAX_EDGES} edges"),
        ))
    }

    /// Each edge with the state that it leaves.
    pub(super) fn edges(&self) -> impl Iterator<Item = (usize, &Edge)> {
        let states = self.states.iter().enumerate();
        states.flat_map(|(from, state)| state.edges.iter().map(move |edge| (from, edge)))
    }

    pub(crate) fn name(&self, id: usize) -> String {
        let name = &self.states[id].name;
        if name.is_empty() { id.to_string() } else { visible(name) }
    }

    /// What a picture shows in a state: its name, then its remark.
    pub(super) fn lines(&self, id: usize) -> Vec<String> {
        let mut lines = label::wrap(&self.states[id].remark());
        lines.insert(0, label::short(&self.name(id)));
        lines
    }

    pub(super) fn json(&self) -> String {
        #[derive(Serialize)]
        struct Numbered<'a> {
            id: usize,
            #[serde(flatten)]
            state: &'a State,
        }
        let states = self.states.iter().enumerate().map(|(id, state)| Numbered { id, state });
        let words = match self.words.is_empty() {
            true => String::new(),
            false => format!("\"word_symbols\": {}, ", serde_json::json!(self.words)),
        };
        json_document(&format!("{words}\"start\": {}, \"states\"", self.start), states)
    }
}

impl fmt::Display for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (id, state) in self.states.iter().enumerate() {
            let role = match (id == self.start, state.accepting) {
                (true, true) => " (start, accepting)",
                (true, false) => " (start)",
                (false, true) => " (accepting)",
                (false, false) => "",
            };
            let head = format!("state {}{role}  {}", self.name(id), visible(&state.remark()));
            writeln!(f, "{}", head.trim_end())?;
            for Edge { label, to, dashed, action, .. } in &state.edges {
                let gap = if label.is_empty() { "" } else { " " };
                let arrow = if *dashed { "~>" } else { "->" };
                let action =
                    if action.is_empty() { String::new() } else { format!("  / {action}") };
                writeln!(f, "  {}{gap}{arrow} {}{action}", visible(label), self.name(*to))?;
            }
        }
        Ok(())
    }
}
