//! A pattern as its author sees it: the shape and spans of the syntax tree, with the meaning of the
//! HIR in its leaves. Nothing is simplified, so each part can be pointed at in the pattern's text.

use std::ops::Range;

use super::translate::Translator;
use super::{Hir, HirKind, Side};
use crate::ast::{Ast, Node, NodeKind};
use crate::config::Config;
use crate::error::Error;
use crate::lexer::Atom;

/// A part of a pattern. The tree is no deeper than the pattern's nest limit.
#[derive(Clone, Debug)]
pub struct Part {
    /// Its bytes in the pattern.
    pub span: Range<usize>,
    /// What it is.
    pub kind: PartKind,
    /// The parts inside it.
    pub subs: Vec<Part>,
}

/// The forms of a [`Part`].
#[derive(Clone, Debug)]
pub enum PartKind {
    /// A change of flags, such as `(?i)`.
    Flags,
    /// Characters in a row, escaped or not.
    Text {
        /// The characters.
        text: String,
        /// Whether they match in either case.
        any_case: bool,
        /// What they match.
        hir: Hir,
    },
    /// A class, a raw byte, an assertion or the empty string.
    Leaf(Hir),
    /// A repetition of its one part.
    Repeat {
        /// The fewest times.
        min: u32,
        /// The most, if there is a bound.
        max: Option<u32>,
        /// Whether more times have priority over fewer.
        greedy: bool,
    },
    /// Parentheses around its one part.
    Group {
        /// Its number, if it captures.
        index: Option<u32>,
        /// Its name, if it has one.
        name: Option<String>,
    },
    /// Look-around, whose body is its one part.
    Around {
        /// Which way it looks.
        side: Side,
        /// Whether its body must not match.
        negated: bool,
    },
    /// An atomic group around its one part, or a possessive repetition.
    Atomic,
    /// Its parts in turn.
    Concat,
    /// One of its parts.
    Alternation,
}

/// The parts of a tree that was parsed under the same `config`.
pub fn parts(ast: &Ast<'_>, config: &Config) -> Result<Part, Error> {
    let mut translator = Translator::new(ast, config);
    let mut finished: Vec<Part> = Vec::new();
    for node in &ast.nodes {
        let (kind, count) = match node.kind {
            NodeKind::SetFlags => (PartKind::Flags, 0),
            NodeKind::Repeat { counts, .. } => {
                let greedy = counts.is_greedy(node.flags);
                (PartKind::Repeat { min: counts.min, max: counts.max, greedy }, 1)
            }
            NodeKind::Group { index, .. } => {
                let name = index.and_then(|index| ast.names[index as usize - 1]);
                (PartKind::Group { index, name: name.map(|name| name.of(ast.pattern).into()) }, 1)
            }
            NodeKind::Around { side, negated } => (PartKind::Around { side, negated }, 1),
            NodeKind::Atomic => (PartKind::Atomic, 1),
            NodeKind::Concat(count) => (PartKind::Concat, count),
            NodeKind::Alternation(count) => (PartKind::Alternation, count),
            // Only leaves are translated. The members of a class wait on the translator's stack
            // until the class itself comes, and make no parts of their own.
            kind => {
                translator
                    .node(node)
                    .map_err(|cause| cause.at(node.span).in_pattern(ast.pattern))?;
                if !matches!(kind, NodeKind::Empty | NodeKind::Atom(_) | NodeKind::Class { .. }) {
                    continue;
                }
                (leaf(node, ast.pattern, translator.pop()), 0)
            }
        };
        let mut subs = finished.split_off(finished.len() - count as usize);
        if matches!(kind, PartKind::Concat) {
            subs = join_texts(subs);
        }
        finished.push(match (&kind, subs.len()) {
            (PartKind::Concat, 1) => subs.remove(0),
            _ => Part { span: node.span.range(), kind, subs },
        });
        if matches!(node.kind, NodeKind::Repeat { counts, .. } if counts.possessive) {
            let subs = Vec::from_iter(finished.pop());
            finished.push(Part { span: node.span.range(), kind: PartKind::Atomic, subs });
        }
    }
    Ok(finished.pop().expect("a tree has a root"))
}

fn leaf(node: &Node, pattern: &str, hir: Hir) -> PartKind {
    let is_raw = matches!(hir.kind(), HirKind::Literal(bytes) if str::from_utf8(bytes).is_err());
    let text = match node.kind {
        NodeKind::Atom(Atom::Text) => node.span.of(pattern).to_owned(),
        NodeKind::Atom(Atom::Char(literal))
            if !is_raw && let Some(c) = char::from_u32(literal.code) =>
        {
            c.into()
        }
        _ => return PartKind::Leaf(hir),
    };
    PartKind::Text { text, any_case: !matches!(hir.kind(), HirKind::Literal(_)), hir }
}

/// The lexer cuts `www\.` in two, and a reader sees one text.
fn join_texts(parts: Vec<Part>) -> Vec<Part> {
    let is_text = |part: &Part| matches!(part.kind, PartKind::Text { .. });
    let (mut joined, mut parts) = (Vec::new(), parts.into_iter().peekable());
    while let Some(mut part) = parts.next() {
        if let PartKind::Text { text, any_case, hir } = &mut part.kind {
            let mut pieces = vec![std::mem::replace(hir, Hir::empty())];
            while let Some(Part {
                span,
                kind: PartKind::Text { text: more, any_case: also, hir },
                ..
            }) = parts.next_if(is_text)
            {
                *text += &more;
                *any_case |= also;
                part.span.end = span.end;
                pieces.push(hir);
            }
            *hir = Hir::concat(pieces);
        }
        joined.push(part);
    }
    joined
}
