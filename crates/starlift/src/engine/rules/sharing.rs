//! Which rules may share an automaton.
//!
//! The states of a shared DFA are the combinations of its rules' states. Rules that are tied to the
//! start of the text soon die, so many can share. Others begin anew at each byte, and a repeat of a wide
//! class keeps them alive in all combinations; a few without one can share.
//!
//! For example, after its `a` the rule `a.*x` stays alive to the end of the line. A DFA for ten
//! such rules must remember which of the ten have begun, which takes 1,024 states.

use starlift_plan::Bounds;
use starlift_syntax::internal::{Class, Hir, HirKind, Parsed};

/// The most rules in a group, if they are tied to the start.
pub(super) const MAX_GROUP: usize = 32;
/// The most if they are not, since then they are alive together far more often.
const MAX_UNANCHORED_GROUP: usize = 8;
/// Fewer rules are quicker one by one, each behind its prefilter and in its own code.
const MIN_GROUP: usize = 4;
/// A repeat of up to this many copies is no risk.
const FEW_COPIES: u32 = 4;
/// A class of more ASCII characters than this is wide: `\w`, but not `\d` or `\s`.
const WIDE: u32 = 20;
/// The same for a rule that is tied to the start. That dies for good at the first byte outside its
/// class, so only a class with nearly all of ASCII is a risk: `.`, but not `\w`.
const WIDE_IF_ANCHORED: u32 = 5 * WIDE;
/// A pattern that nests deeper than this is not examined, and runs alone.
const MAX_DEPTH: usize = 12;

/// Divides `rules` into those that run alone, and groups.
pub(super) fn divide(patterns: &[Parsed], rules: &[usize]) -> (Vec<usize>, Vec<Vec<usize>>) {
    let (mut alone, mut anchored, mut unanchored) = (Vec::new(), Vec::new(), Vec::new());
    for &rule in rules {
        let hir = &patterns[rule].hir;
        let bounds =
            (hir.depth() <= MAX_DEPTH).then(|| starlift_plan::bounds_of(&patterns[rule..=rule]));
        match bounds {
            Some(Bounds { at_start: true, .. }) if wide_repeats(hir, true) == 0 => {
                anchored.push(rule)
            }
            // A rule that is tied to the end, or that one byte satisfies, is settled at a glance
            // when it runs alone.
            Some(Bounds { at_start: false, at_end: false, min_len: 2.., .. })
                if wide_repeats(hir, false) == 0 =>
            {
                unanchored.push(rule)
            }
            _ => alone.push(rule),
        }
    }
    let mut groups = Vec::new();
    for group in anchored.chunks(MAX_GROUP).chain(unanchored.chunks(MAX_UNANCHORED_GROUP)) {
        if group.len() < MIN_GROUP { alone.extend(group) } else { groups.push(group.to_vec()) }
    }
    (alone, groups)
}

/// The number of long repeats over a wide class.
fn wide_repeats(hir: &Hir, anchored: bool) -> usize {
    let is_long = matches!(hir.kind(), HirKind::Repeat(repeat) if repeat.max.is_none_or(|max| max > FEW_COPIES));
    let own = is_long && has_wide_class(hir, if anchored { WIDE_IF_ANCHORED } else { WIDE });
    usize::from(own) + hir.subs().iter().map(|sub| wide_repeats(sub, anchored)).sum::<usize>()
}

fn has_wide_class(hir: &Hir, wide: u32) -> bool {
    let ascii = |first: u32, last: u32| (last.min(127) + 1).saturating_sub(first);
    match hir.kind() {
        HirKind::Class(Class::Bytes(set)) => {
            set.ranges().iter().map(|r| ascii(r.0.into(), r.1.into())).sum::<u32>() > wide
        }
        HirKind::Class(Class::Unicode(set)) => {
            let ranges = set.ranges().iter().take_while(|range| range.0.is_ascii());
            ranges.map(|r| ascii(r.0.into(), r.1.into())).sum::<u32>() > wide
        }
        _ => hir.subs().iter().any(|sub| has_wide_class(sub, wide)),
    }
}
