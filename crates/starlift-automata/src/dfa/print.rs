//! The text form of a DFA: a paragraph for each state, and a line for each edge but a bare stop.

use std::fmt;

use starlift_runtime::word::Neighbor;

use super::{Action, ActionId, Dfa, Edge, Origins, Source, Target};
use crate::{Node, Peek, StateId};

impl Dfa {
    /// A state's edges, each with the condition under which it is taken.
    pub fn labelled_edges(&self, id: StateId) -> Vec<(String, Edge)> {
        let labelled = |labels: &[String]| labels.iter().cloned().zip(self.edges(id)).collect();
        let (prefix, edge_of_text) = match self.node(id) {
            Node::Read => (String::new(), "end".to_owned()),
            Node::Symbol => ("symbol ".to_owned(), "end".to_owned()),
            Node::Behind => ("after ".to_owned(), "start".to_owned()),
            Node::Peek(Peek::Byte, offset) => {
                (format!("at {offset:+} "), format!("at {offset:+} nothing"))
            }
            Node::Ask(question) => {
                return labelled(&[format!("unless {question}"), format!("if {question}")]);
            }
            node => {
                let (what, offset) = node.peek().expect("it looks at a character");
                let place = if offset == 0 { String::new() } else { format!("at {offset:+} ") };
                let side = if what == Peek::WordBefore { "after" } else { "before" };
                return labelled(&Neighbor::ALL.map(|kind| match kind {
                    Neighbor::Word => format!("{place}{side} a word character"),
                    Neighbor::Other => format!("{place}{side} another character"),
                    Neighbor::Invalid => format!("{place}{side} invalid UTF-8"),
                }));
            }
        };
        let bytes = self.byte_edges(id).into_iter();
        let bytes = bytes.map(|(bytes, edge)| (format!("{prefix}{bytes}"), edge));
        bytes.chain([(edge_of_text, self.at_edge(id))]).collect()
    }
}

impl fmt::Display for Dfa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for id in self.ids() {
            write!(f, "{id}:")?;
            if let Origins::Merged(merged) = &self.origins {
                merged[id.index()].iter().enumerate().try_for_each(|(index, old)| {
                    write!(f, "{}{old}", if index == 0 { " merges " } else { ", " })
                })?;
            }
            writeln!(f)?;
            for (label, edge) in self.labelled_edges(id) {
                match edge {
                    Edge::STOP => {}
                    Edge { action: ActionId::NONE, target } => {
                        writeln!(f, "  {label} -> {target}")?
                    }
                    _ => writeln!(f, "  {label} -> {} {{ {} }}", edge.target, self.action(edge))?,
                }
            }
        }
        Ok(())
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Target::State(id) => id.fmt(f),
            Target::Stop => f.write_str("stop"),
            Target::Exit => f.write_str("exit"),
        }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Source::Position => f.write_str("here"),
            Source::Unset => f.write_str("unset"),
            Source::Register(register) => register.fmt(f),
        }
    }
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let accept = self.accept.map(|pattern| format!("accept {pattern}"));
        let writes = self.writes.iter().map(|(slot, source)| format!("{slot} = {source}"));
        let moves = self.moves.iter().map(|(register, source)| format!("{register} = {source}"));
        f.write_str(&accept.into_iter().chain(writes).chain(moves).collect::<Vec<_>>().join("; "))
    }
}
