//! What a stand-in for Python's `re` must know of a pattern, beyond its meaning.
//!
//! The Python dialect takes more than `re` does, such as a look-behind of varying length. And in a few corners
//! `re` gives an answer that follows from how it is built, not from the pattern. One pass over the syntax
//! tree finds both.

mod doubts;
mod groups;

use std::fmt;
use std::ops::Range;

pub use self::doubts::leading_flags;
use self::groups::Place;
pub use self::groups::{GroupOrder, LastClosed};
use crate::ast::{self, Ast, Node, NodeKind};
use crate::config::{Config, Flag, Flags};
use crate::error::Error;
use crate::hir::{self, CharSet, Parsed, Side, WordLook};
use crate::lexer::{Assertion, Atom, Counts};
use crate::unicode;

/// A pattern as `re` sees it.
#[derive(Debug)]
pub struct Reading {
    /// Its meaning.
    pub parsed: Parsed,
    /// Whether `re` might refuse it, or warn of it. Only `re` can tell, and word the message.
    pub is_doubtful: bool,
    /// Why `re` might give other answers.
    pub difference: Option<Difference>,
    /// For `Match.lastindex`.
    pub groups: GroupOrder,
    /// Where it has `\B`, which before Python 3.14 does not hold in an empty text.
    pub not_boundaries: Vec<Range<usize>>,
}

/// A construct on which `re` departs from a plain backtracking search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Difference {
    /// It compares such members with the lower case of the text, but does not lower them.
    CasesBeyondBmp,
    /// It looks for the first character under the flags of the whole pattern.
    ScopedFirstClass,
    /// It keeps what the last, failed round of a possessive repeat has captured.
    GroupInPossessive,
    /// It takes each round as atomic, so that a later one cannot make an earlier one give way.
    PossessiveRounds,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Difference::CasesBeyondBmp => "a caseless class has letters beyond U+FFFF",
            Difference::ScopedFirstClass => "the first class is under a scoped `a` or `u` flag",
            Difference::GroupInPossessive => "a possessive repeat holds a group",
            Difference::PossessiveRounds => "a possessive repeat needs several rounds of a choice",
        })
    }
}

/// Reads `pattern`, for which `config` has the Python dialect.
pub fn read(pattern: &str, config: &Config) -> Result<Reading, Error> {
    let ast = ast::parse_compact(pattern, config)?;
    let mut reader = Reader {
        ast: &ast,
        is_doubtful: doubts::in_text(pattern, config.unicode),
        difference: None,
        places: vec![Place::default(); ast.names.len()],
        closed: Vec::new(),
        not_boundaries: Vec::new(),
        shapes: Vec::new(),
    };
    (0..ast.nodes.len()).for_each(|index| reader.visit(index));
    reader.check_first_class();
    let Reader { is_doubtful, difference, places, not_boundaries, .. } = reader;
    let names_differ = ast.names.iter().flatten().any(|name| doubts::in_name(name.of(pattern)));
    Ok(Reading {
        parsed: hir::translate(&ast, config)?.without_idle_possessives(),
        is_doubtful: is_doubtful || names_differ,
        difference,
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
    difference: Option<Difference>,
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

        let has_groups = groups_before < self.closed.len();
        match node.kind {
            NodeKind::Group { index: Some(number), .. } => {
                let group = number as usize - 1;
                self.places[group].rank = self.closed.len();
                self.closed.push(group);
            }
            NodeKind::Repeat { counts, .. } => {
                self.is_doubtful |= doubts::in_repeat(counts, self.ast.nodes[index - 1].kind);
                self.check_possessive(counts, has_groups, inner_width);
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
            NodeKind::Range(first, last) => self.check_cases(first.code, last.code, node.flags),
            NodeKind::Member(Atom::Char(one)) => self.check_cases(one.code, one.code, node.flags),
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
            NodeKind::List => None,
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

    fn check_possessive(&mut self, counts: Counts, has_groups: bool, width: Option<u32>) {
        if counts.possessive && has_groups {
            self.difference = Some(Difference::GroupInPossessive);
        } else if counts.possessive && counts.min > 1 && width.is_none() {
            self.difference = Some(Difference::PossessiveRounds);
        }
    }

    fn check_cases(&mut self, first: u32, last: u32, flags: Flags) {
        const FIRST_BEYOND_BMP: u32 = 0x10000;
        let is_all = first <= 0x80 && last == char::MAX.into() && !flags.has(Flag::Ascii);
        if last >= FIRST_BEYOND_BMP
            && flags.has(Flag::CaseInsensitive)
            && !is_all
            && unicode::has_cases(&CharSet::from_codes(first, last))
        {
            self.difference = Some(Difference::CasesBeyondBmp);
        }
    }

    fn check_first_class(&mut self) {
        let mut nodes = self.ast.nodes.iter();
        let is_ascii = leading_flags(self.ast.pattern).0.contains('a');
        let first = nodes.find(|node| !matches!(node.kind, NodeKind::SetFlags | NodeKind::Empty));
        let is_perl = |node: &Node| {
            matches!(
                node.kind,
                NodeKind::Atom(Atom::Perl { .. }) | NodeKind::Member(Atom::Perl { .. })
            )
        };
        if first.is_some_and(|first| {
            first.flags.has(Flag::Unicode) && first.flags.has(Flag::Ascii) != is_ascii
        }) && self.ast.nodes.iter().any(is_perl)
        {
            self.difference = Some(Difference::ScopedFirstClass);
        }
    }
}
