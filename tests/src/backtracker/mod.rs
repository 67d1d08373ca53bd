//! The reference for look-around, atomic groups and the other dialects: a matcher that tries every path
//! in turn, straight from the definitions. It takes exponential time, and gives up when that shows.

mod read;

use std::cell::Cell;
use std::ops::Range;

use regex_automata::util::look::{Look, LookMatcher};
use regex_syntax::hir::{Class, Hir, HirKind};
use starlift::Dialect;

use self::read::{Node, Reader};
use crate::Case;

/// The steps that one query may take, and how deep they may nest.
const FUEL: usize = 300_000;
const MAX_DEPTH: usize = 600;

/// The spans of the groups. That of group 0 starts at the latest `\K`.
pub(crate) type Groups = Vec<Option<Range<usize>>>;

/// The rest of a match: whether it succeeds from this position.
type Then<'a> = &'a mut dyn FnMut(usize, &mut Groups) -> bool;

#[derive(Debug)]
pub(crate) struct Backtracker {
    root: Node,
    groups: usize,
    dialect: Dialect,
    looks: LookMatcher,
    fuel: Cell<usize>,
    depth: Cell<usize>,
}

impl Backtracker {
    /// `None` for syntax that it does not know, and for a pattern that follows `regex` in its loops and
    /// may have one that reads nothing.
    pub(crate) fn new(case: &Case, pattern: &str) -> Option<Backtracker> {
        let mut reader = Reader::new(case, pattern);
        let (root, mut looks) = (reader.pattern()?, LookMatcher::new());
        let follows_perl = reader.is_extended || case.dialect != Dialect::Default;
        if !follows_perl && [")*", ")+", "){"].iter().any(|repeat| pattern.contains(repeat)) {
            return None;
        }
        looks.set_line_terminator(case.line_terminator);
        let (groups, dialect, fuel, depth) = (reader.groups, case.dialect, FUEL.into(), 0.into());
        Some(Backtracker { root, groups, dialect, looks, fuel, depth })
    }

    /// Whether it has given up since this was last called.
    pub(crate) fn refuel(&self) -> bool {
        self.fuel.replace(FUEL) == 0
    }

    /// Shows `visit` each match from `at`, in order of priority, until it returns true.
    pub(crate) fn each(&self, text: &[u8], at: usize, mut visit: impl FnMut(Groups) -> bool) {
        let mut groups = vec![None; self.groups];
        groups[0] = Some(at..at);
        self.run(&self.root, text, at, &mut groups, &mut |end, groups| {
            let mut groups = groups.clone();
            groups[0] = groups[0].take().map(|whole| whole.start..end);
            visit(groups)
        });
    }

    /// A sample of what the pattern matches or looks for, in terms that `regex` has.
    pub(crate) fn outline(&self) -> Hir {
        fn outline(node: &Node) -> Hir {
            let repeat = |min, max, sub| {
                Hir::repetition(regex_syntax::hir::Repetition {
                    min,
                    max,
                    greedy: true,
                    sub: Box::new(sub),
                })
            };
            let any = |branches: &[Node]| Hir::alternation(branches.iter().map(outline).collect());
            match node {
                Node::Leaf(hir) => hir.clone(),
                Node::Concat(parts) => Hir::concat(parts.iter().map(outline).collect()),
                Node::Alternation(branches) => any(branches),
                Node::Group(_, body) | Node::Atomic(body) => outline(body),
                Node::Repeat { min, max, body, .. } => repeat(*min, *max, outline(body)),
                Node::Ahead { body, .. } => repeat(0, Some(1), outline(body)),
                Node::Behind { branches, .. } => repeat(0, Some(1), any(branches)),
                Node::Keep => Hir::empty(),
            }
        }
        outline(&self.root)
    }

    /// If it fails, `groups` are as they were.
    fn run(
        &self,
        node: &Node,
        text: &[u8],
        at: usize,
        groups: &mut Groups,
        then: Then<'_>,
    ) -> bool {
        let fuel = if self.depth.get() < MAX_DEPTH { self.fuel.get() } else { 0 };
        self.fuel.set(fuel.saturating_sub(1));
        self.depth.update(|depth| depth + 1);
        let matched = fuel > 0 && self.step(node, text, at, groups, then);
        self.depth.update(|depth| depth - 1);
        matched
    }

    fn step(
        &self,
        node: &Node,
        text: &[u8],
        at: usize,
        groups: &mut Groups,
        then: Then<'_>,
    ) -> bool {
        let first = |body: &Node, from, to: Option<usize>| {
            let mut found = None;
            self.run(body, text, from, &mut groups.clone(), &mut |end, groups| {
                found = to.is_none_or(|to| to == end).then(|| (end, groups.clone()));
                found.is_some()
            });
            found
        };
        let (negated, found) = match node {
            Node::Leaf(hir) => {
                return self.leaf(hir, text, at).is_some_and(|end| then(end, groups));
            }
            Node::Concat(parts) => return self.in_turn(parts, text, at, groups, then),
            Node::Alternation(branches) => {
                return branches.iter().any(|branch| self.run(branch, text, at, groups, then));
            }
            Node::Group(index, body) => {
                return self.run(body, text, at, groups, &mut |end, groups| {
                    let mut groups = groups.clone();
                    groups[*index] = Some(at..end);
                    then(end, &mut groups)
                });
            }
            Node::Repeat { .. } => return self.repeat(node, 0, text, at, groups, then),
            Node::Keep => (false, Some((at, [&[Some(at..at)], &groups[1..]].concat()))),
            Node::Atomic(body) => (false, first(body, at, None)),
            Node::Ahead { negated, body } => {
                (*negated, first(body, at, None).map(|found| (at, found.1)))
            }
            Node::Behind { negated, branches } => {
                let longest = |branch| (0..=at).find_map(|from| first(branch, from, Some(at)));
                (*negated, branches.iter().find_map(longest))
            }
        };
        match (found, negated) {
            (Some((end, mut groups)), false) => then(end, &mut groups),
            (None, true) => then(at, groups),
            _ => false,
        }
    }

    fn in_turn(
        &self,
        parts: &[Node],
        text: &[u8],
        at: usize,
        groups: &mut Groups,
        then: Then<'_>,
    ) -> bool {
        let Some((first, rest)) = parts.split_first() else { return then(at, groups) };
        self.run(first, text, at, groups, &mut |at, groups| {
            self.in_turn(rest, text, at, groups, then)
        })
    }

    fn repeat(
        &self,
        node: &Node,
        done: u32,
        text: &[u8],
        at: usize,
        groups: &mut Groups,
        then: Then<'_>,
    ) -> bool {
        let &Node::Repeat { min, max, greedy, ref body } = node else { unreachable!() };
        let ends_if_empty = match self.dialect {
            Dialect::Python => done >= min,
            _ => max.is_none() && done + 1 >= min,
        };
        let again = |groups: &mut Groups, then: Then<'_>| {
            max != Some(done)
                && self.run(body, text, at, groups, &mut |end, groups| match end == at
                    && ends_if_empty
                {
                    true => then(end, groups),
                    false => self.repeat(node, done + 1, text, end, groups, then),
                })
        };
        match (done < min, greedy) {
            (true, _) => again(groups, then),
            (_, true) => again(groups, then) || then(at, groups),
            (_, false) => then(at, groups) || again(groups, then),
        }
    }

    fn leaf(&self, hir: &Hir, text: &[u8], at: usize) -> Option<usize> {
        let rest = &text[at..];
        let len = match hir.kind() {
            HirKind::Literal(literal) => rest.starts_with(&literal.0).then_some(literal.0.len()),
            HirKind::Class(Class::Bytes(class)) => {
                let byte = rest.first()?;
                class.iter().any(|range| (range.start()..=range.end()).contains(byte)).then_some(1)
            }
            HirKind::Class(Class::Unicode(class)) => {
                let c = rest[..rest.len().min(4)].utf8_chunks().next()?.valid().chars().next()?;
                let range =
                    class.ranges().get(class.ranges().partition_point(|range| range.end() < c))?;
                (range.start() <= c).then_some(c.len_utf8())
            }
            HirKind::Look(look) => {
                self.looks.matches(Look::from_repr(look.as_repr())?, text, at).then_some(0)
            }
            _ => unreachable!("a leaf is one character or assertion"),
        };
        Some(at + len?)
    }
}
