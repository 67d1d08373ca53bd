//! Mermaid flowcharts.

use super::{Graph, Tree};

/// Mermaid reads HTML, Markdown and math in labels, so punctuation is written as entity codes. So
/// is a space after `direction`: it takes any line with `direction TB` for a command, even inside
/// quotes. It marks those codes for itself with two pairs of characters, which it replaces in the
/// finished picture, so these can only be shown as escapes.
fn escape(text: &str) -> String {
    let mut out = String::new();
    for c in text.replace("ﬂ°", r"\x{FB02}°").replace("¶ß", r"\x{B6}ß").chars() {
        let is_markup = c.is_ascii_punctuation() && !",'{}".contains(c);
        match is_markup || (c.is_whitespace() && out.ends_with("direction")) {
            true => out += &format!("#{};", u32::from(c)),
            false => out.push(c),
        }
    }
    out
}

pub fn graph(graph: &Graph) -> String {
    let mut out = String::from("flowchart LR\n  start[ ]\n  style start fill:none,stroke:none\n");
    for (id, state) in graph.states.iter().enumerate() {
        let lines: Vec<_> = graph.lines(id).iter().map(|line| escape(line)).collect();
        let (open, close) = if state.accepting { ("(((", ")))") } else { ("((", "))") };
        out += &format!("  s{id}{open}\"{}\"{close}\n", lines.join("<br>"));
    }
    out += &format!("  start --> s{}\n", graph.start);
    for (from, edge) in graph.edges() {
        let arrow = if edge.dashed { "-.->" } else { "-->" };
        let text = match edge.label.trim().is_empty() {
            true => String::new(),
            false => format!("|\"{}\"|", escape(&edge.caption())),
        };
        out += &format!("  s{from} {arrow}{text} s{}\n", edge.to);
    }
    out
}

pub fn tree(tree: &Tree) -> String {
    let mut out = String::from("flowchart TD\n");
    out.extend(
        tree.labels().enumerate().map(|(id, text)| format!("  n{id}(\"{}\")\n", escape(&text))),
    );
    out.extend(tree.edges().map(|(parent, child)| format!("  n{parent} --- n{child}\n")));
    out
}
