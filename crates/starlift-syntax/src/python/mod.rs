//! What a stand-in for Python's `re` must know of a pattern, beyond its meaning.
//!
//! The Python dialect takes more than `re` does, such as a look-behind of varying length. One pass over the
//! syntax tree finds where it may, and the order in which the groups close.

mod doubts;
mod groups;
pub mod window;

use std::ops::Range;

pub use self::doubts::leading_flags;
use self::groups::Place;
pub use self::groups::{GroupOrder, LastClosed};
use crate::ast::{self, Ast, Node, NodeKind};
use crate::config::Config;
use crate::error::Error;
use crate::hir::{self, Parsed, Side, WordLook};
use crate::lexer::{Assertion, Atom};

/// A pattern as `re` sees it.
#[derive(Debug)]
pub struct Reading {
    /// Its meaning.
    pub parsed: Parsed,
    /// Whether `re` might refuse it, or warn of it. Only `re` can tell, and word the message.
    pub is_doubtful: bool,
    /// For `Match.lastindex`.
    pub groups: GroupOrder,
    /// Where it has `\B`, which before Python 3.14 does not hold in an empty text.
    pub not_boundaries: Vec<Range<usize>>,
}

/// Reads `pattern`, for which `config` has the Python dialect.
pub fn read(pattern: &str, config: &Config) -> Result<Reading, Error> {
    let ast = ast::parse_compact(pattern, config)?;
    let mut reader = Reader {
        ast: &ast,
        is_doubtful: doubts::in_text(pattern, config.unicode),
        places: vec![Place::default(); ast.names.len()],
        closed: Vec::new(),
        not_boundaries: Vec::new(),
        shapes: Vec::new(),
    };
    (0..ast.nodes.len()).for_each(|index| reader.visit(index));
    let Reader { is_doubtful, places, not_boundaries, .. } = reader;
    let names_differ = ast.names.iter().flatten().any(|name| doubts::in_name(name.of(pattern)));
    Ok(Reading {
        parsed: hir::translate(&ast, config)?.without_idle_possessives(),
        is_doubtful: is_doubtful || names_differ,
        groups: GroupOrder::new(places),
        not_boundaries,
    })
}

/// What a subtree tells its parent.
#[derive(Clone, Copy)]
struct Shape {
    /// The characters in every match, if that is known to be fixed.
    width: Option<u32>,
    /// How many groups were closed before it began.
    groups_before: usize,
}

struct Reader<'a> {
    ast: &'a Ast<'a>,
    is_doubtful: bool,
    places: Vec<Place>,
    /// Indices into `places`, in the order of the closing parentheses.
    closed: Vec<usize>,
    not_boundaries: Vec<Range<usize>>,
    shapes: Vec<Shape>,
}

impl Reader<'_> {
    /// Takes the next node. The nodes are in postorder, so the shapes of its children are on top of
    /// `shapes`, and the groups inside it are `closed[groups_before..]`. An outer loop comes after
    /// an inner one, and so overwrites its mark.
    fn visit(&mut self, index: usize) {
        let node = self.ast.nodes[index];
        let from = self.shapes.len() - node.kind.arity();
        let groups_before = self.shapes.get(from).map_or(self.closed.len(), |s| s.groups_before);
        let width = self.width(&node, &self.shapes[from..]);
        let inner_width = self.shapes.get(from).and_then(|shape| shape.width);
        self.shapes.truncate(from);
        self.shapes.push(Shape { width, groups_before });

        match node.kind {
            NodeKind::Group { index: Some(number), .. } => {
                let group = number as usize - 1;
                self.places[group].rank = self.closed.len();
                self.closed.push(group);
            }
            NodeKind::Repeat { counts, .. } => {
                self.is_doubtful |= doubts::in_repeat(counts, self.ast.nodes[index - 1].kind);
                if counts.max.is_none_or(|max| max > 1) {
                    self.mark(groups_before, |place| place.outer_loop = Some(index));
                }
            }
            NodeKind::Around { side, .. } => {
                self.is_doubtful |= side == Side::Behind && inner_width.is_none();
                self.mark(groups_before, |place| place.is_in_around = true);
            }
            NodeKind::Class { .. } => {
                self.is_doubtful |= doubts::in_class(node.span.of(self.ast.pattern));
            }
            NodeKind::Atom(Atom::Assertion(Assertion::Word(WordLook::NotBoundary))) => {
                self.not_boundaries.push(node.span.range());
            }
            _ => {}
        }
    }

    fn width(&self, node: &Node, children: &[Shape]) -> Option<u32> {
        let mut widths = children.iter().map(|child| child.width);
        match node.kind {
            NodeKind::Empty | NodeKind::SetFlags | NodeKind::Around { .. } => Some(0),
            NodeKind::Atom(Atom::Assertion(_)) => Some(0),
            NodeKind::Atom(Atom::Text) => {
                Some(node.span.of(self.ast.pattern).chars().count() as u32)
            }
            NodeKind::List | NodeKind::Atom(Atom::Grapheme) => None,
            NodeKind::Repeat { counts, .. } => {
                widths.next()??.checked_mul(counts.max.filter(|&max| max == counts.min)?)
            }
            NodeKind::Group { .. } | NodeKind::Atomic | NodeKind::Concat(_) => {
                widths.try_fold(0u32, |sum, width| sum.checked_add(width?))
            }
            NodeKind::Alternation(_) => widths.reduce(|a, b| a.filter(|_| a == b))?,
            _ => Some(1),
        }
    }

    /// Changes the groups that have been closed since `from` others were.
    fn mark(&mut self, from: usize, change: impl Fn(&mut Place)) {
        self.closed[from..].iter().for_each(|&group| change(&mut self.places[group]));
    }
}
