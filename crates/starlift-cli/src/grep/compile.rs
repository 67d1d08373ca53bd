//! Makes one regex of all the patterns, such that in a buffer of many lines it matches just what
//! they would in each line alone: classes lose the line end, and the anchors of the text become
//! those of a line. Groups are dropped, since only `--replace` needs them, and it has its own regex.

use anyhow::{Result, anyhow, bail};
use starlift::bytes::{Regex, RegexBuilder};
use starlift_syntax::internal::{
    ByteRanges, CharSet, Class, Config, Dialect, EmptyLoops, Hir, HirKind, Look, MAX_DEPTH, Repeat,
    Side, WordLook, WordSet, parse_compact,
};

use super::Pattern;
use crate::dialect;

/// Ten times the library's default, for long lists of patterns.
const SIZE_LIMIT: usize = 100 << 20;

const LINE_START: Look = Look::StartLine(b'\n');
const LINE_END: Look = Look::EndLine(b'\n');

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
    /// Whether a match may take in line ends.
    pub multiline: bool,
    pub dialect: Dialect,
}

/// All the patterns as one.
#[derive(Debug)]
pub(super) struct Combined {
    pub hir: Hir,
    /// Whether it must see a whole file at once.
    pub crosses_lines: bool,
    /// Whether its loops end on an empty round, as they do in PCRE.
    has_perl_loops: bool,
}

/// Where in an expression a leaf stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Place {
    Match,
    /// In look-around or an atomic group, where to match more can make the whole match less.
    Question,
}

impl Combined {
    /// The expression, or one made from it, in the default dialect.
    pub(super) fn pattern(&self, hir: &Hir) -> String {
        // Any look-around brings PCRE's rule for loops with it.
        hir.to_pattern() + if self.has_perl_loops { "(?=)" } else { "" }
    }
}

impl Rules {
    pub(super) fn combine(self, patterns: &[Pattern]) -> Result<Combined> {
        let config = Config {
            case_insensitive: self.ignore_case,
            multi_line: self.multiline,
            utf8: false,
            dialect: self.dialect,
            ..Config::default()
        };
        let (mut crosses_lines, mut has_perl_loops) = (false, false);
        let mut leaf = |leaf: Hir, place| {
            if !self.multiline {
                return confine(leaf, place);
            }
            crosses_lines |= sees_past_a_line(&leaf);
            Ok(leaf)
        };
        let mut branches = Vec::with_capacity(patterns.len());
        for pattern in patterns {
            let parsed = parse_compact(pattern.regex(), &config).map_err(anyhow::Error::from);
            has_perl_loops |=
                parsed.as_ref().is_ok_and(|p| p.flavor.empty_loops() != EmptyLoops::Dropped);
            branches.push(
                pattern.placed(parsed.and_then(|p| map_leaves(p.hir, Place::Match, &mut leaf)))?,
            );
        }
        let [before, after] = self.edges();
        let hir = Hir::concat(vec![before, Hir::alternation(branches), after]);
        Ok(Combined { hir, crosses_lines, has_perl_loops })
    }

    /// The patterns with their groups and names, for one line without its end, or with `multiline`
    /// for a whole text. The numbers of the groups run on from one pattern to the next.
    pub(super) fn with_groups(self, patterns: &[Pattern]) -> Result<Regex> {
        let branches =
            patterns.iter().map(|pattern| dialect::grouped(pattern.regex(), self.dialect));
        let [before, after] = match self.extent {
            Extent::Any => ["", ""],
            Extent::Word => dialect::word_edges(self.dialect),
            Extent::Line => ["(?m:^)", "(?m:$)"],
        };
        let case = if self.ignore_case { "i" } else { "" };
        self.build_in(
            &format!("{before}(?m{case}:{}){after}", Vec::from_iter(branches).join("|")),
            self.dialect,
        )
    }

    pub(super) fn build(self, pattern: &str) -> Result<Regex> {
        self.build_in(pattern, Dialect::Default)
    }

    fn build_in(self, pattern: &str, dialect: Dialect) -> Result<Regex> {
        let mut builder = RegexBuilder::new(pattern);
        // Each pattern has passed the usual nesting limit, but is deeper as rewritten.
        builder.size_limit(SIZE_LIMIT).nest_limit(MAX_DEPTH).leftmost_longest(self.longest);
        builder.dialect(dialect).build().map_err(|error| match error {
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

    fn edges(self) -> [Hir; 2] {
        let half = |look| Hir::look(Look::Word(look, WordSet::Unicode));
        match self.extent {
            Extent::Any => [Hir::empty(), Hir::empty()],
            Extent::Word => [WordLook::StartHalf, WordLook::EndHalf].map(half),
            Extent::Line => [LINE_START, LINE_END].map(Hir::look),
        }
    }
}

/// The expression with a `$` that also holds before a CR, and with questions that take CRLF for the end
/// of the line. `None` if it has neither.
pub(super) fn ending_at_cr(hir: &Hir) -> Option<Hir> {
    let mut loosen = |leaf: Hir, place| match (leaf.kind(), place) {
        (_, Place::Question) => Ok(stopping_at_crlf(leaf)),
        (HirKind::Look(LINE_END), _) => Ok(Hir::look(Look::EndCrlf)),
        _ => Ok(leaf),
    };
    // The one group left is `\K`, which could hide that a match has touched a CR.
    let place = if hir.has_captures() { Place::Question } else { Place::Match };
    let changes = hir.looks().contains(LINE_END) || hir.looks().has_around() || hir.has_captures();
    changes.then(|| map_leaves(hir.clone(), place, &mut loosen).ok())?
}

fn stopping_at_crlf(leaf: Hir) -> Hir {
    let ahead = |negated, bytes: &[u8]| Hir::around(Side::Ahead, negated, Hir::literal(bytes));
    let lone_cr = |literal| Hir::concat(vec![literal, ahead(true, b"\n")]);
    match leaf.kind() {
        HirKind::Look(LINE_END) => Hir::alternation(vec![leaf, ahead(false, b"\r\n")]),
        HirKind::Literal(bytes) if bytes.ends_with(b"\r") => lone_cr(leaf),
        HirKind::Class(class) if has(class, b'\r') => {
            Hir::alternation(vec![without(class, b'\r'), lone_cr(Hir::literal(*b"\r"))])
        }
        _ => leaf,
    }
}

/// Drops the groups too. Recurses no deeper than the parser's nesting limit.
fn map_leaves(
    hir: Hir,
    place: Place,
    leaf: &mut dyn FnMut(Hir, Place) -> Result<Hir>,
) -> Result<Hir> {
    // Every caller changes only what can meet a line end. Looking into a list would make a node of each string.
    if hir
        .list()
        .is_some_and(|list| memchr::memchr2(b'\n', b'\r', list.text().as_bytes()).is_none())
    {
        return Ok(hir);
    }
    if hir.children().is_empty() {
        return leaf(hir, place);
    }
    let mut all = |subs: Vec<Hir>| -> Result<Vec<Hir>> {
        subs.into_iter().map(|sub| map_leaves(sub, place, leaf)).collect()
    };
    Ok(match hir.into_kind() {
        HirKind::Concat(parts) => Hir::concat(all(parts)?),
        HirKind::Alternation(branches) => Hir::alternation(all(branches)?),
        HirKind::Repeat(repeat) => {
            Hir::repeat(Repeat { sub: map_leaves(*repeat.sub, place, leaf)?.into(), ..repeat })
        }
        HirKind::Capture(keep) if keep.index == 0 => Hir::capture(keep),
        HirKind::Capture(capture) => map_leaves(*capture.sub, place, leaf)?,
        HirKind::Around(it) => {
            Hir::around(it.side, it.negated, map_leaves(*it.sub, Place::Question, leaf)?)
        }
        HirKind::Atomic(sub) => Hir::atomic(map_leaves(*sub, Place::Question, leaf)?),
        _ => unreachable!("only those have subexpressions"),
    })
}

fn has(class: &Class, ascii: u8) -> bool {
    match class {
        Class::Unicode(set) => set.contains(ascii.into()),
        Class::Bytes(set) => set.contains(ascii),
    }
}

fn without(class: &Class, ascii: u8) -> Hir {
    Hir::class(match class {
        Class::Unicode(set) => {
            Class::Unicode(set.difference(&CharSet::from_ranges([(ascii.into(), ascii.into())])))
        }
        Class::Bytes(set) => {
            Class::Bytes(set.difference(&ByteRanges::from_ranges([(ascii, ascii)])))
        }
    })
}

fn sees_past_a_line(leaf: &Hir) -> bool {
    match leaf.kind() {
        HirKind::Literal(bytes) => bytes.contains(&b'\n'),
        HirKind::Class(class) => has(class, b'\n'),
        HirKind::Look(look) => matches!(look, Look::Start | Look::End),
        _ => false,
    }
}

fn confine(leaf: Hir, place: Place) -> Result<Hir> {
    if !sees_past_a_line(&leaf) {
        return Ok(leaf);
    }
    Ok(match leaf.kind() {
        HirKind::Class(class) => without(class, b'\n'),
        HirKind::Look(Look::Start) => Hir::look(LINE_START),
        HirKind::Look(_) => Hir::look(LINE_END),
        _ if place == Place::Question => Hir::fail(),
        _ => bail!(
            "the pattern has a line end, but each line is searched alone; write $ for the end of \
             a line, give several patterns with -e, or pass -U to match across lines"
        ),
    })
}
