//! How much of a text a search needs, for a caller who would have to encode all of it first.
//!
//! A *scout* is the pattern with the end of the text taken for anything that it may ask for. It tries the
//! same paths in the same order, but the first one to reach the end succeeds there. So if the scout
//! fails in a window, or ends before the window does, no path has looked further, and the window gives
//! the answer of the whole text. The scout of `ab*c` matches all of `abb`, and fails on `abbx`.

use crate::hir::{Around, Class, Hir, HirKind, Look, Parsed, Repeat, Side};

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

/// The characters with which a match can begin: a bit for each ASCII one, and that of DEL for all others too.
#[derive(Clone, Copy, Debug)]
pub struct Openers(u128);

impl Openers {
    /// All, if the pattern can match the empty string.
    pub fn of(parsed: &Parsed) -> Openers {
        if parsed.hir.min_len() == Some(0) || parsed.hir.depth() > MAX_DEPTH {
            return Openers(!0);
        }
        let mut openers = Openers(0);
        openers.add(&parsed.hir);
        openers
    }

    /// Whether a match may begin with the character that has this `code`.
    #[inline]
    pub fn has(self, code: u32) -> bool {
        self.0 >> code.min(127) & 1 == 1
    }

    fn add(&mut self, hir: &Hir) {
        let bits =
            |first: u32, last: u32| !0u128 << first.min(127) & !0u128 >> (127 - last.min(127));
        match hir.node() {
            None => self.0 = !0,
            Some(HirKind::Literal(bytes)) => self.0 |= bits(bytes[0].into(), bytes[0].into()),
            Some(HirKind::Class(Class::Bytes(set))) => {
                set.ranges().iter().for_each(|it| self.0 |= bits(it.0.into(), it.1.into()));
            }
            Some(HirKind::Class(Class::Unicode(set))) => {
                set.ranges().iter().for_each(|it| self.0 |= bits(it.0.into(), it.1.into()));
                self.0 |= u128::from(set.has_surrogates()) << 127;
            }
            Some(HirKind::Concat(parts)) => {
                let reading = parts.iter().position(|part| part.min_len() != Some(0));
                parts[..reading.map_or(parts.len(), |at| at + 1)]
                    .iter()
                    .for_each(|it| self.add(it));
            }
            Some(_) => hir.subs().iter().for_each(|sub| self.add(sub)),
        }
    }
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
