//! JFLAP's files, which are XML. `seven` and `eight` find the states and transitions in the layout of
//! their versions. A transition that reads several symbols goes through states of its own.

mod eight;
mod seven;

use std::collections::{HashMap, HashSet};

use roxmltree::{Document, Node};

use super::labels::Vocabulary;
use super::{Draft, DraftState, Reading, at_line, quoted};
use crate::{Error, signs};

/// The automaton as the file has it.
struct Drawn<'a> {
    states: Vec<State<'a>>,
    transitions: Vec<Transition<'a>>,
    vocabulary: Vocabulary,
}

struct State<'a> {
    node: Node<'a, 'a>,
    id: &'a str,
    name: &'a str,
    is_initial: bool,
    is_final: bool,
}

struct Transition<'a> {
    node: Node<'a, 'a>,
    /// The ids of its source and its target.
    ends: [&'a str; 2],
    label: &'a str,
    reads: Reads,
}

/// What a label means.
struct Reads {
    /// The labels that it reads in turn, or `None` if no text passes it.
    symbols: Option<Vec<String>>,
    /// Why that may not be what its author thinks.
    doubt: Option<String>,
}

/// Whether `text` is XML. A table may start with the symbol `<`, but not with these.
pub fn is_xml(text: &str) -> bool {
    ["<?xml", "<!--", "<structure"].iter().any(|start| text.trim_start().starts_with(start))
}

pub(super) fn read(text: &str) -> Result<Reading, Error> {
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
    let root = eight::definition(document.root_element());
    let drawn = match root.attribute("type").unwrap_or(content(root, "type")).trim() {
        _ if !root.has_tag_name("structure") => Err("this XML is not a JFLAP file".to_owned()),
        "fa" => Ok(seven::read(root)),
        "fsa" => Ok(eight::read(root)),
        other => Err(refusal(other)),
    };
    let drawn = drawn.map_err(|cause| at_line(line_of(root), cause))?;
    draft(&drawn, line_of)?.finish(drawn.vocabulary)
}

fn draft(drawn: &Drawn, line_of: impl Fn(Node) -> usize) -> Result<Draft, Error> {
    let mut draft = Draft { to_accept: "make one final in JFLAP", ..Draft::default() };
    let (mut ids, mut taken, mut start) = (HashMap::new(), HashSet::new(), None);
    for &State { node, id, name, is_initial, is_final } in &drawn.states {
        let line = line_of(node);
        if id.is_empty() {
            return Err(at_line(line, "the state has no id"));
        } else if ids.insert(id, draft.states.len()).is_some() {
            return Err(at_line(line, format!("a second state has the id {}", quoted(id))));
        } else if is_initial && start.replace(draft.states.len()).is_some() {
            return Err(at_line(line, "a second start state"));
        }
        let name = unique(if name.is_empty() { format!("q{id}") } else { name.into() }, &mut taken);
        draft.states.push(DraftState { line, name, accepting: is_final, edges: Vec::new() });
    }
    draft.start = start.ok_or_else(|| Error::new("no state is initial; make one so in JFLAP"))?;

    for Transition { node, ends, label, reads: Reads { symbols, doubt } } in &drawn.transitions {
        let line = line_of(*node);
        let state = |tag, id| {
            let unknown = || at_line(line, format!("<{tag}> names no state: {}", quoted(id)));
            ids.get(id).copied().ok_or_else(unknown)
        };
        let (mut from, to) = (state("from", ends[0])?, state("to", ends[1])?);
        draft
            .warnings
            .extend(doubt.iter().map(|doubt| format!("line {line}: {} {doubt}", quoted(label))));
        let Some(symbols) = symbols else { continue };
        let (last, earlier) =
            symbols.split_last().map_or(("ε", &[][..]), |(last, rest)| (last, rest));
        for symbol in earlier {
            let name = unique(format!("t{}", draft.states.len()), &mut taken);
            let edge = (draft.label(symbol, line), name.clone());
            draft.states[from].edges.push(edge);
            from = draft.states.len();
            draft.states.push(DraftState { line, name, accepting: false, edges: Vec::new() });
        }
        let edge = (draft.label(last, line), draft.states[to].name.clone());
        draft.states[from].edges.push(edge);
    }
    Ok(draft)
}

fn children<'a>(node: Node<'a, 'a>, tag: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children().filter(move |child| child.has_tag_name(tag))
}

fn child<'a>(node: Node<'a, 'a>, tag: &'static str) -> Option<Node<'a, 'a>> {
    children(node, tag).next()
}

fn content<'a>(node: Node<'a, 'a>, tag: &'static str) -> &'a str {
    child(node, tag).and_then(|child| child.text()).unwrap_or_default()
}

fn refusal(kind: &str) -> String {
    let kind = match kind {
        "" => "no type".into(),
        "pda" => "a pushdown automaton".into(),
        "turing" | "block_tm" => "a Turing machine".into(),
        "mealy" | "mealy_machine" => "a Mealy machine".into(),
        "moore" | "moore_machine" => "a Moore machine".into(),
        "re" | "regex" => "a regular expression".into(),
        "grammar" => "a grammar".into(),
        other => format!("the type {}", quoted(other)),
    };
    format!("this JFLAP file has {kind}; only finite automata can be read")
}

/// JFLAP lets states share a name. Here the later ones get a number after it.
fn unique(name: String, taken: &mut HashSet<String>) -> String {
    let mut unique = name.clone();
    while !taken.insert(unique.clone()) {
        unique = format!("{name}.{}", taken.len()) + &"'".repeat(unique.len() - name.len());
    }
    unique
}

/// A label that reads each of its characters in turn.
fn characters(label: &str) -> Reads {
    let (symbols, doubt) = match label.chars().count() {
        1 if signs::is_epsilon(label) => (
            Vec::new(),
            Some(
                "is read as the empty string, though JFLAP takes it for a letter; leave the label empty",
            ),
        ),
        1 => (vec![label.into()], None),
        _ => {
            let doubt =
                "is read as one string, as JFLAP reads it; give each symbol its own transition";
            (label.chars().map(code).collect(), label.contains([',', '|', '[']).then_some(doubt))
        }
    };
    Reads { symbols: Some(symbols), doubt: doubt.map(String::from) }
}

/// A label for `c` that is never taken for an operator.
fn code(c: char) -> String {
    format!(r"\x{{{:X}}}", u32::from(c))
}
