//! The prefilter: what the HIR alone says about where a match can be. It is read off in well under a
//! microsecond for an everyday pattern, and serves from the first call on.
//!
//! It has two uses. [`Prefilter::screen`] turns a text away by its length, by its first or last byte
//! if the pattern is anchored there, or for lack of the fingerprint. Most calls of most programs end
//! there, at every tier, without an automaton ever being built. [`Prefilter::find`] proposes the
//! positions near each hit of the fingerprint, until a planned filter does better.
//!
//! **Why it is sound.** Every match holds a hit, at least `min_before` bytes after its start. Let `h`
//! be the first hit that is so far from the search position. A match from there on has its own hit
//! `g ≥ h`, so it starts no earlier than `reach(h)`, as for a gate. Those that start after
//! `h - min_before` have a later hit, and are proposed when that one is found.
//!
//! For `\d+ Hz` on `at 50 Hz`, the hit is ` Hz` at 5, `min_before` is 1, and the reach goes back over
//! digits to 3. Positions 3 and 4 are proposed.

mod bytes;
mod factor;
mod landmark;

use std::num::NonZeroUsize;

use starlift_runtime::{Attempt, ByteSet, Fingerprint, Guard, Kernels, Latest, Segment, Step};
use starlift_syntax::internal::{Hir, HirKind, Look, Parsed};

pub(crate) use self::bytes::{End, alphabet, byte_rate, lone_bytes, outer_bytes, rate};
use self::factor::Place;
pub(crate) use self::factor::items;
pub use self::landmark::Landmark;
use crate::Bounds;
use crate::filter::{leading_run, reach_from_end, reach_to};

/// A longer text is not screened for the fingerprint, since a planned filter may find it faster.
const SCREENED: usize = 1024;
/// The same for a pattern that is tied to the start. Its attempt may read far less than the text.
const SCREENED_IF_ANCHORED: usize = 256;
/// Looking back over `.*` for less than this would seldom stop early, and so is not worth doing.
const LINE: usize = 128;
/// A class that lacks fewer ASCII bytes than this is like `.`, which lacks only line ends.
const FEW_EXCLUDED: usize = 4;
/// Testing this many first bytes counts as one byte of waste, as it is quicker than an automaton's
/// step.
const SKIPPED_PER_WASTE: usize = 2;
/// The waste that a hit counts: finding it and looking back from it.
const HIT: usize = 8;

/// The tests that need no automaton and no sample. Those that most calls end at come first in memory.
#[derive(Clone, Debug)]
#[repr(C)]
pub struct Prefilter {
    bounds: Bounds,
    /// Where the fingerprint lies in a match.
    place: Place,
    fingerprint: Option<Fingerprint>,
    /// The bytes with which a match can begin, and if it is tied to the end, end.
    first: ByteSet,
    last: ByteSet,
    /// What settles that there is a match.
    enough: Enough,
    /// Needed only after a hit.
    reach: Latest<Reach>,
}

#[derive(Clone, Copy, Debug)]
enum Enough {
    /// Only an attempt does.
    Nothing,
    /// Any text has a match, as for `a*` and `(#.*)?$`.
    Anything,
    /// A text with one of these bytes has, as for `\w+`.
    Byte(ByteSet),
}

#[derive(Clone, Debug)]
struct Reach {
    to_hit: Vec<Segment>,
    from_end: Vec<Segment>,
    leading_run: Option<ByteSet>,
    /// Whether the pattern begins with the likes of `.*`.
    begins_with_any: bool,
}

/// What a search has learned from the prefilter about its text.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hits {
    /// One more than the position of a hit that has been found and not yet used. Adding one makes
    /// room for `None`, so that `Hits` fits two registers.
    pending: Option<NonZeroUsize>,
    /// The positions before this are within reach of a hit.
    open_until: usize,
}

impl Prefilter {
    /// Reads the tests off the patterns.
    pub fn new(patterns: &[Parsed], kernels: Kernels) -> Prefilter {
        let mut this = Prefilter::of_bounds(crate::bounds_of(patterns));
        let plain =
            || patterns.iter().map(|parsed| &parsed.hir).filter(|hir| hir.looks().is_empty());
        this.enough = match plain().filter_map(|hir| hir.min_len()).min() {
            _ if this.bounds.min_len == 0 && patterns.iter().any(|it| matches_at_end(&it.hir)) => {
                Enough::Anything
            }
            Some(1) => Enough::Byte(plain().map(|hir| lone_bytes(hir, 0)).collect()),
            _ => Enough::Nothing,
        };
        if this.bounds.min_len == 0 {
            return this;
        }
        let outer = |end| patterns.iter().map(|parsed| outer_bytes(&parsed.hir, end)).collect();
        this.first = outer(End::First);
        if this.bounds.at_end {
            this.last = outer(End::Last);
        }
        if let Some((fingerprint, place)) = factor::choose(patterns, kernels) {
            (this.fingerprint, this.place) = (Some(fingerprint), place);
        }
        this
    }

    /// Tests only the lengths and anchors.
    pub fn of_bounds(bounds: Bounds) -> Prefilter {
        let (first, last, place) = (ByteSet::ALL, ByteSet::ALL, Place::START);
        Prefilter {
            bounds,
            place,
            fingerprint: None,
            first,
            last,
            enough: Enough::Nothing,
            reach: Latest::default(),
        }
    }

    /// Where a match can lie, and how long it can be.
    #[inline]
    pub fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    /// The test of three bytes, if any are rare enough to look for.
    pub fn fingerprint(&self) -> Option<&Fingerprint> {
        self.fingerprint.as_ref()
    }

    /// The fingerprint and how far into a match it lies, if that never varies.
    #[inline]
    pub fn fixed_fingerprint(&self) -> Option<(&Fingerprint, usize)> {
        Some((
            self.fingerprint.as_ref().filter(|_| self.place.is_fixed())?,
            self.place.min_before(),
        ))
    }

    /// The first position from `at` on where a match may start, unless a quick look rules all out.
    #[inline(always)]
    pub fn screen(&self, text: &[u8], at: usize) -> Option<(usize, Hits)> {
        // Most patterns are tied to neither end, and get a path that asks so only once.
        let (at, screened) = match self.bounds.at_start | self.bounds.at_end {
            true => self.screen_ends(text, at)?,
            false => (self.bounds.first_start(text.len(), at)?, SCREENED),
        };
        let pending = match &self.fingerprint {
            Some(fingerprint) if text.len() - at <= screened => {
                NonZeroUsize::new(self.hit(fingerprint, text, at)? + 1)
            }
            _ => None,
        };
        Some((at, Hits { pending, open_until: 0 }))
    }

    /// For a pattern that is tied to an end: the first possible start, and the most text in which to look
    /// for the fingerprint.
    #[inline(always)]
    fn screen_ends(&self, text: &[u8], at: usize) -> Option<(usize, usize)> {
        let at = self.bounds.first_start(text.len(), at)?;
        if self.bounds.at_end {
            text.last().is_none_or(|&byte| self.last.contains(byte)).then_some(())?;
        }
        if !self.bounds.at_start {
            return Some((at, SCREENED));
        }
        let screened = if self.place.is_fixed() { 0 } else { SCREENED_IF_ANCHORED };
        self.may_start(text, 0).then_some((at, screened))
    }

    /// Whether a glance at a text that has passed the screen shows that there is a match from `at` on.
    #[inline(always)]
    pub fn surely_matches(&self, text: &[u8], at: usize, hits: Hits) -> bool {
        /// Without a fingerprint, such bytes are common, and one is among the first few.
        const GLANCE: usize = 8;
        match &self.enough {
            Enough::Nothing => false,
            Enough::Anything => true,
            Enough::Byte(bytes) => {
                let from = hits.pending.map_or(at, |after| after.get() - 1);
                text[from..].iter().take(GLANCE).any(|&byte| bytes.contains(byte))
            }
        }
    }

    /// Whether a match may begin exactly at `at`.
    #[inline(always)]
    pub fn may_start(&self, text: &[u8], at: usize) -> bool {
        let long_enough =
            text.len().checked_sub(at).is_some_and(|rest| rest >= self.bounds.min_len);
        let fingerprint = self.fingerprint.as_ref().filter(|_| self.place.is_fixed());
        long_enough
            && text.get(at).is_none_or(|&byte| self.first.contains(byte))
            && fingerprint.is_none_or(|test| test.passes(text, at + self.place.min_before()))
    }

    /// The least position, `floor` or later, at which a match that ends with the text may start.
    pub fn earliest_from_end(&self, patterns: &[Parsed], text: &[u8], floor: usize) -> usize {
        Segment::earliest_start(&self.reach(patterns).from_end, text, floor, text.len())
    }

    /// For a long text and a pattern that is tied to its end: the least position from `at` on where a
    /// match may start, unless the fingerprint rules all out.
    pub fn screen_end(&self, patterns: &[Parsed], text: &[u8], at: usize) -> Option<usize> {
        /// A DFA reads about this many times as slowly as the fingerprint is looked for. So if a match
        /// may be longer than this share of the text, looking at all of it first costs little more.
        const SLOWER: usize = 32;
        let Some(fingerprint) = &self.fingerprint else { return Some(at) };
        // Look back from the end over that share at most. If the reach ends within it, only the
        // text from there on can hold a match. If not, all of the text is searched.
        let floor = text.len() - (text.len() - at) / SLOWER;
        let start =
            Some(self.earliest_from_end(patterns, text, floor)).filter(|&start| start > floor);
        self.hit(fingerprint, text, start.unwrap_or(at)).map(|_| start.unwrap_or(at))
    }

    /// Runs `attempt` on each candidate from `at` on, until one matches or a review is due.
    /// `patterns` gives those that the prefilter was made for.
    #[inline(always)]
    pub fn find<'p>(
        &self,
        patterns: impl Fn() -> &'p [Parsed] + Copy,
        (hits, guard): (&mut Hits, &mut Guard),
        text: &[u8],
        mut at: usize,
        mut attempt: impl FnMut(usize) -> Attempt,
    ) -> Step {
        // Each hit opens a stretch of positions, up to `open_until`. Those in it that have a
        // possible first byte get an attempt, and when it is used up, the next hit is looked for.
        while !guard.is_due() {
            if at >= hits.open_until {
                let Some(start) = self.open(patterns, hits, text, at) else { return Step::End };
                at = start;
                guard.add(HIT);
            }
            let open = &text[at..hits.open_until.min(text.len())];
            let skipped =
                open.iter().position(|&byte| self.first.contains(byte)).unwrap_or(open.len());
            guard.add(skipped / SKIPPED_PER_WASTE);
            at += skipped;
            if at >= hits.open_until {
                continue;
            }
            let result = attempt(at);
            if result.end == Attempt::UNKNOWN {
                return Step::Paused(at);
            }
            guard.count(at, result);
            if result.matched() {
                return Step::Found(at, result);
            }
            let unbounded = self.bounds.max_len == usize::MAX;
            let run = unbounded.then(|| self.reach(patterns()).leading_run.as_ref()).flatten();
            at = starlift_runtime::after_failure(run, text, at);
        }
        if at > text.len() { Step::End } else { Step::Paused(at) }
    }

    /// The first position from `at` on that is within reach of a hit.
    #[inline(always)]
    pub fn open<'p>(
        &self,
        patterns: impl Fn() -> &'p [Parsed],
        hits: &mut Hits,
        text: &[u8],
        at: usize,
    ) -> Option<usize> {
        if at < hits.open_until {
            return Some(at);
        }
        let last = text.len().checked_sub(self.bounds.min_len).filter(|&last| last >= at)?;
        let Some(fingerprint) = &self.fingerprint else {
            hits.open_until = last + 1;
            return Some(at);
        };
        let pending = hits
            .pending
            .take()
            .map(|after| after.get() - 1)
            .filter(|&hit| hit >= at + self.place.min_before());
        let hit = pending.or_else(|| self.hit(fingerprint, text, at))?;
        // A match that starts after `latest` is too near to hold this hit, and waits for a later
        // one.
        let latest = hit - self.place.min_before();
        hits.open_until = latest + 1;
        if self.place.is_fixed() {
            return Some(latest);
        }
        let reach = self.reach(patterns());
        if reach.begins_with_any && hit - at <= LINE {
            return Some(at);
        }
        Some(Segment::earliest_start(&reach.to_hit, text, at, hit).min(latest))
    }

    /// The first hit that a match from `at` on could hold.
    #[inline(always)]
    fn hit(&self, fingerprint: &Fingerprint, text: &[u8], at: usize) -> Option<usize> {
        let from = at + self.place.min_before();
        Some(from + fingerprint.find(text.get(from..)?)?)
    }

    #[inline]
    fn reach(&self, patterns: &[Parsed]) -> &Reach {
        self.reach.get_or_init(|| Reach {
            to_hit: match self.place.is_fixed() {
                true => Vec::new(),
                false => reach_to(patterns, self.place.item(), self.place.within()),
            },
            from_end: if self.bounds.at_end { reach_from_end(patterns) } else { Vec::new() },
            leading_run: leading_run(patterns),
            begins_with_any: leading_run(patterns)
                .is_some_and(|run| run.len() > ByteSet::ASCII.len() - FEW_EXCLUDED),
        })
    }
}

/// Whether it matches at the end of every text.
fn matches_at_end(hir: &Hir) -> bool {
    hir.min_len() == Some(0)
        && (hir.looks().is_empty()
            || match hir.kind() {
                HirKind::Look(look) => matches!(look, Look::End | Look::EndLine(_) | Look::EndCrlf),
                HirKind::Repeat(repeat) if repeat.min == 0 => true,
                HirKind::Alternation(branches) => branches.iter().any(matches_at_end),
                HirKind::Around(_) => false,
                _ => hir.subs().iter().all(matches_at_end),
            })
}
