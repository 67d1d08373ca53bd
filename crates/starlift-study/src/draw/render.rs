//! Picks the writer for each format.

use super::{Drawing, Format, Graph, Tree, dot, mermaid, svg};
use crate::Error;

impl Drawing for Graph {
    fn render(&self, format: Format) -> Result<String, Error> {
        match format {
            Format::Text => Ok(self.to_string()),
            Format::Json => Ok(self.json()),
            Format::Dot => Ok(dot::graph(self)),
            Format::Mermaid => self.check_size().map(|()| mermaid::graph(self)),
            Format::Svg => self.check_size().map(|()| svg::graph(self)),
            Format::Table => Err(Error::new("this automaton has no table; try the text format")),
        }
    }

    fn check_size(&self) -> Result<(), Error> {
        Graph::check_counts(self.states.len(), self.edges().count())
    }
}

impl Drawing for Tree {
    fn render(&self, format: Format) -> Result<String, Error> {
        match format {
            Format::Text => Ok(self.outline.to_string()),
            Format::Json => Ok(self.json()),
            Format::Dot => Ok(dot::tree(self)),
            Format::Mermaid => self.check_size().map(|()| mermaid::tree(self)),
            Format::Svg => self.check_size().map(|()| svg::tree(self)),
            Format::Table => Err(Error::new("a tree has no table; try the text format")),
        }
    }

    fn check_size(&self) -> Result<(), Error> {
        self.check_count()
    }
}
