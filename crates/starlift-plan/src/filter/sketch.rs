//! A pattern as filters see it: over bytes, without groups or priorities, and widened wherever
//! that is simpler. Every match of the pattern is a match of its sketch.

use starlift_automata::Assertion;
use starlift_runtime::ByteSet;
use starlift_syntax::internal::{Around, CharSet, Class, Hir, HirKind, Parsed, Side};

use super::long_list;
use crate::prefilter::{End, lone_bytes, outer_bytes};

/// Subexpressions deeper than this become "anything", which bounds every recursion over a sketch.
const MAX_DEPTH: usize = 24;
/// More ranges than this, of characters of three or four bytes, would fill their sets anyway. So one
/// range from the first to the last will do.
const MAX_RANGES: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Sketch {
    Byte(ByteSet),
    /// A character whose length varies: for each length that occurs, the bytes at each offset.
    Char(Vec<Vec<ByteSet>>),
    /// Reads nothing, and fails just after one of these bytes. It is what is left of an assertion.
    NotAfter(ByteSet),
    /// The same, just before one of these bytes.
    NotAt(ByteSet),
    /// Never holds another `Seq`.
    Seq(Vec<Sketch>),
    Alt(Vec<Sketch>),
    Repeat {
        min: u32,
        max: Option<u32>,
        sub: Box<Sketch>,
    },
}

impl Sketch {
    /// The depth to start from for a sketch that is made on the caller's stack.
    pub(super) const SHALLOW: usize = MAX_DEPTH / 2;

    pub(super) fn new(patterns: &[Parsed]) -> Sketch {
        Sketch::from_depth(patterns, 0)
    }

    pub(super) fn from_depth(patterns: &[Parsed], depth: usize) -> Sketch {
        Sketch::alt(patterns.iter().map(|parsed| Sketch::of(&parsed.hir, depth)).collect())
    }

    /// The elements of a sequence; anything else is a sequence of one.
    pub(super) fn items(&self) -> &[Sketch] {
        if let Sketch::Seq(items) = self { items } else { std::slice::from_ref(self) }
    }

    /// The alternatives; anything else is its own only one.
    pub(super) fn branches(&self) -> &[Sketch] {
        if let Sketch::Alt(branches) = self { branches } else { std::slice::from_ref(self) }
    }

    /// The most alternatives that stand side by side at one place.
    pub(super) fn width(&self) -> usize {
        match self {
            Sketch::Seq(items) => items.iter().map(Sketch::width).max().unwrap_or(1),
            Sketch::Alt(branches) => branches.iter().map(Sketch::width).sum(),
            Sketch::Repeat { sub, .. } => sub.width(),
            _ => 1,
        }
    }

    /// Every byte that a match can contain.
    pub(super) fn alphabet(&self) -> ByteSet {
        match self {
            Sketch::Byte(set) => *set,
            Sketch::Char(forms) => forms.iter().flatten().copied().collect(),
            Sketch::NotAfter(_) | Sketch::NotAt(_) => ByteSet::EMPTY,
            Sketch::Seq(subs) | Sketch::Alt(subs) => subs.iter().map(Sketch::alphabet).collect(),
            Sketch::Repeat { sub, .. } => sub.alphabet(),
        }
    }

    /// The least and the greatest length of a match, saturating at `u32::MAX`.
    pub(super) fn lengths(&self) -> (u32, u32) {
        let widest = |a: (u32, u32), b: (u32, u32)| (a.0.min(b.0), a.1.max(b.1));
        match self {
            Sketch::Byte(_) => (1, 1),
            Sketch::Char(forms) => (forms[0].len() as u32, forms[forms.len() - 1].len() as u32),
            Sketch::NotAfter(_) | Sketch::NotAt(_) => (0, 0),
            Sketch::Seq(items) => (items.iter().map(Sketch::lengths))
                .fold((0, 0), |a, b| (a.0.saturating_add(b.0), a.1.saturating_add(b.1))),
            Sketch::Alt(subs) => subs.iter().map(Sketch::lengths).reduce(widest).unwrap_or((0, 0)),
            Sketch::Repeat { min, max, sub } => {
                let (least, most) = sub.lengths();
                (least.saturating_mul(*min), most.saturating_mul(max.unwrap_or(u32::MAX)))
            }
        }
    }

    /// The most characters in a match, saturating at `u32::MAX`. A lone byte counts as one.
    pub(super) fn max_characters(&self) -> u32 {
        match self {
            Sketch::Byte(_) | Sketch::Char(_) => 1,
            Sketch::NotAfter(_) | Sketch::NotAt(_) => 0,
            Sketch::Seq(items) => {
                items.iter().map(Sketch::max_characters).fold(0, u32::saturating_add)
            }
            Sketch::Alt(subs) => subs.iter().map(Sketch::max_characters).max().unwrap_or(0),
            Sketch::Repeat { max, sub, .. } => {
                sub.max_characters().saturating_mul(max.unwrap_or(u32::MAX))
            }
        }
    }

    pub(super) fn of(hir: &Hir, depth: usize) -> Sketch {
        let inner = |hir| Sketch::of(hir, depth + 1);
        let hir = if long_list(hir).is_some() { hir.widened() } else { hir };
        match hir.kind() {
            _ if depth > MAX_DEPTH => {
                Sketch::Repeat { min: 0, max: None, sub: Box::new(Sketch::Byte(ByteSet::ALL)) }
            }
            HirKind::Empty => Sketch::Seq(Vec::new()),
            HirKind::Literal(bytes) => {
                Sketch::seq(bytes.iter().map(|&byte| Sketch::Byte(ByteSet::of(byte))).collect())
            }
            HirKind::Class(class @ Class::Bytes(_)) => Sketch::Byte(single_bytes(class)),
            HirKind::Class(Class::Unicode(chars)) => Sketch::character(chars),
            HirKind::Capture(_) | HirKind::Atomic(_) => inner(&hir.subs()[0]),
            HirKind::Around(around) => Sketch::around(around),
            HirKind::Alternation(branches) => Sketch::alt(branches.iter().map(inner).collect()),
            HirKind::Repeat(repeat) => {
                let sub = Box::new(inner(&repeat.sub));
                Sketch::Repeat { min: repeat.min, max: repeat.max, sub }
            }
            HirKind::Look(_) => Sketch::concat(std::slice::from_ref(hir), depth),
            HirKind::Concat(items) => Sketch::concat(items, depth),
        }
    }

    /// What look-around says of the nearest byte on its side.
    ///
    /// `(?=ab)` excludes every byte but `a`. A negated one excludes only the bytes that match its
    /// body by themselves: `(?!a|bc)` excludes `a`, but not `b`.
    fn around(Around { side, negated, sub }: &Around) -> Sketch {
        let excluded = match (negated, side) {
            (true, _) if sub.looks().is_empty() => lone_bytes(sub, 0),
            (false, Side::Ahead) if sub.min_len() != Some(0) => !outer_bytes(sub, End::First),
            (false, Side::Behind) if sub.min_len() != Some(0) => !outer_bytes(sub, End::Last),
            _ => ByteSet::EMPTY,
        };
        match side {
            _ if excluded.is_empty() => Sketch::Seq(Vec::new()),
            Side::Ahead => Sketch::NotAt(excluded),
            Side::Behind => Sketch::NotAfter(excluded),
        }
    }

    fn concat(hirs: &[Hir], depth: usize) -> Sketch {
        let mut items = Vec::new();
        for (index, hir) in hirs.iter().enumerate() {
            if let Some(&HirKind::Look(look)) = hir.node() {
                let (left, right) =
                    Assertion::between(&hirs[..index], look, &hirs[index + 1..]).excluded();
                items.extend((!left.is_empty()).then_some(Sketch::NotAfter(left)));
                items.extend((!right.is_empty()).then_some(Sketch::NotAt(right)));
                continue;
            }
            match Sketch::of(hir, depth + 1) {
                Sketch::Seq(inner) => items.extend(inner),
                item => items.push(item),
            }
        }
        Sketch::seq(items)
    }

    fn seq(mut items: Vec<Sketch>) -> Sketch {
        if items.len() == 1 { items.swap_remove(0) } else { Sketch::Seq(items) }
    }

    fn alt(subs: Vec<Sketch>) -> Sketch {
        let mut branches = Vec::with_capacity(subs.len());
        for sub in subs {
            match sub {
                Sketch::Alt(inner) => branches.extend(inner),
                branch => branches.push(branch),
            }
        }
        match branches.len() {
            0 => Sketch::Byte(ByteSet::EMPTY),
            1 => branches.swap_remove(0),
            _ => Sketch::Alt(branches),
        }
    }

    /// A class as the bytes at each offset, for each length of encoding.
    ///
    /// The two ends of a range are encoded and compared. Up to the first offset where they differ,
    /// the bytes lie between theirs; after it, any continuation byte can occur. `[а-я]` runs from
    /// `D0 B0` to `D1 8F`, and becomes `[D0-D1] [80-BF]`.
    pub(super) fn character(chars: &CharSet) -> Sketch {
        const LENGTHS: [(char, char); 4] = [
            ('\0', '\x7f'),
            ('\u{80}', '\u{7ff}'),
            ('\u{800}', '\u{ffff}'),
            ('\u{10000}', char::MAX),
        ];
        let (chars, mut forms) = (chars.covering_surrogates(), Vec::new());
        for (len, (lowest, highest)) in (1..).zip(LENGTHS) {
            let mut form = [ByteSet::EMPTY; 4];
            let ranges =
                &chars.ranges()[chars.ranges().partition_point(|range| range.1 < lowest)..];
            let ranges = &ranges[..ranges.partition_point(|range| range.0 <= highest)];
            let hull = ranges.first().zip(ranges.last()).map(|(first, last)| (first.0, last.1));
            for &(first, last) in
                if len > 2 && ranges.len() > MAX_RANGES { hull.as_slice() } else { ranges }
            {
                let (mut from, mut to, mut diverged) = ([0; 4], [0; 4], false);
                first.max(lowest).encode_utf8(&mut from);
                last.min(highest).encode_utf8(&mut to);
                for (set, (&from, &to)) in form.iter_mut().zip(from.iter().zip(&to)).take(len) {
                    *set |= if diverged { ByteSet::CONTINUATION } else { ByteSet::range(from, to) };
                    diverged |= from != to;
                }
            }
            forms.extend((!ranges.is_empty()).then(|| form[..len].to_vec()));
        }
        match &forms[..] {
            [] => Sketch::Byte(ByteSet::EMPTY),
            [form] => Sketch::seq(form.iter().copied().map(Sketch::Byte).collect()),
            _ => Sketch::Char(forms),
        }
    }
}

/// The members of a class that are one byte long.
pub(super) fn single_bytes(class: &Class) -> ByteSet {
    match class {
        Class::Bytes(bytes) => bytes.ranges().iter().map(|r| ByteSet::range(r.0, r.1)).collect(),
        Class::Unicode(chars) => (chars.ranges().iter().take_while(|range| range.0.is_ascii()))
            .map(|range| ByteSet::range(range.0 as u8, range.1.min('\x7f') as u8))
            .collect(),
    }
}
