//! What a pattern makes of the CR of a CRLF. To most patterns it is part of the line end, so that a
//! file gives the same results however it was saved. One that names a CR sees it.

use starlift_syntax::internal::{Config, Hir, HirKind, Look, Side, tokens};

use super::leaves::{LINE_END, Place, has, map_leaves, without};

/// In order of how much the pattern sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cr {
    /// It is part of the line end.
    Hidden,
    /// It is text, as for `\r$`. But `$` holds before it too.
    Seen,
    /// It is only text, since `[^\r]$` and `(?<!\r)$` ask for the lines that lack it.
    RuledOut,
}

impl Cr {
    /// A class such as `\s` only includes a CR, and `[^\r\n]` means the same with any line ends.
    pub fn of(pattern: &str, config: &Config) -> Cr {
        // A list of a million strings would take long to cut into tokens.
        let may_spell_it =
            |rest: &str| rest.starts_with(['r', 'x', 'u', 'U', '0', '1', 'c', 'o', 'N']);
        if !pattern.contains('\r') && !pattern.split('\\').skip(1).any(may_spell_it) {
            return Cr::Hidden;
        }
        let Ok(tokens) = tokens(pattern, config) else { return Cr::Hidden };
        // Whether each open group or class negates, and what the current item has named.
        let (mut negations, mut classes) = (Vec::new(), 0);
        let (mut most, mut item, mut has_lf) = (Cr::Hidden, Cr::Hidden, false);
        for token in &tokens.list {
            classes += i32::from(token.name() == "class-open");
            classes -= i32::from(token.name() == "class-close");
            match token.name() {
                "class-open" | "group-open" => negations.push(token.negates()),
                "class-close" | "group-close" => _ = negations.pop(),
                _ => {}
            }
            if tokens.literal(token).any(|c| c == '\r') {
                item = if negations.contains(&true) { Cr::RuledOut } else { Cr::Seen };
            }
            has_lf |= classes > 0 && tokens.literal(token).any(|c| c == '\n');
            if classes == 0 {
                most = most.max(if item == Cr::RuledOut && has_lf { Cr::Hidden } else { item });
                (item, has_lf) = (Cr::Hidden, false);
            }
        }
        most
    }

    /// The pattern's expression for a text that has its CRs, as one has if any pattern sees them.
    pub(super) fn in_raw_text(self, hir: Hir) -> Hir {
        match self {
            Cr::Hidden => {
                let inside_crlf = Hir::concat(vec![behind(false, b"\r"), Hir::literal(*b"\n")]);
                let body = map_leaves(hir, &mut |leaf, _| hiding_cr(leaf));
                Hir::concat(vec![Hir::around(Side::Ahead, true, inside_crlf), body])
            }
            Cr::Seen => map_leaves(hir, &mut |leaf, _| match leaf.kind() {
                HirKind::Look(LINE_END) => hiding_cr(leaf),
                _ => leaf,
            }),
            Cr::RuledOut => hir,
        }
    }
}

/// A cheaper way to hide CRs, which errs only in matches that touch one: `$` holds before any CR, and
/// only questions take CRLF for the end of the line. `None` if there is neither.
pub(super) fn loosened(hir: &Hir) -> Option<Hir> {
    // The one group left is `\K`, which could hide that a match has touched a CR.
    let has_keep = hir.has_captures();
    let mut loosen = |leaf: Hir, place| match leaf.kind() {
        _ if has_keep || place == Place::Question => hiding_cr(leaf),
        HirKind::Look(LINE_END) => Hir::look(Look::EndCrlf),
        _ => leaf,
    };
    let changes = hir.looks().contains(LINE_END) || hir.looks().has_around() || has_keep;
    changes.then(|| map_leaves(hir.clone(), &mut loosen))
}

/// Matches in a text with CRLF what `leaf` would with LF, and never stops between the two bytes.
fn hiding_cr(leaf: Hir) -> Hir {
    let byte = |byte: u8| match byte {
        b'\r' => Hir::concat(vec![Hir::literal(*b"\r"), ahead(true, b"\n")]),
        b'\n' => {
            let lone_lf = Hir::concat(vec![behind(true, b"\r"), Hir::literal(*b"\n")]);
            Hir::alternation(vec![Hir::literal(*b"\r\n"), lone_lf])
        }
        _ => Hir::literal([byte]),
    };
    match leaf.kind() {
        HirKind::Look(LINE_END) => Hir::alternation(vec![leaf, ahead(false, b"\r\n")]),
        HirKind::Literal(bytes) => Hir::concat(bytes.iter().copied().map(byte).collect()),
        HirKind::Class(class) => {
            let ends = b"\r\n".iter().copied().filter(|&end| has(class, end)).map(byte);
            Hir::alternation([without(class, b"\r\n")].into_iter().chain(ends).collect())
        }
        _ => leaf,
    }
}

fn ahead(negated: bool, bytes: &[u8]) -> Hir {
    Hir::around(Side::Ahead, negated, Hir::literal(bytes))
}

fn behind(negated: bool, bytes: &[u8]) -> Hir {
    Hir::around(Side::Behind, negated, Hir::literal(bytes))
}
