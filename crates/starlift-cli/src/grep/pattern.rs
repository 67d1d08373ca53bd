//! One of the user's patterns, and its rewriting so that in a buffer of many lines it matches just
//! what it would in each line alone: classes lose the line end, and the anchors of the text become
//! those of a line. Groups are dropped, since nothing prints them.

use std::path::Path;

use anyhow::{Context, Result, bail};
use starlift_syntax::internal::{
    ByteRanges, CharSet, Class, Config, Hir, HirKind, Look, Repeat, parse,
};

use crate::input::{self, Encoding};

#[derive(Debug)]
pub struct Pattern {
    pub text: String,
    /// Plain strings, of which each match contains at least one. Empty if none are known.
    pub clues: Vec<String>,
    /// The file and line that it came from, if any.
    place: Option<String>,
}

impl Pattern {
    pub fn new(text: &str) -> Pattern {
        Pattern { text: text.to_owned(), clues: Vec::new(), place: None }
    }

    /// A pattern for each line of the file. A blank line, which would select every line, is skipped.
    pub fn read_all(path: &Path, encoding: Encoding) -> Result<Vec<Pattern>> {
        let (text, name) = (encoding.read(path)?, input::name(path));
        let lines = text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
        let pattern = |(line, number): (&str, u64)| Pattern {
            place: Some(format!("{name}, line {number}")),
            ..Pattern::new(line)
        };
        Ok(lines.map(pattern).collect())
    }

    pub(super) fn within_a_line(&self, ignore_case: bool) -> Result<Hir> {
        let config = Config { case_insensitive: ignore_case, utf8: false, ..Config::default() };
        let rewrite = || confine(parse(&self.text, &config)?.hir);
        self.placed(rewrite())
    }

    /// Adds the pattern's file and line to an error about it.
    pub fn placed<T>(&self, result: Result<T>) -> Result<T> {
        match &self.place {
            Some(place) => result.with_context(|| place.clone()),
            None => result,
        }
    }
}

/// Recurses no deeper than the parser's nesting limit.
fn confine(hir: Hir) -> Result<Hir> {
    let all = |subs: Vec<Hir>| subs.into_iter().map(confine).collect::<Result<Vec<Hir>>>();
    Ok(match hir.into_kind() {
        HirKind::Empty => Hir::empty(),
        HirKind::Literal(bytes) if bytes.contains(&b'\n') => bail!(
            "the pattern has a line end, but each line is searched alone; write $ for the end of \
             a line, and give several patterns with -e"
        ),
        HirKind::Literal(bytes) => Hir::literal(bytes),
        HirKind::Class(Class::Unicode(set)) => {
            Hir::class(Class::Unicode(set.difference(&CharSet::from_ranges([('\n', '\n')]))))
        }
        HirKind::Class(Class::Bytes(set)) => {
            Hir::class(Class::Bytes(set.difference(&ByteRanges::from_ranges([(b'\n', b'\n')]))))
        }
        HirKind::Look(Look::Start) => Hir::look(Look::StartLine(b'\n')),
        HirKind::Look(Look::End) => Hir::look(Look::EndLine(b'\n')),
        HirKind::Look(look) => Hir::look(look),
        HirKind::Repeat(repeat) => {
            Hir::repeat(Repeat { sub: confine(*repeat.sub)?.into(), ..repeat })
        }
        HirKind::Capture(capture) => confine(*capture.sub)?,
        HirKind::Concat(parts) => Hir::concat(all(parts)?),
        HirKind::Alternation(branches) => Hir::alternation(all(branches)?),
    })
}
