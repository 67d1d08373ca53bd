//! The high-level IR: what a pattern means, with flags, escapes and set operators resolved.
//!
//! An [`Hir`] can only be made by constructors that simplify, so it is always in normal form, and
//! each node caches what later passes ask about it.

mod around;
mod as_written;
mod build;
mod classes;
mod grapheme;
mod list;
mod named;
mod pattern;
mod possessive;
mod print;

mod translate;

use std::sync::Arc;

pub use crate::look::{Look, LookSet, Side, WordLook, WordSet};
pub use crate::ranges::{ByteRanges, CharSet};
pub use around::Around;
pub use as_written::{Part, PartKind, parts};
pub use list::{Folding, List};
pub use translate::{EmptyLoops, Flavor, Parsed, translate};

/// An expression in normal form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hir {
    form: Form,
    facts: Facts,
}

/// How an expression is stored.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Form {
    Node(HirKind),
    List(Arc<List>),
}

/// The forms of an expression.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum HirKind {
    /// The empty string.
    Empty,
    /// One or more bytes.
    Literal(Box<[u8]>),
    /// One member of a set that has none, at least two, or a surrogate.
    Class(Class),
    /// An assertion.
    Look(Look),
    /// Look-around. It consumes nothing, so its body is none of [`Hir::subs`].
    Around(Around),
    /// Matches only in the first way that its expression can, whatever follows.
    Atomic(Box<Hir>),
    /// A repetition, other than `{0}` and `{1}`.
    Repeat(Repeat),
    /// A capturing group.
    Capture(Capture),
    /// Two or more parts: none empty, none a concatenation, no two literals in a row.
    Concat(Vec<Hir>),
    /// Two or more branches, in order of priority, none an alternation unless it is a [`List`].
    Alternation(Vec<Hir>),
}

/// `sub{min,max}`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repeat {
    /// The fewest repetitions.
    pub min: u32,
    /// The most, if there is a bound.
    pub max: Option<u32>,
    /// Whether more repetitions have priority over fewer.
    pub greedy: bool,
    /// What is repeated.
    pub sub: Box<Hir>,
}

/// `(sub)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Capture {
    /// The group's number, from 1. An empty group 0 stands for `\K`.
    pub index: u32,
    /// What is captured.
    pub sub: Box<Hir>,
}

/// A set, of which one member is matched. An empty class never matches.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    /// Characters, matched as UTF-8.
    Unicode(CharSet),
    /// Bytes.
    Bytes(ByteRanges),
}

impl Class {
    /// Whether the class has no members.
    pub fn is_empty(&self) -> bool {
        self.range_count() == 0
    }

    fn range_count(&self) -> usize {
        match self {
            Class::Unicode(set) => set.ranges().len() + usize::from(set.has_surrogates()),
            Class::Bytes(set) => set.ranges().len(),
        }
    }

    /// The class as characters, unless it holds bytes beyond ASCII.
    pub fn to_chars(&self) -> Option<CharSet> {
        match self {
            Class::Unicode(set) => Some(set.clone()),
            Class::Bytes(set) => set.to_ascii(),
        }
    }

    /// The class as bytes, unless it holds characters beyond ASCII.
    pub fn to_bytes(&self) -> Option<ByteRanges> {
        match self {
            Class::Unicode(set) => set.to_ascii(),
            Class::Bytes(set) => Some(set.clone()),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Facts {
    min_len: Option<usize>,
    max_len: Option<usize>,
    looks: LookSet,
    static_groups: Option<u32>,
    has_captures: bool,
    depth: u32,
    /// How deep look-around and atomic groups nest.
    around_depth: u8,
}

impl Hir {
    fn new(kind: HirKind, facts: Facts) -> Hir {
        Hir { form: Form::Node(kind), facts }
    }

    /// The form of this expression, unless it is a [`List`].
    #[inline]
    pub fn node(&self) -> Option<&HirKind> {
        if let Form::Node(kind) = &self.form { Some(kind) } else { None }
    }

    /// The form of this expression. For a [`List`] that builds a node for each string.
    #[inline]
    pub fn kind(&self) -> &HirKind {
        match &self.form {
            Form::Node(kind) => kind,
            Form::List(list) => list.expanded(),
        }
    }

    /// The form of this expression, by value.
    pub fn into_kind(self) -> HirKind {
        match self.form {
            Form::Node(kind) => kind,
            Form::List(list) => list.expanded().clone(),
        }
    }

    /// Drops the expression without recursion, so on however small a stack.
    pub fn dismantle(self) {
        let mut pending = vec![self];
        while let Some(hir) = pending.pop() {
            match hir.form {
                Form::Node(HirKind::Repeat(Repeat { sub, .. }))
                | Form::Node(HirKind::Capture(Capture { sub, .. }))
                | Form::Node(HirKind::Around(Around { sub, .. }) | HirKind::Atomic(sub)) => {
                    pending.push(*sub)
                }
                Form::Node(HirKind::Concat(subs) | HirKind::Alternation(subs)) => {
                    pending.extend(subs)
                }
                _ => {}
            }
        }
    }

    /// Its direct subexpressions.
    #[inline]
    pub fn subs(&self) -> &[Hir] {
        match self.kind() {
            HirKind::Repeat(Repeat { sub, .. })
            | HirKind::Capture(Capture { sub, .. })
            | HirKind::Atomic(sub) => std::slice::from_ref(sub),
            HirKind::Concat(subs) | HirKind::Alternation(subs) => subs,
            _ => &[],
        }
    }

    /// [`Hir::subs`], or the body of look-around.
    pub fn children(&self) -> &[Hir] {
        match self.kind() {
            HirKind::Around(around) => std::slice::from_ref(&around.sub),
            _ => self.subs(),
        }
    }

    /// The expression with each of its [`Hir::subs`] replaced.
    pub fn map_subs(&self, mut change: impl FnMut(&Hir) -> Hir) -> Hir {
        match self.kind() {
            HirKind::Repeat(repeat) => {
                Hir::repeat(Repeat { sub: change(&repeat.sub).into(), ..*repeat })
            }
            HirKind::Capture(group) => {
                Hir::capture(Capture { sub: change(&group.sub).into(), ..*group })
            }
            HirKind::Atomic(sub) => Hir::atomic(change(sub)),
            HirKind::Concat(subs) => Hir::concat(subs.iter().map(change).collect()),
            HirKind::Alternation(subs) => Hir::alternation(subs.iter().map(change).collect()),
            _ => self.clone(),
        }
    }

    /// The groups that a match can set, each with whether every match does.
    pub fn groups(&self) -> Vec<(u32, bool)> {
        let (mut groups, mut pending) = (Vec::new(), vec![(self, true)]);
        while let Some((hir, mut always)) = pending.pop() {
            match hir.node().filter(|_| hir.has_captures()) {
                None | Some(HirKind::Around(Around { negated: true, .. })) => continue,
                Some(HirKind::Capture(group)) => groups.push((group.index, always)),
                Some(HirKind::Repeat(Repeat { min: 0, .. }) | HirKind::Alternation(_)) => {
                    always = false
                }
                Some(_) => {}
            }
            pending.extend(hir.children().iter().rev().map(|child| (child, always)));
        }
        groups
    }

    /// A lower bound on the bytes in a match; `None` if nothing can match.
    #[inline]
    pub fn min_len(&self) -> Option<usize> {
        self.facts.min_len
    }

    /// An upper bound on the bytes in a match; `None` if there is none, or a class is empty.
    #[inline]
    pub fn max_len(&self) -> Option<usize> {
        self.facts.max_len
    }

    /// Every assertion in the expression.
    #[inline]
    pub fn looks(&self) -> LookSet {
        self.facts.looks
    }

    /// The number of explicit groups that take part in a match, if it is the same for all matches.
    pub fn static_group_count(&self) -> Option<usize> {
        self.facts.static_groups.map(|count| count as usize)
    }

    /// The number of levels below this one.
    pub fn depth(&self) -> usize {
        self.facts.depth as usize
    }

    /// Whether the expression holds a capturing group.
    pub fn has_captures(&self) -> bool {
        self.facts.has_captures
    }
}
