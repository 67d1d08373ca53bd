//! A token with a lazy repetition is the match that Perl finds there, and not the pattern's longest.
//!
//! That is what an atomic group around the pattern says. But such a group keeps the lexer's alphabet from
//! being folded, and `\w` would then take hundreds of states. So the usual case is written with look-ahead:
//! if nothing else in the pattern has a choice, `<!--.*?-->` is `<!--(?:(?!-->).)*-->`.

use starlift_syntax::internal::{Hir, HirKind, Parsed, Repeat, Side};

/// `parsed`, with only its first match at each place if it has a lazy repetition.
pub(super) fn first_match_only(mut parsed: Parsed) -> Parsed {
    if has_lazy(&parsed.hir) {
        let hir = without_groups(&parsed.hir);
        parsed.hir = guarded(&hir).unwrap_or_else(|| {
            // As the parser does for `(?>`. The group's questions rely on how loops then treat an empty round.
            (parsed.flavor.is_extended, parsed.flavor.has_atomic) = (true, true);
            Hir::atomic(hir)
        });
    }
    parsed
}

fn has_lazy(hir: &Hir) -> bool {
    lazy(hir).is_some() || hir.subs().iter().any(has_lazy)
}

fn lazy(hir: &Hir) -> Option<&Repeat> {
    match hir.kind() {
        HirKind::Repeat(repeat) if !repeat.greedy && repeat.max != Some(repeat.min) => Some(repeat),
        _ => None,
    }
}

fn without_groups(hir: &Hir) -> Hir {
    match hir.kind() {
        HirKind::Capture(group) => without_groups(&group.sub),
        _ => hir.map_subs(without_groups),
    }
}

/// Lets each lazy part go round once more only where the rest does not match.
fn guarded(hir: &Hir) -> Option<Hir> {
    let parts =
        if let HirKind::Concat(parts) = hir.kind() { parts } else { std::slice::from_ref(hir) };
    let guard = |(index, part): (usize, &Hir)| {
        let Some(Repeat { min, max, sub, .. }) = lazy(part) else {
            return has_no_choice(part).then(|| part.clone());
        };
        (has_no_choice(sub) && sub.min_len() != Some(0)).then_some(())?;
        let goes_on = Hir::around(Side::Ahead, true, Hir::concat(parts[index + 1..].to_vec()));
        let round = Hir::concat(vec![goes_on, (**sub).clone()]).into();
        let needed = Repeat { min: *min, max: Some(*min), greedy: true, sub: sub.clone() };
        let more = Repeat { min: 0, max: max.map(|max| max - min), greedy: true, sub: round };
        Some(Hir::concat(vec![Hir::repeat(needed), Hir::repeat(more)]))
    };
    // Each guard is a copy of the rest.
    let is_small = parts.iter().filter_map(lazy).count() <= MAX_GUARDS;
    is_small.then(|| parts.iter().enumerate().map(guard).collect::<Option<_>>())?.map(Hir::concat)
}

const MAX_GUARDS: usize = 8;

fn has_no_choice(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Alternation(_) => false,
        HirKind::Repeat(repeat) if repeat.max != Some(repeat.min) => false,
        _ => hir.subs().iter().all(has_no_choice),
    }
}
