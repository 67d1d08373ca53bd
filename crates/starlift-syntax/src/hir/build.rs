//! The constructors of the HIR.
//!
//! They simplify as `regex` does, no more and no less. Some of its rewrites show in the groups of a
//! match, such as that of `(){5}` to `()`, so one normal form is the sure way to the same results.

use super::ByteRanges;
use super::{Capture, CharSet, Class, Facts, Form, Hir, HirKind, Look, LookSet, Repeat};
use crate::surrogates::Surrogate;

impl Facts {
    pub(super) fn leaf(min_len: Option<usize>, max_len: Option<usize>) -> Facts {
        let looks = LookSet::default();
        Facts {
            min_len,
            max_len,
            looks,
            static_groups: Some(0),
            has_captures: false,
            depth: 0,
            around_depth: 0,
        }
    }

    /// The facts of a list, from those of its members and a rule for the lengths and groups.
    fn of_list(subs: &[Hir], join: impl Fn(&mut Facts, &Facts)) -> Facts {
        let mut all = subs[0].facts;
        for Hir { facts, .. } in &subs[1..] {
            join(&mut all, facts);
            all.looks = all.looks.union(facts.looks);
            all.has_captures |= facts.has_captures;
            all.depth = all.depth.max(facts.depth);
            all.around_depth = all.around_depth.max(facts.around_depth);
        }
        Facts { depth: all.depth + 1, ..all }
    }
}

impl Hir {
    /// Matches the empty string.
    pub fn empty() -> Hir {
        Hir::new(HirKind::Empty, Facts::leaf(Some(0), Some(0)))
    }

    /// Never matches.
    pub fn fail() -> Hir {
        let kind = HirKind::Class(Class::Bytes(ByteRanges::default()));
        Hir::new(kind, Facts::leaf(None, None))
    }

    /// Matches these bytes.
    pub fn literal(bytes: impl Into<Box<[u8]>>) -> Hir {
        let bytes = bytes.into();
        match bytes.len() {
            0 => Hir::empty(),
            len => Hir::new(HirKind::Literal(bytes), Facts::leaf(Some(len), Some(len))),
        }
    }

    pub(crate) fn char(c: char) -> Hir {
        Hir::literal(c.encode_utf8(&mut [0; 4]).as_bytes())
    }

    /// Matches one member of `class`.
    pub fn class(class: Class) -> Hir {
        let (min, max) = match &class {
            Class::Unicode(set) if set.has_surrogates() => {
                let ends = set.ranges().first().zip(set.ranges().last());
                let lengths = ends.map(|(first, last)| (first.0.len_utf8(), last.1.len_utf8()));
                let (min, max) = lengths.unwrap_or((Surrogate::LEN, Surrogate::LEN));
                (min.min(Surrogate::LEN), max.max(Surrogate::LEN))
            }
            Class::Unicode(set) => match *set.ranges() {
                [] => return Hir::fail(),
                [(lo, hi)] if lo == hi => return Hir::char(lo),
                [(lo, hi)] | [(lo, _), .., (_, hi)] => (lo.len_utf8(), hi.len_utf8()),
            },
            Class::Bytes(set) => match *set.ranges() {
                [] => return Hir::fail(),
                [(lo, hi)] if lo == hi => return Hir::literal([lo]),
                _ => (1, 1),
            },
        };
        Hir::new(HirKind::Class(class), Facts::leaf(Some(min), Some(max)))
    }

    /// Matches the empty string where `look` holds.
    pub fn look(look: Look) -> Hir {
        let facts = Facts { looks: LookSet::of(look), ..Hir::empty().facts };
        Hir::new(HirKind::Look(look), facts)
    }

    /// A repetition. What matches only the empty string is repeated at most once.
    pub fn repeat(mut repeat: Repeat) -> Hir {
        let sub = repeat.sub.facts;
        if sub.max_len == Some(0) {
            repeat.min = repeat.min.min(1);
            repeat.max = Some(repeat.max.map_or(1, |max| max.min(1)));
        }
        let optional = match (repeat.min, repeat.max) {
            (0, Some(0)) => return Hir::empty(),
            (1, Some(1)) => return *repeat.sub,
            (min, _) => min == 0,
        };
        let facts = Facts {
            min_len: match optional {
                true => Some(0),
                false => sub.min_len.map(|len| len.saturating_mul(repeat.min as usize)),
            },
            max_len: sub.max_len.zip(repeat.max).and_then(|(len, n)| len.checked_mul(n as usize)),
            static_groups: sub.static_groups.filter(|&count| count == 0 || !optional),
            depth: sub.depth + 1,
            ..sub
        };
        Hir::new(HirKind::Repeat(repeat), facts)
    }

    /// A capturing group.
    pub fn capture(capture: Capture) -> Hir {
        let sub = capture.sub.facts;
        let static_groups =
            sub.static_groups.map(|count| count.saturating_add(u32::from(capture.index > 0)));
        let facts = Facts { static_groups, has_captures: true, depth: sub.depth + 1, ..sub };
        Hir::new(HirKind::Capture(capture), facts)
    }

    /// Matches each part in turn.
    pub fn concat(parts: Vec<Hir>) -> Hir {
        let mut list = ConcatBuilder::with_capacity(parts.len());
        parts.into_iter().for_each(|part| list.push(part));
        list.finish()
    }

    /// Matches any branch, with priority to the earlier.
    pub fn alternation(mut branches: Vec<Hir>) -> Hir {
        if branches.iter().any(|branch| matches!(branch.node(), Some(HirKind::Alternation(_)))) {
            for branch in std::mem::take(&mut branches) {
                match branch.form {
                    Form::Node(HirKind::Alternation(inner)) => branches.extend(inner),
                    _ => branches.push(branch),
                }
            }
        }
        if branches.len() < 2 {
            return branches.pop().unwrap_or_else(Hir::fail);
        }
        if let Some(class) = as_one_class(&branches) {
            return Hir::class(class);
        }
        // Move a shared prefix out: `\da|\db` becomes `\d[ab]`. The prefix is the same in every
        // branch, so that of the last is kept.
        let shared = shared_prefix_len(&branches);
        if shared > 0 {
            let mut prefix = Vec::new();
            let suffixes = branches.into_iter().map(|branch| {
                let HirKind::Concat(parts) = branch.into_kind() else {
                    unreachable!("it has a prefix")
                };
                prefix = parts;
                Hir::concat(prefix.split_off(shared))
            });
            let choice = Hir::alternation(suffixes.collect());
            prefix.push(choice);
            return Hir::concat(prefix);
        }
        let facts = Facts::of_list(&branches, |all, next| {
            all.min_len = all.min_len.into_iter().chain(next.min_len).min();
            all.max_len = all.max_len.zip(next.max_len).map(|(a, b)| a.max(b));
            all.static_groups = all.static_groups.filter(|&n| Some(n) == next.static_groups);
        });
        Hir::new(HirKind::Alternation(branches), facts)
    }
}

/// A concatenation in the making, which flattens its parts and joins literals as they come.
pub(super) struct ConcatBuilder {
    parts: Vec<Hir>,
    /// The literal that follows `parts`.
    tail: Vec<u8>,
}

impl ConcatBuilder {
    pub fn with_capacity(parts: usize) -> ConcatBuilder {
        ConcatBuilder { parts: Vec::with_capacity(parts), tail: Vec::new() }
    }

    pub fn push(&mut self, part: Hir) {
        match part.form {
            Form::Node(HirKind::Empty) => {}
            Form::Node(HirKind::Literal(bytes)) if self.tail.is_empty() => self.tail = bytes.into(),
            Form::Node(HirKind::Literal(bytes)) => self.tail.extend_from_slice(&bytes),
            // Taking over the vector saves a copy of a long run such as `(?i)abc...`. Its last part
            // is pushed anew, since it may be a literal that the next one must join.
            Form::Node(HirKind::Concat(parts)) if self.parts.is_empty() && self.tail.is_empty() => {
                self.parts = parts;
                if let Some(last) = self.parts.pop() {
                    self.push(last);
                }
            }
            Form::Node(HirKind::Concat(parts)) => {
                parts.into_iter().for_each(|part| self.push(part))
            }
            _ => {
                self.end_literal();
                self.parts.push(part);
            }
        }
    }

    pub fn push_char(&mut self, c: char) {
        self.tail.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
    }

    fn end_literal(&mut self) {
        if !self.tail.is_empty() {
            self.parts.push(Hir::literal(std::mem::take(&mut self.tail)));
        }
    }

    pub fn finish(mut self) -> Hir {
        self.end_literal();
        if self.parts.len() < 2 {
            return self.parts.pop().unwrap_or_else(Hir::empty);
        }
        let facts = Facts::of_list(&self.parts, |all, next| {
            all.min_len = all.min_len.zip(next.min_len).map(|(a, b)| a.saturating_add(b));
            all.max_len = all.max_len.zip(next.max_len).and_then(|(a, b)| a.checked_add(b));
            all.static_groups =
                all.static_groups.zip(next.static_groups).map(|(a, b)| a.saturating_add(b));
        });
        Hir::new(HirKind::Concat(self.parts), facts)
    }
}

/// The union of branches that are all single characters, all single bytes, or all classes.
fn as_one_class(branches: &[Hir]) -> Option<Class> {
    fn all<T>(branches: &[Hir], convert: impl Fn(&HirKind) -> Option<T>) -> Option<Vec<T>> {
        branches.iter().map(|branch| convert(branch.node()?)).collect()
    }
    let chars = |sets: Vec<CharSet>| Class::Unicode(CharSet::union_of(sets.iter()));
    let bytes = |sets: Vec<ByteRanges>| {
        Class::Bytes(ByteRanges::from_ranges(sets.iter().flat_map(ByteRanges::ranges).copied()))
    };
    let one_char = |kind: &HirKind| {
        let HirKind::Literal(bytes) = kind else { return None };
        let c: char = str::from_utf8(bytes).ok()?.parse().ok()?;
        Some(CharSet::from_ranges([(c, c)]))
    };
    let one_byte = |kind: &HirKind| match kind {
        HirKind::Literal(one) if one.len() == 1 => {
            Some(ByteRanges::from_ranges([(one[0], one[0])]))
        }
        _ => None,
    };
    let class = |kind: &HirKind| match kind {
        HirKind::Class(class) => Some(class.clone()),
        _ => None,
    };
    None.or_else(|| all(branches, one_char).map(chars))
        .or_else(|| all(branches, one_byte).map(bytes))
        .or_else(|| all(branches, |kind| class(kind)?.to_chars()).map(chars))
        .or_else(|| all(branches, |kind| class(kind)?.to_bytes()).map(bytes))
}

/// How many leading parts all branches share. Only parts that can match in one way alone count:
/// moving a choice out of the branches would change their priority.
///
/// On `abc`, the pattern `a?abc|a?b` matches all three letters, but `a?(?:abc|b)` only `ab`.
fn shared_prefix_len(branches: &[Hir]) -> usize {
    fn parts(branch: &Hir) -> &[Hir] {
        if let Some(HirKind::Concat(parts)) = branch.node() { parts } else { &[] }
    }
    let first = parts(&branches[0]);
    let mut len = first.iter().take_while(|part| part.depth() == 0).count();
    for branch in &branches[1..] {
        len = first[..len].iter().zip(parts(branch)).take_while(|(a, b)| a == b).count();
    }
    len
}
