//! Graphviz source.

use super::{Graph, Tree};

/// Graphviz reads backslash escapes and HTML entities even in a quoted string.
fn escape(text: &str) -> String {
    text.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;")
}

pub fn graph(graph: &Graph) -> String {
    let mut out = String::from(
        "digraph {\n  rankdir=LR\n  node [shape=circle, margin=0, fontname=monospace, fontsize=11]\n  \
         edge [fontname=monospace, fontsize=12]\n  start [shape=none, label=\"\", width=0]\n",
    );
    for (id, state) in graph.states.iter().enumerate() {
        let lines: Vec<_> = graph.lines(id).iter().map(|line| escape(line)).collect();
        let shape = if state.accepting { ", shape=doublecircle" } else { "" };
        out += &format!("  {id} [label=\"{}\"{shape}]\n", lines.join(r"\n"));
    }
    out += &format!("  start -> {}\n", graph.start);
    for (from, edge) in graph.edges() {
        let style = if edge.dashed { ", style=dashed, color=gray50, constraint=false" } else { "" };
        let text = escape(&edge.caption());
        out += &format!("  {from} -> {} [label=\"{text}\"{style}]\n", edge.to);
    }
    out + "}\n"
}

pub fn tree(tree: &Tree) -> String {
    let mut out = String::from(
        "digraph {\n  ordering=out\n  node [shape=box, style=rounded, height=0.35, \
         fontname=monospace, fontsize=12]\n  edge [arrowhead=none]\n",
    );
    out.extend(
        tree.labels()
            .enumerate()
            .map(|(id, text)| format!("  {id} [label=\"{}\"]\n", escape(&text))),
    );
    out.extend(tree.edges().map(|(parent, child)| format!("  {parent} -> {child}\n")));
    out + "}\n"
}
