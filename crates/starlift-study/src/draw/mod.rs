//! Graphs and trees, and the formats that they are written in.
//!
//! Labels are arbitrary text. Text and JSON keep them whole; pictures shorten long ones. Each writer
//! escapes them for its own format, so a label can never become markup.

mod dot;
mod graph;
mod label;
mod layout;
mod mermaid;
mod render;
mod svg;
mod tree;

use std::fmt;

pub(crate) use graph::set_text;
pub use graph::{Edge, Graph, State};
pub(crate) use label::shorten;
pub use label::xml_escape;
pub use tree::Tree;

use crate::Error;

/// A way to write a stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Plain text.
    Text,
    /// A transition table, for automata.
    Table,
    /// Graphviz source.
    Dot,
    /// A Mermaid flowchart.
    Mermaid,
    /// JSON, version 1.
    Json,
    /// A picture.
    Svg,
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// A graph or a tree.
pub trait Drawing {
    /// Writes it in `format`. Fails if it has no such form, or is too large for a picture.
    fn render(&self, format: Format) -> Result<String, Error>;

    /// Fails if it is too large for a picture, with its size and what to try.
    fn check_size(&self) -> Result<(), Error>;
}

fn too_large(size: fmt::Arguments<'_>, limit: fmt::Arguments<'_>) -> Error {
    Error::new(format_args!(
        "too large to draw: {size}, and the limit is {limit}; try a part of the pattern or a later \
         stage, or the text format, or the dot format with Graphviz's `sfdp`"
    ))
}

/// A JSON document whose last key holds a list, with one item to a line.
pub(crate) fn json_document<T: serde::Serialize>(
    head: &str,
    items: impl Iterator<Item = T>,
) -> String {
    let lines: Vec<_> =
        items.map(|item| serde_json::to_string(&item).expect("the keys are strings")).collect();
    format!("{{\"version\": 1, {head}: [\n  {}\n]}}\n", lines.join(",\n  "))
}
