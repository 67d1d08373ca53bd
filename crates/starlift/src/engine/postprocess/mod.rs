//! What some syntax asks of a search beyond its automata: `\K`, groups inside look-around, and the empty
//! matches of other dialects. Each is done after the fact, so that other patterns pay one test for all.

mod empties;
mod python;

use starlift_syntax::internal::{Dialect, Parsed};

pub(crate) use self::empties::Empties;
pub(super) use self::empties::Merge;
use self::empties::{next_merged, step};
use super::{Core, Cursor, Engine, Found, Screened, UNSET};

/// What the patterns of one engine need.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Postprocessing {
    /// Whether a pattern has `\K`, which is found as a hidden group.
    pub(super) keeps: bool,
    /// Whether the groups of a match may need more work.
    pub(super) finishes_groups: bool,
    pub(super) empties: Empties,
}

impl Postprocessing {
    pub(super) fn of(patterns: &[Parsed], longest: bool) -> Postprocessing {
        let mut needs = Postprocessing::default();
        for (index, Parsed { hir, flavor, .. }) in patterns.iter().enumerate() {
            needs.keeps |= flavor.has_keep;
            needs.finishes_groups |=
                flavor.has_keep || hir.looks().has_around() && hir.has_captures();
            if flavor.dialect != Dialect::Default
                && hir.min_len() == Some(0)
                && needs.empties == Empties::Apart
            {
                let has_longer = index + 1 < patterns.len() || hir.may_prefer_empty();
                needs.empties =
                    if has_longer && !longest { Empties::Retried } else { Empties::Adjacent };
            }
        }
        needs
    }

    /// Whether the matches of an iteration are just those that the automata find.
    #[inline(always)]
    pub(super) fn iterates_plainly(self) -> bool {
        !self.keeps && self.empties == Empties::Apart
    }
}

/// What the caller will read of the slots.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    Span,
    Groups,
}

/// Completes the `slots` of a match, and returns it with the start that `\K` has given it.
///
/// The automata record `\K` as a hidden last group. For `a\Kb` on `ab` they find `0..2` with that
/// group at 1, and the result is `1..2`. The group is unset again, so that no caller sees it.
///
/// The groups inside look-around may take long to find, so that is done only if they are `wanted`.
fn finish(core: &Core, text: &[u8], found: Found, slots: &mut [usize], wanted: Wanted) -> Found {
    let (nfa, parsed) = (core.pipeline().nfa(), &core.patterns()[found.pattern]);
    if wanted == Wanted::Groups && nfa.has_inner_groups() {
        let oracle = &mut core.pool.get().machines.oracle;
        oracle.find_groups(nfa, text, found.pattern, slots);
        oracle.memo.clear();
    }
    match parsed
        .flavor
        .has_keep
        .then(|| std::mem::replace(&mut slots[parsed.slot_count() - 2], UNSET))
    {
        Some(UNSET) | None => found,
        Some(start) => Found { start, ..found },
    }
}

/// [`Engine::captures`] with groups that need more work.
#[inline(never)]
pub(super) fn captures(
    engine: &Engine,
    text: &[u8],
    search: Screened,
    slots: &mut [usize],
) -> Option<Found> {
    let found = finish(&engine.0, text, engine.answer(text, search, slots)?, slots, Wanted::Groups);
    (slots[0], slots[1]) = (found.start, found.end);
    Some(found)
}

/// [`Engine::find`] with `\K`.
#[cold]
pub(super) fn find(engine: &Engine, text: &[u8], search: Screened) -> Option<Found> {
    let slots = &mut vec![UNSET; engine.slot_count()];
    Some(finish(&engine.0, text, engine.answer(text, search, slots)?, slots, Wanted::Span))
}

/// The next match of an iteration that is not plain. `slots` may be empty.
#[inline(never)]
pub(super) fn next(
    core: &Core,
    text: &[u8],
    cursor: &mut Cursor,
    slots: &mut [usize],
) -> Option<Found> {
    if core.postprocessing.keeps && slots.is_empty() {
        return next_for(core, text, cursor, &mut vec![UNSET; core.slot_count], Wanted::Span);
    }
    next_for(core, text, cursor, slots, Wanted::Groups)
}

fn next_for(
    core: &Core,
    text: &[u8],
    cursor: &mut Cursor,
    slots: &mut [usize],
    wanted: Wanted,
) -> Option<Found> {
    // `read` is the span that the automata matched, and `found` what `\K` leaves of it.
    let read = match core.postprocessing.empties {
        Empties::Retried => next_merged(core, text, cursor, slots)?,
        _ => step(core, text, cursor, slots)?,
    };
    let finishes = core.postprocessing.finishes_groups && !slots.is_empty();
    let found = if finishes { finish(core, text, read, slots, wanted) } else { read };
    // After a match that `\K` has left empty, a second empty one in its place is ruled out as usual.
    if core.postprocessing.empties != Empties::Apart
        && (found.start < found.end || read.start == read.end)
    {
        cursor.allow_adjacent(read);
    }
    if let [start, end, ..] = slots {
        (*start, *end) = (found.start, found.end);
    }
    Some(found)
}
