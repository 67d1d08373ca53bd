//! The empty matches of an iteration, on which the dialects differ.

use starlift_automata::nfa::Simulation;
use starlift_automata::{Oracle, Scope, Semantics};

use crate::engine::{Anchor, Core, Cursor, Engine, Found, Goal, Request, route, tiers};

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
pub(in crate::engine) struct Merge {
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

/// The next match that the automata find.
pub(super) fn step(
    core: &Core,
    text: &[u8],
    cursor: &mut Cursor,
    slots: &mut [usize],
) -> Option<Found> {
    let request = &Request { goal: Goal::of(Anchor::None, slots), text };
    cursor.known_match().or_else(|| route::next(core, request, cursor, slots))
}

/// The engines of the empty matches and of the others.
pub(super) fn halves(core: &Core) -> &[Engine; 2] {
    core.halves.get_or_init(|| {
        let around = |pipeline| Engine::around(pipeline, core.pattern_bytes, &core.config);
        tiers::with_stack(|| core.pipeline().split_by_emptiness().map(around))
    })
}

/// The next match under `Empties::Retried`, merged from the empty matches and the longer ones.
///
/// Each side holds its next match, and the one that starts first is taken. A longer match removes
/// the empty ones inside it. Where both start at one place, the NFA says which the pattern prefers.
/// If that is the empty one, the longer one follows it. If not, the empty one is dropped.
///
/// For `a*|b` on `ab`, the pattern prefers `a` at 0, so the empty match there is dropped. At 1 it
/// prefers the empty match, and `b` follows. The matches are `0..1`, `1..1`, `1..2` and `2..2`.
pub(super) fn next_merged(
    core: &Core,
    text: &[u8],
    cursor: &mut Cursor,
    slots: &mut [usize],
) -> Option<Found> {
    let engines = halves(core);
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
