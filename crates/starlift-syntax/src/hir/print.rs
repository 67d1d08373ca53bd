//! The text form of the HIR and of classes.
//!
//! A class prints as a pattern that matches exactly its members. To keep that short, it is written
//! in terms of named classes such as `\w` where they fit, and as a negation where that is shorter.

use std::collections::HashMap;
use std::fmt::{self, Write};

use super::{ByteRanges, CharSet, Class, Hir, HirKind, Repeat};
use crate::lexer::Perl;
use crate::outline::{Outline, OutlineRow, push_visible, visible};
use crate::ranges::Unit;
use crate::unicode;

impl Hir {
    /// The tree as labelled rows.
    /// `named` is as for [`CharSet::describe`].
    pub fn outline(&self, named: &[(String, CharSet)]) -> Outline {
        let (mut rows, mut pending) = (Vec::new(), vec![(self, 0)]);
        let mut class_labels = HashMap::new();
        while let Some((hir, depth)) = pending.pop() {
            let label = match hir.kind() {
                HirKind::Class(class) => {
                    class_labels.entry(class).or_insert_with(|| hir.label(named)).clone()
                }
                _ => hir.label(named),
            };
            rows.push(OutlineRow { depth, label, span: None });
            pending.extend(
                (if hir.is_keep() { &[] } else { hir.children() })
                    .iter()
                    .rev()
                    .map(|sub| (sub, depth + 1)),
            );
        }
        Outline { rows }
    }

    fn is_keep(&self) -> bool {
        matches!(self.node(), Some(HirKind::Capture(group)) if group.index == 0)
    }

    fn label(&self, named: &[(String, CharSet)]) -> String {
        match self.kind() {
            HirKind::Empty => "empty".into(),
            HirKind::Literal(bytes) => match str::from_utf8(bytes) {
                Ok(text) => format!("literal '{}'", visible(&text.replace('\\', r"\\"))),
                Err(_) => format!("bytes '{}'", bytes.escape_ascii()),
            },
            HirKind::Class(class) if class.is_empty() => "fail".into(),
            HirKind::Class(Class::Unicode(set)) => format!("class {}", set.describe(named)),
            HirKind::Class(Class::Bytes(set)) => format!("byte-class {set}"),
            HirKind::Look(look) => format!("assertion {look}"),
            HirKind::Repeat(Repeat { min, max, greedy, .. }) => {
                let max = max.map(|max| max.to_string()).unwrap_or_default();
                format!("repeat {{{min},{max}}}{}", if *greedy { "" } else { " lazy" })
            }
            HirKind::Around(around) => around.side.name(around.negated).into(),
            HirKind::Atomic(_) => "atomic".into(),
            HirKind::Capture(_) if self.is_keep() => "match-start".into(),
            HirKind::Capture(capture) => format!("capture {}", capture.index),
            HirKind::Concat(_) => "concat".into(),
            HirKind::Alternation(_) => "alternation".into(),
        }
    }
}

impl fmt::Display for Hir {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.outline(&[]).fmt(f)
    }
}

const PERL_LETTERS: [(Perl, &str); 3] =
    [(Perl::Word, "wW"), (Perl::Digit, "dD"), (Perl::Space, "sS")];

/// Every Perl class has at least this many ranges, so none can help with a smaller set.
const MIN_PERL_RANGES: usize = 6;

impl CharSet {
    /// A shortcut for the commonest large sets, since the search for a short form takes a millisecond.
    fn perl_name(&self) -> Option<String> {
        if self.ranges().len() < MIN_PERL_RANGES || self.has_surrogates() {
            return None;
        }
        let forms = [self.clone(), self.complement()];
        PERL_LETTERS.into_iter().find_map(|(class, letters)| {
            let form = forms
                .iter()
                .position(|form| form == unicode::Common::perl(class, false).chars())?;
            Some(format!(r"\{}", &letters[form..=form]))
        })
    }

    /// A pattern for a set of two or more, without the search for a short one.
    pub(super) fn spelled(&self) -> String {
        self.perl_name().unwrap_or_else(|| format!("[{}]", spell(self)))
    }

    /// A short pattern for this set, free of white space. It may use `\w`, `\d`, `\s` and the
    /// `named` classes, each given by a pattern that is valid inside brackets.
    pub fn describe(&self, named: &[(String, CharSet)]) -> String {
        if let Some(name) = self.perl_name() {
            return name;
        } else if self.has_surrogates() {
            return self.spelled();
        } else if let Some(c) = self.single() {
            let mut text = String::new();
            push_char(&mut text, c, r"\.+*?()|[{^$");
            return text;
        }
        let complement = self.complement();
        match complement.ranges() {
            [] => return r"[\s\S]".into(),
            [('\n', '\n')] => return ".".into(),
            _ if self.is_empty() => return r"[^\s\S]".into(),
            _ => {}
        }
        let spelled =
            shortest([format!("[{}]", spell(self)), format!("[^{}]", spell(&complement))]);
        if self.ranges().len() < MIN_PERL_RANGES && named.is_empty() {
            return spelled;
        }
        let mut names = named.to_vec();
        for (class, letters) in PERL_LETTERS {
            let set = unicode::Common::perl(class, false).chars();
            let both = letters.chars().zip([set.clone(), set.complement()]);
            names.extend(both.map(|(letter, set)| (format!(r"\{letter}"), set)));
        }
        let exact = names.iter().filter(|name| name.1 == *self).map(|name| name.0.clone());
        let supersets = names.iter().filter(|name| self.difference(&name.1).is_empty());
        let differences = supersets
            .filter(|name| name.1 != *self && !name.1.contains(char::MAX))
            .map(|(name, set)| format!("[{name}--{}]", cover(&set.difference(self), &names)));
        let covers =
            [format!("[{}]", cover(self, &names)), format!("[^{}]", cover(&complement, &names))];
        // `[\w--\d]` is easier to read than `[^\W\d]`, so its operator is free.
        let all = [spelled].into_iter().chain(exact).chain(differences).chain(covers);
        all.min_by_key(|text| text.replace("--", "").chars().count()).unwrap_or_default()
    }
}

fn shortest(texts: impl IntoIterator<Item = String>) -> String {
    texts.into_iter().min_by_key(|text| text.chars().count()).unwrap_or_default()
}

/// `set` as members of a class: names, taken greedily while they shorten what is left to spell.
fn cover(set: &CharSet, names: &[(String, CharSet)]) -> String {
    let within = |inner: &CharSet, outer: &CharSet| inner.difference(outer).is_empty();
    let fitting: Vec<_> = names.iter().filter(|name| within(&name.1, set)).collect();
    let is_largest =
        |set: &CharSet| !fitting.iter().any(|other| other.1 != *set && within(set, &other.1));
    let subsets: Vec<_> = fitting.iter().filter(|name| is_largest(&name.1)).collect();
    let (mut text, mut left) = (String::new(), set.clone());
    // A name that splits what is left can still pay off once another name takes the pieces.
    let mut best = spell(set);
    while let Some((name, rest)) = subsets
        .iter()
        .map(|(name, subset)| (name, left.difference(subset)))
        .filter(|(_, rest)| *rest != left)
        .min_by_key(|(_, rest)| rest.ranges().len())
    {
        text += name;
        left = rest;
        best = shortest([best, text.clone() + &spell(&left)]);
    }
    best
}

fn spell(set: &CharSet) -> String {
    spell_ranges(set.ranges(), |out, c| push_char(out, c, r"\[]^-&~"))
        + &spell_ranges(set.surrogates().ranges(), |out, it| {
            write!(out, r"\u{:X}", it.code()).expect("strings grow")
        })
}

fn spell_ranges<T: Unit>(ranges: &[(T, T)], push: impl Fn(&mut String, T)) -> String {
    let mut text = String::new();
    for &(lo, hi) in ranges {
        push(&mut text, lo);
        if lo != hi {
            text += if lo.after() == Some(hi) { "" } else { "-" };
            push(&mut text, hi);
        }
    }
    text
}

fn push_char(out: &mut String, c: char, special: &str) {
    match c {
        ' ' => out.push_str(r"\x20"),
        _ if special.contains(c) => out.extend(['\\', c]),
        _ => push_visible(out, c),
    }
}

impl fmt::Display for CharSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.describe(&[]))
    }
}

impl fmt::Display for ByteRanges {
    /// Writes a pattern that matches these bytes when Unicode mode is off.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spell = |set: &ByteRanges, special| {
            spell_ranges(set.ranges(), |out, byte| match byte {
                0..0x80 => push_char(out, byte.into(), special),
                _ => write!(out, r"\x{byte:02X}").expect("strings grow"),
            })
        };
        if self.single().is_some() {
            return f.write_str(&spell(self, r"\.+*?()|[{^$"));
        }
        let forms = [("", self.clone()), ("^", self.complement())];
        let forms = forms.iter().filter(|form| !form.1.is_empty());
        let texts = forms.map(|(sign, set)| format!("[{sign}{}]", spell(set, r"\[]^-&~")));
        f.write_str(&shortest(texts))
    }
}
