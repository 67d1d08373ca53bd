//! The files of JFLAP 7 and earlier.
//!
//! A transition reads what JFLAP would read: nothing if its `read` is empty, a range if that has a
//! `[`, and otherwise each of its characters in turn.

use roxmltree::Node;

use super::{Drawn, Reads, State, Transition, characters, child, children, code, content};
use crate::read::labels::Vocabulary;
use crate::read::quoted;

pub(super) fn read<'a>(root: Node<'a, 'a>) -> Drawn<'a> {
    // Before JFLAP 6 there was no `automaton` element.
    let automaton = child(root, "automaton").unwrap_or(root);
    let states = children(automaton, "state").map(|node| State {
        node,
        id: node.attribute("id").unwrap_or_default().trim(),
        name: node.attribute("name").unwrap_or_default().trim(),
        is_initial: child(node, "initial").is_some(),
        is_final: child(node, "final").is_some(),
    });
    let transitions = children(automaton, "transition").map(|node| {
        let (ends, label) =
            (["from", "to"].map(|tag| content(node, tag).trim()), content(node, "read"));
        Transition { node, ends, label, reads: range(label).unwrap_or_else(|| characters(label)) }
    });
    let (states, transitions) = (states.collect(), transitions.collect());
    Drawn { states, transitions, vocabulary: Vocabulary::Characters }
}

/// JFLAP takes the first and the third character after a `[` for the ends of a range, and looks at
/// nothing else in the label. So `[a,c]` reads `b` too, and `[ab]` is the empty range from `a` to `]`.
fn range(label: &str) -> Option<Reads> {
    let (before, after) = label.split_once('[')?;
    let [first, between, last, ref rest @ ..] = after.chars().collect::<Vec<_>>()[..] else {
        let doubt = "is read as plain text, though JFLAP fails on a `[` that opens no range";
        return Some(Reads { doubt: Some(doubt.into()), ..characters(label) });
    };
    let ends = [first, last].map(|end| quoted(&end.to_string())).join(" to ");
    let advice =
        "as JFLAP reads it; write a range as [0-9], and give other symbols a transition each";
    if first > last {
        let doubt = format!("is the range from {ends}, which is empty, {advice}");
        return Some(Reads { symbols: None, doubt: Some(doubt) });
    }
    let is_plain = before.is_empty() && between == '-' && rest == [']'];
    Some(Reads {
        symbols: Some(vec![format!("[{}-{}]", code(first), code(last))]),
        doubt: (!is_plain).then(|| format!("is one character from {ends}, {advice}")),
    })
}
