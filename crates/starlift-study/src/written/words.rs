//! A pattern in plain words: an indented list, with a line for each thing that must come next.
//! A group or a repetition of something that fits one line shares that line.

use std::ops::Range;

use starlift_syntax::internal::{Part, PartKind, visible};

use super::Written;
use super::phrases::{self, Phrase, Phrases};
use crate::draw::shorten;

/// The longest line that several are joined into.
const MAX_JOINED: usize = 60;

#[derive(Clone, Debug)]
pub struct Line {
    pub depth: usize,
    pub span: Range<usize>,
    pub text: String,
}

pub fn lines(written: &Written<'_>) -> Vec<Line> {
    let lines = Reader::new(written.source).read(&written.root);
    if lines.is_empty() { one(&written.root, "the empty string".into()) } else { lines }
}

pub fn text(written: &Written<'_>) -> String {
    lines(written)
        .iter()
        .map(|line| format!("{}{}\n", "  ".repeat(line.depth), line.text))
        .collect()
}

pub struct Reader<'a> {
    source: &'a str,
    phrases: Phrases,
}

fn one(part: &Part, text: String) -> Vec<Line> {
    vec![Line { depth: 0, span: part.span.clone(), text }]
}

/// A heading for `part` with `inner` below it, or beside it if that is one line.
fn headed(part: &Part, heading: &str, mut inner: Vec<Line>) -> Vec<Line> {
    if let [only] = &inner[..] {
        // A colon in quotation marks or in a list of signs ends no heading.
        let first_colon = only.text.split_once(": ").map(|(before, _)| before);
        let has_heading =
            first_colon.is_some_and(|text| !text.contains('“') && !text.ends_with(' '));
        return one(
            part,
            format!("{heading}{} {}", if has_heading { "," } else { ":" }, only.text),
        );
    }
    // Two headings in a row read better as one.
    let is_one_tree = inner.iter().filter(|line| line.depth == 0).count() == 1;
    if is_one_tree && inner[0].text.len() + heading.len() < MAX_JOINED {
        inner[0] = one(part, format!("{heading}, {}", inner[0].text)).remove(0);
        return inner;
    }
    inner.iter_mut().for_each(|line| line.depth += 1);
    inner.splice(..0, one(part, format!("{heading}:")));
    inner
}

impl Reader<'_> {
    pub fn new(source: &str) -> Reader<'_> {
        Reader { source, phrases: Phrases::new() }
    }

    /// What a question of `part` asks, to follow `if` or `unless`.
    pub fn question(&self, part: &Part) -> String {
        let source = |part: &Part| {
            shorten(self.source.get(part.span.clone()).unwrap_or_default(), MAX_JOINED)
        };
        match (&part.kind, &*source(part)) {
            (PartKind::Around { side, .. }, _) => {
                let body = match &self.read(&part.subs[0])[..] {
                    [only] if only.text.chars().count() <= MAX_JOINED => only.text.clone(),
                    _ => source(&part.subs[0]),
                };
                format!("{} {body}", phrases::around(*side, false))
            }
            (PartKind::Leaf(_), "$" | r"\Z") => "at the end, or before a last newline".into(),
            (PartKind::Leaf(_), "^") => "at the end of the text".into(),
            (PartKind::Leaf(_), r"\R") => "followed by CRLF".into(),
            (PartKind::Leaf(_), source) => format!("a test of {source} holds"),
            (_, source) => format!("an earlier choice in {source} would match"),
        }
    }

    fn read(&self, part: &Part) -> Vec<Line> {
        let mut subs = Vec::new();
        for sub in &part.subs {
            subs.push(self.read(sub));
        }
        self.join(part, subs)
    }

    /// Apart from `read`, to keep the frames of the recursion small.
    #[inline(never)]
    fn join(&self, part: &Part, subs: Vec<Vec<Line>>) -> Vec<Line> {
        let all = |subs: Vec<Vec<Line>>| subs.into_iter().flatten().collect::<Vec<_>>();
        match &part.kind {
            PartKind::Flags => Vec::new(),
            PartKind::Text { text, any_case, .. } => {
                let case = if *any_case { " in any case" } else { "" };
                one(part, format!("“{}”{case}", visible(text)))
            }
            PartKind::Leaf(_) => {
                self.phrase(part).map_or(Vec::new(), |leaf| one(part, single(leaf)))
            }
            PartKind::Group { index: None, .. } => all(subs),
            PartKind::Concat => {
                // On a line of its own, a bare quotation says too little.
                let mut lines = all(subs);
                for line in
                    lines.iter_mut().filter(|line| line.depth == 0 && line.text.starts_with('“'))
                {
                    line.text.insert_str(0, "the text ");
                }
                lines
            }
            PartKind::Group { index: Some(index), name } => {
                headed(part, &phrases::group(*index, name.as_deref()), all(subs))
            }
            PartKind::Around { side, negated } => {
                headed(part, phrases::around(*side, *negated), all(subs))
            }
            PartKind::Atomic => headed(part, phrases::ATOMIC, all(subs)),
            PartKind::Alternation => choice(part, subs),
            PartKind::Repeat { min, max, greedy } => {
                let count = phrases::count(*min, *max);
                let lazy = if *greedy || Some(*min) == *max { "" } else { ", as few as possible" };
                match ((*min, *max), self.phrase(&part.subs[0]).and_then(plural)) {
                    ((1, Some(1)), _) => all(subs),
                    ((0, Some(1)), _) if *greedy => headed(part, "optionally", all(subs)),
                    ((0, Some(1)), _) => headed(part, "only if needed", all(subs)),
                    (_, Some(plural)) => one(part, format!("{count} {plural}{lazy}")),
                    (_, None) => headed(part, &format!("{count} times{lazy}"), all(subs)),
                }
            }
        }
    }

    fn phrase(&self, part: &Part) -> Option<Phrase> {
        let PartKind::Leaf(hir) = &part.kind else { return None };
        Some(self.phrases.leaf(hir, &self.source[part.span.clone()]))
    }
}

fn choice(part: &Part, branches: Vec<Vec<Line>>) -> Vec<Line> {
    let is_simple =
        |branch: &Part| branch.subs.is_empty() && !matches!(branch.kind, PartKind::Flags);
    if part.subs.iter().all(is_simple) {
        let texts: Vec<_> = branches.iter().map(|lines| &*lines[0].text).collect();
        if texts.join(" or ").chars().count() <= MAX_JOINED {
            return one(part, texts.join(" or "));
        }
    }
    let branches = part.subs.iter().zip(branches).flat_map(|(branch, lines)| {
        match lines.iter().filter(|line| line.depth == 0).count() {
            0 => one(branch, "the empty string".into()),
            1 => lines,
            _ => {
                let texts: Vec<_> = lines.iter().map(|line| &*line.text).collect();
                let joined = texts.join(", then ");
                let is_short = joined.chars().count() <= MAX_JOINED && !joined.contains(':');
                if is_short { one(branch, joined) } else { headed(branch, "in turn", lines) }
            }
        }
    });
    headed(part, "one of", branches.collect())
}

fn single(phrase: Phrase) -> String {
    match phrase {
        Phrase::Noun(noun) if noun == "character" => "any character".into(),
        Phrase::Noun(noun) if noun.starts_with(['A', 'u']) => format!("an {noun}"),
        Phrase::Noun(noun) => format!("a {noun}"),
        Phrase::Members(members, false) => format!("a character from {}", list(&members)),
        Phrase::Members(members, true) => format!("any character but {}", list(&members)),
        Phrase::Place(place) => place.into(),
        Phrase::Empty => "the empty string".into(),
        Phrase::Impossible => "nothing can match here".into(),
    }
}

fn plural(phrase: Phrase) -> Option<String> {
    match phrase {
        Phrase::Noun(noun) => Some(format!("{noun}s")),
        Phrase::Members(members, false) => Some(format!("characters from {}", list(&members))),
        Phrase::Members(members, true) => Some(format!("characters other than {}", list(&members))),
        _ => None,
    }
}

/// Commas part the members, except that single signs, one of which may be a comma, just follow one
/// another.
fn list(members: &[String]) -> String {
    let is_sign = |member: &String| member.len() == 1;
    let runs = members.chunk_by(|a, b| is_sign(a) && is_sign(b)).map(|run| run.join(" "));
    runs.collect::<Vec<_>>().join(", ")
}
