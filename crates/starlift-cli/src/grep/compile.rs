//! Makes one regex of all the patterns, such that in a buffer of many lines it matches just what
//! they would in each line alone: classes lose the line end, and the anchors of the text become
//! those of a line.

use anyhow::{Result, anyhow, ensure};
use starlift::bytes::{Regex, RegexBuilder};
use starlift_syntax::internal::{
    Config, Dialect, Flavor, Hir, HirKind, Look, Parsed, WordLook, WordSet, parse_compact,
};

use super::Pattern;
use super::cr::Cr;
use super::leaves::{LINE_END, LINE_START, Place, has, map_leaves, renumbered, without};

/// Ten times the library's default, for long lists of patterns.
const SIZE_LIMIT: usize = 100 << 20;

/// How much of a line a match must cover.
#[derive(Clone, Copy, Debug, Default)]
pub enum Extent {
    #[default]
    Any,
    Word,
    Line,
}

/// How the patterns are read.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rules {
    pub ignore_case: bool,
    pub extent: Extent,
    /// Whether the longest match at a place wins, as in POSIX, and not the first branch.
    pub longest: bool,
    /// Whether `[[:alpha:]]` and its kin go beyond ASCII, as in GNU grep.
    pub locale_classes: bool,
    /// Whether a match may take in line ends.
    pub multiline: bool,
    pub dialect: Dialect,
}

/// What the patterns are combined for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    /// Groups are dropped.
    Finding,
    /// The numbers of the groups run on from one pattern to the next.
    Replacing,
}

/// All the patterns as one.
#[derive(Clone, Debug)]
pub(super) struct Combined {
    pub parsed: Parsed,
    /// The length of their text.
    pub bytes: usize,
    /// Whether it must see a whole file at once.
    pub crosses_lines: bool,
    /// Whether it is for a text in which each CR is still there.
    pub sees_cr: bool,
}

impl Rules {
    pub(super) fn combine(self, patterns: &[Pattern], purpose: Purpose) -> Result<Combined> {
        let config = Config {
            case_insensitive: self.ignore_case,
            multi_line: self.multiline,
            utf8: false,
            locale_classes: self.locale_classes,
            dialect: self.dialect,
            ..Config::default()
        };
        let mut flavor = Flavor { dialect: self.dialect, ..Flavor::default() };
        if self.dialect == Dialect::Pcre && purpose == Purpose::Finding {
            // PCRE's loops, but the usual iteration: GNU grep seeks no longer match where an empty one was.
            flavor = Flavor { is_extended: true, ..Flavor::default() };
        }
        let (mut group_names, mut crosses_lines) = (vec![None], false);
        let mut branches = Vec::with_capacity(patterns.len());
        for pattern in patterns {
            let one =
                pattern.placed(parse_compact(pattern.regex(), &config).map_err(Into::into))?;
            flavor.is_extended |= one.flavor.is_extended;
            flavor.has_atomic |= one.flavor.has_atomic;
            flavor.has_keep |= one.flavor.has_keep;
            let shift = (purpose == Purpose::Replacing).then_some(group_names.len() as u32 - 1);
            if shift.is_some() {
                pattern.placed(add_groups(&mut group_names, one.group_names))?;
            }
            let hir = renumbered(one.hir, shift);
            branches.push(match self.multiline {
                true => map_leaves(hir, &mut |leaf, _| {
                    crosses_lines |= sees_past_a_line(&leaf);
                    leaf
                }),
                false => pattern.placed(confined(hir))?,
            });
        }
        let crs = Vec::from_iter(patterns.iter().map(|pattern| Cr::of(pattern.regex(), &config)));
        let sees_cr = crs.iter().any(|&cr| cr != Cr::Hidden);
        let hir = if sees_cr {
            let raw = |(hir, cr): (Hir, Cr)| cr.in_raw_text(self.within_edges(hir));
            Hir::alternation(branches.into_iter().zip(crs).map(raw).collect())
        } else {
            self.within_edges(Hir::alternation(branches))
        };
        let bytes = patterns.iter().map(|pattern| pattern.regex().len()).sum();
        Ok(Combined { parsed: Parsed { hir, group_names, flavor }, bytes, crosses_lines, sees_cr })
    }

    pub(super) fn build(self, Combined { parsed, bytes, .. }: Combined) -> Result<Regex> {
        let mut builder = RegexBuilder::new("");
        builder.size_limit(SIZE_LIMIT).leftmost_longest(self.longest);
        builder.__build_parsed(parsed, bytes).map_err(|error| match error {
            starlift::Error::CompiledTooBig(limit) => anyhow!(
                "the patterns compile to more than the limit of {limit} bytes; use fewer patterns \
                 or smaller repetition counts"
            ),
            error => error.into(),
        })
    }

    /// Finds any of these plain strings.
    pub(super) fn any_of(self, strings: impl Iterator<Item = impl AsRef<str>>) -> Option<Regex> {
        let any = Vec::from_iter(strings.map(|string| starlift::escape(string.as_ref())));
        let mut builder = (!any.is_empty()).then(|| RegexBuilder::new(&any.join("|")))?;
        builder.case_insensitive(self.ignore_case).build().ok()
    }

    fn within_edges(self, hir: Hir) -> Hir {
        let [before, after] = match self.extent {
            Extent::Any => return hir,
            Extent::Word => {
                [WordLook::StartHalf, WordLook::EndHalf].map(|it| Look::Word(it, WordSet::Unicode))
            }
            Extent::Line => [LINE_START, LINE_END],
        };
        Hir::concat(vec![Hir::look(before), hir, Hir::look(after)])
    }
}

/// Both lists begin with the whole match.
fn add_groups(all: &mut Vec<Option<Box<str>>>, more: Vec<Option<Box<str>>>) -> Result<()> {
    for name in more.into_iter().skip(1) {
        if let Some(text) = &name {
            let is_new = !all.contains(&name);
            ensure!(is_new, "two patterns have a group named {text}; give each its own name");
        }
        all.push(name);
    }
    Ok(())
}

fn sees_past_a_line(leaf: &Hir) -> bool {
    match leaf.kind() {
        HirKind::Literal(bytes) => bytes.contains(&b'\n'),
        HirKind::Class(class) => has(class, b'\n'),
        HirKind::Look(look) => matches!(look, Look::Start | Look::End),
        _ => false,
    }
}

/// The expression for a line among others, if it can match in one.
fn confined(hir: Hir) -> Result<Hir> {
    let mut has_line_end = false;
    let hir = map_leaves(hir, &mut |leaf, place| match leaf.kind() {
        _ if !sees_past_a_line(&leaf) => leaf,
        HirKind::Class(class) => without(class, b"\n"),
        HirKind::Look(Look::Start) => Hir::look(LINE_START),
        HirKind::Look(_) => Hir::look(LINE_END),
        _ => {
            has_line_end |= place == Place::Match;
            Hir::fail()
        }
    });
    ensure!(
        !has_line_end,
        "the pattern has a line end, but each line is searched alone; write $ for the end of a \
         line, give several patterns with -e, or pass -U to match across lines"
    );
    Ok(hir)
}
