//! Patterns that begin with, or are, one unbounded repeat of a class. What is said about them must
//! be exact, so it comes from the HIR and not from the sketch.

use starlift_runtime::ByteSet;
use starlift_runtime::mask_filter::{Classes, MaskFilter, Op, WholeRuns};
use starlift_syntax::internal::{Class, Hir, HirKind, Look, Parsed, WordLook};

use super::sketch::{Sketch, single_bytes};

/// The bytes of an unbounded repeat with which the only pattern begins.
///
/// If `\w+@` fails at the start of a word, it fails everywhere in that word, as a match from
/// further in could be extended back to the start. So the search skips the rest of the run.
pub(crate) fn leading_run(patterns: &[Parsed]) -> Option<ByteSet> {
    let [Parsed { hir, .. }] = patterns else { return None };
    let (mut hir, mut repeated) = (hir, false);
    loop {
        hir = match hir.node()? {
            HirKind::Capture(capture) => &capture.sub,
            HirKind::Concat(items) if !repeated => items.first()?,
            HirKind::Repeat(repeat) if repeat.max.is_none() && !repeated => {
                repeated = true;
                &repeat.sub
            }
            HirKind::Class(class) if repeated => return Some(single_bytes(class)),
            HirKind::Literal(bytes) if repeated && bytes.len() == 1 => {
                return Some(ByteSet::of(bytes[0]));
            }
            _ => return None,
        };
    }
}

/// The filter for `C`, `C{n,}` or `\bC{n,}\b` without groups, whose runs are the matches.
pub(super) fn whole_runs(patterns: &[Parsed]) -> Option<MaskFilter> {
    let [Parsed { hir, group_names, .. }] = patterns else { return None };
    let is_boundary =
        |hir: &Hir| matches!(hir.node(), Some(HirKind::Look(Look::Word(WordLook::Boundary, _))));
    let (repeat, bounded) = match hir.node()? {
        HirKind::Concat(items) => match &items[..] {
            [before, repeat, after] if is_boundary(before) && is_boundary(after) => (repeat, true),
            _ => return None,
        },
        _ => (hir, false),
    };
    let (unit, min, single) = match repeat.node()? {
        HirKind::Repeat(repeat) if repeat.greedy && repeat.max.is_none() => {
            (&*repeat.sub, repeat.min, false)
        }
        _ if !bounded => (repeat, 1, true),
        _ => return None,
    };
    // The members of one byte, and the first bytes of all members. Where these differ, the mask
    // alone cannot tell whether a non-ASCII character belongs to the run.
    let (singles, firsts) = match unit.node()? {
        HirKind::Class(class @ Class::Unicode(chars)) => {
            (single_bytes(class), Sketch::character(chars).alphabet() - ByteSet::CONTINUATION)
        }
        HirKind::Class(class) => (single_bytes(class), single_bytes(class)),
        HirKind::Literal(bytes) if bytes.len() == 1 => {
            (ByteSet::of(bytes[0]), ByteSet::of(bytes[0]))
        }
        _ => return None,
    };
    let min_len = u8::try_from(min).ok().filter(|len| (1..64).contains(len))?;
    if group_names.len() > 1 || bounded && singles != ByteSet::WORD {
        return None;
    }
    let program = || vec![Op::Take { class: 0, count: 1, gap: 0 }].into();
    let mask_filter = MaskFilter::new(vec![Classes::new(&[firsts])].into(), program(), program());
    Some(mask_filter.with_whole_runs(WholeRuns {
        min_len,
        ascii: bounded || firsts != singles,
        bounded,
        single,
    }))
}
