//! Makes possessive repeats of a class ordinary where that changes no match, which is nearly everywhere
//! that people write them: they are meant to speed a backtracking engine up.
//!
//! In `[a-z]++=`, an ordinary repeat could give letters back, but `=` never matches one. At the end of a
//! pattern nothing asks for them back. A repeat that stays possessive costs an automaton a look at the
//! next character, and beyond ASCII that takes more than one byte.

use super::{Around, CharSet, Hir, HirKind, Look, Repeat, Side};

/// A deeper pattern is left as it is. That bounds the stack, and the walks over nested parts.
const MAX_DEPTH: usize = 40;

/// What can come after a place in the pattern.
#[derive(Clone)]
struct Follow {
    /// The characters that it can read first.
    chars: CharSet,
    end: End,
}

/// Whether the match can end without reading more. The order matters: `min` joins parts in a row,
/// and `max` joins alternatives.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum End {
    Never,
    /// If some assertion holds.
    Perhaps,
    Always,
}

impl Follow {
    fn only(end: End) -> Follow {
        Follow { chars: CharSet::default(), end }
    }

    /// What follows the place before `hir`, if this follows `hir`.
    fn before(&self, hir: &Hir) -> Follow {
        let reads = |chars: Option<CharSet>| Follow {
            chars: chars.unwrap_or_else(|| CharSet::from_codes(0, char::MAX.into())),
            end: End::Never,
        };
        match hir.widened().kind() {
            HirKind::Empty => self.clone(),
            // After a character has been given back, the text goes on, so `\z` cannot hold.
            HirKind::Look(Look::End) => Follow::only(End::Never),
            HirKind::Look(_) | HirKind::Around(_) => {
                Follow { chars: self.chars.clone(), end: self.end.min(End::Perhaps) }
            }
            HirKind::Literal(bytes) => reads(first_char(bytes)),
            HirKind::Class(class) => reads(class.to_chars()),
            HirKind::Repeat(Repeat { min: 0, sub, .. }) => self.before(sub).or(self),
            HirKind::Alternation(branches) => (branches.iter())
                .fold(Follow::only(End::Never), |all, branch| all.or(&self.before(branch))),
            HirKind::Concat(parts) => {
                // Only the parts up to the first that must read something can read first.
                let needed = parts.iter().position(|part| part.min_len() != Some(0));
                let leading = &parts[..needed.map_or(parts.len(), |index| index + 1)];
                leading.iter().rfold(self.clone(), |follow, part| follow.before(part))
            }
            HirKind::Repeat(_) | HirKind::Capture(_) | HirKind::Atomic(_) => {
                self.before(&hir.subs()[0])
            }
        }
    }

    fn or(self, other: &Follow) -> Follow {
        Follow { chars: self.chars.union(&other.chars), end: self.end.max(other.end) }
    }
}

fn first_char(bytes: &[u8]) -> Option<CharSet> {
    let c = bytes.utf8_chunks().next()?.valid().chars().next()?;
    Some(CharSet::from_ranges([(c, c)]))
}

/// The characters of a greedy repeat of one class.
fn repeated_chars(hir: &Hir) -> Option<CharSet> {
    let HirKind::Repeat(Repeat { greedy: true, sub, .. }) = hir.node()? else { return None };
    match sub.node()? {
        HirKind::Class(class) => class.to_chars(),
        HirKind::Literal(bytes) if str::from_utf8(bytes).ok()?.chars().count() == 1 => {
            first_char(bytes)
        }
        _ => None,
    }
}

impl Hir {
    /// For a whole pattern: the same matches, with fewer atomic groups. Only the earliest end of a match
    /// may differ.
    pub(super) fn without_idle_possessives(&self) -> Hir {
        if self.depth() > MAX_DEPTH {
            self.clone()
        } else {
            loosen(self, &Follow::only(End::Always))
        }
    }
}

/// Drops the needless atomic groups of `hir`, given what can `follow` it.
///
/// An ordinary repeat differs from a possessive one only if the rest fails after the longest run,
/// and then succeeds after a shorter one. There the next character is one of the repeat's own. So
/// the rest must either read such a character, as in `a++a`, or end without reading by an assertion
/// that failed before, as in `a++\B`. If it can do neither, the group is needless.
///
/// The body of an atomic group or of a look-ahead is done as soon as it matches, so it is treated
/// as a whole pattern.
fn loosen(hir: &Hir, follow: &Follow) -> Hir {
    if !hir.looks().has_around() {
        return hir.clone();
    }
    match hir.kind() {
        HirKind::Atomic(sub) => {
            let is_idle = |chars: CharSet| chars.intersection(&follow.chars).is_empty();
            match follow.end != End::Perhaps && repeated_chars(sub).is_some_and(is_idle) {
                true => (**sub).clone(),
                false => Hir::atomic(loosen(sub, &Follow::only(End::Always))),
            }
        }
        HirKind::Around(Around { side: Side::Ahead, negated, sub }) => {
            Hir::around(Side::Ahead, *negated, loosen(sub, &Follow::only(End::Always)))
        }
        HirKind::Concat(parts) => {
            // Right to left, since each part needs to know what follows it. The parts before
            // `first` have nothing to drop, so that is not worked out for them.
            let first = parts.iter().position(|part| part.looks().has_around()).unwrap_or(0);
            let (mut follow, mut loosened) = (follow.clone(), Vec::with_capacity(parts.len()));
            for (index, part) in parts.iter().enumerate().rev() {
                loosened.push(loosen(part, &follow));
                if index > first {
                    follow = follow.before(part);
                }
            }
            loosened.reverse();
            Hir::concat(loosened)
        }
        HirKind::Repeat(repeat) if repeat.max != Some(1) => {
            // The body may be followed by another round of itself. If one is required, the match
            // cannot be sure to end here.
            let end = if repeat.min > 1 { follow.end.min(End::Perhaps) } else { follow.end };
            let follow = Follow { end, ..follow.before(&repeat.sub).or(follow) };
            hir.map_subs(|sub| loosen(sub, &follow))
        }
        _ => hir.map_subs(|sub| loosen(sub, follow)),
    }
}
