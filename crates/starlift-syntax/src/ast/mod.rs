//! The syntax tree: the pattern as it was written, with a span on every node.
//!
//! Nodes lie in one vector in postorder, each after its children. The tree is therefore built,
//! translated and dropped without recursion and with one allocation.

mod parser;

use std::fmt;

pub use parser::{parse, parse_compact};

use crate::config::Flags;
use crate::lexer::{Atom, Counts, Literal, SetOp, Span};
use crate::look::Side;
use crate::outline::{Outline, OutlineRow, visible};

/// The syntax tree of a pattern.
#[derive(Clone, Debug)]
pub struct Ast<'p> {
    pub(crate) pattern: &'p str,
    pub(crate) nodes: Vec<Node>,
    /// The name of each capturing group, from group 1.
    pub(crate) names: Vec<Option<Span>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub kind: NodeKind,
    pub span: Span,
    pub flags: Flags,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum NodeKind {
    Empty,
    SetFlags,
    Atom(Atom),
    /// Many branches of an alternation, all plain strings.
    List,
    Repeat {
        counts: Counts,
        operator: Span,
    },
    Group {
        index: Option<u32>,
        opener: Span,
    },
    Around {
        side: Side,
        negated: bool,
    },
    Atomic,
    Concat(u32),
    Alternation(u32),
    /// Outermost brackets, around one set.
    Class {
        negated: bool,
    },
    // The rest are sets, and occur only below a `Class`.
    Member(Atom),
    Range(Literal, Literal),
    Union(u32),
    SetOp(SetOp),
    NestedClass {
        negated: bool,
    },
}

impl NodeKind {
    pub fn arity(self) -> usize {
        match self {
            NodeKind::Empty | NodeKind::SetFlags | NodeKind::Atom(_) | NodeKind::List => 0,
            NodeKind::Member(_) | NodeKind::Range(..) => 0,
            NodeKind::Repeat { .. } | NodeKind::Group { .. } => 1,
            NodeKind::Around { .. } | NodeKind::Atomic => 1,
            NodeKind::Class { .. } | NodeKind::NestedClass { .. } => 1,
            NodeKind::SetOp(_) => 2,
            NodeKind::Concat(n) | NodeKind::Alternation(n) | NodeKind::Union(n) => n as usize,
        }
    }
}

impl Ast<'_> {
    /// The tree as labelled rows.
    pub fn outline(&self) -> Outline {
        let mut children = vec![Vec::new(); self.nodes.len()];
        let mut finished: Vec<usize> = Vec::new();
        for (id, node) in self.nodes.iter().enumerate() {
            children[id] = finished.split_off(finished.len() - node.kind.arity());
            finished.push(id);
        }
        let mut pending: Vec<_> = finished.into_iter().map(|root| (root, 0)).collect();
        let mut rows = Vec::with_capacity(self.nodes.len());
        while let Some((id, depth)) = pending.pop() {
            let node = &self.nodes[id];
            rows.push(OutlineRow { depth, label: self.label(node), span: Some(node.span.range()) });
            pending.extend(children[id].iter().rev().map(|&child| (child, depth + 1)));
        }
        Outline { rows }
    }

    fn label(&self, node: &Node) -> String {
        let text = |span: Span| visible(span.of(self.pattern));
        match node.kind {
            NodeKind::Empty | NodeKind::Union(0) => "empty".into(),
            NodeKind::SetFlags => format!("flags {}", text(node.span)),
            NodeKind::Atom(atom) | NodeKind::Member(atom) => match atom {
                Atom::Text | Atom::Char(_) => format!("literal '{}'", text(node.span)),
                Atom::Dot => atom.name().into(),
                _ => format!("{} {}", atom.name(), text(node.span)),
            },
            NodeKind::Repeat { operator, .. } => format!("repeat {}", text(operator)),
            NodeKind::Group { index: None, opener } => format!("group {})", text(opener)),
            NodeKind::Group { index: Some(index), .. } => match self.names[index as usize - 1] {
                Some(name) => format!("group {index} <{}>", text(name)),
                None => format!("group {index}"),
            },
            NodeKind::Around { side, negated } => side.name(negated).into(),
            NodeKind::Atomic => "atomic".into(),
            NodeKind::List => "list".into(),
            NodeKind::Concat(_) => "concat".into(),
            NodeKind::Alternation(_) => "alternation".into(),
            NodeKind::Class { negated } | NodeKind::NestedClass { negated } => {
                if negated { "negated-class" } else { "class" }.into()
            }
            NodeKind::Range(..) => format!("range {}", text(node.span)),
            NodeKind::Union(_) => "union".into(),
            NodeKind::SetOp(SetOp::Intersection) => "intersection".into(),
            NodeKind::SetOp(SetOp::Difference) => "difference".into(),
            NodeKind::SetOp(SetOp::SymmetricDifference) => "symmetric-difference".into(),
        }
    }
}

impl fmt::Display for Ast<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.outline().fmt(f)
    }
}
