//! JFLAP's `.jff` files, which are XML.
//!
//! A transition reads what JFLAP would read: nothing if its `read` is empty, a range if that is
//! like `[0-9]`, and otherwise each of its characters in turn, through states of its own.

use std::collections::{HashMap, HashSet};

use roxmltree::{Document, Node};

use super::{Draft, DraftState, at_line, quoted};
use crate::{Error, signs};

/// Whether `text` is XML. A table may start with the symbol `<`, but not with these.
pub fn is_xml(text: &str) -> bool {
    ["<?xml", "<!--", "<structure"].iter().any(|start| text.trim_start().starts_with(start))
}

pub(super) fn read(text: &str) -> Result<Draft, Error> {
    let breaks: Vec<_> = text.match_indices('\n').map(|(offset, _)| offset).collect();
    let line_at = |offset| 1 + breaks.partition_point(|&at| at < offset);
    // XML allows nothing before its declaration, but a pasted file often has a blank line there.
    let skipped = text.len() - text.trim_start().len();
    let document = Document::parse(&text[skipped..]).map_err(|error| {
        let cause = error.to_string().replace(&format!(" at {}", error.pos()), "");
        let line = match error {
            roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => {
                line_at(text.trim_end().len())
            }
            _ => line_at(skipped) + error.pos().row as usize - 1,
        };
        at_line(line, format!("bad XML: {cause}"))
    })?;
    let line_of = |node: Node| line_at(skipped + node.range().start);
    let root = document.root_element();
    check_type(root).map_err(|cause| at_line(line_of(root), cause))?;
    // Before JFLAP 6 there was no `automaton` element.
    let automaton = child(root, "automaton").unwrap_or(root);
    let all = |tag: &'static str| automaton.children().filter(move |node| node.has_tag_name(tag));

    let mut draft = Draft { to_accept: "make one final in JFLAP", ..Draft::default() };
    let (mut ids, mut taken, mut start) = (HashMap::new(), HashSet::new(), None);
    for node in all("state") {
        let line = line_of(node);
        let id = node.attribute("id").ok_or_else(|| at_line(line, "the state has no id"))?.trim();
        if ids.insert(id, draft.states.len()).is_some() {
            return Err(at_line(line, format!("a second state has the id {}", quoted(id))));
        }
        if child(node, "initial").is_some() && start.replace(draft.states.len()).is_some() {
            return Err(at_line(line, "a second start state"));
        }
        let name = node.attribute("name").map(str::trim).filter(|name| !name.is_empty());
        let name = unique(name.map_or(format!("q{id}"), String::from), &mut taken);
        let accepting = child(node, "final").is_some();
        draft.states.push(DraftState { line, name, accepting, edges: Vec::new() });
    }
    draft.start = start.ok_or_else(|| Error::new("no state is initial; make one so in JFLAP"))?;

    for node in all("transition") {
        let line = line_of(node);
        let state = |tag| {
            let id = content(node, tag).trim();
            ids.get(id)
                .copied()
                .ok_or_else(|| at_line(line, format!("<{tag}> names no state: {}", quoted(id))))
        };
        let (mut from, to, read) = (state("from")?, state("to")?, content(node, "read"));
        let (labels, doubt) = labels(read);
        draft.warnings.extend(doubt.map(|doubt| format!("line {line}: {} {doubt}", quoted(read))));
        for (nth, label) in labels.iter().enumerate() {
            let mut next = to;
            if nth + 1 < labels.len() {
                let name = unique(format!("t{}", draft.states.len()), &mut taken);
                next = draft.states.len();
                draft.states.push(DraftState { line, name, accepting: false, edges: Vec::new() });
            }
            let edge = (draft.label(label, line), draft.states[next].name.clone());
            draft.states[from].edges.push(edge);
            from = next;
        }
    }
    Ok(draft)
}

fn child<'a, 'x>(node: Node<'a, 'x>, tag: &str) -> Option<Node<'a, 'x>> {
    node.children().find(|child| child.has_tag_name(tag))
}

fn content<'a>(node: Node<'a, '_>, tag: &str) -> &'a str {
    child(node, tag).and_then(|child| child.text()).unwrap_or_default()
}

fn check_type(root: Node<'_, '_>) -> Result<(), String> {
    let kind = match content(root, "type").trim() {
        _ if !root.has_tag_name("structure") => return Err("this XML is not a JFLAP file".into()),
        "fa" => return Ok(()),
        "pda" => "a pushdown automaton".into(),
        "turing" => "a Turing machine".into(),
        "re" => "a regular expression".into(),
        "grammar" => "a grammar".into(),
        other => format!("the type {}", quoted(other)),
    };
    Err(format!("this JFLAP file has {kind}; only finite automata (type fa) can be read"))
}

/// JFLAP lets states share a name. Here the later ones get a number after it.
fn unique(name: String, taken: &mut HashSet<String>) -> String {
    let mut unique = name.clone();
    while !taken.insert(unique.clone()) {
        unique = format!("{name}.{}", taken.len()) + &"'".repeat(unique.len() - name.len());
    }
    unique
}

/// The labels that a transition reads in turn, and a doubt about it.
fn labels(read: &str) -> (Vec<String>, Option<&'static str>) {
    let chars: Vec<_> = read.chars().collect();
    let code = |c: char| format!(r"\x{{{:X}}}", u32::from(c));
    match chars[..] {
        [] => (vec!["ε".into()], None),
        [_] if signs::is_epsilon(read) => (
            vec!["ε".into()],
            Some(
                "is read as the empty string, though JFLAP takes it for a letter; leave the label empty",
            ),
        ),
        [_] => (vec![read.into()], None),
        ['[', first, '-', last, ']'] => (vec![format!("[{}-{}]", code(first), code(last))], None),
        _ => {
            let doubt =
                "is read as one string, as JFLAP reads it; give each symbol its own transition";
            (chars.into_iter().map(code).collect(), read.contains(',').then_some(doubt))
        }
    }
}
