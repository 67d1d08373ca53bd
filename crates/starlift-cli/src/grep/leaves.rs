//! Rewrites an expression leaf by leaf. Each pass recurses no deeper than the parser's nesting limit.

use starlift_syntax::internal::{ByteRanges, Capture, CharSet, Class, Hir, HirKind, Look, Repeat};

pub const LINE_START: Look = Look::StartLine(b'\n');
pub const LINE_END: Look = Look::EndLine(b'\n');

/// Where in an expression a leaf stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Match,
    /// In look-around or an atomic group, where to match more can make the whole match less.
    Question,
}

/// `change` must leave alone a string that has no CR or LF.
pub fn map_leaves(hir: Hir, change: &mut dyn FnMut(Hir, Place) -> Hir) -> Hir {
    fn map(hir: Hir, place: Place, change: &mut dyn FnMut(Hir, Place) -> Hir) -> Hir {
        // Looking into a list would make a node of each string.
        if hir.list().is_some_and(|list| !list.text().contains(['\n', '\r'])) {
            return hir;
        }
        let inner = match hir.kind() {
            _ if hir.children().is_empty() => return change(hir, place),
            HirKind::Around(_) | HirKind::Atomic(_) => Place::Question,
            _ => place,
        };
        map_children(hir, |child| map(child, inner, change))
    }
    map(hir, Place::Match, change)
}

/// Adds `shift` to the number of each group, or without one drops the groups. `\K` stays.
pub fn renumbered(hir: Hir, shift: Option<u32>) -> Hir {
    if !hir.has_captures() {
        return hir;
    }
    let &HirKind::Capture(Capture { index: index @ 1.., .. }) = hir.kind() else {
        return map_children(hir, |child| renumbered(child, shift));
    };
    let HirKind::Capture(group) = hir.into_kind() else { unreachable!("it was just matched") };
    let sub = renumbered(*group.sub, shift);
    match shift {
        Some(shift) => Hir::capture(Capture { index: index + shift, sub: sub.into() }),
        None => sub,
    }
}

fn map_children(hir: Hir, mut change: impl FnMut(Hir) -> Hir) -> Hir {
    match hir.into_kind() {
        HirKind::Concat(parts) => Hir::concat(parts.into_iter().map(change).collect()),
        HirKind::Alternation(branches) => {
            Hir::alternation(branches.into_iter().map(change).collect())
        }
        HirKind::Repeat(it) => Hir::repeat(Repeat { sub: change(*it.sub).into(), ..it }),
        HirKind::Capture(it) => Hir::capture(Capture { sub: change(*it.sub).into(), ..it }),
        HirKind::Around(it) => Hir::around(it.side, it.negated, change(*it.sub)),
        HirKind::Atomic(sub) => Hir::atomic(change(*sub)),
        _ => unreachable!("only those have subexpressions"),
    }
}

pub fn has(class: &Class, ascii: u8) -> bool {
    match class {
        Class::Unicode(set) => set.contains(ascii.into()),
        Class::Bytes(set) => set.contains(ascii),
    }
}

pub fn without(class: &Class, ascii: &[u8]) -> Hir {
    let ranges = ascii.iter().map(|&byte| (byte, byte));
    Hir::class(match class {
        Class::Unicode(set) => {
            let chars = ranges.map(|(first, last)| (first.into(), last.into()));
            Class::Unicode(set.difference(&CharSet::from_ranges(chars)))
        }
        Class::Bytes(set) => Class::Bytes(set.difference(&ByteRanges::from_ranges(ranges))),
    })
}
