//! How much of a text a search needs, for a caller who would have to encode all of it first.
//!
//! A *scout* is the pattern with the end of the text taken for anything that it may ask for. It tries the
//! same paths in the same order, but the first one to reach the end succeeds there. So if the scout
//! fails in a window, or ends before the window does, no path has looked further, and the window gives
//! the answer of the whole text. The scout of `ab*c` matches all of `abb`, and fails on `abbx`.

use crate::hir::{Around, Hir, HirKind, Look, Parsed, Repeat, Side};

/// A scout is deeper than its pattern, and has a copy of each look-ahead for each one around it.
const MAX_DEPTH: usize = 64;

/// How many characters before its start a search can depend on, at most.
pub fn context(parsed: &Parsed) -> usize {
    let (mut sum, mut pending) = (1usize, vec![&parsed.hir]);
    while let Some(hir) = pending.pop() {
        if let Some(HirKind::Around(Around { side: Side::Behind, sub, .. })) = hir.node() {
            sum = sum.saturating_add(sub.max_len().unwrap_or(usize::MAX));
        }
        if hir.looks().has_around() {
            pending.extend(hir.children());
        }
    }
    sum
}

/// The scout, which sets no group. `None` for a very deep pattern, and for look-around in a look-behind.
pub fn scout(parsed: &Parsed) -> Option<Parsed> {
    let hir = (parsed.hir.depth() <= MAX_DEPTH).then(|| rewrite(&parsed.hir, Rule::Scout))??;
    Some(Parsed { hir, group_names: vec![None], flavor: parsed.flavor })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Rule {
    Scout,
    /// Only drops the groups.
    Plain,
}

fn rewrite(hir: &Hir, rule: Rule) -> Option<Hir> {
    let end = || Hir::look(Look::End);
    let or_end = |hir| if rule == Rule::Scout { Hir::alternation(vec![hir, end()]) } else { hir };
    let all = |subs: &[Hir]| subs.iter().map(|sub| rewrite(sub, rule)).collect::<Option<_>>();
    Some(match hir.kind() {
        HirKind::Empty | HirKind::Class(_) | HirKind::Look(_) => or_end(hir.clone()),
        HirKind::Literal(bytes) => {
            Hir::concat(str::from_utf8(bytes).ok()?.chars().map(Hir::char).map(or_end).collect())
        }
        HirKind::Capture(group) => rewrite(&group.sub, rule)?,
        HirKind::Atomic(sub) => Hir::atomic(rewrite(sub, rule)?),
        HirKind::Repeat(repeat) => {
            Hir::repeat(Repeat { sub: rewrite(&repeat.sub, rule)?.into(), ..*repeat })
        }
        HirKind::Concat(parts) => Hir::concat(all(parts)?),
        HirKind::Alternation(branches) => Hir::alternation(all(branches)?),
        HirKind::Around(Around { side, negated, sub }) => {
            let own = Hir::around(*side, *negated, rewrite(sub, Rule::Plain)?);
            match (rule, side) {
                (Rule::Plain, _) => own,
                (Rule::Scout, Side::Behind) => (!sub.looks().has_around()).then(|| or_end(own))?,
                // If the first path through the body reaches the end, the scout goes there too.
                (Rule::Scout, Side::Ahead) => {
                    let body = Hir::concat(vec![Hir::atomic(rewrite(sub, rule)?), end()]);
                    Hir::alternation(vec![body, own])
                }
            }
        }
    })
}
