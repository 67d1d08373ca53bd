//! Makes one regex of all the patterns, such that in a buffer of many lines it matches just what
//! they would in each line alone: classes lose the line end, and the anchors of the text become
//! those of a line. Groups are dropped, since only `--replace` needs them, and it has its own regex.

use anyhow::{Result, anyhow, bail};
use starlift::bytes::{Regex, RegexBuilder};
use starlift_syntax::internal::{
    ByteRanges, CharSet, Class, Config, Hir, HirKind, Look, MAX_DEPTH, Repeat, WordLook, WordSet,
    parse,
};

use super::Pattern;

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
}

/// All the patterns as one.
#[derive(Debug)]
pub(super) struct Combined {
    pub hir: Hir,
    /// Whether it must see a whole file at once.
    pub crosses_lines: bool,
}

impl Rules {
    pub(super) fn combine(self, patterns: &[Pattern]) -> Result<Combined> {
        let config = Config {
            case_insensitive: self.ignore_case,
            multi_line: self.multiline,
            utf8: false,
            ..Config::default()
        };
        let mut crosses_lines = false;
        let mut leaf = |leaf: Hir| {
            if !self.multiline {
                return confine(leaf);
            }
            crosses_lines |= sees_past_a_line(&leaf);
            Ok(leaf)
        };
        let mut branches = Vec::with_capacity(patterns.len());
        for pattern in patterns {
            let parsed = parse(pattern.regex(), &config).map_err(anyhow::Error::from);
            branches.push(pattern.placed(parsed.and_then(|p| map_leaves(p.hir, &mut leaf)))?);
        }
        let [before, after] = self.edges();
        let hir = Hir::concat(vec![before, Hir::alternation(branches), after]);
        Ok(Combined { hir, crosses_lines })
    }

    /// The patterns with their groups and names, for one line without its end, or with `multiline`
    /// for a whole text. The numbers of the groups run on from one pattern to the next.
    pub(super) fn with_groups(self, patterns: &[Pattern]) -> Result<Regex> {
        // The newline ends a comment, if the pattern ends in one, and is otherwise skipped.
        let branches = patterns.iter().map(|pattern| format!("(?:{}(?x)\n)", pattern.regex()));
        let [before, after] = self.edges().map(|edge| edge.to_pattern());
        let case = if self.ignore_case { "i" } else { "" };
        self.build(&format!("{before}(?m{case}:{}){after}", Vec::from_iter(branches).join("|")))
    }

    pub(super) fn build(self, pattern: &str) -> Result<Regex> {
        let mut builder = RegexBuilder::new(pattern);
        // Each pattern has passed the usual nesting limit, but is deeper as rewritten.
        builder.size_limit(SIZE_LIMIT).nest_limit(MAX_DEPTH).leftmost_longest(self.longest);
        builder.build().map_err(|error| match error {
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

/// The expression with a `$` that also holds before a CR, or `None` if it has no `$`.
pub(super) fn ending_at_cr(hir: &Hir) -> Option<Hir> {
    let mut loosen = |leaf: Hir| match leaf.kind() {
        HirKind::Look(LINE_END) => Ok(Hir::look(Look::EndCrlf)),
        _ => Ok(leaf),
    };
    hir.looks().contains(LINE_END).then(|| map_leaves(hir.clone(), &mut loosen).ok())?
}

/// Drops the groups too. Recurses no deeper than the parser's nesting limit.
fn map_leaves(hir: Hir, leaf: &mut dyn FnMut(Hir) -> Result<Hir>) -> Result<Hir> {
    if hir.subs().is_empty() {
        return leaf(hir);
    }
    let mut all = |subs: Vec<Hir>| -> Result<Vec<Hir>> {
        subs.into_iter().map(|sub| map_leaves(sub, leaf)).collect()
    };
    Ok(match hir.into_kind() {
        HirKind::Concat(parts) => Hir::concat(all(parts)?),
        HirKind::Alternation(branches) => Hir::alternation(all(branches)?),
        HirKind::Repeat(repeat) => {
            Hir::repeat(Repeat { sub: map_leaves(*repeat.sub, leaf)?.into(), ..repeat })
        }
        HirKind::Capture(capture) => map_leaves(*capture.sub, leaf)?,
        _ => unreachable!("only those have subexpressions"),
    })
}

fn sees_past_a_line(leaf: &Hir) -> bool {
    match leaf.kind() {
        HirKind::Literal(bytes) => bytes.contains(&b'\n'),
        HirKind::Class(Class::Unicode(set)) => set.contains('\n'),
        HirKind::Class(Class::Bytes(set)) => set.contains(b'\n'),
        HirKind::Look(look) => matches!(look, Look::Start | Look::End),
        _ => false,
    }
}

fn confine(leaf: Hir) -> Result<Hir> {
    if !sees_past_a_line(&leaf) {
        return Ok(leaf);
    }
    Ok(match leaf.kind() {
        HirKind::Class(Class::Unicode(set)) => {
            Hir::class(Class::Unicode(set.difference(&CharSet::from_ranges([('\n', '\n')]))))
        }
        HirKind::Class(Class::Bytes(set)) => {
            Hir::class(Class::Bytes(set.difference(&ByteRanges::from_ranges([(b'\n', b'\n')]))))
        }
        HirKind::Look(Look::Start) => Hir::look(LINE_START),
        HirKind::Look(_) => Hir::look(LINE_END),
        _ => bail!(
            "the pattern has a line end, but each line is searched alone; write $ for the end of \
             a line, give several patterns with -e, or pass -U to match across lines"
        ),
    })
}
