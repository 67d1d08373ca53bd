//! Flattens either tree to the rows that starlift's tools print and draw.

use std::ops::Range;

use starlift_syntax::internal::{Outline, OutlineRow};

/// Walks from `root` in preorder, without recursion. `visit` gives a node's label, its place in
/// the text and its children.
pub(crate) fn outline<N>(
    root: N,
    mut visit: impl FnMut(N) -> (String, Option<Range<usize>>, Vec<N>),
) -> Outline {
    let mut rows = Vec::new();
    let mut pending = vec![(0, root)];
    while let Some((depth, node)) = pending.pop() {
        let (label, span, children) = visit(node);
        rows.push(OutlineRow { depth, label, span });
        pending.extend(children.into_iter().rev().map(|child| (depth + 1, child)));
    }
    Outline { rows }
}
