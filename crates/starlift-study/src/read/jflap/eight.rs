//! The files of JFLAP 8, in which each part of the formal definition is a `structure` of its own.
//!
//! A label is a string of the alphabet's symbols, and blanks in it only part them. A symbol may be a
//! word. There are no ranges.

use std::collections::HashSet;

use roxmltree::Node;

use super::{Drawn, Reads, State, Transition, characters, child, children, content};
use crate::read::labels::Vocabulary;

/// The definition inside the structures that hold the editor's positions and notes.
pub(super) fn definition<'a>(root: Node<'a, 'a>) -> Node<'a, 'a> {
    let is_wrapper = |node: &Node| {
        matches!(
            node.attribute("type"),
            Some("editor_panel" | "transition_graph" | "block_tm_graph")
        )
    };
    let inner = |node: &Node<'a, 'a>| child(*node, "structure").filter(|_| is_wrapper(node));
    std::iter::successors(Some(root), inner).last().unwrap_or(root)
}

pub(super) fn read<'a>(automaton: Node<'a, 'a>) -> Drawn<'a> {
    let members = |kind: &'static str, tag| {
        let parts = children(automaton, "structure");
        parts
            .filter(move |part| part.attribute("type") == Some(kind))
            .flat_map(move |part| children(part, tag))
    };
    let id = |state| content(state, "id").trim();
    let [initial, accepting] = ["start_state", "final_states"]
        .map(|kind| members(kind, "state").map(id).collect::<HashSet<_>>());
    let states = members("state_set", "state").map(|node| State {
        node,
        id: id(node),
        name: content(node, "name").trim(),
        is_initial: initial.contains(id(node)),
        is_final: accepting.contains(id(node)),
    });

    let alphabet = members("input_alph", "symbol").filter_map(|symbol| symbol.text());
    // One more than an automaton can have, so that the error comes and the work is bounded.
    let words: Vec<_> = alphabet.filter(|symbol| symbol.chars().count() > 1).take(256).collect();
    let transitions = members("transition_set", "fsa_trans").map(|node| {
        let ends = ["from", "to"].map(|tag| child(node, tag).map_or("", id));
        let label = content(node, "input");
        let reads = match words[..] {
            [] => characters(&label.replace(' ', "")),
            _ => Reads { symbols: Some(symbols(label, &words)), doubt: None },
        };
        Transition { node, ends, label, reads }
    });
    let vocabulary = if words.is_empty() { Vocabulary::Characters } else { Vocabulary::Words };
    Drawn { states: states.collect(), transitions: transitions.collect(), vocabulary }
}

/// `label` cut into the longest of `words`, and single characters.
fn symbols(label: &str, words: &[&str]) -> Vec<String> {
    let (mut symbols, mut rest) = (Vec::new(), label.trim_start());
    while let Some(first) = rest.chars().next() {
        let fitting = words.iter().filter(|word| rest.starts_with(**word));
        let (symbol, after) =
            rest.split_at(fitting.map(|word| word.len()).max().unwrap_or(first.len_utf8()));
        symbols.push(symbol.to_owned());
        rest = after.trim_start();
    }
    symbols
}
