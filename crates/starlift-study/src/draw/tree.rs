//! A tree as something to show. It is kept flat, in preorder, so that no depth needs recursion.

use serde::Serialize;
use starlift_syntax::internal::Outline;

use super::{json_document, too_large};
use crate::Error;

/// Mermaid refuses more than 500 edges, and a picture this wide is long past reading.
const MAX_NODES: usize = 500;

/// An ordered tree.
#[derive(Clone, Debug)]
pub struct Tree {
    pub(super) outline: Outline,
    pub(super) children: Vec<Vec<usize>>,
}

impl From<Outline> for Tree {
    fn from(outline: Outline) -> Tree {
        let mut children = vec![Vec::new(); outline.rows.len()];
        let mut ancestors: Vec<usize> = Vec::new();
        for (id, row) in outline.rows.iter().enumerate() {
            ancestors.truncate(row.depth);
            if let Some(&parent) = ancestors.last() {
                children[parent].push(id);
            }
            ancestors.push(id);
        }
        Tree { outline, children }
    }
}

impl Tree {
    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.children.len()
    }

    pub(super) fn labels(&self) -> impl Iterator<Item = String> {
        self.outline.rows.iter().map(|row| super::label::short(&row.label))
    }

    /// Each parent with each of its children, in order.
    pub(super) fn edges(&self) -> impl Iterator<Item = (usize, usize)> {
        let parents = self.children.iter().enumerate();
        parents.flat_map(|(parent, children)| children.iter().map(move |&child| (parent, child)))
    }

    pub(super) fn json(&self) -> String {
        #[derive(Serialize)]
        struct Node<'a> {
            id: usize,
            label: &'a str,
            #[serde(skip_serializing_if = "Option::is_none")]
            span: Option<[usize; 2]>,
            children: &'a [usize],
        }
        let nodes = self.outline.rows.iter().enumerate().map(|(id, row)| Node {
            id,
            label: &row.label,
            span: row.span.as_ref().map(|span| [span.start, span.end]),
            children: &self.children[id],
        });
        json_document("\"root\": 0, \"nodes\"", nodes)
    }
}

impl Tree {
    /// Fails if it is too large for a picture.
    pub(super) fn check_count(&self) -> Result<(), Error> {
        match self.node_count() {
            ..=MAX_NODES => Ok(()),
            nodes => Err(too_large(
                format_args!("the tree has {nodes} nodes"),
                format_args!("{MAX_NODES}"),
            )),
        }
    }
}
