//! Reads the [`Bounds`] of a match off the HIR.

use starlift_runtime::Bounds;
use starlift_syntax::internal::{Hir, HirKind, Look, Parsed};

/// The bounds that hold for all of `patterns`.
pub fn bounds_of(patterns: &[Parsed]) -> Bounds {
    let hirs = || patterns.iter().map(|parsed| &parsed.hir);
    Bounds {
        min_len: hirs().filter_map(Hir::min_len).min().unwrap_or(usize::MAX),
        max_len: hirs().map(|hir| hir.max_len().unwrap_or(usize::MAX)).max().unwrap_or(0),
        at_start: hirs().all(|hir| always_asserts(hir, Look::Start)),
        at_end: hirs().all(|hir| always_asserts(hir, Look::End)),
    }
}

/// Whether every match passes `look`. Passing `\A` anywhere means starting there, as nothing can
/// be read before it, and likewise for `\z`.
fn always_asserts(hir: &Hir, look: Look) -> bool {
    hir.looks().contains(look)
        && match hir.kind() {
            HirKind::Repeat(repeat) if repeat.min == 0 => false,
            HirKind::Concat(items) => items.iter().any(|item| always_asserts(item, look)),
            _ => hir.subs().iter().all(|sub| always_asserts(sub, look)),
        }
}
