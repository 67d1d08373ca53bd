//! What some syntax asks of a search beyond its automata: `\K`, groups inside look-around, and the empty
//! matches of other dialects. Each is done after the fact, so that other patterns pay one test for all.

use starlift_automata::nfa::Simulation;
use starlift_automata::{Oracle, Scope, Semantics};
use starlift_syntax::internal::{Dialect, Parsed};

use super::{Anchor, Core, Cursor, Engine, Found, Goal, Request, Screened, UNSET, route, tiers};

/// What the patterns of one engine need.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Extras {
    /// Whether a pattern has `\K`, which is found as a hidden group.
    pub(super) keeps: bool,
    /// Whether a pattern has look-around or an atomic group, and so may ask the oracle questions.
    pub(super) asks: bool,
    /// Whether the groups of a match may need more work.
    pub(super) finishes_groups: bool,
    pub(super) empties: Empties,
}

/// Which empty matches an iteration reports.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Empties {
    /// As in `regex`: none where the previous match ended. It also serves any pattern that has no
    /// empty match.
    #[default]
    Apart,
    /// As in PCRE and Python: also one where a longer match ended.
    Adjacent,
    /// The same, and a longer match may begin where an empty one was, as for `a*?`.
    Retried,
}

/// An iteration under [`Empties::Retried`]. Trying again at each empty match could take quadratic time. So
/// two engines iterate side by side, one over the empty matches and one over the others.
#[derive(Clone, Debug)]
pub(super) struct Merge {
    sides: [Side; 2],
    /// Tells which has priority, where both match at one place.
    simulation: Simulation,
    oracle: Oracle,
}

#[derive(Clone, Debug)]
struct Side {
    cursor: Cursor,
    /// Its next match, if that has been found, and the groups of that.
    next: Option<Found>,
    slots: Vec<usize>,
}

impl Extras {
    pub(super) fn of(patterns: &[Parsed], longest: bool) -> Extras {
        let mut extras = Extras::default();
        for (index, Parsed { hir, flavor, .. }) in patterns.iter().enumerate() {
            extras.keeps |= flavor.has_keep;
            extras.asks |= hir.looks().has_around();
            extras.finishes_groups |=
                flavor.has_keep || hir.looks().has_around() && hir.has_captures();
            if flavor.dialect != Dialect::Default
                && hir.min_len() == Some(0)
                && extras.empties == Empties::Apart
            {
                let has_longer = index + 1 < patterns.len() || hir.may_prefer_empty();
                extras.empties =
                    if has_longer && !longest { Empties::Retried } else { Empties::Adjacent };
            }
        }
        extras
    }

    /// Whether the matches of an iteration are just those that the automata find.
    #[inline(always)]
    pub(super) fn iterates_plainly(self) -> bool {
        !self.keeps && self.empties == Empties::Apart
    }
}

/// Completes the `slots` of a match, and returns it with the start that `\K` has given it.
///
/// The automata record `\K` as a hidden last group. For `a\Kb` on `ab` they find `0..2` with that
/// group at 1, and the result is `1..2`. The group is unset again, so that no caller sees it.
fn finish(core: &Core, text: &[u8], found: Found, slots: &mut [usize]) -> Found {
    let (nfa, parsed) = (core.pipeline().nfa(), &core.patterns()[found.pattern]);
    if nfa.has_inner_groups() {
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
    let found = finish(&engine.0, text, engine.answer(text, search, slots)?, slots);
    (slots[0], slots[1]) = (found.start, found.end);
    Some(found)
}

/// [`Engine::find`] with `\K`.
#[cold]
pub(super) fn find(engine: &Engine, text: &[u8], search: Screened) -> Option<Found> {
    engine.captures(text, search, &mut vec![UNSET; engine.slot_count()])
}

/// The next match of an iteration that is not plain. `slots` may be empty.
#[inline(never)]
pub(super) fn next(
    core: &Core,
    text: &[u8],
    cursor: &mut Cursor,
    slots: &mut [usize],
) -> Option<Found> {
    if core.extras.keeps && slots.is_empty() {
        return next(core, text, cursor, &mut vec![UNSET; core.slot_count]);
    }
    // `read` is the span that the automata matched, and `found` what `\K` leaves of it.
    let read = match core.extras.empties {
        Empties::Retried => next_merged(core, text, cursor, slots)?,
        _ => step(core, text, cursor, slots)?,
    };
    let finishes = core.extras.finishes_groups && !slots.is_empty();
    let found = if finishes { finish(core, text, read, slots) } else { read };
    // After a match that `\K` has left empty, a second empty one in its place is ruled out as usual.
    if core.extras.empties != Empties::Apart && (found.start < found.end || read.start == read.end)
    {
        cursor.allow_adjacent(read);
    }
    if let [start, end, ..] = slots {
        (*start, *end) = (found.start, found.end);
    }
    Some(found)
}

fn step(core: &Core, text: &[u8], cursor: &mut Cursor, slots: &mut [usize]) -> Option<Found> {
    let request = &Request { goal: Goal::of(Anchor::None, slots), text };
    cursor.known_match().or_else(|| route::next(core, request, cursor, slots))
}

/// The next match under `Empties::Retried`, merged from the empty matches and the longer ones.
///
/// Each side holds its next match, and the one that starts first is taken. A longer match removes
/// the empty ones inside it. Where both start at one place, the NFA says which the pattern prefers.
/// If that is the empty one, the longer one follows it. If not, the empty one is dropped.
///
/// For `a*|b` on `ab`, the pattern prefers `a` at 0, so the empty match there is dropped. At 1 it
/// prefers the empty match, and `b` follows. The matches are `0..1`, `1..1`, `1..2` and `2..2`.
fn next_merged(
    core: &Core,
    text: &[u8],
    cursor: &mut Cursor,
    slots: &mut [usize],
) -> Option<Found> {
    let engines = core.halves.get_or_init(|| {
        let around = |pipeline| Engine::around(pipeline, core.pattern_bytes, &core.config);
        tiers::with_stack(|| core.pipeline().split_by_emptiness().map(around))
    });
    let (nfa, mut merge) = (core.pipeline().nfa(), cursor.merge.take());
    let Merge { sides, simulation, oracle } = &mut **merge.get_or_insert_with(|| {
        let side = || Side { cursor: Cursor::new(cursor.at), next: None, slots: slots.to_vec() };
        let (simulation, oracle) = (Simulation::new(nfa), Oracle::default());
        Box::new(Merge { sides: [side(), side()], simulation, oracle })
    });
    let found = loop {
        for (Side { cursor, next, slots }, engine) in sides.iter_mut().zip(engines) {
            *next = next.or_else(|| {
                (cursor.at <= text.len()).then(|| step(&engine.0, text, cursor, slots))?
            });
        }
        let [empty, longer] = sides;
        let Some(first) =
            empty.next.filter(|it| longer.next.is_none_or(|other| it.start <= other.start))
        else {
            let Some(found) = longer.next.take() else { break None };
            empty.next = empty.next.filter(|inside| inside.start >= found.end);
            empty.cursor.at = empty.cursor.at.max(found.end);
            slots.copy_from_slice(&longer.slots);
            break Some(found);
        };
        empty.next = None;
        let loses = |other: Found| {
            let how = (Semantics::First, Scope::Anchored);
            let best = simulation.find(nfa, text, other.start..other.end, how, &mut [], oracle);
            best.is_some_and(|best| best.end > best.start)
        };
        if cursor.allows_empty_at(first.start)
            && !longer.next.filter(|other| other.start == first.start).is_some_and(loses)
        {
            slots.copy_from_slice(&empty.slots);
            break Some(first);
        }
    };
    cursor.merge = merge;
    found.inspect(|found| _ = cursor.pass(found.end))
}
