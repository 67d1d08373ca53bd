//! The groups that become fields: only named ones are tracked, and one that every match passes
//! needs no `Option`.

use starlift_syntax::internal::{Capture, Hir, HirKind, Parsed};

/// The pattern with only its named groups, numbered from one.
pub(crate) fn keep_named(parsed: &Parsed) -> Parsed {
    fn renumber(hir: &Hir, kept: &[u32]) -> Hir {
        let HirKind::Capture(group) = hir.kind() else {
            return match hir.kind() {
                HirKind::Around(around) => {
                    Hir::around(around.side, around.negated, renumber(&around.sub, kept))
                }
                _ => hir.map_subs(|sub| renumber(sub, kept)),
            };
        };
        let sub = renumber(&group.sub, kept);
        match kept.binary_search(&group.index) {
            Ok(index) => Hir::capture(Capture { index: index as u32, sub: sub.into() }),
            Err(_) => sub,
        }
    }

    let groups = (0..).zip(parsed.group_names.iter().cloned());
    let (kept, group_names): (Vec<u32>, _) =
        groups.filter(|(index, name)| *index == 0 || name.is_some()).unzip();
    Parsed { hir: renumber(&parsed.hir, &kept), group_names, flavor: parsed.flavor }
}

/// For each group, whether it takes part in every match.
pub(crate) fn always_present(parsed: &Parsed) -> Vec<bool> {
    let mut present = vec![false; parsed.group_names.len()];
    present[0] = true;
    parsed.hir.groups().into_iter().for_each(|(group, always)| present[group as usize] = always);
    present
}
