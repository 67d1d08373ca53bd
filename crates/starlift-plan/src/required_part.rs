//! A simpler expression that every match of a pattern holds a match of, whatever text surrounds it.
//!
//! It can be searched for in a buffer of many texts laid end to end. So it has no assertions, which would see
//! the neighbours, and no `.*`, which would join them: `^\w+: .*timed out\b` becomes `timed out`.

use starlift_syntax::internal::{Hir, HirKind};

/// A repeated class with this many ASCII members is likely to run on into the next text.
const BROAD_CLASS: usize = 100;

/// The required part of `hir`, or `None` if it can be empty and so would be found everywhere.
pub fn required_part(hir: &Hir) -> Option<Hir> {
    Some(narrowed(&relaxed(hir))).filter(|required_part| required_part.min_len() != Some(0))
}

/// Without assertions, groups and atomicity.
fn relaxed(hir: &Hir) -> Hir {
    match hir.node() {
        None => hir.clone(),
        Some(HirKind::Look(_) | HirKind::Around(_)) => Hir::empty(),
        Some(HirKind::Capture(_) | HirKind::Atomic(_)) => relaxed(&hir.subs()[0]),
        Some(_) => hir.map_subs(relaxed),
    }
}

/// Of each branch, the longest piece between the parts that run on.
fn narrowed(hir: &Hir) -> Hir {
    match hir.node() {
        Some(HirKind::Alternation(_)) => hir.map_subs(narrowed),
        Some(HirKind::Concat(parts)) => {
            let pieces =
                parts.split(has_wildcard).map(|piece| Hir::concat(trimmed(piece).to_vec()));
            pieces.max_by_key(Hir::min_len).expect("a split has a piece")
        }
        _ => hir.clone(),
    }
}

/// Without the optional parts at either end.
fn trimmed(parts: &[Hir]) -> &[Hir] {
    let is_required = |part: &Hir| part.min_len() != Some(0);
    let ends = parts.iter().position(is_required).zip(parts.iter().rposition(is_required));
    ends.map_or(&[], |(first, last)| &parts[first..=last])
}

/// Whether it has a part like `.*`.
pub fn has_wildcard(hir: &Hir) -> bool {
    match hir.node().filter(|_| hir.max_len().is_none()) {
        None => false,
        Some(HirKind::Repeat(repeat)) if let Some(HirKind::Class(class)) = repeat.sub.node() => {
            let ascii = match class.to_chars() {
                Some(chars) => chars.chars().take_while(char::is_ascii).count(),
                None => BROAD_CLASS,
            };
            ascii >= BROAD_CLASS
        }
        Some(_) => hir.subs().iter().any(has_wildcard),
    }
}

#[cfg(test)]
mod tests {
    use starlift_syntax::internal::{Config, parse};

    use super::*;

    #[test]
    fn keeps_the_longest_piece_that_needs_no_context() {
        let of = |pattern| required_part(&parse(pattern, &Config::default()).unwrap().hir);
        let shown = |pattern| of(pattern).map(|hir| hir.to_pattern());
        assert_eq!(shown(r"^a+: .*(timed out)\b").as_deref(), Some("timed out"));
        assert_eq!(shown(r"x?ab+(?=c)|d.*efg").as_deref(), Some("ab+|efg"));
        assert_eq!(shown(r"a*|b"), None);
        assert_eq!(shown(r"(?=abc)"), None);
    }
}
