//! Look-around and atomic groups: their constructors, and the assertions of other dialects that are
//! made of them.

use super::{ByteRanges, CharSet, Class, Facts, Hir, HirKind, Look, LookSet, Repeat, Side};
use super::{WordLook, WordSet};
use crate::lexer::posix_ranges;
use crate::unicode::word_chars;

/// `(?=sub)` and its three relatives.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Around {
    /// Which way it looks.
    pub side: Side,
    /// Whether it holds where its body does not match.
    pub negated: bool,
    /// Its body.
    pub sub: Box<Hir>,
}

impl Facts {
    fn nested(self) -> Facts {
        Facts {
            looks: self.looks.union(LookSet::AROUND),
            depth: self.depth + 1,
            around_depth: self.around_depth.saturating_add(1),
            ..self
        }
    }
}

impl Hir {
    /// Matches the empty string where `sub` matches on that side, or with `negated` where it does not.
    pub fn around(side: Side, negated: bool, sub: Hir) -> Hir {
        match (sub.node(), negated) {
            (Some(HirKind::Empty | HirKind::Look(_)), false) => return sub,
            (Some(HirKind::Empty), true) => return Hir::fail(),
            _ => {}
        }
        let facts = Facts {
            min_len: Some(0),
            max_len: Some(0),
            looks: LookSet::default(),
            static_groups: if negated { Some(0) } else { sub.facts.static_groups },
            ..sub.facts
        };
        Hir::new(HirKind::Around(Around { side, negated, sub: Box::new(sub) }), facts.nested())
    }

    /// An atomic group. What can match in only one way needs none.
    pub fn atomic(sub: Hir) -> Hir {
        if !sub.has_choices() {
            return sub;
        }
        let facts = sub.facts.nested();
        Hir::new(HirKind::Atomic(Box::new(sub)), facts)
    }

    fn has_choices(&self) -> bool {
        match self.node() {
            None | Some(HirKind::Alternation(_)) => true,
            Some(HirKind::Repeat(repeat)) if repeat.max != Some(repeat.min) => true,
            Some(HirKind::Atomic(_)) => false,
            Some(_) => self.subs().iter().any(Hir::has_choices),
        }
    }

    /// `(?!\w)` and `(?<!\w)` as half a word boundary, which automata and filters test more cheaply.
    /// The two differ only beside invalid UTF-8.
    pub(super) fn not_word(side: Side, sub: &Hir, has_valid_text: bool) -> Option<Hir> {
        let HirKind::Class(class) = sub.node()? else { return None };
        let set = match class {
            Class::Unicode(chars) if has_valid_text && chars == word_chars() => WordSet::Unicode,
            _ if Some(class.to_bytes()?.ranges()) == posix_ranges("word") => WordSet::Ascii,
            _ => return None,
        };
        let half = if side == Side::Ahead { WordLook::EndHalf } else { WordLook::StartHalf };
        Some(Hir::look(Look::Word(half, set)))
    }

    /// A word boundary as look-around, for the characters of `word`.
    pub(super) fn word_look(look: WordLook, word: &CharSet) -> Hir {
        let side = |side, is_word: bool| {
            Hir::around(side, !is_word, Hir::class(Class::Unicode(word.clone())))
        };
        let between =
            |left, right| Hir::concat(vec![side(Side::Behind, left), side(Side::Ahead, right)]);
        match look {
            WordLook::Boundary => {
                Hir::alternation(vec![between(false, true), between(true, false)])
            }
            WordLook::NotBoundary => {
                Hir::alternation(vec![between(true, true), between(false, false)])
            }
            WordLook::Start => between(false, true),
            WordLook::End => between(true, false),
            WordLook::StartHalf => side(Side::Behind, false),
            WordLook::EndHalf => side(Side::Ahead, false),
        }
    }

    /// A look-behind with groups. As in PCRE, the first of its branches that matches sets them.
    pub(super) fn behind_by_branches(branches: Vec<Hir>) -> Hir {
        let holds = |branch| Hir::around(Side::Behind, false, branch);
        Hir::atomic(Hir::alternation(branches.into_iter().map(holds).collect()))
    }

    /// `\Z`: the end of the text, or the place before a `line_end` that ends it.
    pub(super) fn last_line_end(line_end: Hir) -> Hir {
        let optional = Repeat { min: 0, max: Some(1), greedy: true, sub: Box::new(line_end) };
        let rest = Hir::concat(vec![Hir::repeat(optional), Hir::look(Look::End)]);
        Hir::around(Side::Ahead, false, rest)
    }

    /// PCRE's `(?m)^`, for which no line begins after the last line end of a text.
    pub(super) fn pcre_line_start(look: Look) -> Hir {
        let not_end = Hir::around(Side::Ahead, true, Hir::look(Look::End));
        Hir::concat(vec![Hir::look(look), Hir::alternation(vec![not_end, Hir::look(Look::Start)])])
    }

    /// `\R`: CRLF as a whole, or any one of `singles`.
    pub(super) fn line_break(singles: Class) -> Hir {
        Hir::atomic(Hir::alternation(vec![Hir::literal(*b"\r\n"), Hir::class(singles)]))
    }

    /// The number of characters in every match, if that is fixed. A raw byte counts as one.
    fn width(&self) -> Option<usize> {
        match self.kind() {
            HirKind::Literal(bytes) => Some(String::from_utf8_lossy(bytes).chars().count()),
            HirKind::Class(_) => Some(1),
            HirKind::Repeat(repeat) => match repeat.sub.width()? {
                0 => Some(0),
                width => width.checked_mul(repeat.max.filter(|&max| max == repeat.min)? as usize),
            },
            HirKind::Alternation(branches) => {
                let width = branches[0].width()?;
                branches[1..].iter().all(|branch| branch.width() == Some(width)).then_some(width)
            }
            _ => self.subs().iter().try_fold(0, |sum: usize, sub| sum.checked_add(sub.width()?)),
        }
    }

    /// Whether some look-behind has a varying length, and a group that it may leave unset. When that is
    /// repeated, no question about the text tells which round set the group last.
    pub(super) fn has_uncertain_group_behind(&self) -> bool {
        if !(self.has_captures() && self.looks().has_around()) {
            return false;
        }
        match self.kind() {
            HirKind::Around(Around { negated: true, .. }) => false,
            HirKind::Around(Around { side: Side::Behind, sub, .. })
                if sub.width().is_none() && sub.groups().iter().any(|group| !group.1) =>
            {
                true
            }
            _ => self.children().iter().any(Hir::has_uncertain_group_behind),
        }
    }

    /// Whether an empty match may have priority over a longer one at the same place, as in `a*?`.
    ///
    /// That takes a lazy repeat, or a branch that can be empty before one that can read, as in
    /// `|a`. The answer may be yes where no text bears it out.
    pub fn may_prefer_empty(&self) -> bool {
        let reads = |hir: &Hir| hir.max_len() != Some(0);
        if self.min_len() != Some(0) || !reads(self) {
            return false;
        }
        let own = match self.kind() {
            HirKind::Repeat(repeat) => !repeat.greedy && repeat.max != Some(repeat.min),
            HirKind::Alternation(branches) => {
                branches.iter().skip_while(|branch| branch.min_len() != Some(0)).skip(1).any(reads)
            }
            _ => false,
        };

        own || self.subs().iter().any(Hir::may_prefer_empty)
    }
}

/// The members of `\h` or `\v`: characters, or with `unicode` off the bytes that PCRE has.
pub(super) fn space(vertical: bool, unicode: bool, utf8: bool) -> Class {
    const VERTICAL: &[(char, char)] =
        &[('\n', '\r'), ('\u{85}', '\u{85}'), ('\u{2028}', '\u{2029}')];
    #[rustfmt::skip]
    const HORIZONTAL: &[(char, char)] = &[
        ('\t', '\t'), (' ', ' '), ('\u{A0}', '\u{A0}'), ('\u{1680}', '\u{1680}'), ('\u{180E}', '\u{180E}'),
        ('\u{2000}', '\u{200A}'), ('\u{202F}', '\u{202F}'), ('\u{205F}', '\u{205F}'), ('\u{3000}', '\u{3000}'),
    ];
    let ranges = if vertical { VERTICAL } else { HORIZONTAL }.iter().copied();
    if unicode {
        return Class::Unicode(CharSet::from_ranges(ranges));
    }
    let bytes = ranges.filter(|range| range.1 <= if utf8 { '\x7F' } else { '\u{FF}' });
    Class::Bytes(ByteRanges::from_ranges(bytes.map(|(first, last)| (first as u8, last as u8))))
}
